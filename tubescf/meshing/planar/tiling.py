"""Curved quads and triangles that tile a flat chart: structured cells first, and gmsh's triangles between them."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from tubescf.arrays import Flags, Floats, Ints
from tubescf.mesh.cells import cell
from tubescf.mesh.numbering import merge_close
from tubescf.meshing.planar.fill import triangulate
from tubescf.meshing.planar.offers import Chart, Curve, Grid, place_cells
from tubescf.meshing.planar.seam import find_seam, into_box, shifts_beside, vertex_numbers
from tubescf.meshing.planar.spacing import straight_edges
from tubescf.meshing.planar.triangles import CurvedTriangles

Patches = dict[str, Floats]  # "quad" or "tri" -> node coordinates (cells, nodes, dimensions)
SizeField = Callable[[float, float], float]
_BESIDE_EDGE = 1.2  # size of a triangle over that of a given edge which it touches
_MOST_EDGES = 30_000
_GRADING = 0.7  # growth of triangle size with distance from the nearest given edge


class Tangled(Exception):
    """The mesh folds over near these points. A finer mesh there may not."""

    def __init__(self, points: Floats, sizes: Floats) -> None:
        self.points = points
        self.sizes = sizes

    @classmethod
    def at(cls, cells: Floats) -> "Tangled":
        """From the points (cells, points, dimensions) of the folded cells or crossing edges."""
        centres, first = np.unique(cells.mean(1), axis=0, return_index=True)
        return cls(centres, np.linalg.norm(np.ptp(cells[first], axis=1), axis=1))


def tile(
    chart: Chart,
    curves: Sequence[Curve],
    grids: Sequence[Grid],
    clearance: float,
    largest: SizeField,
    outside: Callable[[Floats], Flags] | None = None,
) -> Patches:
    """Tile the chart, less any faces that `outside` claims. `largest` caps the size of triangles.

    Returns "quad" and "tri" nodes (cells, nodes, 2). Raises `Tangled` where edges cross or end loose.
    """
    quads = place_cells(chart, curves, grids, clearance)
    sides = np.concatenate([quads[:, 0], quads[:, -1], quads[:, :, 0], quads[:, :, -1]])
    edges = np.concatenate([sides, *(curve.edges for curve in curves)])
    if chart.closed:
        edges = into_box(edges, chart.box)
    free = _free_edges(chart, edges, len(sides))
    size = _size_field(chart, free, largest)
    border = _border(chart, free, size)
    free = np.concatenate([free, border])
    if chart.closed:
        seam = find_seam(chart.box, np.concatenate([edges, border]), size, chart.tolerance)
        quads, free = _opened_out(chart, seam, quads, free)

    straight = shapely.STRtree(shapely.polygons(quads[:, [0, -1, -1, 0], [0, 0, -1, -1]]))

    def is_taken(points: Floats) -> Flags:
        taken = np.zeros(len(points), bool) if outside is None else outside(points)
        # A point may fall on the edge between two quads, which rounding can leave in neither.
        taken[straight.query(shapely.points(points), "dwithin", chart.tolerance)[0]] = True
        return taken

    triangles = fill_between(free, size, is_taken, chart.tolerance)
    centres = triangles[:, cell("tri", quads.shape[1] - 1).vertices].mean(1)
    doubled = straight.query(shapely.points(centres), "within")[0]
    if len(doubled):
        raise Tangled.at(triangles[doubled])
    return {"quad": quads.reshape(len(quads), quads.shape[1] ** 2, 2), "tri": triangles}


def fill_between(edges: Floats, size: SizeField, is_taken: Callable[[Floats], Flags], tolerance: float) -> Floats:
    """Curved triangles in every face that the edges enclose, unless it is taken."""
    if len(edges) > _MOST_EDGES:  # one of next to no length has asked for them, and they would take hours
        raise Tangled.at(edges[[np.linalg.norm(edges[:, -1] - edges[:, 0], axis=1).argmin()]])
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


def _ends(chart: Chart, edges: Floats) -> Ints:
    """The sorted vertex numbers (edges, 2) of each edge."""
    if chart.closed:
        return np.sort(vertex_numbers(edges, chart.period, chart.tolerance), 1)
    return np.sort(merge_close(edges[:, [0, -1]].reshape(-1, 2), chart.tolerance)[1].reshape(-1, 2), 1)


def _free_edges(chart: Chart, edges: Floats, from_cells: int) -> Floats:
    """Each edge once, except those with a cell on both sides. The first `from_cells` are sides of cells."""
    _, first, which = np.unique(_ends(chart, edges), axis=0, return_index=True, return_inverse=True)
    cells_beside = np.bincount(which.ravel()[:from_cells], minlength=len(first))
    return edges[first[cells_beside < 2]]


def _opened_out(chart: Chart, seam: Floats, quads: Floats, free: Floats) -> tuple[Floats, Floats]:
    """The cells and free edges between the seam and its copy, which are free edges too."""
    ends = _ends(chart, np.concatenate([seam, free]))
    on_seam = set(map(tuple, ends[: len(seam)].tolist()))
    free = free[[tuple(pair) not in on_seam for pair in ends[len(seam) :].tolist()]]
    free = free + shifts_beside(seam, chart.period, free[:, [0, -1]].mean(1))[:, None]
    corners = quads[:, [0, -1, -1, 0], [0, 0, -1, -1]]
    centres = shapely.get_coordinates(shapely.point_on_surface(shapely.polygons(corners)))
    quads = quads + shifts_beside(seam, chart.period, centres)[:, None, None]
    return quads, np.concatenate([free, seam, seam + [chart.period, 0]])


def _size_field(chart: Chart, edges: Floats, largest: SizeField) -> SizeField:
    middle_u, middle_s = edges.mean(1).T
    lengths = np.linalg.norm(edges[:, -1] - edges[:, 0], axis=1)
    period = chart.period

    def size(u: float, s: float) -> float:
        across = (middle_u - u + period / 2) % period - period / 2 if chart.closed else middle_u - u
        beyond = np.maximum(np.hypot(across, middle_s - s) - lengths / 2, 0)
        return min(float((_BESIDE_EDGE * lengths + _GRADING * beyond).min(initial=np.inf)), largest(u, s))

    return size


def _border(chart: Chart, edges: Floats, size: SizeField) -> Floats:
    """Straight edges along the stretches of the box's sides that no edge covers yet."""
    new = [np.empty((0, *edges.shape[1:]))]
    for axis in (1,) if chart.closed else (0, 1):
        for level in chart.box[:, axis]:
            touches = np.abs(edges[:, [0, -1], axis] - level) < chart.tolerance
            position = edges[:, [0, -1], 1 - axis]
            covered = np.sort(position[touches.all(1)], 1)
            for start, end in pairwise(np.sort(np.concatenate([position[touches], chart.box[:, 1 - axis]]))):
                middle = (start + end) / 2
                if end - start > chart.tolerance and not ((covered[:, 0] < middle) & (middle < covered[:, 1])).any():
                    first, last = np.insert([[start], [end]], axis, level, axis=1)
                    new.append(straight_edges(first, last, size, edges.shape[1] - 1))
    return np.concatenate(new)
