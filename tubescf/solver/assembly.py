"""The stiffness of an isotropic solid, cell by cell, and nodal forces from surface tractions."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.mesh.cells import Cell
from tubescf.mesh.mesh import Blocks, Mesh, cofactors, jacobians
from tubescf.solver.modes import modes
from tubescf.solver.space import Space

Traction = Callable[[Floats], Floats]  # points (..., 3) -> force per area (..., 3), in MPa
_BATCH_SIZE = 200  # cells times loads at a time, so that their arrays stay in the cache


class Stiffness:
    """The whole matrix is never formed. Unknown 3n + i is component i of the mode of rank n."""

    def __init__(self, space: Space, rank: Ints, frame: Floats, youngs_modulus: float, poisson: float) -> None:
        """Components are along the rows of `frame`."""
        self._space = space
        self._ties = sparse.csr_array(space.ties[:, np.argsort(rank)])
        self._lambda, self._mu = lame_constants(youngs_modulus, poisson)
        nodes = space.mesh.nodes @ frame.T
        self._inverses = {kind.shape: weighted_inverses(kind, nodes[block]) for kind, block in space.mesh.each()}
        self._cells = [cell for kind, _ in space.mesh.each() for cell in self._own_modes(kind)]

    def assemble(self, cells: Ints, ranks: Ints) -> Floats:
        """The dense matrix of some cells, numbered shape after shape, on the modes of these sorted ranks."""
        size = 3 * len(ranks)
        matrix = np.zeros(size * size)
        for number in cells.tolist():
            reference, inverses, own, local, weights = self._cells[number]
            gradients = reference[:, :, local] * weights if weights.ndim == 1 else _mixed(reference, local, weights)
            index = (3 * np.searchsorted(ranks, own) + np.arange(3)[:, None]).ravel()
            stiffness = self._cell_matrix(inverses.swapaxes(1, 2) @ gradients)
            np.add.at(matrix, (size * index[:, None] + index).ravel(), stiffness.ravel())
        return matrix.reshape(size, size)

    def forces(self, amplitudes: Floats, near: Flags | None = None) -> Floats:
        """K times (unknowns, loads), summed over all cells, or over those that have a mode in `near`."""
        loads = amplitudes.shape[1]
        if not loads:
            return amplitudes
        by_mode = amplitudes.reshape(-1, 3 * loads)
        total = np.zeros_like(by_mode)
        near = None if near is None else abs(self._ties) @ near > 0
        for kind, _ in self._space.mesh.each():
            slots = self._space.slots[kind.shape]
            chosen = np.arange(len(slots)) if near is None else np.flatnonzero(near[slots].any(1))
            gather = self._gather(kind, chosen)
            local = (gather @ by_mode).reshape(len(chosen), slots.shape[1], 3, loads)
            reference = modes(kind.shape, kind.order).quadrature_gradients
            forces = cell_forces(reference, self._inverses[kind.shape][chosen], local, self._lambda, self._mu)
            total += gather.T @ forces.reshape(-1, 3 * loads)
        return total.reshape(amplitudes.shape)

    def _gather(self, kind: Cell, cells: Ints) -> sparse.csr_array:
        """From the independent modes to the signed modes (cells x modes) of some cells."""
        gather = self._ties[self._space.slots[kind.shape][cells].ravel()]
        gather.data *= np.repeat(self._space.signs[kind.shape][cells].ravel(), np.diff(gather.indptr))
        return gather

    def _own_modes(self, kind: Cell) -> list[tuple[Floats, Floats, Ints, Ints, Floats]]:
        """For each cell: its tables, the ranks of its modes, and the reference modes and weights that make them."""
        count, width = self._space.slots[kind.shape].shape
        gather = self._gather(kind, np.arange(count))
        rows = np.repeat(np.tile(np.arange(width), count), np.diff(gather.indptr))
        reference = modes(kind.shape, kind.order).quadrature_gradients
        found: list[tuple[Floats, Floats, Ints, Ints, Floats]] = []
        for number, (start, stop) in enumerate(zip(gather.indptr[:-1:width], gather.indptr[width::width], strict=True)):
            own = gather.indices[start:stop]
            local = rows[start:stop]
            weights = gather.data[start:stop]
            if np.any(np.abs(weights) != 1):
                own, columns = np.unique(own, return_inverse=True)
                local, places = np.unique(local, return_inverse=True)
                mix = np.zeros((len(local), len(own)))
                mix[places, columns] = weights
                weights = mix
            found.append((reference, self._inverses[kind.shape][number], own, local, weights))
        return found

    def _cell_matrix(self, gradients: Floats) -> Floats:
        """(i, a, j, b) for component i of mode a and j of mode b, from weighted gradients (points, i, a)."""
        flat = gradients.reshape(len(gradients), -1)
        products = (flat.T @ (self._mu * flat)).reshape(gradients.shape[1:] * 2)
        shear = products[0, :, 0] + products[1, :, 1] + products[2, :, 2]
        matrix = self._lambda / self._mu * products
        matrix += products.swapaxes(0, 2)
        for i in range(3):
            matrix[i, :, i] += shear
        return matrix


def _mixed(reference: Floats, local: Ints, weights: Floats) -> Floats:
    return (reference.reshape(-1, reference.shape[-1])[:, local] @ weights).reshape(len(reference), 3, -1)


def lame_constants(youngs_modulus: float, poisson: float) -> tuple[float, float]:
    mu = youngs_modulus / (2 * (1 + poisson))
    return 2 * mu * poisson / (1 - 2 * poisson), mu


def weighted_inverses(kind: Cell, coordinates: Floats) -> Floats:
    """d(reference_r)/d(x_i) as (cells, points, r, i), times the root of the point's share of the volume."""
    at, weights = kind.quadrature
    matrices = jacobians(kind, coordinates, at)
    inverses = cofactors(matrices)
    volumes = np.einsum("cpi,cpi->cp", matrices[:, :, 0], inverses[:, :, 0])
    if not (volumes > 0).all():
        raise AnalysisError("An element has a non-positive Jacobian.")
    return inverses * np.sqrt(weights / volumes)[..., None, None]


def cell_forces(reference: Floats, inverses: Floats, u: Floats, lame: float, mu: float) -> Floats:
    """Each cell's stiffness times its displacements (cells, functions, 3, loads).

    `reference` has the gradients (points, 3, functions) of nodal or hierarchical shape functions.
    """
    _, functions, _, loads = u.shape
    reference = reference.reshape(-1, functions)
    forces = np.empty_like(u)
    step = _BATCH_SIZE // loads + 1
    for batch in (slice(start, start + step) for start in range(0, len(u), step)):
        own = inverses[batch]
        slopes = (reference @ u[batch].reshape(-1, functions, 3 * loads)).reshape(*own.shape[:3], 3 * loads)
        gradient = (own.swapaxes(2, 3) @ slopes).reshape(*own.shape, loads)
        stress = mu * (gradient + gradient.swapaxes(2, 3))
        dilatation = lame * (gradient[:, :, 0, 0] + gradient[:, :, 1, 1] + gradient[:, :, 2, 2])
        for i in range(3):
            stress[:, :, i, i] += dilatation
        flux = (own @ stress.reshape(slopes.shape)).reshape(len(own), len(reference), 3 * loads)
        forces[batch] = (reference.T @ flux).reshape(-1, functions, 3, loads)
    return forces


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
