"""Draws the mesher's charts and a section through a weld, from the mesher itself: python docs/figure_mesher.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from tubescf import Brace, Chord, Joint, Weld, read_joint
from tubescf.arrays import Floats
from tubescf.geometry.bead import FUSION_LINE
from tubescf.geometry.solid import build_geometry
from tubescf.geometry.welded import WeldedBrace
from tubescf.mesh.cells import cell, nodes_between
from tubescf.meshing.charts import brace_cells, chord_cells
from tubescf.meshing.density import PRESETS
from tubescf.meshing.plan import Plan
from tubescf.meshing.planar.tiling import Patches

DOCS = Path(__file__).parent
TOE = "#c1272d"
ROOT = "#1f5fa8"
STEEL = "#e4e7eb"
FILLS = {"quad": STEEL, "tri": "#fdf1d0"}
CORNERS = {"quad": [(0, 0), (1, 0), (1, 1), (0, 1)], "tri": [(0, 0), (1, 0), (0, 1)]}
DENSITY = PRESETS["normal"]
FILLETED = Joint("Y", Chord("CHS 273x12.5"), [Brace("CHS 139.7x8", 70, weld=Weld("fillet"))])


def plan_of(example: str) -> Plan:
    return Plan(build_geometry(read_joint(DOCS.parent / "examples" / f"{example}.toml")), DENSITY)


def draw_cells(axes: Axes, patches: Patches) -> None:
    """With s to the right and u upwards."""
    for shape, nodes in patches.items():
        corners = np.array([*CORNERS[shape], (0, 0)], float)
        rim = nodes_between(corners.T, 8).reshape(2, -1).T
        outlines = cell(shape, DENSITY.order).basis(rim)[0] @ nodes
        axes.add_collection(PolyCollection(outlines[..., ::-1], fc=FILLS[shape], ec="#555555", linewidth=0.4))
    axes.set(xlabel="s, mm", ylabel="u, mm", aspect="equal")


def draw_footprint(axes: Axes, plan: Plan, brace: WeldedBrace, host: WeldedBrace | None = None) -> None:
    """The root and the toe of a brace on another, or on the chord, with a dot at each station."""
    to_chart = plan.geometry.chord.chart if host is None else host.chart
    number = 0 if host is None else host.number
    for w, colour in ((0.0, ROOT), (1.0, TOE)):
        points, region = brace.base(nodes_between(plan.stations[brace], 32), w)
        edges = to_chart(points)[..., ::-1]
        edges[np.abs(region) != number] = np.nan
        axes.add_collection(LineCollection(edges, color=colour, linewidth=1.4))
        if host is None:
            axes.plot(*edges[:, 0].T, ".", color=colour, markersize=5)


def add_key(figure: Figure, *more: Line2D) -> None:
    handles = [
        Patch(fc=FILLS["quad"], ec="#555555", label="quads, from offers"),
        Patch(fc=FILLS["tri"], ec="#555555", label="triangles, from gmsh"),
        Line2D([], [], color=TOE, label="toe"),
        Line2D([], [], color=ROOT, label="root"),
        *more,
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, fontsize=9)


def chord_charts() -> Figure:
    figure, panels = plt.subplots(2, figsize=(8, 8.2), layout="constrained")
    titles = {"chs-k-gap": "A gapped K joint", "chs-kk": "A KK joint, with braces in two planes"}
    for axes, (example, title) in zip(panels, titles.items(), strict=True):
        plan = plan_of(example)
        draw_cells(axes, chord_cells(plan))
        for brace in plan.geometry.meshed:
            draw_footprint(axes, plan, brace)
        box = plan.geometry.chord_box
        axes.set(title=title, xlim=(box[0, 1], box[0, 1] + 900), ylim=box[:, 0])
    add_key(figure, Line2D([], [], color="black", marker=".", linestyle="", label="station"))
    return figure


def brace_chart() -> Figure:
    figure, axes = plt.subplots(figsize=(8, 6.6), layout="constrained")
    plan = plan_of("chs-k-overlap")
    (guest,) = (brace for brace in plan.geometry.braces if brace.hosts)
    (host,) = guest.hosts
    patches = brace_cells(plan, host)
    draw_cells(axes, patches)
    draw_footprint(axes, plan, guest, host)
    u = np.linspace(*plan.stations[host][[0, -1]], 200)
    for s in (host.brace_toe(u), host.brace_toe(u) - host.face_length(u)):
        axes.plot(s, u, color="black", linewidth=1.2)
    lowest = patches["quad"][..., 1].min()
    axes.set(title="The through brace of an overlapped K joint", xlim=(lowest - 10, lowest + 400), ylim=u[[0, -1]])
    add_key(figure, Line2D([], [], color="black", label="the host's own toes"))
    return figure


def weld_section() -> Figure:
    """At u = 0, seen from -y."""
    figure, axes = plt.subplots(figsize=(8, 5.4), layout="constrained")
    plan = Plan(build_geometry(FILLETED), DENSITY)
    (brace,) = plan.geometry.braces
    levels = plan.levels(brace, np.zeros(1))[0]
    toe_level = len(DENSITY.weld_rows) - 1
    levels = levels[: toe_level + len(DENSITY.rows) + 1]
    foot = levels[0]
    toe = levels[toe_level]
    top = levels[-1]
    origin = brace.base(np.zeros(1), 0.0)[0][0]

    def at(w: Floats | float, s: Floats | float) -> Floats:
        w, s = np.broadcast_arrays(w, s)
        return (brace.solid(np.zeros(w.shape), w, s) - origin)[..., [0, 2]]

    def label(text: str, point: Floats, shift: tuple[float, float], colour: str = "black") -> None:
        line = {"arrowstyle": "-", "color": colour, "linewidth": 0.7}
        axes.annotate(text, point, point + shift, color=colour, va="center", ha="center", arrowprops=line)

    across = np.linspace(0, 1, 21)
    up = nodes_between(levels, 8).ravel()
    wall = brace.chord.thickness
    axes.fill([-30, 50, 50, -30], [0, 0, -wall, -wall], fc=STEEL, ec="black", linewidth=1)
    axes.fill(*np.vstack([at(0.0, up), at(1.0, up[::-1])]).T, fc=STEEL, ec="black", linewidth=1)
    for w in plan.layers(brace)[1:-1]:
        axes.plot(*at(w, up).T, color="grey", linewidth=0.7)
    for s in levels:
        axes.plot(*at(across, s).T, color="grey", linewidth=0.7)
    axes.plot(*at(np.array([0, FUSION_LINE]), foot).T, color=ROOT, linewidth=3.5, solid_capstyle="butt")
    axes.plot(*at(1.0, np.array([foot, toe])).T, color=TOE, linewidth=2)
    label("root\nw = 0", at(0.0, foot), (-9, -6), ROOT)
    label("land\n(unfused)", at(FUSION_LINE / 2, foot), (-3, -6), ROOT)
    label(f"fusion line\nw = {FUSION_LINE}", at(FUSION_LINE, foot), (4, -6), ROOT)
    label("toe on the host: w = 1\ns = brace_toe(u) - face_length(u)", at(1.0, foot), (12, -6), TOE)
    label("weld face", at(1.0, (foot + toe) / 2), (11, 2), TOE)
    label("toe on the brace\ns = brace_toe(u)", at(1.0, toe), (14, 3), TOE)
    label("outer surface\nw = 1", at(1.0, top - 2), (14, 2))
    label("bore\nw = 0", at(0.0, (toe + 3 * top) / 4), (-10, 2))
    label("a line of constant s,\nskewed at the toe", at(0.2, toe), (-17, 5))
    arrow = {"arrowstyle": "-|>", "color": "black", "linewidth": 1.5}
    for name, start, end, shift in (
        ("s", at(1.0, top - 15), at(1.0, top - 7), (2, 0)),
        ("w", at(0.0, top), at(1.0, top), (0, 2)),
    ):
        axes.annotate("", end + shift, start + shift, arrowprops=arrow)
        axes.text(*((start + end) / 2 + 1.9 * np.array(shift)), name, ha="center", va="center", fontsize=12)
    axes.text(-29, 1.2, "host")
    axes.text(49, 1.2, "u runs round the brace, through the page", ha="right", fontsize=8)
    axes.set(title="A fillet weld at u = 0", xlim=(-31, 51), ylim=(-wall - 1, at(0.0, top)[1] + 7), aspect="equal")
    axes.axis("off")
    return figure


def main() -> None:
    for name, draw in (("chord", chord_charts), ("brace", brace_chart), ("weld", weld_section)):
        draw().savefig(DOCS / f"mesher-{name}.png", dpi=100)


if __name__ == "__main__":
    main()
