"""Quadratic bricks alone, from quartic bricks and wedges.

meshio 5.3.5 cannot read a 15-node wedge, and releases of VTK disagree on which way round its nodes go. Every reader
agrees on the 20-node brick. A brick collapsed into a wedge is too stiff, so each triangle is cut into three
quadrilaterals instead, from its centre to the middles of its sides. These match the halved sides of its neighbours.
"""

import numpy as np
from scipy import sparse

from tubescf.arrays import Ints
from tubescf.exports.whole import as_quadratic
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import Mesh

_ORDER = 4
_WHOLE = 24  # barycentric coordinates are counted in this many parts, so that those of every node are integers
_STEP = _WHOLE // _ORDER  # between the wedge's own nodes


def as_bricks(mesh: Mesh) -> tuple[Mesh, sparse.csr_array]:
    """The bricks, and the matrix that interpolates values from the nodes of `mesh` to theirs.

    Their nodes begin with all those of `mesh`, though some within wedges are no longer used. Faces are not kept.
    """
    if mesh.order != _ORDER:
        raise ValueError(f"Wedges of order {mesh.order} cannot be cut into bricks that match their neighbours.")
    wedge = cell("wedge", _ORDER)
    wedges = mesh.cells.get("wedge", np.empty((0, len(wedge.nodes)), np.int64))
    shares, levels = _brick_nodes()
    is_new = shares.min(1) > 0  # the others are on the wedge's sides, where it has nodes
    numbers = np.empty((len(wedges), len(levels)), np.int64)
    numbers[:, ~is_new] = wedges[:, _nodes_at(shares[~is_new], levels[~is_new])]

    names = _names(wedges, shares[is_new], levels[is_new])
    _, first, new = np.unique(names.reshape(-1, 3), axis=0, return_index=True, return_inverse=True)
    numbers[:, is_new] = len(mesh.nodes) + new.reshape(names.shape[:2])
    in_wedge, which = np.unravel_index(first, names.shape[:2])
    reference = np.column_stack([shares[is_new, 1:] / _WHOLE, levels[is_new] / _ORDER])
    weights = wedge.basis(reference)[0][which]
    rows = np.repeat(np.arange(len(first)), len(wedge.nodes))
    to_new = sparse.csr_array((weights.ravel(), (rows, wedges[in_wedge].ravel())), (len(first), len(mesh.nodes)))
    interpolation = sparse.csr_array(sparse.vstack([sparse.eye_array(len(mesh.nodes)), to_new]))

    from_wedges = numbers.reshape(-1, len(cell("hex", 2).nodes))
    quadratic = as_quadratic(mesh)
    from_bricks = quadratic.cells.get("hex", from_wedges[:0])
    untagged = np.empty((0, 3), np.int64)
    bricks_in_wedge = len(levels) // from_wedges.shape[1]
    regions = [
        quadratic.regions.get("hex", untagged),
        np.repeat(mesh.regions.get("wedge", untagged), bricks_in_wedge, 0),
    ]
    bricks = np.concatenate([from_bricks, from_wedges])
    nodes = interpolation @ mesh.nodes
    return Mesh(
        2, nodes, {"hex": bricks}, mirrors=mesh.mirrors, regions={"hex": np.concatenate(regions)}
    ), interpolation


def _brick_nodes() -> tuple[Ints, Ints]:
    """Barycentric coordinates (nodes, 3) and the level along the wedge of the nodes of its six bricks, in turn."""
    i, j, k = cell("hex", 2).lattice.T
    bilinear = np.column_stack([(2 - i) * (2 - j), i * (2 - j), i * j, (2 - i) * j])  # in quarters
    shares = []
    levels = []
    for corner in range(3):
        own, following, previous = np.roll(_WHOLE * np.eye(3, dtype=np.int64), -corner, 0)
        quadrilateral = np.array(
            [own, (own + following) // 2, (own + following + previous) // 3, (own + previous) // 2]
        )
        for bottom in range(0, _ORDER, 2):
            shares.append(bilinear @ quadrilateral // 4)
            levels.append(bottom + k)
    return np.concatenate(shares), np.concatenate(levels)


def _nodes_at(shares: Ints, levels: Ints) -> Ints:
    return cell("wedge", _ORDER).find(np.column_stack([shares[:, 1:] // _STEP, levels]))


def _names(wedges: Ints, shares: Ints, levels: Ints) -> Ints:
    """(wedges, points, 3): the same for a point in both wedges that have it.

    A point is known by the three corner nodes at its level, and by its share of each.
    """
    corners = [_nodes_at(np.broadcast_to(corner, shares.shape), levels) for corner in _WHOLE * np.eye(3, dtype=int)]
    return np.sort(wedges[:, np.column_stack(corners)].astype(np.int64) * _WHOLE + shares, -1)
