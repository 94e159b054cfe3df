"""The middle nodes of a gmsh mesh, moved onto OpenCASCADE's edges and faces.

gmsh would project each one, which takes longer than all the meshing. The mean of an edge's parameters is as good.
"""

from types import ModuleType

import numpy as np

from tubescf.arrays import Floats, Ints

_GMSH_LINE = 8  # with three nodes: its ends, and then its middle
_GMSH_TRIANGLE = 9
_TRIANGLE_EDGES = np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])
_STRAIGHT = ("Line", "Plane")
_MOST_BOW = 0.4  # of an edge's length. A point that is further from its middle came from across a seam
_OFF_CENTRE = 0.02  # of an edge's length
_CENTRING_STEPS = 3
Parameters = dict[tuple[int, int], tuple[Ints, Floats]]  # by entity: its vertices' tags, and their parameters


def vertex_parameters(gmsh: ModuleType) -> Parameters:
    """Of a mesh of first order, on its curved edges and faces."""
    found = {}
    for dimension, tag in gmsh.model.getEntities(2) + gmsh.model.getEntities(1):
        if gmsh.model.getType(dimension, tag) in _STRAIGHT:
            continue
        tags, _, parameters = gmsh.model.mesh.getNodes(dimension, tag, includeBoundary=True)
        if len(parameters) == dimension * len(tags) > 0:
            found[dimension, tag] = tags.astype(np.int64), parameters.reshape(-1, dimension)
    return found


def bend_edges(gmsh: ModuleType, nodes: Floats, parameters: Parameters) -> None:
    """In place. OpenCASCADE's edges come last, and so overrule its faces."""
    for (dimension, tag), (vertices, at) in parameters.items():
        listed = gmsh.model.mesh.getElementsByType(_GMSH_LINE if dimension == 1 else _GMSH_TRIANGLE, tag)[1]
        listed = listed.astype(np.int64)
        edges = (listed if dimension == 1 else listed.reshape(-1, 6)[:, _TRIANGLE_EDGES]).reshape(-1, 3)
        edges = edges[np.unique(edges[:, 2], return_index=True)[1]]
        edges = edges[np.isin(edges[:, :2], vertices).all(1)]  # a vertex within a face may have no parameters
        if not len(edges):
            continue
        by_tag = np.argsort(vertices)
        ends = at[by_tag[np.searchsorted(vertices, edges[:, :2], sorter=by_tag)]]
        if dimension == 1 and edges[0, 0] == edges[-1, 1]:  # a closed curve has two parameters at one vertex
            ends[0, 0], ends[-1, 1] = gmsh.model.getParametrizationBounds(1, tag)
        points = _halfway(gmsh, (dimension, tag), ends, nodes[edges[:, :2]])
        chords = nodes[edges[:, 1]] - nodes[edges[:, 0]]
        bows = np.linalg.norm(points - nodes[edges[:, :2]].mean(1), axis=1)
        is_near = bows < _MOST_BOW * np.linalg.norm(chords, axis=1)
        nodes[edges[is_near, 2]] = points[is_near]


def _halfway(gmsh: ModuleType, entity: tuple[int, int], ends: Floats, corners: Floats) -> Floats:
    """Points as far from either of `corners` (edges, 2, 3), on the lines between their parameters `ends`."""
    shares = np.full(len(ends), 0.5)
    points = np.empty((len(ends), 3))
    pending = np.arange(len(ends))
    for _ in range(_CENTRING_STEPS):
        at = ends[pending, 0] + shares[pending, None] * (ends[pending, 1] - ends[pending, 0])
        points[pending] = gmsh.model.getValue(*entity, at.ravel()).reshape(-1, 3)
        before, after = np.linalg.norm(corners[pending] - points[pending, None], axis=2).T
        short = 0.5 - before / (before + after)
        shares[pending] = np.clip(shares[pending] + short, 0, 1)
        pending = pending[np.abs(short) > _OFF_CENTRE]
        if not len(pending):
            break
    return points
