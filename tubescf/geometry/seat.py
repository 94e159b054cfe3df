"""The weld of a brace on one tube, as if nothing else were near."""

from dataclasses import dataclass, replace

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry import profiles
from tubescf.geometry.measured import all_round, measured_columns
from tubescf.geometry.outline import Outline
from tubescf.geometry.smooth import bisect, smooth_max, smooth_step
from tubescf.geometry.tube import Tube
from tubescf.joint.description import Material
from tubescf.joint.layout import PlacedBrace

_FACE_CLEARANCE = 0.6  # of the brace leg: the host's tangent at the toe must pass below this height
_MEASURED_CLEARANCE = 0.9  # the same for a measured weld
_MEASURED_MARGIN = 0.01  # brace walls from a measured toe to its host's silhouette
_LEAST_SIDEWAYS = 1e-3  # of a unit normal, to divide by
_MOVED = 1e-6  # mm: a toe that is moved less is exact
_FALL = 3.0  # of the weld beyond the side of its host, for each unit of overhang
_RUN_OUT = 0.5  # brace walls inside that side, over which the bead runs out
_TRIM_REACH = 0.5  # brace walls beyond the toe, within which a trim is looked for
_SEARCH = 1.5  # times that reach, so that the smooth trim has room
_TRIM_WIDTH = 0.25  # of the toe's offset, over which a trim eases in
_LEAST_OFFSET = 0.1  # brace walls: the least offset that this width is taken from


@dataclass(frozen=True)
class Seat:
    """Tables against the brace's arc length u. Heights run along the brace axis."""

    meeting: Floats  # height at which the two outer surfaces meet
    brace_leg: Floats
    toe_offset: Floats  # how far the toe on the host lies outside the brace's outer surface
    dihedral: Floats
    cut_back: Floats  # how far, on the host, the toe was moved back from the host's edge
    on_flank: Floats  # how far a nominal toe would be. A measured one may lie so far out without being moved
    overhang: Floats  # by how far the wall passes the host by, as it may pass a brace in another plane


def seat(placed: PlacedBrace, material: Material, brace: Tube, host: Tube, u: Floats, margin: float) -> Seat:
    """`host` is square to the brace's axis. Seen along that, the toe keeps `margin` inside its silhouette."""
    across = brace.outline.point_and_normal(u)[0]
    start = brace.place(across, 0.0)
    eta = host.local(start)[:, 1]
    exact_arc = host.outline.arc_at(eta)
    held_arc = _hold_back(host.outline, exact_arc, margin)
    held_eta = host.outline.point_and_normal(held_arc)[0][:, 1]
    held = start + np.outer(held_eta - eta, host.frame[1])
    meeting = host.exit_distance(held, brace.axis)
    points = held + np.outer(meeting, brace.axis)

    # The brace may stand on either half of the host; the chart is centred on that half.
    side = np.sign(brace.axis @ host.frame[0])
    facing = replace(host, frame=host.frame * np.array([[side], [1], [1]]))
    curve = facing.chart(points)
    cosine = -np.sum(brace.normal(u) * facing.normal(curve[:, 0]), -1)
    dihedral = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
    normals = outward_normals(curve)
    if placed.measurements:
        at, measured_leg, measured_rise, _ = measured_columns(brace.outline, placed.measurements)
        exact_meeting = host.exit_distance(start, brace.axis)
        chord_leg = all_round(brace.outline, at, np.maximum(measured_leg, 0), u)
        brace_leg = all_round(brace.outline, at, measured_rise + np.interp(at, u, exact_meeting - meeting), u)
    else:
        fillet = profiles.fillet_share(placed.weld, towards_heel(placed, across))
        chord_leg, brace_leg = profiles.legs(placed.weld, material, profiles.served_wall(brace), dihedral, fillet)

    step = chord_leg[:, None] * normals
    # The chart has another section than the wall on a can with an outer step.
    free_arc = curve[:, 0] + exact_arc - held_arc + step[:, 0]
    arc = _hold_back(host.outline, free_arc, margin)
    toe_u, _, toe_offset = brace.locate(facing.point(arc, curve[:, 1] + step[:, 1]))
    toe_offset = np.interp(u, toe_u, toe_offset, period=4 * brace.outline.quarter)
    trimmed = _trimmed(brace, facing, u, toe_offset, meeting + _FACE_CLEARANCE * brace_leg)
    cut_back = np.abs(free_arc - arc) + toe_offset - trimmed
    overhang = np.maximum(np.abs(eta) - host.outline.half_width, 0)
    if overhang.max() > _MOVED:  # no toe follows the host's edge in under the wall, which it would cut through
        on_host = smooth_step((host.outline.half_width - np.abs(eta)) / (_RUN_OUT * brace.thickness))
        trimmed = on_host * np.maximum(trimmed + margin, 0) - margin
    nominal = Seat(meeting - _FALL * overhang, brace_leg, trimmed, dihedral, cut_back, cut_back, overhang)
    if not placed.measurements:
        return nominal

    exact = facing.chart(start + np.outer(exact_meeting, brace.axis))
    origins, directions = (np.array([np.interp(at, u, column) for column in table.T]) for table in (exact, normals))
    toes = facing.point(*(origins + measured_leg * directions))
    return _through_toes(nominal, brace, facing, u, toes, (measured_leg < 0) | (np.interp(at, u, cut_back) > _MOVED))


