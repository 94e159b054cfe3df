"""The exact shape of one brace together with its weld.

Seen along its axis, the brace covers a band of its host, from the root under its bore to the weld toe. Points
of the band are named (u, w): u is arc length around the brace, and w runs from 0 at the root to 1 at the toe.
The host is the chord, together with any earlier braces and welds that this brace lands on.
"""

from collections.abc import Sequence

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry import profiles
from tubescf.geometry.outline import Outline
from tubescf.geometry.seat import Seat, seat, towards_heel
from tubescf.geometry.smooth import bisect, gentle_cover, smooth_max, smooth_step
from tubescf.geometry.tube import Tube
from tubescf.joint.description import Material
from tubescf.joint.layout import PlacedBrace

FUSION_LINE = 0.5  # the w at which a fillet's unfused land ends
_PARALLEL = 1e-9  # the sine of the angle between two axes
ON_CHORD = 0  # region numbers: +n is the wall of brace n, -n the face of its weld


class WeldedBrace:
    def __init__(
        self,
        placed: PlacedBrace,
        material: Material,
        tube: Tube,
        chord: Tube,
        hosts: Sequence["WeldedBrace"] = (),
        unwelded_inside: Sequence[Tube] = (),
    ) -> None:
        """`chord` is turned to face the brace. The weld is left out within the bores of `unwelded_inside`."""
        self.placed = placed
        self.tube = tube
        self.chord = chord
        self.hosts = tuple(hosts)
        self.number = placed.number
        self.t = tube.thickness
        self.tip = tube.origin + placed.length * tube.axis
        self.stub = tube.uniform_at(0.0)  # all that another brace can land on
        self._straight_to = tube.kinks.min(initial=placed.length)
        self.samples = u = dense_samples(tube.outline)
        # Where an earlier weld is cut back, this one stays well inside it, clear of its overhang.
        inside = [2.5 * host.margin for host in hosts if host.seats[0].cut_back.max() > 0]
        self.margin: float = min(max([0.1 * self.t, *inside]), 0.25 * self.t)
        self.seats: list[Seat] = [seat(placed, material, tube, host, u, self.margin) for host in self._host_tubes]
        self._brace_toe, self._toe_offset = self._merge_seats(self.seats)

        self._hidden = np.full_like(u, -1.0)
        if unwelded_inside:
            seam = tube.point(u, self.seats[0].meeting)
            self._hidden = np.max([-other.bore.locate(seam)[2] for other in unwelded_inside], 0)
            bead = np.maximum(self._toe_offset, 0)
            leg = self.seats[0].brace_leg
            run_out = max(min(4 * max(self.t, leg.max()), self._hidden.max()), 2 * leg.max())
            self._toe_offset = self._toe_offset - bead * smooth_step(self._hidden / run_out)

        across = tube.outline.point_and_normal(u)[0]
        fillet = profiles.fillet_share(placed.weld.profile, towards_heel(placed, across))
        ligament = 0.3 * min(self.t, profiles.throat(placed.weld, material, self.t))
        self.has_fillet = bool(fillet.any())
        self._open_root = np.minimum(self._toe_offset - ligament, fillet - (1 - 1e-6))
        # The line w = FUSION_LINE is the edge of the land under a fillet, and elsewhere just divides the band.
        land = fillet * smooth_step(self._toe_offset / ligament)
        self._fusion_offset = (1 - land) * (FUSION_LINE * (self._toe_offset + self.t) - self.t)
        self._toe_height = self.drop(tube.point(u, 0.0, self._toe_offset))[0]
        self._skew = self._skew_of_wall_lines()
        if hosts:
            self._cover_root()

    def brace_toe(self, u: Floats) -> Floats:
        """Height of the weld toe on the brace."""
        return self._look_up(self._brace_toe, u)

    def face_length(self, u: Floats) -> Floats:
        return np.hypot(self._look_up(self._toe_offset, u), self._face_rise(u))

    def is_hidden_and_unwelded(self, u: Floats) -> Flags:
        return self._look_up(self._hidden, u) > 0

    def has_open_root(self, u: Floats) -> Flags:
        return self._look_up(self._open_root, u) > 0

    def base(self, u: Floats, w: Floats | float) -> tuple[Floats, Ints]:
        """Points of the band on the host, and the region each lies in."""
        return self.land(self.tube.point(u, 0.0, self._band_offset(u, w)))

    def region(self, u: Floats, w: float) -> Ints:
        return self.drop(self.tube.point(u, 0.0, self._band_offset(u, w)), heights=False)[1]

    def land(self, points: Floats) -> tuple[Floats, Ints]:
        """Where points at height zero meet the host when moved along the brace axis."""
        height, region = self.drop(points)
        return points + height[..., None] * self.tube.axis, region

    def band_coordinates(self, points: Floats) -> tuple[Floats, Floats]:
        """(u, w) of points on the host. w lies outside 0 to 1 for a point beside the band."""
        u, _, offset = self.tube.locate(points)
        fusion, toe = self._look_up(self._fusion_offset, u), self._look_up(self._toe_offset, u)
        inner = FUSION_LINE * (offset + self.t) / (fusion + self.t)
        outer = FUSION_LINE + (1 - FUSION_LINE) * (offset - fusion) / (toe - fusion)
        return u, np.where(offset < fusion, inner, outer)

    def depth_under(self, points: Floats) -> Floats:
        """w of points on the side of the host that faces this brace, and infinity for all others."""
        height = self.tube.locate(points)[1]
        faces_brace = np.abs(self.drop(points - height[..., None] * self.tube.axis)[0] - height) < 1e-4 * self.t
        return np.where(faces_brace, self.band_coordinates(points)[1], np.inf)

    def solid(self, u: Floats, w: Floats, s: Floats, base: Floats | None = None) -> Floats:
        """The point of wall or weld at depth w under chart point (u, s) of the outer surface.

        Below the brace toe, s runs on down the weld face by true length.
        """
        above = s - self.brace_toe(u)
        skew = self._look_up(self._skew, u)
        fade = np.minimum(np.maximum(1.8 * self.t, 3 * np.abs(skew)), self._straight_to - self.brace_toe(u))
        skew = skew * (1 - np.clip(above / fade, 0, 1)) ** 2
        wall = self.tube.in_wall(u, s - np.minimum(above, 0) + (1 - w) * skew, w)
        down = np.maximum(-above, 0) / self.face_length(u)
        return wall + down[..., None] * ((self.base(u, w)[0] if base is None else base) - wall)

    def chart(self, points: Floats, centre: float = 0.0) -> Floats:
        """Chart coordinates (u, s) of points on the outer wall or the weld face."""
        u, s, offset = self.tube.locate(points)
        toe = self.brace_toe(u)
        return np.stack([self.tube.outline.wrap(u, centre), np.where(s >= toe, s, toe - np.hypot(offset, toe - s))], -1)

    def encloses(self, points: Floats) -> Flags:
        """Whether points above the chord lie within the outer wall or the weld face."""
        u, s, offset = self.stub.locate(points)
        toe = self._look_up(self._toe_offset, u)
        under_face = offset * self._face_rise(u) < toe * (self.brace_toe(u) - s)
        return np.where(toe >= 0, (offset < 0) | (under_face & (offset < toe)), (offset < 0) & under_face)

    def drop(self, points: Floats, heights: bool = True) -> tuple[Floats, Ints]:
        """Height at which the lines through `points`, along the brace axis, leave the host; and the region."""
        axis = self.tube.axis
        height = self.chord.exit_distance(points, axis)
        region = np.full(height.shape, ON_CHORD)
        for host in self.hosts:
            rate = float(axis @ host.tube.frame[0])
            if abs(rate) < _PARALLEL:  # then only its weld can be landed on
                low = height.copy()
                wall = height.copy()
            else:
                low = np.maximum(height, -host.tube.local(points)[..., 0] / rate)
                wall = host.stub.exit_distance(points, axis)
            inside = host.encloses(points + low[..., None] * axis)
            start, low, wall = points[inside], low[inside], wall[inside]
            exit_u, exit_s, offset = host.stub.locate(start + wall[:, None] * axis)
            on_wall = (exit_s >= host.brace_toe(exit_u)) & (offset < 1e-9) & (wall > low)
            if heights and not on_wall.all():
                rest, low = start[~on_wall], low[~on_wall]
                wall[~on_wall] = bisect(
                    lambda s, rest=rest, host=host: host.encloses(rest + s[:, None] * axis),  # type: ignore[misc]
                    low,
                    low + host.placed.length,
                )
            height[inside], region[inside] = wall, np.where(on_wall, host.number, -host.number)
        return height, region

    @property
    def _host_tubes(self) -> list[Tube]:
        return [self.chord] + [host.stub for host in self.hosts if host.number in self.placed.laps]

    def _merge_seats(self, seats: list[Seat]) -> tuple[Floats, Floats]:
        """One weld from the welds on each host: they blend where the brace passes from one to the next."""
        on_chord = seats[0]
        brace_toe, offset = on_chord.meeting + on_chord.brace_leg, on_chord.toe_offset
        for on_brace in seats[1:]:
            leg = np.maximum(on_chord.brace_leg, on_brace.brace_leg)
            chord_share = smooth_step((on_chord.meeting - on_brace.meeting) / (2 * np.maximum(leg, self.t)))
            offset = chord_share * offset + (1 - chord_share) * on_brace.toe_offset
            brace_toe = smooth_max(brace_toe, on_brace.meeting + on_brace.brace_leg, 3 * self.t)
        if not self.hosts:
            return brace_toe, offset

        # An earlier weld may fill the corner: stay above it, and end the face where it runs into it.
        u = self.samples
        buried = self.drop(self.tube.point(u, 0.0, np.minimum(offset, 0)))[0]
        leg = np.min([s.brace_leg for s in seats], 0)
        brace_toe = smooth_max(brace_toe, buried + 0.5 * leg, 0.5 * leg)
        aim = self.tube.point(u, 0.0, offset)
        aim_height = np.max([tube.exit_distance(aim, self.tube.axis) for tube in self._host_tubes], 0)

        def in_the_open(share: Floats) -> Flags:
            points = self.tube.point(u, brace_toe + share * (aim_height - brace_toe), share * offset)
            return ~np.any([host.encloses(points) for host in self.hosts], 0)

        return brace_toe, offset * bisect(in_the_open, np.zeros_like(u), np.ones_like(u))

    def _skew_of_wall_lines(self) -> Floats:
        """Height of the bore end of the wall line through the brace toe, above that toe.

        The line bisects the metal's angle at the toe, and is raised where it would come near the host.
        """
        u = self.samples
        skew = -self.t * np.tan(np.arctan2(self._toe_offset, self._face_rise(u)) / 2)
        on_flank = smooth_step(self.seats[0].cut_back / self.t) * (not self.hosts)
        clearance = 0.6 * np.minimum(self.face_length(u), self.t) + 0.2 * on_flank * self.face_length(u)
        for w in (0.0, 0.25, 0.5, 0.75):
            host = self.drop(self.tube.point(u, 0.0, np.minimum(self._band_offset(u, w), (w - 1) * self.t)))[0]
            skew = smooth_max(skew, (host + clearance - self._brace_toe) / (1 - w), 0.5 * self.t)
        return skew

    def _cover_root(self) -> None:
        """Lengthen the brace leg where the root climbs a through brace more steeply than the face rises."""
        flare, wall = np.maximum(self._toe_offset, 0), 0.75 * self.t
        short = (self._skew * flare - wall * np.maximum(self._face_rise(self.samples), 0)) / (flare + wall)
        self._brace_toe = self._brace_toe + gentle_cover(self.samples, np.maximum(short, 0), 2 * self.t)
        self._skew = self._skew_of_wall_lines()

    def _band_offset(self, u: Floats, w: Floats | float) -> Floats:
        fusion, toe = self._look_up(self._fusion_offset, u), self._look_up(self._toe_offset, u)
        inner = (fusion + self.t) * w / FUSION_LINE - self.t
        return np.where(w < FUSION_LINE, inner, toe - (toe - fusion) * (1 - w) / (1 - FUSION_LINE))

    def _face_rise(self, u: Floats) -> Floats:
        if self.hosts:
            return self._look_up(self._brace_toe - self._toe_height, u)
        # Exact, so that a later brace sees this face end on the very toe that the mesh has.
        toe = self.tube.point(u, 0.0, self._look_up(self._toe_offset, u))
        return self.brace_toe(u) - self.chord.exit_distance(toe, self.tube.axis)

    def _look_up(self, table: Floats, u: Floats) -> Floats:
        return np.interp(self.tube.outline.wrap(u), self.samples, table)


def dense_samples(outline: Outline) -> Floats:
    """Arc lengths dense enough that straight lines between them follow the weld to a micrometre or so."""
    start, end = outline.corner
    pieces = [np.linspace(0, start, 201), np.linspace(start, end, 361), np.linspace(end, outline.quarter, 201)]
    u = np.sort(outline.in_all_quadrants(np.concatenate(pieces)))
    return u[np.diff(u, prepend=-np.inf) > 1e-9 * outline.quarter]
