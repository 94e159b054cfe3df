"""The points at which stress is read, on the flat chart of the surface that each lies on.

`Toe` stands for all of them: the exposed part of a weld toe, and likewise of a root, a girth weld or an edge.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from tubescf.arrays import Flags, Floats
from tubescf.errors import InputError
from tubescf.geometry.bead import dense_samples
from tubescf.geometry.lines import Line, LineKind
from tubescf.geometry.part_toes import obstacles_on, part_lines
from tubescf.geometry.read_points import evenly_round, points_round
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import WeldedBrace
from tubescf.joint.layout import CHORD, CHORD_FRAME
from tubescf.joint.scf import ROOT, girth_side
from tubescf.joint.strengthening import COLLAR

_LINE_STRIDE = 4  # of a weld's dense samples, along a line that is read
_OBSTACLE_STRIDE = 8  # and along the other welds that a zone may run into
_FULL_TAPER = 0.1  # of the brace's margin: a bare toe this far inside the wall is read at the top of the taper
_ANGLE_DECIMALS = 6  # of a degree, so that round-off cannot turn 0 into 360


@dataclass(frozen=True, eq=False)
class Toe:
    """Points of one line on one stretch of wall. Arrays have a row for each point, in order of angle."""

    brace: int
    side: str  # chord, brace, through-brace, root, or a face of a girth weld
    line: Line
    tube: Tube  # the line's surface, with a chart and a thickness that are true to this stretch
    u: Floats  # round the line
    angle: Floats  # polar angle in degrees
    position: np.ndarray  # the name of the point, or ""
    hidden: Flags  # inside an overlapping brace
    start: Floats  # chart coordinates
    away: Floats  # unit chart direction, normal to the toe and away from the weld
    along: Floats  # unit chart direction of the toe, towards greater angles
    other_welds: shapely.Geometry  # their toes and roots on the same chart
    reach: tuple[float, float]  # where the wall starts and ends
    is_inner_face: bool = False  # of a girth weld
    is_on_plate: bool = False  # a brace's toe or root, on a doubler or a collar
    is_exposed: Callable[[Floats], Flags] = lambda u: np.ones(len(u), bool)  # at any u of its line

    @property
    def wall(self) -> str:
        """Whose wall is read: the chord's, the brace's own, or a through brace's."""
        return _wall_name(self.line)

    def room_at(self, chart: Floats) -> Floats:
        """The distance from points of its chart to the nearest other weld."""
        return np.nan_to_num(shapely.distance(shapely.points(chart), self.other_welds), nan=np.inf)


def find_toes(geometry: Geometry, root: bool = False) -> list[Toe]:
    """The exposed toes of every brace, its roots if asked, both faces of every girth weld, and the parts' lines."""
    toes: list[Toe] = []
    for brace in geometry.braces:
        lines = [_on_host(brace, None, LineKind.TOE), _brace_toe(brace)]
        lines += [_on_host(brace, host, LineKind.TOE) for host in brace.hosts]
        plate = geometry.layout.plate_under(brace.placed)
        if root and plate and plate.kind == COLLAR:
            raise InputError(f"root: brace {brace.number} passes through a collar, under which no root is defined.")
        if root and not brace.tube.is_solid:
            lines += [_bore_root(brace), *(_on_host(brace, host, LineKind.ROOT) for host in (None, *brace.hosts))]
        for line in lines:
            toes += _exposed(geometry, brace, line)
    for member in range(len(geometry.braces) + 1):
        toes += _girths(geometry, member)
    return toes + [_on_part(geometry, side, line) for side, line in part_lines(geometry.layout)]


def _on_host(brace: WeldedBrace, host: WeldedBrace | None, kind: LineKind) -> Line:
    """The toe or the root of a brace on another brace, or on the chord."""
    surface = brace.chord if host is None else host.tube
    w = 1.0 if kind is LineKind.TOE else 0.0
    same_hand = np.linalg.det(surface.frame @ brace.tube.frame) > 0
    side = 1 if same_hand == (kind is LineKind.TOE) else -1
    member = CHORD if host is None else host.number
    samples = brace.samples[::_LINE_STRIDE]
    return Line(kind, member, brace.number, surface, brace.tube, lambda u: brace.base(u, w)[0], side, samples)


def _brace_toe(brace: WeldedBrace) -> Line:
    def trace(u: Floats) -> Floats:
        height = brace.brace_toe(u)
        if brace.placed.weld.profile == "none":
            _, foot, offset = brace.tube.locate(brace.base(u, 1.0)[0])
            # Where the toe is cut back from the host's edge, the wall starts only above the taper.
            height = foot + np.clip(-offset / (_FULL_TAPER * brace.margin), 0, 1) * (height - foot)
        return brace.tube.point(u, height)

    samples = brace.samples[::_LINE_STRIDE]
    return Line(LineKind.TOE, brace.number, brace.number, brace.tube, brace.tube, trace, -1, samples)


def _bore_root(brace: WeldedBrace) -> Line:
    on_chord = _on_host(brace, None, LineKind.ROOT)
    return replace(on_chord, kind=LineKind.BORE, member=brace.number, surface=brace.tube.bore, side=-1)


