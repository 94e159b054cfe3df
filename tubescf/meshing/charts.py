"""Surface meshes of the chord, and of each brace that another lands on."""

from collections.abc import Callable

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.outline import Outline
from tubescf.geometry.welded import ON_CHORD, WeldedBrace
from tubescf.mesh.cells import nodes_between
from tubescf.meshing import stations as spacing
from tubescf.meshing.footprints import Footprint, Host
from tubescf.meshing.plan import Plan
from tubescf.meshing.planar.tiling import Curve, Grid, Patches, Tangled, divide, tile

_BACKGROUND = 0  # owner of the chord's own grid; a brace owns its cells by its number


def chord_cells(plan: Plan) -> Patches:
    chord, box = plan.geometry.chord, plan.geometry.chord_box
    widest = chord.outline.quarter * plan.density.far / 90
    host = Host(ON_CHORD, chord, widest, lambda p: chord.chart(p, box[:, 0].mean()))
    curves, grids = _footprints(plan, host, plan.geometry.meshed)
    grids += _chord_grids(plan, widest)
    largest = _size_cap(plan, host)
    try:
        return tile(box, curves, grids, plan.clearance, largest)
    except Tangled as tangle:
        raise Tangled(chord.point(*tangle.points.T), tangle.sizes) from None


def brace_cells(plan: Plan, brace: WeldedBrace) -> Patches:
    density, outline, regular = plan.density, brace.tube.outline, plan.stations[brace]
    host = Host(brace.number, brace.tube, outline.quarter * density.around / 90, brace.chart)
    curves, grids = _footprints(plan, host, [b for b in plan.geometry.guests(brace) if b in plan.stations])

    toe_row = len(density.weld_rows) - 1
    along_toe = spacing.with_crossings(regular, plan.crossed[brace][1])
    for nodes, level in ((regular, 0), (along_toe, toe_row)):
        u = nodes_between(nodes, density.order)
        curves.append(Curve(brace.number, np.stack([u, plan.levels(brace, u)[..., level]], -1)))
    u = nodes_between(regular, density.order)
    s = nodes_between(plan.levels(brace, u), density.order).transpose(0, 2, 1, 3)
    cells = np.stack([np.broadcast_to(u[:, None, :, None], s.shape), s], -1)
    rank = np.maximum(plan.levels(brace, regular[:1])[0, 1:] - brace.brace_toe(regular[:1]), 0) / brace.t
    allowed = spacing.are_edges(regular, along_toe)[:, None] | (rank > 3)
    grids.append(Grid(brace.number, cells, rank, allowed, stacked=False))

    def foot(u: Floats) -> Floats:
        return brace.brace_toe(u) - brace.face_length(u)

    box = np.array([[regular[0], s.min() - brace.placed.section.width], [regular[-1], brace.placed.length]])
    largest = _size_cap(plan, host)
    try:
        return tile(box, curves, grids, plan.clearance, largest, lambda p: p[:, 1] < foot(p[:, 0]))
    except Tangled as tangle:
        u, s = tangle.points.T
        raise Tangled(brace.solid(u, np.ones_like(u), s), tangle.sizes) from None


def _size_cap(plan: Plan, host: Host) -> Callable[[float, float], float]:
    """The largest triangle at each chart point: small on a corner radius, and where cells have folded."""
    outline = host.tube.outline
    corners = _corner_lines(outline).reshape(-1, 2).mean(1)
    on_corner = outline.radius * np.radians(1.1 * plan.density.far)
    spots = np.vstack([plan.junctions, plan.folds])
    trouble = host.to_chart(spots[:, :3])
    wanted = spots[:, 3] + np.abs(host.tube.locate(spots[:, :3])[2])

    def largest(u: float, s: float) -> float:
        size = 1.5 * host.widest
        if not outline.is_round:
            size = on_corner + max(np.abs(u - corners).min() - outline.radius, 0)
        return float((wanted + 0.6 * np.hypot(u - trouble[:, 0], s - trouble[:, 1])).min(initial=size))

    return largest


def _chord_grids(plan: Plan, widest: float) -> list[Grid]:
    box, outline, layout = plan.geometry.chord_box, plan.geometry.chord.outline, plan.geometry.layout
    x = np.linspace(box[0, 1], box[1, 1], 2000)
    apart = np.min([np.abs(x - b.placed.x) - b.placed.contact / 2 for b in plan.geometry.braces], 0)
    size = widest + plan.density.far / 45 * np.maximum(apart - widest, 0)
    if layout.ends != "free":  # a rigid end bends the wall beside it
        size = np.minimum(size, widest + 1.5 * np.minimum(x - layout.chord_start, layout.chord_end - x))
    for at, _, _, wanted in plan.folds:
        size = np.minimum(size, max(3 * wanted, 0.15 * widest) + np.abs(x - at))
    s = nodes_between(divide(x, np.minimum(size, 10 * widest)), plan.density.order)

    corners = _corner_lines(outline)
    stops = np.concatenate([box[:, 0], [] if outline.is_round else corners])
    stops = np.unique(np.round(stops[(stops >= box[0, 0]) & (stops <= box[1, 0])], 9))
    grids = []
    for a, b in zip(stops[:-1], stops[1:], strict=True):
        is_corner = not outline.is_round and np.searchsorted(corners, (a + b) / 2) % 2 == 1
        step = outline.radius * np.radians(1.1 * plan.density.far) if is_corner else widest
        u = nodes_between(divide(np.array([a, b]), np.array([step, step])), plan.density.order)
        cells = np.stack(np.broadcast_arrays(u[None, :, None, :], s[:, None, :, None]), -1)
        rank = np.full(len(u), 1.0 if is_corner else 1e9)
        grids.append(Grid(_BACKGROUND, cells, rank, np.ones(cells.shape[:2], bool), stacked=False))
    return grids


def _footprints(plan: Plan, host: Host, braces: list[WeldedBrace]) -> tuple[list[Curve], list[Grid]]:
    footprints = [Footprint(plan, host, brace) for brace in braces]
    return [c for f in footprints for c in f.curves], [g for f in footprints for g in f.grids]


def _corner_lines(outline: Outline) -> Floats:
    """Sorted u at which the corners of an RHS start and end, in pairs."""
    return np.sort(outline.in_all_quadrants(np.array(outline.corner)))
