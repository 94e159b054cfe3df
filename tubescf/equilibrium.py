"""The statics of a joint's members, as beams. docs/forces.md has a figure of the signs.

A wrench is a force and its moment about the origin, in N and N mm. Section forces are in kN and kNm, in the order of
`ALL_ACTIONS`. A brace's are taken where its axis passes the chord's axis. The chord's are taken at the first and the
last of those points, on its -x and its +x side.
"""

import numpy as np

from tubescf.arrays import Floats
from tubescf.joint.layout import CHORD, CHORD_FRAME, Frame, Layout, PlacedBrace
from tubescf.joint.loads import ALL_ACTIONS, METRE, SIDE_FORCES, LoadCase, unit_size

_UNIT_SIZES = np.array([unit_size(action) for action in ALL_ACTIONS])


def unit_wrenches(frame: Frame, point: Floats) -> Floats:
    """(6, actions): what a unit of each section force at `point` exerts on a face that looks along the frame's axis."""
    first, second, axis = np.array(frame)
    none = np.zeros(3)
    forces = np.array([axis, none, none, first, second, none])
    moments = np.array([none, np.cross(first, axis), np.cross(second, axis), none, none, axis])
    return np.hstack([forces, moments + np.cross(point, forces)]).T * _UNIT_SIZES


def brace_wrenches(brace: PlacedBrace) -> Floats:
    """(6, actions): what a unit of each of a brace's section forces exerts on the joint."""
    node = np.array(brace.origin) - brace.buried_length * np.array(brace.frame[2])
    return unit_wrenches(brace.frame, node)


def chord_wrenches(x: float) -> Floats:
    """(6, actions): what the chord beyond x exerts on the rest, for a unit of each section force at x."""
    return unit_wrenches(CHORD_FRAME, np.array([x, 0.0, 0.0]))


def section_forces(layout: Layout, case: LoadCase) -> Floats:
    """(members, actions) of a load case. The chord's row is as `chord_sides` takes it."""
    forces = np.zeros((len(layout.braces) + 1, len(ALL_ACTIONS)))
    for member, amount in case.amounts.items():
        if case.action in SIDE_FORCES:
            brace = layout.brace(member)
            shear, moment = map(ALL_ACTIONS.index, SIDE_FORCES[case.action])
            forces[member, shear] = amount
            forces[member, moment] = -amount * (brace.buried_length + brace.length) / METRE
        else:
            forces[member, ALL_ACTIONS.index(case.action)] = amount
    return forces


def chord_sides(layout: Layout, forces: Floats) -> Floats:
    """The chord's section forces (2, actions) on its -x and +x sides that balance `forces` (members, actions).

    The two have the chord's row as their mean. Where the chord ends at the joint, that row is what acts on its near
    end, and the -x side takes all the rest.
    """
    left, right = (chord_wrenches(x) for x in layout.node_span)
    applied = np.sum([brace_wrenches(brace) @ forces[brace.number] for brace in layout.braces], 0)
    if layout.near_end:
        return np.array([np.linalg.solve(left, applied + right @ forces[CHORD]), forces[CHORD]])
    mean = forces[CHORD]
    half_step = np.linalg.solve(left + right, (left - right) @ mean - applied)
    return np.array([mean - half_step, mean + half_step])


def chord_end_wrenches(layout: Layout, case: LoadCase) -> Floats:
    """What must act (2, 6) on the chord's -x and +x ends for a case to balance without supports."""
    sides = chord_sides(layout, section_forces(layout, case))
    left, right = (chord_wrenches(x) for x in layout.node_span)
    return np.array([-left @ sides[0], right @ sides[1]])
