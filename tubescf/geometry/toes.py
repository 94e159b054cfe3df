"""The points at which stress is read, on the flat chart of the surface that each lies on.

`Toe` stands for all of them: the exposed part of a weld toe, and likewise of a root or a girth weld.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from tubescf.arrays import Flags, Floats
from tubescf.errors import InputError
from tubescf.geometry.bead import dense_samples
from tubescf.geometry.lines import Line, LineKind
from tubescf.geometry.outline import Outline
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import WeldedBrace
from tubescf.joint.layout import CHORD, CHORD_FRAME
from tubescf.joint.scf import ROOT, girth_side

_ON_BRACE = {"B": "A", "C": "", "D": "E"}  # the RHS line that runs up the brace from each line on the chord
_ROUND_POINTS = 30  # in each quarter of a CHS
_CORNER_POINTS = 8  # on an RHS corner
_FLAT_POINTS = 12  # on each half of a flat
_TOWARDS_CORNER = 0.7  # the power that crowds a flat's points towards the corner
_LINE_STRIDE = 4  # of a weld's dense samples, along a line that is read
_OBSTACLE_STRIDE = 8  # and along the other welds that a zone may run into
_FULL_TAPER = 0.1  # of the brace's margin: a bare toe this far inside the wall is read at the top of the taper
_ANGLE_DECIMALS = 6  # of a degree, so that round-off cannot turn 0 into 360
_AT_HALF_TURN = 1e-9  # relative: a point this near minus half a turn is put at plus half a turn
_AT_NAMED_POINT = 1e-6  # quarter perimeters: a point this near a named one is dropped
_ARC_DECIMALS = 9  # of a mm, to which points are told apart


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
    is_exposed: Callable[[Floats], Flags] = lambda u: np.ones(len(u), bool)  # at any u of its line

    @property
    def wall(self) -> str:
        """Whose wall is read: the chord's, the brace's own, or a through brace's."""
        return _wall_name(self.line)


def find_toes(geometry: Geometry, root: bool = False) -> list[Toe]:
    """The exposed toes of every brace, its roots if asked, and both faces of every girth weld."""
    toes: list[Toe] = []
    for brace in geometry.braces:
        lines = [_on_host(brace, None, LineKind.TOE), _brace_toe(brace)]
        lines += [_on_host(brace, host, LineKind.TOE) for host in brace.hosts]
        if root:
            lines += [_bore_root(brace), *(_on_host(brace, host, LineKind.ROOT) for host in (None, *brace.hosts))]
        for line in lines:
            toes += _exposed(geometry, brace, line)
    for member in range(len(geometry.braces) + 1):
        toes += _girths(geometry, member)
    return toes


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


def points_round(geometry: Geometry, brace: WeldedBrace, on_brace: bool) -> tuple[Floats, np.ndarray]:
    """The u at which a brace's weld is read, and the names of those points that have one."""
    crowns = ("crown-toe", "crown-heel") if brace.placed.lean < 0 else ("crown-heel", "crown-toe")
    u, position = _points(brace.tube.outline, crowns, geometry.joint.extrapolation.line_offset)
    return u, np.array([_ON_BRACE.get(name, name) for name in position]) if on_brace else position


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
        yield replace(toe, is_exposed=lambda u: _exposure(geometry, brace, line, u)[0])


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
        u, _ = _points(thin.outline, ("", ""), 0.0)
        unnamed = np.full(len(u), "")
        for is_inner in (False, True):
            side = girth_side(number, is_inner)
            toe = _toe(member, side, line, thin, u, unnamed, unnamed != "", shapely.MultiLineString(), (0.0, 0.0))
            yield replace(toe, is_inner_face=is_inner)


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


def _other_welds(geometry: Geometry, brace: WeldedBrace, line: Line, tube: Tube) -> shapely.Geometry:
    curves = []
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


def _points(outline: Outline, crowns: tuple[str, str], line_offset: float) -> tuple[Floats, np.ndarray]:
    """Arc lengths at which to read, and the names of those that have one. `crowns` are at angles 0 and 180."""
    quarter = outline.quarter
    if outline.is_round:
        u = outline.in_all_quadrants(np.linspace(0, quarter, _ROUND_POINTS + 1))
        named = {0.0: crowns[0], 2 * quarter: crowns[1], quarter: "saddle", -quarter: "saddle"}
    else:
        start, end = outline.corner
        shares = np.linspace(0, 1, _FLAT_POINTS, endpoint=False) ** _TOWARDS_CORNER
        corner = np.linspace(start, end, _CORNER_POINTS + 1)
        u = outline.in_all_quadrants(np.concatenate([shares * start, corner, quarter - shares * (quarter - end)]))
        named = {float(at): name for name, line in _lines(outline, line_offset) for at in line}
    u = np.where(u < -2 * quarter * (1 - _AT_HALF_TURN), -u, u)
    unnamed = u[np.abs(u[:, None] - np.array(list(named))).min(1) > _AT_NAMED_POINT * quarter]
    unnamed = np.unique(np.round(unnamed, _ARC_DECIMALS))
    return np.concatenate([list(named), unnamed]), np.array([*named.values(), *[""] * len(unnamed)])


def _lines(outline: Outline, offset: float) -> list[tuple[str, Floats]]:
    start, end = outline.corner
    if offset > min(start, outline.quarter - end):
        raise InputError(
            f"extrapolation.line_offset = {offset:g} passes the middle of a brace wall. "
            f"Use at most {min(start, outline.quarter - end):g} mm."
        )
    lines = {"D": start - offset, "C": (start + end) / 2, "B": end + offset}
    return [(name, outline.in_all_quadrants(np.array([at]))) for name, at in lines.items()]
