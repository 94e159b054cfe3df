"""Which equation gives which SCF of a CHS joint."""

from collections.abc import Iterator
from dataclasses import replace
from math import radians, sin

from tubescf.joint.layout import Layout, PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.ratios import Ratios, ratios_of
from tubescf.validation import cidect, den
from tubescf.validation import efthymiou as ef
from tubescf.validation.rows import (
    FormulaValue,
    Scope,
    fixity,
    out_of_range,
    outside,
    unless_continuous,
    unless_equal,
)

_Value = tuple[str, str, str, float]  # load, side, position, SCF


def chs_rows(joint: Joint, layout: Layout, brace: PlacedBrace) -> Iterator[FormulaValue]:
    everyone = [ratios_of(joint, b) for b in layout.braces]
    yield from _efthymiou(joint, layout, brace, everyone)
    gapped = joint.type == "K" and layout.groups[0].gaps[0] >= 0
    if gapped or joint.type in ("T", "Y"):
        yield from _den(joint, layout, brace.number, everyone)
    if gapped or joint.type == "X":
        yield from _cidect(joint, layout, brace.number, everyone)


def _efthymiou(joint: Joint, layout: Layout, brace: PlacedBrace, everyone: list[Ratios]) -> Iterator[FormulaValue]:
    p = everyone[brace.number - 1]
    breaches = out_of_range(p, ef.LIMITS) + unless_continuous(joint)
    zeta = _zeta(joint, layout, brace)
    zeta_limits = (-0.6 * p.beta / sin(radians(p.theta)), 1.0)
    if layout.groups[0].gaps:
        breaches += outside("zeta", zeta, zeta_limits)
    if joint.type == "X":
        breaches += unless_equal(everyone)

    def values(braces: list[Ratios], zeta: float) -> Iterator[_Value]:
        if joint.type == "X":
            return _cross(braces[brace.number - 1], free=layout.ends == "free")
        if joint.type in ("T", "Y"):
            return _single(braces[0], fixity(joint, layout))
        return _k(joint, layout, brace, braces, zeta)

    # Outside the range, ISO 19902 designs with the larger of the values at the actual and limiting parameters.
    limited = [replace(b, **{k: _clip(getattr(b, k), span) for k, span in ef.LIMITS.items()}) for b in everyone]
    scope = Scope("efthymiou", brace.number, breaches)
    for row, at_limits in zip(values(everyone, zeta), values(limited, _clip(zeta, zeta_limits)), strict=True):
        divided = joint.type == "X" and layout.ends == "free" and p.alpha < 12
        notes = ["divided by F2, as ISO 19902 does for free chord ends"] * (
            divided and row[0] == "balanced-axial" and row[2] == "saddle"
        )
        yield scope.row(*row, *notes, minimum=at_limits[3] if at_limits[3] > row[3] else None)


def _single(p: Ratios, c: float) -> Iterator[_Value]:
    short = ef.f1(p) if c == 0.5 else ef.f2(p)
    yield "axial-1", "chord", "saddle", ef.t5(p, c) * short
    yield "axial-1", "chord", "crown", ef.t6(p, c)
    yield "axial-1", "brace", "saddle", ef.t3(p) * short
    yield "axial-1", "brace", "crown", ef.t7(p, c)
    yield from _bending(p, "ipb-1", "opb-1", ef.t10(p) * ef.f3(p))


def _cross(p: Ratios, free: bool) -> Iterator[_Value]:
    short = 1 / ef.f2(p) if free else ef.f2(p)
    yield "balanced-axial", "chord", "saddle", ef.x1(p) * short
    yield "balanced-axial", "chord", "crown", ef.x2(p)
    yield "balanced-axial", "brace", "saddle", ef.x3(p) * short
    yield "balanced-axial", "brace", "crown", ef.x4(p)
    yield from _bending(p, "balanced-ipb", "balanced-opb", ef.x5(p) * ef.f3(p))


def _bending(p: Ratios, ipb: str, opb: str, saddle: float, factors: tuple[float, float] = (1, 1)) -> Iterator[_Value]:
    yield ipb, "chord", "crown", ef.t8(p) * factors[0]
    yield ipb, "brace", "crown", ef.t9(p) * factors[1]
    yield opb, "chord", "saddle", saddle
    yield opb, "brace", "saddle", saddle * ef.rho(p)


