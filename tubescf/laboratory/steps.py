"""The readings of all gauges under one load at one force."""

from collections.abc import Iterator, Sequence

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.solid import Geometry
from tubescf.joint.loads import LoadCase, unit_name, unit_stress
from tubescf.laboratory.brace_forces import Balance, BraceForce, balance_of, follows_beam_theory
from tubescf.laboratory.comparison import Reading
from tubescf.laboratory.fe_strains import FeStrains
from tubescf.laboratory.gauge import MICRO, Entry
from tubescf.laboratory.placing import Place
from tubescf.laboratory.strips import Sample, Strip, StripLine, extrapolate

_LEAST_COUNTED = 0.2  # of the nominal strain: the ratio of a smaller one says more about noise than about the model
_MOST_COUNTED_ERROR = 0.1  # of the strain
_NIL = 1e-6  # of the nominal strain: a strain that is nil by symmetry comes out below this
_DIGITS = 6  # decimals of a microstrain or a mm


class LoadStep:
    """`unit_strains` (cases, patches, 3) are those at `places`, followed by those along the strips' lines."""

    def __init__(
        self,
        geometry: Geometry,
        cases: Sequence[LoadCase],
        entries: Sequence[Entry],
        places: Sequence[Place],
        unit_strains: FeStrains,
        applied: bool,
    ) -> None:
        self._geometry = geometry
        self._entries = entries
        self._places = places
        self._load, self._force = entries[0].step
        self._names = [case.name for case in cases]
        self._case = cases[self._names.index(self._load)]
        numbers = {place.gauge: number for number, place in enumerate(places)}
        self._numbers = np.array([numbers[entry.gauge] for entry in entries])
        self._measured = np.array([np.nan if entry.measured is None else entry.measured for entry in entries])
        self.warnings: list[str] = []
        self._balances = dict(self._weighed_braces())

        self._factors = self._force * (np.array(self._names) == self._load)
        self._listed = unit_strains.summed(self._factors).own[self._numbers, 0]
        self._stray: dict[str, float] = {}
        if applied and self._balances:
            self._stray = self._stray_forces(unit_strains.own[:, self._numbers, 0])
        elif applied:
            self.warnings.append(f"{self._label}: no gauges show a brace's forces, so the listed force is used.")
        self._strains = unit_strains.summed(self._factors + [self._stray.get(name, 0.0) for name in self._names])

    def readings(self) -> Iterator[Reading]:
        errors = self._strains.error
        for entry, number in zip(self._entries, self._numbers, strict=True):
            gauge = entry.gauge
            place = self._places[number]
            nominal = abs(self._nominal(gauge.brace))
            strain = round(float(self._strains.own[number, 0]), _DIGITS) + 0.0
            error = float(errors[number])
            ratio = None
            if entry.measured is not None and abs(strain) > max(error, _NIL * nominal):
                ratio = entry.measured / strain
            x, y, z = (round(float(along), _DIGITS) + 0.0 for along in place.point)
            yield Reading(
                name=gauge.name,
                brace=gauge.brace,
                side=gauge.side,
                surface=gauge.surface,
                angle=place.angle,
                distance=gauge.distance,
                path=place.path,
                direction=place.direction,
                length=gauge.length,
                x=x,
                y=y,
                z=z,
                load=entry.load,
                force=entry.force,
                strain=strain,
                error=error,
                measured=entry.measured,
                ratio=ratio,
                counted=ratio is not None and abs(strain) >= max(_LEAST_COUNTED * nominal, error / _MOST_COUNTED_ERROR),
            )

    def strips(self, lines: Sequence[StripLine]) -> Iterator[Strip]:
        first = len(self._places)
        for line in lines:
            along = self._strains[first : first + len(line.distances)]
            first += len(line.distances)
            samples = [
                Sample(e.gauge.name, e.gauge.distance, self._places[n].direction, self._strains.own[n, 0], e.measured)
                for e, n in zip(self._entries, self._numbers, strict=True)
                if n in line.gauges
            ]
            nominal = self._nominal(line.toe.brace)
            step = self._load, self._force
            if self._force and (strip := extrapolate(self._geometry.joint, line, step, samples, along, nominal)):
                yield strip

    def brace_forces(self) -> Iterator[BraceForce]:
        for brace, (rows, balance) in self._balances.items():
            section = self._geometry.layout.brace(brace).section
            names = tuple(dict.fromkeys(self._entries[row].gauge.name for row in rows))
            measured = (balance.weights @ self._measured[rows]).tolist()
            fe = (np.round(balance.weights @ self._listed[rows], _DIGITS) + 0.0).tolist()
            scatter = balance.scatter(self._measured[rows])
            for n, action in enumerate(balance.actions):
                stress = measured[n] * unit_stress(section, action)
                yield BraceForce(
                    self._load, self._force, brace, action, balance.at[n], measured[n], scatter[n], fe[n], stress, names
                )

    @property
    def _label(self) -> str:
        return f"{self._load} = {self._force:g}"

    def _nominal(self, brace: int) -> float:
        """In microstrain, and with any stray force of the load's own kind."""
        joint = self._geometry.joint
        amounts = self._case.amounts
        member = brace if brace in amounts else next(iter(amounts))
        force = self._force + self._stray.get(unit_name(self._case.action, member), 0.0) / amounts[member]
        return MICRO * force * self._case.nominal_stress(joint, brace) / joint.material.youngs_modulus

    def _weighed_braces(self) -> Iterator[tuple[int, tuple[list[int], Balance]]]:
        """For each brace whose gauges show some of its forces: those gauges' rows, and their balance."""
        rows_of: dict[int, list[int]] = {}
        for row, number in enumerate(self._numbers):
            if np.isfinite(self._measured[row]) and follows_beam_theory(self._geometry, self._places[number]):
                rows_of.setdefault(self._places[number].member, []).append(row)
        for brace, rows in sorted(rows_of.items()):
            balance = balance_of(self._geometry, [self._places[number] for number in self._numbers[rows]])
            if balance.actions:
                yield brace, (rows, balance)
            else:
                self.warnings.append(
                    f"Brace {brace}: its far gauges cannot tell its axial force from its moments. That takes two on "
                    "opposite sides, and four show both moments."
                )

    def _stray_forces(self, unit_strains: Floats) -> dict[str, float]:
        """What must be added to the listed load, for the model's gauges to weigh the same as the real ones."""
        names = [unit_name(a, brace) for brace, (_, balance) in self._balances.items() for a in balance.actions]
        weights = np.vstack([self._over_all(rows, balance) for rows, balance in self._balances.values()])
        is_free = np.isin(names, self._names)
        if held := [name for name in names if name not in self._names]:
            self.warnings.append(f"The model's supports set {', '.join(held)}, whatever the gauges show.")
        free = [name for name in names if name in self._names]
        responses = unit_strains[[self._names.index(name) for name in free]].T
        excess = np.nan_to_num(self._measured - self._listed)
        stray = np.linalg.solve(weights[is_free] @ responses, weights[is_free] @ excess)
        return dict(zip(free, stray.tolist(), strict=True))

    def _over_all(self, rows: list[int], balance: Balance) -> Floats:
        """A balance's weights, with a column for every reading."""
        weights = np.zeros((len(balance.actions), len(self._entries)))
        weights[:, rows] = balance.weights
        return weights
