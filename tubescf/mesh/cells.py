"""Reference cells of any order, with scikit-fem's polynomial spaces and quadrature rules.

Lines, triangles and tetrahedra are simplices. A quad is a line times a line, a hex a quad times a line, and a wedge a
triangle times a line. Nodes are equally spaced, and the last index runs fastest.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np
from skfem.element import (
    Element,
    ElementLinePp,
    ElementTetP1,
    ElementTetP2,
    ElementTriP1,
    ElementTriP2,
    ElementTriP3,
    ElementTriP4,
)
from skfem.quadrature import get_quadrature_line, get_quadrature_tet, get_quadrature_tri

from tubescf.arrays import Floats, Ints

FACTORS = {"quad": ("line", "line"), "hex": ("quad", "line"), "wedge": ("tri", "line")}
_SIMPLEX_DIMENSIONS = {"line": 1, "tri": 2, "tet": 3}
_TETRAHEDRA = {1: ElementTetP1, 2: ElementTetP2}
_TET_RULES = {1: 2, 2: 5, 3: 7, 4: 7}  # scikit-fem's with no negative weight. The last is exact to degree 6
_TRIANGLES = {1: ElementTriP1, 2: ElementTriP2, 3: ElementTriP3, 4: ElementTriP4}
SOLID_OF = {"quad": "hex", "tri": "wedge"}
_LEAST_LINE_ORDER = 3  # that scikit-fem's line element is asked for; a lower order takes its first modes


@dataclass(frozen=True)
class Cell:
    shape: str
    order: int

    @cached_property
    def lattice(self) -> Ints:
        """Node positions times the order, (nodes, dimensions)."""
        if self.shape not in FACTORS:
            steps = product(range(self.order + 1), repeat=_SIMPLEX_DIMENSIONS[self.shape])
            return np.array([step for step in steps if sum(step) <= self.order])
        return _product(*(factor.lattice for factor in self._factors))

    @cached_property
    def barycentric(self) -> Ints:
        """Of a simplex: each node's share (nodes, vertices) of each vertex, times the order."""
        return np.column_stack([self.order - self.lattice.sum(1), self.lattice[:, ::-1]])

    @property
    def nodes(self) -> Floats:
        return self.lattice / self.order

    @cached_property
    def vertices(self) -> Ints:
        """Local numbers of the corner nodes, in the node order of the linear cell."""
        return self.find(cell(self.shape, 1).lattice * self.order)

    @cached_property
    def turned_over(self) -> Ints:
        """The renumbering that changes a cell's handedness."""
        return self.find(self.lattice[:, [1, 0, 2][: self.lattice.shape[1]]])

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Points and weights that integrate the stiffness of an undistorted cell exactly."""
        if self.shape in FACTORS:
            (first, first_weights), (second, second_weights) = (f.quadrature for f in self._factors)
            return _product(first, second), np.outer(first_weights, second_weights).ravel()
        rule = {"line": get_quadrature_line, "tri": get_quadrature_tri, "tet": get_quadrature_tet}[self.shape]
        points, weights = rule(_TET_RULES[self.order] if self.shape == "tet" else 2 * self.order)
        return points.T, weights

    @cached_property
    def quadrature_gradients(self) -> Floats:
        return self.basis(self.quadrature[0])[1]

    @cached_property
    def faces(self) -> list[tuple[str, Ints]]:
        """Shape and local node numbers of each face of a solid."""
        p = self.order
        if self.shape == "tet":
            corners = cell("tet", 1).lattice
            shares = cell("tri", p).barycentric
            return [("tri", self.find(shares @ np.delete(corners, opposite, 0))) for opposite in range(4)]
        base = self._factors[0]
        ends = [np.column_stack([base.lattice, np.full(len(base.lattice), k)]) for k in (0, p)]
        ring = [(0, 0), (1, 0), (1, 1), (0, 1)] if base.shape == "quad" else [(0, 0), (1, 0), (0, 1)]
        along, up = cell("quad", p).lattice.T
        sides = [
            np.column_stack([np.outer(p - along, a) + np.outer(along, b), up])
            for a, b in zip(ring, ring[1:] + ring[:1], strict=True)
        ]
        return [(base.shape, self.find(end)) for end in ends] + [("quad", self.find(s)) for s in sides]

    def find(self, lattice: Ints) -> Ints:
        """Local numbers of the nodes at these lattice positions."""
        return (lattice[..., None, :] == self.lattice).all(-1).argmax(-1)

    def basis(self, points: Floats) -> tuple[Floats, Floats]:
        """Shape functions (points, nodes) and their gradients (points, dimensions, nodes)."""
        if self.shape not in FACTORS:
            values = self._monomials(points)
            return values @ self._coefficients[0], (values @ self._coefficients[1]).transpose(1, 0, 2)
        a, da = self._factors[0].basis(points[:, :-1])
        b, db = self._factors[1].basis(points[:, -1:])
        values = a[:, :, None] * b[:, None, :]
        gradients = np.concatenate([da[..., None] * b[:, None, None], a[:, None, :, None] * db[:, :, None]], 1)
        nodes = len(self.lattice)
        return values.reshape(len(points), nodes), gradients.reshape(*points.shape, nodes)

    @property
    def _factors(self) -> list["Cell"]:
        return [cell(shape, self.order) for shape in FACTORS[self.shape]]

    @cached_property
    def _coefficients(self) -> tuple[Floats, Floats]:
        """scikit-fem's basis and its gradients, made nodal and written as monomials for quick evaluation."""
        element = self._element()
        modes = [element.lbasis(self.nodes.T, i) for i in range(len(self.lattice))]
        values, gradients = (np.stack(part, -1) for part in zip(*modes, strict=True))
        to_monomials = np.linalg.inv(self._monomials(self.nodes)).astype(np.float64)
        return to_monomials, to_monomials @ gradients @ np.linalg.inv(values)

    def _element(self) -> "Element | _BarycentricProducts":
        if self.shape == "line":
            return ElementLinePp(max(self.order, _LEAST_LINE_ORDER))
        if self.shape == "tri":
            return _TRIANGLES[self.order]()
        return _TETRAHEDRA[self.order]() if self.order in _TETRAHEDRA else _BarycentricProducts(self.barycentric)

    def _monomials(self, points: Floats) -> Floats:
        powers = [np.vander(x, self.order + 1, increasing=True) for x in points.T]
        return np.prod([p[:, exponents] for p, exponents in zip(powers, self.lattice.T, strict=True)], 0)


@dataclass(frozen=True, eq=False)
class _BarycentricProducts:
    """scikit-fem's tetrahedra end at order 2. Products of its linear functions span any order (Bernstein's basis)."""

    exponents: Ints  # (functions, 4)

    def lbasis(self, points: Floats, number: int) -> tuple[Floats, Floats]:
        value = np.ones(points.shape[1])
        gradient = np.zeros_like(points)
        for vertex in np.repeat(np.arange(4), self.exponents[number]):
            factor, slope = ElementTetP1().lbasis(points, vertex)
            gradient = gradient * factor + value * slope
            value = value * factor
        return value, gradient


@cache
def cell(shape: str, order: int) -> Cell:
    return Cell(shape, order)


def nodes_between(lines: Floats, order: int) -> Floats:
    """Equally spaced nodes (..., intervals, order + 1) between successive values on the last axis."""
    share = np.linspace(0, 1, order + 1)
    return lines[..., :-1, None] * (1 - share) + lines[..., 1:, None] * share


def _product(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.column_stack([np.repeat(first, len(second), 0), np.tile(second, (len(first), 1))])
