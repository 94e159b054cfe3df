"""The points at which damage is summed, and the stress at each for a unit of every load case."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import cos, radians, sqrt

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.members import unit_loads
from tubescf.extraction.errors import estimated_errors
from tubescf.extraction.scfs import HIDDEN, SHORTENED
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import ACTIONS, LoadCase, load_cases, unit_stress
from tubescf.joint.model import Joint
from tubescf.joint.sections import CHS
from tubescf.result import Result
from tubescf.validation.rows import FormulaValue

_LEAST_SCF = {"efthymiou": 1.5, "den": 1.5}  # model-recalled from API RP 2A; CIDECT's rows carry their own


@dataclass(frozen=True)
class Place:
    brace: int | None  # None for the chord as a member
    side: str
    position: str
    angle: float | None
    thickness: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Points:
    source: str
    cases: list[LoadCase]
    places: list[Place]
    stress: Floats  # (cases, points, 3): normal to the toe, along it, and shear
    error: Floats | None = None  # (cases, points)
    measure: str = "perpendicular"
    valid: bool = True
    notes: tuple[str, ...] = ()


def fe_points(result: Result) -> Points:
    kind, cases = result.joint.extrapolation.stress, load_cases(result.joint, result.toes[0].loads)
    places = [
        Place(toe.brace, toe.side, position, round(angle, 6), toe.thickness, (SHORTENED,) * short + (HIDDEN,) * hidden)
        for toe in result.toes
        for position, angle, short, hidden in zip(
            toe.position, toe.angle.tolist(), toe.shortened.tolist(), toe.hidden.tolist(), strict=True
        )
    ]
    error = [np.concatenate([estimated_errors(toe, n, kind) for toe in result.toes]) for n in range(len(cases))]
    return Points("fe", cases, places, np.concatenate([toe.hot_spot for toe in result.toes], 1), np.array(error), kind)


def formula_points(joint: Joint, rows: Sequence[FormulaValue], cases: list[LoadCase]) -> Points:
    """Formulae give magnitudes, so each position is taken with every choice of signs (FOSTA P1163, eq. 10)."""
    rows = [row for row in rows if any(row.load == case.name for case in cases)]
    braces, places, stresses = joint.layout.braces, [], []
    for brace, side in dict.fromkeys((row.brace, row.side) for row in rows):
        here = [row for row in rows if (row.brace, row.side) == (brace, side)]
        wall = (joint.chord.section if side == "chord" else braces[brace - 1].section).thickness
        is_round = isinstance(joint.chord.section, CHS) and any(row.position != "max" for row in here)
        for position in ("crown", "saddle", "between") if is_round else dict.fromkeys(row.position for row in here):
            unit = [_design_scf(here, case, position) * abs(case.nominal_stress(joint, brace)) for case in cases]
            for signs in product((1, -1), repeat=len(cases) - 1):
                places.append(Place(brace, side, position, None, wall))
                stresses.append(np.multiply(unit, (1, *signs)))
    notes = [note for row in rows for note in row.notes]
    if rows[0].source == "den" and len({brace for case in cases for brace in case.amounts}) > 1:
        notes.append("the equations load one brace at a time, and give nothing at the other")
    valid = all(row.valid for row in rows)
    return Points(rows[0].source, cases, places, _normal(stresses), valid=valid, notes=tuple(dict.fromkeys(notes)))


def _design_scf(rows: Sequence[FormulaValue], case: LoadCase, position: str) -> float:
    if position == "between":  # 45 degrees from the crown
        crown, saddle = (_design_scf(rows, case, end) for end in ("crown", "saddle"))
        return (crown + saddle) * (0.5 if case.action == "axial" or CHORD in case.amounts else sqrt(0.5))
    if position == "saddle" and case.action == "ipb" and CHORD not in case.amounts:
        return 0.0
    matching = [row for row in rows if row.load == case.name and row.position in (position, "max")]
    return max((max(r.value, r.minimum or 0, _LEAST_SCF.get(r.source, 0)) for r in matching), default=0.0)


def nominal_points(joint: Joint, notes: tuple[str, ...]) -> Points:
    """Each member's extreme fibres (FOSTA P1163, eq. 8), with the chord on both sides of the joint."""
    layout, cases, chord = joint.layout, unit_loads(joint), joint.chord.section
    along_chord = {f"axial-{b.number}": b.lean * cos(radians(b.angle)) for b in layout.braces}
    shares = {"-x side": 1.0} if layout.near_end else {"-x side": 0.5, "+x side": -0.5}
    members = [(CHORD, Place(None, "chord", side, None, chord.thickness), chord, n) for side, n in shares.items()]
    members += [
        (b.number, Place(b.number, "brace", "", None, b.section.thickness), b.section, 0) for b in layout.braces
    ]
    places, stresses = [], []
    for (member, place, section, share), signs in product(members, product((1, -1), repeat=2)):
        own = {action: sign * unit_stress(section, action) for action, sign in zip(ACTIONS, (1, *signs), strict=True)}
        places.append(place)
        stresses.append(
            [own[c.action] * (member in c.amounts) + share * along_chord.get(c.name, 0) * own["axial"] for c in cases]
        )
    return Points("nominal", cases, places, _normal(stresses), valid=not notes, notes=notes)


def _normal(stresses: Sequence[Floats | list[float]]) -> Floats:
    return np.array(stresses).T[..., None] * np.array([1.0, 0, 0])
