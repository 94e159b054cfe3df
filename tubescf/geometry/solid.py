"""The exact solid of a whole joint, and the part of it that symmetry leaves to be meshed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import InputError
from tubescf.geometry.bead import FUSION_LINE
from tubescf.geometry.clearances import check_clearances
from tubescf.geometry.contacts import standings
from tubescf.geometry.measured_checks import check_measured
from tubescf.geometry.parts import on_plate
from tubescf.geometry.symmetry import Symmetry, find_symmetry, mirror_images
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import WeldedBrace
from tubescf.joint.layout import CHORD, Layout, PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.sections import Diamond, Flat
from tubescf.mesh.mirrors import Mirrors

_ON_PLANE = 1e-6  # mm
_SLIVER = 0.05  # chord walls: the least metal between a toe and the chord's end
_PARALLEL = 1 - 1e-9  # the cosine of the angle between two axes
_MOST_OVERHANG = 0.1  # brace walls beyond the side of a through brace
_MOST_BRIDGED = 5.0  # brace walls above the chord, down which the weld runs from there
_LEAST_FUSED = 0.15  # brace walls of the weld's leg, above a root opening
_STUB_CLEARANCE = 2.0  # stub walls between a toe and the stub's taper
_ROUND_UP_TENTHS = 0.05  # mm added to an advised length, so that it is still enough when printed to a tenth


@dataclass(frozen=True)
class Geometry:
    joint: Joint
    chord: Tube  # facing brace 1
    braces: tuple[WeldedBrace, ...]
    symmetry: Symmetry

    @property
    def layout(self) -> Layout:
        return self.joint.layout

    @property
    def mirrors(self) -> Floats:
        return self.symmetry.normals

    @property
    def chord_box(self) -> Floats:
        """The meshed part of the chord's chart: [[u, s] least, [u, s] greatest]."""
        u = self.chord.outline.quarter * np.array(self.symmetry.azimuths) / 90
        s = 0.0 if self.symmetry.halves_chord else self.layout.chord_start, self.layout.chord_end
        return np.column_stack([u, s])

    @cached_property
    def meshed(self) -> list[WeldedBrace]:
        """The braces that lie at least partly on the meshed side of every mirror plane."""
        return [brace for brace in self.braces if (self.mirrors @ brace.tip > -_ON_PLANE).all()]

    @cached_property
    def images(self) -> Ints:
        """(images, members): the number that each member of the meshed part has in each mirror image."""
        by_plane = [np.array(mirror_images(self.braces, normal)) for normal in self.mirrors]
        images = []
        for signs in Mirrors(self.mirrors).signs:
            numbers = np.arange(len(self.braces) + 1)
            for sign, mirrored in zip(signs, by_plane, strict=True):
                numbers = mirrored[numbers] if sign < 0 else numbers
            images.append(numbers)
        return np.array(images)

    def tube_of(self, member: int) -> Tube:
        """A ring, a plate or a fill has the chord's."""
        return self.chord if member <= CHORD else self.braces[member - 1].tube

    def span(self, brace: WeldedBrace) -> tuple[float, float]:
        """The range of u that is meshed. A mirror plane through a brace's axis keeps one side of xi or of eta."""
        low = -2.0
        high = 2.0
        for normal in self.mirrors[np.abs(self.mirrors @ brace.tip) < _ON_PLANE]:
            towards_xi, towards_eta = brace.tube.frame[:2] @ normal
            middle = 0.0 if towards_xi > abs(towards_eta) else float(np.sign(towards_eta))
            low = max(low, middle - 1)
            high = min(high, middle + 1)
        return low * brace.tube.outline.quarter, high * brace.tube.outline.quarter

    def guests(self, host: WeldedBrace) -> list[WeldedBrace]:
        """The braces that land on this one."""
        return [brace for brace in self.braces if host in brace.hosts]


def build_geometry(joint: Joint) -> Geometry:
    """Weld each brace on alone, find who stands on whom, and weld the guests again on their hosts.

    Raises `InputError` if braces collide or do not fit, or if a member has no room for a weld.
    """
    layout = joint.layout
    tubes = {
        placed.number: Tube.of(placed.wall, placed.section, placed.origin, placed.frame) for placed in layout.braces
    }

    def welded(placed: PlacedBrace, hosts: list[WeldedBrace], laps: list[int], lapping: list[int]) -> WeldedBrace:
        unwelded_inside = [built[number] for number in lapping] if placed.weld.hidden_toe == "unwelded" else []
        chord = _chord_facing(layout, placed)
        if plate := layout.plate_under(placed):
            chord = on_plate(chord, plate, layout.contact)
        return WeldedBrace(placed, joint.material, tubes[placed.number], chord, hosts, laps, unwelded_inside)

    built = {placed.number: welded(placed, [], [], []) for placed in layout.braces}
    standing = standings(list(built.values()))
    for number, own in standing.items():
        lapping = [other for other, theirs in standing.items() if number in theirs.laps]
        for host in own.laps:
            _check_fit(built[number], built[host], [built[other] for other in own.laps if other != host])
        if own.hosts or (lapping and layout.brace(number).weld.hidden_toe == "unwelded"):
            built[number] = welded(layout.brace(number), [built[host] for host in own.hosts], own.laps, lapping)
    braces = tuple(built.values())
    for brace in braces:
        check_measured(brace)
        _check_opening(brace, [other for other in braces if brace in other.hosts])
        _check_room_on_chord(joint, brace)
        _check_room_on_braces(brace)
        check_clearances(layout, brace)
    return Geometry(joint, _chord_facing(layout, layout.braces[0]), braces, find_symmetry(layout, braces))


