"""Where element edges cross each weld, and where element rows lie beside it."""

from collections.abc import Callable, Mapping

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.smooth import changes
from tubescf.geometry.solid import Geometry
from tubescf.geometry.welded import FUSION_LINE, ON_CHORD, WeldedBrace
from tubescf.mesh.cells import nodes_between
from tubescf.meshing.density import Density
from tubescf.meshing.planar.spacing import divide

_FROM_CORNER = 0.5  # of the usual grading: a zone beside an RHS corner drifts across several elements
Spots = Floats  # rows of x, y, z, and the element length wanted there


def hard_lines(brace: WeldedBrace) -> tuple[float, ...]:
    """The w of each line of the band that bounds the metal."""
    return (0.0, FUSION_LINE, 1.0) if brace.has_fillet else (0.0, 1.0)


def samples_within(brace: WeldedBrace, span: tuple[float, float]) -> Floats:
    return brace.samples[(brace.samples > span[0] - 1e-9) & (brace.samples < span[1] + 1e-9)]


def crossings(brace: WeldedBrace, w: float, span: tuple[float, float]) -> Floats:
    """The u at which a line of the band crosses a toe of an earlier weld."""
    if not brace.hosts:
        return np.empty(0)
    return changes(lambda u: brace.region(u, w), samples_within(brace, span))


def crossed_toes(host: WeldedBrace, guests: Mapping[WeldedBrace, dict[float, Floats]]) -> tuple[Floats, Floats]:
    """The host's u at which its guests' lines cross its toe on the chord, and its toe on the brace."""
    on_chord = [np.empty(0)]
    on_brace = [np.empty(0)]
    for guest, crossing in guests.items():
        step = 1e-7 * guest.tube.outline.quarter
        for w, u in crossing.items():
            sides = np.stack([guest.region(u - step, w), guest.region(u + step, w)])
            host_u = host.tube.locate(guest.base(u, w)[0])[0]
            mine = (np.abs(sides) == host.number).any(0)
            on_chord.append(host_u[mine & (sides == ON_CHORD).any(0)])
            on_brace.append(host_u[mine & (sides == host.number).any(0)])
    return np.concatenate(on_chord), np.concatenate(on_brace)


def stations(geometry: Geometry, brace: WeldedBrace, density: Density, required: Floats, refine_at: Spots) -> Floats:
    """Sorted u of the element edges around a brace."""
    span = geometry.span(brace)
    u = samples_within(brace, span)
    size = _sizes(geometry, brace, density, u, refine_at)
    outline = brace.tube.outline
    fixed = np.unique(np.concatenate([span, required, outline.in_all_quadrants(np.array(outline.corner))]))
    fixed = fixed[(fixed > span[0] - 1e-9) & (fixed < span[1] + 1e-9)]
    fixed = fixed[np.diff(fixed, prepend=-np.inf) > 1e-7 * outline.quarter]
    for wanted in np.concatenate([changes(brace.is_hidden_and_unwelded, u), changes(brace.has_open_root, u)]):
        if np.abs(fixed - wanted).min() > 0.05 * np.interp(wanted, u, size):
            fixed = np.sort(np.append(fixed, wanted))
    pieces = []
    for a, b in zip(fixed[:-1], fixed[1:], strict=True):
        between = np.linspace(a, b, 200)
        pieces.append(divide(between, np.interp(between, u, size))[:-1])
    return np.append(np.concatenate(pieces), fixed[-1])


def halved_near(brace: WeldedBrace, u: Floats, trouble: Floats, sizes: Floats) -> Floats:
    """The stations, with one more in each stretch of weld that passes by a folded cell and is not short."""
    along = nodes_between(u, 6)
    lines = [brace.base(along, w)[0] for w in hard_lines(brace)] + [brace.tube.point(along, brace.brace_toe(along))]
    split = np.zeros(len(u) - 1, bool)
    for line in lines:
        lengths = np.linalg.norm(line[:, -1] - line[:, 0], axis=1)[:, None]
        apart = np.linalg.norm(line[:, :, None] - trouble, axis=-1).min(1)
        split |= ((apart < 0.7 * sizes) & (lengths > 0.35 * sizes)).any(1)
    return np.sort(np.concatenate([u, along[split, 3]]))


