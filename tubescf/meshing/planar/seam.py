"""Opening out a chart that closes on itself, as a whole tube's does.

A straight seam might run through a weld, or through the rows beside it. So cells are placed on the closed chart
first, and the seam is then a path from one end to the other along their edges, with as few new ones as will do.
"""

from collections.abc import Callable

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from tubescf.arrays import Floats, Ints
from tubescf.mesh.numbering import merge_close
from tubescf.meshing.planar.spacing import straight_edges

_OLD_EDGE_COST = 1e-3  # of an edge that exists, where a new one costs 1 and more
_END_TRIM = 0.02  # share of a new edge, at each end, that may touch the edges which it joins
_LONGEST_BRIDGE = 0.25  # turns round the tube


def vertex_numbers(edges: Floats, period: float, tolerance: float) -> Ints:
    """(edges, 2): the same number for ends that are one point of the closed chart."""
    u, s = edges[:, [0, -1]].reshape(-1, 2).T
    radius = period / (2 * np.pi)
    on_tube = np.column_stack([radius * np.cos(u / radius), radius * np.sin(u / radius), s])
    return merge_close(on_tube, tolerance)[1].reshape(-1, 2)


def find_seam(box: Floats, edges: Floats, size: Callable[[float, float], float], tolerance: float) -> Floats:
    """Edges (edges, order + 1, 2) that run head to tail from the box's least s to its greatest."""
    period = float(np.ptp(box[:, 0]))
    edges = into_box(edges, box)
    bridges = _bridges(box, edges, tolerance)
    offered = np.concatenate([edges, bridges])
    lengths = np.linalg.norm(bridges[:, -1] - bridges[:, 0], axis=1)
    wanted = np.array([size(*middle) for middle in bridges.mean(1)])
    costs = np.concatenate([np.full(len(edges), _OLD_EDGE_COST), 1 + lengths / wanted])

    ends = vertex_numbers(offered, period, tolerance)
    _, chosen = np.unique(np.sort(ends, 1), axis=0, return_index=True)  # an old edge before a bridge beside it
    heights = np.zeros(ends.max() + 1)
    heights[ends] = offered[:, [0, -1], 1]
    graph = sparse.csr_matrix((costs[chosen], tuple(ends[chosen].T)), shape=(len(heights),) * 2)
    starts, finishes = (np.flatnonzero(np.abs(heights - level) < tolerance) for level in box[:, 1])
    distances, previous, _ = dijkstra(graph, False, finishes, return_predecessors=True, min_only=True)

    edge_between = {frozenset(ends[n].tolist()): n for n in chosen.tolist()}
    vertex = int(starts[distances[starts].argmin()])
    seam: list[Floats] = []
    while previous[vertex] >= 0:
        number = edge_between[frozenset((vertex, int(previous[vertex])))]
        edge = offered[number] if ends[number, 0] == vertex else offered[number, ::-1]
        if seam:
            edge = edge + [period * round((seam[-1][-1, 0] - edge[0, 0]) / period), 0]
        seam += [edge] if number < len(edges) else list(straight_edges(edge[0], edge[-1], size, len(edge) - 1))
        vertex = int(previous[vertex])
    return np.array(seam)


def into_box(shapes: Floats, box: Floats) -> Floats:
    """Edges (edges, nodes, 2), each moved by whole turns to have its middle within the box."""
    period = np.ptp(box[:, 0])
    turns = np.floor((shapes[..., 0].mean(1) - box[0, 0]) / period)
    return shapes - turns[:, None, None] * [period, 0]


def shifts_beside(seam: Floats, period: float, points: Floats) -> Floats:
    """The move (points, 2), by whole turns, that brings each point between the seam and its copy one turn on."""
    line = np.vstack([seam[:, 0], seam[-1:, -1]])
    line = np.vstack([line[0] - [0, period], line, line[-1] + [0, period]])  # so that the chart's ends lie inside
    strip = shapely.Polygon(np.vstack([line, line[::-1] + [period, 0]]))
    nearest = np.round((line[:, 0].mean() + period / 2 - points[:, 0]) / period)
    most = int(np.ptp(line[:, 0]) / period) + 2
    turns = nearest.copy()
    for step in range(-most, most + 1):
        inside = shapely.contains_xy(strip, points[:, 0] + (nearest + step) * period, points[:, 1])
        turns[inside] = nearest[inside] + step
    return turns[:, None] * [period, 0]


def _bridges(box: Floats, edges: Floats, tolerance: float) -> Floats:
    """Straight edges between neighbouring vertices that cross no edge, in the form of `edges`."""
    from scipy.spatial import Delaunay  # slow to import, and most joints need no seam

    period = np.ptp(box[:, 0])
    repeated = np.concatenate([edges + [turn * period, 0] for turn in (-1, 0, 1)])
    points = merge_close(repeated[:, [0, -1]].reshape(-1, 2), tolerance)[0]
    triangles = Delaunay(points).simplices
    pairs = np.unique(np.sort(np.stack([triangles, np.roll(triangles, 1, 1)], -1).reshape(-1, 2), 1), axis=0)
    ends = points[pairs]
    middles = ends[..., 0].mean(1)
    in_box = (middles >= box[0, 0]) & (middles < box[1, 0])
    is_short = np.ptp(ends[..., 0], axis=1) < _LONGEST_BRIDGE * period
    ends = ends[in_box & is_short]

    def along(shares: Floats) -> Floats:
        return ends[:, :1] + shares[:, None] * (ends[:, 1:] - ends[:, :1])

    trimmed = shapely.linestrings(along(np.array([_END_TRIM, 1 - _END_TRIM])))
    obstacles = np.concatenate([shapely.linestrings(repeated), shapely.linestrings(repeated[:, [0, -1]])])
    blocked = shapely.STRtree(obstacles).query(trimmed, "dwithin", tolerance)[0]
    return np.delete(along(np.linspace(0, 1, edges.shape[1])), blocked, 0)