def _k(joint: Joint, layout: Layout, brace: PlacedBrace, braces: list[Ratios], zeta: float) -> Iterator[_Value]:
    p = braces[brace.number - 1]
    is_through = any(brace.number in other.laps for other in layout.braces)
    load = "balanced-centre" if joint.type == "KT" and brace.x == 0 else "balanced-axial"
    yield load, "chord", "max", ef.k1(p, braces, zeta)
    yield load, "brace", "max", ef.k2(p, braces, zeta, 0.5 if brace.laps else float(is_through))
    if joint.type == "K":
        overlap = -layout.groups[0].gaps[0] / layout.braces[1].contact
        factors = 1.2 if overlap > 0.3 + 1e-9 else 1.0, 0.9 + 0.4 * p.beta if overlap > 0 else 1.0
        saddle = ef.k4(p, braces[2 - brace.number], zeta) * ef.f4(p)
        yield from _bending(p, "unbalanced-ipb", "unbalanced-opb", saddle, factors)


def _zeta(joint: Joint, layout: Layout, brace: PlacedBrace) -> float:
    gap = max(layout.groups[0].gaps, default=0.0)
    if joint.type == "KT" and brace.x != 0:
        gap = sum(layout.groups[0].gaps) + next(b.section.width for b in layout.braces if b.x == 0)
    return gap / joint.chord.section.width


def _den(joint: Joint, layout: Layout, number: int, everyone: list[Ratios]) -> Iterator[FormulaValue]:
    """Design values for a gapped K joint, and the mean equations for a T or Y joint."""
    p, c = everyone[number - 1], fixity(joint, layout)
    if p.gamma <= 1.5:
        return
    breaches = out_of_range(p, den.LIMITS) + unless_continuous(joint) + unless_equal(everyone)
    k, saddle, crown = dict.fromkeys(den.DESIGN_FACTORS, 1.0), ef.f1(p) if c == 0.5 else ef.f2(p), 1.0
    if joint.type == "K":
        zeta = layout.groups[0].gaps[0] / joint.chord.section.width
        breaches += outside("zeta", zeta, den.ZETA_LIMITS)
        k, saddle, crown = den.DESIGN_FACTORS, saddle * den.s1(p, zeta), den.s2(p, zeta)
    scope = Scope("den" if joint.type == "K" else "den-mean", number, breaches)
    axial, recalled = f"axial-{number}", "rests on a recalled term"
    yield scope.row(axial, "chord", "saddle", k["t1"] * den.t1(p) * saddle, recalled)
    yield scope.row(axial, "chord", "crown", k["t2"] * den.t2(p) * crown + den.b0(p, c) * den.b1(p), recalled)
    yield scope.row(axial, "brace", "saddle", k["t3"] * den.t3(p) * saddle, recalled)
    yield scope.row(axial, "brace", "crown", k["t4"] * den.t4(p) * crown, recalled)
    yield scope.row(f"ipb-{number}", "chord", "max", k["t5"] * den.t5(p))
    yield scope.row(f"ipb-{number}", "brace", "max", k["t6"] * den.t6(p))


def _cidect(joint: Joint, layout: Layout, number: int, everyone: list[Ratios]) -> Iterator[FormulaValue]:
    p, least = everyone[number - 1], cidect.DESIGN_MINIMUM
    limits = cidect.CHS_X_LIMITS if joint.type == "X" else cidect.CHS_K_LIMITS
    scope = Scope("cidect", number, out_of_range(p, limits) + unless_continuous(joint) + unless_equal(everyone))
    if joint.type == "X":
        unsafe = ["F2 assumes stiffened chord ends, and is unsafe for free ones"] * (
            layout.ends == "free" and p.alpha < 12
        )
        for row in _cross(p, free=False):
            if row[0] == "balanced-axial":
                yield scope.row(*row, *unsafe * (row[2] == "saddle"), minimum=least)
        return
    chord, brace, chord_load = cidect.chs_k_gap(p)
    yield scope.row("balanced-axial", "chord", "max", chord, minimum=least)
    yield scope.row("balanced-axial", "brace", "max", brace, minimum=cidect.chs_k_brace_minimum(p))
    for load in ("chord-axial", "chord-ipb"):
        yield scope.row(load, "chord", "max", chord_load, minimum=least)


def _clip(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])
