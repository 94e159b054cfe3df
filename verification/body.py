"""A joint's nominal body, worked out from docs/method.md without `tubescf.geometry`.

It shares the layout with the meshers, and their choice of which brace is cut to fit which. Where the manual lets a weld
depart from its profile, a bead says so instead of following.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.joint.description import Weld
from tubescf.joint.layout import CHORD_FRAME, PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.sections import Section
from tubescf.joint.walls import Segment, Wall

_FAR = 1e9  # mm, in place of a wall's infinite ends
_NEWTON_STEPS = 60
_ON_SURFACE = 1e-7  # mm
_WALKING_STEPS = 8
_POINTS_A_SIDE = 100  # on each corner and each flat of an outline
# Closest at the ends of a flat, where a seam turns onto a chord's corner.
_ALONG_FLAT = (1 - np.cos(np.linspace(0, np.pi, _POINTS_A_SIDE))) / 2
_THROATS = {235: 0.92, 275: 0.96, 355: 1.10, 420: 1.42, 460: 1.48}  # CIDECT DG3, 3.9, in walls by yield strength
_CUT_BACK_WITHIN = 0.5  # brace walls from the host's silhouette; twice that for a brace with a neighbour
_GRAZING_HEIGHT = 0.6  # brace legs: a face is trimmed if the host's tangent passes above this,
_GRAZING_REACH = 1.3  # anywhere within this many chord legs
_JUNCTION = 3.0  # legs or walls from another member, within which two welds blend
_LEAST_IN_A_BLEND = 0.3  # of the throat


@dataclass(frozen=True)
class Place:
    """Of points, relative to a tube."""

    offset: Floats  # outwards from the outer surface
    along: Floats
    wall: Floats
    normal: Floats  # square to the axis
    polar: Floats  # the angle of the nearest point of the outer surface


@dataclass(frozen=True, eq=False)
class Tube:
    wall: Wall
    origin: Floats
    frame: Floats  # rows: along the section's height, along its width, and the axis

    @property
    def axis(self) -> Floats:
        return self.frame[2]

    def is_behind_chord(self, points: Floats) -> Flags:
        """Where a brace's endless tube comes out again, and is not there. Never for the chord itself."""
        return points @ (self.axis * [0, 1, 1]) < 0

    def sizes(self, along: Floats) -> list[Floats]:
        """Half the height and half the width of the flats, the corner radius and the wall."""
        knots = np.clip([end for part in self.wall.segments for end in (part.start, part.end)], -_FAR, _FAR)
        sections = [part.section for part in self.wall.segments for _ in range(2)]
        table = np.array([[s.height / 2 - s.radius, s.width / 2 - s.radius, s.radius, s.thickness] for s in sections])
        return [np.interp(along, knots, column) for column in table.T]

    def place(self, points: Floats) -> Place:
        xi, eta, along = self.frame @ (points - self.origin).T
        flat_xi, flat_eta, radius, wall = self.sizes(along)
        beyond = np.array([np.abs(xi) - flat_xi, np.abs(eta) - flat_eta])
        in_core = (beyond <= 0).all(0)
        towards = np.where(in_core, beyond == beyond.max(0), np.maximum(beyond, 0))
        length = np.hypot(*towards)
        offset = np.where(in_core, beyond.max(0), length) - radius
        normal = np.copysign(towards / length, [xi, eta])
        polar = np.arctan2(eta - offset * normal[1], xi - offset * normal[0])
        return Place(offset, along, wall, normal.T @ self.frame[:2], polar)

    def exit(self, points: Floats, direction: Floats, start: float) -> Floats:
        """How far lines run until they leave the tube, or NaN if they miss. Newton's method, from beyond it."""
        distance = np.full(len(points), start)
        going = np.arange(len(points))
        for _ in range(_NEWTON_STEPS):
            place = self.place(points[going] + np.outer(distance[going], direction))
            slope = place.normal @ direction
            is_off = np.abs(place.offset) > _ON_SURFACE
            distance[going[is_off]] -= place.offset[is_off] / np.where(slope > 0, slope, np.nan)[is_off]
            going = going[is_off & (slope > 0)]
            if not len(going):
                break
        return distance

    def walk(self, points: Floats, directions: Floats, lengths: Floats) -> Floats:
        """Straight ahead on the outer surface."""
        normal = self.place(points).normal
        for _ in range(_WALKING_STEPS):
            directions = _unit(directions - _dot(directions, normal)[:, None] * normal)
            points = points + directions * lengths[:, None] / _WALKING_STEPS
            place = self.place(points)
            normal = place.normal
            points = points - place.offset[:, None] * normal
        return points

    def inside_silhouette(self, points: Floats, view: Floats) -> Floats:
        """By how far, as seen along `view`."""
        sideways = _unit(np.cross(view, self.axis))
        flat_xi, flat_eta, radius, _ = self.sizes((points - self.origin) @ self.axis)
        half_width = np.abs(self.frame[:2] @ sideways) @ [flat_xi, flat_eta] + radius
        return half_width - np.abs((points - self.origin) @ sideways)


