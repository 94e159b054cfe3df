"""The loads that can be named, and the members' section forces that they stand for.

Section forces are arrays (..., members, actions) in kN and kNm, as in `tubescf.equilibrium`.
"""

from collections.abc import Sequence

import numpy as np

from tubescf.arrays import Floats
from tubescf.equilibrium import section_forces
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.loads import ACTIONS, ALL_ACTIONS, METRE, LoadCase, all_load_cases, unit_name, unit_stress
from tubescf.joint.model import Joint
from tubescf.joint.sections import Section

# A chord force on the -x and on the +x side, by the name of their mean.
CHORD_PAIRS = {
    unit_name(action, CHORD): (f"{unit_name(action, CHORD)}-minus", f"{unit_name(action, CHORD)}-plus")
    for action in ALL_ACTIONS
}
CHORD_SIDES = [name for pair in CHORD_PAIRS.values() for name in pair]
NORMAL = slice(len(ACTIONS))  # of the actions: those that give normal stress
SHEARING = slice(len(ACTIONS), None)
AXIAL = ALL_ACTIONS.index("axial")
BENDING = [ALL_ACTIONS.index("ipb"), ALL_ACTIONS.index("opb")]
SHEARS = [ALL_ACTIONS.index("shear-ip"), ALL_ACTIONS.index("shear-op")]  # in the planes of BENDING
TORSION = ALL_ACTIONS.index("torsion")


def unit_loads(joint: Joint, actions: Sequence[str] = ACTIONS) -> list[LoadCase]:
    """Each action on each member alone, whether or not the supports could carry it."""
    members = [*(brace.number for brace in joint.layout.braces), CHORD]
    return [LoadCase(unit_name(action, member), action, {member: 1.0}) for member in members for action in actions]


def named_cases(joint: Joint) -> dict[str, LoadCase]:
    """Whether or not the joint's rig could apply them."""
    return {case.name: case for case in (*unit_loads(joint, ALL_ACTIONS), *all_load_cases(joint, "frame"))}


def nameable_loads(joint: Joint) -> list[str]:
    return [*named_cases(joint), *CHORD_SIDES]


def forces_of(layout: Layout, cases: Sequence[LoadCase]) -> Floats:
    """(cases, members, actions)"""
    shape = len(cases), len(layout.braces) + 1, len(ALL_ACTIONS)
    return np.reshape([section_forces(layout, case) for case in cases], shape)


def unit_stresses(section: Section) -> Floats:
    """Nominal stress in MPa under a unit of each action."""
    return np.array([unit_stress(section, action) for action in ALL_ACTIONS])


def nominal_stresses(layout: Layout, forces: Floats) -> Floats:
    """In MPa, for the sections at the welds. Any two sets of loads can be compared in these."""
    sections = [layout.chord_section, *(brace.section for brace in layout.braces)]
    return forces * np.array([unit_stresses(section) for section in sections])


def at_face(layout: Layout, forces: Floats) -> Floats:
    """With each brace's moments moved from the node to the chord's face."""
    return forces + _moments_gained(layout, forces)


def at_node(layout: Layout, forces: Floats) -> Floats:
    """The inverse of `at_face`."""
    return forces - _moments_gained(layout, forces)


def _moments_gained(layout: Layout, forces: Floats) -> Floats:
    """With these signs, a moment grows along its member at the rate of the shear force."""
    arms = np.array([0.0, *(brace.buried_length for brace in layout.braces)]) / METRE
    gained = np.zeros_like(forces)
    gained[..., BENDING] = forces[..., SHEARS] * arms[:, None]
    return gained
