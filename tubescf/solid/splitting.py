"""Splitting edges of tetrahedra, and with each edge all the cells and faces that share it."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell
from tubescf.solid.filled import ORDER, Filled

_MIDDLES = np.flatnonzero(cell("tet", ORDER).barycentric.max(1) == 1)  # among a cell's nodes


@dataclass(frozen=True)
class Cells:
    """Tetrahedra of second order, each with its own coordinates."""

    vertices: Ints  # (cells, 4)
    points: Floats  # (cells, 10, 3)
    members: Ints
    triangles: dict[str, Ints]  # the vertices (triangles, 3) of named faces

    @classmethod
    def of(cls, filled: Filled, triangles: dict[str, Ints]) -> "Cells":
        vertices = filled.tetrahedra[:, cell("tet", ORDER).vertices]
        return cls(vertices, filled.nodes[filled.tetrahedra], filled.members, triangles)


@dataclass(frozen=True)
class Splits:
    """Edges, in the order in which they are split. Cells that share a face then part it alike."""

    ends: Ints  # (edges, 2): vertex numbers
    share: float  # of the way from the first end to the second
    first_new: int  # the number of the first edge's new vertex

    def of(self, simplices: Ints) -> tuple[Ints, Ints, Floats]:
        """The parts of triangles or tetrahedra: their vertices, parents, and barycentric coordinates in those."""
        width = simplices.shape[1]
        pairs = np.array(list(combinations(range(width), 2)))
        keys = edge_keys(self.ends)
        by_key = np.argsort(keys)
        parts: tuple[Ints, Ints, Floats] = (
            simplices,
            np.arange(len(simplices)),
            np.tile(np.eye(width), (len(simplices), 1, 1)),
        )
        done = [tuple(part[:0] for part in parts)]
        while len(parts[0]) and len(keys):
            own = edge_keys(parts[0][:, pairs])
            edges = by_key[np.minimum(np.searchsorted(keys, own, sorter=by_key), len(keys) - 1)]
            edges = np.where(keys[edges] == own, edges, len(keys)).min(1)
            is_whole = edges == len(keys)
            done.append(tuple(part[is_whole] for part in parts))
            left = ~is_whole
            parts = self._halved(parts[0][left], parts[1][left], parts[2][left], edges[left])
        vertices, parents, corners = (np.concatenate(part) for part in zip(*done, parts, strict=True))
        return vertices, parents, corners

    def _halved(self, vertices: Ints, parents: Ints, corners: Floats, edges: Ints) -> tuple[Ints, Ints, Floats]:
        at_first, at_second = (vertices == end[:, None] for end in self.ends[edges].T)
        place = (1 - self.share) * corners[at_first] + self.share * corners[at_second]
        halves = [np.where(end, self.first_new + edges[:, None], vertices) for end in (at_first, at_second)]
        places = [np.where(end[..., None], place[:, None], corners) for end in (at_first, at_second)]
        return np.concatenate(halves), np.tile(parents, 2), np.concatenate(places)


def split(cells: Cells, splits: Splits) -> Cells:
    """Each part keeps its parent's own map, so that the shape stays the same and no part can fold."""
    kind = cell("tet", ORDER)
    vertices, parents, corners = splits.of(cells.vertices)
    places = kind.barycentric / ORDER @ corners @ cell("tet", 1).nodes
    points = kind.basis(places.reshape(-1, 3))[0].reshape(len(parents), len(kind.nodes), -1) @ cells.points[parents]
    triangles = {name: splits.of(own)[0] for name, own in cells.triangles.items()}
    return Cells(vertices, points, cells.members[parents], triangles)


def halved(filled: Filled, edges: Ints) -> Filled:
    """`edges` are rows of `edges_of`, and lie on no face. The nodes keep their numbers, and new ones follow."""
    kind = cell("tet", ORDER)
    count = len(filled.nodes)
    cells = split(Cells.of(filled, {}), Splits(edges[:, :2], 0.5, count))
    tetrahedra = np.zeros((len(cells.vertices), len(kind.nodes)), np.int64)
    tetrahedra[:, kind.vertices] = np.append(np.arange(count), edges[:, 2])[cells.vertices]

    before = edges_of(filled.tetrahedra).reshape(-1, 3)
    keys = np.concatenate([edge_keys(before[:, :2]), edge_keys(edges_of(tetrahedra)[..., :2]).ravel()])
    _, first, edge = np.unique(keys, return_index=True, return_inverse=True)
    is_new = first >= len(before)
    middles = np.where(is_new, count + np.cumsum(is_new) - 1, before[first * ~is_new, 2])
    tetrahedra[:, _MIDDLES] = middles[edge[len(before) :]].reshape(len(tetrahedra), -1)

    nodes = np.vstack([filled.nodes, np.empty((is_new.sum(), 3))])
    nodes[tetrahedra] = cells.points
    return replace(filled, nodes=nodes, tetrahedra=tetrahedra, members=cells.members)


def edges_of(tetrahedra: Ints) -> Ints:
    """(cells, 6, 3): the two ends and the middle node of each edge."""
    kind = cell("tet", ORDER)
    ends = kind.vertices[np.nonzero(kind.barycentric[_MIDDLES])[1].reshape(-1, 2)]
    return tetrahedra[:, np.column_stack([ends, _MIDDLES])]


def edge_keys(ends: Ints) -> Ints:
    return ends.min(-1).astype(np.int64) << 32 | ends.max(-1)
