"""Stress linearised through the wall, from the equilibrium of nodal forces (after Dong, 2001).

The forces that cross a cut do virtual work in a stretch and in a turn of the wall. That work converges although the
stress at a toe is singular. It is taken within a window round each point, and matched by a stress that is linear
through the wall and quadratic along the line.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats
from tubescf.extraction.cuts import Cut
from tubescf.geometry.lines import Frames, Line
from tubescf.joint.description import Material
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import jacobians

AVERAGING_LENGTH = 1.0  # wall thicknesses. Where a line ends on another, its stress is singular, and is averaged
_WINDOW_NODES = 7  # along the line, in the window of a pointwise value
_LEAST_NODES = 3  # in that of an average
_WINDOW_MARGIN = 1.15  # a window's half length over the distance of its last node


@dataclass(frozen=True)
class WallStress:
    membrane: Floats  # (loads, points, 3): normal to the line, along it, and shear
    bending: Floats  # the same, on the outer surface
    found: Flags  # (points,): the cut reaches there
    averaged: Flags  # (points,): near an end of the cut


def linearise(line: Line, cut: Cut, order: int, u: Floats, material: Material) -> WallStress:
    """At the points u of a line."""
    surface_u, surface_s, offset = line.surface.locate(cut.nodes)
    above = line.surface.point(surface_u, surface_s)
    node_u = line.around.locate(above)[0]
    frames = line.frames(node_u)
    wall = line.surface.thickness_at(surface_s)
    height = 1 + 2 * offset / wall  # from -1 at the bore to +1 at the outer surface
    lean = 2 * np.sum((above - frames.points) * frames.away, 1) / wall  # by how far a skew cut misses the line

    mass, strain = _face_integrals(cut, order, frames)
    # Forces act on the wall beyond the cut, whose face looks back at the weld.
    normal, shear, across = (
        -np.einsum("ni,nil->nl", d, cut.forces) for d in (frames.away, frames.along, frames.normal)
    )
    in_stretch = np.stack([normal, strain, shear], -1)
    in_turn = height[:, None, None] * in_stretch
    in_turn[..., 0] -= lean[:, None] * across

    distance = line.distance_along(node_u)
    windows = _Windows(line, cut, distance, height, line.distance_along(u), wall)
    trials = np.concatenate([windows.powers, windows.powers * height], 1)  # (points, 6, nodes)
    tests = trials * windows.weights[:, None]
    products = tests @ (trials.reshape(-1, len(height)) @ mass).reshape(trials.shape).swapaxes(1, 2)
    weighted = windows.powers * windows.weights[:, None]
    work = np.concatenate([np.tensordot(weighted, part, 1) for part in (in_stretch, in_turn)], 1)
    at_point = np.linalg.pinv(products, 1e-12)[:, [0, len(weighted[0])]]
    membrane, bending = np.einsum("pjk,pklc->jlpc", at_point, work)
    for part in (membrane, bending):
        part[..., 1] = material.youngs_modulus * part[..., 1] + material.poisson * part[..., 0]
    return WallStress(membrane, bending, windows.found, windows.averaged)


def _face_integrals(cut: Cut, order: int, frames: Frames) -> tuple[sparse.csr_array, Floats]:
    """The cut's mass matrix, on its area as seen along the wall; and strain along the line (nodes, loads) on that."""
    count = len(cut.nodes)
    mass = sparse.csr_array((count, count))
    strain = np.zeros((count, cut.displacements.shape[-1]))
    for shape, block in cut.faces.items():
        if not len(block):
            continue
        kind = cell(shape, order)
        at, weights = kind.quadrature
        values, gradients = kind.basis(at)
        tangents = jacobians(kind, cut.nodes[block], at)
        away = values @ frames.away[block]
        areas = np.abs(np.sum(np.cross(tangents[:, :, 0], tangents[:, :, 1]) * away, -1)) * weights
        local = (values.T * areas[:, None]) @ values
        rows, columns = np.broadcast_arrays(block[:, :, None], block[:, None])
        mass += sparse.csr_array((local.ravel(), (rows.ravel(), columns.ravel())), (count, count))

        along = values @ frames.along[block]
        steps = np.linalg.solve(tangents @ tangents.swapaxes(2, 3), tangents @ along[..., None])[..., 0]
        slopes = np.einsum("fqa,qan->fqn", steps, gradients)
        stretch = (slopes[..., None] * along[:, :, None]).reshape(*slopes.shape[:2], -1)
        at_points = stretch @ cut.displacements[block].reshape(len(block), stretch.shape[-1], -1)
        np.add.at(strain, block, values.T @ (areas[..., None] * at_points))
    return mass, strain


