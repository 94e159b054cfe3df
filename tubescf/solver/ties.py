"""Fewer unknowns away from the welds, where displacement is one low polynomial through all layers of a wall."""

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats, Ints
from tubescf.mesh.mesh import Mesh
from tubescf.solver.modes import modes

_HIGHEST_DEGREE = 3  # through a plain wall


def vertex_ranks(mesh: Mesh) -> Ints:
    """An order of the nodes in which the vertices of each wall line follow each other through the wall.

    Modes then run the same way in every layer.
    """
    if mesh.wall_lines is None:
        return np.arange(len(mesh.nodes))
    return mesh.wall_lines.rank


def tie_wall_lines(mesh: Mesh, kept: Flags) -> tuple[Ints, sparse.csr_array]:
    """The nodes whose modes stay independent, and the matrix (all nodes, those nodes) that gives every amplitude.

    `kept` marks the nodes whose modes are wanted. The others get no amplitude, unless they are tied.
    """
    free = kept.copy()
    entries = []
    for lines, depths in () if mesh.wall_lines is None else mesh.wall_lines.groups:
        bubbles = kept[lines[:, 1:]].reshape(len(lines), -1, mesh.order)[..., :-1].any(1).sum(1)
        terms = np.where(kept[lines].any(1), 2 + np.minimum(bubbles, _HIGHEST_DEGREE - 1), 0)
        free[lines] = False
        for count in np.unique(terms[terms > 0]):
            chosen = lines[terms == count]
            amplitudes = _of_powers(depths[terms == count], count, mesh.order)
            picks = [0, -1, *range(1, count - 1)]  # the two surfaces, and the first layer's lowest bubbles
            weights = amplitudes @ np.linalg.inv(amplitudes[:, picks])
            weights[:, picks] = 0
            free[chosen[:, picks]] = True
            entry = np.broadcast_arrays(weights, chosen[..., None], chosen[:, None, picks])
            entries.append([part[np.abs(weights) > 1e-9] for part in entry])
    carriers = np.flatnonzero(free)
    entries.append([np.ones(len(carriers)), carriers, carriers])
    weights, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
    return carriers, sparse.csr_array((weights, (rows, np.searchsorted(carriers, columns))), (len(kept), len(carriers)))


def _of_powers(depths: Floats, count: int, order: int) -> Floats:
    """The amplitudes (lines, nodes, powers) along each line that make up the first powers of depth."""
    powers = depths[..., None] ** np.arange(count)
    amplitudes = np.empty_like(powers)
    for start in range(0, depths.shape[1] - 1, order):
        layer = slice(start, start + order + 1)
        amplitudes[:, layer] = modes("line", order).from_values @ powers[:, layer]
    return amplitudes
