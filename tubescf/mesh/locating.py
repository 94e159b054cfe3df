"""Finding points within a mesh, and reading nodal values there."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from tubescf.arrays import Flags, Floats, Ints
from tubescf.mesh.cells import FACTORS, Cell
from tubescf.mesh.mesh import Mesh

_CANDIDATES = (8, 64, 512)  # the nearest cells that are tried, first for every point and then for those that are left
_BOX_MARGIN = 0.06  # of a cell, round its nodes
_NEWTON_STEPS = 6
_SETTLED = 1e-7  # a step in reference coordinates
_UNSETTLED = 1e-3
_INSIDE = 1e-6  # a reference coordinate may be this far outside its cell,
_JUST_OUTSIDE = 0.03  # and this far if no cell holds the point, since faces only approximate the true surface
_FURTHEST = 0.5  # by which Newton's steps may leave the reference cell


@dataclass(frozen=True)
class Located:
    cells: Ints  # numbered shape after shape; -1 outside the mesh
    references: Floats

    @property
    def found(self) -> Flags:
        return self.cells >= 0


class Locator:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._shapes: list[_CellsOfShape] = []
        first = 0
        for kind, block in mesh.each():
            self._shapes.append(_CellsOfShape(kind, block, mesh.nodes, first))
            first += len(block)

    def __call__(self, points: Floats, slack: float = _JUST_OUTSIDE) -> Located:
        """`slack` is how far outside its cell, in reference coordinates, a point may lie."""
        located = Located(np.full(len(points), -1), np.zeros_like(points))
        outside = np.full(len(points), slack)
        for count in _CANDIDATES:
            for shape in self._shapes:
                shape.search(points, count, located, outside)
        return located

    def moved(self, located: Located, points: Floats) -> Located:
        """Points near those that were located, in the same cells, which may then be extrapolated a little."""
        references = located.references.copy()
        for shape in self._shapes:
            rows = shape.rows_of(located)
            references[rows] = shape.newton(located.cells[rows] - shape.first, points[rows], references[rows])
        return Located(np.where(np.isfinite(references).all(1), located.cells, -1), np.nan_to_num(references))

    def values(self, located: Located) -> sparse.csr_array:
        """From nodal values to those at the points. One that was not found has zeros."""
        return self._operator(located, 1)

    def gradients(self, located: Located) -> sparse.csr_array:
        """The same for their gradients (points * 3)."""
        return self._operator(located, 3)

    def _operator(self, located: Located, width: int) -> sparse.csr_array:
        entries = []
        for shape in self._shapes:
            rows = shape.rows_of(located)
            nodes = shape.block[located.cells[rows] - shape.first]
            values, slopes = shape.kind.basis(located.references[rows])
            weights = values[:, None] if width == 1 else np.linalg.solve(slopes @ self._mesh.nodes[nodes], slopes)
            places = width * rows[:, None, None] + np.arange(width)[:, None]
            entries.append([part.ravel() for part in np.broadcast_arrays(weights, places, nodes[:, None])])
        weights, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
        return sparse.csr_array((weights, (rows, columns)), (width * len(located.cells), len(self._mesh.nodes)))


class _CellsOfShape:
    """Each has an affine map that comes near its own, and in that a box round its nodes."""

    def __init__(self, kind: Cell, block: Ints, nodes: Floats, first: int) -> None:
        self.kind = kind
        self.block = block
        self.first = first
        self._nodes = nodes
        self._middle = kind.nodes.mean(0)
        coordinates = nodes[block]
        self._centres = coordinates.mean(1)
        self._to_reference = np.linalg.inv(np.linalg.pinv(kind.nodes - self._middle) @ coordinates)
        own = (coordinates - self._centres[:, None]) @ self._to_reference + self._middle
        margin = _BOX_MARGIN * np.ptp(own, axis=1)
        self._low = own.min(1) - margin
        self._high = own.max(1) + margin
        self._tree = KDTree(self._centres)

    def rows_of(self, located: Located) -> Ints:
        return np.flatnonzero((located.cells >= self.first) & (located.cells < self.first + len(self.block)))

    def search(self, points: Floats, count: int, located: Located, outside: Floats) -> None:
        """Improves `located` and `outside` in place, for the points that no cell holds yet."""
        left = np.flatnonzero(outside > _INSIDE)
        if not len(left):
            return
        near = self._tree.query(points[left], min(count, len(self.block)))[1].reshape(len(left), -1)
        guesses = np.einsum("pci,pcij->pcj", points[left, None] - self._centres[near], self._to_reference[near])
        guesses += self._middle
        in_box = ((guesses > self._low[near]) & (guesses < self._high[near])).all(-1)
        ranked = np.argsort(np.where(in_box, _outside_by(self.kind, guesses), np.inf), 1)
        for choice in ranked.T[: in_box.sum(1).max()]:
            rows = np.flatnonzero((outside[left] > _INSIDE) & in_box[np.arange(len(left)), choice])
            tried = near[rows, choice[rows]]
            reference = self.newton(tried, points[left[rows]], guesses[rows, choice[rows]])
            is_better = _outside_by(self.kind, reference) < outside[left[rows]]
            better = left[rows[is_better]]
            located.cells[better] = self.first + tried[is_better]
            located.references[better] = reference[is_better]
            outside[better] = _outside_by(self.kind, reference[is_better])

    def newton(self, cells: Ints, points: Floats, reference: Floats) -> Floats:
        """NaN where it does not settle."""
        reference = reference.copy()
        steps = np.full(len(cells), np.inf)
        for _ in range(_NEWTON_STEPS):
            rows = np.flatnonzero(steps > _SETTLED)
            if not len(rows):
                break
            coordinates = self._nodes[self.block[cells[rows]]]
            start = np.clip(reference[rows], -_FURTHEST, 1 + _FURTHEST)
            values, gradients = self.kind.basis(start)
            miss = points[rows] - (values[:, None] @ coordinates)[:, 0]
            step = np.linalg.solve((gradients @ coordinates).swapaxes(1, 2), miss[..., None])[..., 0]
            reference[rows] = start + step
            steps[rows] = np.abs(step).max(1)
        return np.where(steps[:, None] < _UNSETTLED, reference, np.nan)


def _outside_by(kind: Cell, reference: Floats) -> Floats:
    beyond = reference.max(-1) if kind.shape in FACTORS else reference.sum(-1)
    if kind.shape == "wedge":
        beyond = np.maximum(beyond, reference[..., :2].sum(-1))
    return np.maximum(-reference.min(-1), beyond - 1)
