"""Curving the edges within the walls, which gmsh leaves straight, and mending the cells that fold."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import minimize

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.tube import Tube
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import cofactors, determinants, jacobians
from tubescf.solid.filling import ORDER

LEAST_DISTORTION = 0.02  # of a sound cell
_POOR = 0.15  # a cell below this is improved,
_AIM = 0.25  # towards this
_CHECKED_AT = cell("tet", 5).nodes
_MOST_RINGS = 3  # of neighbours that are moved for it
_MOST_STEPS = 200
_IN_WALL = 1.05  # wall thicknesses: a deeper point is in a cap plate


def edges_of(tetrahedra: Ints) -> Ints:
    """(cells, 6, 3): the two ends and the middle node of each edge."""
    kind = cell("tet", ORDER)
    middles = np.flatnonzero(kind.barycentric.max(1) == 1)
    ends = kind.vertices[np.nonzero(kind.barycentric[middles])[1].reshape(-1, 2)]
    return tetrahedra[:, np.column_stack([ends, middles])]


def follow_walls(nodes: Floats, tetrahedra: Ints, members: Ints, tubes: Mapping[int, Tube], fixed: Flags) -> Floats:
    """Each edge becomes a straight line in its tube's own coordinates, as if the wall had been meshed unrolled."""
    nodes = nodes.copy()
    for member, tube in reversed(tubes.items()):  # a face between two members lies on the earlier
        edges = edges_of(tetrahedra[members == member]).reshape(-1, 3)
        edges = edges[np.unique(edges[:, 2], return_index=True)[1]]
        edges = edges[~fixed[edges[:, 2]]]
        u, s, offset = tube.locate(nodes[edges[:, :2]])
        u[:, 1] = tube.outline.wrap(u[:, 1] - u[:, 0]) + u[:, 0]
        in_wall = (offset > -_IN_WALL * tube.thickness_at(s)).all(1)
        nodes[edges[in_wall, 2]] = tube.point(u.mean(1), s.mean(1), offset.mean(1))[in_wall]
    return nodes


def distortions(nodes: Floats, tetrahedra: Ints) -> Floats:
    """Each cell's least Jacobian determinant over its greatest. It is 1 if straight, and negative if folded."""
    volumes = determinants(jacobians(cell("tet", ORDER), nodes[tetrahedra], _CHECKED_AT))
    return volumes.min(1) / np.abs(volumes).max(1)


def unfold(nodes: Floats, tetrahedra: Ints, fixed: Flags) -> Floats:
    """Move the free nodes of badly distorted cells, and of their neighbours if that is not enough."""
    nodes = nodes.copy()
    poor = distortions(nodes, tetrahedra) < _POOR
    for _ in range(_MOST_RINGS):
        moving = np.zeros(len(nodes), bool)
        moving[tetrahedra[poor]] = True
        moving &= ~fixed
        affected = moving[tetrahedra].any(1)
        if not affected.any():
            break
        _relax(nodes, tetrahedra[affected], moving)
        still_poor = np.flatnonzero(affected)[distortions(nodes, tetrahedra[affected]) < LEAST_DISTORTION]
        poor = np.isin(tetrahedra, tetrahedra[still_poor]).any(1)
    return nodes


def _relax(nodes: Floats, tetrahedra: Ints, moving: Flags) -> None:
    """In place, by least squares on how far each determinant falls short of a share of its cell's greatest."""
    kind = cell("tet", ORDER)
    used, local = np.unique(tetrahedra, return_inverse=True)
    local = local.reshape(tetrahedra.shape)
    start = nodes[used]
    scale = np.abs(determinants(jacobians(kind, start[local], _CHECKED_AT))).max(1, keepdims=True)
    steps = np.full(len(used), np.inf)
    np.minimum.at(steps, local, np.cbrt(scale))
    steps = (steps * moving[used])[:, None]
    gradients = kind.basis(_CHECKED_AT)[1]

    def shortfall(moves: Floats) -> tuple[float, Floats]:
        matrices = jacobians(kind, (start + steps * moves.reshape(-1, 3))[local], _CHECKED_AT)
        short = np.maximum(_AIM - determinants(matrices) / scale, 0)
        by_node = np.einsum("pin,cpij->cnj", gradients, cofactors(matrices) * (-2 * short / scale)[..., None, None])
        slope = np.zeros_like(start)
        np.add.at(slope, local, by_node)
        return float(np.sum(short**2)), (steps * slope).ravel()

    found = minimize(shortfall, np.zeros(start.size), jac=True, method="L-BFGS-B", options={"maxiter": _MOST_STEPS})
    nodes[used] = start + steps * found.x.reshape(-1, 3)