def _chord_facing(layout: Layout, brace: PlacedBrace) -> Tube:
    return Tube.of(layout.chord.turned(brace.azimuth), brace.chord_section, (0.0, 0.0, 0.0), brace.chord_frame)


def _check_fit(brace: WeldedBrace, through: WeldedBrace, others: list[WeldedBrace]) -> None:
    """A brace is cut to the one side of a through brace that faces it. `brace` is as it would be alone.

    It may pass that one by where it stands on the chord, or within one of the `others` that it overlaps.
    """
    pair = f"Brace {brace.number} overlaps brace {through.number}"
    if {type(own.placed.section) for own in (brace, through)} & {Flat, Diamond}:
        raise InputError(f"{pair}. That is not modelled where one is a plate or has a roll. Move them apart.")
    if abs(brace.tube.axis @ through.tube.axis) > _PARALLEL:
        raise InputError(f"{pair}, which is parallel to it. Move them apart.")
    host = through.stub.facing(brace.tube.axis)
    if not host.is_square_to(brace.tube.axis):
        raise InputError(
            f"{pair} from another plane. A weld is defined on a CHS from any side, but on an RHS only from within "
            "its own plane. Move them apart, or make the through brace a CHS."
        )
    start = brace.tube.point(brace.samples, 0.0)
    beside = np.abs(host.local(start)[:, 1]) > host.outline.half_width + _MOST_OVERHANG * brace.t
    passing = host.exit_distance(start, brace.tube.axis)
    beside &= through.faces(brace.tube.point(brace.samples, passing))
    for other in others:
        beside &= ~other.encloses(brace.tube.point(brace.samples, passing - _MOST_BRIDGED * brace.t))
    if (passing - brace.seats[0].meeting > _MOST_BRIDGED * brace.t)[beside].any():
        raise InputError(
            f"{pair}, and hangs over its side well above the chord, where no weld is defined. Move their axes "
            "together, or apart."
        )


def _check_opening(brace: WeldedBrace, guests: list[WeldedBrace]) -> None:
    opening = brace.placed.weld.root_opening
    if not opening:
        return
    key = f"weld.root_opening = {opening:g}"
    u = brace.samples[brace.has_opening(brace.samples)]
    if not len(u):
        raise InputError(f"{key}: the root of brace {brace.number} is fused all along the flaw. Move or widen it.")
    if guests:
        raise InputError(
            f"{key}: brace {guests[0].number} stands on the weld of brace {brace.number}, where no opening can be "
            "modelled. Give the opening to the other braces alone, in their own weld tables."
        )
    roof = brace.tube.local(brace.base(u, FUSION_LINE)[0])[:, 2] + brace.lift(u)
    if (roof > brace.brace_toe(u) - _LEAST_FUSED * brace.t).any():
        raise InputError(f"{key} leaves next to nothing of the weld's leg on brace {brace.number}. Use a larger weld.")


def _check_room_on_chord(joint: Joint, brace: WeldedBrace) -> None:
    layout = joint.layout
    x = brace.base(brace.samples, 1.0)[0][:, 0]
    sliver = _SLIVER * brace.chord.thickness
    short = x.max() + sliver - layout.chord_end
    if short > 0 and joint.chord.end_distance:
        raise InputError(
            f"chord.end_distance = {joint.chord.end_distance:g} leaves no room for the weld of brace "
            f"{brace.number}. Increase it by at least {short + _ROUND_UP_TENTHS:.1f} mm, or use a smaller weld."
        )
    reach = max(-x.min(), 0.0 if joint.chord.end_distance else x.max()) + sliver
    if reach > layout.chord_length / 2:
        raise InputError(
            f"chord.length = {layout.chord_length:g} is too short for the weld of brace {brace.number}. "
            f"Use more than {2 * reach + 1:.0f} mm."
        )


def _check_room_on_braces(brace: WeldedBrace) -> None:
    brace_toe = brace.tube.point(brace.samples, brace.brace_toe(brace.samples))
    outer_toe, region = brace.base(brace.samples, 1.0)
    for member in (brace, *brace.hosts):
        needed = member.tube.locate(brace_toe)[1].max() + member.placed.section.width / 2
        if member.placed.length < needed:
            raise InputError(
                f"brace.length = {member.placed.length:g} leaves brace {member.number} too short beyond "
                f"the weld. Use at least {needed + 1:.0f} mm."
            )
        on_member = brace_toe if member is brace else outer_toe[region == member.number]
        needed = member.tube.locate(on_member)[1].max(initial=0) + _STUB_CLEARANCE * member.t
        if member.tube.kinks.min(initial=np.inf) < needed:
            raise InputError(
                f"brace.stub.length = {member.placed.wall.segments[0].end:g} ends the stub of brace {member.number} "
                f"within the weld of brace {brace.number}. It runs along the brace's axis from the chord's face: use "
                f"at least {needed + 1:.0f} mm."
            )
