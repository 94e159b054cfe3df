"""Which equation gives which SCF of an RHS joint."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from tubescf.joint.layout import Layout, PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.ratios import ratios_of
from tubescf.validation import cidect, daneshvar, end_factor
from tubescf.validation.rows import FormulaValue, Scope, out_of_range, outside, unless_continuous, unless_equal

PSI_WARNING = "Daneshvar's psi is unsafe by our FE study: an open end raises lines A to C. Use our psi (tubescf-psi)"
_WITHOUT_BENDING = "leaves out the chord's own bending, which FE has; add that as chord-ipb"
_OURS = "psi is tubescf's own mean fit to FE results, and is not published"


def rhs_rows(joint: Joint, layout: Layout, brace: PlacedBrace) -> Iterator[FormulaValue]:
    if joint.type in ("T", "Y", "X"):
        yield from _t_and_x(joint, layout, brace)
    elif joint.type == "K" and layout.groups[0].gaps[0] != 0:
        yield from _k(joint, layout, brace)


def _t_and_x(joint: Joint, layout: Layout, brace: PlacedBrace) -> Iterator[FormulaValue]:
    p, cross = ratios_of(joint, brace), joint.type == "X"
    unequal = unless_equal(ratios_of(joint, b) for b in layout.braces)
    scope = Scope("cidect", brace.number, out_of_range(p, cidect.RHS_TX_LIMITS) + unless_continuous(joint) + unequal)
    axial = cidect.rhs_tx_axial(p, "fillet" in joint.weld.profile, cross)
    for row in _lines(scope, "balanced-axial" if cross else "axial-1", axial):
        yield row if cross or row.position not in "CD" else replace(row, notes=(*row.notes, _WITHOUT_BENDING))
    in_plane = cidect.rhs_tx_in_plane(p)
    yield from _lines(scope, "balanced-ipb" if cross else "ipb-1", in_plane, on_brace="rests on a recalled term")
    for load in ("chord-axial", "chord-ipb"):
        yield from _lines(scope, load, cidect.rhs_tx_chord_load(p))

    if cross and layout.near_end == "open" and joint.chord.end_distance is not None:
        end_ratio = joint.chord.end_distance / joint.chord.section.width
        breaches = out_of_range(p, daneshvar.LIMITS) + unequal
        breaches += outside("end_distance / chord width", end_ratio, daneshvar.END_LIMITS)
        psi = daneshvar.psi(p, end_ratio)
        notes = [f"CIDECT's value times psi = {psi:.3f}"] + [PSI_WARNING] * (psi < 1)
        reduced = {line: psi * value for line, value in axial.items()}
        yield from _lines(Scope("daneshvar", brace.number, breaches), "balanced-axial", reduced, *notes)
        factors = {line: end_factor.psi(line, p, end_ratio) for line in axial}
        ours = {line: factors[line] * value for line, value in axial.items()}
        listed = ", ".join(f"{line} {factor:.2f}" for line, factor in factors.items())
        yield from _lines(Scope("tubescf-psi", brace.number, breaches), "balanced-axial", ours, f"{_OURS}: {listed}")


def _lines(
    scope: Scope, load: str, values: dict[str, float], *notes: str, on_brace: str | None = None
) -> Iterator[FormulaValue]:
    for line, value in values.items():
        side = "brace" if line in "AE" else "chord"
        own = [on_brace] if on_brace and side == "brace" else []
        yield scope.row(load, side, line, value, *notes, *own, minimum=cidect.DESIGN_MINIMUM if value else None)


def _k(joint: Joint, layout: Layout, brace: PlacedBrace) -> Iterator[FormulaValue]:
    p, chord, gap = ratios_of(joint, brace), joint.chord.section, layout.groups[0].gaps[0]
    breaches = out_of_range(p, cidect.RHS_K_LIMITS) + unless_continuous(joint)
    breaches += unless_equal(ratios_of(joint, b) for b in layout.braces)
    if layout.groups[0].eccentricity is not None:
        breaches += outside("eccentricity / chord height", layout.groups[0].eccentricity / chord.height, (-0.55, 0.25))
    if gap > 0:
        breaches += outside("gap / chord wall", gap / chord.thickness, (2 * p.tau, inf))
        on_chord, on_brace, chord_load = cidect.rhs_k_gap(p, gap / chord.thickness)
    else:
        overlap = -gap / layout.braces[1].contact
        breaches += outside("overlap", overlap, (0.5, 1))
        on_chord, on_brace, chord_load = cidect.rhs_k_overlap(p, overlap)
    scope, least = Scope("cidect", brace.number, breaches), cidect.DESIGN_MINIMUM
    yield scope.row("balanced-axial", "chord", "max", on_chord, minimum=least)
    yield scope.row("balanced-axial", "brace", "max", on_brace, minimum=least)
    for load in ("chord-axial", "chord-ipb"):
        yield scope.row(load, "chord", "max", chord_load, minimum=least)
