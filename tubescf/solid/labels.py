"""Naming OpenCASCADE's faces as loads, supports and read-outs need them."""

from collections.abc import Mapping

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.parts import free_edge, plate_shapes
from tubescf.geometry.tube import Tube
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.parts import PLATE, RING
from tubescf.mesh.cells import cell
from tubescf.solid.filled import ORDER, Face, Filled

_ON_SURFACE = 5e-3  # wall thicknesses: a little more than the splines may miss by


def is_on_tube(filled: Filled, face: Face, tube: Tube) -> bool:
    """Whether the whole face lies in the tube's outer surface, or in its inner one."""
    return any(_lie_in(surface, _corners(filled, face)).all() for surface in (tube, tube.bore))


def is_across_wall(filled: Filled, face: Face, tube: Tube) -> bool:
    """Whether the face is square to the tube's axis, and is not the middle of an end plate."""
    _, heights, offsets = tube.bore.locate(_corners(filled, face))
    tolerance = _ON_SURFACE * tube.thickness
    return bool(np.ptp(heights) < tolerance and offsets.min() > -tolerance)


def named_triangles(filled: Filled, layout: Layout, tubes: Mapping[int, Tube]) -> dict[str, Ints]:
    """The vertices (triangles, 3) of outer surfaces, bores, rings' edges, and ends that are loaded or held."""
    found: dict[str, list[Ints]] = {}
    for face in (face for face in filled.faces if len(face.members) == 1):
        tube = tubes[face.members[0]]
        triangles = face.triangles[:, cell("tri", ORDER).vertices]
        if end := _end_of(filled, face, layout, tube):
            found.setdefault(end, []).append(triangles)
            continue
        # Where a weld has no bead, part of its face is wall.
        for name, surface in _surfaces(layout, face.members[0], tube):
            found.setdefault(name, []).append(triangles[_lie_in(surface, filled.nodes[triangles]).all(1)])
    return {name: np.unique(np.concatenate(triangles), axis=0) for name, triangles in found.items()}


def _surfaces(layout: Layout, member: int, tube: Tube) -> list[tuple[str, Tube]]:
    if member == RING:
        return [("edges", edge) for edge in map(free_edge, layout.rings)]
    if member == PLATE:
        return [("walls", plate.face) for plate in plate_shapes(layout)]
    return [] if member < CHORD else [("walls", tube), ("bores", tube.bore)]


def _lie_in(surface: Tube, points: Floats) -> Flags:
    return np.abs(surface.locate(points)[2]) < _ON_SURFACE * surface.thickness


def _corners(filled: Filled, face: Face) -> Floats:
    return filled.nodes[np.unique(face.triangles[:, cell("tri", ORDER).vertices])]


def _end_of(filled: Filled, face: Face, layout: Layout, tube: Tube) -> str | None:
    if not is_across_wall(filled, face, tube):
        return None
    height = tube.local(_corners(filled, face))[0, 2]
    ends = [end for end in layout.member_ends if end.member == face.members[0]]
    return next((end.face for end in ends if abs(height - end.at) < _ON_SURFACE * tube.thickness), None)
