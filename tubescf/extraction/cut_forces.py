"""The forces that cross a cut, in one solution."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tubescf.arrays import Floats, Ints
from tubescf.extraction.cuts import Cut, Cuts, Piece, Side
from tubescf.joint.description import Material
from tubescf.solver.assembly import cell_forces, lame_constants, weighted_inverses
from tubescf.solver.statics import Solution


@dataclass(frozen=True)
class CutState:
    forces: Floats  # (nodes, 3, loads): on the wall that lies away from the weld
    displacements: Floats  # (nodes, 3, loads)
    projection: sparse.csr_array  # (nodes, nodes): takes any values to those that the solution could have had


class CutForces:
    def __init__(self, cuts: Cuts, solution: Solution, material: Material) -> None:
        self._cuts = cuts
        self._solution = solution
        self._constants = lame_constants(material.youngs_modulus, material.poisson)
        self._on_sides: dict[Side, tuple[Ints, Floats]] = {}
        self._projections: dict[bytes, sparse.csr_array] = {}  # mirror images share their faces

    def on(self, cut: Cut) -> CutState:
        forces = []
        displacements = []
        for piece in cut.pieces:
            joining, on_fields = self._on_side(piece.side)
            reflection = self._solution.mirrors.reflections[piece.image]
            mix = self._solution.mix_in(piece.image)
            forces.append(np.tensordot(reflection @ on_fields[np.searchsorted(joining, piece.nodes)], mix, 1))
            displacements.append(np.tensordot(reflection @ self._solution.fields_at(piece.nodes), mix, 1))
        projection = sparse.csr_array(sparse.block_diag([self._projection(piece) for piece in cut.pieces]))
        return CutState(np.concatenate(forces), np.concatenate(displacements), projection)

    def _projection(self, piece: Piece) -> sparse.csr_array:
        key = piece.nodes.tobytes()
        if key not in self._projections:
            self._projections[key] = self._solution.space.projection(piece.faces, piece.nodes)
        return self._projections[key]

    def _on_side(self, side: Side) -> tuple[Ints, Floats]:
        """The nodes at which a side's cells join the rest, and the forces (nodes, 3, fields) on the cells there."""
        if side not in self._on_sides:
            joining, chosen = self._cuts.cells_along(side)
            nodes = np.flatnonzero(joining)
            mesh = self._solution.space.mesh
            forces = np.zeros_like(self._solution.fields_at(nodes))
            for kind, block in mesh.each({shape: block[chosen[shape]] for shape, block in mesh.cells.items()}):
                inverses = weighted_inverses(kind, mesh.nodes[block])
                fields = self._solution.fields_at(block)
                local = cell_forces(kind.quadrature_gradients, inverses, fields, *self._constants)
                np.add.at(forces, np.searchsorted(nodes, block[joining[block]]), local[joining[block]])
            self._on_sides[side] = nodes, forces
        return self._on_sides[side]
