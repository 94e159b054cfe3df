"""The sub-models of a joint's welds: their meshes, and the faces by which the joint holds them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import InputError
from tubescf.geometry.measured import polar_angle
from tubescf.geometry.solid import Geometry
from tubescf.joint.description import Notch
from tubescf.joint.notch_scf import SITES, WELD_ROOT
from tubescf.mesh.cells import cell, nodes_between
from tubescf.mesh.mesh import Mesh
from tubescf.notch.joint_field import NO_MEMBER, Metal
from tubescf.notch.planes import Planes
from tubescf.notch.profile import Reach, Root, Roundings, Side, sides_of
from tubescf.notch.stretches import Stretch, stretches
from tubescf.notch.sweeping import ORDER, Swept, sweep

_REACHES = (Reach(1, 1), Reach(0.4, 1), Reach(1, 0.5), Reach(0.4, 0.5))
_MOST_HALVINGS = 2  # of a stretch whose mesh folds
_OUTSIDE = 0.15  # brace walls from a face, at which another member's metal is looked for
_BESIDE = 0.02  # walls from the host's surface, within which a point may be on either side of a slit


@dataclass(frozen=True, eq=False)
class Submodel:
    stretch: Stretch
    stations: Floats  # the u between its layers
    roundings: Roundings
    swept: Swept
    held_sides: Ints  # (faces, 25): cut through a wall, or covered by another member
    held_ends: Ints  # (faces, 15)

    @cached_property
    def held(self) -> Ints:
        return np.union1d(self.held_sides, self.held_ends)

    def beside(self, nodes: Floats) -> Floats:
        """All nodes, with the held ones that may lie in a slit moved off the host's surface, to their own side."""
        tube = self.stretch.host
        brace = self.stretch.brace
        step = _BESIDE * min(brace.t, tube.thickness)
        moved = nodes.copy()
        for faces in (self.held_sides, self.held_ends):
            u, _, heights = tube.locate(nodes[faces])
            middles = heights.mean(1, keepdims=True)
            is_on_host = np.abs(heights) < step
            if faces is self.held_ends:
                around, _, offsets = brace.stub.locate(nodes[faces])
                is_on_host &= (offsets < brace.fusion_offset(around)) & (self.roundings.kind is not Root.FUSED)
            shifts = np.where(middles > step, step, -step)[..., None] * tube.normal(u)
            moved[faces[is_on_host]] = (nodes[faces] + shifts)[is_on_host]
        return moved


def submodels(geometry: Geometry, mesh: Mesh, notch: Notch, scale: float) -> list[Submodel]:
    """`scale` is of their elements' size. A length of weld for which none is found has no values."""
    planned = list(stretches(geometry, notch))
    for stretch in planned:
        _check_fit(stretch, notch)
    metal = Metal(geometry, mesh)
    return [model for stretch in planned for model in _modelled(stretch, metal, notch, scale, _MOST_HALVINGS)]


def _check_fit(stretch: Stretch, notch: Notch) -> None:
    """Where two welds blend, a face may shrink to nothing, and that part is left out instead."""
    brace = stretch.brace
    u = _planes_between(stretch.stations(1.0))
    u = u[(u >= stretch.core[0]) & (u <= stretch.core[1])]
    if brace.hosts or not len(u):
        return
    roundings = Roundings(Planes(brace, u), stretch.host, notch, stretch.middle)
    for site, fits in roundings.fits.items():
        if not fits.all() and (site != WELD_ROOT or roundings.kind is not Root.FUSED):
            part = "the unfused root" if site == WELD_ROOT else "the face, between the two toes,"
            raise InputError(
                f"notch.radius = {notch.radius:g} does not fit {part} of the weld of brace {brace.number} near "
                f"{polar_angle(brace.tube.outline, u[~fits])[0]:.0f} degrees. Use a smaller radius."
            )


def _modelled(stretch: Stretch, metal: Metal, notch: Notch, scale: float, halvings: int) -> Iterator[Submodel]:
    stations = stretch.stations(scale)
    planes = Planes(stretch.brace, _planes_between(stations))
    roundings = Roundings(planes, stretch.host, notch, stretch.middle)
    for reach in _REACHES:
        sides = sides_of(roundings, reach)
        if sides is None or not _are_cuts_in(metal, planes, sides):
            continue
        if swept := sweep(planes, sides, int(np.abs(planes.u - stretch.middle).argmin()), scale):
            yield Submodel(
                stretch, stations, roundings, swept, _held_sides(stretch, swept, metal), _held_ends(swept, metal)
            )
            return
    for half in stretch.halves() if halvings else ():
        yield from _modelled(half, metal, notch, scale, halvings - 1)


def _planes_between(stations: Floats) -> Floats:
    return np.append(nodes_between(stations, ORDER)[:, :-1], stations[-1])


def _are_cuts_in(metal: Metal, planes: Planes, sides: list[Side]) -> bool:
    shares = np.linspace(0, 1, 2 * ORDER + 1)
    points = np.concatenate([side.curve(shares) for side in sides if side.is_cut], 1)
    return bool(metal.holds(planes.in_space(points).reshape(-1, 3)).all())


def _held_sides(stretch: Stretch, swept: Swept, metal: Metal) -> Ints:
    held = []
    for side, edges in zip(swept.sides, swept.edges, strict=True):
        faces = swept.faces(edges).reshape(-1, (ORDER + 1) ** 2)
        if side.is_cut:
            held.append(faces)
        elif not side.site:
            points, areas = swept.outward_areas(edges, cell("quad", 2).quadrature[0])
            outside = points + _OUTSIDE * stretch.brace.t * areas / np.linalg.norm(areas, axis=-1, keepdims=True)
            own = [NO_MEMBER, stretch.brace.number, *([] if side.is_of_host else [stretch.member])]
            covered = faces[~np.isin(metal.member_at(outside.reshape(-1, 3)), own).reshape(len(faces), -1).all(1)]
            held.append(covered[_lie_in(metal, swept, covered)])
    return np.concatenate(held)


def _held_ends(swept: Swept, metal: Metal) -> Ints:
    """The joint has sharp notches, and so says nothing true of the cells round the rounded ones. Those stay free."""
    triangles = swept.triangles[~np.isin(swept.triangles, swept.edges_at(*SITES)).any(1)]
    planes, nodes, _ = swept.sections.shape
    faces = np.concatenate([triangles, triangles + (planes - 1) * nodes])
    return faces[_lie_in(metal, swept, faces)]


def _lie_in(metal: Metal, swept: Swept, faces: Ints) -> Flags:
    nodes = np.unique(faces)
    return np.all(np.isin(faces, nodes[metal.holds(swept.mesh.nodes[nodes])]), axis=1)
