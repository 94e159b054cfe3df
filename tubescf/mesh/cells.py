"""Reference cells of any order, with scikit-fem's polynomial spaces and quadrature rules.

A quad is a line times a line, a hex a quad times a line, and a wedge a triangle times a line. Nodes are
equally spaced, and the last factor's node index runs fastest.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem.element import ElementLinePp, ElementTriP1, ElementTriP2, ElementTriP3, ElementTriP4
from skfem.quadrature import get_quadrature_line, get_quadrature_tri

from tubescf.arrays import Floats, Ints

FACTORS = {"quad": ("line", "line"), "hex": ("quad", "line"), "wedge": ("tri", "line")}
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
        p = self.order
        if self.shape == "line":
            return np.arange(p + 1)[:, None]
        if self.shape == "tri":
            return np.array([(i, j) for i in range(p + 1) for j in range(p + 1 - i)])
        return _product(*(factor.lattice for factor in self._factors))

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
        rule = get_quadrature_line if self.shape == "line" else get_quadrature_tri
        points, weights = rule(2 * self.order)
        return points.T, weights

    @cached_property
    def quadrature_gradients(self) -> Floats:
        return self.basis(self.quadrature[0])[1]

    @cached_property
    def faces(self) -> list[tuple[str, Ints]]:
        """Shape and local node numbers of each face of a solid."""
        p = self.order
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
        return values.reshape(-1, nodes), gradients.reshape(-1, points.shape[1], nodes)

    @property
    def _factors(self) -> list["Cell"]:
        return [cell(shape, self.order) for shape in FACTORS[self.shape]]

    @cached_property
    def _coefficients(self) -> tuple[Floats, Floats]:
        """scikit-fem's basis and its gradients, made nodal and written as monomials for quick evaluation."""
        element = (
            ElementLinePp(max(self.order, _LEAST_LINE_ORDER)) if self.shape == "line" else _TRIANGLES[self.order]()
        )
        modes = [element.lbasis(self.nodes.T, i) for i in range(len(self.lattice))]
        values, gradients = (np.stack(part, -1) for part in zip(*modes, strict=True))
        to_monomials = np.linalg.inv(self._monomials(self.nodes)).astype(np.float64)
        return to_monomials, to_monomials @ gradients @ np.linalg.inv(values)

    def _monomials(self, points: Floats) -> Floats:
        powers = [np.vander(x, self.order + 1, increasing=True) for x in points.T]
        return np.prod([p[:, exponents] for p, exponents in zip(powers, self.lattice.T, strict=True)], 0)


@cache
def cell(shape: str, order: int) -> Cell:
    return Cell(shape, order)


def nodes_between(lines: Floats, order: int) -> Floats:
    """Equally spaced nodes (..., intervals, order + 1) between successive values on the last axis."""
    share = np.linspace(0, 1, order + 1)
    return lines[..., :-1, None] * (1 - share) + lines[..., 1:, None] * share


def _product(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.column_stack([np.repeat(first, len(second), 0), np.tile(second, (len(first), 1))])
