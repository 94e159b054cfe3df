"""Sweeping surface cells into solid ones: the chord through its wall, each brace up from its footprint."""

from dataclasses import dataclass, replace

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import FUSION_LINE, WeldedBrace
from tubescf.mesh.cells import SOLID_OF, Cell, cell, nodes_between
from tubescf.mesh.mesh import determinants, jacobians
from tubescf.meshing.charts import brace_cells, chord_cells
from tubescf.meshing.plan import Plan
from tubescf.meshing.planar.tiling import Patches, fill_between


@dataclass(frozen=True)
class Part:
    """Solid cells of one member and one shape, as node coordinates (cells, nodes, 3)."""

    member: int  # 0 is the chord, else a brace's number
    shape: str
    points: Floats
    origins: Floats  # the vertices (cells, vertices, 3) of the surface cell that each was swept from


@dataclass(frozen=True)
class Contact:
    """The vertices (n, 3) of the faces by which a brace stands on its host, welded and not."""

    brace: WeldedBrace
    fused: Floats
    unfused: Floats


def sweep(plan: Plan) -> tuple[list[Part], list[Contact]]:
    geometry, density = plan.geometry, plan.density
    chord = geometry.chord
    flat = chord_cells(plan)
    depths = nodes_between(np.array(density.chord_layers), density.order)
    surface = [{shape: chord.point(p[..., 0], p[..., 1]) for shape, p in flat.items()}]
    parts = [
        _part(0, shape, _through_wall(chord, cell(shape, density.order), p, depths), surface[0][shape])
        for shape, p in flat.items()
    ]
    if geometry.layout.cap_thickness:
        parts += _cap(plan, flat, depths, geometry.layout.cap_thickness)

    hosts = [b for b in geometry.meshed if geometry.guests(b)]
    for brace in hosts:
        layers = nodes_between(plan.layers(brace), density.order)
        surface.append({})
        for shape, p in brace_cells(plan, brace).items():
            u, w, s = np.broadcast_arrays(p[:, None, :, None, 0], layers[:, None], p[:, None, :, None, 1])
            shift = _bore_shift(brace.tube, cell(shape, density.order), p[..., 0])
            points = brace.solid(u, w, s) + (1 - w[..., None]) * shift[:, None, :, None]
            surface[-1][shape] = points[:, -1, :, -1]
            parts.append(_part(brace.number, shape, points, surface[-1][shape]))

    contacts = []
    for brace in geometry.meshed:
        fused, unfused = [], []
        for shape, base in _footprint(brace, surface, density.order).items():
            u, w = brace.band_coordinates(base)
            if brace not in hosts:
                s = nodes_between(plan.levels(brace, u), density.order).transpose(0, 2, 1, 3)
                points = brace.solid(u[:, None, :, None], w[:, None, :, None], s, base[:, None, :, None])
                parts.append(_part(brace.number, shape, points, base))
            is_open = _is_unfused(brace, _centres(shape, base, density.order))
            corners = base[:, cell(shape, density.order).vertices]
            fused.append(corners[~is_open].reshape(-1, 3))
            unfused.append(corners[is_open].reshape(-1, 3))
        contacts.append(Contact(brace, np.concatenate(fused), np.concatenate(unfused)))
    return [_right_handed(part, density.order) for part in parts if len(part.points)], contacts


def _through_wall(tube: Tube, kind: Cell, chart: Floats, depths: Floats) -> Floats:
    """Points (cells, layers, nodes, nodes through a layer, 3) under chart cells, at shares of the wall."""
    u, s = chart[..., 0], chart[..., 1]
    outer = tube.point(u, s)
    across = tube.point(u, s, -tube.thickness) + _bore_shift(tube, kind, u) - outer
    return outer[:, None, :, None] + depths[:, None, :, None] * across[:, None, :, None]


def _bore_shift(tube: Tube, kind: Cell, u: Floats) -> Floats:
    """How far to slide nodes along the bore so that they are evenly spaced in each cell.

    Straight under the outer nodes they would bunch up abruptly where a cell runs from a flat onto a corner.
    """
    outline, t = tube.outline, tube.thickness
    turning = outline.turning(u)
    if not outline.is_round:
        linear, corners, step = cell(kind.shape, 1).basis(kind.nodes)[0].T, u[:, kind.vertices], 1e-3 * t
        curvature = (outline.turning(corners + step) - outline.turning(corners - step)) / (2 * step)
        turning = turning[:, kind.vertices] @ linear + curvature @ linear * (u - corners @ linear)
    return tube.place(outline.inset(t).point_and_normal(u - t * turning)[0], 0.0) - tube.point(u, 0.0, -t)


