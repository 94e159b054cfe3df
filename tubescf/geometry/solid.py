"""The exact solid of a whole joint, and the part of it that symmetry leaves to be meshed."""

from dataclasses import dataclass, replace
from math import cos, radians, sin

import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import InputError
from tubescf.geometry.outline import Outline
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import WeldedBrace
from tubescf.joint.layout import Layout, PlacedBrace
from tubescf.joint.model import Joint


@dataclass(frozen=True)
class Geometry:
    joint: Joint
    layout: Layout
    chord: Tube
    braces: tuple[WeldedBrace, ...]
    slide: float
    mirrors: Floats  # unit normals of the symmetry planes through the origin, pointing to the meshed side
    chord_box: Floats  # the meshed part of the chord's chart: [[u, s] least, [u, s] greatest]

    @property
    def meshed(self) -> list[WeldedBrace]:
        return [b for b in self.braces if (self.mirrors @ _tip(b) > -1e-6).all()]

    def span(self, brace: WeldedBrace) -> tuple[float, float]:
        """The range of u that is meshed."""
        quarter = brace.tube.outline.quarter
        cuts = int(np.sum(np.abs(self.mirrors @ _tip(brace)) < 1e-6))
        return [(-2 * quarter, 2 * quarter), (0.0, 2 * quarter), (0.0, quarter)][cuts]

    def guests(self, host: WeldedBrace) -> list[WeldedBrace]:
        return [b for b in self.braces if host in b.hosts]


def build_geometry(joint: Joint, slide: float = 0.0) -> Geometry:
    """`slide` widens each gap, or shortens each overlap, by so many mm."""
    layout = joint.layout
    if slide:
        each = slide if joint.type == "KT" else slide / 2
        layout = replace(layout, braces=tuple(replace(b, x=b.x + each * _side(joint, b)) for b in layout.braces))
    tubes = {placed.number: _brace_tube(joint, placed) for placed in layout.braces}
    welded: dict[int, WeldedBrace] = {}
    # The centre brace of a KT joint goes on last, since it may land on both of its neighbours.
    for placed in sorted(layout.braces, key=lambda b: (_side(joint, b) == 0, b.number)):
        lapping = [tubes[b.number] for b in layout.braces if placed.number in b.laps]
        bore = lapping[0] if lapping and joint.weld.hidden_toe == "unwelded" else None
        parts = joint, placed, tubes[placed.number], _chord_tube(joint, placed.azimuth)
        alone = WeldedBrace(*parts, unwelded_inside=bore)
        hosts = [b for b in welded.values() if b.number in placed.laps or _welds_meet(alone, b)]
        if any(host.placed.azimuth != placed.azimuth for host in hosts):
            raise InputError(
                f"plane_angle = {joint.plane_angle or 90:g}: the welds of the two brace planes run into each "
                "other. Widen the angle, or use smaller braces or welds."
            )
        if hosts and joint.type == "KT" and _side(joint, placed):
            raise InputError(
                "The two "
                "diagonals or their welds meet under the centre brace. Use a smaller overlap."
            )
        welded[placed.number] = WeldedBrace(*parts, hosts=hosts) if hosts else alone
    braces = tuple(welded[n] for n in sorted(welded))
    chord = _chord_tube(joint, 0.0)
    _check_room(joint, layout, braces)
    return Geometry(joint, layout, chord, braces, slide, *_symmetry(joint, layout, chord, braces))


def _side(joint: Joint, brace: PlacedBrace) -> int:
    """-1 or +1 for the two sides of a K or KT joint, and 0 for a centre brace."""
    return 0 if joint.type == "KT" and brace.x == 0 else brace.lean


