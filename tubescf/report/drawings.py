"""A dimensioned sketch of a joint, and cuts through its mesh."""

from math import cos, radians, sin
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from tubescf.arrays import Floats
from tubescf.extraction.scene import Scene, scene_of
from tubescf.geometry.outline import Outline
from tubescf.joint.layout import Layout, PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.sections import CHS
from tubescf.meshing.density import PRESETS, REFINEMENTS
from tubescf.model import Model
from tubescf.report.figures import COLOURS, INK, STEEL, WELD, WIDTH, legend_below, panels, styled
from tubescf.result import Result

_OUTLINED: dict[str, Any] = {"facecolor": STEEL, "edgecolor": INK, "linewidth": 0.7}
_CENTRE_LINE: dict[str, Any] = {"color": INK, "linewidth": 0.4, "linestyle": (0, (10, 3, 2, 3)), "zorder": 5}


def scene_for(result: Result) -> Scene:
    """A result that kept no scene is meshed again, and then has no stresses to show."""
    if result.scene:
        return result.scene
    model = Model.of(result.joint, REFINEMENTS[result.mesh.preset] if result.mesh else PRESETS["normal"])
    return scene_of(model.geometry, model.mesh)


@styled
def sketch(joint: Joint) -> Figure:
    layout, chord = joint.layout, joint.chord.section
    figure = Figure(figsize=(WIDTH, 3.6 if joint.type == "X" else 2.9), layout="constrained")
    side, end = figure.subplots(1, 2, width_ratios=(4, 1.25))
    top, span = chord.height / 2, np.array([layout.chord_start, layout.chord_end])
    step = 0.045 * max(float(np.ptp(span)), (3.4 if joint.type == "X" else 2.2) * layout.braces[0].length)
    side.fill(span[[0, 1, 1, 0]], [-top, -top, top, top], zorder=2, **_OUTLINED)
    side.plot(span + [-step / 2, step / 2], [0, 0], **_CENTRE_LINE)
    in_plane = [brace for brace in layout.braces if brace.azimuth == 0 or joint.type == "X"]
    lowest = -top
    for brace in sorted(in_plane, key=lambda brace: bool(brace.laps)):
        lowest = min(lowest, _draw_brace(side, joint, brace, step))
    level, label = lowest - (3.6 if layout.groups[0].gaps else 1.8) * step, f"{chord:.4g}, {np.ptp(span):.0f} long"
    _dimension(side, (span[0], level), (span[1], level), label, (0, -11))
    for x in span:
        side.plot([x, x], [-top, level - step / 2], color=INK, linewidth=0.3)
    _draw_spacing(side, joint, layout, in_plane, step)
    for x, name, align in zip(span, (layout.ends, layout.near_end or layout.ends), ("right", "left"), strict=True):
        side.annotate(
            name,
            (x, 0),
            (-7 if align == "right" else 7, 0),
            textcoords="offset points",
            ha=align,
            va="center",
            rotation=90,
            backgroundcolor="white",
            zorder=6,
        )
        if name not in ("free", "open"):
            side.plot([x, x], [-1.2 * top, 1.2 * top], color=INK, linewidth=2.2, zorder=6, solid_capstyle="butt")
    _draw_end_view(end, joint, layout)
    for axes in (side, end):
        axes.set(aspect=1)
        axes.set_axis_off()
    return figure


