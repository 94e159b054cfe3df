"""The stiffness of an isotropic solid, cell by cell, and nodal forces from surface tractions."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.mesh.cells import Cell
from tubescf.mesh.mesh import Blocks, Mesh, jacobians

Traction = Callable[[Floats], Floats]  # points (..., 3) -> force per area (..., 3), in MPa
_BATCH = 32  # cells at a time, so that their arrays stay in the cache


class Stiffness:
    """The whole matrix is never formed. Unknown 3n + i is component i of independent node n."""

    def __init__(self, mesh: Mesh, ties: sparse.csr_array, youngs_modulus: float, poisson: float) -> None:
        """`ties` gives the displacement of every node of the mesh from those of the independent nodes."""
        self._mesh, self._ties = mesh, ties
        self._lambda, self._mu = lame_constants(youngs_modulus, poisson)
        self._inverses = {kind.shape: _weighted_inverses(kind, mesh.nodes[block]) for kind, block in mesh.each()}

    def assemble(self, cells: Ints, nodes: Ints) -> Floats:
        """The dense matrix of some cells, numbered shape after shape, on their sorted independent nodes."""
        size = 3 * len(nodes)
        matrix = np.zeros(size * size)
        for kind, block in self._mesh.each():
            for number in cells[(cells >= 0) & (cells < len(block))]:
                own, gradients = self._untie(block[number], kind.quadrature_gradients)
                index = (3 * np.searchsorted(nodes, own) + np.arange(3)[:, None]).ravel()
                local = self._cell_matrix(self._inverses[kind.shape][number].swapaxes(1, 2) @ gradients)
                np.add.at(matrix, (size * index[:, None] + index).ravel(), local.ravel())
            cells = cells - len(block)
        return matrix.reshape(size, size)

    def forces(self, displacements: Floats, near: Flags | None = None) -> Floats:
        """K times (unknowns, loads), summed over all cells, or over those that have a node in `near`."""
        count, loads = self._ties.shape[1], displacements.shape[1]
        u = (self._ties @ displacements.reshape(count, 3 * loads)).reshape(len(self._mesh.nodes), 3, loads)
        near = None if near is None else abs(self._ties) @ near > 0
        total = np.zeros_like(u)
        for kind, block in self._mesh.each():
            chosen = np.arange(len(block)) if near is None else np.flatnonzero(near[block].any(1))
            for start in range(0, len(chosen) * bool(u.size), _BATCH):
                batch = chosen[start : start + _BATCH]
                inverses = self._inverses[kind.shape][batch]
                np.add.at(total, block[batch], _cell_forces(kind, inverses, u[block[batch]], self._lambda, self._mu))
        return (self._ties.T @ total.reshape(len(u), 3 * loads)).reshape(displacements.shape)

    def _untie(self, nodes: Ints, gradients: Floats) -> tuple[Ints, Floats]:
        """The independent nodes that a cell depends on, and the gradients of their shape functions."""
        ties = self._ties
        starts, counts = ties.indptr[nodes], ties.indptr[nodes + 1] - ties.indptr[nodes]
        if counts.max() == 1:
            return ties.indices[starts], gradients
        entries = np.repeat(starts + counts - np.cumsum(counts), counts) + np.arange(counts.sum())
        own, columns = np.unique(ties.indices[entries], return_inverse=True)
        weights = np.zeros((len(nodes), len(own)))
        weights[np.repeat(np.arange(len(nodes)), counts), columns] = ties.data[entries]
        return own, (gradients.reshape(-1, len(nodes)) @ weights).reshape(len(gradients), 3, -1)

    def _cell_matrix(self, gradients: Floats) -> Floats:
        """(i, a, j, b) for component i of node a and j of node b, from weighted gradients (points, i, a)."""
        flat = gradients.reshape(len(gradients), -1)
        products = (flat.T @ (self._mu * flat)).reshape(gradients.shape[1:] * 2)
        shear = products[0, :, 0] + products[1, :, 1] + products[2, :, 2]
        matrix = self._lambda / self._mu * products
        matrix += products.swapaxes(0, 2)
        for i in range(3):
            matrix[i, :, i] += shear
        return matrix


def lame_constants(youngs_modulus: float, poisson: float) -> tuple[float, float]:
    mu = youngs_modulus / (2 * (1 + poisson))
    return 2 * mu * poisson / (1 - 2 * poisson), mu


def nodal_forces(
    mesh: Mesh, cells: Blocks, youngs_modulus: float, poisson: float, fields: Sequence[Floats], nodes: Ints
) -> Floats:
    """The forces (fields, nodes, 3, loads) at some sorted nodes that hold these cells in each displacement field."""
    total = np.zeros((len(fields), len(nodes), *fields[0].shape[1:]))
    for kind, block in mesh.each(cells):
        wanted = np.isin(block, nodes)
        inverses = _weighted_inverses(kind, mesh.nodes[block])
        for forces, field in zip(total, fields, strict=True):
            loads = np.flatnonzero(field[nodes].any((0, 1)))
            local = _cell_forces(kind, inverses, field[block][..., loads], *lame_constants(youngs_modulus, poisson))
            summed = np.zeros((len(nodes), *local.shape[2:]))
            np.add.at(summed, np.searchsorted(nodes, block[wanted]), local[wanted])
            forces[..., loads] += summed
    return total


def _weighted_inverses(kind: Cell, coordinates: Floats) -> Floats:
    """d(reference_r)/d(x_i) as (cells, points, r, i), times the root of the point's share of the volume."""
    at, weights = kind.quadrature
    matrices = jacobians(kind, coordinates, at)
    cofactors = np.cross(matrices[:, :, [1, 2, 0]], matrices[:, :, [2, 0, 1]])
    volumes = np.sum(matrices[:, :, 0] * cofactors[:, :, 0], -1)
    if not (volumes > 0).all():
        raise AnalysisError("An element has a non-positive Jacobian.")
    return cofactors * np.sqrt(weights / volumes)[..., None, None]


