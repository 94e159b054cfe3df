"""gmsh triangulates the gaps between structured cells. This is the only module that imports it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import AnalysisError

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "General.AbortOnError": 2,
    "Mesh.Algorithm": 6,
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
_ONE_AT_A_TIME = threading.Lock()  # gmsh has one global state


def triangulate(
    points: Floats, faces: Sequence[Sequence[Ints]], size: Callable[[float, float], float]
) -> tuple[Floats, Ints]:
    """Fill polygons without splitting their edges.

    Each face is a list of loops of point numbers, the outer loop first. Returns the points, with the new
    ones appended, and anticlockwise triangles.
    """
    if not faces:
        return points, np.empty((0, 3), np.int64)
    with _model() as gmsh:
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
        triangles = number[gmsh.model.mesh.getElementsByType(2)[1]].reshape(-1, 3)

    points = np.vstack([points, inner.reshape(-1, 3)[:, :2]])
    clockwise = np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    return points, triangles


@contextmanager
def _model() -> Iterator[ModuleType]:
    """An empty model. A gmsh session that the caller has open is left as it was."""
    try:
        import gmsh
    except OSError as error:
        raise AnalysisError(
            f"gmsh needs a system library that is missing ({error}). On Debian or Ubuntu, run: sudo apt-get "
            "install libglu1-mesa libgl1 libxcursor1 libxinerama1 libxft2 libxrender1 libgomp1"
        ) from error
    with _ONE_AT_A_TIME:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        current = gmsh.model.getCurrent()
        before = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("tubescf")
            yield gmsh
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in before.items():
                    gmsh.option.setNumber(name, value)
            else:
                gmsh.finalize()
