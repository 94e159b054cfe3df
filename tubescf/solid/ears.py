"""Ears: triangles with two sides along one smooth edge. Once those are curved, the corner between them is flat."""

from types import ModuleType

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.gmsh_session import nodes_by_tag

_GMSH_TRIANGLE = 2
_WIDEST = np.cos(np.radians(125))  # of the straight sides' angle, in a corner that is left alone


def swap_ears(gmsh: ModuleType) -> None:
    """In a surface mesh of first order, swap the long side of each for the other diagonal of its two triangles."""
    mesh = gmsh.model.mesh
    nodes = nodes_by_tag(gmsh)
    lines = mesh.getElementsByType(1)[1].reshape(-1, 2).tolist()
    on_edges = {frozenset(line) for line in lines}
    is_on_edge = np.zeros(len(nodes), bool)
    is_on_edge[lines] = True
    for _, face in gmsh.model.getEntities(2):
        triangles = mesh.getElementsByType(_GMSH_TRIANGLE, face)[1].astype(np.int64).reshape(-1, 3)
        candidates = np.flatnonzero(is_on_edge[triangles].all(1)).tolist()
        if sum(_swapped(nodes, triangles, number, on_edges) for number in candidates):
            mesh.removeElements(2, face)
            mesh.addElementsByType(face, _GMSH_TRIANGLE, [], triangles.ravel())


def _swapped(nodes: Floats, triangles: Ints, number: int, on_edges: set[frozenset[int]]) -> bool:
    """In place, if that triangle is an ear and the swap leaves two sound ones."""
    for turn in range(3):
        before, tip, after = np.roll(triangles[number], turn).tolist()
        if {before, tip} in on_edges and {tip, after} in on_edges and {before, after} not in on_edges:
            break
    else:
        return False
    sides = nodes[[before, after]] - nodes[tip]
    if sides[0] @ sides[1] > _WIDEST * np.linalg.norm(sides, axis=1).prod():
        return False
    sharing = np.flatnonzero(np.isin(triangles, [before, after]).sum(1) == 2)
    others = sharing[sharing != number]
    if len(others) != 1:
        return False
    (far,) = set(triangles[others[0]].tolist()) - {before, after}
    swapped = np.array([[before, tip, far], [tip, after, far]])
    if (_normals(nodes[swapped]) @ _normals(nodes[triangles[others]])[0] <= 0).any():
        return False
    triangles[[number, others[0]]] = swapped
    return True


def _normals(corners: Floats) -> Floats:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