def _exposed(geometry: Geometry, brace: WeldedBrace, line: Line) -> Iterator[Toe]:
    u, position = points_round(geometry, brace, line.member == brace.number)
    points = line.trace(u)
    keep, hidden = _exposure(geometry, brace, line, u)

    layout = geometry.layout
    reach = layout.chord_start, layout.chord_end
    if line.member != CHORD:
        reach = -np.inf, line.surface.kinks.min(initial=layout.brace(line.member).length)
    side = _wall_name(line) if line.kind is LineKind.TOE else ROOT
    heights = line.surface.local(points)[:, 2]
    stretches = line.surface.stretch_at(heights)
    for stretch in np.unique(stretches[keep]):
        here = keep & (stretches == stretch)
        tube = line.surface if line.surface.changes is None else line.surface.true_at(heights[here].mean())
        others = _other_welds(geometry, brace, line, tube)
        toe = _toe(brace.number, side, line, tube, u[here], position[here], hidden[here], others, reach)
        is_on_plate = line.member == CHORD and layout.plate_under(brace.placed) is not None
        yield replace(toe, is_on_plate=is_on_plate, is_exposed=lambda u: _exposure(geometry, brace, line, u)[0])


def _exposure(geometry: Geometry, brace: WeldedBrace, line: Line, u: Floats) -> tuple[Flags, Flags]:
    """Where the line is a toe or a root in the open, and where that is inside an overlapping brace."""
    keep = ~brace.is_hidden_and_unwelded(u)
    if line.member != brace.number:
        region = brace.region(u, 1.0 if line.kind is LineKind.TOE else 0.0)
        keep &= (np.abs(region) if brace.placed.weld.profile == "none" else region) == line.member
    hidden = np.zeros(len(u), bool)
    if line.kind is LineKind.TOE:
        for guest in geometry.guests(brace):
            w = guest.depth_under(line.trace(u))
            keep &= (w < 0) | (w > 1)
            hidden |= w < 0
    else:
        keep &= ~brace.has_open_root(u)  # the tip of a slit has no hot-spot stress
    return keep, hidden


def _girths(geometry: Geometry, member: int) -> Iterator[Toe]:
    wall = geometry.layout.wall_of(member)
    for number, girth in enumerate(wall.girths, 1):
        if member == CHORD:
            tube = Tube.of(wall, girth.section, (0.0, 0.0, 0.0), CHORD_FRAME)
        else:
            tube = geometry.tube_of(member).true_at(girth.at)
        thin = tube.uniform_at(girth.at)

        def trace(u: Floats, thin: Tube = thin, at: float = girth.at) -> Floats:
            return thin.point(u, at)

        samples = dense_samples(thin.outline)[::_LINE_STRIDE]
        line = Line(LineKind.GIRTH, member, number, thin, thin, trace, -girth.towards_thin, samples)
        u = evenly_round(thin.outline)
        unnamed = np.full(len(u), "")
        for is_inner in (False, True):
            side = girth_side(number, is_inner)
            toe = _toe(member, side, line, thin, u, unnamed, unnamed != "", shapely.MultiLineString(), (0.0, 0.0))
            yield replace(toe, is_inner_face=is_inner)


def _on_part(geometry: Geometry, side: str, line: Line) -> Toe:
    layout = geometry.layout
    u = evenly_round(line.around.outline)
    unnamed = np.full(len(u), "")
    reach = layout.chord_start, layout.chord_end
    others = _other_welds(geometry, None, line, line.surface)
    toe = _toe(CHORD, side, line, line.surface, u, unnamed, unnamed != "", others, reach)
    # The stress that matters at a free edge runs along it.
    return replace(toe, away=toe.along, along=toe.away) if line.kind is LineKind.EDGE else toe


def _toe(
    brace: int,
    side: str,
    line: Line,
    tube: Tube,
    u: Floats,
    position: np.ndarray,
    hidden: Flags,
    other_welds: shapely.Geometry,
    reach: tuple[float, float],
) -> Toe:
    across = line.around.outline.point_and_normal(u)[0]
    polar = np.degrees(np.arctan2(across[:, 1], across[:, 0]))
    angle = np.round(polar, _ANGLE_DECIMALS).astype(np.float64) % 360
    order = np.argsort(angle)
    start, away, along = line.on_chart(u[order], tube)
    return Toe(
        brace, side, line, tube, u[order], angle[order], position[order], hidden[order], start, away, along,
        other_welds, reach,
    )  # fmt: skip


def _wall_name(line: Line) -> str:
    if line.member == CHORD:
        return "chord"
    return "brace" if line.member == line.weld or line.kind is LineKind.GIRTH else "through-brace"


def _other_welds(geometry: Geometry, brace: WeldedBrace | None, line: Line, tube: Tube) -> shapely.Geometry:
    curves = []
    if line.member == CHORD:
        curves += [tube.chart(points) for points in obstacles_on(geometry.layout, tube, line)]
    for other in geometry.braces if line.kind is not LineKind.BORE else ():
        u = other.samples[::_OBSTACLE_STRIDE]
        if other is brace:
            continue
        if other.number == line.member:
            curves.append(tube.chart(_brace_toe(other).trace(u)))
        elif line.member == CHORD or any(host.number == line.member for host in other.hosts):
            for w in (1.0, 0.0) if other.hosts else (1.0,):
                points, region = other.base(u, w)
                curves.append(np.where(np.abs(region)[:, None] == line.member, tube.chart(points), np.nan))
    segments = np.concatenate([np.empty((0, 2, 2))] + [np.stack([c[:-1], c[1:]], 1) for c in curves])
    unbroken = np.abs(segments[:, 1] - segments[:, 0]).sum(1) < 2 * tube.outline.quarter
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments[unbroken])))
