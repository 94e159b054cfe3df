"""Seeded random joints over every family and the whole of its range."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import asin, cos, degrees, radians, sin, tan
from typing import TypeVar

import numpy as np

from tubescf.joint.description import Brace, Can, Chord, Stub, Weld
from tubescf.joint.limits import MOST_SLENDER
from tubescf.joint.model import Joint
from tubescf.joint.sections import CHS, RHS, Section
from tubescf.joint.walls import turned

T = TypeVar("T")
PROFILES = ("aws", "aws", "butt", "fillet", "butt-fillet", "custom", "none")


@dataclass(frozen=True)
class Walls:
    """How thin walls may be drawn."""

    most_gamma: float
    least_tau: float


ANY_WALLS = Walls(40, 0.2)
STOUT_WALLS = Walls(15, 0.5)  # the number of tetrahedra grows with a weld's length over its wall


class Draw:
    def __init__(self, rng: np.random.Generator, chord: str, brace: str, walls: Walls) -> None:
        self.rng = rng
        self.brace_shape = brace
        self.least_tau = walls.least_tau
        gamma = float(np.exp(rng.uniform(np.log(4), np.log(walls.most_gamma))))
        wall = round(rng.uniform(6, 12 if chord == "rhs" else 30), 1)
        width = round(2 * gamma * wall, 1)
        self.chord: Section = CHS(width, wall)
        if chord == "rhs":
            height = self.either(width, round(width * rng.uniform(0.7, 1.6)))
            self.chord = RHS(height, width, wall, self.either(None, round(rng.uniform(1.5, 2.5) * wall, 1)))

    def either(self, *choices: T) -> T:
        return choices[self.rng.integers(len(choices))]

    def between(self, low: float, high: float) -> float:
        """Uniform, but each limit itself comes up one time in ten."""
        return float(np.clip(low + (high - low) * self.rng.uniform(-0.125, 1.125), low, high))

    def brace(self, beta: tuple[float, float] = (0.2, 1), angle: tuple[float, float] = (30, 90)) -> Brace:
        width = min(round(self.chord.width * self.between(*beta), 1), self.chord.width)
        wall = round(min(max(self.chord.thickness * self.between(self.least_tau, 1), 2.5), width / 6.5), 1)
        section: Section = CHS(width, wall)
        if self.brace_shape == "rhs":
            height = self.either(width, round(width * self.rng.uniform(0.7, 1.5)))
            section = RHS(min(height, MOST_SLENDER * wall), width, wall)
        return Brace(section, round(self.between(*angle)))

    def joint(self, type: str, *braces: Brace, **spacing: float) -> Joint:
        t = min(brace.section.thickness for brace in braces)
        weld = Weld(self.either(*PROFILES))
        if weld.profile == "custom":
            weld = Weld("custom", round(t * self.between(0.1, 1.2), 1), round(t * self.between(0.6, 1.6), 1))
        if "overlap" in spacing:
            weld = replace(weld, hidden_toe=self.either("welded", "unwelded"))
        ends = self.either(None, "fixed", "pinned")
        return Joint(type, Chord(self.chord, ends=ends), braces, weld=weld, **spacing)  # type: ignore[arg-type]


def single(draw: Draw) -> Joint:
    brace = draw.brace()
    return draw.joint("T" if brace.angle == 90 else "Y", brace)


def cross(draw: Draw) -> Joint:
    return draw.joint("X", draw.brace(angle=draw.either((30, 90), (90, 90))))


def gapped(draw: Draw, widest: float = 1.0) -> Joint:
    first = draw.brace(angle=(30, 75))
    second = draw.either(first, draw.brace())
    narrowest = first.section.thickness + second.section.thickness
    gap = narrowest + widest * draw.between(0, 1) ** 2 * draw.chord.width / 2
    return draw.joint("K", first, second, gap=round(gap, 1))


def _narrow(draw: Draw) -> Joint:
    return gapped(draw, widest=0.0)


def _overlapped(draw: Draw) -> Joint:
    through = draw.brace((0.3, 1), (30, 70))
    beta = through.section.width / draw.chord.width
    lapping = draw.either(through, replace(through, angle=90), draw.brace((0.6 * beta, 0.99 * beta)))
    return draw.joint("K", through, lapping, overlap=round(draw.between(0.25, 1), 2))


def _kt(draw: Draw) -> Joint:
    diagonal = draw.brace((0.3, 1), (30, 60))
    beta = diagonal.section.width / draw.chord.width
    centre = draw.brace((0.6 * beta, 0.99 * beta), (90, 90))
    if draw.either(True, False):
        lap = draw.between(0.25, 0.5 - 2 * diagonal.section.thickness / centre.section.height)
        if lap >= 0.25:
            joint = draw.joint("KT", diagonal, centre, overlap=round(lap, 2))
            between = (1 - 2 * lap) * centre.section.height
            if joint.weld.profile != "fillet" or between > 4.6 * diagonal.section.thickness:  # else their beads meet
                return joint
    narrowest = diagonal.section.thickness + centre.section.thickness
    return draw.joint("KT", diagonal, centre, gap=round(narrowest * draw.between(1, 4), 1))


def _kk(draw: Draw) -> Joint:
    """The braces are kept narrow enough for the welds of the two planes to stay apart."""
    plane_angle, widest = 90.0, 1.0
    if isinstance(draw.chord, RHS):
        draw.chord = replace(draw.chord, height=draw.chord.width)
        widest -= (0.6 * draw.chord.radius + 3.2 * draw.chord.thickness) / draw.chord.width
    else:
        plane_angle = round(draw.between(60, 120))
        widest = sin(radians(plane_angle / 2)) - 3.2 * cos(radians(plane_angle / 2)) * (
            draw.chord.thickness / draw.chord.width
        )
    brace = draw.brace((0.2, max(widest, 0.2)), (30, 60))
    gap = round(2 * brace.section.thickness * draw.between(1, 5), 1)
    return draw.joint("KK", brace, gap=gap, plane_angle=plane_angle)


def _near_end(draw: Draw) -> Joint:
    joint = draw.either(single, cross, gapped, _overlapped)(draw)
    weld_room = 2.4 * max(brace.section.thickness for brace in joint.braces)
    chord = Chord(
        draw.chord,
        end_distance=round(max(draw.chord.width * (0.1 + 0.9 * draw.between(0, 1) ** 2), weld_room), 1),
        near_end=draw.either("open", "capped"),
    )
    return replace(joint, chord=chord)


def _any_planar(draw: Draw) -> Joint:
    return draw.either(single, cross, gapped, _overlapped)(draw)


def _general(draw: Draw) -> Joint:
    chord = draw.chord
    azimuths = 90.0 * draw.rng.permutation(4)[: draw.either(1, 2, 3, 4)]
    braces = []
    for azimuth in azimuths + (draw.rng.uniform(-12, 12, len(azimuths)) if isinstance(chord, CHS) else 0):
        face = turned(chord, azimuth)
        brace = draw.brace((0.2, 0.45), (35, 145))
        room = min(0.05 * face.width, (face.width - brace.section.width) / 2)
        reach = brace.section.height * (0.75 + draw.between(0, 1)) + 5 * brace.section.thickness
        stub = draw.either(None, Stub(_thicker(draw, brace.section, 1.3), round(reach + chord.width / 10)))
        placing = {"x": round(draw.between(-0.5, 0.5) * chord.width), "offset": draw.either(0, round(room))}
        braces.append(replace(brace, azimuth=round(azimuth, 1), stub=stub, **placing))  # type: ignore[arg-type]
    start, end = (round(side * draw.between(0.1, 2) * chord.width) for side in (-1, 1))
    cans = draw.either([], [Can(_thicker(draw, chord, draw.between(1.2, 1.6)), start, end)])
    return Joint("general", Chord(chord, cans=cans), braces, weld=Weld(draw.either("aws", "butt")))


def _kk_meeting(draw: Draw) -> Joint:
    """The braces of the two planes run into each other, or come near enough for their welds to."""
    if isinstance(draw.chord, RHS):
        draw.chord = replace(draw.chord, height=draw.chord.width)
        widest = _clear_of_the_next_face(draw.chord)
        brace = draw.brace((widest - draw.chord.thickness / draw.chord.width, widest), (30, 60))
        plane_angle = 90
    else:
        brace = draw.brace((0.4, 0.9), (30, 60))
        touching = 2 * degrees(asin(brace.section.width / draw.chord.width))
        plane_angle = max(round(touching * draw.between(0.6, 1)), 30)
    gap = round(2 * brace.section.thickness * draw.between(1, 5), 1)
    return draw.joint("KK", brace, gap=gap, plane_angle=plane_angle)


def _clear_of_the_next_face(chord: RHS) -> float:
    """The β at which braces on two faces all but touch. No weld is defined between RHS braces of two planes."""
    return 1 - 0.6 * chord.radius / chord.width


def _kt_meeting(draw: Draw) -> Joint:
    """The diagonals touch under the centre brace at an overlap of a half, and their welds sooner."""
    diagonal = draw.brace((0.3, 1), (30, 60))
    beta = diagonal.section.width / draw.chord.width
    centre = draw.brace((0.6 * beta, 0.99 * beta), (90, 90))
    return draw.joint("KT", diagonal, centre, overlap=round(draw.between(0.47, 0.9), 2))


def _node(draw: Draw) -> Joint:
    """Up to six braces in two or three planes. They may overlap in a plane, and meet across planes."""
    if isinstance(draw.chord, RHS):
        draw.chord = replace(draw.chord, height=draw.chord.width)
        steps = [90.0, 90.0]
        beta = (0.4, _clear_of_the_next_face(draw.chord))
    else:
        steps = [draw.between(45, 90) for _ in range(2)]
        beta = (0.4, 0.8)
    braces = []
    for azimuth in np.cumsum([0, *steps])[: draw.either(2, 2, 3)]:
        row = [draw.brace(beta, (35, 145))] if azimuth and draw.either(True, False) else _pair(draw, beta)
        braces += [replace(brace, azimuth=round(float(azimuth), 1)) for brace in row]
    joint = draw.joint("general", *braces)
    return replace(joint, weld=replace(joint.weld, hidden_toe=draw.either("welded", "unwelded")))


def _pair(draw: Draw, beta: tuple[float, float]) -> list[Brace]:
    """Two braces of a general joint that lean apart, with a gap or an overlap."""
    pair = [draw.brace(beta, (30, 65)) for _ in range(2)]
    contacts = [brace.section.height / sin(radians(brace.angle)) for brace in pair]
    gap = draw.between(-0.6, 0.3) * min(contacts)
    first, second = (
        round((gap + contact) / 2 - draw.chord.height / 2 / tan(radians(brace.angle)), 1)
        for brace, contact in zip(pair, contacts, strict=True)
    )
    return [replace(pair[0], x=-first), replace(pair[1], x=second, angle=180 - pair[1].angle)]


def _thicker(draw: Draw, section: Section, ratio: float) -> Section:
    """Flush outside or inside."""
    wall = round(ratio * section.thickness, 1)
    growth = draw.either(0.0, 2 * (wall - section.thickness))
    if isinstance(section, CHS):
        return CHS(section.diameter + growth, wall)
    return RHS(section.height + growth, section.width + growth, wall, max(section.radius + growth / 2, 1.2 * wall))


_KINDS: dict[str, Callable[[Draw], Joint]] = {
    "t-y": single,
    "x": cross,
    "k-gap": gapped,
    "k-narrow": _narrow,
    "k-overlap": _overlapped,
    "kt": _kt,
    "kk": _kk,
    "end": _near_end,
}
Families = dict[str, tuple[str, str, Callable[[Draw], Joint]]]  # the chord's shape, the braces', and the maker
FAMILIES: Families = {
    f"{shape}-{kind}": (shape, shape, make) for kind, make in _KINDS.items() for shape in ("chs", "rhs")
}
FAMILIES["chs-on-rhs"] = ("rhs", "chs", _any_planar)
_GENERAL: Families = {f"{shape}-general": (shape, shape, _general) for shape in ("chs", "rhs")}
_MEETING = {"kk-meeting": _kk_meeting, "kt-meeting": _kt_meeting, "node": _node}
_SOLID_ONLY: Families = {
    **{f"{shape}-{kind}": (shape, shape, make) for kind, make in _MEETING.items() for shape in ("chs", "rhs")},
    "rhs-on-chs": ("chs", "rhs", _any_planar),
}
FOR_BOTH_MESHERS = FAMILIES | _GENERAL
ALL_FAMILIES = FOR_BOTH_MESHERS | _SOLID_ONLY
_SOLID_EVERY = 4  # rounds


def meshing_sample(seed: int, count: int) -> list[Joint]:
    """Rounds of the families. Those for the solid mesher alone are slow: they join some rounds, with stout walls."""
    joints: list[Joint] = []
    for number in itertools.count():
        turn, family = divmod(number, len(ALL_FAMILIES))
        if len(joints) == count:
            break
        if family < len(FOR_BOTH_MESHERS):
            joints.append(sample_joint(seed, number, ALL_FAMILIES))
        elif turn % _SOLID_EVERY == 0:
            joints.append(sample_joint(seed, number, ALL_FAMILIES, STOUT_WALLS))
    return joints


def general_joint(seed: int, number: int) -> Joint:
    """Braces in several planes, with offsets, stubs and cans."""
    return sample_joint(seed, number, _GENERAL)


def sample_joint(seed: int, number: int, families: Families = FAMILIES, walls: Walls = ANY_WALLS) -> Joint:
    """Successive numbers take the families in turn. The name is the family and the number."""
    family = list(families)[number % len(families)]
    chord, brace, make = families[family]
    draw = Draw(np.random.default_rng([seed, number]), chord, brace, walls)
    return replace(make(draw), name=f"{family} {number}")
