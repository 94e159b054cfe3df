"""The given forces over DG3's resistances."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import hypot

from tubescf.assessment.static import dg3
from tubescf.assessment.static import limit_states as states
from tubescf.assessment.static.arrangement import plane_angle
from tubescf.assessment.static.case import StaticCase
from tubescf.joint.layout import Group, PlacedBrace

_BALANCED = 0.2  # DG3 section 4.1: normal components within this of each other make a K joint
_NO_RESISTANCE = 1.0  # N: keeps a utilisation finite where shear has used up the section


@dataclass(frozen=True)
class Check:
    brace: int | None
    check: str
    utilisation: float


def brace_check(case: StaticCase, number: int, least: dict[str, float]) -> Check:
    """The linear interaction of eq. 5.15. `least` has the governing resistance to each action, in N and N mm."""
    total = sum(abs(case.force(action, number)) / resistance for action, resistance in least.items())
    name = "axial force and moments" if len(least) > 1 else "axial force"
    if excess := _unbalanced(case, number):
        as_cross = case.grade_factor * min(states.single_states(case, number, cross=True).values())
        total += excess * (1 / as_cross - 1 / least["axial"])
        name += f", of which {excess / 1e3:.4g} kN is unbalanced and taken as on an X joint"
    return Check(number, name, total)


def chord_checks(case: StaticCase) -> list[Check]:
    """Those of K joints. With two planes, the worse of each."""
    worst: dict[str, float] = {}
    for group in case.layout.groups:
        for name, utilisation in _of_plane(case, group):
            worst[name] = max(worst.get(name, 0.0), utilisation)
    return [Check(None, name, utilisation) for name, utilisation in worst.items()]


def _unbalanced(case: StaticCase, number: int) -> float:
    """The part of a K brace's force that its neighbour does not balance: DG3 section 4.1."""
    group = case.layout.group_of(number)
    if not group.gaps:
        return 0.0
    own = case.normal_force(number)
    theirs = next(case.normal_force(brace.number) for brace in group.braces if brace.number != number)
    excess = abs(own) - abs(theirs) if own * theirs < 0 else abs(own)
    return excess / case.braces[number].sin if excess > _BALANCED * abs(own) else 0.0


def _of_plane(case: StaticCase, group: Group) -> Iterator[tuple[str, float]]:
    if not group.gaps:
        return
    if group.gaps[0] >= 0:
        yield "chord in the gap", _in_gap(case, group)
        return
    yield "local yielding of the chord", case.chord_yielding(group.braces[0].number) / case.grade_factor
    if shear := states.overlap_shear(case, group):
        along = sum(abs(_along_chord(case, brace)) for brace in group.braces)
        yield "brace shear", along / (case.grade_factor * shear)


def _in_gap(case: StaticCase, group: Group) -> float:
    """Table 4.1, or Table 6.1 with two planes."""
    chord = case.chord_of(group)
    axial = _gap_force(case) / case.grade_factor
    shear = _gap_shear(case, group) / case.grade_factor
    if case.arrangement == "KK":
        return hypot(axial / chord.squash_load, shear / dg3.shear_resistance(chord, dg3.shear_area_of_plane(chord)))
    return axial / max(dg3.chord_in_gap(chord, states.gap_shear_area(case, group), shear), _NO_RESISTANCE)


def _gap_force(case: StaticCase) -> float:
    """By equilibrium from each side of the joint. The two differ if a load acts at the node."""
    given = case.chord_forces["axial"]
    if len(given) == 1:
        return abs(given[0])
    groups = case.layout.groups
    from_left = given[0] - sum(_along_chord(case, group.braces[0]) for group in groups)
    from_right = given[1] + sum(_along_chord(case, group.braces[1]) for group in groups)
    return max(abs(from_left), abs(from_right))


def _gap_shear(case: StaticCase, group: Group) -> float:
    shears = [case.normal_force(brace.number) for brace in group.braces]
    if case.arrangement == "KK" and plane_angle(case.layout) == 180:  # both planes shear the same two walls
        facing = zip(*(plane.braces for plane in case.layout.groups), strict=True)
        shears += [case.normal_force(first.number) - case.normal_force(second.number) for first, second in facing]
    return max(map(abs, shears))


def _along_chord(case: StaticCase, brace: PlacedBrace) -> float:
    """The pull of a brace on the chord, towards +x."""
    return brace.lean * case.force("axial", brace.number) * case.braces[brace.number].cos
