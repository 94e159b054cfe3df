"""The curves and structured cells that a brace brings to the chart of a surface it lands on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import ON_CHORD, WeldedBrace
from tubescf.mesh.cells import nodes_between
from tubescf.meshing import stations as spacing
from tubescf.meshing.plan import Plan
from tubescf.meshing.planar.tiling import Curve, Grid


@dataclass(frozen=True)
class Host:
    """A surface that braces land on."""

    number: int
    tube: Tube
    widest: float  # the size of its cells away from any toe
    to_chart: Callable[[Floats], Floats]


class Footprint:
    """`curves` are the root and toe. `grids` are the band between them, and the rows on either side."""

    def __init__(self, plan: Plan, host: Host, brace: WeldedBrace) -> None:
        self._plan, self._host, self._brace = plan, host, brace
        self._stations = plan.stations[brace]
        self._u = self._between(self._stations)
        self._uncut = np.ones(len(self._u), bool)
        self.curves = []
        for w, crossing in plan.crossings[brace].items():
            nodes = spacing.with_crossings(self._stations, crossing)
            self._uncut &= spacing.are_edges(self._stations, nodes)
            here = np.abs(brace.region((nodes[1:] + nodes[:-1]) / 2, w)) == host.number
            self.curves.append(Curve(brace.number, host.to_chart(brace.base(self._between(nodes)[here], w)[0])))

        reach = 0.5 * host.widest if host.number == ON_CHORD else 0.0
        rows = spacing.row_distances(plan.density, host.tube.thickness, lambda d: np.inf, reach, host.number)
        band = self._band()
        self.grids = [band, self._outside(band, rows), self._inside(band, rows)]

    def _band(self) -> Grid:
        w = self._between(self._plan.layers(self._brace))[None, :, None, :]
        points, region = self._brace.base(*np.broadcast_arrays(self._u[:, None, :, None], w))
        rank = np.full(w.shape[1], -1.0 if self._brace.hosts else -np.inf)
        return Grid(self._brace.number, self._host.to_chart(points), rank, self._is_on_host(region), stacked=False)

    def _outside(self, band: Grid, rows: Floats) -> Grid:
        toe, normal = self._toe(self._u), self._toe_normals()
        normal *= np.sign(np.sum(normal * (toe - band.cells[:, -1, :, 0]), (1, 2), keepdims=True))
        cells = toe[:, None, :, None] + self._between(rows)[None, :, None, :, None] * normal[:, None, :, None]
        return self._rows(cells, rows, band.allowed[:, -1:])

    def _inside(self, band: Grid, rows: Floats) -> Grid:
        """Shrunken copies of the bore, which cannot cross each other as offsets from a tight corner would."""
        brace, outline = self._brace, self._brace.tube.outline
        half = np.array([outline.half_height, outline.half_width]) - brace.t
        on_corner = half[1] > self._host.tube.outline.corner[0] > 0  # then the rows must carry on to the flat
        rows = np.delete(rows, 1) if on_corner else rows[::2]
        rows = rows[rows < 0.6 * half.min()] if rows[1] < 0.6 * half.min() else np.array([0, 0.3 * half.min()])
        outer, normal = outline.point_and_normal(self._u)
        across = (outer - brace.t * normal)[:, None, :, None] * (1 - self._between(rows)[None, :, None, :, None] / half)
        points, region = brace.land(brace.tube.place(across, 0.0))
        return self._rows(self._host.to_chart(points), rows, self._is_on_host(region) & band.allowed[:, :1])

    def _rows(self, cells: Floats, rows: Floats, allowed: Flags) -> Grid:
        """A cell may not wrap far round a corner, nor reach onto one from far along a flat."""
        tube = self._host.tube
        turn = np.ptp(tube.outline.turning(cells[..., 0]), axis=(2, 3))
        span = np.ptp(cells[..., 0], axis=(2, 3)) / tube.outline.radius
        flat_enough = (turn < min(np.radians(1.7 * self._plan.density.far), 0.9)) & ((turn < 0.05) | (span < 2.5))
        return Grid(self._brace.number, cells, rows[1:] / tube.thickness, allowed & flat_enough)

    def _toe_normals(self) -> Floats:
        """Chart normals at the nodes of the toe. They turn evenly in each cell, whatever the toe does there."""
        u = self._stations
        step = 0.2 * np.minimum(np.diff(u, prepend=2 * u[0] - u[1]), np.diff(u, append=2 * u[-1] - u[-2]))
        step[[0, -1]] = step[[0, -1]].min()
        tangent = self._toe(u + step) - self._toe(u - step)
        angle = self._between(np.unwrap(np.arctan2(-tangent[:, 0], tangent[:, 1])))
        return np.stack([np.cos(angle), np.sin(angle)], -1)

    def _toe(self, u: Floats) -> Floats:
        return self._host.to_chart(self._brace.base(u, 1.0)[0])

    def _is_on_host(self, region: Ints) -> Flags:
        uniform = (region == region[..., :1, :1]).all((-1, -2))
        return uniform & (np.abs(region[..., 0, 0]) == self._host.number) & self._uncut[:, None]

    def _between(self, lines: Floats) -> Floats:
        return nodes_between(lines, self._plan.density.order)
