"""Hierarchical shape functions of the reference cells (Szabo and Babuska, Finite Element Analysis, 1991).

They span the same polynomials as a cell's nodal ones. A vertex mode is linear, and every other mode adds one degree
on an edge, a face or the interior, so that any of those can be left out. Each is carried by one node of its edge,
face or interior. Neighbours agree on which, and on the sign, by counting from the lowest-ranked vertex there.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from tubescf.arrays import Flags, Floats, Ints
from tubescf.mesh.cells import FACTORS, cell


@dataclass(frozen=True, eq=False)
class Modes:
    shape: str
    order: int
    values: Floats  # (nodes, modes): each mode at the cell's nodes
    excess: Ints  # (modes, factors): its degree beyond linear on each simplex that the cell is a product of
    vertices: Flags  # (modes, vertices): those whose ranks decide its carrier and its sign
    carrier: Ints  # (modes, vertices): its node, if that vertex is the lowest
    sign: Floats  # (modes, vertices)

    @cached_property
    def from_values(self) -> Floats:
        """(modes, nodes): the coefficients that give any nodal values."""
        inverse = np.linalg.inv(self.values)
        return np.where(np.abs(inverse) > 1e-10, inverse, 0.0)

    @cached_property
    def quadrature_gradients(self) -> Floats:
        """(points, 3, modes)"""
        return cell(self.shape, self.order).quadrature_gradients @ self.values

    def in_cells(self, block: Ints, rank: Ints) -> tuple[Ints, Floats]:
        """The carrier node and the sign (cells, modes) of each mode of cells (cells, nodes)."""
        ranks = rank[block[:, cell(self.shape, self.order).vertices]]
        entities, entity = np.unique(self.vertices, axis=0, return_inverse=True)
        lowest = np.where(entities, ranks[:, None], rank.max() + 1).argmin(-1)[:, entity.ravel()]
        every = np.arange(len(self.excess))
        return np.take_along_axis(block, self.carrier[every, lowest], 1), self.sign[every, lowest]


@cache
def modes(shape: str, order: int) -> Modes:
    if shape == "line":
        return _of_line(order)
    if shape not in FACTORS:
        return _of_simplex(shape, order)
    first, second = (modes(factor, order) for factor in FACTORS[shape])
    count = len(second.excess)
    excess = np.column_stack([np.repeat(first.excess, count, 0), np.tile(second.excess, (len(first.excess), 1))])
    carrier = np.kron(first.carrier * count, np.ones_like(second.carrier))
    carrier += np.kron(np.ones_like(first.carrier), second.carrier)
    values, vertices, sign = (np.kron(getattr(first, n), getattr(second, n)) for n in ("values", "vertices", "sign"))
    return Modes(shape, order, values, excess, vertices, carrier, sign)


def _bubble(degree: int, start: Floats, end: Floats) -> Floats:
    """An integrated Legendre polynomial, in the barycentric coordinates of an edge's two ends."""
    return 4 * start * end * legendre.Legendre.basis(degree - 1).deriv()(end - start) / (degree - 1) ** 2


def _of_line(order: int) -> Modes:
    """Modes are listed as the nodes are: the first vertex, degrees 2 and up, and the second vertex."""
    x = np.linspace(0, 1, order + 1)
    places = np.arange(order + 1)
    excess = places % order
    values = np.column_stack([1 - x, *(_bubble(degree, 1 - x, x) for degree in range(2, order + 1)), x])
    vertices = np.column_stack([places < order, places > 0])
    carrier = np.column_stack([places, np.where(excess, order - places, places)])
    sign = np.column_stack([np.ones(order + 1), np.where(excess, (-1.0) ** (excess + 1), 1)])
    return Modes("line", order, values, excess[:, None], vertices, carrier, sign)


def _of_simplex(shape: str, order: int) -> Modes:
    """The modes of a face single out its first vertex, so that must be the same one in all cells that share it.

    Wedges have it so by the way they are swept, and tetrahedra through `mesh.numbering.lowest_first`.
    """
    counts = cell(shape, order).barycentric
    shares = counts.T / order
    values = []
    excess = np.zeros(len(counts), np.int64)
    deciding = counts > 0
    carrier = np.repeat(np.arange(len(counts))[:, None], len(shares), 1)
    sign = np.ones(counts.shape)
    for node, count in enumerate(counts):
        own = np.flatnonzero(count)
        excess[node] = count[own[1:]].sum()
        if len(own) in (1, 4):
            values.append(len(own) ** len(own) * shares[own].prod(0))
            continue
        # The last two vertices may come in either order, and the mode is even or odd between them.
        start, end = own[-2:]
        if len(own) == 2:
            values.append(_bubble(count[end] + 1, shares[start], shares[end]))
        else:
            deciding[node, own[0]] = False
            across = (shares[end] - shares[start]) ** (count[end] - 1)
            values.append(27 * shares[own].prod(0) * (3 * shares[own[0]] - 1) ** (count[start] - 1) * across)
        mirrored = count.copy()
        mirrored[[start, end]] = count[[end, start]]
        carrier[node, end] = (counts == mirrored).all(1).argmax()
        sign[node, end] = (-1.0) ** (count[end] + 1)
    return Modes(shape, order, np.column_stack(values), excess[:, None], deciding, carrier, sign)
