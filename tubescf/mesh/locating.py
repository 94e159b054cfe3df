"""Finding points within a mesh of tetrahedra."""

import numpy as np
from scipy.spatial import KDTree

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import Mesh

# For every point, and then for those that are left: how many of the nearest cells are ranked by how near their
# straight sides come to holding it, and how many of those are tried.
_SEARCHES = ((8, 6), (64, 6), (512, 40))
_NEWTON_STEPS = 3
_INSIDE = 1e-6  # a barycentric coordinate may be this far below zero
_JUST_OUTSIDE = 0.03  # and this far if no cell holds the point, since faces only approximate the true surface
_FURTHEST = 0.5  # by which Newton's steps may leave the reference cell


class Locator:
    def __init__(self, mesh: Mesh) -> None:
        self._kind = cell("tet", mesh.order)
        self._nodes = mesh.nodes
        self._block = mesh.cells["tet"]
        corners = mesh.nodes[self._block[:, self._kind.vertices]]
        self._origins = corners[:, 0]
        self._to_reference = np.linalg.inv(corners[:, :0:-1] - corners[:, :1])
        self._centres = KDTree(corners.mean(1))

    def __call__(self, points: Floats) -> tuple[Ints, Floats]:
        """Each point's cell, or -1 if it lies outside the mesh, and its reference coordinates there."""
        cells = np.full(len(points), -1)
        references = np.zeros_like(points)
        outside = np.full(len(points), _JUST_OUTSIDE)
        for count, tries in _SEARCHES:
            left = np.flatnonzero(outside > _INSIDE)
            if not len(left):
                break
            near = self._centres.query(points[left], min(count, len(self._block)))[1]
            guesses = np.einsum("pci,pcij->pcj", points[left, None] - self._origins[near], self._to_reference[near])
            for choice in np.argsort(_outside_by(guesses), 1).T[:tries]:
                rows = np.flatnonzero(outside[left] > _INSIDE)
                tried = near[rows, choice[rows]]
                reference = self._newton(tried, points[left[rows]], guesses[rows, choice[rows]])
                is_better = _outside_by(reference) < outside[left[rows]]
                better = left[rows[is_better]]
                cells[better] = tried[is_better]
                references[better] = reference[is_better]
                outside[better] = _outside_by(reference[is_better])
        return cells, references

    def _newton(self, cells: Ints, points: Floats, reference: Floats) -> Floats:
        coordinates = self._nodes[self._block[cells]]
        for _ in range(_NEWTON_STEPS):
            reference = np.clip(reference, -_FURTHEST, 1 + _FURTHEST)
            values, gradients = self._kind.basis(reference)
            miss = points - (values[:, None] @ coordinates)[:, 0]
            step = np.linalg.solve((gradients @ coordinates).swapaxes(1, 2), miss[..., None])[..., 0]
            reference = reference + step
        return np.where(np.abs(step).max(1, keepdims=True, initial=0) < _JUST_OUTSIDE, reference, -1.0)


def _outside_by(reference: Floats) -> Floats:
    return np.maximum(-reference.min(-1), reference.sum(-1) - 1)
