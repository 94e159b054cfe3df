"""The sub-models' notch stress, against whole joints that have the radii in one mesh of tetrahedra.

Those are drawn here with OpenCASCADE's own tubes, revolutions and fillets. They share only the loads and the solver
with tubescf. It exits with 1 if a peak differs by over 3 %, and by more than its own error estimate.
"""

import sys
from collections.abc import Callable
from functools import partial
from math import cos, pi, radians, sin, sqrt, tan
from types import ModuleType

import numpy as np
from scipy.spatial import KDTree

from tubescf import CHS, RHS, Brace, Chord, Joint, Weld, analyse
from tubescf.arrays import Floats, Ints
from tubescf.extraction.gauges import Gauges
from tubescf.extraction.hotspot import stress_measure
from tubescf.geometry.solid import Geometry, build_geometry
from tubescf.gmsh_session import nodes_by_tag, run_in_gmsh
from tubescf.joint.loads import load_cases
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import Blocks, Mesh, jacobians, of_tetrahedra
from tubescf.mesh.numbering import node_keys
from tubescf.solid.filling import elements_of
from tubescf.solver import actions
from tubescf.solver.space import Space
from tubescf.solver.statics import Problem, Solution

MOST_DIFFERENCE = 0.03
_AT_NOTCH = 0.4  # mm, of a tetrahedron
_LARGEST = 9.0
_GROWTH = 0.7
_STRIP_LENGTH = 1.5  # mm to each side
_STRIP_WIDTH = 0.15  # of the normal's square: 6 degrees to each side
_LEAST_IN_STRIP = 6  # points
_FAR = 1000.0
_RADIUS = 1.0
_GAP = 0.2  # the width of the slit that ends in a keyhole

Drawing = Callable[[ModuleType], tuple[int, dict[str, list[int]]]]
FILLETED = Joint("X", Chord(RHS(100, 100, 8), 400), [Brace(CHS(40, 6), length=120)], weld=Weld("fillet", throat=4))
LEANING = Joint("Y", Chord(CHS(80, 8), 320), [Brace(CHS(40, 6), 55, 130)], weld=Weld("none"))


def filleted(gmsh: ModuleType) -> tuple[int, dict[str, list[int]]]:
    """An eighth of the joint, and the faces of each rounding. The brace and its weld are one body of revolution."""
    occ = gmsh.model.occ
    top, outer, inner, leg = 50.0, 20.0, 14.0, 4 * sqrt(2)
    reach = _RADIUS * tan(pi / 8)
    slant = reach / sqrt(2)

    def point(radius: float, height: float) -> int:
        return int(occ.addPoint(radius, 0, top + height))

    def revolved(curves: list[int]) -> list[tuple[int, int]]:
        face = occ.addPlaneSurface([occ.addCurveLoop(curves)])
        return [entity for entity in occ.revolve([(2, face)], 0, 0, 0, 0, 0, 1, pi / 2) if entity[0] == 3]

    toe = outer + leg
    corners = [(inner, 0), (toe + reach, 0), (toe - slant, slant), (outer + slant, leg - slant), (outer, leg + reach)]
    points = [point(*corner) for corner in [*corners, (outer, 120), (inner, 120)]]
    centres = {1: point(toe + reach, _RADIUS), 3: point(outer + _RADIUS, leg + reach)}
    pairs = enumerate(zip(points, points[1:] + points[:1], strict=True))
    brace = revolved([occ.addCircleArc(a, centres[n], b) if n in centres else occ.addLine(a, b) for n, (a, b) in pairs])
    keyhole = occ.addTorus(0, 0, top + _GAP / 2, outer - _RADIUS, _RADIUS)
    slit = occ.addCylinder(0, 0, top, 0, 0, _GAP, outer - _RADIUS)

    walls = []
    for half, radius in ((50.0, 16.0), (42.0, 8.0)):
        face = occ.addRectangle(-half, -half, 0, 2 * half, 2 * half, roundedRadius=radius)
        occ.rotate([(2, face)], 0, 0, 0, 0, 1, 0, pi / 2)
        walls.append([entity for entity in occ.extrude([(2, face)], 200, 0, 0) if entity[0] == 3])
    chord = occ.intersect(occ.cut(*walls)[0], [(3, occ.addBox(0, 0, 0, _FAR, _FAR, _FAR))])[0]
    ((_, body),) = occ.cut(occ.fuse(chord, brace)[0], [(3, keyhole), (3, slit)])[0]
    occ.synchronize()
    faces: dict[str, list[int]] = {}
    for _, face in gmsh.model.getBoundary([(3, body)], oriented=False):
        x, y, z = _middle_of(gmsh, face)
        if gmsh.model.getType(2, face) == "Torus":
            site = "root" if z < top + leg / 2 and np.hypot(x, y) < outer + _RADIUS else "brace-toe"
            faces.setdefault("chord-toe" if np.hypot(x, y) > toe - _RADIUS else site, []).append(face)
    return body, faces


