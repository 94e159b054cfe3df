"""How large the tetrahedra are: small along the welds' edges, and growing from there to what each wall allows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import sqrt
from types import ModuleType

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.bead import Bead
from tubescf.geometry.parts import free_edge, plate_shapes
from tubescf.geometry.tube import Tube
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.parts import FILL, PILE, PLATE, RING, THROUGH
from tubescf.joint.sections import CHS, Section
from tubescf.joint.strengthening import SEPARATED
from tubescf.mesh.toe_grading import Grading

_AT_BRACE_TOE = (15, 45), (1.7, 1.0)  # degrees between the weld and the wall, and times the size at a toe
_LEAST_NOTCH = 8.0  # degrees, for stress to be sharp
_AT_ROOT = 2.0  # times the size at a toe, at a root that is not read
_AT_CORNER = 0.7  # the same round the corners of an RHS brace, where stress is steep in all directions
_BARE = 0.8  # and where there is no weld to ease the notch
_AT_GIRTH = 2.5
_AT_PLATE_TOE = 1.25  # along which stress varies slowly
_AT_RING = 2.0  # ring thicknesses: a thicker chord gives no larger cells at its foot
_AT_RING_EDGE = 0.3  # of the radius of its free edge, where stress is read
_IN_RING = 3.0  # ring thicknesses
_CURVED = 1.1  # times the root of radius times thickness: a chord of that length leaves a wall's middle by 0.15 of it
_FLAT = 4.0  # wall thicknesses, on an RHS
_FAR_CURVED = 1.7  # the same where only beam theory is left. With more, straight triangles would cross the wall
_FAR_FLAT = 8.8
_FAR_REACH = (2.0, 8.0)  # near sizes from the welds, between which they grow to that
_WIDEST_ARC = 0.55  # radians of a CHS
_SOURCES_PER_SIZE = 3
_SIZE_STEP = 1.1  # sources whose sizes differ by less share one of gmsh's fields
_GIRTH_SAMPLES = 4000


@dataclass(frozen=True)
class Sizes:
    sources: Floats  # (points, 4): a place, and the size there
    is_sharp: Flags  # (points,): stress is singular there, and matters
    largest: dict[int, Floats]  # for each member: near the welds, and far from them
    grading: Grading

    def scaled(self, factor: float) -> "Sizes":
        largest = {member: factor * size for member, size in self.largest.items()}
        return replace(self, sources=self.sources * [1, 1, 1, factor], largest=largest)

    def smaller_at(self, sources: Floats) -> "Sizes":
        is_sharp = np.append(self.is_sharp, np.zeros(len(sources), bool))
        return replace(self, sources=np.vstack([self.sources, sources]), is_sharp=is_sharp)


def sizes_for(layout: Layout, chord: Tube, beads: Sequence[Bead], grading: Grading, root: bool) -> Sizes:
    lines = [line for bead in beads for line in _weld_edges(bead, root)]
    lines += _part_edges(layout, chord)
    tubes = {CHORD: chord} | {bead.number: bead.tube for bead in beads}
    for member, tube in tubes.items():
        u = np.linspace(-2, 2, _GIRTH_SAMPLES) * tube.outline.quarter
        lines += [(tube.point(u, g.at), _AT_GIRTH * g.section.thickness, False) for g in layout.wall_of(member).girths]
    sources = np.concatenate([_spaced(points, grading.at_toe * wall, is_sharp) for points, wall, is_sharp in lines])
    largest = {member: _largest(part.section for part in layout.wall_of(member).segments) for member in tubes}
    return Sizes(sources[:, :4], sources[:, 4] > 0, largest | _largest_in_parts(layout, largest[CHORD]), grading)


def set_sizes(gmsh: ModuleType, sizes: Sizes, faces: Iterable[tuple[int, Sequence[int]]]) -> None:
    """`faces` has the member and the faces of each body."""
    field = gmsh.model.mesh.field
    for tag in field.list():
        field.remove(tag)
    largest = max(far for _, far in sizes.largest.values())
    tags = np.array([gmsh.model.geo.addPoint(*point) for point in sizes.sources[:, :3].tolist()])
    gmsh.model.geo.synchronize()
    steps = np.floor(np.log(sizes.sources[:, 3]) / np.log(_SIZE_STEP))

    def add(kind: str, **values: float | Sequence[int] | Ints) -> int:
        tag = field.add(kind)
        for name, value in values.items():
            (field.setNumbers if np.ndim(value) else field.setNumber)(tag, name, value)
        return tag

    fields = []
    for step in np.unique(steps):
        size = sizes.sources[steps == step, 3].min()
        distance = add("Distance", PointsList=tags[steps == step])
        ramp = {"SizeMin": size, "SizeMax": largest + size, "DistMin": 0, "DistMax": largest / sizes.grading.growth}
        fields.append(add("Threshold", InField=distance, **ramp))
    from_welds = add("Distance", PointsList=tags)
    for member, own in faces:
        near, far = sizes.largest[member]
        start, end = np.multiply(_FAR_REACH, near)
        ramp = {"SizeMin": near, "SizeMax": far, "DistMin": start, "DistMax": end}
        fields.append(add("Restrict", InField=add("Threshold", InField=from_welds, **ramp), SurfacesList=own))
    field.setAsBackgroundMesh(add("Min", FieldsList=fields))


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

    outline = bead.tube.outline
    scale = np.where(outline.is_on_corner(u) & (not outline.is_round), _AT_CORNER, 1.0)
    scale = np.minimum(scale, _BARE if bead.placed.weld.profile == "none" else 1.0)
    notch = np.degrees(np.arctan2(np.abs(bead.toe_offset(u)), bead.face_rise(u)))
    wall = scale * bead.t * np.interp(notch, *_AT_BRACE_TOE)
    yield bead.tube.point(u, bead.brace_toe(u)), wall, notch > _LEAST_NOTCH
    points, wall = on_host(bead.toe_offset(u))
    yield points, scale * wall, True
    is_open = bead.has_open_root(u)
    points, wall = on_host(np.where(is_open, bead.fusion_offset(u), -bead.t))
    yield points, np.minimum(wall, bead.t) * np.where(is_open | root, 1, _AT_ROOT), is_open | root


def _part_edges(layout: Layout, chord: Tube) -> Iterator[tuple[Floats, Floats | float, Flags | bool]]:
    """The same for the feet and edges of rings, and for the toes and roots of plates."""
    u = np.linspace(-2, 2, _GIRTH_SAMPLES)
    for ring in layout.rings:
        wall = min(ring.chord_section.thickness, _AT_RING * ring.thickness)
        yield chord.point(u * chord.outline.quarter, ring.x, ring.offset_at(0)), _AT_GIRTH * wall, False
        edge = free_edge(ring)
        half_size = min(edge.outline.half_height, edge.outline.half_width)
        yield edge.point(u * edge.outline.quarter, ring.x), max(_AT_RING_EDGE * half_size, ring.thickness), False
    for plate in plate_shapes(layout):
        around = u * plate.around.outline.quarter
        for end in () if plate.placed.is_full_length else plate.ends:
            yield plate.toe(around, end), _AT_PLATE_TOE * plate.chord.thickness, True
            if layout.contact == SEPARATED:
                wall = min(plate.chord.thickness, plate.placed.thickness)
                yield plate.point(around, 0.0, 0.0, end), _AT_GIRTH * wall, True


def _spaced(points: Floats, sizes: Floats | float, is_sharp: Flags | bool) -> Floats:
    """Along a line, a few sources (points, 5) to each element."""
    _, sizes, is_sharp = np.broadcast_arrays(points[:, 0], sizes, is_sharp)
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1) / sizes[1:]
    counted = np.append(0, np.cumsum(steps)) * _SOURCES_PER_SIZE
    wanted = np.arange(0, counted[-1])
    places = [np.interp(wanted, counted, column) for column in points.T]
    following = np.searchsorted(counted, wanted)
    return np.column_stack([*places, sizes[following], is_sharp[following]])


def _largest(sections: Iterable[Section], wall: float | None = None) -> Floats:
    """Near the welds and far from them, in walls of these shapes. By default each has its own thickness."""

    def of(section: Section) -> Floats:
        thickness = wall or section.thickness
        if not isinstance(section, CHS):
            return thickness * np.array([_FLAT, _FAR_FLAT])
        sizes = sqrt(section.radius * thickness) * np.array([_CURVED, _FAR_CURVED])
        return np.minimum(sizes, _WIDEST_ARC * section.radius)

    return np.min([of(section) for section in sections], 0)


def _largest_in_parts(layout: Layout, in_chord: Floats) -> dict[int, Floats]:
    found = {FILL: in_chord}
    if layout.rings:
        found[RING] = np.minimum(in_chord, _IN_RING * min(ring.thickness for ring in layout.rings))
    if layout.plates:
        found[PLATE] = np.min([_largest([plate.chord_section], plate.thickness) for plate in layout.plates], 0)
    if layout.fill and layout.fill.pile:
        found[PILE] = _largest([layout.fill.pile])
    if through := [brace.section for brace in layout.braces if brace.through]:
        found[THROUGH] = _largest(through)
    return found
