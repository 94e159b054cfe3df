"""Straight lines of nodes through a plain wall, from one surface to the other."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import Cell, cell
from tubescf.mesh.numbering import node_keys

_STRAIGHT = 1e-9  # a line's greatest distance from straight, over its length
_ROUND_OFF = 1e-12  # of the greatest coordinate, allowed on top of that
_NO_WEIGHT = 1e-9  # a vertex whose shape function is less at a node has no part in it


@dataclass(frozen=True, eq=False)
class WallLines:
    rank: Ints  # of each node, in an order where the vertices of each line follow each other from the outside in
    groups: list[tuple[Ints, Floats]]  # for each length: the nodes (lines, nodes), and their depths from 0 to 1

    @classmethod
    def through(cls, nodes: Floats, cells: Iterable[tuple[Cell, Ints]], line: Ints, depth: Floats) -> "WallLines":
        """From the number of the line that each vertex lies on, or -1, and its depth. Other nodes lie between."""
        keys = np.zeros(len(nodes), np.uint64)
        depths = np.zeros(len(nodes))
        order = 1
        for kind, block in cells:
            order = kind.order
            lines = line[block[:, kind.vertices]]
            linear = cell(kind.shape, 1).basis(kind.nodes)[0]
            off_line = (lines < 0) @ (linear.T > _NO_WEIGHT)
            keys[block] = np.where(off_line, 0, node_keys(kind.shape, order, lines))
            depths[block] = depth[block[:, kind.vertices]] @ linear.T
        listed = np.lexsort((depths, keys))
        distinct, starts, lengths = np.unique(keys[listed], return_index=True, return_counts=True)
        groups = []
        for length in np.unique(lengths[(distinct > 0) & (lengths > 1) & ((lengths - 1) % order == 0)]):
            lines = listed[starts[(distinct > 0) & (lengths == length), None] + np.arange(length)]
            arms = nodes[lines] - nodes[lines[:, :1]]
            shares = np.sum(arms * arms[:, -1:], -1) / np.sum(arms[:, -1:] ** 2, -1)
            strays = np.abs(arms - shares[..., None] * arms[:, -1:]).max((1, 2))
            straight = strays < _STRAIGHT * np.abs(arms[:, -1]).max(1) + _ROUND_OFF * np.abs(nodes).max()
            if straight.any():
                groups.append((lines[straight], shares[straight]))
        return cls(np.argsort(np.lexsort((depth, line))), groups)