@dataclass(frozen=True, eq=False)
class Brace:
    placed: PlacedBrace
    tube: Tube
    stub: Tube  # as if the section at the weld ran on
    hosts: list[Tube]  # the chord, and the stubs that it is cut to fit
    throat: float  # of a fillet

    @property
    def t(self) -> float:
        return self.placed.section.thickness

    @cached_property
    def weld_size(self) -> float:
        """The longest that a leg can be, or the wall if that is more."""
        legs = _legs(self.placed.weld, self.t, self.throat, np.array([0.0, 180.0]), np.ones(2))
        return max(self.t, float(np.max(legs)))

    def ring(self, depth: float) -> tuple[Floats, Floats]:
        """A closed polygon at some depth in the wall, at height 0, and its outward normals."""
        points, normals = _outline(self.placed.section, depth)
        return self.tube.origin + points @ self.tube.frame[:2], normals @ self.tube.frame[:2]

    def height_on(self, host: Tube, points: Floats) -> Floats:
        """NaN where a line misses the host."""
        height = host.exit(points, self.tube.axis, self.placed.length)
        return np.where(host.is_behind_chord(points + np.outer(height, self.tube.axis)), np.nan, height)

    def foot(self, points: Floats) -> Floats:
        """The height at which each fibre starts."""
        return np.fmax.reduce([self.height_on(host, points) for host in self.hosts])

    def faces(self, points: Floats) -> Flags:
        """Whether points lie on this brace's side of the chord."""
        return points @ self.placed.chord_frame[0] > -self.t


@dataclass(frozen=True, eq=False)
class Bead:
    """A brace's weld to one host, as triangles in the planes through the brace's fibres and normals."""

    brace: Brace
    host: Tube
    polar: Floats
    seam: Floats  # the height at which the outer surfaces meet
    brace_toe: Floats  # its height
    toe_offset: Floats  # of the toe on the host
    toe_height: Floats
    volumes: Floats  # between each station and the next
    exposed: Flags  # the brace stands on this host here, and on no other
    exact: Flags  # the weld has its nominal face
    least_fill: Floats  # the share of the throat that is metal in any case
    unwelded: Flags  # the seam is hidden, so that neither the wall nor what is left of the bead is fused


class Body:
    def __init__(self, joint: Joint, laps: Mapping[int, Collection[int]] | None = None) -> None:
        """`laps` has the braces that each is cut to fit. The layout knows only those in one plane."""
        layout = self.layout = joint.layout
        laps = laps or {placed.number: placed.laps for placed in layout.braces}
        self.chord = Tube(layout.chord, np.zeros(3), np.array(CHORD_FRAME))
        stubs = {placed.number: _tube(placed, Wall((Segment(placed.section),))) for placed in layout.braces}
        full_strength = float(np.interp(joint.material.yield_strength, list(_THROATS), list(_THROATS.values())))
        self.braces = [
            Brace(
                placed,
                _tube(placed, placed.wall),
                stubs[placed.number],
                [self.chord, *(stubs[number] for number in laps[placed.number])],
                placed.weld.throat or full_strength * placed.section.thickness,
            )
            for placed in layout.braces
        ]
        self.beads = [
            bead for brace in self.braces for bead in _blended([self._bead(brace, host) for host in brace.hosts])
        ]

    def guests(self, brace: Brace) -> list[Brace]:
        return [other for other in self.braces if brace.stub in other.hosts]

    def _bead(self, brace: Brace, host: Tube) -> Bead:
        axis = brace.tube.axis
        ring, outward = brace.ring(10 * _ON_SURFACE)
        seam = brace.height_on(host, ring)
        exposed = seam >= brace.foot(ring)
        points = ring + np.outer(seam, axis)
        dihedral = np.degrees(np.arccos(np.clip(-_dot(outward, host.place(points).normal), -1, 1)))
        across = (ring - brace.tube.origin) @ brace.tube.frame[0] / brace.placed.section.height
        towards_heel = 0.5 + brace.placed.lean * across
        chord_leg, brace_leg = _legs(brace.placed.weld, brace.t, brace.throat, dihedral, towards_heel)
        toe = host.walk(points, outward, chord_leg)

        # A toe lies square to the seam, and so beside another fibre than the one that it starts from.
        polar = brace.stub.place(ring).polar
        at_toe = brace.stub.place(toe)
        toe_offset = np.maximum(round_the_brace(polar, at_toe.polar, at_toe.offset), 0)
        toe_height = brace.height_on(host, ring + toe_offset[:, None] * outward)

        in_blend, beside_another, may_vanish, unwelded = self._disturbances(brace, host, points)
        margin = _CUT_BACK_WITHIN * brace.t * (2 if (in_blend | beside_another).any() else 1)
        further = host.walk(points, outward, _GRAZING_REACH * chord_leg)
        further_normal = host.place(further).normal
        on_brace = points + np.outer(_GRAZING_HEIGHT * brace_leg, axis)
        has_room = (host.inside_silhouette(toe, axis) > margin) & (further_normal @ axis > 0)
        has_room &= _dot(on_brace - further, further_normal) > 0
        has_room &= (round_the_brace(polar, at_toe.polar, has_room) == 1) & np.isfinite(toe_height)

        least_fill = np.where(in_blend, _LEAST_IN_A_BLEND, 1.0) * (exposed & has_room & ~may_vanish & ~unwelded)
        centroids = ring + toe_offset[:, None] * outward / 3
        areas = np.nan_to_num(toe_offset * brace_leg / 2) * exposed
        volumes = np.append(areas[:-1] * np.linalg.norm(np.diff(centroids, axis=0), axis=1), 0)
        exact = (least_fill == 1) & ~beside_another
        shape = polar, seam, seam + brace_leg, toe_offset, toe_height, volumes
        return Bead(brace, host, *shape, exposed, exact, least_fill, unwelded)

    def _disturbances(self, brace: Brace, host: Tube, seam: Floats) -> tuple[Flags, Flags, Flags, Flags]:
        """Where the weld blends into that on another host, may ride up another's weld, may be absent, and is hidden."""
        in_blend, beside_another, may_vanish, unwelded = np.zeros((4, len(seam)), bool)
        reach = _JUNCTION * brace.weld_size
        if host is not self.chord:
            in_blend |= self.chord.place(seam).offset < reach
        for other in self.braces:
            if other is brace or other.stub is host:
                continue
            offset = np.where(other.faces(seam), other.stub.place(seam).offset, np.inf)
            if other.stub in brace.hosts:
                in_blend |= offset < reach
                at_its_edge = other.stub.inside_silhouette(seam, brace.tube.axis) < reach / 2
                may_vanish |= at_its_edge & (offset < reach)
            if other not in self.guests(brace):
                beside_another |= offset < reach + other.weld_size
            elif brace.placed.weld.hidden_toe == "unwelded":
                unwelded |= offset < -other.t / 2
        return in_blend, beside_another, may_vanish, unwelded


