"""Curved quads and triangles that tile a flat chart.

Structured grids offer cells. Those that keep clear of the hard curves and of each other are taken, the ones
nearest a toe first, and gmsh fills what is left.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from tubescf.arrays import Flags, Floats
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import jacobians
from tubescf.mesh.numbering import merge_close
from tubescf.meshing.planar.fill import triangulate
from tubescf.meshing.planar.triangles import CurvedTriangles

Patches = dict[str, Floats]  # "quad" or "tri" -> node coordinates (cells, nodes, dimensions)
_GRADING = 0.7  # growth of triangle size with distance from the nearest given edge


class Tangled(Exception):
    """The mesh folds over near these points. A finer mesh there may not."""

    def __init__(self, points: Floats, sizes: Floats) -> None:
        self.points, self.sizes = points, sizes

    @classmethod
    def at(cls, cells: Floats) -> "Tangled":
        """From the points (cells, points, dimensions) of the folded cells or crossing edges."""
        centres, first = np.unique(cells.mean(1), axis=0, return_index=True)
        return cls(centres, np.linalg.norm(np.ptp(cells[first], axis=1), axis=1))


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


def tile(
    box: Floats,
    curves: Sequence[Curve],
    grids: Sequence[Grid],
    clearance: float,
    largest: Callable[[float, float], float],
    outside: Callable[[Floats], Flags] | None = None,
) -> Patches:
    """Tile the box, less any faces that `outside` claims. `largest` caps the size of triangles."""
    order = grids[0].cells.shape[2] - 1
    tolerance = 1e-8 * float(np.ptp(box, axis=0).max())
    quads = _place_cells(box, curves, grids, clearance, tolerance)
    sides = np.concatenate([quads[:, 0], quads[:, -1], quads[:, :, 0], quads[:, :, -1]])
    edges = np.concatenate([sides, *(curve.edges for curve in curves)])
    edges = _free_edges(edges, len(sides), tolerance)
    size = _size_field(edges, largest)
    edges = np.concatenate([edges, _close_box(box, edges, size, tolerance)])

    straight = shapely.polygons(quads[:, [0, -1, -1, 0], [0, 0, -1, -1]])

    def is_taken(points: Floats) -> Flags:
        taken = np.zeros(len(points), bool) if outside is None else outside(points)
        taken[shapely.STRtree(straight).query(shapely.points(points), "intersects")[0]] = True
        return taken

    triangles = fill_between(edges, size, is_taken, tolerance)
    return {"quad": quads.reshape(-1, (order + 1) ** 2, 2), "tri": triangles}


def fill_between(
    edges: Floats,
    size: Callable[[float, float], float],
    is_taken: Callable[[Floats], Flags],
    tolerance: float,
) -> Floats:
    """Curved triangles in every face that the edges enclose, unless it is taken."""
    points, ends = merge_close(edges[:, [0, -1]].reshape(-1, 2), tolerance)
    ends = ends.reshape(-1, 2)
    lines = shapely.linestrings(points[ends])
    crossing = shapely.STRtree(lines).query(lines, "crosses")[0]
    faces, *loose = shapely.polygonize_full(lines)
    if len(crossing) or not all(part.is_empty for part in loose):
        stray = shapely.STRtree(lines).query(shapely.get_parts(loose), "covers")[1]
        raise Tangled.at(edges[crossing if len(crossing) else stray])
    faces = shapely.get_parts(faces)
    faces = faces[~is_taken(shapely.get_coordinates(shapely.point_on_surface(faces)))]
    number = {tuple(point): i for i, point in enumerate(points)}
    loops = [[np.array([number[xy] for xy in ring.coords[:-1]]) for ring in shapely.get_rings(face)] for face in faces]
    points, triangles = triangulate(points, loops, size)
    curved = CurvedTriangles(points, ends, edges)
    return curved.nodes(curved.improved(triangles))


def _place_cells(
    box: Floats, curves: Sequence[Curve], grids: Sequence[Grid], clearance: float, tolerance: float
) -> Floats:
    shapes = np.concatenate([[], *(shapely.linestrings(curve.edges) for curve in curves if len(curve.edges))])
    owners = np.concatenate([[], *(np.full(len(curve.edges), curve.owner) for curve in curves)])
    placed = [np.zeros(grid.allowed.shape, bool) for grid in grids]
    in_box = [_fits_box(grid.cells, box, clearance, tolerance) for grid in grids]
    queue = sorted((rank, g, row) for g, grid in enumerate(grids) for row, rank in enumerate(grid.rank))
    for rank, g, row in queue:
        grid = grids[g]
        cells = grid.cells[:, row]
        rims = np.concatenate([cells[:, :-1, 0], cells[:, -1, :-1], cells[:, :0:-1, -1], cells[:, 0, :0:-1]], 1)
        outlines = shapely.polygons(rims)
        take = grid.allowed[:, row].copy()
        if rank > -np.inf:
            take &= in_box[g][:, row] & _is_even(cells)
            if grid.stacked and row:
                take &= placed[g][:, row - 1]
            others = shapely.STRtree(shapes[owners != grid.owner])
            take[others.query(outlines, "dwithin", clearance * _girth(cells))[0]] = False
            own = shapely.STRtree(np.concatenate([outlines[take], shapes[owners == grid.owner]]))
            inset = shapely.buffer(outlines[take], -1e-4 * _girth(cells[take]), join_style="mitre")
            take[take] = np.bincount(own.query(inset, "intersects")[0], minlength=take.sum()) < 2
        placed[g][:, row] = take
        shapes = np.concatenate([shapes, outlines[take]])
        owners = np.concatenate([owners, np.full(take.sum(), grid.owner)])
    quads = np.concatenate([grid.cells[take] for grid, take in zip(grids, placed, strict=True)])
    clockwise = _area_scales(quads).sum(-1) < 0
    quads[clockwise] = quads[clockwise, ::-1]
    return quads


def _girth(cells: Floats) -> Floats:
    """The room a cell wants around it: its short side, or more if it is slender."""
    middle = cells.shape[-2] // 2
    along = np.linalg.norm(cells[..., -1, middle, :] - cells[..., 0, middle, :], axis=-1)
    across = np.linalg.norm(cells[..., middle, -1, :] - cells[..., middle, 0, :], axis=-1)
    return np.maximum(np.minimum(along, across), 0.12 * np.maximum(along, across))


def _fits_box(cells: Floats, box: Floats, clearance: float, tolerance: float) -> Flags:
    """A cell keeps clear of each side of the box, unless its grid has a line along that side."""
    fits = np.ones(cells.shape[:2], bool)
    for bound, sign in zip(box, (1, -1), strict=True):
        for axis in (0, 1):
            room = sign * (cells[..., axis] - bound[axis])
            rim = (room[0, :, 0], room[-1, :, -1], room[:, 0, :, 0], room[:, -1, :, -1])
            aligned = any((np.abs(edges).max(-1) < tolerance).any() for edges in rim)
            fits &= room.min((2, 3)) > (-tolerance if aligned else clearance * _girth(cells))
    return fits


def _area_scales(cells: Floats) -> Floats:
    """The Jacobian determinant at the nodes of each cell."""
    quad = cell("quad", cells.shape[1] - 1)
    return np.linalg.det(jacobians(quad, cells.reshape(len(cells), len(quad.nodes), 2), quad.nodes))


def _is_even(cells: Floats) -> Flags:
    """Rows offset from a concave toe shrink, and then turn inside out."""
    scales = _area_scales(cells)
    scales *= np.sign(scales.sum(1, keepdims=True))
    return scales.min(1) > 0.15 * scales.max(1)


def _free_edges(edges: Floats, from_cells: int, tolerance: float) -> Floats:
    """Each edge once, except those with a cell on both sides. The first `from_cells` are sides of cells."""
    ends = np.sort(merge_close(edges[:, [0, -1]].reshape(-1, 2), tolerance)[1].reshape(-1, 2), 1)
    _, first, which = np.unique(ends, axis=0, return_index=True, return_inverse=True)
    which = which.ravel()  # NumPy 2.0.0 gives it two dimensions
    return edges[first[np.bincount(which[:from_cells], minlength=len(first)) < 2]]


def _size_field(edges: Floats, largest: Callable[[float, float], float]) -> Callable[[float, float], float]:
    middles, lengths = edges.mean(1), np.linalg.norm(edges[:, -1] - edges[:, 0], axis=1)

    def size(x: float, y: float) -> float:
        beyond = np.maximum(np.hypot(middles[:, 0] - x, middles[:, 1] - y) - lengths / 2, 0)
        return min(float((1.2 * lengths + _GRADING * beyond).min(initial=np.inf)), largest(x, y))

    return size


def _close_box(box: Floats, edges: Floats, size: Callable[[float, float], float], tolerance: float) -> Floats:
    """Straight edges along the stretches of the box's sides that no edge covers yet."""
    along_edge = np.linspace(0, 1, edges.shape[1])
    new = [np.empty((0, *edges.shape[1:]))]
    for axis in (0, 1):
        for level in box[:, axis]:
            touches = np.abs(edges[:, [0, -1], axis] - level) < tolerance
            position = edges[:, [0, -1], 1 - axis]
            covered = np.sort(position[touches.all(1)], 1)
            stops = np.sort(np.concatenate([position[touches], box[:, 1 - axis]]))
            for a, b in zip(stops[:-1], stops[1:], strict=True):
                if b - a < tolerance or ((covered[:, 0] < (a + b) / 2) & ((a + b) / 2 < covered[:, 1])).any():
                    continue
                samples = np.linspace(a, b, 33)
                sizes = np.array([size(*((level, x) if axis == 0 else (x, level))) for x in samples])
                cuts = divide(samples, sizes)
                x = cuts[:-1, None] + np.diff(cuts)[:, None] * along_edge
                new.append(np.stack([np.full_like(x, level), x][:: 1 - 2 * axis], -1))
    return np.concatenate(new)


def divide(samples: Floats, sizes: Floats) -> Floats:
    """Cut the sampled interval into pieces of about the local size."""
    count = np.concatenate([[0], np.cumsum(np.diff(samples) * (1 / sizes[1:] + 1 / sizes[:-1]) / 2)])
    return np.interp(np.linspace(0, count[-1], max(1, int(count[-1] + 0.75)) + 1), count, samples)
