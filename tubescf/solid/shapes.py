"""OpenCASCADE's shapes from outlines and splines. `occ` is gmsh's interface to it."""

from collections.abc import Sequence
from itertools import pairwise
from types import ModuleType

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.outline import Outline
from tubescf.solid.splines import DEGREE, Patch


def wire(occ: ModuleType, outline: Outline, origin: Floats, frame: Floats, seam: float = 0.0) -> int:
    """In the plane of the first two rows of `frame`. A circle starts `seam` radians from the first."""
    if outline.is_round:
        start = np.array([np.cos(seam), np.sin(seam)]) @ frame[:2]
        return occ.addWire([occ.addCircle(*origin, outline.radius, zAxis=frame[2], xAxis=start)])
    seams = outline.seams
    across, normals = outline.point_and_normal(seams[:-1])
    points = [occ.addPoint(*(origin + at @ frame[:2])) for at in across]
    centres = origin + (across - outline.radius * normals) @ frame[:2]
    are_arcs = outline.is_on_corner((seams[1:] + seams[:-1]) / 2)
    curves = [
        occ.addCircleArc(first, occ.addPoint(*centre), last) if is_arc else occ.addLine(first, last)
        for (first, last), centre, is_arc in zip(pairwise([*points, points[0]]), centres, are_arcs, strict=True)
    ]
    return occ.addWire(curves)


def solid_through(occ: ModuleType, wires: Sequence[int]) -> int:
    return occ.addThruSections(wires, makeSolid=True, makeRuled=True)[0][1]


def solid_within(occ: ModuleType, faces: Sequence[int]) -> int:
    return occ.addVolume([occ.addSurfaceLoop(faces, sewing=True)])


def spline_faces(occ: ModuleType, patches: Sequence[Patch]) -> list[int]:
    faces = []
    for patch in patches:
        knots, repeats = np.unique(patch.knots, return_counts=True)
        along = {"degreeU": DEGREE, "knotsU": knots, "multiplicitiesU": repeats}
        for poles in patch.surfaces:
            rows, count, _ = poles.shape
            points = [occ.addPoint(*pole) for pole in poles.reshape(-1, 3).tolist()]
            across = {"degreeV": rows - 1, "knotsV": [0, 1], "multiplicitiesV": [rows, rows]}
            faces.append(occ.addBSplineSurface(points, count, **along, **across))
            occ.remove([(0, point) for point in points])
    return faces


def end_faces(occ: ModuleType, patches: Sequence[Patch]) -> list[int]:
    """The two plane faces that close a tube of patches."""
    faces = []
    for end in (0, -1):
        rims = [patch.surfaces[end][end] for patch in patches]
        corners = [occ.addPoint(*poles[0]) for poles in rims]
        curves = []
        for patch, poles, (first, last) in zip(patches, rims, pairwise([*corners, corners[0]]), strict=True):
            knots, repeats = np.unique(patch.knots, return_counts=True)
            points = [first, *(occ.addPoint(*pole) for pole in poles[1:-1]), last]
            curves.append(occ.addBSpline(points, degree=DEGREE, knots=knots, multiplicities=repeats))
        faces.append(occ.addPlaneSurface([occ.addCurveLoop(curves)]))
    return faces


def polygon(occ: ModuleType, corners: Floats) -> int:
    points = [occ.addPoint(*corner) for corner in corners]
    lines = [occ.addLine(start, end) for start, end in pairwise([*points, points[0]])]
    return occ.addPlaneSurface([occ.addCurveLoop(lines)])


def middle_of_longest_edge(gmsh: ModuleType, piece: int) -> Floats:
    model = gmsh.model
    edges = model.getBoundary(model.getBoundary([(3, piece)], oriented=False), combined=False, oriented=False)
    longest = max(edges, key=lambda edge: model.occ.getMass(*edge))
    return model.getValue(*longest, [np.mean(model.getParametrizationBounds(*longest))])


def corners_of(gmsh: ModuleType, piece: int) -> Floats:
    corners = [gmsh.model.getValue(0, tag, []) for _, tag in gmsh.model.getBoundary([(3, piece)], recursive=True)]
    return np.reshape(corners, (-1, 3))
