"""Plots of one joint's stresses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tubescf.arrays import Floats
from tubescf.errors import InputError
from tubescf.extraction.errors import estimated_errors
from tubescf.extraction.hotspot import ToeStress, stress_measure
from tubescf.joint.loads import LoadCase, load_cases
from tubescf.joint.scf import Scf
from tubescf.reading.values import choice, suggest
from tubescf.report import drawings
from tubescf.report.figures import (
    INK,
    MARKERS,
    SIDE_COLOURS,
    legend_below,
    panels,
    parity_lines,
    scatter_by_validity,
    styled,
)
from tubescf.result import Result
from tubescf.validation.formulae import SOURCES, is_at

if TYPE_CHECKING:
    from tubescf.assessment.fatigue.damage import Verdict

_WIDEST_STEP = 15  # degrees between neighbours on a toe; more is a stretch that was not read


def plot(result: Result, kind: str, load: str | None, brace: int | None) -> Figure:
    kind = choice("kind", kind, ("toe", "extrapolation", "formulae", "sketch", "cut"))
    if kind in ("sketch", "cut"):
        return drawings.sketch(result.joint) if kind == "sketch" else drawings.weld_cuts(result)
    solved = result.toes[0].loads if result.toes else ()
    if not solved or (load is not None and load not in solved):
        raise InputError(f"load = {load!r} was not solved.{suggest(str(load), solved)} Use: {', '.join(solved)}.")
    cases = load_cases(result.joint, [load] if load else solved)
    braces = sorted({toe.brace for toe in result.toes})
    if brace is not None and brace not in braces:
        raise InputError(f"brace = {brace!r} has no toe that was read. Use: {', '.join(map(str, braces))}.")
    shown = [(c, n) for c in cases for n in braces if (n == brace if brace else c.reaches(n))]
    if kind == "formulae":
        return _against_formulae(result, shown)
    if kind == "toe":
        return _around_toes(result, shown)
    peaks = [(c, r) for c, n in shown for r in result.scf if (r.load, r.brace, r.position) == (c.name, n, "max")]
    if load is None and len(cases) > 2:
        peaks = [
            max((p for p in peaks if p[0] is case), key=lambda p: abs(p[1].value))
            for case in cases
            if any(p[0] is case for p in peaks)
        ]
    return _extrapolations(result, peaks)


@styled
def _around_toes(result: Result, shown: Sequence[tuple[LoadCase, int]]) -> Figure:
    figure, grid = panels(len(shown), 1.75)
    kind = result.joint.extrapolation.stress
    for axes, (case, brace) in zip(grid, shown, strict=True):
        nominal = case.nominal_stress(result.joint, brace)
        for toe in (toe for toe in result.toes if toe.brace == brace):
            n, colour = toe.loads.index(case.name), SIDE_COLOURS[toe.side]
            values, errors = (
                stress_measure(toe.hot_spot[n] / nominal, kind),
                estimated_errors(toe, n, kind) / abs(nominal),
            )
            angle, values, errors, hidden = _unrolled(toe.angle, values, errors, toe.hidden)
            axes.fill_between(angle, values - errors, values + errors, color=colour, alpha=0.25, linewidth=0)
            axes.plot(angle, values, color=colour, label=f"FE, {toe.side}")
            if toe.hidden.any():
                axes.plot(angle, np.where(hidden == 1, values, np.nan), color="white", linewidth=0.5)
        _mark_formulae(axes, result, case.name, brace)
        _around_axis(axes, f"{case.name}, brace {brace}")
    figure.supylabel("SCF", fontsize=8)
    legend_below(figure)
    return figure


def _mark_formulae(axes: Axes, result: Result, load: str, brace: int) -> None:
    """A formula gives a magnitude, which is drawn with the FE value's sign."""
    for row in (row for row in result.formulae if (row.load, row.brace) == (load, brace)):
        number, scfs = list(SOURCES).index(row.source), [scf for scf in result.scf if is_at(row, scf)]
        values, look = [np.copysign(row.value, scf.value) for scf in scfs], MARKERS[number]
        marks: dict[str, Any] = {"marker": look, "fillstyle": "full" if row.valid else "none", "markeredgewidth": 0.8}
        axes.plot(
            [], [], color=INK, linestyle="", label=SOURCES[row.source] + ", out of range" * (not row.valid), **marks
        )
        marks |= {"color": SIDE_COLOURS[row.side], "clip_on": False, "zorder": 4}
        axes.plot([scf.angle for scf in scfs], values, linestyle="", **marks)
        if row.position == "max" and values:
            axes.axhline(values[0], color=SIDE_COLOURS[row.side], linewidth=0.6, linestyle=":")


def _around_axis(axes: Axes, title: str) -> None:
    axes.axhline(0, color=INK, linewidth=0.4)
    axes.set(title=title, xlim=(0, 360), xticks=range(0, 361, 90))
    axes.set_xlabel("Angle around the brace, degrees", fontsize=7)


