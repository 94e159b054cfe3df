"""Fewer unknowns away from the welds, where displacement is a low polynomial through the wall."""

import numpy as np
from scipy import sparse

from tubescf.arrays import Ints
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.numbering import node_keys


def tie_wall_lines(mesh: Mesh) -> tuple[Ints, sparse.csr_array]:
    """The nodes that stay independent, and the matrix (all nodes, those nodes) that gives the others."""
    count, kept = len(mesh.nodes), max(3, mesh.order)
    free = np.ones(count, bool)
    entries = []
    for lines in _straight_lines(mesh, kept):
        direction = mesh.nodes[lines[:, 1]] - mesh.nodes[lines[:, 0]]
        along = np.sum(mesh.nodes[lines] * direction[:, None], -1)
        lines, along = (np.take_along_axis(a, np.argsort(along, 1), 1) for a in (lines, along))
        along = (along - along[:, :1]) / np.ptp(along, axis=1, keepdims=True)
        picks = np.rint(np.linspace(0, lines.shape[1] - 1, kept)).astype(int)
        powers = along[..., None] ** np.arange(kept)
        weights = np.delete(powers, picks, 1) @ np.linalg.inv(powers[:, picks])
        tied = np.delete(lines, picks, 1)
        free[tied] = False
        entries.append([a.ravel() for a in np.broadcast_arrays(weights, tied[..., None], lines[:, None, picks])])
    masters = np.flatnonzero(free)
    entries.append([np.ones(len(masters)), masters, masters])
    weights, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
    return masters, sparse.csr_array((weights, (rows, np.searchsorted(masters, columns))), (count, len(masters)))


def _straight_lines(mesh: Mesh, kept: int) -> list[Ints]:
    """Node numbers (lines, nodes) of the wall lines with more than `kept` nodes, grouped by length."""
    if mesh.wall_lines is None:
        return []
    keys = np.zeros(len(mesh.nodes), np.uint64)
    for kind, block in mesh.each():
        lines = mesh.wall_lines[block[:, kind.vertices]]
        leans_on = cell(kind.shape, 1).basis(kind.nodes)[0] > 1e-9
        keys[block] = np.where((lines < 0) @ leans_on.T, 0, node_keys(kind.shape, kind.order, lines))
    order = np.argsort(keys, kind="stable")
    distinct, starts, lengths = np.unique(keys[order], return_index=True, return_counts=True)
    found = []
    for length in np.unique(lengths[(distinct > 0) & (lengths > kept)]):
        lines = order[starts[(distinct > 0) & (lengths == length), None] + np.arange(length)]
        arms = mesh.nodes[lines] - mesh.nodes[lines].mean(1, keepdims=True)
        spread = np.linalg.svd(arms, compute_uv=False)
        found.append(lines[spread[:, 1] < 1e-9 * spread[:, 0]])
    return found
