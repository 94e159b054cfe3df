"""Results as tables for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from tubescf.joint.loads import load_cases
from tubescf.joint.ratios import parameters
from tubescf.joint.scf import Scf
from tubescf.result import Result
from tubescf.validation.formulae import SOURCES

_MARKS = "abcdefghijklmnopqrstuvwxyz"


def result_summary(result: Result) -> Iterator[RenderableType]:
    yield from describe(result)
    if result.scf:
        yield from fe_table(result)
    if result.mesh and not result.scf:
        yield Text(f"  least scaled Jacobian {result.mesh.min_scaled_jacobian:.3f}")
    else:
        yield from formula_table(result)
    yield from warning_lines(result.warnings)


def describe(result: Result) -> Iterator[RenderableType]:
    joint, layout, derived = result.joint, result.joint.layout, parameters(result.joint)
    name = printable(joint.name)
    yield Text(f"{name}{name and ': '}{joint.type} joint, {joint.weld.profile} weld", "bold")
    end = f", {layout.near_end} end at {joint.chord.end_distance:g} mm" if layout.near_end else ""
    lines = [
        f"  chord    {joint.chord.section}, {layout.chord_length:.0f} mm, {layout.ends}{end}; "
        f"gamma {derived['gamma']:.3g}, alpha {derived['alpha']:.3g}"
    ]
    for brace, ratios in zip(layout.braces, derived["braces"], strict=True):
        lines.append(
            f"  brace {brace.number}  {brace.section} at {brace.angle:g} degrees; "
            f"beta {ratios['beta']:.3g}, tau {ratios['tau']:.3g}"
        )
    if layout.groups[0].gaps:
        spacing = f"overlap  {derived['overlap']:.0%}" if derived["overlap"] else f"gap      {derived['gap']:.1f} mm"
        lines.append(
            f"  {spacing}"
            + (
                ""
                if layout.groups[0].eccentricity is None
                else f"; eccentricity {layout.groups[0].eccentricity:.1f} mm"
            )
        )
    if mesh := result.mesh:
        part = f"1/{2**mesh.mirror_planes} of the joint"
        lines.append(f"  mesh     {mesh.preset}: {mesh.dofs:,} unknowns in {mesh.elements:,} elements, {part}")
    yield Text("\n".join(lines))


def fe_table(result: Result) -> Iterator[RenderableType]:
    """The toes of loaded braces. The JSON also has those of unloaded ones."""
    cases = {case.name: case for case in load_cases(result.joint)}
    rows = [row for row in result.scf if cases[row.load].reaches(row.brace)]
    present = {row.position for row in rows}
    positions = [p for p in ("crown-toe", "saddle", "crown-heel", *"ABCDE") if p in present]
    table = plain_table("Load", "Brace", "Side", numeric=[*(p.removeprefix("crown-") for p in positions), "peak", "at"])
    for load, of_load in groupby(rows, lambda row: row.load):
        for (brace, side), group in groupby(of_load, lambda row: (row.brace, row.side)):
            toe = list(group)
            cells = [_largest([row for row in toe if row.position == p]) for p in positions]
            peak = toe[-1]
            table.add_row(
                load,
                str(brace),
                side,
                *cells,
                f"{_value(peak)} {error_text(peak.error)}",
                f"{peak.angle:.0f}°",
            )
            load = ""
    settings = result.joint.extrapolation
    yield Text(f"\nFinite-element SCFs ({settings.stress} stress, {settings.rule} zones)", "bold")
    yield table
    if any(row.notes for row in rows):
        yield Text("* on a hidden toe, or affected by a zone that does not fit")
    if result.tolerance_met:
        yield Text(
            f"The tolerance of {result.tolerance:g} was met: the estimated error is {result.relative_error:.2g}."
        )


def formula_table(result: Result) -> Iterator[RenderableType]:
    if not result.formulae:
        yield Text("\nNo published formula covers this joint under these loads.")
        return
    sources = [source for source in SOURCES if any(row.source == source for row in result.formulae)]
    with_fe = bool(result.scf)
    table = plain_table("Load", "Br", "Place", numeric=["FE"] * with_fe + [SOURCES[s] for s in sources])
    places: dict[tuple[str, int, str], dict[str, str]] = {}
    notes: dict[str, str] = {}
    for row in result.formulae:
        marks = ""
        for note in row.notes:
            marks += notes.setdefault(f"{SOURCES[row.source]}: {note}", _MARKS[len(notes) % len(_MARKS)])
        cells = places.setdefault((row.load, row.brace, f"{row.side} {row.position}"), {})
        cells["FE"] = "-" if row.fe is None else f"{row.fe:.2f}"
        ratio = "" if row.ratio is None else f" ({row.ratio:.2f})"
        cells[row.source] = f"{row.value:.2f}{ratio}{'' if row.valid else '*'}{marks and ' '}{marks}"
    for load, of_load in groupby(places.items(), lambda item: item[0][0]):
        for (_, brace, place), cells in of_load:
            table.add_row(load, str(brace), place, *(cells.get(c, "") for c in ["FE"] * with_fe + sources))
            load = ""
    for column in table.columns[3 + with_fe :]:
        column.justify = "left"
    yield Text("\nFormula SCFs" + ", with FE / formula in brackets" * with_fe, "bold")
    yield table
    if not all(row.valid for row in result.formulae):
        yield Text("* outside the formula's range")
    yield from (Text(f"{mark} {note}") for note, mark in notes.items())


def warning_lines(warnings: Sequence[str]) -> Iterator[RenderableType]:
    for warning in warnings:
        yield Text.assemble(("\nWarning: ", "bold yellow"), printable(warning))


def error_text(error: float) -> str:
    """Rounded up, so that it is never shown as nil."""
    return f"±{ceil(100 * error) / 100:.2f}"


def printable(text: str) -> str:
    """Without the control codes that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def plain_table(*labels: str, numeric: Sequence[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=0)
    for label in labels:
        table.add_column(label, no_wrap=True)
    for label in numeric:
        table.add_column(label, justify="right", no_wrap=True)
    return table


def _largest(rows: list[Scf]) -> str:
    return _value(max(rows, key=lambda row: (round(abs(row.value), 4), row.value))) if rows else "-"


def _value(row: Scf) -> str:
    return f"{'*' * bool(row.notes)}{round(row.value, 2) + 0.0:.2f}".rjust(6)
