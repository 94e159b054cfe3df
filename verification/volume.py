"""A joint's volume by quadrature, without the mesher's geometry: only the layout and leg lengths are shared."""

from itertools import pairwise
from math import cos, radians, sin

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry import profiles
from tubescf.joint.layout import PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.sections import Section
from tubescf.joint.walls import Wall


def tube_and_weld_volumes(joint: Joint) -> tuple[float, float]:
    """Of the tubes as cut to fit, with any cap, and of the weld beads.

    The first is exact to the quadrature, unless the chord's outer face steps under a brace. The second takes each
    bead as a triangle swept along the seam, so it ignores beads that run into each other, are cut back or are left out.
    """
    layout = joint.layout
    tubes = _wall_volume(layout.chord, layout.chord_start, layout.chord_end)
    welds = 0.0
    for x, plate in zip((layout.chord_start, layout.chord_end), layout.plates, strict=True):
        end = layout.chord.section_at(x)
        tubes += plate * (end.height * end.width - (4 - np.pi) * end.radius**2)
    for brace in layout.braces:
        hosts = [layout.brace(number) for number in brace.laps]
        t = brace.section.thickness
        tubes += _wall_volume(brace.wall, 0, brace.length)
        for depth, weight in zip(*np.polynomial.legendre.leggauss(8), strict=True):
            ring = _ring(brace.section, t * (1 + depth) / 2)[0]
            heights = _seat(brace, hosts, (ring[1:] + ring[:-1]) / 2)[0]
            tubes -= t / 2 * weight * np.linalg.norm(np.diff(ring, axis=0), axis=1) @ heights
        welds += _bead(joint, brace, hosts)
    return float(tubes), welds


def _wall_volume(wall: Wall, start: float, end: float) -> float:
    """Area is quadratic along a taper, so Simpson's rule is exact."""
    volume = sum(part.section.area * (min(part.end, end) - max(part.start, start)) for part in wall.segments)
    for before, after in pairwise(wall.segments):
        sizes = [[s.height, s.width, s.radius, s.thickness] for s in (before.section, after.section)]
        height, width, radius, t = np.mean(sizes, 0)
        middle = 2 * t * (height + width - 2 * t) - (4 - np.pi) * (radius**2 - (radius - t) ** 2)
        volume += (after.start - before.end) * (before.section.area + 4 * middle + after.section.area) / 6
    return float(volume)


def _bead(joint: Joint, brace: PlacedBrace, hosts: list[PlacedBrace]) -> float:
    ring, outward = _ring(brace.section, 1e-6)
    heights, host_normals = _seat(brace, hosts, ring)
    cosine = np.clip(-np.sum(outward * host_normals[:, :2], 1), -1, 1)
    fillet = profiles.fillet_share(brace.weld.profile, 0.5 + brace.lean * ring[:, 0] / brace.section.height)
    dihedral = np.degrees(np.arccos(cosine))
    on_host, on_brace = profiles.legs(brace.weld, joint.material, brace.section.thickness, dihedral, fillet)
    # The brace leg runs along the axis, so its width normal to the seam goes with the seam's length in plan.
    areas = on_host * on_brace * np.sqrt(1 - cosine**2) / 2
    return float(areas[1:] @ np.linalg.norm(np.diff(ring, axis=0), axis=1))


def _ring(section: Section, depth: float) -> tuple[Floats, Floats]:
    """A closed polygon at some depth in the wall, and its outward normals."""
    points, normals = [], []
    for quadrant, signs in enumerate(((1, 1), (-1, 1), (-1, -1), (1, -1))):
        angle = np.pi / 2 * (quadrant + np.linspace(0, 1, 200))
        normals.append(np.column_stack([np.cos(angle), np.sin(angle)]))
        centre = np.array(signs) * (np.array([section.height, section.width]) / 2 - section.radius)
        points.append(centre + (section.radius - depth) * normals[-1])
    flats = [np.linspace(points[q][-1], points[(q + 1) % 4][0], 200) for q in range(4)]
    flat_normals = [np.repeat(arc[-1:], 200, 0) for arc in normals]
    return tuple(  # type: ignore[return-value]
        np.concatenate([piece for pair in zip(arcs, sides, strict=True) for piece in pair])
        for arcs, sides in ((points, flats), (normals, flat_normals))
    )


def _seat(brace: PlacedBrace, hosts: list[PlacedBrace], across: Floats) -> tuple[Floats, Floats]:
    """How far along the brace each fibre starts, and the normal there in the brace's axes (across, y, along)."""
    side, axis = _axes(brace)
    start = np.array([brace.x, brace.face_height]) + across[:, :1] * side
    faces = [(brace.chord_section, np.zeros(2), np.array([0.0, 1.0]), 0.0)]
    for host in hosts:
        facing = _axes(host)[0]
        faces.append((host.section, np.array([host.x, host.face_height]), facing * np.sign(facing @ axis), host.offset))
    heights, normals = [], []
    for section, origin, up, offset in faces:
        sideways = across[:, 1] + brace.offset - offset
        sine = np.clip((np.abs(sideways) - section.width / 2) / section.radius + 1, 0, 1)
        cosine = np.sqrt(1 - sine**2)
        heights.append((section.height / 2 - section.radius * (1 - cosine) - (start - origin) @ up) / (axis @ up))
        normals.append(np.column_stack([cosine * (up @ side), sine * np.sign(sideways), cosine * (up @ axis)]))
    top = np.argmax(heights, 0), np.arange(len(across))
    return np.array(heights)[top], np.array(normals)[top]


def _axes(brace: PlacedBrace) -> tuple[Floats, Floats]:
    """Across and along the brace, in its own plane."""
    s, c = sin(radians(brace.angle)), brace.lean * cos(radians(brace.angle))
    return np.array([s, -c]), np.array([c, s])