def _symmetry(joint: Joint, layout: Layout, chord: Tube, braces: tuple[WeldedBrace, ...]) -> tuple[Floats, Floats]:
    quarter = chord.outline.quarter
    mirrors = [[0.0, 1.0, 0.0]]
    box = np.array([[0.0, layout.chord_start], [2 * quarter, layout.chord_end]])
    if joint.type == "KK":
        half = layout.braces[-1].azimuth / 2
        mirrors = [[0.0, -cos(radians(half)), sin(radians(half))]]
        box[:, 0] = quarter * (half / 90 - 2), quarter * half / 90

    def shape(b: PlacedBrace, flip: int) -> tuple:
        return b.section, b.angle, b.length, b.azimuth, round(flip * b.x, 6), flip * b.lean * (b.angle != 90)

    # A butt-fillet weld has a heel side even on an upright brace, and a lone host has a side of its own.
    lopsided = joint.weld.profile == "butt-fillet" and any(b.angle == 90 for b in layout.braces)
    lopsided = lopsided or any(len(b.hosts) == 1 for b in braces)
    alike = {shape(b, 1) for b in layout.braces} == {shape(b, -1) for b in layout.braces}
    if layout.near_end is None and alike and not lopsided:
        mirrors.append([1.0, 0.0, 0.0])
        box[0, 1] = 0.0
    if joint.type == "X" and not lopsided:
        top, bottom = layout.braces
        if shape(top, 1) == shape(replace(bottom, azimuth=0.0), 1):
            mirrors.append([0.0, 0.0, 1.0])
            box[1, 0] = quarter
    return np.array(mirrors), box


def _check_room(joint: Joint, layout: Layout, braces: tuple[WeldedBrace, ...]) -> None:
    for brace in braces:
        x = brace.base(brace.samples, 1.0)[0][:, 0]
        sliver = 0.05 * brace.chord.thickness
        short = x.max() + sliver - layout.chord_end
        if short > 0 and layout.near_end is not None:
            raise InputError(
                f"chord.end_distance = {joint.chord.end_distance:g} leaves no room for the weld of brace "
                f"{brace.number}. Increase it by at least {short + 0.05:.1f} mm, or use a smaller weld."
            )
        reach = max(-x.min(), x.max() if layout.near_end is None else 0.0) + sliver
        if reach > layout.chord_length / 2:
            raise InputError(
                f"chord.length = {layout.chord_length:g} is too short for the weld of brace {brace.number}. "
                f"Use more than {2 * reach + 1:.0f} mm."
            )
        for member in (brace, *brace.hosts):
            toe = brace.tube.point(brace.samples, brace.brace_toe(brace.samples))
            needed = member.tube.locate(toe)[1].max() + member.placed.section.width / 2
            if member.placed.length < needed:
                raise InputError(
                    f"brace.length = {member.placed.length:g} leaves brace {member.number} too short beyond "
                    f"the weld. Use at least {needed + 1:.0f} mm."
                )


def _welds_meet(brace: WeldedBrace, other: WeldedBrace) -> bool:
    toe = brace.base(brace.samples, 1.0)[0]
    return bool(other.encloses(toe[other.chord.local(toe)[:, 0] > 0]).any())


def _tip(brace: WeldedBrace) -> Floats:
    return brace.tube.origin + brace.placed.length * brace.tube.axis


def _plane(roll: float) -> tuple[Floats, Floats]:
    """Up and sideways for a brace plane. Sideways stays +y under the chord, so that angles read alike."""
    if roll == 180:
        return np.array([0.0, 0.0, -1.0]), np.array([0.0, 1.0, 0.0])
    s, c = sin(radians(roll)), cos(radians(roll))
    return np.array([0.0, s, c]), np.array([0.0, c, -s])


def _chord_tube(joint: Joint, roll: float) -> Tube:
    section = joint.chord.section
    return Tube(Outline.of(section), section.thickness, np.zeros(3), np.array([*_plane(roll), [1.0, 0, 0]]))


def _brace_tube(joint: Joint, placed: PlacedBrace) -> Tube:
    up, sideways = _plane(placed.azimuth)
    along = np.array([1.0, 0.0, 0.0])
    rise, run = sin(radians(placed.angle)), placed.lean * sin(radians(90 - placed.angle))
    frame = np.array([rise * along - run * up, sideways, run * along + rise * up])
    origin = placed.x * along + joint.chord.section.height / 2 * up
    return Tube(Outline.of(placed.section), placed.section.thickness, origin, frame)
