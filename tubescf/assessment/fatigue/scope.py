"""Where a fatigue assessment leaves the ground that its sources cover."""

from collections.abc import Iterator
from math import cos, inf, radians, sin

from tubescf.assessment.fatigue.curves import CURVES, NOMINAL, Curve
from tubescf.assessment.fatigue.damage import Verdict
from tubescf.errors import InputError
from tubescf.joint.model import Joint
from tubescf.joint.ratios import ratios_of
from tubescf.joint.sections import CHS
from tubescf.validation.rhs_rows import PSI_WARNING
from tubescf.validation.rows import out_of_range, outside

_LOW_CYCLE = 1e3


def fatigue_warnings(joint: Joint, curve: Curve, verdict: Verdict) -> Iterator[str]:
    layout, governing = joint.layout, verdict.governing
    if breaches := "; ".join(dict.fromkeys(_beyond_recommended(joint))):
        yield f"Outside the ranges that FOSTA P1163 recommends (Table 2): {breaches}."
    if "fillet" in joint.weld.profile:
        thick = any(brace.section.thickness > 8 for brace in layout.braces) and joint.weld.profile == "fillet"
        advice = " FOSTA P1163 recommends all-round fillet welds only on walls of up to 8 mm." * thick
        yield f"Root cracking is not assessed, and a fillet weld's unfused root makes it possible.{advice}"
    if joint.weld.hidden_toe == "unwelded" and any(brace.laps for brace in layout.braces):
        yield "Root cracking from the unwelded hidden seam is not assessed."
    if curve is CURVES["cidect"]:
        for note in dict.fromkeys(n for p in verdict.places for n in outside("a wall", p.thickness, (4, 50))):
            yield f"The CIDECT curve is for walls of 4 to 50 mm, and {note}."
    if curve is CURVES["dast"] and not _is_gapped_round_k(joint):
        yield "DASt 029's category 100 is for gapped CHS K and KK joints, and this is not one."
    if governing.stress_range > 2 * joint.material.yield_strength or (verdict.life_cycles or inf) < _LOW_CYCLE:
        yield "The curve does not hold: the range exceeds twice the yield strength, or the life is under 1000 cycles."
    if not verdict.valid:
        yield "The verdict rests on a source that is outside its range."
    if PSI_WARNING in verdict.notes:
        yield f"{PSI_WARNING}."
    yield from (f"The governing point is flagged: {note}." for note in governing.notes)


def nominal_conditions(joint: Joint) -> tuple[str, ...]:
    """The conditions of FOSTA P1163, Table 4, that the joint breaks."""
    if not _is_gapped_round_k(joint):
        raise InputError(f'fatigue.curve = "{NOMINAL}" is for gapped CHS K and KK joints only. Use another curve.')
    layout, chord = joint.layout, joint.chord.section
    notes = outside("chord wall", chord.thickness, (4, 20)) + outside("chord diameter", chord.width, (0, 325))
    notes += outside("yield strength", joint.material.yield_strength, (0, 700))
    notes += outside(
        "eccentricity / D",
        inf if layout.groups[0].eccentricity is None else layout.groups[0].eccentricity / chord.width,
        (-0.5, 0.25),
    )
    for brace in layout.braces:
        wall = brace.section.thickness
        notes += out_of_range(ratios_of(joint, brace), {"beta": (0.3, 0.67), "tau": (0, 1), "theta": (35, 60)})
        notes += outside("brace wall", wall, (4, 20)) + outside("D / brace wall", chord.width / wall, (0, 40))
    return tuple(dict.fromkeys(notes))


def _is_gapped_round_k(joint: Joint) -> bool:
    return joint.type in ("K", "KK") and isinstance(joint.chord.section, CHS) and joint.layout.groups[0].gaps[0] >= 0


def _beyond_recommended(joint: Joint) -> Iterator[str]:
    """Table 2 is for CHS K and KK joints. Its limits on the gap refer to a value that the article does not give."""
    if joint.type not in ("K", "KK") or not isinstance(joint.chord.section, CHS):
        return
    layout, spatial = joint.layout, joint.type == "KK"
    if layout.groups[0].gaps[0] < 0:
        yield "the braces overlap"
    yield from outside("chord wall", joint.chord.section.thickness, (4, inf))
    for brace in layout.braces:
        p, between = ratios_of(joint, brace), layout.braces[-1].azimuth
        limits = {"beta": (0.5, 0.6), "tau": (0.25, 0.75), "gamma": (4.0, inf), "theta": (45.0, 60.0)}
        if p.gamma >= 12:
            widest = cos(radians(p.theta)) if spatial else 0.6
            limits = {"beta": (0.3, widest), "tau": (0.25, 1), "gamma": (12, 24 if spatial else 30), "theta": (30, 60)}
        yield from out_of_range(p, limits) + outside("brace wall", brace.section.thickness, (2.9, inf))
        if spatial:
            yield from outside("plane_angle", between, (60, 180) if p.gamma >= 12 else (90, 90))
            yield from outside("beta", p.beta, (0, sin(radians(between / 2))))
