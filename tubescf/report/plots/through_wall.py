"""Stress through the wall, where the hot-spot stress peaks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tubescf.errors import InputError
from tubescf.extraction.wall_profiles import DEPTHS
from tubescf.joint.scf import Scf
from tubescf.report.figures import COLOURS, INK, legend_below, panels, styled
from tubescf.report.plots.peaks import Spot, peak_title
from tubescf.result import Result

_BENDING_COLOUR = "#dcebf5"


@styled
def through_wall(result: Result, peaks: Sequence[Scf]) -> Figure:
    """Peaks without a linearised stress are left out: those on a bore, where no cut runs through the wall."""
    peaks = [peak for peak in peaks if peak.membrane is not None]
    if not peaks:
        raise InputError("This result has no stress through the wall, since it was stored without it. Solve it again.")
    figure, grid = panels(len(peaks), 2.0)
    for axes, peak in zip(grid, peaks, strict=True):
        spot = Spot.of(result, peak)
        _draw_linearised(axes, peak, spot.toe.thickness)
        _draw_profile(axes, result, spot)
        if not spot.toe.is_linearised[spot.point]:
            at_toe = spot.toe.hot_spot[spot.load, spot.point, 0] / spot.nominal
            axes.plot(at_toe, 0, "D", color=COLOURS[1], clip_on=False, zorder=4, label="Extrapolated hot spot")
        axes.axvline(0, color=INK, linewidth=0.4)
        axes.set(title=peak_title(peak), ylim=(spot.toe.thickness, 0))
    figure.supylabel("Depth under the surface that is read, mm", fontsize=8)
    legend_below(figure)
    return figure


def _draw_linearised(axes: Axes, peak: Scf, thickness: float) -> None:
    assert peak.membrane is not None and peak.bending is not None
    depths = [0, thickness]
    line = peak.membrane + peak.bending * np.array([1, -1])
    axes.plot(line, depths, color=COLOURS[0], label="Linearised")
    axes.plot([peak.membrane] * 2, depths, color=COLOURS[0], linewidth=0.7, linestyle="--", label="Membrane")
    axes.fill_betweenx(depths, peak.membrane, line, color=_BENDING_COLOUR, linewidth=0, label="Bending")
    dob = "" if peak.dob is None else f", DoB {peak.dob:.2f}"
    numbers = f"membrane {peak.membrane:.2f}, bending {peak.bending:.2f}{dob}"
    axes.set_xlabel(f"Normal stress / nominal stress\n{numbers}", fontsize=7)


def _draw_profile(axes: Axes, result: Result, spot: Spot) -> None:
    if result.scene is None:
        return
    profile = result.scene.through_wall(spot.load, spot.toe.side, spot.toe.points[spot.point])
    if profile is not None:
        depths = DEPTHS * spot.toe.thickness
        axes.plot(
            profile / spot.nominal, depths, ".-", color=INK, linewidth=0.7, markersize=3, label="FE, with the notch"
        )
