"""A root opening, as a ring round the foot of a brace. Planes part the ring where the opening starts and ends."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.bead import Bead
from tubescf.geometry.smooth import changes
from tubescf.solid.splines import FIT, Patch, fitted

_INTO_BORE = 0.15  # brace walls
_PLANE_MARGIN = 0.1  # brace walls, by which a plane is larger than the ring's section


@dataclass(frozen=True)
class Opening:
    bead: Bead
    patches: list[Patch]  # the ring. Its outer side also marks the edge of the land
    planes: Floats  # (ends, 4, 3): the corners of each

    def is_at(self, point: Floats) -> bool:
        return bool(self.bead.has_opening(self.bead.stub.locate(point)[0]))


def opening_of(bead: Bead, depth: float) -> Opening | None:
    """The ring's floor lies `depth` within the host."""
    if not bead.has_opening(bead.samples).any():
        return None

    def section(u: Floats) -> tuple[Floats, Floats]:
        """Offsets and heights (5, u): the floor's inner and outer edge, and the roof from outside in."""
        offsets = np.linspace(bead.fusion_offset(u), -(1 + _INTO_BORE) * bead.t, 3)
        land = bead.drop(bead.tube.point(u + 0 * offsets, 0.0, offsets))[0]
        return np.vstack([offsets[[2, 0]], offsets]), np.vstack([land[[2, 0]] - depth, land + bead.lift(u)])

    def curves(u: Floats) -> Floats:
        offsets, heights = section(u)
        return bead.stub.point(u + 0 * offsets, heights, offsets).swapaxes(0, 1)

    def misses(exact: Floats, found: Floats) -> Flags:
        return np.linalg.norm(found - exact, axis=2).max(1) > FIT * bead.t

    patches = []
    for start, stop in pairwise(bead.tube.outline.seams):
        knots, (inner_floor, outer_floor, outer, middle, inner) = fitted(curves, misses, start, stop)
        roof = [outer, 2 * middle - (outer + inner) / 2, inner]
        sides = [inner_floor, outer_floor], [outer_floor, outer], roof, [inner, inner_floor]
        patches.append(Patch(knots, [np.array(side) for side in sides]))

    ends = changes(bead.has_opening, bead.samples)
    margin = np.array([[-1], [1]]) * _PLANE_MARGIN * bead.t
    offsets, heights = (np.array([own.min(0), own.max(0)]) + margin for own in section(ends))
    corners = bead.stub.point(np.tile(ends, (4, 1)), heights[[0, 0, 1, 1]], offsets[[0, 1, 1, 0]])
    return Opening(bead, patches, corners.swapaxes(0, 1))
