"""DG3's ranges of validity, and the rules for a chord that ends near the joint."""

from collections.abc import Iterator
from math import inf, sqrt

from tubescf.assessment.static.case import StaticCase
from tubescf.assessment.static.dg3 import Member
from tubescf.assessment.static.limit_states import mean_beta, overlap_of
from tubescf.validation.rows import outside


def breaches(case: StaticCase) -> Iterator[str]:
    """Tables 4.1, 4.3 and 6.1."""
    chord, layout = case.chord, case.layout
    lapped = bool(layout.groups[0].gaps) and layout.groups[0].gaps[0] < 0
    ratios = [n for brace in layout.braces for n in case.stress_ratios(brace.number)]
    yield from _of_section("chord", chord, min(ratios) <= 0)
    yield from outside("yield strength", case.joint.material.yield_strength, (0, 460))
    for number, brace in enumerate(case.braces, 1):
        name, least = f"brace {number}", 0.25 if lapped else max(0.25, 0.1 + 0.01 * chord.b / chord.t)
        yield from _of_section(name, brace, case.is_compressed(number))
        yield from outside(f"{name} beta", brace.b / chord.b, (least, 0.8 if brace.is_round and not lapped else 1))
        yield from outside(f"{name} angle", brace.angle, (30, 90))
        yield from outside(f"{name} yield strength", brace.fy, (0, chord.fy))
        if lapped:
            yield from outside(f"{name} wall", brace.t, (0, chord.t))
    if case.joint.type == "KK":
        yield from outside("plane_angle", layout.braces[-1].azimuth, (90, 90))
    if lapped:
        through, lapping = case.braces[:2]
        yield from outside("overlap", overlap_of(case), (0.25, 1))
        yield from outside("overlapping over through brace width", lapping.b / through.b, (0.75, inf))
        yield from outside("overlapping brace wall", lapping.t, (0, through.t))
        if through.is_round != lapping.is_round:
            yield "the braces differ in shape"
    elif layout.groups[0].gaps:
        least = max(0.5 * (1 - mean_beta(case)) * chord.b, case.braces[0].t + case.braces[1].t)
        yield from outside("gap", layout.groups[0].gaps[0], (least, inf))
    if layout.groups[0].gaps:
        eccentricity = inf if layout.groups[0].eccentricity is None else layout.groups[0].eccentricity
        yield from outside("eccentricity / chord height", eccentricity / chord.h, (-inf, 0.25))


def _of_section(name: str, member: Member, compressed: bool) -> Iterator[str]:
    widest, strain = max(member.b, member.h), 235 / member.fy
    yield from outside(f"{name} width / wall", widest / member.t, (0, 50 if member.is_round else 40))
    yield from outside(f"{name} height / width", member.h / member.b, (0.5, 2))
    flat = widest if member.is_round else widest - 2 * member.section.radius
    if compressed and flat / member.t > (70 * strain if member.is_round else 38 * sqrt(strain)):
        yield f"{name} is not of class 1 or 2, as it must be in compression"


def end_warnings(case: StaticCase) -> Iterator[str]:
    """The rules that Daneshvar et al. (2020) gather in their section 2."""
    chord, layout, distance = case.chord, case.layout, case.joint.chord.end_distance
    if distance is None:
        if layout.ends != "free" or case.joint.chord.length is None:
            return
        distance = layout.chord_end - max(abs(brace.x) + brace.contact / 2 for brace in layout.braces)
    beta, size = min(brace.b for brace in case.braces) / chord.b, max(chord.b, chord.h)

    def short_of(least: float, rule: str) -> list[str]:
        return [f"The end distance of {distance:.4g} mm is under {least:.4g} mm, {rule}."] * (distance < least - 1e-9)

    uncapped = max(chord.b / chord.t / 10, 2.5) * size
    if layout.cap_thickness is None:
        yield from short_of(0.75 * chord.b, "where Bu and Packer lower the resistance by 40 %. That is not applied")
        yield from short_of(chord.b * sqrt(1 - beta), "where AISC 360-16 lowers it by 50 %. That is not applied")
        yield from short_of(uncapped, "where prEN 1993-1-8 asks for a cap plate")
    elif distance < uncapped:
        yield from short_of(0.5 * chord.b * (1 - beta), "the least that prEN 1993-1-8 allows with a cap plate")
        if layout.cap_thickness < 1.5 * chord.t:
            yield f"The cap plate is thinner than {1.5 * chord.t:.3g} mm, which prEN 1993-1-8 asks for."
