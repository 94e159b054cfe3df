"""The weld of a brace on one tube, as if nothing else were near."""

from dataclasses import dataclass, replace

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry import profiles
from tubescf.geometry.outline import Outline
from tubescf.geometry.smooth import bisect, smooth_max
from tubescf.geometry.tube import Tube
from tubescf.joint.description import Material
from tubescf.joint.layout import PlacedBrace

_FACE_CLEARANCE = 0.6  # of the brace leg: the host's tangent at the toe must pass below this height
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


def seat(placed: PlacedBrace, material: Material, brace: Tube, host: Tube, u: Floats, margin: float) -> Seat:
    """`host` is square to the brace's axis. Seen along that, the toe keeps `margin` inside its silhouette."""
    across = brace.outline.point_and_normal(u)[0]
    start = brace.place(across, 0.0)
    eta = host.local(start)[:, 1]
    exact_arc = host.outline.arc_at(eta)
    held_eta = host.outline.point_and_normal(_hold_back(host.outline, exact_arc, margin))[0][:, 1]
    held = start + np.outer(held_eta - eta, host.frame[1])
    meeting = host.exit_distance(held, brace.axis)
    points = held + np.outer(meeting, brace.axis)

    # The brace may stand on either half of the host; the chart is centred on that half.
    side = np.sign(brace.axis @ host.frame[0])
    facing = replace(host, frame=host.frame * np.array([[side], [1], [1]]))
    curve = facing.chart(points)
    cosine = -np.sum(brace.normal(u) * facing.normal(curve[:, 0]), -1)
    dihedral = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
    fillet = profiles.fillet_share(placed.weld.profile, towards_heel(placed, across))
    chord_leg, brace_leg = profiles.legs(placed.weld, material, brace.thickness, dihedral, fillet)

    step = chord_leg[:, None] * outward_normals(curve)
    free_arc = exact_arc + step[:, 0]
    arc = _hold_back(host.outline, free_arc, margin)
    toe_u, _, toe_offset = brace.locate(facing.point(arc, curve[:, 1] + step[:, 1]))
    toe_offset = np.interp(u, toe_u, toe_offset, period=4 * brace.outline.quarter)
    widest = _widest_toe(
        brace, facing, u, meeting + _FACE_CLEARANCE * brace_leg, toe_offset + _TRIM_REACH * brace.thickness
    )
    width = _TRIM_WIDTH * np.maximum(toe_offset, _LEAST_OFFSET * brace.thickness)
    trimmed = -smooth_max(-toe_offset, -widest, width)
    cut_back = np.abs(free_arc - arc) + toe_offset - trimmed
    return Seat(meeting, brace_leg, trimmed, dihedral, cut_back)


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
    return -np.sign(arc) * smooth_max(-np.abs(arc), -limit, min(host.corner[1] - limit, limit))
