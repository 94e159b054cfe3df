"""The chord's own grid of cells, away from the welds, with finer strips along its tapers."""

from itertools import pairwise

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.outline import Outline
from tubescf.mesh.cells import nodes_between
from tubescf.meshing.density import NORMAL_FAR
from tubescf.meshing.distances import distances_to
from tubescf.meshing.plan import Plan
from tubescf.meshing.planar.offers import Grid
from tubescf.meshing.planar.spacing import divide
from tubescf.meshing.stations import are_edges

_OWNER = 0  # a brace owns its cells by its number
_SAMPLES = 2000  # of the wanted size, along the chord
_LONGEST = 10.0  # times the widest cell
_END_GRADING = 1.5  # growth of cell length with distance from a rigid end or a taper
_AT_FOLD = 3.0  # cell length near a fold, times the size wanted there,
_LEAST_AT_FOLD = 0.15  # and at least this of the widest
# Ranks are distances from a toe in wall thicknesses: a cell gives way to the rows that end nearer than its rank.
_CORNER_RANK = 1.0
_TAPER_RANK = 2.5
_LAST_RANK = 1e9
_TAPER_NEAR_WELD = 2.0  # wall thicknesses: the least width of a taper's cells, where it passes a weld
_TAPER_GRADING = 1.5  # their width over their distance from a weld
_WELD_STRIDE = 4  # of a weld's dense samples, for the distance to it
_CELL_STEPS = 4  # across a taper's cell, for the same. Even, so that one ends in the middle
_ARC_DECIMALS = 9  # of a mm, to which grid lines are told apart


def background_grids(plan: Plan) -> list[Grid]:
    """A grid for each flat and corner of the chord (one for a CHS), and one for each taper across it."""
    chord = plan.geometry.chord
    outline = chord.outline
    box = plan.geometry.chord_box
    s = _lines_along(plan)
    stretch = chord.stretch_at((s[1:] + s[:-1]) / 2)

    corners = corner_lines(outline)
    stops = np.concatenate([box[:, 0], [] if outline.is_round else corners])
    stops = np.unique(np.round(stops[(stops >= box[0, 0]) & (stops <= box[1, 0])], _ARC_DECIMALS))
    grids = []
    for start, end in pairwise(stops):
        is_corner = not outline.is_round and np.searchsorted(corners, (start + end) / 2) % 2 == 1
        u = divide(np.array([start, end]), np.full(2, plan.corner_size(outline) if is_corner else plan.widest))
        allowed = np.ones((len(s) - 1, len(u) - 1), bool)
        for taper in np.unique(stretch[stretch % 2 == 1]):
            (rows,) = np.nonzero(stretch == taper)
            along = s[rows[0] : rows[-1] + 2]
            finer = _halved_near_welds(plan, u, along)
            rank = _CORNER_RANK if is_corner else _TAPER_RANK
            grids.append(_grid(plan, finer, along, rank, np.ones((len(rows), len(finer) - 1), bool)))
            allowed[rows] = False
            allowed[max(rows[0] - 1, 0) : rows[-1] + 2] &= are_edges(u, finer)
        grids.append(_grid(plan, u, s, _CORNER_RANK if is_corner else _LAST_RANK, allowed))
    return grids


def corner_lines(outline: Outline) -> Floats:
    """Sorted u at which the corners of an RHS start and end, in pairs, over a turn and a half each way."""
    one_turn = outline.in_all_quadrants(np.array(outline.corner))
    return np.sort(np.concatenate([one_turn + 4 * turn * outline.quarter for turn in (-1, 0, 1)]))


def _grid(plan: Plan, u: Floats, s: Floats, rank: float, allowed: Flags) -> Grid:
    around = nodes_between(u, plan.density.order)
    along = nodes_between(s, plan.density.order)
    cells = np.stack(np.broadcast_arrays(around[None, :, None, :], along[:, None, :, None]), -1)
    return Grid(_OWNER, cells, np.full(len(around), rank), allowed, stacked=False)


def _lines_along(plan: Plan) -> Floats:
    """The s of the grid's rings. Each end of a taper has one."""
    start, end = plan.geometry.chord_box[:, 1]
    kinks = plan.geometry.chord.kinks
    lines = [np.array([start])]
    for low, high in pairwise([start, *kinks[(kinks > start) & (kinks < end)], end]):
        x = np.linspace(low, high, _SAMPLES)
        lines.append(divide(x, _length_wanted(plan, x))[1:])
    return np.concatenate(lines)


def _length_wanted(plan: Plan, x: Floats) -> Floats:
    layout = plan.geometry.layout
    chord = plan.geometry.chord
    widest = plan.widest
    apart = np.min([np.abs(x - brace.x) - brace.contact / 2 for brace in layout.braces], 0)
    size = widest + plan.density.far / NORMAL_FAR * np.maximum(apart - widest, 0)
    if layout.is_chord_supported or plan.geometry.joint.chord.end_plate:  # a stiff end bends the wall beside it
        size = np.minimum(size, widest + _END_GRADING * np.minimum(x - layout.chord_start, layout.chord_end - x))
    for kink in chord.kinks:
        size = np.minimum(size, plan.bending_length(chord, kink) + _END_GRADING * np.abs(x - kink))
    for at, _, _, wanted in plan.folds:
        size = np.minimum(size, max(_AT_FOLD * wanted, _LEAST_AT_FOLD * widest) + np.abs(x - at))
    return np.minimum(size, _LONGEST * widest)


def _halved_near_welds(plan: Plan, u: Floats, along: Floats) -> Floats:
    """The lines u, with more between them where a taper comes near a weld, so that its cells reach close to it."""
    chord = plan.geometry.chord
    lines = [brace.base(brace.samples[::_WELD_STRIDE], w)[0] for brace in plan.geometry.braces for w in (0.0, 1.0)]
    welds = np.concatenate(lines)
    least = _TAPER_NEAR_WELD * chord.thickness_at(along).min()
    while True:
        across = nodes_between(u, _CELL_STEPS)
        points = chord.point(*np.broadcast_arrays(across[..., None], along))
        apart = distances_to(welds, points).min((1, 2))
        too_wide = np.diff(u) > np.maximum(2 * least, _TAPER_GRADING * apart)
        if not too_wide.any():
            return u
        u = np.sort(np.concatenate([u, across[too_wide, _CELL_STEPS // 2]]))
