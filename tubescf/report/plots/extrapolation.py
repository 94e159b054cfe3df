"""Stress against distance from the toe, where it peaks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tubescf.joint.scf import Scf
from tubescf.report.figures import COLOURS, INK, legend_below, panels, styled
from tubescf.report.plots.peaks import Spot, peak_title
from tubescf.result import Result

ZONE_COLOUR = "#e6ebf0"
ZONE_LABEL = "Zone, Lr,min to Lr,max"


@styled
def extrapolations(result: Result, peaks: Sequence[Scf]) -> Figure:
    figure, grid = panels(len(peaks), 1.85)
    for axes, peak in zip(grid, peaks, strict=True):
        spot = Spot.of(result, peak)
        at_toe = spot.toe.hot_spot[spot.load, spot.point, 0] / spot.nominal
        if spot.toe.is_linearised[spot.point]:
            _draw_linearised(axes, spot, at_toe)
        else:
            _draw_zone(axes, spot, at_toe)
        axes.annotate(f"{at_toe:.2f}", (0, at_toe), (7, 2 if at_toe > 0 else -8), textcoords="offset points")
        axes.set_title(peak_title(peak))
        axes.set_xlabel("Distance from the toe, mm", fontsize=7)
        axes.margins(y=0.15)
    figure.supylabel("Normal stress / nominal stress", fontsize=8)
    legend_below(figure)
    return figure


def _draw_zone(axes: Axes, spot: Spot, at_toe: float) -> None:
    distances = spot.toe.distances[spot.point]
    readings = spot.toe.readings[spot.load, spot.point, :, 0] / spot.nominal
    fits = {
        "Linear fit": np.polyfit(distances[[0, -1]], readings[[0, -1]], 1),
        "Quadratic fit": np.polyfit(distances, readings, 2),
    }
    used = min(fits, key=lambda name: abs(fits[name][-1] - at_toe))
    along = np.linspace(0, distances[-1])
    axes.axvspan(distances[0], distances[-1], color=ZONE_COLOUR, label=ZONE_LABEL)
    axes.plot(along, np.polyval(fits[used], along), color=INK, linewidth=0.9, label=used)
    axes.plot(distances, readings, "o", color=COLOURS[0], markersize=3, label="Read-out points")
    axes.plot(0, at_toe, "D", color=COLOURS[1], clip_on=False, zorder=4, label="Hot spot")
    axes.set_xlim(0, 1.15 * distances[-1])


def _draw_linearised(axes: Axes, spot: Spot, at_toe: float) -> None:
    axes.plot(0, at_toe, "D", color=COLOURS[1], fillstyle="none", clip_on=False, zorder=4, label="Hot spot, linearised")
    note = "No zone is read here.\nThe stress is linearised\nthrough the wall."
    axes.text(0.55, 0.5, note, ha="center", va="center", fontsize=7, transform=axes.transAxes)
    axes.update_datalim([(0, 0)])
    axes.set(xlim=(0, spot.toe.thickness), xticks=[0])
