"""gmsh triangulates the gaps between structured cells."""

from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.gmsh_session import run_in_gmsh

_OPTIONS = {
    "Mesh.Algorithm": 6,  # Frontal-Delaunay
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.Smoothing": 3,
    "Mesh.RandomSeed": 1,
    "Mesh.MaxRetries": 2,
    "Geometry.AutoCoherence": 0,
}
_TRIANGLE = 2  # gmsh's number for the three-node element


def triangulate(
    points: Floats, faces: Sequence[Sequence[Ints]], size: Callable[[float, float], float]
) -> tuple[Floats, Ints]:
    """Fill polygons without splitting their edges.

    Each face is a list of loops of point numbers, the outer loop first. Returns the points, with the new
    ones appended, and anticlockwise triangles.
    """
    if not faces:
        return points, np.empty((0, 3), np.int64)
    inner, triangles = run_in_gmsh(partial(_mesh, points, faces, size), _OPTIONS)
    points = np.vstack([points, inner])
    clockwise = np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    return points, triangles


def _mesh(
    points: Floats, faces: Sequence[Sequence[Ints]], size: Callable[[float, float], float], gmsh: ModuleType
) -> tuple[Floats, Ints]:
    """The new points, and triangles that turn either way."""
    geo = gmsh.model.geo
    used = sorted({int(i) for face in faces for loop in face for i in loop})
    for i in used:
        geo.addPoint(*points[i], 0, tag=i + 1)
    lines: dict[tuple[int, int], int] = {}

    def line(a: int, b: int) -> int:
        if (b, a) in lines:
            return -lines[b, a]
        lines[a, b] = geo.addLine(a + 1, b + 1)
        geo.mesh.setTransfiniteCurve(lines[a, b], 2)
        return lines[a, b]

    for face in faces:
        loops = [[line(int(a), int(b)) for a, b in zip(o, np.roll(o, -1), strict=True)] for o in face]
        geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in loops])
    geo.synchronize()
    gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, lc: size(x, y) if dim == 2 else lc)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing narrower
        raise AnalysisError(f"gmsh could not mesh the surface: {error}") from error
    inner_tags, inner, _ = gmsh.model.mesh.getNodes(2)
    number = np.zeros(gmsh.model.mesh.getMaxNodeTag() + 1, np.int64)
    number[inner_tags] = len(points) + np.arange(len(inner_tags))
    for i in used:
        number[gmsh.model.mesh.getNodes(0, i + 1)[0]] = i
    triangles = number[gmsh.model.mesh.getElementsByType(_TRIANGLE)[1]].reshape(-1, 3)
    return inner.reshape(-1, 3)[:, :2], triangles
