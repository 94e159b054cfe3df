"""Thin cells along the toes, as the hp-method wants them: every edge that leaves or passes a toe is split.

gmsh's tetrahedra are as long as they are wide, but stress varies slowly along a toe and fast across it.
"""

from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell
from tubescf.solid.filled import ORDER, Filled
from tubescf.solid.sizes import Sizes
from tubescf.solid.splitting import Cells, Splits, edge_keys, edges_of, split

_ON_LINE = 0.3  # of the size there: a vertex on one of OpenCASCADE's edges that is this near a toe lies on it
_LEAST_TO_SPLIT = 0.35  # of that size, or of what earlier layers leave of it
_MOST_ACROSS = 2.0  # times its distance from a toe: an edge that is longer across that is halved,
_LEAST_ACROSS = 0.5  # if it is this long, as a share of the size there,
_TOUCHING = 0.03  # and stays further than this from the toe
_ALONG_EDGE = np.linspace(0, 1, 5)


def graded(cells: Cells, filled: Filled, sizes: Sizes) -> Cells:
    """First the edges that join two toes are halved, so that no edge leaves more than one."""
    size = _size_on_toes(filled, sizes)
    edges = edges_of(filled.tetrahedra).reshape(-1, 3)
    along_toes = edge_keys(edges[np.isfinite(size[edges]).all(1), :2])
    shortest = _LEAST_TO_SPLIT
    for share, ends_on_toes in [(0.5, 2), *((share, 1) for share in sizes.grading.layers)]:
        ends, corners = _edges(cells)
        lengths = np.linalg.norm(corners[:, 0] - corners[:, 1], axis=1)
        size = np.append(size, np.full(max(ends.max() + 1 - len(size), 0), np.inf))
        ends = np.take_along_axis(ends, np.argsort(size[ends], 1), 1)
        chosen = (np.isfinite(size[ends]).sum(1) == ends_on_toes) & (lengths > shortest * size[ends[:, 0]])
        chosen &= ~np.isin(edge_keys(ends), along_toes)
        longest_first = np.argsort(-lengths[chosen])
        cells = split(cells, Splits(ends[chosen][longest_first], share, len(size)))
        shortest *= share if ends_on_toes == 1 else 1
    for _ in range(sizes.grading.halvings):
        cells = split(cells, _passing_close(cells, sizes))
    return cells


def _passing_close(cells: Cells, sizes: Sizes) -> Splits:
    """The edges that are long across a toe, for their distance from it. gmsh leaves some in any mesh."""
    ends, corners = _edges(cells)
    on_toes, tangents = _toe_segments(sizes)
    points = corners[:, :1] + _ALONG_EDGE[:, None] * (corners[:, 1:] - corners[:, :1])
    nearest = KDTree(on_toes[:, :3]).query(points)[1]
    distance = np.linalg.norm(np.cross(points - on_toes[nearest, :3], tangents[nearest]), axis=2).min(1)
    middle = nearest[:, len(_ALONG_EDGE) // 2]
    across = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], tangents[middle]), axis=1)
    size = on_toes[middle, 3]
    is_long = across > np.maximum(_MOST_ACROSS * distance, _LEAST_ACROSS * size)
    chosen = is_long & (distance > _TOUCHING * size) & (distance < size)
    return Splits(ends[chosen][np.argsort(-across[chosen])], 0.5, cells.vertices.max() + 1)


def _toe_segments(sizes: Sizes) -> tuple[Floats, Floats]:
    """Between each source on a toe and the next: the middle with the size there, and the unit direction."""
    sources = sizes.sources[sizes.is_sharp]
    steps = np.diff(sources[:, :3], axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    on_one_line = (lengths > 0) & (lengths < sources[1:, 3])
    return (sources[1:] + sources[:-1])[on_one_line] / 2, steps[on_one_line] / lengths[on_one_line, None]


def _edges(cells: Cells) -> tuple[Ints, Floats]:
    """The ends (edges, 2) and their places (edges, 2, 3)."""
    pairs = list(combinations(range(4), 2))
    ends = cells.vertices[:, pairs].reshape(-1, 2)
    first = np.unique(edge_keys(ends), return_index=True)[1]
    corners = cells.points[:, cell("tet", ORDER).vertices][:, pairs].reshape(-1, 2, 3)[first]
    return ends[first], corners


def _size_on_toes(filled: Filled, sizes: Sizes) -> Floats:
    """For each node that lies on a toe, the size there. Infinite for the others."""
    sources = sizes.sources[sizes.is_sharp]
    distances, nearest = KDTree(sources[:, :3]).query(filled.nodes[filled.on_edges])
    size = np.full(len(filled.nodes), np.inf)
    size[filled.on_edges] = np.where(distances < _ON_LINE * sources[nearest, 3], sources[nearest, 3], np.inf)
    return size