def _unrolled(angle: Floats, *arrays: Any) -> list[Floats]:
    """In order of angle, joined across 0 degrees, and with NaN where the toe is broken."""
    order = np.argsort(angle)
    order = np.concatenate([order[-1:], order, order[:1]])
    turned = angle[order] + np.concatenate([[-360], np.zeros(len(angle)), [360]])
    breaks = np.flatnonzero(np.diff(turned) > _WIDEST_STEP) + 1
    return [np.insert(values.astype(float), breaks, np.nan) for values in (turned, *(a[order] for a in arrays))]


@styled
def _extrapolations(result: Result, peaks: Sequence[tuple[LoadCase, Scf]]) -> Figure:
    figure, grid = panels(len(peaks), 1.85)
    for axes, (case, peak) in zip(grid, peaks, strict=True):
        toe, point = _point_of(result, peak)
        nominal, n = case.nominal_stress(result.joint, peak.brace), toe.loads.index(case.name)
        distances, readings = toe.distances[point], toe.readings[n, point, :, 0] / nominal
        at_toe, along = toe.hot_spot[n, point, 0] / nominal, np.linspace(0, distances[-1])
        fits = np.polyfit(distances[[0, -1]], readings[[0, -1]], 1), np.polyfit(distances, readings, 2)
        used = min(fits, key=lambda fit: abs(fit[-1] - at_toe))
        axes.axvspan(distances[0], distances[-1], color="#e6ebf0", label="Zone, Lr,min to Lr,max")
        axes.plot(
            along,
            np.polyval(used, along),
            color=INK,
            linewidth=0.9,
            label=("Linear fit", "Quadratic fit")[len(used) - 2],
        )
        axes.plot(distances, readings, "o", color=SIDE_COLOURS["chord"], markersize=3, label="Read-out points")
        axes.plot(0, at_toe, "D", color=SIDE_COLOURS["brace"], clip_on=False, zorder=4, label="Hot spot")
        axes.annotate(f"{at_toe:.2f}", (0, at_toe), (7, 2 if at_toe > 0 else -8), textcoords="offset points")
        axes.set(
            title=f"{case.name}\nbrace {peak.brace}, {peak.side}, {peak.angle:.0f}°", xlim=(0, 1.15 * distances[-1])
        )
        axes.set_xlabel("Distance from the toe, mm", fontsize=7)
        axes.margins(y=0.15)
    figure.supylabel("Normal stress / nominal stress", fontsize=8)
    legend_below(figure)
    return figure


def _point_of(result: Result, scf: Scf) -> tuple[ToeStress, int]:
    """Where a side has two toes, as beside a hidden seam, both may have the angle."""
    candidates = [
        (toe, int(point))
        for toe in result.toes
        if (toe.brace, toe.side) == (scf.brace, scf.side)
        for point in np.flatnonzero(np.abs(toe.angle - scf.angle) < 1e-6)
    ]
    return max(candidates, key=lambda found: abs(found[0].hot_spot[found[0].loads.index(scf.load), found[1], 0]))


@styled
def _against_formulae(result: Result, shown: Sequence[tuple[LoadCase, int]]) -> Figure:
    wanted = {(case.name, brace) for case, brace in shown}
    rows = [row for row in result.formulae if row.ratio is not None and (row.load, row.brace) in wanted]
    if not rows:
        raise InputError("No published formula covers this joint under these loads, so there is nothing to plot.")
    figure, (axes,) = panels(1, 2.5)
    for number, (source, label) in enumerate(SOURCES.items()):
        if own := [(row.value, abs(row.fe or 0), row.valid) for row in rows if row.source == source]:
            x, y, valid = np.transpose(own)
            scatter_by_validity(axes, x, y, valid > 0, number, label)
    parity_lines(axes, max(max(row.value, abs(row.fe or 0)) for row in rows))
    axes.set(xlabel="Formula SCF", ylabel="FE SCF")
    legend_below(figure)
    return figure


@styled
def fatigue_around_toes(result: Result, verdict: "Verdict") -> Figure:
    braces = sorted({toe.brace for toe in result.toes})
    shown = {"Stress range, MPa": verdict.stress_ranges} | ({"Damage": verdict.damages} if verdict.damage else {})
    figure, grid = panels(len(shown) * len(braces), 1.75, 2)
    starts = np.cumsum([len(toe.angle) for toe in result.toes])[:-1]
    for column, (title, values) in enumerate(shown.items()):
        for toe, own in zip(result.toes, np.split(values, starts), strict=True):
            axes = grid[len(shown) * braces.index(toe.brace) + column]
            axes.plot(*_unrolled(toe.angle, own), color=SIDE_COLOURS[toe.side], label=toe.side.capitalize())
            _around_axis(axes, f"Brace {toe.brace}")
            axes.set(ylabel=title, ylim=(0, 1.08 * values.max() or 1))
    legend_below(figure)
    return figure
