"""Stress linearised through the wall, from the equilibrium of nodal forces (after Dong, 2001).

The forces that cross a cut do virtual work in a stretch and in a turn of the wall. That work converges although the
stress at a toe is singular. It is taken within a window round each point, and matched by a stress that is linear
through the wall and quadratic along the line.
"""

import numpy as np
from scipy import sparse

from tubescf.arrays import Floats
from tubescf.extraction.cut_forces import CutState
from tubescf.extraction.cuts import Cut
from tubescf.extraction.through_wall import WallStress
from tubescf.extraction.windows import windows
from tubescf.geometry.lines import Frames, Line
from tubescf.joint.description import Material
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import jacobians

_NORMAL = 0  # the first of the three components
_ON_SURFACE = 1e-4  # of half the wall
_POWERS = 3  # along the line
_MOST_GAIN = 3.0  # of an error in the stress on a cut. A plain mean has 1.5 in bending, and a sound parabola 2
_MOST_SPREAD = 2.0  # of a length along the line, from the true section to a leaning cut
_LEAST_SHRINKAGE = 0.1  # of a length along the line, from the outer surface to the bore of a tight corner


class Lineariser:
    """For some points of a line. It serves the line's cut in any solution on one mesh."""

    def __init__(self, line: Line, cut: Cut, order: int, u: Floats) -> None:
        surface_u, surface_s, offset = line.surface.locate(cut.nodes)
        above = line.surface.point(surface_u, surface_s)
        node_u = line.around.locate(above)[0]
        self._frames = frames = line.frames(node_u)
        self._wall = line.surface.thickness_at(surface_s)
        self._height = 1 + 2 * offset / self._wall  # from -1 at the bore to +1 at the outer surface
        # A cut through a brace leans, so that its nodes miss the true section by `_miss`, and slip along the line.
        self._miss = np.sum((above - frames.points) * frames.away, 1)
        slip = np.sum((above - frames.points) * frames.along, 1)
        self._shrinkage = np.maximum(1 + frames.wall_curvature * offset, _LEAST_SHRINKAGE)
        self._spread = np.clip(1 + frames.line_curvature * self._miss, 1 / _MOST_SPREAD, _MOST_SPREAD)
        self._mass, self._to_strain = _face_integrals(cut, order, frames)
        on_surface = self._height > 1 - _ON_SURFACE
        distances = line.distance_along(node_u) + slip
        self.cut = cut
        self.windows = windows(cut, distances, on_surface, line.distance_along(u), self._wall, line.length)
        self.lean: Floats = np.max((self.windows.tests[:, 0] > 0) * np.abs(self._miss), 1)  # mm, in each window

    def __call__(self, state: CutState, material: Material) -> WallStress:
        window = self.windows
        count = len(self._height)
        # Forces are in equilibrium only for motions that the solution could have had, so each is made one of those.
        strain = self._to_strain @ state.displacements.reshape(3 * count, -1)
        integrals = state.projection.T @ np.concatenate([-state.forces, strain[:, None]], 1).reshape(count, -1)
        by_weight, by_slope = self._work(integrals.reshape(count, 4, -1), material)
        work = np.tensordot(window.tests, by_weight, 1) + np.tensordot(window.slopes, by_slope, 1)

        trials = np.concatenate([window.powers, window.powers * self._height], 1) / self._spread
        tests = np.concatenate([window.tests, window.tests * self._height], 1)
        weighed = (self._mass @ state.projection) @ tests.reshape(-1, count).T
        at_point = _fit_at_point(weighed.T.reshape(tests.shape), trials).reshape(-1, 2, 2, 3)
        fitted = at_point.swapaxes(2, 3).reshape(-1, 2, 6) @ work.reshape(len(work), 6, -1)
        membrane, bending = fitted.reshape(len(work), 2, 3, -1).transpose(1, 3, 0, 2)
        return WallStress(*(np.where(window.found[:, None], part, np.nan) for part in (membrane, bending)))

    def _work(self, integrals: Floats, material: Material) -> tuple[Floats, Floats]:
        """Nodal work (nodes, stretch or turn, component, loads): for a unit of a window's weight, and of its slope.

        The sliver of wall between a leaning cut and the true section carries stress along the line, whose work is
        taken away to first order.
        """
        frames = self._frames
        directions = frames.away, frames.along, frames.normal
        normal, shear, across = (np.einsum("ni,nil->nl", direction, integrals[:, :3]) for direction in directions)
        parallel = material.youngs_modulus * integrals[:, 3] + material.poisson * normal
        height = self._height[:, None]
        lean = (2 * self._miss / self._wall)[:, None]
        sliver = (self._miss / self._shrinkage)[:, None]
        turning = frames.line_curvature[:, None]

        stretch = np.stack([normal - sliver * turning * parallel, parallel, shear + sliver * turning * shear], 1)
        turn = height[:, None] * stretch
        turn[:, _NORMAL] += lean * (sliver * frames.wall_curvature[:, None] * parallel / 2 - across)
        by_slope = -sliver[:, None] * np.stack([shear, np.zeros_like(shear), parallel], 1)
        return np.stack([stretch, turn], 1), np.stack([by_slope, height[:, None] * by_slope], 1)


def _fit_at_point(weighed: Floats, trials: Floats) -> Floats:
    """(points, membrane or bending, tests): the mix of a window's tests that gives the stress at its point.

    Both arguments are (points, tests, nodes). Where the cells hold too few modes to tell the powers apart, a fit
    magnifies every error, and the next lower degree is taken.
    """
    products = weighed @ trials.swapaxes(1, 2)
    mix = np.zeros((len(products), 2, 2 * _POWERS))
    left = np.arange(len(products))
    for count in range(_POWERS, 0, -1):
        used = np.tile(np.arange(_POWERS) < count, 2)
        mix[left] = np.linalg.pinv(products[left] * np.outer(used, used), 1e-12)[:, [0, _POWERS]]
        gain = np.abs(mix[left] @ weighed[left]).sum(2).max(1)
        left = left[gain > _MOST_GAIN]
    return mix


def _face_integrals(cut: Cut, order: int, frames: Frames) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The cut's mass matrix, on its area as seen along the wall; and the same for the strain along the line."""
    count = len(cut.nodes)
    mass = sparse.csr_array((count, count))
    to_strain = sparse.csr_array((count, 3 * count))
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
        local = values.T @ (areas[..., None] * stretch)
        unknowns = (3 * block[..., None] + np.arange(3)).reshape(len(block), 1, -1)
        rows, columns = np.broadcast_arrays(block[:, :, None], unknowns)
        to_strain += sparse.csr_array((local.ravel(), (rows.ravel(), columns.ravel())), to_strain.shape)
    return mass, to_strain
