"""Giving one number to each node that several cells share."""

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell


def merge_close(points: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """The distinct points, and the number of each given point among them."""
    group = np.zeros(len(points), np.int64)
    for values in points.T:
        order = np.lexsort((values, group))
        new = (np.diff(group[order]) != 0) | (np.diff(values[order]) > tolerance)
        group[order] = np.cumsum(np.append(0, new))[: len(order)]
    return points[np.unique(group, return_index=True)[1]], group


def node_keys(shape: str, order: int, vertices: Ints) -> np.ndarray:
    """A key for each node of each cell, the same in every cell or face that shares the node.

    A node is a weighted mean of its cell's vertices. The key is that mean taken of random 64-bit labels.
    """
    weights = np.rint(cell(shape, 1).basis(cell(shape, order).nodes)[0] * order**3).astype(np.uint64)
    return _labels(vertices) @ weights.T


def lowest_first(tetrahedra: Ints, order: int) -> Ints:
    """The same cells (cells, nodes), each turned so that it starts with its two lowest-numbered vertices.

    Every face then starts with its lowest vertex, as the solver's modes need. Handedness is kept.
    """
    kind = cell("tet", order)
    turns = np.argsort(tetrahedra[:, kind.vertices], 1)
    is_odd = np.triu(turns[:, :, None] > turns[:, None]).sum((1, 2)) % 2 == 1
    turns[is_odd] = turns[is_odd][:, [0, 1, 3, 2]]
    distinct, turn = np.unique(turns, axis=0, return_inverse=True)
    renumberings = kind.find(kind.barycentric @ cell("tet", 1).lattice[distinct])
    return np.take_along_axis(tetrahedra, renumberings[turn.ravel()], 1)


def face_keys(vertices: Ints) -> np.ndarray:
    return _labels(vertices).sum(-1)


def _labels(numbers: Ints) -> np.ndarray:
    """The SplitMix64 hash."""
    z = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))
