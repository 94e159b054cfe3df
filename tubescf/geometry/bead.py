"""The definition of a brace's weld, which both meshers build: its toe on the brace, its face, and what is fused.

Each is a table against u, the arc length round the brace. The host is the chord, together with any earlier braces and
welds that this brace lands on.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry import flaws, profiles
from tubescf.geometry.measured import measured_tables
from tubescf.geometry.outline import Outline
from tubescf.geometry.seat import Seat, seat, towards_heel
from tubescf.geometry.smooth import bisect, gentle_cover, smooth_max, smooth_step
from tubescf.geometry.tube import Tube
from tubescf.joint.description import Material
from tubescf.joint.layout import PlacedBrace

FUSION_LINE = 0.5  # the w at which a fillet's unfused land ends
_PARALLEL = 1e-9  # the sine of the angle between two axes
ON_CHORD = 0  # region numbers: +n is the wall of brace n, -n the face of its weld

# The margin is the least distance, seen along the brace, from a toe to its host's silhouette.
_LEAST_MARGIN = 0.1  # brace walls
_MOST_MARGIN = 0.25  # brace walls
_INSIDE_CUT_BACK = 2.5  # times the margin of a host whose weld is cut back

# Where a weld stops inside an overlapping brace, its bead runs out over a length.
_RUN_OUT = 4  # brace walls or legs, whichever is longer, if that much is hidden
_LEAST_RUN_OUT = 2  # brace legs

_LIGAMENT = 0.3  # of the wall or the throat, whichever is less: a fillet that stands out less has a fused root
_LEAST_FACING = 0.3  # where the wall grazes its host, an opening is no longer than this allows
_BESIDE_OPENING = 1.0  # brace walls
_WHOLLY_FILLET = 1 - 1e-6  # the fillet share above which a root may be open

# Where a brace passes from one host to the next.
_OFFSET_BLEND = 2  # brace legs or walls, whichever is longer: the height over which the toe offsets blend
_TOE_BLEND = 3  # brace walls: the width of the smooth maximum of the brace toes
_ABOVE_EARLIER_WELD = 0.5  # brace legs by which the brace toe clears an earlier weld; also the width of that blend
_COVER_WALL = 0.75  # brace walls: the width over which the root's climb is compared with the face's rise
_COVER_WIDTH = 2  # brace walls to each side, at least, over which a leg is lengthened

# The line through the wall at the brace toe is skewed, so as to pass above the root.
_CLEARANCE = 0.6  # of the face's length or the wall, whichever is less: from the host up to the line through the toe
_SHARED_CLEARANCE = 0.6  # of that, which may lie within a root opening
_FLANK_CLEARANCE = 0.2  # of the face's length, added where the toe is cut back
_CLEARANCE_AT = (0.0, 0.25, 0.5, 0.75)  # the w at which that is enforced
_SKEW_BLEND = 0.5  # brace walls: the width of the smooth maximum that raises the line

_SINKING = 10.0  # mm for each mm behind the chord's axis
_ON_WALL = 1e-9  # mm
_FLAT_SAMPLES = 201  # on each half of a flat
_CORNER_SAMPLES = 361  # on a corner, or a quarter of a CHS
_SAME_SAMPLE = 1e-9  # quarter perimeters


class Bead:
    """Heights run along the brace axis from `tube.origin`, and offsets outwards from the brace's outer surface."""

    def __init__(
        self,
        placed: PlacedBrace,
        material: Material,
        tube: Tube,
        chord: Tube,
        hosts: Sequence[Self] = (),
        laps: Collection[int] = (),
        unwelded_inside: Sequence[Self] = (),
    ) -> None:
        """`chord` is turned to face the brace. `laps` are the numbers of the hosts whose tubes it is welded to.

        The weld is left out within the bores of `unwelded_inside`.
        """
        self.placed = placed
        self.tube = tube
        self.chord = chord
        self.hosts = tuple(hosts)
        self.laps = tuple(laps)
        self._lapped = [host for host in hosts if host.number in laps]
        self.host_tubes = [chord] + [host.stub.facing(tube.axis) for host in self._lapped]
        self.number: int = placed.number
        self.t = tube.thickness
        self.tip = tube.origin + placed.length * tube.axis
        self.stub: Tube = tube.uniform_at(0.0)  # all that another brace can land on
        u = dense_samples(tube.outline)
        self.samples = u
        # Where an earlier weld is cut back, this one stays well inside it, clear of its overhang.
        inside = [_INSIDE_CUT_BACK * host.margin for host in hosts if host.seats[0].on_flank.max() > 0]
        self.margin: float = min(max([_LEAST_MARGIN * self.t, *inside]), _MOST_MARGIN * self.t)
        self.seats: list[Seat] = [seat(placed, material, tube, host, u, self.margin) for host in self.host_tubes]
        for number, host in enumerate(self._lapped, 1):
            meeting = self.seats[number].meeting
            self.seats[number] = replace(self.seats[number], meeting=host.sunk(tube.point(u, meeting), meeting))
        self._brace_toe, self._toe_offset, exposed = self._merge_seats(self.seats)

        self._hidden = np.full_like(u, -1.0)
        if unwelded_inside:
            seam = tube.point(u, self.seats[0].meeting)
            self._hidden = np.max([other.sunk(seam, -other.tube.bore.locate(seam)[2]) for other in unwelded_inside], 0)
            bead = np.maximum(self._toe_offset, 0)
            leg = self.seats[0].brace_leg
            run_out = min(_RUN_OUT * max(self.t, leg.max()), self._hidden.max())
            run_out = max(run_out, _LEAST_RUN_OUT * leg.max())
            self._toe_offset = self._toe_offset - bead * smooth_step(self._hidden / run_out)
            exposed = exposed * (1 - smooth_step(self._hidden / run_out))

        across = tube.outline.point_and_normal(u)[0]
        fillet = profiles.fillet_share(placed.weld, towards_heel(placed, across))
        ligament = _LIGAMENT * min(self.t, profiles.throat(placed.weld, material, profiles.served_wall(tube)))
        self.has_land = bool(fillet.any() or placed.weld.lack_of_penetration)
        self._open_root = np.minimum(self._toe_offset - ligament, fillet - _WHOLLY_FILLET)
        # The line w = FUSION_LINE is the edge of the land, and where there is none just divides the band.
        edge = FUSION_LINE * (self._toe_offset + self.t) - self.t
        in_arc = flaws.within_arc(placed, tube.outline, u)
        if placed.weld.lack_of_penetration:
            edge = flaws.end_of_penetration(placed, u, tube.outline, self._dihedral(), self._toe_offset, fillet < 1)
            self._open_root = np.maximum(self._open_root, in_arc)
        self._fusion_offset = (1 - fillet * smooth_step(self._toe_offset / ligament)) * edge
        self._opened = np.minimum(self._open_root, in_arc) if placed.weld.root_opening else np.full_like(u, -1.0)
        self._lift = np.zeros_like(u)
        self._near_opening = np.zeros_like(u)
        if (self._opened > 0).any():
            apart = np.abs(tube.outline.wrap(u[:, None] - u[self._opened > 0])).min(1)
            self._near_opening = smooth_step(1 - apart / (_BESIDE_OPENING * self.t))
            self._lift = (placed.weld.root_opening or 0.0) / np.maximum(self._facing_share(), _LEAST_FACING)
        self._toe_height = self.drop(tube.point(u, 0.0, self._toe_offset))[0]
        self._skew = self._skew_of_wall_lines()
        if hosts:
            self._cover_root()
        self.has_curved_face = any(row.convexity for row in placed.measurements)
        self._convexity = np.zeros_like(u)
        if self.has_curved_face:  # a part of a parabola stands off its own chord by the square of its share
            self._convexity = measured_tables(tube.outline, placed.measurements, u)[2] * exposed**2 * self._obliquity()

    def brace_toe(self, u: Floats) -> Floats:
        """Height of the weld toe on the brace."""
        return self._look_up(self._brace_toe, u)

    def toe_offset(self, u: Floats) -> Floats:
        """Of the weld toe on the host."""
        return self._look_up(self._toe_offset, u)

    def fusion_offset(self, u: Floats) -> Floats:
        """Where a fillet's land ends."""
        return self._look_up(self._fusion_offset, u)

    def face_length(self, u: Floats) -> Floats:
        return np.hypot(self.toe_offset(u), self.face_rise(u))

    def convexity(self, u: Floats) -> Floats:
        """How far the middle of the face stands out from the line between the toes, in the section at u."""
        return self._look_up(self._convexity, u)

    def face(self, u: Floats, share: Floats | float) -> tuple[Floats, Floats]:
        """The offset and the height of the face, at a share of the way from the brace toe (0) to the host's (1).

        It is a parabola, and runs on as one past the toes.
        """
        outwards, upwards = self.bulge(u, share)
        return share * self.toe_offset(u) + outwards, self.brace_toe(u) - share * self.face_rise(u) + upwards

    def bulge(self, u: Floats, share: Floats | float) -> tuple[Floats, Floats]:
        """What convexity adds to the offset and to the height of a straight face."""
        scale = 4 * share * (1 - share) * self.convexity(u) / self.face_length(u)
        return scale * self.face_rise(u), scale * self.toe_offset(u)

    def face_coordinates(self, u: Floats, s: Floats, offset: Floats) -> tuple[Floats, Floats]:
        """The share of the way across the face at which points lie, and their distance outside it."""
        toe = self.toe_offset(u)
        rise = self.face_rise(u)
        down = self.brace_toe(u) - s
        length = np.hypot(toe, rise)
        share = (offset * toe + down * rise) / length**2
        return share, (offset * rise - down * toe) / length - 4 * share * (1 - share) * self.convexity(u)

    def is_hidden_and_unwelded(self, u: Floats) -> Flags:
        return self._look_up(self._hidden, u) > 0

    def has_open_root(self, u: Floats) -> Flags:
        return self._look_up(self._open_root, u) > 0

    def has_opening(self, u: Floats) -> Flags:
        return self._look_up(self._opened, u) > 0

    def lift(self, u: Floats) -> Floats:
        """How far along the axis the wall's end stands off the host, where it has a root opening."""
        return self._look_up(self._lift, u)

    def near_opening(self, u: Floats) -> Floats:
        """1 along a root opening, and falling to 0 beyond its ends."""
        return self._look_up(self._near_opening, u)

    def faces(self, points: Floats) -> Flags:
        """Whether points lie on its side of the chord. Its tube is endless, and comes out again on the other."""
        return self.chord.local(points)[..., 0] > 0

    def sunk(self, points: Floats, heights: Floats) -> Floats:
        """Heights or depths found at points of its tube, lowered out of reach where it does not face those."""
        return heights + _SINKING * np.minimum(self.chord.local(points)[..., 0], 0)

    def encloses(self, points: Floats) -> Flags:
        """Whether points above the chord lie within the outer wall or the weld face."""
        u, s, offset = self.stub.locate(points)
        toe = self.toe_offset(u)
        under_face = offset * self.face_rise(u) < toe * (self.brace_toe(u) - s)
        within = np.where(toe >= 0, (offset < 0) | (under_face & (offset < toe)), (offset < 0) & under_face)
        if self.has_curved_face:
            share, outside = self.face_coordinates(u, s, offset)
            in_bulge = (share > 0) & (share < 1) & ((outside < 0) != under_face)
            within = np.where(in_bulge, outside < 0, within)
        return within & self.faces(points)

    def drop(self, points: Floats, heights: bool = True) -> tuple[Floats, Ints]:
        """Height at which the lines through `points`, along the brace axis, leave the host; and the region."""
        axis = self.tube.axis
        height = self.chord.exit_distance(points, axis)
        region = np.full(height.shape, ON_CHORD)
        for host in self.hosts:
            towards = axis - (axis @ host.tube.axis) * host.tube.axis
            if np.linalg.norm(towards) < _PARALLEL:  # then only its weld can be landed on
                low = height.copy()
                wall = height.copy()
            else:
                low = np.maximum(height, (host.tube.origin - points) @ towards / (towards @ towards))
                wall = host.stub.exit_distance(points, axis)
            inside = host.encloses(points + low[..., None] * axis)
            start = points[inside]
            low = low[inside]
            wall = wall[inside]
            exit_u, exit_s, offset = host.stub.locate(start + wall[:, None] * axis)
            on_wall = (exit_s >= host.brace_toe(exit_u)) & (offset < _ON_WALL) & (wall > low)
            if heights and not on_wall.all():
                rest = start[~on_wall]
                low = low[~on_wall]
                wall[~on_wall] = bisect(
                    lambda s, rest=rest, host=host: host.encloses(rest + s[:, None] * axis),  # type: ignore[misc]
                    low,
                    low + host.placed.length,
                )
            height[inside] = wall
            region[inside] = np.where(on_wall, host.number, -host.number)
        return height, region

    def _merge_seats(self, seats: list[Seat]) -> tuple[Floats, Floats, Floats]:
        """One weld from the welds on each host: they blend where the brace passes from one to the next.

        Returns its brace toe, its toe's offset, and the share of its face that no earlier weld buries.
        """
        on_chord = seats[0]
        brace_toe = on_chord.meeting + on_chord.brace_leg
        offset = on_chord.toe_offset
        highest = on_chord.meeting
        for on_brace in seats[1:]:
            leg = np.maximum(on_chord.brace_leg, on_brace.brace_leg)
            blend = _OFFSET_BLEND * np.maximum(leg, self.t)
            earlier_share = smooth_step((highest - on_brace.meeting) / blend)
            offset = earlier_share * offset + (1 - earlier_share) * on_brace.toe_offset
            highest = np.maximum(highest, on_brace.meeting)
            brace_toe = smooth_max(brace_toe, on_brace.meeting + on_brace.brace_leg, _TOE_BLEND * self.t)
        if not self.hosts:
            return brace_toe, offset, np.ones_like(offset)

        # An earlier weld may fill the corner: stay above it, and end the face where it runs into it.
        u = self.samples
        buried = self.drop(self.tube.point(u, 0.0, np.minimum(offset, 0)))[0]
        leg = np.min([s.brace_leg for s in seats], 0)
        brace_toe = smooth_max(brace_toe, buried + _ABOVE_EARLIER_WELD * leg, _ABOVE_EARLIER_WELD * leg)
        aim = self.tube.point(u, 0.0, offset)
        aim_height = self.chord.exit_distance(aim, self.tube.axis)
        for host in self._lapped:
            height = host.stub.exit_distance(aim, self.tube.axis)
            aim_height = np.maximum(aim_height, host.sunk(self.tube.point(u, height, offset), height))

        def in_the_open(share: Floats) -> Flags:
            points = self.tube.point(u, brace_toe + share * (aim_height - brace_toe), share * offset)
            return ~np.any([host.encloses(points) for host in self.hosts], 0)

        exposed = bisect(in_the_open, np.zeros_like(u), np.ones_like(u))
        return brace_toe, offset * exposed, exposed

    def _on_the_host_in_use(self, tables: Sequence[Floats]) -> Floats:
        """From a table for each host, one that passes smoothly from each to the next."""
        meetings = np.array([seat.meeting for seat in self.seats])
        return np.average(tables, 0, np.exp((meetings - meetings.max(0)) / self.t))

    def _dihedral(self) -> Floats:
        return self._on_the_host_in_use([seat.dihedral for seat in self.seats])

    def _facing_share(self) -> Floats:
        """The cosine between the brace's axis and the host's normal, under the middle of the wall."""
        start = self.stub.point(self.samples, 0.0, -self.t / 2)
        axis = self.tube.axis
        feet = [(host, start + np.outer(host.exit_distance(start, axis), axis)) for host in self.host_tubes]
        return self._on_the_host_in_use([host.normal(host.locate(foot)[0]) @ axis for host, foot in feet])

    def _obliquity(self) -> Floats:
        """Convexity is measured square to the face. Where that slopes round the brace, a section at u shows more."""
        u = self.samples
        offset = self._toe_offset
        rise = self.face_rise(u)
        middle = self.tube.point(u, self._brace_toe - rise / 2, offset / 2)
        closed = np.concatenate([middle[-2:-1], middle, middle[1:2]])
        along = closed[2:] - closed[:-2]
        normal = self.tube.normal(u)
        outwards = (rise * np.sum(along * normal, 1) + offset * (along @ self.tube.axis)) / np.hypot(rise, offset)
        return np.hypot(1, outwards / np.sum(along * np.cross(self.tube.axis, normal), 1))

    def _skew_of_wall_lines(self) -> Floats:
        """Height of the bore end of the wall line through the brace toe, above that toe.

        The line bisects the metal's angle at the toe, and is raised where it would come near the host.
        """
        u = self.samples
        skew = -self.t * np.tan(np.arctan2(self._toe_offset, self.face_rise(u)) / 2)
        clearance = _CLEARANCE * np.minimum(self.face_length(u), self.t)
        clearance += self._near_opening * np.maximum(self._lift - _SHARED_CLEARANCE * clearance, 0)
        if not self.hosts:
            on_flank = smooth_step(self.seats[0].on_flank / self.t)
            clearance = clearance + _FLANK_CLEARANCE * on_flank * self.face_length(u)
        for w in _CLEARANCE_AT:
            offset = np.minimum(self.band_offset(u, w), (w - 1) * self.t)
            host = self.drop(self.tube.point(u, 0.0, offset))[0]
            skew = smooth_max(skew, (host + clearance - self._brace_toe) / (1 - w), _SKEW_BLEND * self.t)
        return skew

    def _cover_root(self) -> None:
        """Lengthen the brace leg where the root climbs a through brace more steeply than the face rises."""
        flare = np.maximum(self._toe_offset, 0)
        wall = _COVER_WALL * self.t
        short = (self._skew * flare - wall * np.maximum(self.face_rise(self.samples), 0)) / (flare + wall)
        self._brace_toe = self._brace_toe + gentle_cover(self.samples, np.maximum(short, 0), _COVER_WIDTH * self.t)
        self._skew = self._skew_of_wall_lines()

    def band_offset(self, u: Floats, w: Floats | float) -> Floats:
        fusion = self.fusion_offset(u)
        toe = self.toe_offset(u)
        inner = (fusion + self.t) * w / FUSION_LINE - self.t
        return np.where(w < FUSION_LINE, inner, toe - (toe - fusion) * (1 - w) / (1 - FUSION_LINE))

    def face_rise(self, u: Floats) -> Floats:
        if self.hosts:
            return self._look_up(self._brace_toe - self._toe_height, u)
        # Exact, so that a later brace sees this face end on the very toe that the mesh has.
        toe = self.tube.point(u, 0.0, self.toe_offset(u))
        return self.brace_toe(u) - self.chord.exit_distance(toe, self.tube.axis)

    def _look_up(self, table: Floats, u: Floats) -> Floats:
        return np.interp(self.tube.outline.wrap(u), self.samples, table)


def dense_samples(outline: Outline) -> Floats:
    """Arc lengths dense enough that straight lines between them follow the weld to a micrometre or so."""
    start, end = outline.breaks
    pieces = [
        np.linspace(0, start, _FLAT_SAMPLES),
        np.linspace(start, end, _CORNER_SAMPLES),
        np.linspace(end, outline.quarter, _FLAT_SAMPLES),
    ]
    u = np.sort(outline.in_all_quadrants(np.concatenate(pieces)))
    return u[np.diff(u, prepend=-np.inf) > _SAME_SAMPLE * outline.quarter]
