"""The formula sets that can give a life under one loading."""

import numpy as np

from tubescf.assessment.fatigue.forces import Forces
from tubescf.assessment.fatigue.formula_points import formula_points
from tubescf.assessment.fatigue.points import Points, as_components
from tubescf.assessment.fatigue.settings import DESIGN_SETS
from tubescf.assessment.fatigue.shares import FORMULA_LEFT_OVER, Shares
from tubescf.joint.model import Joint


def points_of_formulae(joint: Joint, forces: Forces, basis: str) -> tuple[dict[str, Points], dict[str, str]]:
    """The points of each set whose load cases make up the forces, and why each other set of this joint has none."""
    covered = {}
    not_covered = {}
    for source in DESIGN_SETS:
        influence = formula_points(joint, source, basis)
        if not influence or not influence.cases:
            continue
        shares = Shares(joint.layout, influence.cases, normal_only=True)
        used = [influence.cases.index(case) for case in shares.used_by(forces)]
        names = ", ".join(case.name for case in influence.cases)
        if not used:
            not_covered[source] = f"it has only {names}"
        elif not shares.cover(forces, FORMULA_LEFT_OVER):
            not_covered[source] = f"its load cases ({names}) cannot make up these loads"
        else:
            covered[source] = Points(
                source,
                [influence.cases[case] for case in used],
                list(influence.places),
                as_components(np.asarray(influence.stress)[used]),
                valid=all(influence.valid[case] for case in used),
                notes=tuple(dict.fromkeys(note for case in used for note in influence.notes[case])),
                normal_only=True,
            )
    return covered, not_covered