def _footprint(brace: WeldedBrace, surfaces: list[Patches], order: int) -> Patches:
    """The host's surface cells that lie in the brace's band, all facing the same way."""
    found = {}
    for shape in ("quad", "tri"):
        under = []
        for surface in surfaces:
            points = surface[shape]
            w = brace.band_coordinates(_centres(shape, points, order))[1]
            points = points[(w > 0) & (w < 1)]
            points = points[np.isfinite(brace.depth_under(points)).all(1)]
            tangents = jacobians(cell(shape, order), points, cell(shape, order).quadrature[0])
            if np.sum(np.cross(tangents[:, :, 0], tangents[:, :, 1]) @ brace.tube.axis) < 0:
                points = points[:, cell(shape, order).turned_over]
            under.append(points)
        found[shape] = np.concatenate(under)
    return found


def _is_unfused(brace: WeldedBrace, points: Floats) -> Flags:
    u, w = brace.band_coordinates(points)
    return brace.is_hidden_and_unwelded(u) | (brace.has_open_root(u) & (w < FUSION_LINE))


def _cap(plan: Plan, flat: Patches, depths: Floats, thickness: float) -> list[Part]:
    """A plate on the +x end: the end of the wall and the bore, both carried on by its thickness."""
    geometry, order = plan.geometry, plan.density.order
    chord, end = geometry.chord, geometry.layout.chord_end
    rim = []
    for p in flat.values():
        at_end = np.abs(p[..., 1] - end) < 1e-6
        rim += [np.sort(u[on]) for u, on in zip(p[..., 0], at_end, strict=True) if on.sum() == order + 1]
    u = np.array(sorted(rim, key=lambda edge: edge[0]))
    wall = _through_wall(chord, cell("line", order), np.stack([u, 0 * u], -1), depths)[..., 1:]
    bore = wall[:, -1, :, -1]

    # The bore is closed along the mirror planes, which meet on the chord's axis.
    length = float(np.linalg.norm(bore[:, -1] - bore[:, 0], axis=1).max())
    spokes = [
        nodes_between(np.linspace(0, 1, int(np.linalg.norm(tip) / length) + 2), order)[..., None] * tip
        for tip in (bore[0, 0], bore[-1, -1])
    ]
    disc = fill_between(np.concatenate([bore, *spokes]), lambda y, z: length, lambda p: np.zeros(len(p), bool), 1e-6)
    x = end + thickness * nodes_between(np.array([0, 0.35, 1]), order)
    parts = []
    for shape, yz in (("quad", wall.reshape(-1, (order + 1) ** 2, 2)), ("tri", disc)):
        coordinates = np.broadcast_arrays(x[:, None], yz[:, None, :, None, 0], yz[:, None, :, None, 1])
        points = np.stack(coordinates, -1)
        parts.append(_part(0, shape, points, points[:, 0, :, 0]))
    return parts


def _part(member: int, surface_shape: str, points: Floats, surface: Floats) -> Part:
    """From points (surface cells, layers, surface nodes, nodes through a layer, 3)."""
    origins = np.repeat(surface[:, cell(surface_shape, points.shape[3] - 1).vertices], points.shape[1], 0)
    return Part(member, SOLID_OF[surface_shape], points.reshape(-1, points.shape[2] * points.shape[3], 3), origins)


def _right_handed(part: Part, order: int) -> Part:
    """Turn a whole part over if need be. A single inverted cell stays inverted, so that it is found."""
    kind = cell(part.shape, order)
    if determinants(jacobians(kind, part.points, kind.nodes.mean(0, keepdims=True))).sum() > 0:
        return part
    return replace(part, points=part.points[:, kind.turned_over])


def _centres(shape: str, points: Floats, order: int) -> Floats:
    kind = cell(shape, order)
    return kind.basis(kind.nodes.mean(0, keepdims=True))[0][0] @ points
