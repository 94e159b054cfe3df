"""DG3's ranges of validity."""

from collections.abc import Iterator
from math import inf, sqrt

from tubescf.assessment.static import dg3
from tubescf.assessment.static import limit_states as states
from tubescf.assessment.static.arrangement import PLANAR, plane_angle
from tubescf.assessment.static.case import StaticCase
from tubescf.assessment.static.dg3 import Member
from tubescf.joint.layout import Group, PlacedBrace
from tubescf.validation.rows import ROUNDING, outside


def breaches(case: StaticCase) -> Iterator[str]:
    """Tables 4.1, 4.3 and 6.1. One that both planes share comes twice."""
    is_compressed = min(n for number in case.braces for n in case.stress_ratios(number)) <= 0
    for chord in case.chords.values():
        yield from _of_section("chord", chord, is_compressed)
    yield from outside("yield strength", case.joint.material.yield_strength, (0, 460))
    for brace in case.layout.braces:
        yield from _of_brace(case, brace)
    if case.arrangement == "KK":
        yield from outside("plane_angle", plane_angle(case.layout), (90, 90))
    if case.arrangement != PLANAR:
        stagger = states.relative_stagger(case)
        yield from outside("the distance between the planes' nodes / chord width", stagger, (0, states.SAME_NODE))
    for group in case.layout.groups:
        if group.kind != "Y" and group.braces[0].slant * group.braces[1].slant > ROUNDING:
            yield f"braces {group.braces[0].number} and {group.braces[1].number} lean the same way"
        if group.gaps:
            yield from _of_spacing(case, group)


def _of_brace(case: StaticCase, placed: PlacedBrace) -> Iterator[str]:
    chord = case.chords[placed.number]
    brace = case.braces[placed.number]
    name = f"brace {placed.number}"
    is_lapped = case.layout.group_of(placed.number).overlap > 0
    least = 0.25 if is_lapped else max(0.25, 0.1 + 0.01 * chord.b / chord.t)
    most = 0.8 if brace.is_round and not is_lapped else 1.0
    if case.arrangement == "XX":
        most = min(most, dg3.FULL_FACE)
    yield from _of_section(name, brace, case.is_compressed(placed.number))
    yield from outside(f"{name} beta", brace.b / chord.b, (least, most))
    yield from outside(f"{name} angle", brace.angle, (30, 90))
    yield from outside(f"{name} yield strength", brace.fy, (0, chord.fy))
    if is_lapped:
        yield from outside(f"{name} wall", brace.t, (0, chord.t))
    if placed.offset:
        yield f"{name} is not on the middle of its face"
    # Our limit: a shorter stub cannot spread the force that the brace beyond it must carry evenly.
    yield from outside(f"{name} stub length", placed.wall.segments[0].end, (max(brace.b, brace.h), inf))


def _of_spacing(case: StaticCase, group: Group) -> Iterator[str]:
    chord = case.chord_of(group)
    through, lapping = (case.braces[brace.number] for brace in states.through_and_lapping(group))
    if group.gaps[0] < 0:
        yield from outside("overlap", states.overlap_of(group), (0.25, 1))
        yield from outside("overlapping over through brace width", lapping.b / through.b, (0.75, inf))
        yield from outside("overlapping brace wall", lapping.t, (0, through.t))
        if through.is_round != lapping.is_round:
            yield "the braces differ in shape"
    else:
        least = max(0.5 * (1 - states.mean_beta(case, group)) * chord.b, through.t + lapping.t)
        yield from outside("gap", group.gaps[0], (least, inf))
    eccentricity = inf if group.eccentricity is None else group.eccentricity
    yield from outside("eccentricity / chord height", eccentricity / chord.h, (-inf, 0.25))


def _of_section(name: str, member: Member, compressed: bool) -> Iterator[str]:
    widest = max(member.b, member.h)
    strain = 235 / member.fy
    yield from outside(f"{name} width / wall", widest / member.t, (0, 50 if member.is_round else 40))
    yield from outside(f"{name} height / width", member.h / member.b, (0.5, 2))
    flat = widest if member.is_round else widest - 2 * member.section.radius
    if compressed and flat / member.t > (70 * strain if member.is_round else 38 * sqrt(strain)):
        yield f"{name} is not of class 1 or 2, as it must be in compression"
