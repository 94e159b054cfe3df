"""How long the elements along a weld should be. Each rule gives a length at every u, and the shortest holds."""

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.profiles import fillet_share
from tubescf.geometry.seat import towards_heel
from tubescf.geometry.solid import Geometry
from tubescf.geometry.welded import WeldedBrace
from tubescf.meshing.density import Density

Spots = Floats  # rows of x, y, z, and the element length wanted there

_ON_FLAT = 2  # times the length that `Density.around` gives on a CHS of the same perimeter
_ON_BOUND = 1e-9  # mm
_BESIDE_CORNER = 0.7  # of the length of a corner's elements: the first one on the flat
_LARGEST_RADIUS = 3  # brace walls: a rounder corner gives no longer elements beside it
_FROM_CORNER = 0.5  # of the usual grading: a zone beside an RHS corner drifts across several elements

# The toe of a wide, leaning brace on a CHS is long and strongly twisted.
_WIDE = 0.75  # the brace's radius over the chord's
_LEANING = 80  # degrees
_WIDE_AND_LEANING = 2 / 3  # of the usual length
_IN_BLEND = 2 / 3  # and where a butt weld grows into a fillet, so that both toes swerve

# Stretch is length along the toe over length round the brace.
_FREE_STRETCH = 2.5  # elements are shortened only beyond it,
_MOST_SHORTENING = 3  # and at most this many times
_MOST_STRETCH_AT_SPOT = 5  # that is made up for near a spot

_CHS_TURN = 1.6  # times `Density.around`: how far a toe or a root may turn in one element
_RHS_TURN = 2.2  # the same, times `Density.corner`
_LEAST_AT_BEND = 0.4  # of the usual length: a bend may always shorten elements to this,
_WALL_LONG_AT = 20  # or to one brace wall where `Density.around` is this many degrees (pro rata), if that is less
_MOST_WALLS_IN_QUARTER = 25  # of a perimeter: a thinner wall gives no shorter elements at a bend
_NO_BEND = 1e-12  # radians per mm, so that a straight line can be divided by

_PER_ROOM = 3  # element length over the distance to another toe or the chord's end, times the grading
_MOST_IN_QUARTER = 10  # elements in a quarter perimeter that lack of room may ask for, at a grading of 1
_OWN_STRIDE = 8  # of this toe's samples, for that distance,
_OTHER_STRIDE = 16  # and of the other's
_FROM_SPOT = 0.35  # of the usual grading


def sizes_along_toe(geometry: Geometry, brace: WeldedBrace, density: Density, u: Floats, refine_at: Spots) -> Floats:
    """The element length (samples,) wanted at each sorted u, in mm on the brace's outline."""
    toe = brace.base(u, 1.0)[0]
    size = _usual(brace, density, u)

    # On the flank of a wide host, a short step around the brace is a long one along the toe.
    stretch = np.linalg.norm(np.gradient(toe, u, axis=0), axis=1)
    size /= np.clip(stretch / _FREE_STRETCH, 1, _MOST_SHORTENING)

    size = _shortened_at_bends(brace, density, u, toe, size)

    shortest = brace.tube.outline.quarter / _MOST_IN_QUARTER
    size = np.minimum(size, density.grading * np.maximum(_PER_ROOM * _room(geometry, brace, u, toe), shortest))

    for *point, wanted in refine_at:
        along_toe = wanted + _FROM_SPOT * density.grading * np.linalg.norm(toe - point, axis=1)
        size = np.minimum(size, along_toe / np.clip(stretch, 1, _MOST_STRETCH_AT_SPOT))
    return _graded(size, u, density.grading)


def _usual(brace: WeldedBrace, density: Density, u: Floats) -> Floats:
    """From the sections and the angle alone."""
    outline = brace.tube.outline
    size = np.full_like(u, outline.quarter * density.around / 90)
    if not outline.is_round:
        size *= _ON_FLAT
        folded = outline.quarter - np.abs(outline.quarter - np.abs(u))
        at_corner = (folded > outline.corner[0] - _ON_BOUND) & (folded < outline.corner[1] + _ON_BOUND)
        size[at_corner] = outline.radius * np.radians(density.corner)
        # Lines A to E start at the ends of the corner, where stress along the toe changes fastest.
        beside = np.abs(folded[:, None] - outline.corner).min(1)
        first = _BESIDE_CORNER * np.radians(density.corner) * min(outline.radius, _LARGEST_RADIUS * brace.t)
        size[~at_corner] = np.minimum(size, first + _FROM_CORNER * density.grading * beside)[~at_corner]

    chord = brace.chord.outline
    if chord.is_round and outline.radius > _WIDE * chord.radius and brace.placed.angle < _LEANING:
        size *= _WIDE_AND_LEANING
    fillet = fillet_share(brace.placed.weld, towards_heel(brace.placed, outline.point_and_normal(u)[0]))
    size[(fillet > 0) & (fillet < 1)] *= _IN_BLEND
    return size


def _shortened_at_bends(brace: WeldedBrace, density: Density, u: Floats, toe: Floats, size: Floats) -> Floats:
    """Follow toe and root where they bend more sharply than the brace does, as at the saddle of a wide brace."""
    outline = brace.tube.outline
    most_turn = np.radians(density.around * _CHS_TURN if outline.is_round else density.corner * _RHS_TURN)
    wall = max(brace.t, outline.quarter / _MOST_WALLS_IN_QUARTER)
    least = np.minimum(_LEAST_AT_BEND * size[1:-1], wall * density.around / _WALL_LONG_AT)
    size = size.copy()
    for line in (toe, brace.base(u, 0.0)[0]):
        steps = np.diff(line, axis=0)
        steps /= np.linalg.norm(steps, axis=1)[:, None]
        bend = np.linalg.norm(np.diff(steps, axis=0), axis=1) / (u[2:] - u[:-2]) * 2
        size[1:-1] = np.minimum(size[1:-1], np.maximum(most_turn / (bend + _NO_BEND), least))
    return size


def _room(geometry: Geometry, brace: WeldedBrace, u: Floats, toe: Floats) -> Floats:
    """The distance from the toe to the chord's ends, and to the toes of braces that it has no overlap with."""
    room = np.minimum(geometry.layout.chord_end - toe[:, 0], toe[:, 0] - geometry.layout.chord_start)
    for other in geometry.braces:
        if other is brace or other.number in brace.placed.laps or brace.number in other.placed.laps:
            continue
        theirs = other.base(other.samples[::_OTHER_STRIDE], 1.0)[0]
        apart = np.linalg.norm(toe[::_OWN_STRIDE, None] - theirs, axis=-1).min(1)
        room = np.minimum(room, np.interp(u, u[::_OWN_STRIDE], apart))
    return room


def _graded(size: Floats, u: Floats, grading: float) -> Floats:
    """The greatest lengths, up to `size`, that change no faster than `grading` in either direction."""
    ramp = grading * u
    size = np.minimum.accumulate(size - ramp) + ramp
    return np.minimum.accumulate((size + ramp)[::-1])[::-1] - ramp
