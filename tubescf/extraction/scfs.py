"""SCFs at the named positions and at the peak of each toe, each with its error estimate."""

from collections.abc import Iterator, Sequence

import numpy as np

from tubescf.arrays import Floats
from tubescf.extraction.hotspot import ToeStress, stress_measure
from tubescf.extraction.zones import Zone
from tubescf.geometry.toes import Toe
from tubescf.joint.loads import LoadCase
from tubescf.joint.model import Joint
from tubescf.joint.scf import Scf

_NEIGHBOURS = 2  # points on each side along the toe
_LEAST_ERROR = 0.002  # of the toe's peak: what both orders miss alike, such as the toe's own singularity
SHORTENED = "the zone is cut short by another weld or a chord end, and the fit is linear"
HIDDEN = "on the hidden toe, inside the overlapping brace"
PARTIAL = "part of this toe has no room for a zone, and the true peak may lie there"


def scf_rows(
    joint: Joint, cases: Sequence[LoadCase], stresses: Sequence[ToeStress], incomplete: set[tuple[int, str]]
) -> list[Scf]:
    """`incomplete` has the brace and side of each toe that could not be read all the way round."""
    rows = []
    sides = dict.fromkeys((toe.brace, toe.side) for toe in stresses)
    for load, case in enumerate(cases):
        for brace, side in sides:
            nominal = case.nominal_stress(joint, brace)
            toes = [toe for toe in stresses if (toe.brace, toe.side) == (brace, side)]
            found = [row for toe in toes for row in _toe_rows(joint, toe, load, nominal, (brace, side) in incomplete)]
            peaks = [row for row in found if row.position == "max"]
            rows += sorted((row for row in found if row.position != "max"), key=lambda r: (r.position, r.angle))
            rows.append(peaks[_peak(np.array([row.value for row in peaks]))])
    return rows


def estimated_errors(toe: ToeStress, load: int, kind: str) -> Floats:
    """Absolute error of the hot-spot stress at each point, from the difference between two element orders.

    The two may cross at any one point, so the largest difference nearby stands for it.
    """
    values = stress_measure(toe.hot_spot[load], kind)
    change = np.abs(np.abs(values) - np.abs(stress_measure(toe.companion[load], kind)))
    steps = range(-_NEIGHBOURS, _NEIGHBOURS + 1)
    nearby = [np.roll(change, n) * (_angle_between(toe.angle, np.roll(toe.angle, n)) < 10) for n in steps]
    return np.max(nearby, 0) + _LEAST_ERROR * np.abs(values).max()


def zone_warnings(toes: Sequence[Toe], zones: Sequence[Zone]) -> Iterator[str]:
    for toe, zone in zip(toes, zones, strict=True):
        where = f"Brace {toe.brace}, {toe.side} side"
        if not zone.readable.all():
            lost = sorted(set(toe.position[~zone.readable].tolist()) - {""})
            yield (
                f"{where}: the extrapolation zone does not fit at {_spans(toe.angle, ~zone.readable)}. "
                f"No SCF is given there{' (' + ', '.join(lost) + ')' if lost else ''}, and the peak may lie there."
            )
        if zone.shortened.any():
            yield f"{where}: at {_spans(toe.angle, zone.shortened)}, {SHORTENED}."


def _toe_rows(joint: Joint, toe: ToeStress, load: int, nominal: float, incomplete: bool) -> Iterator[Scf]:
    kind = joint.extrapolation.stress
    components = toe.hot_spot[load] / nominal
    values = stress_measure(components, kind)
    errors = estimated_errors(toe, load, kind) / abs(nominal)
    strains = components[:, 0] - joint.material.poisson * components[:, 1]
    named = [(i, name) for i, name in enumerate(toe.position) if name]
    for i, name in [*named, (_peak(values), "max")]:
        notes = [SHORTENED] * bool(toe.shortened[i]) + [HIDDEN] * bool(toe.hidden[i])
        notes += [PARTIAL] * (incomplete and name == "max")
        numbers = (round(float(array[i]), 9) + 0.0 for array in (toe.angle, values, errors, strains))
        yield Scf(toe.loads[load], toe.brace, toe.side, name, *numbers, tuple(notes))  # type: ignore[call-arg, arg-type]


def _peak(values: Floats) -> int:
    """The greatest magnitude. Among equals, tension comes first, and then the least angle."""
    equal = np.abs(values) >= np.abs(values).max() * (1 - 1e-6)
    return int(np.argmax(equal * (1 + (values > 0))))


def _angle_between(first: Floats, second: Floats) -> Floats:
    return np.abs((first - second + 180) % 360 - 180)


def _spans(angles: Floats, chosen: np.ndarray) -> str:
    """Such as "345 to 15 and 170 to 190 degrees"."""
    if chosen.all():
        return "every angle"
    joined = chosen & np.roll(chosen, 1) & (_angle_between(angles, np.roll(angles, 1)) < 20)
    starts, ends = angles[chosen & ~joined], angles[chosen & ~np.roll(joined, -1)]
    ends = np.roll(ends, -1) if joined[0] else ends
    spans = [f"{a:.0f}" if round(a) == round(b) else f"{a:.0f} to {b:.0f}" for a, b in zip(starts, ends, strict=True)]
    return " and ".join(spans) + " degrees"
