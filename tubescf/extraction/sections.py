"""Stress linearised through the wall on true sections, which need not be faces of the mesh.

Force and moment are integrated on sections in a thin slab beside the toe. They vary smoothly there, as equilibrium
demands, although the stress at the toe is singular. A least-squares line carries them to the toe.
"""

import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats
from tubescf.extraction.through_wall import Spans, WallStress
from tubescf.geometry.solid import Geometry
from tubescf.geometry.toes import Toe
from tubescf.joint.layout import CHORD
from tubescf.joint.parts import PLATE
from tubescf.mesh.locating import Locator
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.mesh.numbering import merge_close
from tubescf.solver.assembly import lame_constants
from tubescf.solver.statics import Solution


def _gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Places from 0 to 1, and weights that sum to 1."""
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, weights / 2


_SLAB = (0.1, 0.25)  # wall thicknesses: the least, where another weld is near, and the usual
_ALONG, _ALONG_WEIGHTS = _gauss_rule(3)
_AWAY, _AWAY_WEIGHTS = _gauss_rule(6)
_TO_TOE = _AWAY_WEIGHTS * (4 - 6 * _AWAY)  # the value at 0 of a least-squares line
_ROOTS, _ROOT_WEIGHTS = _gauss_rule(10)  # of the depth, so that samples crowd towards the notch
_HEIGHTS = 1 - 2 * _ROOTS**2  # from -1 at the bore to +1 at the outer surface
_HEIGHT_WEIGHTS = 2 * _ROOTS * _ROOT_WEIGHTS
_SHARES = np.einsum("a,d,h->adh", _ALONG_WEIGHTS, _AWAY_WEIGHTS, _HEIGHT_WEIGHTS).ravel()  # of a slab's volume
_LEAST_METAL = 0.5  # of a slab
_MOST_ASTRAY = 0.02  # of a slab, outside its own wall


class Sections:
    """Under the `chosen` points of one toe. Samples are (points, along the toe, away from it, heights), flattened."""

    def __init__(self, geometry: Geometry, mesh: Mesh, locator: Locator, toe: Toe, spans: Spans, chosen: Flags) -> None:
        self._material = geometry.joint.material
        tube = toe.tube
        u = toe.line.at_distance(spans.middle[chosen, None] + spans.length[chosen, None] * (_ALONG - 0.5)).ravel()
        start, away, along = toe.line.on_chart(u, tube)
        slab = np.clip(toe.room_at(start), *np.multiply(_SLAB, tube.thickness))
        chart = start[:, None] + np.outer(slab, _AWAY)[..., None] * away[:, None]
        around, axial, heights = np.broadcast_arrays(chart[..., :1], chart[..., 1:], _HEIGHTS)
        points = tube.point(around, axial, (heights - 1) / 2 * tube.thickness_at(axial)).reshape(-1, 3)
        directions = [tube.direction(around, axial, own[:, None, None]).reshape(-1, 3) for own in (away, along)]

        mirrors = Mirrors(mesh.mirrors)
        self._image = mirrors.image_of(points)
        points, self._away, self._along = (mirrors.reflected(v, self._image) for v in (points, *directions))
        sites, self._site = merge_close(points, mesh.tolerance)
        located = locator(sites)
        self._gradients = locator.gradients(located)
        self._weights = _weights(np.zeros(len(u)) if tube.is_solid else toe.line.frames(u).wall_curvature, toe)

        # Beside a wide brace's saddle, a section runs on into the host, or out of a wall that is cut back.
        in_metal = located.found[self._site]
        members = mesh.members()[located.cells[self._site]]
        in_own = np.where(members == PLATE, CHORD, members) == geometry.images[self._image, toe.line.member]
        self.found: Flags = in_metal.reshape(-1, len(_SHARES)) @ _SHARES > _LEAST_METAL
        self.astray: Flags = ~(in_own & in_metal).reshape(-1, len(_SHARES)) @ _SHARES > _MOST_ASTRAY

    def read(self, solution: Solution) -> WallStress:
        material = self._material
        lame, mu = lame_constants(material.youngs_modulus, material.poisson)
        fields = [response.fields for response in solution.classes.values()]
        parts = [(self._gradients @ u.reshape(len(u), -1)).reshape(-1, 9, u.shape[-1]) for u in fields]
        gradients = np.concatenate(parts, -1)

        stress = np.empty((len(self._site), 3, solution.load_count))
        for image in np.unique(self._image):
            here = self._image == image
            away, along = self._away[here], self._along[here]
            normal = lame * np.eye(3) + 2 * mu * _dyads(away, away)
            parallel = material.youngs_modulus * _dyads(along, along) + material.poisson * normal
            shear = mu * (_dyads(away, along) + _dyads(along, away))
            law = np.stack([normal, parallel, shear], 1).reshape(-1, 3, 9)
            stress[here] = np.tensordot(law @ gradients[self._site[here]], solution.mix_in(image), 1)
        fitted = (self._weights @ stress.reshape(len(stress), -1)).reshape(-1, 2, 3, solution.load_count)
        return WallStress(*np.where(self.found[:, None], fitted.transpose(1, 3, 0, 2), np.nan))


def _dyads(first: Floats, second: Floats) -> Floats:
    return first[:, :, None] * second[:, None]


def _weights(curvature: Floats, toe: Toe) -> sparse.csr_array:
    """From samples to each point's membrane and bending stress. `curvature` is the wall's, at each station."""
    shrinkage = 1 + np.outer(curvature, _HEIGHTS - 1) * toe.tube.thickness / 2
    powers = np.array([np.ones_like(_HEIGHTS), _HEIGHTS])
    weighed = powers * (_HEIGHT_WEIGHTS * shrinkage)[:, None]
    through = np.linalg.solve(weighed @ powers.T, weighed).reshape(-1, len(_ALONG), 2, len(_HEIGHTS))
    weights = np.einsum("a,d,pakh->pkadh", _ALONG_WEIGHTS, _TO_TOE, through).reshape(len(through), 2, -1)
    return sparse.csr_array(sparse.block_diag(list(weights)))
