"""Which equation gives which SCF of an RHS joint."""

from collections.abc import Iterator
from math import inf

from tubescf.joint.layout import PlacedBrace
from tubescf.validation import cidect, daneshvar, end_factor
from tubescf.validation.chord_loads import chord_load_rows
from tubescf.validation.planar import PlanarJoint
from tubescf.validation.rows import FormulaValue, Scope, out_of_range, outside

PSI_WARNING = "Daneshvar's psi is unsafe by our FE study: an open end raises lines A to C. Use our psi (tubescf-psi)"
_WITHOUT_BENDING = "leaves out the chord's own bending, which FE has; add that as chord-ipb"
_OURS = "psi is tubescf's own mean fit to FE results, and is not published"
_RECALLED = "rests on a recalled term"
_SIDE_OF_LINE = {"A": "brace", "B": "chord", "C": "chord", "D": "chord", "E": "brace"}
_LINES_ALONG_CHORD = ("C", "D")  # those that chord stress reaches


def rhs_rows(planar: PlanarJoint, brace: PlacedBrace) -> Iterator[FormulaValue]:
    if planar.group.kind in ("Y", "X"):
        yield from _t_and_x(planar, brace)
    elif planar.group.kind == "K" and planar.group.gaps[0] != 0:
        yield from _k(planar, brace)


def _t_and_x(planar: PlanarJoint, brace: PlacedBrace) -> Iterator[FormulaValue]:
    p = planar.ratios[brace.number]
    is_cross = planar.group.kind == "X"
    breaches = out_of_range(p, cidect.RHS_TX_LIMITS) + planar.unless_continuous() + planar.unless_equal()
    scope = Scope("cidect", brace.number, breaches + planar.unless_plain(), planar.notes)

    axial = cidect.rhs_tx_axial(p, brace.weld.has_fillet, is_cross)
    for line, value in axial.items():
        lacks_bending = planar.has_span and not is_cross and line in _LINES_ALONG_CHORD
        notes = [_WITHOUT_BENDING] if lacks_bending else []
        yield _line(scope, "balanced-axial" if is_cross else f"axial-{brace.number}", line, value, *notes)
    for line, value in cidect.rhs_tx_in_plane(p).items():
        notes = [_RECALLED] if _SIDE_OF_LINE[line] == "brace" else []
        yield _line(scope, "balanced-ipb" if is_cross else f"ipb-{brace.number}", line, value, *notes)
    for line, value in cidect.rhs_tx_chord_load(p).items():
        yield from chord_load_rows(scope, brace, _SIDE_OF_LINE[line], line, value, _minimum(value))
    if is_cross and planar.layout.near_end == "open":
        yield from _near_open_end(planar, brace, axial)


def _near_open_end(planar: PlanarJoint, brace: PlacedBrace, axial: dict[str, float]) -> Iterator[FormulaValue]:
    p = planar.ratios[brace.number]
    breaches = out_of_range(p, daneshvar.LIMITS) + planar.unless_equal()
    breaches += outside("end_distance / chord width", planar.end_ratio, daneshvar.END_LIMITS) + planar.unless_plain()

    scope = Scope("daneshvar", brace.number, breaches, planar.notes)
    psi = daneshvar.psi(p, planar.end_ratio)
    note = f"CIDECT's value times psi = {psi:.3f}"
    for line, value in axial.items():
        yield _line(scope, "balanced-axial", line, psi * value, note, unsafe=PSI_WARNING if psi < 1 else "")

    scope = Scope("tubescf-psi", brace.number, breaches, planar.notes)
    factors = {line: end_factor.psi(line, p, planar.end_ratio) for line in axial}
    listed = ", ".join(f"{line} {factor:.2f}" for line, factor in factors.items())
    for line, value in axial.items():
        yield _line(scope, "balanced-axial", line, factors[line] * value, f"{_OURS}: {listed}")


def _line(scope: Scope, load: str, line: str, value: float, *notes: str, unsafe: str = "") -> FormulaValue:
    return scope.row(load, _SIDE_OF_LINE[line], line, value, *notes, minimum=_minimum(value), unsafe=unsafe)


def _minimum(value: float) -> float | None:
    """A line that the guide calls negligible has none."""
    return cidect.DESIGN_MINIMUM if value else None


def _k(planar: PlanarJoint, brace: PlacedBrace) -> Iterator[FormulaValue]:
    p = planar.ratios[brace.number]
    group = planar.group
    chord = brace.chord_section
    breaches = out_of_range(p, cidect.RHS_K_LIMITS) + planar.unless_continuous() + planar.unless_equal()
    if group.eccentricity is not None:
        breaches += outside("eccentricity / chord height", group.eccentricity / chord.height, cidect.RHS_K_ECCENTRICITY)
    if planar.is_gapped_k:
        gap = group.gaps[0] / chord.thickness
        breaches += outside("gap / chord wall", gap, (2 * p.tau, inf))
        on_chord, on_brace, chord_load = cidect.rhs_k_gap(p, gap)
    else:
        breaches += outside("overlap", group.overlap, cidect.RHS_K_OVERLAP)
        on_chord, on_brace, chord_load = cidect.rhs_k_overlap(p, group.overlap)
    scope = Scope("cidect", brace.number, breaches + planar.unless_plain(), planar.notes)
    yield scope.row("balanced-axial", "chord", "max", on_chord, minimum=cidect.DESIGN_MINIMUM)
    yield scope.row("balanced-axial", "brace", "max", on_brace, minimum=cidect.DESIGN_MINIMUM)
    yield from chord_load_rows(scope, brace, "chord", "max", chord_load, cidect.DESIGN_MINIMUM)
