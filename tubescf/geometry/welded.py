"""A brace with its weld, in the coordinates that the read-out and the sweep mesher use.

Seen along its axis, the brace covers a band of its host, from the root under its bore to the weld toe. Points
of the band are named (u, w): u is arc length around the brace, and w runs from 0 at the root to 1 at the toe.
"""

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.geometry.bead import FUSION_LINE, Bead

# Lines through the wall are skewed at the brace toe, and square to the wall further up.
_FADE_WALLS = 1.8  # brace walls above the toe, over which the skew fades,
_FADE_SKEWS = 3  # or this many times the skew, if that is more
OPENING_ROW = 0.3  # the share of the way from the host to the brace toe that marks the top of a root opening
_HIGHEST_ROW = 0.8  # of the weld's face, at which that row may end
_ON_HOST = 1e-4  # brace walls, along the axis


class WeldedBrace(Bead):
    def base(self, u: Floats, w: Floats | float) -> tuple[Floats, Ints]:
        """Points (..., 3) of the band on the host, and the region (...) each lies in."""
        return self.land(self.tube.point(u, 0.0, self.band_offset(u, w)))

    def region(self, u: Floats, w: float) -> Ints:
        return self.drop(self.tube.point(u, 0.0, self.band_offset(u, w)), heights=False)[1]

    def land(self, points: Floats) -> tuple[Floats, Ints]:
        """Where points at height zero meet the host when moved along the brace axis."""
        height, region = self.drop(points)
        return points + height[..., None] * self.tube.axis, region

    def band_coordinates(self, points: Floats) -> tuple[Floats, Floats]:
        """(u, w) of points on the host. w lies outside 0 to 1 for a point beside the band."""
        u, _, offset = self.tube.locate(points)
        fusion = self.fusion_offset(u)
        toe = self.toe_offset(u)
        inner = FUSION_LINE * (offset + self.t) / (fusion + self.t)
        outer = FUSION_LINE + (1 - FUSION_LINE) * (offset - fusion) / (toe - fusion)
        return u, np.where(offset < fusion, inner, outer)

    def depth_under(self, points: Floats) -> Floats:
        """w of points on the side of the host that faces this brace, and infinity for all others."""
        height = self.tube.locate(points)[1]
        landing = self.drop(points - height[..., None] * self.tube.axis)[0]
        faces_brace = np.abs(landing - height) < _ON_HOST * self.t
        return np.where(faces_brace, self.band_coordinates(points)[1], np.inf)

    def solid(self, u: Floats, w: Floats, s: Floats, base: Floats | None = None) -> Floats:
        """The points (..., 3) of wall or weld at depth w under chart points (u, s) of the outer surface.

        Below the brace toe, s runs on down the weld face by true length. `base` replaces the exact points of the band.
        """
        above = s - self.brace_toe(u)
        skew = self._look_up(self._skew, u)
        fade = np.maximum(_FADE_WALLS * self.t, _FADE_SKEWS * np.abs(skew))
        fade = np.minimum(fade, self.tube.kinks.min(initial=self.placed.length) - self.brace_toe(u))
        skew = skew * (1 - np.clip(above / fade, 0, 1)) ** 2
        wall = self.tube.in_wall(u, s - np.minimum(above, 0) + (1 - w) * skew, w)
        down = np.maximum(-above, 0) / self.face_length(u)
        if base is None:
            base = self.base(u, w)[0]
        points = wall + down[..., None] * (base - wall)
        if self.placed.weld.root_opening:
            points += self._bend_round_opening(u, w, 1 - down, base, wall)
        if self.has_curved_face:
            outwards, upwards = self.bulge(u, down)
            points += (w * outwards)[..., None] * self.tube.normal(u) + (w * upwards)[..., None] * self.tube.axis
        return points

    def _bend_round_opening(self, u: Floats, w: Floats, up: Floats, base: Floats, wall: Floats) -> Floats:
        """Lines from the land rise along the axis at first, so that the lowest row of cells fills the opening."""
        lift = self.lift(u)
        leg = self.brace_toe(u) - self.drop(self.tube.point(u, 0.0, self.fusion_offset(u)))[0]
        on_face = np.clip(lift / leg, OPENING_ROW, _HIGHEST_ROW)[..., None] * (wall - base)
        under_wall = np.minimum((1 - w) / (1 - FUSION_LINE), 1)[..., None]
        top = under_wall * lift[..., None] * self.tube.axis + (1 - under_wall) * on_face
        share = np.minimum(up / OPENING_ROW, (1 - up) / (1 - OPENING_ROW)) * self.near_opening(u)
        return share[..., None] * (top - OPENING_ROW * (wall - base))

    def chart(self, points: Floats, centre: float = 0.0) -> Floats:
        """Chart coordinates (u, s) of points on the outer wall or the weld face."""
        u, s, offset = self.tube.locate(points)
        toe = self.brace_toe(u)
        down_face = toe - np.hypot(offset, toe - s)
        on_wall = s >= toe
        if self.has_curved_face:
            share = self.face_coordinates(u, s, offset)[0]
            down_face = toe - share * self.face_length(u)
            on_wall &= (np.abs(offset) < _ON_HOST * self.t) | (share <= 0)
        return np.stack([self.tube.outline.wrap(u, centre), np.where(on_wall, s, down_face)], -1)
