"""Loads as the nominal stresses of the members, in which any two sets of load cases can be compared."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import InputError
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import ACTIONS, LoadCase, load_cases, unit_stress
from tubescf.joint.model import Joint


def unit_loads(joint: Joint) -> list[LoadCase]:
    """Each action on each member alone, whether or not the supports could carry it."""
    braces = [LoadCase(f"{a}-{b.number}", a, {b.number: 1.0}) for b in joint.layout.braces for a in ACTIONS]
    return braces + [LoadCase(f"chord-{action}", action, {CHORD: 1.0}) for action in ACTIONS]


def nameable_loads(joint: Joint) -> dict[str, LoadCase]:
    cases = unit_loads(joint)
    with suppress(InputError):
        cases += load_cases(joint)
    return {case.name: case for case in cases}


def member_stresses(joint: Joint, cases: Iterable[LoadCase], k1: tuple[float, float] = (1, 1)) -> Floats:
    """(cases, members x actions) in MPa. `k1` magnifies the axial stress of the chord, and of the braces."""
    sections = [joint.chord.section, *(brace.section for brace in joint.layout.braces)]
    rows = []
    for case in cases:
        row = np.zeros((len(sections), len(ACTIONS)))
        for member, amount in case.amounts.items():
            factor = k1[member != CHORD] if case.action == "axial" else 1
            row[member, ACTIONS.index(case.action)] = factor * amount * unit_stress(sections[member], case.action)
        rows.append(row.ravel())
    return np.reshape(rows, (-1, len(sections) * len(ACTIONS)))
