"""The formula sets that can give a life under one loading."""

from tubescf.assessment.fatigue.forces import Forces
from tubescf.assessment.fatigue.formula_points import FormulaInfluence, formula_points
from tubescf.assessment.fatigue.points import Place, Points, as_components
from tubescf.assessment.fatigue.settings import DESIGN_SETS
from tubescf.assessment.fatigue.shares import FORMULA_LEFT_OVER, Shares
from tubescf.joint.loads import LoadCase
from tubescf.joint.model import Joint


def points_of_formulae(joint: Joint, forces: Forces, basis: str) -> tuple[dict[str, Points], dict[str, str]]:
    """The points of each set whose load cases make up the forces, and why each other set of this joint has none."""
    covered = {}
    not_covered = {}
    for source in DESIGN_SETS:
        influence = formula_points(joint, source, basis)
        cases = influence.cases
        if not cases:
            continue
        shares = Shares(joint.layout, cases, normal_only=True)
        used = shares.used_by(forces)
        names = ", ".join(case.name for case in cases)
        if not used:
            not_covered[source] = f"it has only {names}"
        elif not shares.cover(forces, FORMULA_LEFT_OVER):
            not_covered[source] = f"its load cases ({names}) cannot make up these loads"
        else:
            covered[source] = _points(influence, used)
    return covered, not_covered


def _points(influence: FormulaInfluence, cases: list[LoadCase]) -> Points:
    rows = [influence.cases.index(case) for case in cases]
    return Points(
        influence.source,
        cases,
        [Place(brace, side, position, None, wall) for brace, side, position, wall in influence.places],
        as_components(influence.stress[rows]),
        valid=all(influence.valid[row] for row in rows),
        notes=tuple(dict.fromkeys(note for row in rows for note in influence.notes[row])),
        normal_only=True,
    )
