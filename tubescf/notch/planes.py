"""Sections through a weld, in the planes that hold the brace's axis and its normal.

A point of a plane is (offset, height), as a `Bead` has them. Arrays have a row for each plane.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.bead import Bead
from tubescf.geometry.tube import Tube

_PROJECTIONS = 5  # steps of Newton's method
_LEAST_SLOPE = 0.05  # of a surface's distance within a plane
_WALKING_STEPS = 8
_TRACED = 33  # points of a curve, to space others by
_SPACINGS = 3


@dataclass(frozen=True, eq=False)
class Planes:
    bead: Bead
    u: Floats

    @cached_property
    def axes(self) -> Floats:
        """(planes, 2, 3)"""
        normals = self.bead.stub.normal(self.u)
        return np.stack([normals, np.broadcast_to(self.bead.tube.axis, normals.shape)], 1)

    @cached_property
    def _origins(self) -> Floats:
        return self.bead.stub.point(self.u, 0.0)[:, None]

    def in_space(self, points: Floats) -> Floats:
        """From (planes, ..., 2) to (planes, ..., 3)."""
        return (self._origins + points.reshape(len(self.u), -1, 2) @ self.axes).reshape(*points.shape[:-1], 3)

    def pairs(self, offset: Floats | float, height: Floats | float) -> Floats:
        return np.column_stack(np.broadcast_arrays(offset, height, self.u)[:2])


@dataclass(frozen=True, eq=False)
class Surface:
    """The curve in which each plane meets a tube's outer surface, or one at some depth under that."""

    planes: Planes
    tube: Tube
    depth: float = 0.0

    def distance(self, points: Floats) -> Floats:
        return self._distance_and_slope(points)[0]

    def slope(self, points: Floats) -> Floats:
        """The part of the surface's normal that lies in the plane."""
        return self._distance_and_slope(points)[1]

    def nearest(self, points: Floats) -> Floats:
        for _ in range(_PROJECTIONS):
            distance, slope = self._distance_and_slope(points)
            points = points - slope * (distance / np.maximum(np.sum(slope**2, -1), _LEAST_SLOPE**2))[..., None]
        return points

    def under(self, offset: Floats | float) -> Floats:
        """The points of the outer surface at an offset from the brace."""
        planes = self.planes
        start = planes.in_space(planes.pairs(offset, 0.0))
        return planes.pairs(offset, self.tube.exit_distance(start, planes.bead.tube.axis))

    def outwards(self, points: Floats) -> Floats:
        """Unit tangents that lead away from the brace's axis."""
        slope = self.slope(points)
        return slope[..., ::-1] * (1, -1) / np.linalg.norm(slope, axis=-1, keepdims=True)

    def walk(self, points: Floats, distance: Floats | float, steps: int = _WALKING_STEPS) -> Floats:
        """Outwards, or inwards for a negative distance."""
        for _ in range(steps):
            points = self.nearest(points + np.reshape(distance, (-1, 1)) / steps * self.outwards(points))
        return points

    def between(self, start: Floats, end: Floats, shares: Floats) -> Floats:
        """(planes, shares, 2), spaced by length along the curve."""
        even = np.linspace(0, 1, _TRACED)
        traced = start[:, None] + even[:, None] * (end - start)[:, None]
        for wanted in (*[even] * _SPACINGS, shares):
            traced = self.nearest(traced)
            traced[:, 0] = start
            traced[:, -1] = end
            lengths = np.linalg.norm(np.diff(traced, axis=1, prepend=traced[:, :1]), axis=2).cumsum(1)
            pairs = zip(lengths, traced.swapaxes(1, 2), strict=True)
            traced = np.array([[np.interp(wanted * run[-1], run, x) for x in curve] for run, curve in pairs]).swapaxes(
                1, 2
            )
        return np.where(((shares > 0) & (shares < 1))[:, None], self.nearest(traced), traced)

    def _distance_and_slope(self, points: Floats) -> tuple[Floats, Floats]:
        u, _, distance = self.tube.locate(self.planes.in_space(points))
        slope = self.tube.normal(u).reshape(len(points), -1, 3) @ self.planes.axes.swapaxes(1, 2)
        return distance + self.depth, slope.reshape(points.shape)
