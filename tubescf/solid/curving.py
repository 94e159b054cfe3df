"""Curving the edges within the walls, which gmsh leaves straight, and mending the cells that fold."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, minimize

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.tube import Tube
from tubescf.joint.parts import FILL, RING, THROUGH
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import cofactors, determinants
from tubescf.solid.filled import ORDER, Filled
from tubescf.solid.labels import is_across_wall, is_on_tube
from tubescf.solid.splitting import edges_of, halved

_LEAST_DISTORTION = 0.02  # of a sound cell
_POOR = 0.15  # a cell below this is improved,
_AIM = 0.25  # towards this
_GRADIENTS = cell("tet", ORDER).basis(cell("tet", 4).nodes)[1]  # at the points where a cell is checked
_BATCH = 500  # cells at a time, so that their arrays stay in the cache
_MOST_STEPS = 40
_SETTLED = 1e-6
_IN_WALL = 1.05  # wall thicknesses: a deeper point is in a cap plate
_LEEWAY = 0.005  # wall thicknesses along each axis, by which a node may leave its face to unfold a cell
_ON_PLANE = 1e-6  # mm
_SOLID_PARTS = (RING, FILL, THROUGH)  # which are no wall round an axis


def curved(filled: Filled, tubes: Mapping[int, Tube], mirrors: Floats) -> tuple[Filled, Ints]:
    """Curved cells, and those among them that fold. Nodes on the solids' faces stay on them, or very near."""
    as_placed = np.zeros(len(filled.nodes), bool)
    as_placed[filled.on_edges] = True
    followed = _follow_walls(filled.nodes, filled.tetrahedra, filled.members, tubes, as_placed)
    leeway = np.full(len(followed), np.inf)
    for face in filled.faces:
        tube = tubes[face.members[0]]
        corners = face.triangles[:, cell("tri", ORDER).vertices]
        leeway[face.triangles] = np.minimum(leeway[face.triangles], _LEEWAY * tube.thickness)
        leeway[corners] = 0
        if tube.is_solid or not (is_on_tube(filled, face, tube) or is_across_wall(filled, face, tube)):
            followed[face.triangles] = filled.nodes[face.triangles]
    leeway[(np.abs(followed @ mirrors.T) < _ON_PLANE).any(1)] = 0
    return _unfold(replace(filled, nodes=followed), leeway)


def _follow_walls(nodes: Floats, tetrahedra: Ints, members: Ints, tubes: Mapping[int, Tube], fixed: Flags) -> Floats:
    """Each edge becomes a straight line in its tube's own coordinates, as if the wall had been meshed unrolled."""
    nodes = nodes.copy()
    for member, tube in reversed(list(tubes.items())):  # a face between two members lies on the earlier
        if member in _SOLID_PARTS or tube.is_solid:
            continue
        edges = edges_of(tetrahedra[members == member]).reshape(-1, 3)
        edges = edges[np.unique(edges[:, 2], return_index=True)[1]]
        edges = edges[~fixed[edges[:, 2]]]
        u, s, offset = tube.locate(nodes[edges[:, :2]])
        u[:, 1] = tube.outline.wrap(u[:, 1] - u[:, 0]) + u[:, 0]
        in_wall = (offset > -_IN_WALL * tube.thickness_at(s)).all(1)
        nodes[edges[in_wall, 2]] = tube.point(u.mean(1), s.mean(1), offset.mean(1))[in_wall]
    return nodes