def _cell_forces(kind: Cell, inverses: Floats, u: Floats, lame: float, mu: float) -> Floats:
    """Each cell's stiffness times its displacements (cells, nodes, 3, loads)."""
    cells, nodes, _, loads = u.shape
    reference = kind.quadrature_gradients.reshape(-1, nodes)
    slopes = (reference @ u.reshape(cells, nodes, 3 * loads)).reshape(*inverses.shape[:3], 3 * loads)
    gradient = (inverses.swapaxes(2, 3) @ slopes).reshape(*inverses.shape, loads)
    stress = mu * (gradient + gradient.swapaxes(2, 3))
    stress[:, :, [0, 1, 2], [0, 1, 2]] += lame * np.einsum("eqiil->eql", gradient)[:, :, None]
    flux = (inverses @ stress.reshape(slopes.shape)).reshape(cells, len(reference), 3 * loads)
    return (reference.T @ flux).reshape(u.shape)


def surface_quadrature(mesh: Mesh, faces: Blocks) -> tuple[Floats, sparse.csr_array]:
    """Points on the faces, and the matrix (nodes, points) that turns tractions there into nodal forces."""
    points, matrices = [], []
    for kind, block in mesh.each(faces):
        at, weights = kind.quadrature
        values = kind.basis(at)[0]
        tangents = jacobians(kind, mesh.nodes[block], at)
        areas = np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=-1) * weights
        points.append((values @ mesh.nodes[block]).reshape(-1, 3))
        rows, columns = np.broadcast_arrays(block[:, None, :], np.arange(areas.size).reshape(*areas.shape, 1))
        entries = (areas[..., None] * values).ravel(), (rows.ravel(), columns.ravel())
        matrices.append(sparse.coo_array(entries, shape=(len(mesh.nodes), areas.size)))
    return np.concatenate(points), sparse.hstack(matrices, format="csr")
