"""Measured strains against FE's: gauge by gauge, and along each strip."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tubescf.errors import InputError
from tubescf.laboratory.comparison import Comparison
from tubescf.laboratory.strips import Strip
from tubescf.reading.values import choice, suggest
from tubescf.report.figures import COLOURS, INK, legend_below, marker_of, panels, parity_lines, styled
from tubescf.report.gauge_tables import step_text
from tubescf.report.plots.extrapolation import ZONE_COLOUR, ZONE_LABEL

KINDS = ("parity", "extrapolation")
_FE, _MEASURED = COLOURS[:2]
_MOST_PANELS = 24
_MOST_NAMED = 3  # gauges outside the band that are named, the worst first
_BAND = 0.2
_MARGIN = 0.02  # of the range of strains


def plot_gauges(found: Comparison, kind: str | None, load: str | None, brace: int | None) -> Figure:
    listed = list(dict.fromkeys(row.load for row in found.gauges))
    if load is not None and load not in listed:
        raise InputError(f"load = {load!r} is not in the sheet.{suggest(str(load), listed)} Use: {', '.join(listed)}.")
    if kind is None:
        kind = "parity" if any(row.measured is not None for row in found.gauges) else "extrapolation"
    if choice("kind", kind, KINDS) == "parity":
        return parity(found, load, brace)
    strips = [row for row in highest_steps(found.strips) if load in (None, row.load) and brace in (None, row.brace)]
    if not strips:
        raise InputError("There is no strip to plot. A strip is two or more gauges on a line normal to a toe.")
    if len(strips) > _MOST_PANELS:
        raise InputError(f"{len(strips)} strips are too many for one figure. Choose a load or a brace.")
    return strip_panels(found, strips)


def highest_steps(strips: Sequence[Strip]) -> list[Strip]:
    """Of a strip that was read at several forces of one load, that at the greatest."""
    by_force = sorted(strips, key=lambda row: abs(row.force))
    highest = {(row.load, row.brace, row.side, row.angle): row for row in by_force}
    return [row for row in strips if highest[row.load, row.brace, row.side, row.angle] is row]


@styled
def parity(found: Comparison, load: str | None = None, brace: int | None = None) -> Figure:
    rows = [r for r in found.gauges if r.measured is not None and load in (None, r.load) and brace in (None, r.brace)]
    if not rows:
        raise InputError("There is no measured strain to plot. Give the sheet a column named measured.")
    figure, (axes,) = panels(1, 2.8)
    fe, measured, errors = np.array([(row.strain, row.measured, row.error) for row in rows]).T
    loads = np.array([row.load for row in rows])
    for number, name in enumerate(dict.fromkeys(loads)):
        own = loads == name
        look: dict[str, Any] = {"marker": marker_of(number), "color": COLOURS[number % len(COLOURS)], "markersize": 3}
        axes.errorbar(fe[own], measured[own], xerr=errors[own], linestyle="", elinewidth=0.6, label=name, **look)
    miss = np.abs(measured - fe)
    for worst in np.argsort(-miss)[:_MOST_NAMED]:
        if rows[worst].counted and miss[worst] > _BAND * abs(fe[worst]):
            axes.annotate(rows[worst].name, (fe[worst], measured[worst]), (4, 2), textcoords="offset points", size=7)
    greatest = max(fe.max(), measured.max(), 0)
    least = min(fe.min(), measured.min(), 0)
    margin = _MARGIN * max(greatest - least, 1)
    parity_lines(axes, greatest + margin, least - margin)
    axes.set(xlabel="FE, microstrain", ylabel="Measured, microstrain")
    legend_below(figure)
    return figure


@styled
def strip_panels(found: Comparison, strips: Sequence[Strip]) -> Figure:
    figure, grid = panels(len(strips), 1.85)
    for axes, strip in zip(grid, strips, strict=True):
        _draw_strip(axes, strip)
        step = step_text(found, strip.load, strip.force)
        axes.set_title(f"{step}\nbrace {strip.brace}, {strip.side} side at {strip.angle:.4g}°")
        axes.set_xlabel("Distance from the toe, mm", fontsize=7)
    figure.supylabel("Normal strain / nominal strain", fontsize=8)
    legend_below(figure)
    return figure


def _draw_strip(axes: Axes, strip: Strip) -> None:
    profile = strip.profile
    zone = profile.zone
    axes.axvspan(zone[0], zone[-1], color=ZONE_COLOUR, label=ZONE_LABEL)
    axes.plot(*profile.curve.T, color=_FE, label="FE")
    distance, measured, is_used = profile.points.T
    sources = [("FE", _FE, profile.fe_in_zone, strip.sncf)]
    if profile.fitted is not None and strip.measured_sncf is not None:
        sources.append(("Measured", _MEASURED, profile.fitted, strip.measured_sncf))
    for chosen, fill, label in ((is_used > 0, "full", "Measured"), (is_used == 0, "none", "Measured, not used")):
        if np.isfinite(measured[chosen]).any():
            axes.plot(distance[chosen], measured[chosen], "o", color=_MEASURED, fillstyle=fill, label=label, zorder=3)
    if np.isnan(measured).all():
        axes.plot(distance, np.interp(distance, *profile.curve.T), "|", color=INK, markersize=7, label="Gauges")
    along = np.linspace(0, zone[-1])
    top = 0.97 if strip.sncf > profile.curve[-1, 1] else 0.25  # in the corner that the curves leave free
    for line, (name, colour, values, at_toe) in enumerate(sources):
        ends = [0, -1]
        fit = np.polyfit(zone, values, 2) if profile.fit == "quadratic" else np.polyfit(zone[ends], values[ends], 1)
        axes.plot(along, np.polyval(fit, along), "--", color=colour, linewidth=0.8)
        axes.plot(0, at_toe, "D--", color=colour, linewidth=0.8, clip_on=False, zorder=4, label=f"{name}, extrapolated")
        text = f"{name} {at_toe:.2f}"
        axes.text(0.98, top - 0.12 * line, text, color=colour, ha="right", va="top", transform=axes.transAxes)
    axes.set_xlim(0, 1.08 * max(zone[-1], distance.max()))
    axes.margins(y=0.2)
