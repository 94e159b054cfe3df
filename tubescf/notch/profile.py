"""The outline of a weld's section with its notches rounded, and a length of wall on each side.

It runs anticlockwise, with offsets to the right: along the host's bore, up a cut, back over the toes, across a cut
through the brace, down its bore, round the root, and down a cut inside the brace.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.bead import Bead
from tubescf.geometry.smooth import bisect
from tubescf.geometry.tube import Tube
from tubescf.joint.description import KEYHOLE, Notch
from tubescf.joint.notch_scf import BRACE_TOE, CHORD_TOE, WELD_ROOT
from tubescf.notch.planes import Planes, Surface
from tubescf.notch.roundings import Curve, Fillet, Flank, Keyhole, Slant

_WALLS = 3.0  # of host and of brace beside the weld
_MOST_OF_HOST = 0.5  # of its half width
_TOWARDS_AXIS = 0.9  # of the brace's radius: the planes cross at the whole of it
_SLIT = 0.2  # radii: the width of a slit at a keyhole
_WIDEST_KEYHOLE = 1.9  # radii: a wider opening has two corners, which are rounded
_WIDEST_U = 2.1  # radii: and with a wider one still, there is a flat between them
_MOST_OF_FLANK = 0.9  # that roundings may take
_LONGEST_FILLET = 4.0  # radii, at a fused root. A sharper one would be filled in, and has no value
_TANGENT_STEP = 0.02  # of the brace's radius
_STEPS_DOWN = 13
_OFF_SURFACE = 1e-3  # of the host's wall
_UP = np.array([0.0, 1.0])


class Root(Enum):
    FUSED = 0
    KEYHOLE = 1
    U = 2
    OPEN = 3


@dataclass(frozen=True)
class Side:
    curve: Curve
    site: str = ""  # of a rounding
    turn: float = 0.0  # the most radians that a rounding turns through
    is_cut: bool = False
    is_of_host: bool = False  # it follows the host's outer surface, or runs under that
    bend: float = np.inf  # the least radius that it may have


@dataclass(frozen=True)
class Reach:
    """How much of the host is modelled. Less is tried where that is not there, as beside another brace."""

    length: float  # a share of the usual
    depth: float  # a share of the wall


def root_kinds(bead: Bead, notch: Notch, u: Floats) -> np.ndarray:
    """The value of each `Root`."""
    gaps = np.where(bead.has_opening(u), bead.placed.weld.root_opening or 0.0, 0.0) / notch.radius
    narrow = Root.KEYHOLE if notch.root == KEYHOLE else Root.U
    wide = np.where(gaps > _WIDEST_U, Root.OPEN.value, Root.U.value)
    return np.where(bead.has_open_root(u), np.where(gaps > _WIDEST_KEYHOLE, wide, narrow.value), Root.FUSED.value)


class Roundings:
    """Of one weld in some planes. `fits` says, for each site, where the radius has room."""

    def __init__(self, planes: Planes, host: Tube, notch: Notch, middle: float) -> None:
        """The root is everywhere of the kind that it has at u = `middle`."""
        bead = planes.bead
        self.planes = planes
        self.host = Surface(planes, host)
        self._radius = notch.radius
        self.kind = Root(int(root_kinds(bead, notch, np.array(middle))))
        self.fits: dict[str, Flags] = {}
        self.is_bare = bead.placed.weld.profile == "none"
        self.inner_offset = max(-(1 + _WALLS) * bead.t, -_TOWARDS_AXIS * bead.tube.outline.radius)
        self._round_toes()
        self.bore_foot = self.host.under(-bead.t)
        self.lift = np.zeros_like(self.bore_foot)
        if self.kind is Root.FUSED:
            self._round_fused_root()
        else:
            self._round_land((bead.placed.weld.root_opening or 0.0) if bead.has_opening(np.array(middle)) else 0.0)

    def on_face(self, shares: Floats) -> Floats:
        """From the brace toe (0) to the host's (1), with a share for each plane, or a row of them."""
        u = self.planes.u.reshape(-1, *[1] * (shares.ndim - 1))
        return np.stack(self.planes.bead.face(u, shares), -1)

    def _round_toes(self) -> None:
        bead = self.planes.bead
        length = bead.face_length(self.planes.u)
        toe = self.host.under(bead.toe_offset(self.planes.u))
        top = self.on_face(0 * length)
        flanks = self._along_host(toe, 1), lambda x: self.on_face(1 - x / length)
        self.chord_toe = Fillet(toe, flanks, self._slant(bead.toe_offset), self._radius)
        self.brace_toe = None
        fits = np.ones(len(length), bool)
        if not self.is_bare:
            flanks = lambda x: self.on_face(x / length), straight_from(top, _UP)
            self.brace_toe = Fillet(top, flanks, self._slant(None), self._radius)
            room = _MOST_OF_FLANK * length / (self.chord_toe.reaches[1] + self.brace_toe.reaches[0])
            fits = room >= 1
            for fillet in (self.chord_toe, self.brace_toe):
                fillet.reaches *= np.minimum(room, 1)
            self.face_shares = 1 - self.chord_toe.reaches[1] / length, self.brace_toe.reaches[0] / length
            self.fits[BRACE_TOE] = fits
        self.fits[CHORD_TOE] = fits

    def _round_fused_root(self) -> None:
        bead = self.planes.bead
        foot = self.bore_foot
        slant = self._slant(lambda u: np.full_like(u, -bead.t))
        fillet = Fillet(foot, (straight_from(foot, _UP), self._along_host(foot, -1)), slant, self._radius)
        most = np.minimum(_LONGEST_FILLET * self._radius, _MOST_OF_FLANK * self._way_in(foot, self.inner_offset))
        room = most / fillet.reaches[1]
        fillet.reaches *= np.minimum(room, 1)
        self.root: list[Fillet | Keyhole] = [fillet]
        self.fits[WELD_ROOT] = room >= 1

    def _round_land(self, opening: float) -> None:
        """A slit is widened into the brace's end, which carries nothing."""
        bead = self.planes.bead
        tip = self.host.under(bead.fusion_offset(self.planes.u))
        slant = self._slant(bead.fusion_offset)
        gap = max(opening, self._radius * (_SLIT if self.kind is Root.KEYHOLE else 2))
        self.lift = gap / self.host.slope(tip)[:, 1:] * _UP
        floor = self._along_host(tip, -1)
        if self.kind is Root.KEYHOLE:
            self.root = [Keyhole(tip, floor, self.lift, slant, self._radius)]
            reach = self.root[0].reaches.max(0)
        else:
            roof = tip + self.lift
            upper = Fillet(roof, (lambda x: floor(x) + self.lift, straight_from(roof, -_UP)), slant, self._radius)
            lower = Fillet(tip, (straight_from(tip, _UP), floor), slant, self._radius)
            if self.kind is Root.U:
                scale = self.lift[:, 1] / (upper.reaches[1] + lower.reaches[0])
                upper.reaches *= scale
                lower.reaches *= scale
            self.root = [upper, lower]
            reach = upper.reaches[0]
        under_toe = (tip + self.lift)[:, 1] + self._radius < bead.brace_toe(self.planes.u)
        has_room = reach < _MOST_OF_FLANK * self._way_in(tip, -bead.t)
        self.fits[WELD_ROOT] = has_room & under_toe & (2 * self._radius < self.host.tube.thickness)

    def _way_in(self, start: Floats, offset: float) -> Floats:
        return np.linalg.norm(self.host.under(offset) - start, axis=1) * (start[:, 0] > offset)

    def _along_host(self, start: Floats, sign: int) -> Flank:
        return lambda x: self.host.walk(start, sign * x, steps=1)

    def _slant(self, offset: Callable[[Floats], Floats] | None) -> Slant:
        """Of the line on the host at this offset, or else of the brace toe."""
        bead = self.planes.bead
        step = _TANGENT_STEP * bead.tube.outline.radius
        points = []
        for planes in (Planes(bead, self.planes.u + shift) for shift in (-step, step)):
            on_brace = planes.pairs(0.0, bead.brace_toe(planes.u))
            points.append(
                planes.in_space(Surface(planes, self.host.tube).under(offset(planes.u)) if offset else on_brace)
            )
        return Slant.of(self.planes.axes, points[1] - points[0])


