"""Whether the supports hold a joint still."""

from collections.abc import Iterator
from math import hypot

from tubescf.errors import InputError
from tubescf.joint.layout import CHORD, Layout, MemberEnd, Vector
from tubescf.joint.supports import FREE, HINGED, holds_along

_MOTIONS = (*(f"slide along {axis}" for axis in "xyz"), *(f"turn about {axis}" for axis in "xyz"))
_INDEPENDENT = 1e-3  # a restraint with less leverage than this, over the joint's size, holds nothing more
_Restraint = list[float]  # what it feels of three translations and three rotations


def check_rig(layout: Layout) -> None:
    """Either nothing is supported, or no rigid motion is left."""
    supported = [end for end in layout.member_ends if end.support != FREE]
    if not supported:
        return
    size = max(hypot(*end.centre) for end in layout.member_ends)
    basis: list[_Restraint] = []
    for restraint in (restraint for end in supported for restraint in _restraints(end, size)):
        rest = _less(restraint, basis)
        if (length := hypot(*rest)) > _INDEPENDENT:
            basis.append([part / length for part in rest])
    if len(basis) == len(_MOTIONS):
        return
    units = [[float(i == j) for j in range(len(_MOTIONS))] for i in range(len(_MOTIONS))]
    freedoms = [round(hypot(*_less(unit, basis)), 6) for unit in units]
    raise InputError(f"{_keys(layout)} {_fault(supported, _MOTIONS[freedoms.index(max(freedoms))])}")


def _restraints(end: MemberEnd, size: float) -> Iterator[_Restraint]:
    first, second, axis = end.frame
    for direction in (first, second, axis) if holds_along(end.support) else (first, second):
        yield [*direction, *(part / size for part in _cross(end.centre, direction))]
    for direction in (axis,) if end.support in HINGED else (first, second, axis):
        yield [0.0, 0.0, 0.0, *direction]


def _less(vector: _Restraint, basis: list[_Restraint]) -> _Restraint:
    """What is left of it outside the span of an orthonormal basis."""
    for unit in basis:
        share = sum(a * b for a, b in zip(vector, unit, strict=True))
        vector = [a - share * b for a, b in zip(vector, unit, strict=True)]
    return vector


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _keys(layout: Layout) -> str:
    braces = [f'end = "{brace.support}" on brace {brace.number}' for brace in layout.supported_braces]
    return " and ".join([f'chord.ends = "{layout.ends}"', *braces]) + (
        " with an end_distance" if layout.near_end else ""
    )


def _fault(supported: list[MemberEnd], motion: str) -> str:
    if [end.support for end in supported] == ["pinned"]:
        member = "the chord" if supported[0].member == CHORD else "the joint"
        return f'leaves {member} on a single pin. Make that end "fixed", or support another.'
    mend = 'Make one of these ends "pinned" or "fixed".' if "slide" in motion else "Fix an end, or support another."
    return f"leaves the joint free to {motion}. {mend}"
