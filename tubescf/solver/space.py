"""The displacements that a solve may take: a choice among the hierarchical modes of a mesh.

Its unknowns are the amplitudes of those modes, three for each. Results are turned back into values at the nodes.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats, Ints
from tubescf.mesh.mesh import Mesh
from tubescf.solver.dissection import AT_VERTEX, ELSEWHERE
from tubescf.solver.modes import modes
from tubescf.solver.ties import tie_wall_lines, vertex_ranks

_LEAST_VOLUME = 0.5  # of the true one, anywhere in a cell whose geometry has lost modes
_BATCH = 64  # cells at a time, so that their arrays stay in the cache


class Space:
    """A mode is kept if its excess, its degree beyond linear summed over the directions, is within the allowance of
    any of its cells. With an allowance of 3 a cell is quartic along each edge, but spends nothing on products of high
    powers, which carry little: it has 20 modes of its own, where the full space has 64. A cell that is too curved
    for its allowance gets more.

    Attributes
    ----------
    mesh
        The given mesh with its geometry in these modes too. Only then is a rigid rotation free of strain.
    carriers
        The node that carries each independent mode.
    ties
        (nodes, independent modes): the amplitude of the mode that each node carries.
    slots, signs
        For each shape, the carrier and the sign (cells, modes) of each cell's modes.
    """

    def __init__(self, mesh: Mesh, allowances: Ints | None = None) -> None:
        """`allowances` has one for each cell, shape after shape. Without them, every mode is kept."""
        self._cells = list(mesh.each())
        self._count = len(mesh.nodes)
        self.slots: dict[str, Ints] = {}
        self.signs: dict[str, Floats] = {}
        self._rank = vertex_ranks(mesh)
        for kind, block in self._cells:
            found = modes(kind.shape, kind.order).in_cells(block, self._rank)
            self.slots[kind.shape], self.signs[kind.shape] = found
        whole = most_excess(mesh)
        if allowances is None:
            allowances = np.full(sum(len(block) for _, block in self._cells), whole)
        while True:
            self.carriers, self.ties = tie_wall_lines(mesh, self._kept(allowances))
            self.coordinates = self.amplitudes_of(mesh.nodes)
            self.mesh = replace(mesh, nodes=self.at_nodes(self.coordinates))
            squashed = _squashed(self.mesh, mesh) & (allowances < whole)
            if not squashed.any():
                break
            allowances = allowances + squashed
        vertices = np.concatenate([block[:, kind.vertices].ravel() for kind, block in self._cells])
        self.is_vertex = np.isin(self.carriers, vertices)
        self._cells_at = np.bincount(np.concatenate([block.ravel() for _, block in self._cells]))

    def _kept(self, allowances: Ints) -> Flags:
        """The nodes that carry a wanted mode."""
        kept = np.zeros(self._count, bool)
        first = 0
        for kind, block in self._cells:
            is_allowed = modes(kind.shape, kind.order).excess.sum(1) <= allowances[first : first + len(block), None]
            kept[self.slots[kind.shape][is_allowed]] = True
            first += len(block)
        return kept

    def incidence(self) -> sparse.csr_array:
        """Which cells (rows, shape after shape) have which independent modes (columns), and which are at vertices."""
        found = sparse.csr_array(self.mesh.incidence() @ abs(self.ties))
        found.data = np.where(self.is_vertex, AT_VERTEX, ELSEWHERE)[found.indices]
        return found

    def amplitudes_of(self, values: Floats) -> Floats:
        """Of the independent modes, from values (nodes, ...). What the others would add is dropped."""
        flat = values.reshape(self._count, -1)
        amplitudes = np.empty_like(flat)
        for kind, block in self._cells:
            local = modes(kind.shape, kind.order).from_values @ flat[block]
            amplitudes[self.slots[kind.shape]] = local * self.signs[kind.shape][..., None]
        return amplitudes[self.carriers].reshape(-1, *values.shape[1:])

    def at_nodes(self, amplitudes: Floats) -> Floats:
        """Values (nodes, ...) from the amplitudes of the independent modes."""
        carried = self.ties @ amplitudes.reshape(len(self.carriers), -1)
        values = np.empty_like(carried)
        for kind, block in self._cells:
            for start in range(0, len(block), _BATCH):
                cells = slice(start, start + _BATCH)
                local = carried[self.slots[kind.shape][cells]] * self.signs[kind.shape][cells, :, None]
                values[block[cells]] = modes(kind.shape, kind.order).values @ local
        return values.reshape(self._count, *amplitudes.shape[1:])

    def on_modes(self, nodes: Ints, forces: Floats) -> Floats:
        """The work of forces (nodes, ...) at some sorted nodes in each independent mode."""
        flat = np.vstack([forces.reshape(len(nodes), -1) / self._cells_at[nodes, None], np.zeros(forces[0].size)])
        row = np.full(self._count, len(nodes))
        row[nodes] = np.arange(len(nodes))
        work = np.zeros((len(self.carriers), flat.shape[1]))
        for kind, block in self._cells:
            cells = np.flatnonzero((row[block] < len(nodes)).any(1))
            local = modes(kind.shape, kind.order).values.T @ flat[row[block[cells]]]
            local *= self.signs[kind.shape][cells, :, None]
            work += self.ties[self.slots[kind.shape][cells].ravel()].T @ local.reshape(-1, flat.shape[1])
        return work.reshape(-1, *forces.shape[1:])

    def projection(self, faces: Mapping[str, Ints], nodes: Ints) -> sparse.csr_array:
        """(nodes, nodes): from any values at the sorted nodes of some faces, the part that lies in this space."""
        to_amplitudes = sparse.csr_array((len(nodes), len(nodes)))
        to_values = sparse.csr_array((len(nodes), len(nodes)))
        listed = np.concatenate([block.ravel() for block in faces.values()])
        shares = sparse.diags_array(1 / np.bincount(np.searchsorted(nodes, listed)))
        for shape, block in faces.items():
            own = modes(shape, self.mesh.order)
            slots, signs = own.in_cells(block, self._rank)
            slots, places = np.searchsorted(nodes, slots), np.searchsorted(nodes, block)
            to_amplitudes += _summed(signs[:, :, None] * own.from_values, slots, places, len(nodes))
            to_values += _summed(own.values * signs[:, None], places, slots, len(nodes))
        own_modes = np.flatnonzero(np.isin(self.carriers, nodes))
        chosen = (shares @ to_amplitudes)[np.searchsorted(nodes, self.carriers[own_modes])]
        return sparse.csr_array(shares @ to_values @ self.ties[nodes][:, own_modes] @ chosen)


def most_excess(mesh: Mesh) -> int:
    """The allowance that keeps every mode."""
    return max(int(modes(kind.shape, kind.order).excess.sum(1).max()) for kind, _ in mesh.each())


def _squashed(trimmed: Mesh, true: Mesh) -> Flags:
    """The cells, shape after shape, that are too curved for their modes."""
    pairs = zip(trimmed.point_volumes, true.point_volumes, strict=True)
    return np.concatenate([(own < _LEAST_VOLUME * volumes).any(1) for own, volumes in pairs])


def _summed(blocks: Floats, rows: Ints, columns: Ints, size: int) -> sparse.csr_array:
    rows, columns = np.broadcast_arrays(rows[:, :, None], columns[:, None])
    filled = blocks != 0
    return sparse.csr_array((blocks[filled], (rows[filled], columns[filled])), (size, size))
