"""A brace with its weld as one loft of spline surfaces, whose foot is buried in its hosts.

The loft's section runs from the tip down the outer wall, on down the weld's face and past the toe, across the foot,
and up the bore. A weld's face may all but touch its own wall, so the two are never cut against each other.
A plate has no bore, and is closed by planes at its tip and its foot.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from tubescf.arrays import Flags, Floats
from tubescf.geometry.bead import Bead
from tubescf.joint.parts import PlacedPlate
from tubescf.joint.sections import Flat
from tubescf.joint.strengthening import COLLAR
from tubescf.solid.openings import Opening, opening_of
from tubescf.solid.splines import FIT, Patch, fitted

_FOOT_FIT = 0.2  # of the foot's depth
_SAMPLES_ACROSS = 7  # of the foot, at which it must be buried
_EASED_OVER = 1.0  # brace walls, over which the foot follows a step in its hosts
_EASING_SAMPLES = 4000
_DEEPER_EACH = 0.13
_MARKER_RISE = 0.4  # of the way from the host to the brace toe


@dataclass(frozen=True)
class Loft:
    patches: list[Patch]
    land_marker: list[Patch]  # a band that cuts the host along the edge of any unfused land
    is_solid: bool  # a plate, whose patches are open at both ends
    opening: Opening | None


@dataclass(frozen=True)
class Burial:
    """How far a loft goes into its hosts, in the thinnest of their walls and its own. None of that is meshed."""

    past_toe: float
    depth: float

    def deeper(self, steps: int) -> "Burial":
        """So that no two braces' feet lie in one surface."""
        return Burial(self.past_toe, self.depth * (1 + _DEEPER_EACH * steps))


def loft_of(bead: Bead, burial: Burial, plate: PlacedPlate | None) -> Loft:
    """`plate` is the one that the brace stands on, or passes through."""
    section = _Section(bead, burial, plate)
    opening = opening_of(bead, section.depth / 2)
    has_land = opening is None and bead.has_open_root(bead.samples).any()
    loft = Loft([], [], isinstance(bead.placed.section, Flat), opening)
    for start, stop in pairwise(bead.tube.outline.seams):
        knots, (*corners, face_middle, marker_foot, marker_top) = fitted(section.curves, section.misses, start, stop)
        surfaces = [np.array(pair) for pair in pairwise(corners if loft.is_solid else [*corners, corners[0]])]
        if bead.has_curved_face:
            face = surfaces[section.toe]
            surfaces[section.toe] = np.array([face[0], 2 * face_middle - face.mean(0), face[1]])
        loft.patches.append(Patch(knots, surfaces))
        if has_land:
            loft.land_marker.append(Patch(knots, [np.array([marker_foot, marker_top])]))
    return loft


class _Section:
    def __init__(self, bead: Bead, burial: Burial, plate: PlacedPlate | None) -> None:
        self._bead = bead
        self._collar = plate if plate and plate.kind == COLLAR else None
        self.toe = len(bead.tube.kinks) + 1  # the number of the brace toe among the curves
        walls = [float(bead.chord.thickness_at(bead.tube.origin[0])), *(host.t for host in bead.hosts)]
        walls += [plate.thickness, plate.chord_section.thickness] if plate else []
        self._past_toe = burial.past_toe * min(bead.t, *walls)
        self.depth = burial.depth * min(walls)
        self._period = 4 * bead.tube.outline.quarter
        self._around = np.linspace(0, self._period, _EASING_SAMPLES, endpoint=False)
        self._foot = self._foot_heights(self._around)

    def curves(self, u: Floats) -> Floats:
        """(u, curves, 3): the corners of the section, the middle of the face, and both edges of the land's marker."""
        bead = self._bead
        tube = bead.tube
        offset, height = self._face_end(u)
        levels = [bead.placed.length, *tube.kinks[::-1]]
        outside = [tube.point(u, level) for level in levels]
        inside = [tube.point(u, level, -tube.thickness_at(level)) for level in levels[::-1]]
        if isinstance(bead.placed.section, Flat):
            inside = []
        fusion = bead.fusion_offset(u)
        land = bead.drop(tube.point(u, 0.0, fusion))[0]
        marker = land - self.depth / 2, land + _MARKER_RISE * (bead.brace_toe(u) - land)

        def placed(*pairs: tuple[Floats | float, Floats]) -> list[Floats]:
            return [bead.stub.point(u, height, offset) for offset, height in pairs]

        welded = placed((0.0, bead.brace_toe(u)), (offset, height), *self._under_weld(u, offset))
        others = placed(bead.face(u, self._end_share(u) / 2), *((fusion, level) for level in marker))
        return np.stack([*outside, *welded, *inside, *others], 1)

    def misses(self, exact: Floats, found: Floats) -> Flags:
        """Along the weld's face, and in the foot, a curve need only stay buried."""
        toe = self.toe
        errors = found - exact
        face = exact[:, toe + 1] - exact[:, toe]
        across_face = np.linalg.norm(np.cross(errors[:, toe + 1], face), axis=1) / np.linalg.norm(face, axis=1)
        errors = np.linalg.norm(errors, axis=2)
        is_off = np.maximum(errors[:, toe], across_face) > FIT * self._bead.t
        is_shallow = errors[:, toe + 1] > _FOOT_FIT * self._past_toe
        return is_off | is_shallow | (errors[:, toe + 2 : toe + 4].max(1) > _FOOT_FIT * self.depth)

    def _under_weld(self, u: Floats, offset: Floats) -> list[tuple[Floats | float, Floats]]:
        """The offset and the height of each corner of the foot."""
        bead = self._bead
        if isinstance(bead.placed.section, Flat):
            facing = bead.chord.frame[0]
            floor = self._lowest_face_end - self.depth
            return [(offset, (floor - bead.stub.point(u, 0.0, offset) @ facing) / (bead.tube.axis @ facing))]
        outer, inner = (np.interp(u, self._around, foot, period=self._period) for foot in self._foot)
        if self._collar is None:
            return [(offset, outer), (-bead.t, inner)]
        # The wall runs on through the collar, and so marks its hole and the edge of what is fused to the chord.
        chord = replace(bead.chord, outline=bead.chord.outline.inset(self._collar.thickness))
        on_chord = [chord.exit_distance(bead.stub.point(u, 0.0, at), bead.tube.axis) for at in (0.0, -bead.t)]
        in_collar = outer + (inner - outer) * offset / (offset + bead.t)
        return [
            (offset, outer),
            (0.0, in_collar),
            (0.0, on_chord[0] - self.depth),
            (-bead.t, on_chord[1] - self.depth),
        ]

    @cached_property
    def _lowest_face_end(self) -> float:
        """Above the chord's axis."""
        offset, height = self._face_end(self._around)
        return float((self._bead.stub.point(self._around, height, offset) @ self._bead.chord.frame[0]).min())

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
        ends = np.array([height + self.depth / 2, surface[-1]])
        exposed = (ends[0] * (1 - shares) + ends[1] * shares - surface)[1:].max(0)
        feet = ends - exposed - self.depth
        if not bead.hosts:
            return feet
        width = 2 * round(_EASED_OVER * bead.t / self._period * len(u) / 2) + 1
        return uniform_filter1d(minimum_filter1d(feet, width, mode="wrap"), width, mode="wrap")