def _distortions(nodes: Floats, tetrahedra: Ints) -> Floats:
    """Each cell's least Jacobian determinant over its greatest. It is 1 if straight, and negative if folded."""
    batches = np.array_split(tetrahedra, len(tetrahedra) // _BATCH + 1)
    volumes = (determinants(_jacobians(nodes[batch])) for batch in batches)
    return np.concatenate([own.min(1) / np.abs(own).max(1) for own in volumes])


def _unfold(filled: Filled, leeway: Floats) -> tuple[Filled, Ints]:
    """Mend badly distorted cells by ever stronger means. Returns the cells that still fold.

    `leeway` is how far each node may go along each axis. Those with a finite one move only as a last resort.
    """
    quality = _eased_within(filled, leeway)

    # No move helps a cell that lies flat on a surface with two of its faces. Halved, it has one in each part.
    for least in (_POOR, _LEAST_DISTORTION):
        edges = _longest_inner_edges(filled, quality < least, leeway)
        if len(edges):
            filled = halved(filled, edges)
            leeway = np.append(leeway, np.full(len(filled.nodes) - len(leeway), np.inf))
            quality = _eased_within(filled, leeway)
    quality = _moved(filled, quality, ~(quality > _LEAST_DISTORTION), leeway, _POOR)
    return filled, np.flatnonzero(~(quality > _LEAST_DISTORTION))


def _eased_within(filled: Filled, leeway: Floats) -> Floats:
    """Moves the inner nodes of poor cells in place, and returns the quality of all."""
    quality = _distortions(filled.nodes, filled.tetrahedra)
    return _moved(filled, quality, quality < _POOR, np.where(np.isinf(leeway), leeway, 0), _AIM)


def _longest_inner_edges(filled: Filled, cells: Flags, leeway: Floats) -> Ints:
    """One for each of the cells that has any, longest first."""
    edges = edges_of(filled.tetrahedra[cells])
    lengths = np.linalg.norm(filled.nodes[edges[..., 0]] - filled.nodes[edges[..., 1]], axis=-1)
    lengths *= np.isinf(leeway[edges[..., 2]])
    edges = edges[np.arange(len(edges)), lengths.argmax(1)]
    lengths = lengths.max(1)
    distinct = np.unique(edges[:, 2], return_index=True)[1]
    distinct = distinct[lengths[distinct] > 0]
    return edges[distinct[np.argsort(-lengths[distinct])]]


def _moved(filled: Filled, quality: Floats, cells: Flags, leeway: Floats, aim: float) -> Floats:
    """Moves the nodes of some cells in place, and returns the quality of all."""
    moving = np.zeros(len(filled.nodes), bool)
    moving[filled.tetrahedra[cells]] = True
    moving &= leeway > 0
    affected = moving[filled.tetrahedra].any(1)
    quality = quality.copy()
    if affected.any():
        _relax(filled.nodes, filled.tetrahedra[affected], np.where(moving, leeway, 0), aim)
        quality[affected] = _distortions(filled.nodes, filled.tetrahedra[affected])
    return quality


def _jacobians(coordinates: Floats) -> Floats:
    return (_GRADIENTS.reshape(-1, coordinates.shape[1]) @ coordinates).reshape(len(coordinates), -1, 3, 3)


def _relax(nodes: Floats, tetrahedra: Ints, leeway: Floats, aim: float) -> None:
    """In place, by least squares on how far each determinant falls short of a share of its cell's greatest."""
    used, local = np.unique(tetrahedra, return_inverse=True)
    local = local.reshape(tetrahedra.shape)
    start = nodes[used]
    scale = np.abs(determinants(_jacobians(start[local]))).max(1, keepdims=True)
    steps = np.full(len(used), np.inf)
    np.minimum.at(steps, local, np.cbrt(scale))
    reach = np.repeat(leeway[used] / steps, 3)
    steps = steps[:, None]

    def shortfall(moves: Floats) -> tuple[float, Floats]:
        matrices = _jacobians((start + steps * moves.reshape(-1, 3))[local])
        short = np.maximum(aim - determinants(matrices) / scale, 0)
        near = short.any(1)
        by_entry = cofactors(matrices[near]) * (-2 * short / scale)[near, :, None, None]
        slope = np.zeros_like(start)
        rows = _GRADIENTS.reshape(-1, tetrahedra.shape[1])
        np.add.at(slope, local[near], rows.T @ by_entry.reshape(-1, len(rows), 3))
        return float(np.sum(short**2)), (steps * slope).ravel()

    options = {"maxiter": _MOST_STEPS, "ftol": _SETTLED}
    found = minimize(
        shortfall, np.zeros(start.size), jac=True, method="L-BFGS-B", bounds=Bounds(-reach, reach), options=options
    )
    nodes[used] = start + steps * found.x.reshape(-1, 3)