def leaning(gmsh: ModuleType) -> tuple[int, dict[str, list[int]]]:
    """Half of the joint. A rolling ball rounds the two lines on which the brace meets the chord."""
    occ = gmsh.model.occ
    axis = np.array([-cos(radians(55)), 0, sin(radians(55))])
    start = np.array([0, 0, 40]) - 45 * axis

    def along_chord(radius: float) -> tuple[int, int]:
        cylinder = 3, occ.addCylinder(-160, 0, 0, 320, 0, 0, radius)
        occ.rotate([cylinder], 0, 0, 0, 1, 0, 0, pi)  # so that its seam is underneath
        return cylinder

    def along_brace(radius: float) -> tuple[int, int]:
        return 3, occ.addCylinder(*start, *(175 * axis), radius)

    brace = occ.cut([along_brace(20)], [along_brace(14)])[0]
    fused = occ.cut(occ.fuse([along_chord(40)], brace)[0], [along_chord(32)])[0]
    occ.synchronize()
    lines = [tag for _, tag in gmsh.model.getEntities(1) if gmsh.model.getType(1, tag) == "BSpline"]
    rounded = occ.fillet([fused[0][1]], lines, [_RADIUS])
    ((_, body),) = occ.intersect(rounded, [(3, occ.addBox(-_FAR, 0, -_FAR, 2 * _FAR, _FAR, 2 * _FAR))])[0]
    occ.synchronize()
    faces: dict[str, list[int]] = {}
    for _, face in gmsh.model.getBoundary([(3, body)], oriented=False):
        if gmsh.model.getType(2, face) == "BSpline surface":
            middle = _middle_of(gmsh, face) - start
            faces.setdefault("root" if np.linalg.norm(np.cross(middle, axis)) < 17 else "chord-toe", []).append(face)
    return body, faces


def _middle_of(gmsh: ModuleType, face: int) -> Floats:
    return gmsh.model.getValue(2, face, np.mean(gmsh.model.getParametrizationBounds(2, face), 0))


def _meshed(draw: Drawing, gmsh: ModuleType) -> tuple[Floats, Ints, dict[str, Ints]]:
    body, faces = draw(gmsh)
    field = gmsh.model.mesh.field
    distance, ramp = field.add("Distance"), field.add("Threshold")
    field.setNumbers(distance, "SurfacesList", [face for own in faces.values() for face in own])
    field.setNumber(distance, "Sampling", 200)
    sizes = {
        "InField": distance,
        "SizeMin": _AT_NOTCH,
        "SizeMax": _LARGEST,
        "DistMin": 0.1,
        "DistMax": _LARGEST / _GROWTH,
    }
    for name, value in sizes.items():
        field.setNumber(ramp, name, value)
    field.setAsBackgroundMesh(ramp)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    gmsh.model.mesh.optimize("HighOrder")
    triangles = {site: np.concatenate([elements_of(gmsh, "tri", face) for face in own]) for site, own in faces.items()}
    return nodes_by_tag(gmsh), elements_of(gmsh, "tet", body), triangles


