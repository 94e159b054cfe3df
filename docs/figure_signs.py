"""Draws the signs of section forces from the joint's own frames: python docs/figure_signs.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from tubescf import Brace, Chord, Joint
from tubescf.arrays import Floats
from tubescf.equilibrium import brace_wrenches, chord_wrenches
from tubescf.joint.loads import ALL_ACTIONS, MOMENTS, unit_size

FORCE = "#1f5fa8"
MOMENT = "#c1272d"
STEEL = "#e4e7eb"
ARROW = 150.0  # mm
CUT = 520.0  # from the origin to where a member is cut
JOINT = Joint("Y", Chord("CHS 273x12.5"), [Brace("CHS 139.7x8", 55)])


def seen(vector: Floats) -> Floats:
    """From -y, so that x is to the right and z is up."""
    return np.asarray(vector)[[0, 2]]


def arrow(axes: Axes, start: Floats, direction: Floats, colour: str, heads: int = 1) -> Floats:
    tip = start + ARROW * direction
    for head in range(heads):
        style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.5}
        axes.annotate("", tip - 22 * head * direction, start, arrowprops=style)
    return tip


def draw_vector(axes: Axes, at: Floats, vector: Floats, name: str, is_moment: bool, clear: Floats) -> None:
    """An arrow, or a dot or a cross for one that points out of the page or into it. `clear` has no arrow."""
    colour = MOMENT if is_moment else FORCE
    direction = seen(vector)
    if np.linalg.norm(direction) > 0.5:
        tip = arrow(axes, at, direction, colour, 2 if is_moment else 1)
        axes.text(*(tip + direction * (95, 35)), name, color=colour, ha="center", va="center")
        return
    axes.plot(*at, "o", markersize=13, color=colour, markerfacecolor="white", zorder=5)
    axes.plot(*at, "x" if vector[1] > 0 else ".", markersize=7, color=colour, zorder=6)
    axes.text(*(at + clear * (150, 55)), name, color=colour, ha="center", va="center")


def draw_actions(axes: Axes, centre: Floats, outwards: Floats, wrenches: Floats, moments: bool) -> None:
    """The forces or the moments that a member's far part exerts on one cut."""
    vectors = {
        action: (wrench[3:] if moments else wrench[:3]) / unit_size(action)
        for action, wrench in zip(ALL_ACTIONS, wrenches.T, strict=True)
        if (action in MOMENTS) == moments
    }
    clear = -seen(vectors["opb" if moments else "shear-ip"])
    for action, vector in vectors.items():
        draw_vector(axes, centre + 110 * outwards, vector, action, moments, clear)


def draw_joint(axes: Axes) -> None:
    (brace,) = JOINT.layout.braces
    radius = JOINT.chord.section.height / 2
    first, _, axis = map(seen, np.array(brace.frame))
    face = seen(np.array(brace.origin))
    node = np.array([brace.node_x, 0.0])
    end = node + CUT * axis
    half = brace.section.height / 2 * first
    steel = {"facecolor": STEEL, "edgecolor": "black", "linewidth": 1}
    axes.add_patch(Polygon([node + half, end + half, end - half, node - half], **steel))
    corners = [(-CUT, -radius), (CUT, -radius), (CUT, radius), (-CUT, radius)]
    axes.add_patch(Polygon(node + corners, **steel))
    for start, stop in ((node, end), (node - (CUT, 0), node + (CUT, 0))):
        axes.plot(*np.transpose([start, stop]), "-.", color="grey", linewidth=0.8)
    for point, name, shift in ((node, "node", (0, -55)), (face, "face", (70, -50))):
        axes.plot(*point, "ko", markersize=4)
        axes.text(*(point + shift), name, ha="center", va="center")
    for sign, name in ((1, "0°"), (-1, "180°")):
        axes.text(*(node + 0.7 * CUT * axis + sign * (half + 50 * first)), name, ha="center", va="center")
    for sign, name in ((-1, "-x side"), (1, "+x side")):
        axes.text(*(node + (sign * 0.68 * CUT, -75)), name, ha="center", va="center")


def draw_panel(axes: Axes, moments: bool) -> None:
    (brace,) = JOINT.layout.braces
    node = np.array([brace.node_x, 0.0])
    axis = seen(np.array(brace.frame[2]))
    along = np.array([1.0, 0.0])
    draw_joint(axes)
    draw_actions(axes, node + CUT * axis, axis, brace_wrenches(brace), moments)
    for sign in (-1, 1):
        draw_actions(axes, node + sign * CUT * along, sign * along, sign * chord_wrenches(0.0), moments)
    corner = node + (520, 420)
    for direction, name in ((along, "x"), (along[::-1], "z")):
        axes.text(*(arrow(axes, corner, direction, "black") + 30 * direction), name, ha="center", va="center")
    axes.text(*(corner - (0, 45)), "y into the page", ha="left", va="center", fontsize=8)
    title = "Positive moments, as right-handed vectors" if moments else "Positive forces"
    axes.set(title=title, xlim=(node[0] - 1000, node[0] + 1000), ylim=(-260, 740), aspect="equal")
    axes.axis("off")


def main() -> None:
    figure, panels = plt.subplots(2, figsize=(7.5, 8), layout="constrained")
    for axes, moments in zip(panels, (False, True), strict=True):
        draw_panel(axes, moments)
    figure.savefig(Path(__file__).with_name("signs.png"), dpi=100)


if __name__ == "__main__":
    main()
