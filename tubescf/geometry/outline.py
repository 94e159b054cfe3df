"""The outline of a hollow section. A CHS is a rounded rectangle with no flats."""

from dataclasses import dataclass
from itertools import pairwise
from math import pi
from typing import Any

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.joint.sections import Section

_ON_AXIS = 1e-9  # half widths: a point this near eta = 0 gets a positive u, whatever its round-off
_NO_FLAT = 1e-12  # mm: stands in for the length of a flat that is absent, to divide by


@dataclass(frozen=True)
class Outline:
    """A rounded rectangle in the (xi, eta) plane. Arc length u starts on the +xi axis and turns to +eta.

    The sizes may be arrays, for an outline that changes from point to point.
    """

    half_height: Any
    half_width: Any
    radius: Any

    @classmethod
    def of(cls, section: Section) -> "Outline":
        return cls(section.height / 2, section.width / 2, section.radius)

    @property
    def corner(self) -> tuple[float, float]:
        """Arc lengths at which the first corner starts and ends."""
        start = self.half_width - self.radius
        return start, start + pi / 2 * self.radius

    @property
    def quarter(self) -> float:
        return self.corner[1] + self.half_height - self.radius

    @property
    def is_round(self) -> bool:
        return bool(np.all((self.radius == self.half_width) & (self.radius == self.half_height)))

    def in_all_quadrants(self, u: Floats) -> Floats:
        """The four images of first-quadrant arc lengths, between minus and plus half the perimeter."""
        return np.concatenate([u, 2 * self.quarter - u, -u, u - 2 * self.quarter])

    def folded(self, u: Floats) -> Floats:
        """The image in the first quadrant."""
        return self.quarter - np.abs(self.quarter - np.abs(self.wrap(u)))

    def is_on_corner(self, u: Floats) -> Flags:
        start, end = self.corner
        return (self.folded(u) > start - _NO_FLAT) & (self.folded(u) < end + _NO_FLAT)

    def wrap(self, u: Floats, centre: float = 0.0) -> Floats:
        half = 2 * self.quarter
        return np.where(np.abs(u - centre) <= half, u, (u - centre + half) % (2 * half) - half + centre)

    def point_and_normal(self, u: Floats) -> tuple[Floats, Floats]:
        u = self.wrap(u)
        folded = self.folded(u)
        start, end = self.corner
        turn = np.clip((folded - start) / self.radius, 0, pi / 2)
        normal = np.stack([np.cos(turn), np.sin(turn)], -1)
        centre = np.stack([self.half_height - self.radius - np.maximum(folded - end, 0), np.minimum(folded, start)], -1)
        sign = np.stack([np.where(np.abs(u) > self.quarter, -1, 1), np.where(u < 0, -1, 1)], -1)
        return sign * (centre + np.asarray(self.radius)[..., None] * normal), sign * normal

    def locate(self, xi: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """Arc length of the nearest point of the outline, and the signed distance outwards from it."""
        p = np.abs(xi) - (self.half_height - self.radius)
        q = np.abs(eta) - (self.half_width - self.radius)
        start, end = self.corner
        at_corner = (p >= 0) & (q >= 0)
        u = np.where(at_corner, start + self.radius * np.arctan2(q, p), np.where(p > q, start + q, end - p))
        offset = np.where(at_corner, np.hypot(p, q), np.maximum(p, q)) - self.radius
        u = np.where(xi < 0, 2 * self.quarter - u, u)
        return np.where(eta < -_ON_AXIS * self.half_width, -u, u), offset

    def turning(self, u: Floats) -> Floats:
        """The angle through which the normal has turned since u = 0."""
        halves = np.round(u / (2 * self.quarter))
        rest = u - 2 * self.quarter * halves
        return pi * halves + np.sign(rest) * np.clip((np.abs(rest) - self.corner[0]) / self.radius, 0, pi / 2)

    def inset(self, depth: float) -> "Outline":
        return Outline(self.half_height - depth, self.half_width - depth, self.radius - depth)

    def height_at(self, eta: Floats) -> Floats:
        beyond = np.clip(np.abs(eta) - (self.half_width - self.radius), 0, self.radius)
        return self.half_height - self.radius + np.sqrt(self.radius**2 - beyond**2)

    def arc_at(self, eta: Floats) -> Floats:
        """Arc length of the point of the +xi half that has this eta."""
        return self.locate(self.height_at(eta), eta)[0]

    def arc_like(self, other: "Outline", u: Floats) -> Floats:
        """The arc length that lies at the same share of a flat or a corner as u does on the other outline."""
        if other is self:
            return u
        halves = np.round(u / (2 * other.quarter))
        rest = u - 2 * other.quarter * halves
        folded = np.zeros_like(rest)
        own_ends = (0.0, *self.corner, self.quarter)
        other_ends = (0.0, *other.corner, other.quarter)
        for (start, end), (other_start, other_end) in zip(pairwise(own_ends), pairwise(other_ends), strict=True):
            share = (np.abs(rest) - other_start) / np.maximum(other_end - other_start, _NO_FLAT)
            folded = folded + np.clip(share, 0, 1) * (end - start)
        return 2 * self.quarter * halves + np.sign(rest) * folded