def whole_model(geometry: Geometry, draw: Drawing) -> Mesh:
    options = {"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MeshSizeFromPoints": 0, "Mesh.MeshSizeFromCurvature": 10}
    points, tetrahedra, triangles = run_in_gmsh(partial(_meshed, draw), options)
    nodes, block, keys = of_tetrahedra(3, tetrahedra[:, cell("tet", 2).vertices], points[tetrahedra])
    faces: dict[str, Blocks] = {
        site: {"tri": np.searchsorted(keys, node_keys("tri", 3, own[:, cell("tri", 2).vertices]))}
        for site, own in triangles.items()
    }
    boundary = Mesh(3, nodes, {"tet": block}).boundary()["tri"]
    for end in geometry.layout.member_ends:
        on_end = (np.abs((nodes[boundary] - end.centre) @ end.frame[2]) < 1e-6).all(1)
        if on_end.any():
            faces[end.face] = {"tri": boundary[on_end]}
    return Mesh(3, nodes, {"tet": block}, faces, geometry.mirrors)


def _peaks(mesh: Mesh, solution: Solution, site: str, steel: tuple[float, float]) -> Floats:
    """(2, loads): the highest mean over a narrow strip along the notch, and the highest single point.

    The second has all the scatter of thousands of tetrahedra in it.
    """
    kind = cell("tri", mesh.order)
    inside = cell("tri", 1).quadrature[0]
    coordinates = mesh.nodes[mesh.faces[site]["tri"]]
    points = (kind.basis(inside)[0] @ coordinates).reshape(-1, 3)
    tangents = jacobians(kind, coordinates, inside).reshape(-1, 2, 3).swapaxes(1, 2)
    first, second = np.moveaxis(np.linalg.qr(tangents)[0], 2, 0)
    images = [(vectors @ solution.mirrors.reflections).reshape(-1, 3) for vectors in (points, first, second)]
    stress = np.abs(stress_measure(Gauges(mesh, site, *images).read(solution, *steel), "principal"))
    normals = np.cross(first, second)
    places = np.hstack([points / _STRIP_LENGTH, (normals[:, :, None] * normals[:, None]).reshape(-1, 9) / _STRIP_WIDTH])
    strips = KDTree(places).query_ball_point(places, 1.0)
    by_image = stress.reshape(len(stress), -1, len(points))
    means = [by_image[..., strip].mean(-1).max(1) for strip in strips if len(strip) >= _LEAST_IN_STRIP]
    return np.array([np.max(means, 0), stress.max(1)])


def compare(joint: Joint, draw: Drawing, loads: list[str]) -> bool:
    ours = analyse(joint, loads, notch=True)
    geometry = build_geometry(joint)
    cases = load_cases(joint, loads)
    space = Space(whole_model(geometry, draw))
    mesh = space.mesh
    steel = joint.material.youngs_modulus, joint.material.poisson
    solution = Problem(space, *steel, actions.supports(geometry, mesh), actions.loads(geometry, mesh, cases)).solve()
    peaks = {site: _peaks(mesh, solution, site, steel) for site in {row.site for row in ours.notch}}
    agrees = True
    for row in (row for row in ours.notch if row.position == "max" and row.brace == 1):
        load = loads.index(row.load)
        peak, spike = peaks[row.site][:, load] / abs(cases[load].nominal_stress(joint, 1))
        difference = abs(row.value) / peak - 1
        agrees &= abs(difference) < max(MOST_DIFFERENCE, row.error / peak)
        place = f"{joint.type}, {3 * len(space.carriers):,} unknowns | {row.load} | {row.site}"
        values = f"{abs(row.value):.2f} ±{row.error:.2f} | {peak:.2f} | {spike:.2f}"
        print(f"| {place} | {values} | {difference:+.1%} | {row.imbalance:.1%} |", flush=True)
    return agrees


def main() -> int:
    print(
        "| Whole model | Load | Site | Sub-model | Whole | Its highest point | Difference | Imbalance |\n"
        + "|---" * 8
        + "|"
    )
    filleted_agrees = compare(FILLETED, filleted, ["balanced-axial", "chord-axial"])
    return int(not (compare(LEANING, leaning, ["axial-1", "ipb-1", "opb-1"]) and filleted_agrees))


if __name__ == "__main__":
    sys.exit(main())
