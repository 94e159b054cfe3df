"""A brace with its weld as one ring of spline surfaces, whose foot is buried in its hosts.

The ring's section runs from the tip down the outer wall, on down the weld's face and past the toe, across the foot,
and up the bore. A weld's face may all but touch its own wall, so the two are never cut against each other.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from tubescf.arrays import Flags, Floats
from tubescf.geometry.bead import Bead

DEGREE = 3
_FIRST_SEAM = 0.43  # quarter turns round a CHS: off every mirror plane
_FIRST_SPANS = 6  # of a patch's splines
_MOST_HALVINGS = 7  # of a span
_FIT = 1e-3  # wall thicknesses by which a surface may miss the weld's definition
_FOOT_FIT = 0.2  # of the foot's depth
_SAMPLES_ACROSS = 7  # of the foot, at which it must be buried
_EASED_OVER = 1.0  # brace walls, over which the foot follows a step in its hosts
_EASING_SAMPLES = 4000
_DEEPER_EACH = 0.13
_MARKER_RISE = 0.4  # of the way from the host to the brace toe


@dataclass(frozen=True)
class Patch:
    """Spline surfaces between two seams, on the same knots along the weld. Across it each is straight or a parabola."""

    knots: Floats
    surfaces: list[Floats]  # poles (2 or 3, poles, 3)


@dataclass(frozen=True)
class Ring:
    patches: list[Patch]
    land_marker: list[Patch]  # a band that cuts the host along the edge of any unfused land


@dataclass(frozen=True)
class Burial:
    """How far a ring goes into its hosts, in the thinnest of their walls and its own. None of that is meshed."""

    past_toe: float
    depth: float

    def deeper(self, steps: int) -> "Burial":
        """So that no two braces' feet lie in one surface."""
        return Burial(self.past_toe, self.depth * (1 + _DEEPER_EACH * steps))


def ring_of(bead: Bead, burial: Burial) -> Ring:
    section = _Section(bead, burial)
    has_land = bead.has_open_root(bead.samples).any()
    ring = Ring([], [])
    for start, stop in pairwise(_seams(bead)):
        knots, (*corners, face_middle, marker_foot, marker_top) = section.fitted(start, stop)
        surfaces = [np.array(pair) for pair in pairwise([*corners, corners[0]])]
        if bead.has_curved_face:
            face = surfaces[section.toe]
            surfaces[section.toe] = np.array([face[0], 2 * face_middle - face.mean(0), face[1]])
        ring.patches.append(Patch(knots, surfaces))
        if has_land:
            ring.land_marker.append(Patch(knots, [np.array([marker_foot, marker_top])]))
    return ring


def _seams(bead: Bead) -> Floats:
    """An RHS corner is two patches, so that no element spans more than half of it."""
    outline = bead.tube.outline
    if outline.is_round:
        return outline.quarter * (_FIRST_SEAM + np.arange(-2, 3))
    seams = np.sort(outline.in_all_quadrants(np.linspace(*outline.corner, 3)))
    return np.append(seams, seams[0] + 4 * outline.quarter)


class _Section:
    def __init__(self, bead: Bead, burial: Burial) -> None:
        self._bead = bead
        self.toe = len(bead.tube.kinks) + 1  # the number of the brace toe among the curves
        walls = [float(bead.chord.thickness_at(bead.tube.origin[0])), *(host.t for host in bead.hosts)]
        self._past_toe = burial.past_toe * min(bead.t, *walls)
        self._depth = burial.depth * min(walls)
        self._period = 4 * bead.tube.outline.quarter
        self._around = np.linspace(0, self._period, _EASING_SAMPLES, endpoint=False)
        self._foot = self._foot_heights(self._around)

    def fitted(self, start: float, stop: float) -> tuple[Floats, Floats]:
        """Knots, and the poles (curves, poles, 3) of `_curves`. Spans are halved until the splines follow the weld."""
        u = np.linspace(start, stop, _FIRST_SPANS + 1)
        for halving in range(_MOST_HALVINGS + 1):
            spline = make_interp_spline(u, self._curves(u), DEGREE)
            between = (u[:-1] + u[1:]) / 2
            missed = self._misses(between, spline(between))
            if halving == _MOST_HALVINGS or not missed.any():
                break
            u = np.sort(np.concatenate([u, between[missed]]))
        return (spline.t - start) / (stop - start), spline.c.swapaxes(0, 1)

    def _curves(self, u: Floats) -> Floats:
        """(u, curves, 3): the corners of the section, the middle of the face, and both edges of the land's marker."""
        bead = self._bead
        tube = bead.tube
        offset, height = self._face_end(u)
        outer_foot, inner_foot = (np.interp(u, self._around, foot, period=self._period) for foot in self._foot)
        levels = [bead.placed.length, *tube.kinks[::-1]]
        outside = [tube.point(u, level) for level in levels]
        inside = [tube.point(u, level, -tube.thickness_at(level)) for level in levels[::-1]]
        fusion = bead.fusion_offset(u)
        land = bead.drop(tube.point(u, 0.0, fusion))[0]
        marker = land - self._depth / 2, land + _MARKER_RISE * (bead.brace_toe(u) - land)

        def placed(*pairs: tuple[Floats | float, Floats]) -> list[Floats]:
            return [bead.stub.point(u, height, offset) for offset, height in pairs]

        welded = placed((0.0, bead.brace_toe(u)), (offset, height), (offset, outer_foot), (-bead.t, inner_foot))
        others = placed(bead.face(u, self._end_share(u) / 2), *((fusion, level) for level in marker))
        return np.stack([*outside, *welded, *inside, *others], 1)

    def _misses(self, u: Floats, fitted: Floats) -> Flags:
        """Along the weld's face, and in the foot, a curve need only stay buried."""
        exact = self._curves(u)
        toe = self.toe
        errors = fitted - exact
        face = exact[:, toe + 1] - exact[:, toe]
        across_face = np.linalg.norm(np.cross(errors[:, toe + 1], face), axis=1) / np.linalg.norm(face, axis=1)
        errors = np.linalg.norm(errors, axis=2)
        is_off = np.maximum(errors[:, toe], across_face) > _FIT * self._bead.t
        is_shallow = errors[:, toe + 1] > _FOOT_FIT * self._past_toe
        return is_off | is_shallow | (errors[:, toe + 2 : toe + 4].max(1) > _FOOT_FIT * self._depth)

    def _face_end(self, u: Floats) -> tuple[Floats, Floats]:
        """The offset and the height at which the weld's face ends, past its toe."""
        return self._bead.face(u, self._end_share(u))

    def _end_share(self, u: Floats) -> Floats:
        return 1 + self._past_toe / self._bead.face_length(u)

    def _foot_heights(self, u: Floats) -> Floats:
        """Of the foot's outer and inner edge, which lie low enough for the line between them to be buried."""
        bead = self._bead
        offset, height = self._face_end(u)
        shares = np.linspace(0, 1, _SAMPLES_ACROSS)[:, None]
        surface = bead.drop(bead.tube.point(u + 0 * shares, 0.0, offset * (1 - shares) - bead.t * shares))[0]
        ends = np.array([height + self._depth / 2, surface[-1]])
        exposed = (ends[0] * (1 - shares) + ends[1] * shares - surface)[1:].max(0)
        feet = ends - exposed - self._depth
        if not bead.hosts:
            return feet
        width = 2 * round(_EASED_OVER * bead.t / self._period * len(u) / 2) + 1
        return uniform_filter1d(minimum_filter1d(feet, width, mode="wrap"), width, mode="wrap")
