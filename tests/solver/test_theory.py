"""Closed-form solutions from Timoshenko and Goodier, Theory of Elasticity, and from beam theory."""

import numpy as np
import pytest

from tests.helpers import block_mesh
from tubescf import Material
from tubescf.extraction.fields import nodal_strains, stresses
from tubescf.extraction.gauges import Gauges
from tubescf.solver import statics
from tubescf.solver.loading import Load
from tubescf.solver.space import Space
from tubescf.solver.statics import Support

E, NU = 200e3, 0.3
X, Y, Z = np.eye(3)


def solve(mesh, *rest):
    return statics.Problem(Space(mesh), *rest).solve()


def cylinder(r, angle, z):
    return r * np.cos(angle), r * np.sin(angle), z


def nodal_stress(mesh, displacements):
    return stresses(nodal_strains(mesh, displacements), Material(E, NU))


@pytest.mark.parametrize("shape", ["hex", "wedge"])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_patch_of_distorted_cells_carries_a_constant_stress(shape, order):
    def distort(a, b, c):
        return a + (1 - abs(2 * a - 1)) * (0.2 * c - 0.15 * b), b + (1 - abs(2 * b - 1)) * (0.1 * c + 0.1 * a), c

    mesh = block_mesh(distort, [[0, 0.5, 1]] * 3, order, shape)
    stress = np.array([[3.0, 1, -2], [1, -1, 0.5], [-2, 0.5, 2]])

    def traction(points):
        return (np.isclose(points, 1) * 1.0 - np.isclose(points, 0)) @ stress

    solution = solve(mesh, E, NU, [], [Load(tuple(mesh.faces), traction)])
    assert np.abs(nodal_stress(mesh, solution.in_image(0))[..., 0] - stress).max() < 1e-8


def test_tube_in_tension_and_bending():
    mesh = block_mesh(cylinder, [[45, 50], np.radians([0, 30, 60, 90]), [0, 100, 200]], 4, mirrors=[X, Y, Z])
    loads = [
        Load(("c1",), lambda p: np.sign(p[..., 2:]) * Z),
        Load(("c1",), lambda p: np.sign(p[..., 2:]) * p[..., :1] / 50 * Z),
    ]
    solution = solve(mesh, E, NU, [], loads)
    angle = np.radians([0, 40, 135, 200, 290])
    points = np.column_stack(cylinder(50, angle, np.array([10, -60, 0, 150, -120])))
    hoop = np.column_stack([-np.sin(angle), np.cos(angle), 0 * angle])
    read = Gauges(mesh, "a1", points, np.tile(Z, (5, 1)), hoop).read(solution, E, NU)
    assert read[0] == pytest.approx(np.tile([1, 0, 0], (5, 1)), abs=1e-4)
    assert read[1, :, 0] == pytest.approx(np.cos(angle), abs=1e-4)
    assert solution.in_image(0)[mesh.nodes_of("c1"), 2, 0] == pytest.approx(200 / E, rel=1e-5)


@pytest.mark.parametrize("shape", ["hex", "wedge"])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_thick_cylinder_converges_at_the_elements_order(shape, order):
    """Lamé's solution with open ends. Stress converges as h^p."""

    def error(n):
        lines = [np.linspace(1, 2, n + 1), np.linspace(0, np.pi / 2, n + 1), [0, 0.1]]
        mesh = block_mesh(cylinder, lines, order, shape, mirrors=[X, Y, Z])
        pressure = Load(("a0",), lambda p: p * (1, 1, 0) / np.hypot(p[..., :1], p[..., 1:2]))
        stress = nodal_stress(mesh, solve(mesh, E, NU, [], [pressure]).in_image(0))[..., 0]
        r = np.hypot(*mesh.nodes.T[:2])
        hoop = np.cross(Z, mesh.nodes) / r[:, None]
        return np.abs(np.einsum("ni,nij,nj->n", hoop, stress, hoop) - (1 + 4 / r**2) / 3).max()

    coarse, fine = error(6), error(12)
    assert fine < 0.01
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.55)


def test_plate_with_a_hole():
    """Kirsch's solution, with its own tractions on the outer edge. The plate is thin, so stress is plane."""

    def kirsch(points):
        r, angle = np.hypot(points[..., :1], points[..., 1:2]), np.arctan2(points[..., 1:2], points[..., :1])
        radial = (1 - r**-2) / 2 + (1 - 4 * r**-2 + 3 * r**-4) / 2 * np.cos(2 * angle)
        shear = -(1 + 2 * r**-2 - 3 * r**-4) / 2 * np.sin(2 * angle)
        outward = points * (1, 1, 0) / r
        return radial * outward + shear * np.cross(Z, outward)

    def error(n):
        lines = [np.geomspace(1, 5, n + 1), np.linspace(0, np.pi / 2, n + 1), [0, 0.005]]
        mesh = block_mesh(cylinder, lines, 4, mirrors=[X, Y, Z])
        solution = solve(mesh, E, NU, [], [Load(("a1",), kirsch)])
        gauges = Gauges(mesh, "c1", np.array([[0, 1, 0.005], [1, 0, 0.005]]), np.array([X, Y]), np.array([Y, X]))
        return np.abs(gauges.read(solution, E, NU)[0, :, 0] - (3, -1)).max()

    coarse, fine = error(4), error(8)
    assert fine < 0.003
    assert np.log2(coarse / fine) > 3  # 4 in the limit


@pytest.mark.parametrize(("hinges", "moment"), [((), 1 / 24), ((Y, Z), 1 / 8)])
def test_beam_under_uniform_load(hinges, moment):
    """The mid-span moment is qL^2/24 with fixed ends and qL^2/8 with pinned ones."""
    lines = [np.linspace(0, 20, 6), [0, 0.5], [-0.5, 0.5]]
    mesh = block_mesh(lambda *xyz: xyz, lines, 4, mirrors=[X, Y])
    supports = [Support("a1", 20 * X, hinges)]
    weight = Load(("b1",), lambda p: -0.5 * Z + 0 * p)
    pull = Load(("a1",), lambda p: np.sign(p[..., :1]) * X, floating=True)
    solution = solve(mesh, E, 0.0, supports, [weight, pull])
    read = Gauges(mesh, "c0", -0.5 * Z[None], X[None], Y[None]).read(solution, E, 0.0)
    assert read[0, 0, 0] == pytest.approx(moment * 40**2 * 6, rel=0.005)
    assert read[1, 0, 0] == pytest.approx(1, rel=1e-6)
