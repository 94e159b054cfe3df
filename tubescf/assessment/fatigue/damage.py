"""Damage at every point of one source of SCFs, and the verdict that follows."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.curves import REFERENCE_CYCLES, Curve
from tubescf.assessment.fatigue.load_files import History
from tubescf.assessment.fatigue.loading import Loading
from tubescf.assessment.fatigue.members import member_stresses, nameable_loads
from tubescf.assessment.fatigue.points import Place, Points
from tubescf.assessment.fatigue.settings import Settings
from tubescf.errors import InputError
from tubescf.extraction.hotspot import stress_measure
from tubescf.joint.loads import LoadCase
from tubescf.joint.model import Joint

_LEFT_OVER = 0.01  # of the nominal stress, which rounding in the user's forces may leave unbalanced


class NotCovered(InputError):
    """The load cases of a source cannot make up the loading."""


@dataclass(frozen=True)
class Governing(Place):
    stress_range: float = 0.0  # the greatest, before any factor
    design_stress_range: float = 0.0  # times the partial and damage-equivalent factors
    error: float | None = None  # of `stress_range`, from the mesh
    strength: float = 0.0  # at 2e6 cycles, for this thickness


@dataclass(frozen=True, eq=False)
class Verdict:
    source: str
    life_cycles: float | None  # None: no limit
    damage: float
    utilisation: float  # the loads could be divided by this before the damage reaches 1
    governing: Governing
    valid: bool
    notes: tuple[str, ...]
    places: list[Place]
    stress_ranges: Floats  # the greatest at each place
    damages: Floats

    def to_dict(self) -> dict[str, Any]:
        found = {name: getattr(self, name) for name in ("source", "life_cycles", "damage", "utilisation", "valid")}
        return found | {"governing": asdict(self.governing), "notes": list(self.notes)}


class Shares:
    """Turns the loads as the user names them into multiples of the load cases that a source has."""

    def __init__(self, joint: Joint, cases: list[LoadCase], settings: Settings) -> None:
        self._joint, self._named, self._k1 = joint, nameable_loads(joint), (settings.k1_chord, settings.k1_brace)
        self._cases, self._basis = cases, member_stresses(joint, cases)

    def of_units(self, names: list[str]) -> Floats:
        """(names, cases)"""
        return (self._stresses(names) @ np.linalg.pinv(self._basis)).round(12)

    def cases_used(self, names: list[str]) -> list[LoadCase]:
        return [self._cases[n] for n in np.flatnonzero(self.of_units(names).any(0))]

    def of(self, names: list[str], amounts: Floats, together: bool = False) -> Floats:
        """(rows, cases). What is left over is judged row by row, or `together` against the largest row."""
        wanted, shares = amounts @ self._stresses(names), amounts @ self.of_units(names)
        size = np.abs(wanted).max(None if together else 1)
        if (np.abs(wanted - shares @ self._basis).max(1) > _LEFT_OVER * size).any():
            raise NotCovered(
                f"its load cases ({', '.join(case.name for case in self._cases)}) cannot make up these loads"
            )
        return shares

    def _stresses(self, names: list[str]) -> Floats:
        return member_stresses(self._joint, [self._named[name] for name in names], self._k1)


def assess(joint: Joint, points: Points, loading: Loading, settings: Settings, curve: Curve) -> Verdict:
    shares = Shares(joint, points.cases, settings)
    parts = [_from_history(history, points, shares) for history in loading.histories]
    if loading.blocks:
        factors = shares.of(loading.names, loading.amounts)
        ranges = np.abs(stress_measure(np.tensordot(factors, points.stress, 1), points.measure)).T
        counts = np.broadcast_to([block.cycles for block in loading.blocks], ranges.shape)
        parts.append((ranges, counts, ranges.max(1), np.abs(factors)[ranges.argmax(1)]))
    ranges, counts = (np.hstack([part[n] for part in parts]) for n in (0, 1))
    peaks = np.array([part[2] for part in parts])
    greatest, thickness = peaks.max(0), np.array([place.thickness for place in points.places])

    def damage(scale: float, chosen: Any = slice(None)) -> Floats:
        scale *= settings.factor
        return curve.damage(scale * ranges[chosen], counts[chosen], scale * greatest[chosen], thickness[chosen])

    # Bisect for the factor on all loads that brings the first point to a damage of 1.
    low, high, critical = -30.0, 30.0, np.arange(len(ranges))
    while high - low > 1e-10:
        middle = (low + high) / 2
        failed = damage(np.exp(middle), critical) >= 1
        if failed.any():
            high, critical = middle, critical[failed]
        else:
            low = middle
    damages = damage(1.0)
    worst = int(np.argmax(damages >= damages.max() * (1 - 1e-9)) if damages.any() else critical[0])
    error = None if points.error is None else float(parts[peaks[:, worst].argmax()][3][worst] @ points.error[:, worst])
    governing = Governing(
        **vars(points.places[worst]),
        stress_range=float(greatest[worst]),
        design_stress_range=float(greatest[worst] * settings.factor),
        error=error,
        strength=float(curve.strength(REFERENCE_CYCLES, thickness)[worst]),
    )
    life = float(counts[worst].sum() / damages[worst]) if damages[worst] else None
    utilisation = float(np.exp(-high)) if greatest.any() else 0.0
    return Verdict(
        points.source,
        life,
        float(damages[worst]),
        utilisation,
        governing,
        points.valid,
        points.notes,
        points.places,
        greatest,
        damages,
    )


def _from_history(history: History, points: Points, shares: Shares) -> tuple[Floats, Floats, Floats, Floats]:
    """Ranges, counts, the greatest range, and the span of each load case, for each point."""
    from tubescf.assessment.fatigue.counting import Rainflow  # pyLife is slow to import

    unit = np.tensordot(shares.of_units(history.loads), points.stress, 1)
    if points.measure != "perpendicular" and len(history.loads) > 1:
        raise InputError(
            f'extrapolation.stress = "{points.measure}" has no sound range under a history of several loads, since '
            'its direction turns. Use "perpendicular".'
        )
    rainflow = Rainflow(stress_measure(unit, points.measure))
    start, extremes = None, np.zeros((2, len(points.cases)))
    for chunk in history.chunks():
        start = chunk[0] if start is None else start
        factors = np.vstack([extremes, shares.of(history.loads, chunk - start, together=True)])
        extremes = np.array([factors.min(0), factors.max(0)])
        rainflow.add(chunk)
    return *rainflow.finish(history.repeat), np.broadcast_to(np.ptp(extremes, axis=0), points.stress.shape[1::-1])