def sides_of(roundings: Roundings, reach: Reach) -> list[Side] | None:
    """None if the host has no such depth under the weld."""
    planes = roundings.planes
    bead = planes.bead
    host = roundings.host
    outline = host.tube.outline
    wall = float(host.tube.thickness_at(host.tube.local(planes.in_space(roundings.bore_foot))[:, 2]).min())
    length = reach.length * min(_WALLS * wall, _MOST_OF_HOST * min(outline.half_width, outline.half_height))
    outer_end = host.walk(roundings.chord_toe.ends[0], length)
    inner_end = host.under(roundings.inner_offset)
    bottom = Surface(planes, host.tube.bore) if reach.depth == 1 else Surface(planes, host.tube, reach.depth * wall)
    under_inner_end = _down_to(bottom, inner_end, _WALLS * wall)
    under_outer_end = bottom.nearest(outer_end)
    if under_inner_end is None or np.abs(bottom.distance(under_outer_end)).max() > _OFF_SURFACE * wall:
        return None

    toe, brace_toe, root = roundings.chord_toe, roundings.brace_toe, roundings.root
    wall_start = brace_toe.ends[1] if brace_toe else toe.ends[1]
    bore_end = root[0].ends[0] if roundings.kind is Root.FUSED else roundings.bore_foot + roundings.lift
    height = np.maximum(wall_start[:, 1], bore_end[:, 1]) + _WALLS * bead.t
    height = np.minimum(height, bead.tube.kinks.min(initial=bead.placed.length))
    outer_top, inner_top = (planes.pairs(offset, height) for offset in (0.0, -bead.t))

    def on(surface: Surface, start: Floats, end: Floats, is_lifted: bool = False, is_cut: bool = False) -> Side:
        lift = roundings.lift if is_lifted else np.zeros_like(start)

        def curve(shares: Floats) -> Floats:
            return surface.between(start - lift, end - lift, shares) + lift[:, None]

        return Side(curve, is_cut=is_cut, is_of_host=not is_lifted, bend=surface.tube.outline.radius - surface.depth)

    sides = [
        on(bottom, under_inner_end, under_outer_end, is_cut=reach.depth < 1),
        line_between(under_outer_end, outer_end, is_cut=True),
        on(host, outer_end, toe.ends[0]),
        _rounding(toe, CHORD_TOE),
    ]
    if brace_toe:
        start, end = (share[:, None] for share in roundings.face_shares)
        sides += [
            Side(lambda shares: roundings.on_face(start + shares * (end - start))),
            _rounding(brace_toe, BRACE_TOE),
        ]
    sides += [
        line_between(wall_start, outer_top),
        line_between(outer_top, inner_top, is_cut=True),
        line_between(inner_top, bore_end),
    ]
    if roundings.kind is not Root.FUSED:
        sides.append(on(host, bore_end, root[0].ends[0], is_lifted=True))
    sides.append(_rounding(root[0], WELD_ROOT))
    if roundings.kind is Root.OPEN:
        sides.append(line_between(root[0].ends[1], root[1].ends[0]))
    sides += [_rounding(arc, WELD_ROOT) for arc in root[1:]]
    return [*sides, on(host, root[-1].ends[1], inner_end), line_between(inner_end, under_inner_end, is_cut=True)]


def _down_to(bottom: Surface, start: Floats, most: float) -> Floats | None:
    """Along the brace's axis, in steps, since the line may leave that surface again."""
    steps = np.linspace(0, most, _STEPS_DOWN)
    is_beyond = bottom.distance(start[:, None] - steps[:, None] * _UP) < 0
    if not is_beyond.any(1).all():
        return None
    far = steps[is_beyond.argmax(1)]
    return start - bisect(lambda d: bottom.distance(start - d[:, None] * _UP) > 0, 0 * far, far)[:, None] * _UP


def _rounding(arc: Fillet | Keyhole, site: str) -> Side:
    return Side(arc, site, float(arc.turn.max()))


def line_between(start: Floats, end: Floats, is_cut: bool = False) -> Side:
    return Side(lambda shares: start[:, None] + shares[:, None] * (end - start)[:, None], is_cut=is_cut)


def straight_from(start: Floats, direction: Floats) -> Flank:
    return lambda x: start + x[:, None] * direction
