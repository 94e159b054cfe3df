"""A joint's volume by quadrature, without the mesher's geometry: only the layout and leg lengths are shared."""

from math import cos, radians, sin

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry import profiles
from tubescf.joint.layout import Layout, PlacedBrace
from tubescf.joint.model import Joint
from tubescf.joint.sections import Section


def tube_and_weld_volumes(joint: Joint, layout: Layout) -> tuple[float, float]:
    """Of the tubes as cut to fit, with any cap, and of the weld beads.

    The first is exact to the quadrature. The second takes each bead as a triangle swept along the seam, so it
    ignores beads that run into each other, are cut back or are left out.
    """
    chord = joint.chord.section
    tubes, welds = chord.area * (layout.chord_end - layout.chord_start), 0.0
    if layout.cap_thickness:
        tubes += layout.cap_thickness * (chord.height * chord.width - (4 - np.pi) * chord.radius**2)
    for brace in layout.braces:
        hosts = [layout.braces[number - 1] for number in brace.laps]
        t = brace.section.thickness
        for depth, weight in zip(*np.polynomial.legendre.leggauss(8), strict=True):
            ring = _ring(brace.section, t * (1 + depth) / 2)[0]
            heights = _seat(chord, brace, hosts, (ring[1:] + ring[:-1]) / 2)[0]
            tubes += t / 2 * weight * np.linalg.norm(np.diff(ring, axis=0), axis=1) @ (brace.length - heights)
        welds += _bead(joint, brace, hosts)
    return float(tubes), welds


def _bead(joint: Joint, brace: PlacedBrace, hosts: list[PlacedBrace]) -> float:
    ring, outward = _ring(brace.section, 1e-6)
    heights, host_normals = _seat(joint.chord.section, brace, hosts, ring)
    cosine = np.clip(-np.sum(outward * host_normals[:, :2], 1), -1, 1)
    fillet = profiles.fillet_share(joint.weld.profile, 0.5 + brace.lean * ring[:, 0] / brace.section.height)
    on_host, on_brace = profiles.legs(joint, brace.section.thickness, np.degrees(np.arccos(cosine)), fillet)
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


def _seat(chord: Section, brace: PlacedBrace, hosts: list[PlacedBrace], across: Floats) -> tuple[Floats, Floats]:
    """How far along the brace each fibre starts, and the normal there in the brace's axes (across, y, along)."""
    side, axis = _axes(brace)
    start = np.array([brace.x, chord.height / 2]) + across[:, :1] * side
    faces = [(chord, np.zeros(2), np.array([0.0, 1.0]))]
    for host in hosts:
        facing = _axes(host)[0]
        faces.append((host.section, np.array([host.x, chord.height / 2]), facing * np.sign(facing @ axis)))
    heights, normals = [], []
    for section, origin, up in faces:
        sine = np.clip((np.abs(across[:, 1]) - section.width / 2) / section.radius + 1, 0, 1)
        cosine = np.sqrt(1 - sine**2)
        heights.append((section.height / 2 - section.radius * (1 - cosine) - (start - origin) @ up) / (axis @ up))
        normals.append(np.column_stack([cosine * (up @ side), sine * np.sign(across[:, 1]), cosine * (up @ axis)]))
    top = np.argmax(heights, 0), np.arange(len(across))
    return np.array(heights)[top], np.array(normals)[top]


def _axes(brace: PlacedBrace) -> tuple[Floats, Floats]:
    """Across and along the brace, in its own plane."""
    s, c = sin(radians(brace.angle)), brace.lean * cos(radians(brace.angle))
    return np.array([s, -c]), np.array([c, s])