def _draw_brace(axes: Axes, joint: Joint, brace: PlacedBrace, step: float) -> float:
    """Returns the least z that it reaches."""
    top, up = joint.chord.section.height / 2, 1 if brace.azimuth == 0 else -1
    axis = np.array([brace.lean * cos(radians(brace.angle)), up * sin(radians(brace.angle))])
    outwards, foot = np.array([axis[1], -axis[0]]) * brace.lean * up, np.array([brace.x, up * top])
    tip, half, reach = (
        foot + brace.length * axis,
        brace.section.height / 2,
        np.array([brace.lean * brace.contact / 2, 0]),
    )
    heel = foot + reach
    corners = np.array([foot - reach, heel, tip + half * outwards, tip - half * outwards])
    axes.fill(*corners.T, zorder=1 if brace.laps else 1.5, **_OUTLINED)
    axes.plot(*np.array([foot - axis * top / abs(axis[1]), tip + step / 2 * axis]).T, **_CENTRE_LINE)
    label = f"Brace {brace.number}, {brace.length:.0f} long\n{brace.section:.4g}"
    at = tip + [0, up * (half * abs(axis[0]) + step / 2)]
    align = "center" if brace.angle == 90 or not joint.type.startswith("K") else "left" if brace.lean > 0 else "right"
    axes.annotate(label, tuple(at), annotation_clip=False, ha=align, va="bottom" if up > 0 else "top")
    if brace.angle != 90:
        flat, leaning = (180 if brace.lean < 0 else 0), np.degrees(np.arctan2(axis[1], axis[0])) % 360
        flat += 360 * (leaning > 180 and not flat)
        axes.add_patch(
            Arc(tuple(heel), 3 * step, 3 * step, theta1=min(flat, leaning), theta2=max(flat, leaning), linewidth=0.5)
        )
        middle = np.radians((flat + leaning) / 2)
        axes.annotate(
            f"{brace.angle:.4g}°",
            tuple(heel + 2.3 * step * np.array([np.cos(middle), np.sin(middle)])),
            ha="center",
            va="center",
        )
    axes.update_datalim([at + [0, up * 1.8 * step]])
    return float(min(corners[:, 1].min(), at[1] + up * step))


def _draw_spacing(axes: Axes, joint: Joint, layout: Layout, braces: list[PlacedBrace], step: float) -> None:
    top, ordered = joint.chord.section.height / 2, sorted(braces, key=lambda brace: brace.x)

    def mark(left: float, right: float, level: float) -> None:
        axes.plot([left, right], [level] * 2, color=INK, linewidth=0.6, marker="|", zorder=5)
        axes.vlines([left, right], top, level, color=INK, linewidth=0.3, zorder=5)

    if layout.groups[0].gaps:
        left, right = ordered[0].x + ordered[0].contact / 2, ordered[1].x - ordered[1].contact / 2
        name = f"gap {right - left:.4g}" if right >= left else f"overlap {left - right:.4g}"
        name += "" if layout.groups[0].eccentricity is None else f", eccentricity {layout.groups[0].eccentricity:.1f}"
        mark(left, right, -top - step)
        axes.text((left + right) / 2, -top - 1.5 * step, name, ha="center", va="top")
    if distance := joint.chord.end_distance:
        mark(layout.chord_end - distance, layout.chord_end, top + step)
        axes.text(layout.chord_end + step / 2, top + step, f"end distance {distance:.4g}", va="center")


def _dimension(
    axes: Axes, start: tuple[float, float], end: tuple[float, float], text: str, offset: tuple[float, float]
) -> None:
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.6})
    axes.annotate(text, tuple(np.add(start, end) / 2), offset, textcoords="offset points", ha="center", va="bottom")


def _draw_end_view(axes: Axes, joint: Joint, layout: Layout) -> None:
    chord = joint.chord.section
    outline, height = Outline.of(chord), 1.1 * chord.height
    for brace in sorted(layout.braces, key=lambda brace: -brace.section.width):
        half, (c, s) = brace.section.width / 2, (cos(radians(brace.azimuth)), sin(radians(brace.azimuth)))
        corners = np.array([[-half, 0], [half, 0], [half, height], [-half, height]]) @ np.array([[c, -s], [s, c]])
        axes.fill(*corners.T, **_OUTLINED)
    points, normals = outline.point_and_normal(np.linspace(-2, 2, 401) * outline.quarter)
    axes.fill(*points[:, ::-1].T, **_OUTLINED)
    axes.fill(*(points - chord.thickness * normals)[:, ::-1].T, facecolor="white", edgecolor=INK, linewidth=0.7)
    first = layout.braces[0].section.width
    _dimension(axes, (-chord.width / 2, 0), (chord.width / 2, 0), f"{chord.width:.4g}", (0, 2))
    _dimension(axes, (-first / 2, 1.08 * height), (first / 2, 1.08 * height), f"{first:.4g}", (0, 2))
    caption = (
        "Seen along the chord" if isinstance(chord, CHS) else f"Seen along the chord\nCorner radius {chord.radius:.4g}"
    )
    axes.text(0.5, -0.04, caption, ha="center", va="top", transform=axes.transAxes)
    axes.update_datalim([(0, 1.3 * height)])
    axes.autoscale_view()


