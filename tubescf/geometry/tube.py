"""The exact surface of a tube, and the flat chart it unrolls to."""

from dataclasses import dataclass
from math import pi

import numpy as np

from tubescf.arrays import Floats
from tubescf.joint.sections import Section


@dataclass(frozen=True)
class Outline:
    """A rounded rectangle in the (xi, eta) plane. Arc length u starts on the +xi axis and turns to +eta."""

    half_height: float
    half_width: float
    radius: float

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
        return self.radius == self.half_width == self.half_height

    def in_all_quadrants(self, u: Floats) -> Floats:
        """The four images of first-quadrant arc lengths, between minus and plus half the perimeter."""
        return np.concatenate([u, 2 * self.quarter - u, -u, u - 2 * self.quarter])

    def wrap(self, u: Floats, centre: float = 0.0) -> Floats:
        half = 2 * self.quarter
        return np.where(np.abs(u - centre) <= half, u, (u - centre + half) % (2 * half) - half + centre)

    def point_and_normal(self, u: Floats) -> tuple[Floats, Floats]:
        u = self.wrap(u)
        folded = self.quarter - np.abs(self.quarter - np.abs(u))
        start, end = self.corner
        turn = np.clip((folded - start) / self.radius, 0, pi / 2)
        normal = np.stack([np.cos(turn), np.sin(turn)], -1)
        centre = np.stack([self.half_height - self.radius - np.maximum(folded - end, 0), np.minimum(folded, start)], -1)
        sign = np.stack([np.where(np.abs(u) > self.quarter, -1, 1), np.where(u < 0, -1, 1)], -1)
        return sign * (centre + self.radius * normal), sign * normal

    def locate(self, xi: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """Arc length of the nearest point of the outline, and the signed distance outwards from it."""
        p = np.abs(xi) - (self.half_height - self.radius)
        q = np.abs(eta) - (self.half_width - self.radius)
        start, end = self.corner
        at_corner = (p >= 0) & (q >= 0)
        u = np.where(at_corner, start + self.radius * np.arctan2(q, p), np.where(p > q, start + q, end - p))
        offset = np.where(at_corner, np.hypot(p, q), np.maximum(p, q)) - self.radius
        u = np.where(xi < 0, 2 * self.quarter - u, u)
        return np.where(eta < -1e-9 * self.half_width, -u, u), offset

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


@dataclass(frozen=True, eq=False)
class Tube:
    """An outline swept along an axis. Its chart (u, s) is isometric to the outer surface."""

    outline: Outline
    thickness: float
    origin: Floats
    frame: Floats  # rows: xi, eta and the axis

    @property
    def axis(self) -> Floats:
        return self.frame[2]

    def point(self, u: Floats, s: Floats | float, offset: Floats | float = 0.0) -> Floats:
        across, normal = self.outline.point_and_normal(u)
        return self.place(across + np.asarray(offset)[..., None] * normal, s)

    def place(self, across: Floats, s: Floats | float) -> Floats:
        return self.origin + across @ self.frame[:2] + np.asarray(s)[..., None] * self.axis

    def normal(self, u: Floats) -> Floats:
        return self.outline.point_and_normal(u)[1] @ self.frame[:2]

    def direction(self, u: Floats, on_chart: Floats) -> Floats:
        """The 3D direction of a chart direction (du, ds) at u."""
        normal = self.outline.point_and_normal(u)[1]
        around = np.stack([-normal[..., 1], normal[..., 0]], -1) @ self.frame[:2]
        return on_chart[..., :1] * around + on_chart[..., 1:] * self.axis

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.frame.T

    def locate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """u, s and the distance outside the outer surface."""
        local = self.local(points)
        u, offset = self.outline.locate(local[..., 0], local[..., 1])
        return u, local[..., 2], offset

    def chart(self, points: Floats, centre: float = 0.0) -> Floats:
        """Chart coordinates, with the seam opposite u = centre."""
        u, s, _ = self.locate(points)
        return np.stack([self.outline.wrap(u, centre), s], -1)

    def exit_distance(self, points: Floats, direction: Floats) -> Floats:
        """How far along `direction`, which has no eta part, each point lies from leaving the outer surface."""
        local, rate = self.local(points), float(direction @ self.frame[0])
        return (np.sign(rate) * self.outline.height_at(local[..., 1]) - local[..., 0]) / rate
