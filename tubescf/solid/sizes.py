"""How large the tetrahedra are: small along the welds' edges, and growing from there to what each wall allows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from types import ModuleType

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.bead import Bead
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.sections import CHS

_GROWTH = 0.5  # of the size, with distance from a weld's edge
_AT_BRACE_TOE = (15, 45), (1.7, 1.0)  # degrees between the weld and the wall, and times the size at a toe
_LEAST_NOTCH = 8.0  # degrees, for stress to be sharp
_AT_ROOT = 2.0  # times the size at a toe, at a root that is not read
_AT_GIRTH = 2.5
_CURVED = 1.1  # times the root of radius times thickness: a chord of that length leaves a wall's middle by 0.15 of it
_FLAT = 4.0  # wall thicknesses, on an RHS
_SOURCES_PER_SIZE = 3
_SIZE_STEP = 1.1  # sources whose sizes differ by less share one of gmsh's fields
_GIRTH_SAMPLES = 4000


@dataclass(frozen=True)
class Sizes:
    sources: Floats  # (points, 4): a place, and the size there
    is_sharp: Flags  # (points,): stress is singular there, and matters
    largest: dict[int, float]  # for each member

    def scaled(self, factor: float) -> "Sizes":
        largest = {member: factor * size for member, size in self.largest.items()}
        return Sizes(self.sources * [1, 1, 1, factor], self.is_sharp, largest)

    def smaller_at(self, sources: Floats) -> "Sizes":
        is_sharp = np.append(self.is_sharp, np.zeros(len(sources), bool))
        return Sizes(np.vstack([self.sources, sources]), is_sharp, self.largest)


def sizes_for(layout: Layout, beads: Sequence[Bead], at_toe: float, root: bool) -> Sizes:
    """`at_toe` is in thicknesses of the wall that is read there."""
    lines = [line for bead in beads for line in _weld_edges(bead, root)]
    for member in (CHORD, *(bead.number for bead in beads)):
        tube = beads[0].chord if member == CHORD else next(bead.tube for bead in beads if bead.number == member)
        u = np.linspace(-2, 2, _GIRTH_SAMPLES) * tube.outline.quarter
        lines += [(tube.point(u, g.at), _AT_GIRTH * g.section.thickness, False) for g in layout.wall_of(member).girths]
    sources = np.concatenate([_spaced(points, at_toe * wall, is_sharp) for points, wall, is_sharp in lines])
    largest = {member: _largest(layout, member) for member in (CHORD, *(bead.number for bead in beads))}
    return Sizes(sources[:, :4], sources[:, 4] > 0, largest)


def set_sizes(gmsh: ModuleType, sizes: Sizes, faces: Mapping[int, Sequence[int]]) -> None:
    """`faces` are those of each member."""
    field = gmsh.model.mesh.field
    for tag in field.list():
        field.remove(tag)
    largest = max(sizes.largest.values())
    tags = np.array([gmsh.model.geo.addPoint(*point) for point in sizes.sources[:, :3].tolist()])
    gmsh.model.geo.synchronize()
    steps = np.floor(np.log(sizes.sources[:, 3]) / np.log(_SIZE_STEP))
    fields = []
    for step in np.unique(steps):
        size = sizes.sources[steps == step, 3].min()
        distance = field.add("Distance")
        field.setNumbers(distance, "PointsList", tags[steps == step])
        fields.append(field.add("Threshold"))
        ramp = {"SizeMin": size, "SizeMax": largest + size, "DistMin": 0, "DistMax": largest / _GROWTH}
        for name, value in {"InField": distance, **ramp}.items():
            field.setNumber(fields[-1], name, value)
    for member, own in faces.items():
        fields.append(field.add("Constant"))
        field.setNumbers(fields[-1], "SurfacesList", own)
        field.setNumber(fields[-1], "VIn", sizes.largest[member])
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", fields)
    field.setAsBackgroundMesh(least)


def _weld_edges(bead: Bead, root: bool) -> Iterator[tuple[Floats, Floats | float, Flags | bool]]:
    """Points along each edge of a weld, the wall thickness that their size is a share of, and which are sharp."""
    u = bead.samples

    def on_host(offset: Floats | float) -> tuple[Floats, Floats]:
        height, region = bead.drop(bead.tube.point(u, 0.0, offset))
        points = bead.stub.point(u, height, offset)
        wall = bead.chord.thickness_at(points[:, 0])
        for host in bead.hosts:
            wall[np.abs(region) == host.number] = host.t
        return points, wall

    notch = np.degrees(np.arctan2(np.abs(bead.toe_offset(u)), bead.face_rise(u)))
    yield bead.tube.point(u, bead.brace_toe(u)), bead.t * np.interp(notch, *_AT_BRACE_TOE), notch > _LEAST_NOTCH
    yield *on_host(bead.toe_offset(u)), True
    is_open = bead.has_open_root(u)
    points, wall = on_host(np.where(is_open, bead.fusion_offset(u), -bead.t))
    yield points, np.minimum(wall, bead.t) * np.where(is_open | root, 1, _AT_ROOT), is_open | root


def _spaced(points: Floats, sizes: Floats | float, is_sharp: Flags | bool) -> Floats:
    """Along a line, a few sources (points, 5) to each element."""
    _, sizes, is_sharp = np.broadcast_arrays(points[:, 0], sizes, is_sharp)
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1) / sizes[1:]
    counted = np.append(0, np.cumsum(steps)) * _SOURCES_PER_SIZE
    wanted = np.arange(0, counted[-1])
    places = [np.interp(wanted, counted, column) for column in points.T]
    following = np.searchsorted(counted, wanted)
    return np.column_stack([*places, sizes[following], is_sharp[following]])


def _largest(layout: Layout, member: int) -> float:
    sections = [part.section for part in layout.wall_of(member).segments]
    return min(
        _CURVED * sqrt(section.radius * section.thickness) if isinstance(section, CHS) else _FLAT * section.thickness
        for section in sections
    )
