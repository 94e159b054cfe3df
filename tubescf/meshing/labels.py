"""Naming the parts of a mesh that loads, supports and read-outs need. All are found by geometry."""

import numpy as np
from scipy.spatial import KDTree

from tubescf.arrays import Flags, Ints
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import ON_CHORD
from tubescf.mesh.mesh import Blocks, Mesh
from tubescf.mesh.numbering import merge_close
from tubescf.meshing.density import Density


def named_faces(geometry: Geometry, mesh: Mesh) -> dict[str, Blocks]:
    """The member ends that are loaded or supported, and `walls`: the outer surfaces of all tubes."""
    boundary, tolerance = mesh.boundary(), 100 * mesh.tolerance

    def where(holds: Flags) -> Blocks:
        return {shape: block[holds[block].all(1)] for shape, block in boundary.items()}

    def end(tube: Tube, at: float) -> Blocks:
        _, s, offset = tube.locate(mesh.nodes)
        return where((np.abs(s - at) < tolerance) & (offset < tolerance))

    faces = {f"brace-{b.number}-end": end(b.tube, b.placed.length) for b in geometry.meshed}
    for name, x in (("chord-start", geometry.layout.chord_start), ("chord-end", geometry.layout.chord_end)):
        if x in geometry.chord_box[:, 1] and not (name == "chord-end" and geometry.layout.near_end):
            faces[name] = end(geometry.chord, x)
    tubes = [geometry.chord] + [brace.tube for brace in geometry.meshed]
    walls = [where(np.abs(tube.locate(mesh.nodes)[2]) < tolerance) for tube in tubes]
    faces["walls"] = {shape: np.concatenate([wall[shape] for wall in walls]) for shape in boundary}
    return faces


def wall_lines(geometry: Geometry, mesh: Mesh, density: Density) -> Ints:
    """A number for each line of vertices through a wall, well away from any weld; else -1."""
    vertices = np.unique(np.concatenate([block[:, kind.vertices].ravel() for kind, block in mesh.each()]))
    lines = np.full(len(mesh.nodes), -1)
    for brace in (None, *geometry.meshed):
        tube = geometry.chord if brace is None else brace.tube
        u, s, offset = tube.locate(mesh.nodes[vertices])
        clear = density.plain_beyond(ON_CHORD if brace is None else brace.number) * tube.thickness
        inside = np.abs(offset + tube.thickness / 2) < tube.thickness / 2 + mesh.tolerance
        if brace is not None:
            inside &= s > brace.brace_toe(u) + clear
        elif geometry.layout.cap_thickness:
            inside &= s < geometry.layout.chord_end - clear
        feet = tube.point(u, s)
        for guest in geometry.braces if brace is None else geometry.guests(brace):
            half = 2 * guest.tube.outline.quarter
            around = np.linspace(-half, half, int(min(6 * half / tube.thickness, 5000)))
            band = guest.base(*np.meshgrid(around, np.linspace(0, 1, 7)))[0].reshape(-1, 3)
            inside[inside] = KDTree(band).query(feet[inside], distance_upper_bound=2 * clear)[0] > clear
        lines[vertices[inside]] = lines.max() + 1 + merge_close(feet[inside], mesh.tolerance)[1]
    return lines