class _Windows:
    """For each point, the weight (points, nodes) of the cut's nodes, and the powers of their distance to be fitted."""

    def __init__(self, line: Line, cut: Cut, nodes: Floats, height: Floats, points: Floats, wall: Floats) -> None:
        """`nodes` and `points` are distances along the line."""

        def ahead(distances: Floats) -> Floats:
            return (distances - points[:, None] + line.length / 2) % line.length - line.length / 2

        node_ahead = ahead(nodes)
        length = AVERAGING_LENGTH * wall[np.abs(node_ahead).argmin(1)]
        back, front = _extent(line, cut, nodes, points)
        self.found = (back < length / 2) & (front > -length / 2)
        self.averaged = self.found & (np.minimum(-back, front) < length / 2)

        is_short = front - back < length
        inward = np.clip(0, back + length / 2, front - length / 2, where=~is_short, out=np.zeros(len(points)))
        inward[is_short] = (back[is_short] + front[is_short]) / 2
        apart = node_ahead - inward[:, None]
        usable = (node_ahead > back[:, None]) & (node_ahead < front[:, None]) & ~cut.shared

        outer = np.flatnonzero(height > 1 - 1e-4)
        outer = outer[np.unique(np.round(nodes[outer] % line.length / line.length, 7) % 1, return_index=True)[1]]
        nearest = np.sort(np.where(usable, np.abs(apart), np.inf)[:, outer], 1)
        available = np.isfinite(nearest).sum(1)
        self.found &= available > 0
        wanted = np.minimum(np.where(self.averaged, _LEAST_NODES, _WINDOW_NODES), np.maximum(available, 1))
        half = _WINDOW_MARGIN * nearest[np.arange(len(points)), wanted - 1]
        half = np.where(self.averaged, np.maximum(half, np.minimum(length, front - back) / 2), half)
        share = apart / np.where(self.found, half, 1)[:, None]
        self.weights = np.maximum(1 - share**2, 0) * usable * self.found[:, None]
        self.powers = np.stack([np.ones_like(share), share, share**2], 1)
        self.powers[self.averaged | (available < _WINDOW_NODES), 1:] = 0


def _extent(line: Line, cut: Cut, nodes: Floats, points: Floats) -> tuple[Floats, Floats]:
    """How far ahead of each point the nearest unbroken run of the cut starts and ends. Infinite if it is closed."""
    spans = []
    for block in cut.faces.values():
        first = nodes[block[:, :1]]
        unwrapped = first + (nodes[block] - first + line.length / 2) % line.length - line.length / 2
        spans.append(np.column_stack([unwrapped.min(1), unwrapped.max(1)]))
    repeated = np.concatenate([np.concatenate(spans) + turn * line.length for turn in (-1, 0, 1)])
    starts, ends = repeated[np.argsort(repeated[:, 0])].T
    ends = np.maximum.accumulate(ends)
    breaks = np.flatnonzero(starts[1:] > ends[:-1] + 1e-6 * line.length)
    back = np.concatenate([[-np.inf], starts[breaks + 1]]) - points[:, None]
    front = np.concatenate([ends[breaks], [np.inf]]) - points[:, None]
    run = np.arange(len(points)), np.maximum(back, -front).argmin(1)
    return back[run], front[run]