@styled
def weld_cuts(result: Result, scene: Scene | None = None) -> Figure:
    """The plane of the joint, and close-ups of each weld that it, or the plane x = 0, cuts."""
    scene, layout, chord = scene or scene_for(result), result.joint.layout, result.joint.chord.section
    braces = [brace for brace in layout.braces if brace.azimuth == 0]
    read_out = np.concatenate(
        [np.empty((0, 3)), *(toe.read_out_points[:, [0, -1]].reshape(-1, 3) for toe in result.toes)]
    )
    welds = np.concatenate([scene.cut[scene.cut_is_weld].mean(1) @ reflection for reflection in scene.reflections])
    reach = 2.2 * max(chord.thickness, *(brace.section.thickness for brace in braces)) + 14
    edges = np.sort([brace.x + side * brace.contact / 2 for brace in braces for side in (-1, 1)])
    feet = welds[(np.abs(welds[:, 1]) < 1e-6) & (np.abs(welds[:, 2] - chord.height / 2) < reach / 2), 0]
    edges = edges[np.abs(edges[:, None] - feet).min(1, initial=np.inf) < reach]  # an overlap buries one
    top, views = chord.height / 2, []
    for group in np.split(edges, np.flatnonzero(np.diff(edges) > 1.5 * reach) + 1):
        views.append(
            (f"y = 0, at x = {round(group.mean())}", 1, (group.mean(), top + 0.25 * reach), reach + np.ptp(group) / 2)
        )
    for brace in (brace for brace in braces if brace.laps):
        through = layout.braces[brace.laps[0] - 1]
        cots = [cos(radians(b.angle)) / sin(radians(b.angle)) for b in (through, brace)]
        rise = -layout.groups[0].gaps[through.lean > 0] / sum(cots)
        x = through.x - through.lean * (through.contact / 2 - rise * cots[0])
        views.append(("y = 0, brace to brace", 1, (x, top + rise), reach))
    saddle = welds[(np.abs(welds[:, 0]) < 1e-6) & (welds[:, 1] > 0) & (welds[:, 2] > 0)]
    if len(saddle):
        views.append(("x = 0", 0, tuple(saddle[:, 1:].mean(0)), reach))
    figure, grid = panels(len(views), 1.9)
    for axes, (title, normal, centre, half) in zip(grid, views, strict=True):
        draw_cut(axes, scene, read_out, normal, centre, half)
        axes.set(title=title, xlabel=f"{2 * half:.0f} mm across")
    grid[0].fill([], [], color=WELD, label="Weld and foot of the wall")
    legend_below(figure)
    return figure


def draw_cut(axes: Axes, scene: Scene, read_out: Floats, normal: int, centre: tuple[float, ...], half: float) -> None:
    """The elements on the plane x = 0 or y = 0, with the read-out points and unfused roots that lie on it."""
    shown = [1 - normal, 2]

    def on_plane(lines: Floats) -> Any:
        return np.abs(lines[..., normal]).max(1, initial=0) < 1e-3

    for reflection in scene.reflections:
        chosen = on_plane(scene.cut @ reflection)
        colours = np.where(scene.cut_is_weld[chosen], WELD, STEEL)
        polygons = (scene.cut[chosen] @ reflection)[..., shown]
        axes.add_collection(PolyCollection(list(polygons), facecolors=colours, edgecolors=INK, linewidths=0.3))
    for line in scene.unfused[on_plane(scene.unfused)]:
        axes.plot(*line[:, shown].T, color=COLOURS[0], linewidth=1.8, label="Unfused")
    if len(points := read_out[on_plane(read_out[:, None])]):
        axes.plot(*points[:, shown].T, "o", color="#c1272d", markersize=2.5, label="Lr,min and Lr,max")
    axes.set(xlim=(centre[0] - half, centre[0] + half), ylim=(centre[1] - 0.7 * half, centre[1] + 0.7 * half))
    axes.set(aspect=1, xticks=[], yticks=[])
    axes.spines[:].set_visible(True)
