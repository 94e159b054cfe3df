"""Nested dissection of a mesh: the order in which its nodes are eliminated.

The cells are halved again and again, which gives a binary tree. A node is eliminated in the smallest subtree that
holds all its cells, after the nodes of the subtrees within that one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Ints
from tubescf.solver.bisection import bisect

AT_VERTEX, ELSEWHERE = 2, 1  # the entries of an incidence matrix, by where the node lies
_MOST_NODES_PER_LEAF = 190  # a node counts for each of its cells in equal shares
_VERTICES_OF_FACE = 3  # at least; cells with fewer in common meet at an edge or a vertex


@dataclass(frozen=True, eq=False)
class Front:
    """A part of the mesh. Its nodes have ranks `first` to `stop`; it eliminates those from `start` on."""

    first: int
    start: int
    stop: int
    rim: Ints  # sorted ranks of the nodes that it shares with the rest of the mesh
    children: tuple["Front", ...]
    cells: Ints  # of a leaf

    @cached_property
    def nodes(self) -> Ints:
        return np.concatenate([np.arange(self.start, self.stop), self.rim])

    def post_order(self) -> list["Front"]:
        return [front for child in self.children for front in child.post_order()] + [self]


@dataclass(frozen=True)
class _Subtree:
    """A front before the nodes have their ranks."""

    first: int
    start: int
    stop: int
    children: tuple["_Subtree", ...]
    cells: Ints


def dissect(incidence: sparse.csr_array) -> tuple[Front, Ints]:
    """The tree of fronts and the rank of each node, from which cells (rows) have which nodes (columns).

    A front has two children or none. Leaves are of like size, and need not be at the same depth.
    """
    halves, leaf = _halve_repeatedly(incidence)
    first_leaf, last_leaf = _leaves_of_nodes(incidence, leaf)
    rank = np.empty(incidence.shape[1], np.int64)

    def subtree(level: int, cells: Ints, nodes: Ints, first: int) -> _Subtree:
        """Ranks `nodes`, which no other cells have, from `first` on."""
        children = []
        start = first
        stop = first + len(nodes)
        if leaf[cells].min() < leaf[cells].max():
            in_second = halves[level][cells]
            for half in (cells[~in_second], cells[in_second]):
                inside = (first_leaf[nodes] >= leaf[half].min()) & (last_leaf[nodes] <= leaf[half].max())
                children.append(subtree(level + 1, half, nodes[inside], start))
                start = children[-1].stop
                nodes = nodes[~inside]
        rank[nodes] = np.arange(start, stop)
        return _Subtree(first, start, stop, tuple(children), cells)

    # Nodes between the same two leaves stay together, so that a child's update is added in few, large blocks.
    nodes = np.lexsort((last_leaf, first_leaf))
    root = subtree(0, np.arange(incidence.shape[0]), nodes, 0)
    return _with_rims(root, sparse.csr_array((incidence.data, rank[incidence.indices], incidence.indptr))), rank


def _with_rims(subtree: _Subtree, ranked: sparse.csr_array) -> Front:
    children = tuple(_with_rims(child, ranked) for child in subtree.children)
    if children:
        cells: Ints = np.empty(0, np.int64)
        touched = np.concatenate([child.rim for child in children])
    else:
        cells = subtree.cells
        touched = ranked[cells].indices.astype(np.int64)
    rim = np.unique(touched[touched >= subtree.stop])
    return Front(subtree.first, subtree.start, subtree.stop, rim, children, cells)


def _halve_repeatedly(incidence: sparse.csr_array) -> tuple[list[Flags], Ints]:
    """For each level, which cells fall in the second half of their part; and each cell's leaf, from left to right."""
    neighbours = _face_neighbours(incidence)
    has = incidence > 0
    weights = has @ (1 / has.sum(0))
    part: Ints = np.zeros(len(weights), np.int64)
    halves: list[Flags] = []
    while True:
        is_large = (np.bincount(part, weights) > _MOST_NODES_PER_LEAF) & (np.bincount(part) > 1)
        cells = np.flatnonzero(is_large[part])
        if not len(cells):
            return halves, part
        graph = _within_parts(neighbours, part)
        borders = neighbours.sum(1) - graph.sum(1)
        half = np.zeros(len(part), bool)
        half[cells] = bisect(graph[cells][:, cells], weights[cells], borders[cells], _renumbered(part[cells]))
        halves.append(half)
        part = _renumbered(2 * part + half)


def _face_neighbours(incidence: sparse.csr_array) -> sparse.coo_array:
    """What a cut between two cells costs, where they meet at a face: about the nodes that it adds to a separator."""
    vertices = (incidence == AT_VERTEX).astype(np.int8)
    others = (incidence == ELSEWHERE).astype(np.int32)
    at_face = vertices @ vertices.T >= _VERTICES_OF_FACE
    # Most of a face's other nodes lie on its edges, and count for two faces. Its vertices count for four to six.
    shared = ((others @ others.T).multiply(at_face) + at_face).tocoo()
    return _some_edges(shared, shared.row != shared.col).tocoo()


def _within_parts(graph: sparse.coo_array, part: Ints) -> sparse.csr_array:
    return _some_edges(graph, part[graph.row] == part[graph.col])


def _some_edges(graph: sparse.coo_array, kept: Flags) -> sparse.csr_array:
    ends = graph.row[kept].astype(np.int32), graph.col[kept].astype(np.int32)  # as older SciPy's csgraph needs
    return sparse.csr_array((graph.data[kept], ends), graph.shape)


def _leaves_of_nodes(incidence: sparse.csr_array, leaf: Ints) -> tuple[Ints, Ints]:
    """The first and the last leaf that has each node."""
    by_node = incidence.tocsc()
    leaves = leaf[by_node.indices]
    return np.minimum.reduceat(leaves, by_node.indptr[:-1]), np.maximum.reduceat(leaves, by_node.indptr[:-1])


def _renumbered(labels: Ints) -> Ints:
    """From zero and without gaps, in the same order."""
    return np.unique(labels, return_inverse=True)[1]
