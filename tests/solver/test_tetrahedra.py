"""Tetrahedra, against scikit-fem's own assembly and against Timoshenko and Goodier's Theory of Elasticity."""

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import lame_parameters, linear_elasticity

from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import Mesh, of_tetrahedra
from tubescf.solver.assembly import Stiffness
from tubescf.solver.loading import Load
from tubescf.solver.space import Space
from tubescf.solver.statics import Problem

E, NU = 200e3, 0.3
BOX = skfem.MeshTet.init_tensor(np.linspace(0, 4, 4), np.linspace(-1, 1, 3), np.linspace(-0.5, 0.5, 3))


def box_mesh(order):
    """With its vertices numbered at random, so that neighbours meet every way round."""
    numbers = np.random.default_rng(0).permutation(BOX.nvertices)
    corners = BOX.t.T.copy()
    is_left_handed = np.linalg.det(BOX.p.T[corners[:, :0:-1]] - BOX.p.T[corners[:, :1]]) < 0
    corners[is_left_handed] = corners[is_left_handed][:, [1, 0, 2, 3]]
    nodes, cells, _ = of_tetrahedra(order, numbers[corners], BOX.p.T[corners])
    mesh = Mesh(order, nodes, {"tet": cells})
    return Mesh(order, nodes, mesh.cells, {"all": mesh.boundary()})


def test_quadratic_stiffness_is_scikit_fems():
    mesh = box_mesh(2)
    space = Space(mesh)
    basis = skfem.Basis(BOX, skfem.ElementVector(skfem.ElementTetP2()))
    matrix = linear_elasticity(*lame_parameters(E, NU)).assemble(basis)
    amplitudes = np.random.default_rng(1).normal(size=(len(space.carriers), 3))
    nearest = np.abs(basis.doflocs.T[::3, None] - mesh.nodes).sum(-1).argmin(1)
    at_nodes = space.at_nodes(amplitudes)[nearest].ravel()
    forces = Stiffness(space, np.arange(len(amplitudes)), np.eye(3), E, NU).forces(amplitudes.reshape(-1, 1))
    assert amplitudes.ravel() @ forces[:, 0] == pytest.approx(at_nodes @ matrix @ at_nodes, rel=1e-10)


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_an_allowance_holds_the_polynomials_of_one_degree_more_and_no_others(degree):
    mesh = box_mesh(4)
    space = Space(mesh, np.full(len(mesh.cells["tet"]), degree - 1))
    powers = (mesh.nodes @ [0.3, 0.7, -0.9] + 0.2)[:, None] ** [degree, degree + 1]
    kept, lost = np.abs(space.at_nodes(space.amplitudes_of(powers)) - powers).max(0)
    assert kept < 1e-9
    assert degree == 4 or lost > 1e-4


def test_any_mix_of_modes_is_continuous():
    mesh = box_mesh(4)
    space = Space(mesh)
    amplitudes = np.random.default_rng(2).normal(size=len(space.carriers))
    assert space.amplitudes_of(space.at_nodes(amplitudes)) == pytest.approx(amplitudes, abs=1e-8)


def test_pure_bending_has_the_energy_of_beam_theory():
    mesh = box_mesh(4)

    def traction(points):
        x, y, _ = points.T
        return np.outer(y * (np.isclose(x, 4) * 1.0 - np.isclose(x, 0)), [1, 0, 0])

    allowances = np.random.default_rng(3).integers(1, 4, len(mesh.cells["tet"]))
    solution = Problem(Space(mesh, allowances), E, NU, [], [Load(("all",), traction)]).solve()
    second_moment = 2**3 / 12
    assert solution.work[0, 0] == pytest.approx(second_moment * 4 / E, rel=1e-9)
    assert mesh.volume() == pytest.approx(8)
    assert len(cell("tet", 4).lattice) == 35