def _through_toes(nominal: Seat, brace: Tube, host: Tube, u: Floats, toes: Floats, is_missed: Flags) -> Seat:
    """The seat with its toe drawn through the measured points that a cut-back or a negative leg made it miss.

    At the saddle of a brace as wide as its host, the curve that legs start from has a corner, and a leg runs almost
    along the brace. The toe's offset is smooth there, and so that is what is interpolated.
    """
    at, _, offset = brace.locate(toes)
    missed_by = np.where(is_missed, offset - np.interp(at, u, nominal.toe_offset), 0)
    wanted = nominal.toe_offset + all_round(brace.outline, at, missed_by, u)

    # It is still held back where no mesh could follow it.
    margin = _MEASURED_MARGIN * brace.thickness
    sideways = brace.normal(u) @ host.frame[1]
    room = host.outline.half_width - margin - np.sign(sideways) * host.local(brace.point(u, 0.0))[:, 1]
    held = -smooth_max(-wanted, -room / np.maximum(np.abs(sideways), _LEAST_SIDEWAYS), margin)
    held = _trimmed(brace, host, u, held, nominal.meeting + _MEASURED_CLEARANCE * nominal.brace_leg)
    arcs = [host.outline.arc_at(host.local(brace.point(u, 0.0, offset))[:, 1]) for offset in (wanted, held)]
    moved = np.maximum(np.abs(arcs[0] - arcs[1]), wanted - held)

    made_up = np.interp(u, at, np.interp(at, u, nominal.cut_back), period=4 * brace.outline.quarter)
    return replace(nominal, toe_offset=held, cut_back=moved + np.maximum(nominal.cut_back - made_up, 0))


def _trimmed(brace: Tube, host: Tube, u: Floats, offset: Floats, height: Floats) -> Floats:
    """A toe's offset, eased down to `_widest_toe`."""
    widest = _widest_toe(brace, host, u, height, offset + _TRIM_REACH * brace.thickness)
    return -smooth_max(-offset, -widest, _TRIM_WIDTH * np.maximum(offset, _LEAST_OFFSET * brace.thickness))


def _widest_toe(brace: Tube, host: Tube, u: Floats, height: Floats, most: Floats) -> Floats:
    """The toe offset beyond which the host curves away so fast that its tangent passes above `height`.

    A straight weld face from there would only graze the host.
    """

    def tangent_is_lower(offset: Floats) -> Flags:
        start = brace.point(u, 0.0, offset)
        toe = start + host.exit_distance(start, brace.axis)[:, None] * brace.axis
        normal = host.normal(host.locate(toe)[0])
        on_host = np.abs(host.local(start)[:, 1]) < host.outline.half_width
        return (offset <= 0) | (on_host & (np.sum((brace.point(u, height) - toe) * normal, -1) > 0))

    beyond = _SEARCH * np.maximum(most, 0)
    if tangent_is_lower(beyond).all():
        return beyond
    return bisect(tangent_is_lower, np.zeros_like(u), beyond)


def towards_heel(placed: PlacedBrace, across: Floats) -> Floats:
    return 0.5 + placed.lean * across[..., 0] / placed.section.height


def outward_normals(loop: Floats) -> Floats:
    """Unit normals of a closed chart curve whose last point repeats its first."""
    tangent = np.roll(loop[:-1], -1, 0) - np.roll(loop[:-1], 1, 0)
    normal = np.column_stack([tangent[:, 1], -tangent[:, 0]]) / np.linalg.norm(tangent, axis=1)[:, None]
    normal *= np.sign(np.sum(normal * (loop[:-1] - loop[:-1].mean(0))))
    return np.vstack([normal, normal[:1]])


def _hold_back(host: Outline, arc: Floats, margin: float) -> Floats:
    """Keep a point short of the host's silhouette, where a flush weld would thin out to nothing."""
    limit = float(host.arc_at(np.array(host.half_width - margin)))
    return -np.sign(arc) * smooth_max(-np.abs(arc), -limit, min(host.silhouette - limit, limit))
