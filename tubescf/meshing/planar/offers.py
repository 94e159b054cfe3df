"""Choosing structured cells. Grids offer them; those that keep clear of the hard curves and of each other are taken."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from tubescf.arrays import Flags, Floats
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import SAME_POINT, jacobians

_SLENDER = 0.12  # a cell narrower than this share of its length still wants that much room round it
_LEAST_EVEN = 0.15  # a cell's least area scale over its greatest
_TOUCH = 1e-4  # share of a cell's width by which it may enter a neighbour of its own grid


@dataclass(frozen=True)
class Chart:
    """A box [[u, s] least, [u, s] greatest]. A closed one joins up across its least and greatest u."""

    box: Floats
    closed: bool

    @property
    def period(self) -> float:
        return float(np.ptp(self.box[:, 0]))

    @property
    def tolerance(self) -> float:
        return SAME_POINT * float(np.ptp(self.box, axis=0).max())

    def repeated(self, shapes: Floats) -> Floats:
        """Points (..., 2) with their copies one turn before and after, if the chart is closed."""
        turns = (-1, 0, 1) if self.closed else (0,)
        return np.concatenate([shapes + [turn * self.period, 0] for turn in turns])


@dataclass(frozen=True)
class Curve:
    """Edges (edges, order + 1, 2) that the mesh must contain."""

    owner: int
    edges: Floats


@dataclass(frozen=True)
class Grid:
    """Cells (columns, rows, order + 1, order + 1, 2) on offer. Cells of one owner may touch."""

    owner: int
    cells: Floats
    rank: Floats  # (rows,): lower is placed first; -inf is placed whatever is near
    allowed: Flags  # (columns, rows)
    stacked: bool = True  # a cell needs the one in the row before it


def place_cells(chart: Chart, curves: Sequence[Curve], grids: Sequence[Grid], clearance: float) -> Floats:
    """Anticlockwise cells (cells, order + 1, order + 1, 2). Each keeps `clearance` times its width from others."""
    lines = [(chart.repeated(curve.edges), curve.owner) for curve in curves if len(curve.edges)]
    shapes = np.concatenate([[], *(shapely.linestrings(edges) for edges, _ in lines)])
    owners = np.concatenate([[], *(np.full(len(edges), owner) for edges, owner in lines)])
    placed = [np.zeros(grid.allowed.shape, bool) for grid in grids]
    possible = [grid.allowed & _fits_box(grid.cells, chart, clearance) & _is_even(grid.cells) for grid in grids]
    queue = sorted((rank, number, row) for number, grid in enumerate(grids) for row, rank in enumerate(grid.rank))
    for rank, number, row in queue:
        grid = grids[number]
        cells = grid.cells[:, row]
        rims = np.concatenate([cells[:, :-1, 0], cells[:, -1, :-1], cells[:, :0:-1, -1], cells[:, 0, :0:-1]], 1)
        take = grid.allowed[:, row].copy()
        if rank > -np.inf:
            take &= possible[number][:, row]
            if grid.stacked and row:
                take &= placed[number][:, row - 1]
            outlines = shapely.polygons(rims)
            others = shapely.STRtree(shapes[owners != grid.owner])
            take[others.query(outlines, "dwithin", clearance * _room_wanted(cells))[0]] = False
            own = shapely.STRtree(np.concatenate([outlines[take], shapes[owners == grid.owner]]))
            inset = shapely.buffer(outlines[take], -_TOUCH * _room_wanted(cells[take]), join_style="mitre")
            overlaps = np.bincount(own.query(inset, "intersects")[0], minlength=take.sum())
            take[take] = overlaps < 2  # each overlaps itself
        placed[number][:, row] = take
        taken = shapely.polygons(chart.repeated(rims[take]))
        shapes = np.concatenate([shapes, taken])
        owners = np.concatenate([owners, np.full(len(taken), grid.owner)])
    quads = np.concatenate([grid.cells[take] for grid, take in zip(grids, placed, strict=True)])
    clockwise = _area_scales(quads).sum(-1) < 0
    quads[clockwise] = quads[clockwise, ::-1]
    return quads


def _room_wanted(cells: Floats) -> Floats:
    """A cell's short side, or more if it is slender."""
    middle = cells.shape[-2] // 2
    along = np.linalg.norm(cells[..., -1, middle, :] - cells[..., 0, middle, :], axis=-1)
    across = np.linalg.norm(cells[..., middle, -1, :] - cells[..., middle, 0, :], axis=-1)
    return np.maximum(np.minimum(along, across), _SLENDER * np.maximum(along, across))


def _fits_box(cells: Floats, chart: Chart, clearance: float) -> Flags:
    """A cell keeps clear of each side of the box, unless its grid has a line along that side."""
    fits = np.ones(cells.shape[:2], bool)
    for bound, sign in zip(chart.box, (1, -1), strict=True):
        for axis in (1,) if chart.closed else (0, 1):
            room = sign * (cells[..., axis] - bound[axis])
            rim = (room[0, :, 0], room[-1, :, -1], room[:, 0, :, 0], room[:, -1, :, -1])
            aligned = any((np.abs(edges).max(-1) < chart.tolerance).any() for edges in rim)
            fits &= room.min((2, 3)) > (-chart.tolerance if aligned else clearance * _room_wanted(cells))
    return fits


def _area_scales(cells: Floats) -> Floats:
    """The Jacobian determinant (..., nodes) at the nodes of each cell."""
    quad = cell("quad", cells.shape[-2] - 1)
    matrices = jacobians(quad, cells.reshape(-1, len(quad.nodes), 2), quad.nodes)
    scales = matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]
    return scales.reshape(*cells.shape[:-3], len(quad.nodes))


def _is_even(cells: Floats) -> Flags:
    """Rows offset from a concave toe shrink, and then turn inside out."""
    scales = _area_scales(cells)
    scales *= np.sign(scales.sum(-1, keepdims=True))
    return scales.min(-1) > _LEAST_EVEN * scales.max(-1)
