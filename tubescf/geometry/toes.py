"""The weld toes of a joint, as points on the flat chart of the tube that each toe lies on."""

from dataclasses import dataclass

import numpy as np
import shapely

from tubescf.arrays import Flags, Floats
from tubescf.errors import InputError
from tubescf.geometry.outline import Outline
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import ON_CHORD, WeldedBrace

_ON_BRACE = {"B": "A", "C": "", "D": "E"}  # the RHS line that runs up the brace from each line on the chord


@dataclass(frozen=True, eq=False)
class Toe:
    """The exposed part of one toe on one tube. Arrays have a row for each point, in order of angle."""

    brace: int
    side: str  # chord, brace or through-brace
    tube: Tube
    angle: Floats  # degrees around the brace, from +x towards +y
    position: np.ndarray  # the name of the point, or ""
    hidden: Flags  # inside an overlapping brace
    start: Floats  # chart coordinates
    away: Floats  # unit chart direction, normal to the toe and away from the weld
    along: Floats  # unit chart direction of the toe, towards greater angles
    other_welds: shapely.Geometry  # their toes and roots on the same chart
    reach: tuple[float, float]  # where the tube starts and ends


def find_toes(geometry: Geometry) -> list[Toe]:
    toes = [_toe(geometry, brace, member) for brace in geometry.braces for member in (None, brace, *brace.hosts)]
    return [toe for toe in toes if len(toe.angle)]


def _toe(geometry: Geometry, brace: WeldedBrace, member: WeldedBrace | None) -> Toe:
    """The toe of `brace` on `member`, or on the chord."""
    u, position = _points(brace, geometry.joint.extrapolation.line_offset)
    tube = brace.chord if member is None else member.tube
    number = ON_CHORD if member is None else member.number

    def trace(u: Floats) -> tuple[Floats, Flags]:
        if member is brace:
            return _on_brace(geometry, brace, u), np.ones(len(u), bool)
        points, region = brace.base(u, 1.0)
        if brace.placed.weld.profile == "none":
            region = np.abs(region)
        return points, region == number

    points, keep = trace(u)
    step = 2e-3 * brace.tube.outline.radius
    start = tube.chart(points)
    along = tube.chart(trace(u + step)[0]) - tube.chart(trace(u - step)[0])
    along[:, 0] = tube.outline.wrap(along[:, 0])
    along /= np.linalg.norm(along, axis=1)[:, None] + 1e-300
    away = np.column_stack([along[:, 1], -along[:, 0]])
    if member is brace:
        away, position = -away, np.array([_ON_BRACE.get(name, name) for name in position])
    elif np.linalg.det(tube.frame @ brace.tube.frame) < 0:
        away = -away

    keep &= ~brace.is_hidden_and_unwelded(u)
    hidden = np.zeros(len(u), bool)
    for guest in geometry.guests(brace):
        w = guest.depth_under(points)
        keep &= (w < 0) | (w > 1)
        hidden |= w < 0

    across = brace.tube.outline.point_and_normal(u)[0]
    angle = np.round(np.degrees(np.arctan2(across[:, 1], across[:, 0])), 6) % 360
    chosen = np.flatnonzero(keep)[np.argsort(angle[keep])]
    side = "chord" if member is None else "brace" if member is brace else "through-brace"
    layout = geometry.layout
    reach = (layout.chord_start, layout.chord_end) if member is None else (-np.inf, member.placed.length)
    arrays = (a[chosen] for a in (angle, position, hidden, start, away, along))
    return Toe(brace.number, side, tube, *arrays, _other_welds(geometry, brace, member, tube), reach)  # type: ignore[call-arg, arg-type]


def _on_brace(geometry: Geometry, brace: WeldedBrace, u: Floats) -> Floats:
    if brace.placed.weld.profile == "none":
        foot, _ = brace.base(u, 1.0)
        _, height, offset = brace.tube.locate(foot)
        # Where the toe is cut back from the host's edge, the wall starts only above the taper.
        taper = np.clip(-offset / (0.1 * brace.margin), 0, 1)
        return brace.tube.point(u, height + taper * (brace.brace_toe(u) - height))
    return brace.tube.point(u, brace.brace_toe(u))


def _other_welds(geometry: Geometry, brace: WeldedBrace, member: WeldedBrace | None, tube: Tube) -> shapely.Geometry:
    curves = []
    for other in geometry.braces:
        u = other.samples[::8]
        if other is member and other is not brace:
            curves.append(tube.chart(_on_brace(geometry, other, u)))
        elif other is not brace and (member is None or member in other.hosts):
            for w in (1.0, 0.0) if other.hosts else (1.0,):
                points, region = other.base(u, w)
                here = region == ON_CHORD if member is None else np.abs(region) == member.number
                curves.append(np.where(here[:, None], tube.chart(points), np.nan))
    segments = np.concatenate([np.empty((0, 2, 2))] + [np.stack([c[:-1], c[1:]], 1) for c in curves])
    unbroken = np.abs(segments[:, 1] - segments[:, 0]).sum(1) < 2 * tube.outline.quarter
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments[unbroken])))


def _points(brace: WeldedBrace, line_offset: float) -> tuple[Floats, np.ndarray]:
    """Arc lengths at which to read, and the names of those that have one."""
    outline = brace.tube.outline
    quarter = outline.quarter
    if outline.is_round:
        u = outline.in_all_quadrants(np.linspace(0, quarter, 31))
        crowns = ("crown-toe", "crown-heel") if brace.placed.lean < 0 else ("crown-heel", "crown-toe")
        named = {0.0: crowns[0], 2 * quarter: crowns[1], quarter: "saddle", -quarter: "saddle"}
    else:
        start, end = outline.corner
        flats = [np.linspace(0, 1, 13)[:-1] ** 0.7 * length for length in (start, quarter - end)]
        u = outline.in_all_quadrants(np.concatenate([flats[0], np.linspace(start, end, 9), quarter - flats[1]]))
        named = {float(at): name for name, line in _lines(outline, line_offset) for at in line}
    u = np.where(u < -2 * quarter * (1 - 1e-9), -u, u)
    unnamed = u[np.abs(u[:, None] - np.array(list(named))).min(1) > 1e-6 * quarter]
    unnamed = np.unique(np.round(unnamed, 9))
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