def _blended(beads: list[Bead]) -> list[Bead]:
    """Where one brace's welds blend, either may be as small as the smallest."""
    smallest = np.fmin.reduce([bead.toe_offset for bead in beads])
    shares = [np.nan_to_num(smallest / np.maximum(bead.toe_offset, _ON_SURFACE), nan=1.0) for bead in beads]
    return [
        replace(bead, least_fill=np.where(bead.least_fill < 1, np.minimum(bead.least_fill, share), 1))
        for bead, share in zip(beads, shares, strict=True)
    ]


def round_the_brace(wanted: Floats, polar: Floats, values: Floats | Flags) -> Floats:
    """Interpolated in the polar angle, among the stations that have one."""
    known = np.isfinite(polar)
    return np.interp(wanted, polar[known], values[known], period=2 * np.pi)


def _legs(weld: Weld, t: float, throat: float, dihedral: Floats, towards_heel: Floats) -> Floats:
    """On the host and on the brace: the table of profiles in docs/method.md."""
    same = np.ones_like(dihedral)
    butt = np.array([t / 4 * same, t * same])
    fillet = np.array([same, same]) * throat / np.cos(np.radians(np.minimum(dihedral, 120) / 2))
    blend = np.clip(6 * towards_heel - 3, 0, 1)  # from the saddle to the last third of the diameter
    profiles = {
        "aws": np.array([np.maximum(t / 2 * (135 - dihedral) / 45, 0.05 * t), (0.85 * t + 4.24) * same]),
        "butt": butt,
        "fillet": fillet,
        "butt-fillet": butt + (fillet - butt) * blend**2 * (3 - 2 * blend),
        "custom": np.outer([weld.chord_leg or 0, weld.brace_leg or 0], same),
        "none": 0 * butt,
    }
    return profiles[weld.profile]


def _outline(section: Section, depth: float) -> tuple[Floats, Floats]:
    flats = np.array([section.height, section.width]) / 2 - section.radius
    signs = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
    centres, angles = [], []
    for quadrant, (own, following) in enumerate(zip(signs[:-1] * flats, signs[1:] * flats, strict=True)):
        centres += [np.tile(own, (_POINTS_A_SIDE, 1)), own + np.outer(_ALONG_FLAT, following - own)]
        angles += [np.linspace(quadrant, quadrant + 1, _POINTS_A_SIDE), np.full(_POINTS_A_SIDE, quadrant + 1)]
    angle = np.pi / 2 * np.concatenate(angles)
    normals = np.column_stack([np.cos(angle), np.sin(angle)])
    return np.concatenate(centres) + (section.radius - depth) * normals, normals


def _tube(placed: PlacedBrace, wall: Wall) -> Tube:
    return Tube(wall, np.array(placed.origin), np.array(placed.frame))


def _dot(first: Floats, second: Floats) -> Floats:
    return np.sum(first * second, -1)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