def with_crossings(regular: Floats, crossing: Floats) -> Floats:
    """The stations of one curve: its crossings, and the regular stations that leave them room."""
    if not len(crossing):
        return regular
    spacing = np.minimum(np.diff(regular)[:-1], np.diff(regular)[1:])
    roomy = np.abs(regular[1:-1, None] - crossing).min(1) > 0.3 * spacing
    return np.unique(np.concatenate([regular[[0, -1]], regular[1:-1][roomy], crossing]))


def are_edges(regular: Floats, nodes: Floats) -> Flags:
    """Which intervals of `regular` are intervals of `nodes` too."""
    kept = np.isin(regular, nodes)
    return kept[:-1] & kept[1:] & (np.diff(np.searchsorted(nodes, regular)) == 1)


def row_distances(
    density: Density, thickness: float, widest: Callable[[float], float], reach: float, member: int
) -> Floats:
    """Distances of element rows from a toe, until they pass `reach`. `widest` limits a row by its start."""
    rows = [0.0, *(thickness * d for d in density.rows_on(member))]
    while rows[-1] < reach:
        rows.append(min(rows[-1] * density.growth, rows[-1] + max(widest(rows[-1]), rows[-1] - rows[-2])))
    return np.array(rows)


def _sizes(geometry: Geometry, brace: WeldedBrace, density: Density, u: Floats, refine_at: Spots) -> Floats:
    """The element length wanted at each u, measured on the brace's outline."""
    outline = brace.tube.outline
    scale = density.grading
    toe = brace.base(u, 1.0)[0]
    size = np.full_like(u, outline.quarter * density.around / 90 * (1 if outline.is_round else 2))
    if not outline.is_round:
        folded = outline.quarter - np.abs(outline.quarter - np.abs(u))
        at_corner = (folded > outline.corner[0] - 1e-9) & (folded < outline.corner[1] + 1e-9)
        size[at_corner] = outline.radius * np.radians(density.corner)
        # Lines A to E start at the ends of the corner, where stress along the toe changes fastest.
        beside = np.abs(folded[:, None] - outline.corner).min(1)
        first = 0.7 * np.radians(density.corner) * min(outline.radius, 3 * brace.t)
        size[~at_corner] = np.minimum(size, first + _FROM_CORNER * density.grading * beside)[~at_corner]

    chord = brace.chord.outline
    if chord.is_round and outline.radius > 0.75 * chord.radius and brace.placed.angle < 80:
        size *= 2 / 3  # the toe of a wide, leaning brace is long and strongly twisted

    # On the flank of a wide host, a short step around the brace is a long one along the toe.
    stretch = np.linalg.norm(np.gradient(toe, u, axis=0), axis=1)
    size /= np.clip(stretch / 2.5, 1, 3)

    # Follow toe and root where they bend more sharply than the brace does, as at the saddle of a wide brace.
    limit = np.radians(density.around * 1.6 if outline.is_round else density.corner * 2.2)
    least = np.minimum(0.4 * size[1:-1], max(brace.t, outline.quarter / 25) * density.around / 20)
    for line in (toe, brace.base(u, 0.0)[0]):
        steps = np.diff(line, axis=0)
        steps /= np.linalg.norm(steps, axis=1)[:, None]
        bend = np.linalg.norm(np.diff(steps, axis=0), axis=1) / (u[2:] - u[:-2]) * 2
        size[1:-1] = np.minimum(size[1:-1], np.maximum(limit / (bend + 1e-12), least))

    room = np.minimum(geometry.layout.chord_end - toe[:, 0], toe[:, 0] - geometry.layout.chord_start)
    for other in geometry.braces:
        if other is not brace and other.number not in brace.placed.laps:
            theirs = other.base(other.samples[::16], 1.0)[0]
            apart = np.linalg.norm(toe[::8, None] - theirs, axis=-1).min(1)
            if brace.number not in other.placed.laps:
                room = np.minimum(room, np.interp(u, u[::8], apart))
    size = np.minimum(size, scale * np.maximum(3 * room, outline.quarter / 10))
    for *point, wanted in refine_at:
        along_toe = wanted + 0.35 * density.grading * np.linalg.norm(toe - point, axis=1)
        size = np.minimum(size, along_toe / np.clip(stretch, 1, 5))

    ramp = density.grading * u
    size = np.minimum.accumulate(size - ramp) + ramp
    return np.minimum.accumulate((size + ramp)[::-1])[::-1] - ramp
