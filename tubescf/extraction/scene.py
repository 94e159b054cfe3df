"""What pictures of a joint need: its surface with the stress on it, and cuts through its welds."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.extraction.fields import nodal_strains, stresses
from tubescf.geometry.solid import Geometry
from tubescf.geometry.welded import FUSION_LINE
from tubescf.mesh.cells import Cell
from tubescf.mesh.mesh import Blocks, Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.solver.statics import Solution


@dataclass(frozen=True, eq=False)
class Scene:
    """Of the meshed part. `reflections` give the whole joint."""

    reflections: Floats  # (images, 3, 3)
    points: Floats  # (points, 3)
    triangles: Ints
    edges: Ints  # (segments, 2): the outlines of the elements
    stress: Floats  # (loads, images, points), MPa: the principal stress of greatest magnitude
    cut: Floats  # (faces, corners, 3): the outlines of element faces in the planes x = 0 and y = 0
    cut_is_weld: Flags
    unfused: Floats  # (lines, points, 3): open roots at the crowns and saddles


def scene_of(geometry: Geometry, mesh: Mesh, solution: Solution | None = None) -> Scene:
    boundary, reflections = mesh.boundary(), Mirrors(mesh.mirrors).reflections
    triangles = np.concatenate([block[:, _triangles(face)].reshape(-1, 3) for face, block in mesh.each(boundary)])
    rims = _rims(mesh, boundary)
    edges = np.unique(np.sort(np.stack([rims, np.roll(rims, 1, 1)], -1).reshape(-1, 2)), axis=0)
    kept = np.unique(triangles)
    faces = np.concatenate([_rims(mesh, {s: b[:, local]}) for kind, b in mesh.each() for s, local in kind.faces])
    cut = mesh.nodes[faces[(np.abs(mesh.nodes[faces, :2]).max(1) < 1e-6).any(1)]]
    stress = np.empty((0, len(reflections), len(kept))) if solution is None else _stress(geometry, mesh, solution, kept)
    return Scene(
        reflections,
        mesh.nodes[kept].astype(np.float32),
        np.searchsorted(kept, triangles),
        np.searchsorted(kept, edges[edges[:, 0] != edges[:, 1]]),
        stress.astype(np.float32),
        cut,
        _in_weld(geometry, cut.mean(1)),
        _unfused(geometry),
    )


def _stress(geometry: Geometry, mesh: Mesh, solution: Solution, nodes: Ints) -> Floats:
    images = []
    for image in range(len(solution.mirrors.signs)):
        tensors = stresses(nodal_strains(solution.space.mesh, solution.in_image(image))[nodes], geometry.joint.material)
        principal = np.linalg.eigvalsh(tensors.transpose(3, 0, 1, 2))
        images.append(np.where(-principal[..., 0] > principal[..., 2], principal[..., 0], principal[..., 2]))
    return np.stack(images, 1)


def _triangles(face: Cell) -> Ints:
    inside = set(map(tuple, face.lattice.tolist()))
    halves = [
        half for i, j in inside for half in ([(i, j), (i + 1, j), (i, j + 1)], [(i + 1, j), (i + 1, j + 1), (i, j + 1)])
    ]
    return face.find(np.array([half for half in halves if inside.issuperset(half)]))


def _rims(mesh: Mesh, faces: Blocks) -> Ints:
    """The nodes (faces, 4 x order) round each face. A triangle's fourth side has no length."""
    p, steps, rims = mesh.order, range(mesh.order), []
    for face, block in mesh.each(faces):
        far = [(p, i) for i in steps] + [(p - i, p) for i in steps]
        if face.shape != "quad":
            far = [(p - i, i) for i in steps] + [(0, p)] * p
        rims.append(block[:, face.find(np.array([(i, 0) for i in steps] + far + [(0, p - i) for i in steps]))])
    return np.concatenate(rims)


def _in_weld(geometry: Geometry, points: Floats) -> Flags:
    found = np.zeros(len(points), bool)
    for brace in geometry.braces:
        u, s, offset = brace.tube.locate(points)
        at_foot = (s < brace.brace_toe(u)) & (s > -brace.placed.section.height)
        for host in brace.hosts:
            at_foot &= host.tube.locate(points)[2] > 0
        found |= at_foot & brace.encloses(points) & (offset > -brace.t)
    return found & (geometry.chord.locate(points)[2] > 0)


def _unfused(geometry: Geometry) -> Floats:
    lines = []
    for brace in geometry.braces:
        for u in np.arange(4) * brace.tube.outline.quarter:
            if depth := 1 if brace.is_hidden_and_unwelded(u) else FUSION_LINE if brace.has_open_root(u) else 0:
                lines.append(brace.base(np.full(9, u), np.linspace(0, depth, 9))[0])
    return np.reshape(lines, (-1, 9, 3))
