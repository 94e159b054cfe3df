"""The curves and structured cells that a brace brings to the chart of a surface it lands on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.bead import ON_CHORD
from tubescf.geometry.smooth import changes
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import WeldedBrace
from tubescf.mesh.cells import nodes_between
from tubescf.meshing import stations as spacing
from tubescf.meshing.plan import Plan
from tubescf.meshing.planar.offers import Chart, Curve, Grid

_REACH = 0.5  # of the chord's widest cell: how far from a toe its rows go on
_DEEPEST_INSIDE = 0.6  # of the bore's half size: how far in the rows go,
_LONE_ROW = 0.3  # or a single one if none fits
_MOST_TURN = 0.9  # radians of the host's outline that one cell may wrap round
_TURN_PER_FAR = 1.7  # the same, as a multiple of `Density.far`
_NEARLY_FLAT = 0.05  # radians
_LONGEST_ON_CORNER = 2.5  # corner radii: a cell that reaches onto a corner may be no wider
_TANGENT_STEP = 0.2  # of an element's length
_GUEST_BAND_RANK = -1.0  # before all rows, but unlike the band of a brace with no hosts it must keep clear
_PARALLEL = 1e-9  # the sine of the angle between two axes


@dataclass(frozen=True)
class Host:
    """A surface that braces land on."""

    number: int
    tube: Tube
    widest: float  # the size of its cells away from any toe
    chart: Chart
    to_chart: Callable[[Floats, float], Floats]  # of points, with the seam opposite a given u


class Footprint:
    """`curves` are the root and toe. `grids` are the band between them, and the rows on either side."""

    def __init__(self, plan: Plan, host: Host, brace: WeldedBrace) -> None:
        self._plan = plan
        self._host = host
        self._brace = brace
        self._stations = plan.stations[brace]
        self._u = self._between(self._stations)
        self._centre = float(host.chart.box[:, 0].mean())
        if host.chart.closed:
            self._centre = _side_facing(host.tube, brace)
        self._wall = host.tube.thickness
        if host.number == ON_CHORD:
            self._wall = float(host.tube.thickness_at(brace.base(self._stations, 1.0)[0][:, 0]).min())

        self._uncut = np.ones(len(self._u), bool)
        self.curves = []
        for w, crossing in plan.crossings[brace].items():
            nodes = spacing.with_crossings(self._stations, crossing)
            self._uncut &= spacing.are_edges(self._stations, nodes)
            here = np.abs(brace.region((nodes[1:] + nodes[:-1]) / 2, w)) == host.number
            self.curves.append(Curve(brace.number, self._to_chart(brace.base(self._between(nodes)[here], w)[0])))

        reach = _REACH * host.widest if host.number == ON_CHORD else 0.0
        rows = spacing.row_distances(plan.density, self._wall, lambda distance: np.inf, reach, host.number)
        band = self._band()
        self.grids = [band, self._outside(rows), self._inside(band, rows)]
        if plan.geometry.layout.rings:
            self._carry_over_rings(rows[1])

    def _band(self) -> Grid:
        w = self._between(self._plan.layers(self._brace))[None, :, None, :]
        points, region = self._brace.base(*np.broadcast_arrays(self._u[:, None, :, None], w))
        is_crossed = self._brace.hosts or self._plan.geometry.layout.rings
        rank = np.full(w.shape[1], _GUEST_BAND_RANK if is_crossed else -np.inf)
        return Grid(self._brace.number, self._to_chart(points), rank, self._is_on_host(region), stacked=False)

    def _outside(self, rows: Floats) -> Grid:
        """Wherever the toe lies on this host, even if the weld behind it does not."""
        cells = self._beside_toe(self._u[:, None, :, None], self._between(rows)[None, :, None, :, None])
        nodes = spacing.with_crossings(self._stations, self._plan.crossings[self._brace][1.0])
        is_on_host = np.abs(self._brace.region(self._u[:, 1:-1], 1.0)) == self._host.number
        return self._rows(cells, rows, (is_on_host.all(1) & spacing.are_edges(self._stations, nodes))[:, None])

    def _carry_over_rings(self, first_row: float) -> None:
        """A ring's lines break the rows. The first becomes a curve, so that no cell at the toe reaches a reading."""
        toes = spacing.ring_toes(self._plan.geometry)
        samples = spacing.samples_within(self._brace, self._plan.geometry.span(self._brace))
        crossing = changes(lambda u: np.searchsorted(toes, self._beside_toe(u, first_row)[:, 1]), samples)
        if len(crossing):
            nodes = spacing.with_crossings(self._stations, crossing)
            self.curves.append(Curve(self._brace.number, self._beside_toe(self._between(nodes), first_row)))
            self.grids[1].allowed[~spacing.are_edges(self._stations, nodes)] = False

    def _inside(self, band: Grid, rows: Floats) -> Grid:
        """Shrunken copies of the bore, which cannot cross each other as offsets from a tight corner would."""
        brace = self._brace
        bore = brace.tube.bore.outline
        half = np.array([bore.half_height, bore.half_width])
        under = brace.chord if self._host.number == ON_CHORD else self._host.tube
        on_corner = half[1] + abs(under.local(brace.tube.origin)[1]) > under.outline.corner[0] > 0
        rows = np.delete(rows, 1) if on_corner else rows[::2]  # from a corner the rows must carry on to the flat
        deepest = _DEEPEST_INSIDE * half.min()
        rows = rows[rows < deepest] if rows[1] < deepest else np.array([0, _LONE_ROW * half.min()])
        outer, normal = brace.tube.outline.point_and_normal(self._u)
        on_bore = outer - brace.t * normal
        shrink = 1 - self._between(rows)[None, :, None, :, None] / half
        across = on_bore[:, None, :, None] * shrink
        points, region = brace.land(brace.tube.place(across, 0.0))
        return self._rows(self._to_chart(points), rows, self._is_on_host(region) & band.allowed[:, :1])

    def _rows(self, cells: Floats, rows: Floats, allowed: Flags) -> Grid:
        """A cell may not wrap far round a corner, nor reach onto one from far along a flat."""
        outline = self._host.tube.outline
        turn = np.ptp(outline.turning(cells[..., 0]), axis=(2, 3))
        span = np.ptp(cells[..., 0], axis=(2, 3)) / outline.radius
        most_turn = min(np.radians(_TURN_PER_FAR * self._plan.density.far), _MOST_TURN)
        flat_enough = (turn < most_turn) & ((turn < _NEARLY_FLAT) | (span < _LONGEST_ON_CORNER))
        return Grid(self._brace.number, cells, rows[1:] / self._wall, allowed & flat_enough)

    def _beside_toe(self, u: Floats, distance: Floats | float) -> Floats:
        angle = np.interp(u, self._stations, self._normal_angles)
        return self._toe(u) + distance * np.stack([np.cos(angle), np.sin(angle)], -1)

    @cached_property
    def _normal_angles(self) -> Floats:
        """Of the toe's outward normal on the chart, at each station. It turns evenly between them."""
        u = self._stations
        before = np.diff(u, prepend=2 * u[0] - u[1])
        after = np.diff(u, append=2 * u[-1] - u[-2])
        step = _TANGENT_STEP * np.minimum(before, after)
        step[[0, -1]] = step[[0, -1]].min()
        tangent = self._toe(u + step) - self._toe(u - step)
        normal = np.column_stack([tangent[:, 1], -tangent[:, 0]])
        outwards = self._toe(u) - self._to_chart(self._brace.base(u, self._plan.layers(self._brace)[-2])[0])
        on_host = np.abs(self._brace.region(u, 1.0)) == self._host.number
        normal *= -1 if np.sign(np.sum(normal * outwards, 1))[on_host].sum() < 0 else 1
        return np.unwrap(np.arctan2(normal[:, 1], normal[:, 0]))

    def _toe(self, u: Floats) -> Floats:
        return self._to_chart(self._brace.base(u, 1.0)[0])

    def _to_chart(self, points: Floats) -> Floats:
        return self._host.to_chart(points, self._centre)

    def _is_on_host(self, region: Ints) -> Flags:
        uniform = (region == region[..., :1, :1]).all((-1, -2))
        return uniform & (np.abs(region[..., 0, 0]) == self._host.number) & self._uncut[:, None]

    def _between(self, lines: Floats) -> Floats:
        return nodes_between(lines, self._plan.density.order)


def _side_facing(host: Tube, brace: WeldedBrace) -> float:
    """The u of the middle of the side that a brace lands on."""
    xi, eta = host.frame[:2] @ brace.tube.axis
    if np.hypot(xi, eta) < _PARALLEL:  # a neighbour that is parallel
        xi, eta, _ = host.local(brace.tube.origin)
    return float(2 * host.outline.quarter * np.arctan2(eta, xi) / np.pi)
