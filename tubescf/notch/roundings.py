"""The arcs that replace a sharp notch: a fillet between two flanks, or a keyhole at the tip of a slit.

A plane may cut a notch's line at a slant. The arc is circular square to that line, and so an ellipse in the plane.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Floats

Curve = Callable[[Floats], Floats]  # shares of its length -> points (planes, shares, 2)
Flank = Callable[[Floats], Floats]  # for each plane, about how far from a corner -> points (planes, 2)
_STEP = 1e-3  # mm, for a flank's direction
_SHORTEST = 0.05  # radii from a corner to its fillet's ends. A flatter corner, under 6 degrees, gets a larger radius
_FLAT = 1e-6  # radians


@dataclass(frozen=True)
class Slant:
    """Maps vectors of each plane to their images in the plane that is square to a notch's line."""

    matrices: Floats  # (planes, 2, 2), symmetric

    @classmethod
    def of(cls, axes: Floats, tangents: Floats) -> "Slant":
        lean = np.einsum("pij,pj->pi", axes, tangents / np.linalg.norm(tangents, axis=1, keepdims=True))
        shrink = 1 / (1 + np.sqrt(1 - np.sum(lean**2, 1)))
        return cls(np.eye(2) - shrink[:, None, None] * lean[:, :, None] * lean[:, None])

    def true(self, vectors: Floats) -> Floats:
        return np.einsum("pij,pj->pi", self.matrices, vectors)

    def in_plane(self, vectors: Floats) -> Floats:
        return np.einsum("pij,pj->pi", np.linalg.inv(self.matrices), vectors)


class Fillet:
    """Tangent to both flanks. `reaches` says how far along each it ends, and may be shortened before it is drawn."""

    def __init__(self, corner: Floats, flanks: tuple[Flank, Flank], slant: Slant, radius: float) -> None:
        self._corner = corner
        self._flanks = flanks
        directions = [slant.true(flank(np.full(len(corner), _STEP)) - flank(np.zeros(len(corner)))) for flank in flanks]
        scales = np.linalg.norm(directions, axis=2)
        cosine = -np.sum(directions[0] * directions[1], 1) / scales.prod(0)
        self.turn = np.maximum(np.arccos(np.clip(cosine, -1, 1)), _FLAT)
        self.reaches = radius * np.maximum(np.tan(self.turn / 2), _SHORTEST) * _STEP / scales

    @property
    def ends(self) -> list[Floats]:
        return [flank(reach) for flank, reach in zip(self._flanks, self.reaches, strict=True)]

    def __call__(self, shares: Floats) -> Floats:
        """A rational Bézier curve, at even steps of angle."""
        start, end = (point[:, None] for point in self.ends)
        half = self.turn[:, None, None] / 2
        t = (1 + np.tan((shares[:, None] - 0.5) * half) / np.tan(half / 2)) / 2
        weights = (1 - t) ** 2, 2 * t * (1 - t) * np.cos(half), t**2
        return (weights[0] * start + weights[1] * self._corner[:, None] + weights[2] * end) / sum(weights)


class Keyhole:
    """A circle that touches the slit's tip from behind, so that it takes nothing from the ligament (Fricke, 2012).

    It runs from the upper flank round to the lower.
    """

    def __init__(self, tip: Floats, lower: Flank, lift: Floats, slant: Slant, radius: float) -> None:
        """`lift` (planes, 2) leads from the lower flank to the upper."""
        self._slant = slant
        self._radius = radius
        back = slant.true(lower(np.full(len(tip), _STEP)) - tip)
        scale = np.linalg.norm(back, axis=1, keepdims=True)
        self._back = back / scale
        self._up = self._back[:, ::-1] * (1, -1)
        half_gap = np.sum(slant.true(lift) * self._up, 1) / 2
        self._mouth = np.arcsin(np.minimum(half_gap / radius, 1))  # half of the angle that the slit takes
        self._centre = tip + lift / 2 + radius * slant.in_plane(self._back)
        self.turn = 2 * (np.pi - self._mouth)
        askew = np.sum(slant.true(lift) * self._back, 1) / 2
        along = radius * (1 + np.cos(self._mouth))
        self.reaches = np.array([along - askew, along + askew]) * _STEP / scale[:, 0]
        self.ends = [lower(self.reaches[0]) + lift, lower(self.reaches[1])]

    def __call__(self, shares: Floats) -> Floats:
        """The flanks are curved, so that its ends are bent a little to meet them."""
        ends = np.array([0.0, 1.0])
        misses = np.stack(self.ends, 1) - self._circle(ends)
        return self._circle(shares) + np.abs(shares[:, None] - ends[::-1]) ** 4 @ misses

    def _circle(self, shares: Floats) -> Floats:
        angles = (self._mouth[:, None] + self.turn[:, None] * shares)[..., None]
        back, up = (self._slant.in_plane(direction)[:, None] for direction in (self._back, self._up))
        return self._centre[:, None] + self._radius * (np.cos(angles) * back + np.sin(angles) * up)
