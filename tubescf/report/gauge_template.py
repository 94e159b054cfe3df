"""A template to print at full size and wrap round the specimen, with the toes and a mark for each gauge."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import ceil, floor
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from tubescf.arrays import Floats
from tubescf.errors import InputError
from tubescf.joint.layout import CHORD
from tubescf.laboratory.comparison import Comparison
from tubescf.laboratory.developments import Development, Mark, developments
from tubescf.output import SIGNATURE, writing
from tubescf.reading.units import INCH
from tubescf.reading.values import choice
from tubescf.report.figures import COLOURS, INK, WIDTH, legend_below, style, styled
from tubescf.report.terminal.text import printable

PAPERS = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "letter": (279.4, 215.9), "tabloid": (431.8, 279.4)}  # mm
_MARGIN = 12.0  # mm, clear of what printers cannot reach
_FOOT = 12.0  # mm, for the caption and a scale
_OVERLAP = 20.0  # mm that neighbouring pages share
_BORDER = 15.0  # mm round what is drawn
_SCALE = 100  # mm
_STATIONS = 50  # mm between lines round the tube
_POINTS_IN_MM = 72 / INCH
_LABEL_SIZES = (3.5, 6.0)  # points
_GRID_WIDTH = 0.5  # of a gauge's length, as it is drawn
_GREY = "#8c959e"
_TOE, _GAUGE = COLOURS[1], COLOURS[0]


@dataclass(frozen=True)
class Page:
    wall: Development
    corner: Floats  # of the wall's flat, at the lower left of the frame
    row: int
    column: int


def write_template(found: Comparison, path: str | PathLike[str], paper: str, overwrite: bool) -> list[str]:
    """Returns warnings."""
    size = paper_size(path, paper)
    walls, left_out = developments(found.geometry, found.places)
    if not walls:
        raise InputError("Every gauge lies on a conical taper, and no template is drawn for those.")
    pages = [page for wall in walls for page in pages_of(wall, size)]
    name = printable(found.result.joint.name)
    uncropped = matplotlib.rc_context({"savefig.bbox": "standard"})  # a user's "tight" would change the page's size
    with (
        writing(path, overwrite) as draft,
        style(),
        uncropped,
        PdfPages(draft, metadata={"Creator": SIGNATURE}) as file,
    ):
        for number, page in enumerate(pages, 1):
            file.savefig(draw_page(page, size, f"{name} (page {number} of {len(pages)})"))
    return [f"The template leaves out the gauges on a conical taper: {', '.join(left_out)}."] if left_out else []


def paper_size(path: str | PathLike[str], paper: str) -> Floats:
    if Path(path).suffix.lower() != ".pdf":
        raise InputError(f"{path}: a template has pages of a fixed size. End the name with .pdf.")
    return np.array(PAPERS[choice("paper", paper, PAPERS)])


def pages_of(wall: Development, paper: Floats) -> Iterator[Page]:
    """Those tiles of the flat that have a gauge or a toe on them."""
    points = _drawn_points(wall)
    step = _frame(paper) - _OVERLAP
    counts = np.maximum(np.ceil((np.ptp(points, axis=0) + 2 * _BORDER - _OVERLAP) / step), 1).astype(int)
    origin = (points.min(0) + points.max(0) - counts * step - _OVERLAP) / 2
    for row, column in product(range(counts[1]), range(counts[0])):
        corner = origin + step * [column, row]
        within = points - corner - _OVERLAP / 2
        if ((within >= 0) & (within <= step)).all(1).any():
            yield Page(wall, corner, row + 1, column + 1)


def draw_page(page: Page, paper: Floats, title: str) -> Figure:
    figure = Figure(figsize=tuple(paper / INCH))
    figure.set_layout_engine("none")
    frame = _frame(paper)
    lower_left = np.array([_MARGIN, _MARGIN + _FOOT])
    axes = figure.add_axes((*(lower_left / paper), *(frame / paper)))
    _draw_wall(axes, page.wall, page.corner, page.corner + frame)
    _draw_names(axes, page.wall.marks)
    for across, up in product(*((_OVERLAP / 2, length - _OVERLAP / 2) for length in frame)):
        axes.plot(*(page.corner + [across, up]), "+", color=INK, markersize=14, markeredgewidth=0.4)

    sheet = figure.add_axes((0, 0, 1, 1), xlim=(0, paper[0]), ylim=(0, paper[1]))
    sheet.set_axis_off()
    ticks = np.arange(0, _SCALE + 1, _SCALE / 10)
    look: dict[str, Any] = {"color": INK, "linewidth": 0.5, "markeredgewidth": 0.5}
    sheet.plot(paper[0] - _MARGIN - ticks, np.full_like(ticks, _MARGIN + 2), marker="|", **look)
    sheet.plot(np.full_like(ticks, _MARGIN - 3), lower_left[1] + ticks, marker="_", **look)
    check = f"Print at 100 %. This scale and the upright one are {_SCALE} mm long."
    sheet.text(paper[0] - _MARGIN, _MARGIN + 5, check, size=7, ha="right")
    sheet.text(_MARGIN, _MARGIN + 5, f"{wall_name(page.wall)}, row {page.row}, column {page.column}. {title}", size=8)
    sheet.text(_MARGIN, _MARGIN + 1, "Seen from outside. Cut along the toe, and match pages by their crosses.", size=7)
    return figure


@styled
def layout_figure(wall: Development) -> Figure:
    """The whole flat on one plot, which is not at full size."""
    points = _drawn_points(wall)
    border = np.ptp(points, axis=0).max() / 10 + _BORDER
    low, high = points.min(0) - border, points.max(0) + border
    width, height = 0.6 * WIDTH * (high - low) / (high - low).max()
    figure = Figure(figsize=(0.6 * WIDTH, max(height, width / 3) + 0.6), layout="constrained")
    axes = figure.add_subplot(aspect=1, title=wall_name(wall))
    _draw_wall(axes, wall, low, high)
    axes.plot(*np.array([mark.centre for mark in wall.marks]).T, ".", color=_GAUGE, markersize=3, label="Gauge")
    legend_below(figure)
    return figure


def wall_name(wall: Development) -> str:
    return "Chord" if wall.member == CHORD else f"Brace {wall.member}"


def _frame(paper: Floats) -> Floats:
    return paper - 2 * _MARGIN - [0, _FOOT]


def _drawn_points(wall: Development) -> Floats:
    points = np.vstack([[mark.centre for mark in wall.marks], *wall.toes])
    return points[np.isfinite(points).all(1)]


def _draw_wall(axes: Axes, wall: Development, low: Floats, high: Floats) -> None:
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color=_GREY, linewidth=0.3)
    note: dict[str, Any] = {"color": _GREY, "size": 6, "textcoords": "offset points", "annotation_clip": True}
    for round_wall, label in wall.generators():
        axes.axvline(round_wall, color=_GREY, linewidth=0.3, linestyle="-." if label else ":")
        if label:
            text = f"azimuth {label}" if wall.member == CHORD else label
            axes.annotate(text, (round_wall, 1), (2, -8), xycoords=("data", "axes fraction"), **note)
    for edge in (-wall.half_width, wall.half_width):
        axes.axvline(edge, color=INK, linewidth=0.4, linestyle="--", label="Seam" if low[0] < edge < high[0] else "")
    step = _STATIONS * ceil((high[1] - low[1]) / _STATIONS / 8)
    for station in range(step * ceil(low[1] / step), floor(high[1]) + 1, step):
        axes.axhline(station, color=_GREY, linewidth=0.2)
        text = f"x = {station}" if wall.member == CHORD else f"{station} mm"
        axes.annotate(text, (0, station), (2, 2), xycoords=("axes fraction", "data"), **note)
    for toe in wall.toes:
        axes.plot(*toe.T, color=_TOE, linewidth=0.6, label="Weld toe")
    for mark in wall.marks:
        along = mark.heading * mark.length / 2
        across = _GRID_WIDTH * along[::-1] * [-1, 1]
        grid = mark.centre + np.array([along + across, along - across, -along - across, across - along, along + across])
        centre_line = mark.centre + np.outer([-1, 1], along + mark.heading)
        for line in (grid, centre_line):
            axes.plot(*line.T, color=_GAUGE, linewidth=0.3, linestyle="--" if mark.is_inner else "-")


def _draw_names(axes: Axes, marks: list[Mark]) -> None:
    """Beside a strip and square to it, so that its names do not run into each other."""
    at_centre: dict[tuple[float, ...], list[Mark]] = {}
    for mark in marks:
        at_centre.setdefault(tuple(np.round(mark.centre, 1)), []).append(mark)
    centres = np.array(list(at_centre))
    for centre, own in zip(centres, at_centre.values(), strict=True):
        apart = np.linalg.norm(centres - centre, axis=1)
        size = np.clip(_POINTS_IN_MM * apart[apart > 0].min(initial=np.inf), *_LABEL_SIZES)
        turn = np.round(np.arctan2(*own[0].outwards[::-1]), 3) % np.pi - np.pi / 2
        start = own[0].centre + (max(mark.length for mark in own) / 2 + 2) * np.array([np.cos(turn), np.sin(turn)])
        names = ", ".join(printable(mark.label) for mark in own)
        x, y = start
        axes.text(x, y, names, size=size, rotation=np.degrees(turn), rotation_mode="anchor", va="center", clip_on=True)
        axes.plot(*own[0].centre, "+", color=INK, markersize=2, markeredgewidth=0.25)
