import numpy as np
import pytest
import skfem
from scipy import sparse
from scipy.sparse.linalg import spsolve
from skfem.models.elasticity import lame_parameters, linear_elasticity

from tests.helpers import block_mesh
from tubescf import CHS, AnalysisError, Brace, Chord, Joint
from tubescf.joint.loads import load_cases
from tubescf.mesh.mesh import Mesh
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver import frontal, memory
from tubescf.solver.arena import Arena
from tubescf.solver.assembly import Stiffness
from tubescf.solver.cholesky import Cholesky
from tubescf.solver.dissection import dissect
from tubescf.solver.loading import Load
from tubescf.solver.space import Space
from tubescf.solver.statics import Problem
from tubescf.solver.team import Team

LINES = [np.linspace(0, 3, 7), np.linspace(0, 2, 5), np.linspace(0, 1, 4)]


@pytest.fixture(scope="module")
def system():
    """Our stiffness, and scikit-fem's own assembly of the same bricks, turned into the same modes."""
    mesh = block_mesh(lambda *xyz: xyz, LINES, 2)
    space = Space(mesh)
    root, rank = dissect(space.incidence())
    to_nodes = sparse.kron(space.at_nodes(np.eye(len(rank))[rank]), np.eye(3), "csr")
    basis = skfem.Basis(skfem.MeshHex.init_tensor(*LINES), skfem.ElementVector(skfem.ElementHex2()), intorder=4)
    nearest = np.abs(mesh.nodes[:, None] - basis.doflocs.T[::3]).sum(-1).argmin(1)
    order = (3 * nearest[:, None] + np.arange(3)).ravel()
    matrix = linear_elasticity(*lame_parameters(200e3, 0.3)).assemble(basis)[order][:, order]
    carriers = Mesh(2, mesh.nodes[space.carriers[np.argsort(rank)]], {})
    return carriers, root, Stiffness(space, rank, np.eye(3), 200e3, 0.3), (to_nodes.T @ matrix @ to_nodes).tocsr()


def test_matrix_free_product_is_scikit_fems_matrix(system):
    _, _, stiffness, matrix = system
    vectors = np.random.default_rng(0).normal(size=(matrix.shape[0], 2))
    assert stiffness.forces(vectors) == pytest.approx(matrix @ vectors, abs=1e-6)


@pytest.mark.parametrize(("threads", "short_above"), [(1, np.inf), (2, np.inf), (2, 0)])
def test_shared_factorisation_agrees_with_superlu(system, threads, short_above, monkeypatch):
    monkeypatch.setattr(memory, "_SHORT_ABOVE", short_above)
    monkeypatch.setattr(frontal, "_MOST_HEIGHT", 50)  # so that a front has many panels
    monkeypatch.setattr(frontal, "_SHARED_FROM", 100)  # so that threads share these small fronts too
    mesh, root, stiffness, matrix = system
    x, y = np.repeat(mesh.nodes[:, :2], 3, 0).T
    held = [x == 0, (x == 0) | (y == 2), x == 3]
    forces = np.random.default_rng(1).normal(size=(len(x), 2))
    with Team(threads) as team:
        cholesky = Cholesky(stiffness, root, held, team, lambda share: None)
    assert root.children
    for which, fixed in enumerate(held):
        expected = np.zeros_like(forces)
        expected[~fixed] = spsolve(matrix[~fixed][:, ~fixed], forces[~fixed])
        assert cholesky.solve(which, forces) == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


def test_a_load_that_nothing_carries_is_caught():
    mesh = block_mesh(lambda *xyz: xyz, LINES, 2)
    with pytest.raises(AnalysisError, match="not in equilibrium"):
        Problem(Space(mesh), 200e3, 0.3, [], [Load(("a1",), np.ones_like)]).solve()


def test_an_inverted_cell_is_an_error():
    mesh = block_mesh(lambda a, b, c: (np.abs(a - 0.5), b, c), LINES, 2)
    with pytest.raises(AnalysisError, match="Jacobian"):
        Problem(Space(mesh), 200e3, 0.3, [], [Load(("a1",), np.ones_like)]).solve()


def test_classes_are_solved_apart_when_memory_is_short_and_refused_when_it_is_shorter(system, monkeypatch):
    mesh, root, _, _ = system
    held = [np.repeat(mesh.nodes[:, axis] == 0, 3) for axis in range(3)]
    alone = memory.peak_memory(root, held[:1], 1)
    assert memory.batches(root, held, 1) == [[0, 1, 2]]
    monkeypatch.setattr(memory, "available_memory", lambda: 1.01 * alone)
    assert memory.batches(root, held, 1) == [[0], [1], [2]]
    monkeypatch.setattr(memory, "available_memory", lambda: 0.99 * alone)
    with pytest.raises(AnalysisError, match="GB of memory"):
        memory.batches(root, held, 1)


def test_a_factor_in_single_precision_serves_a_slender_bar(monkeypatch):
    """Its stiffness has a condition number far beyond single precision. The work is that of a bar in pure bending."""
    monkeypatch.setattr(memory, "_SHORT_ABOVE", 0)
    mesh = block_mesh(lambda *xyz: xyz, [np.linspace(-300, 300, 61), [-1, 1], [-1, 1]], 3)

    def traction(points):
        return np.outer(points[:, 1] * np.sign(points[:, 0]), [1, 0, 0])

    solution = Problem(Space(mesh), 200e3, 0.3, [], [Load(("a0", "a1"), traction)]).solve()
    assert solution.work[0, 0] == pytest.approx(2**4 / 12 * 600 / 200e3, rel=1e-6)
    assert solution.imbalance < 1e-5


def test_an_arena_never_gives_out_the_same_memory_twice_and_joins_what_it_gets_back():
    arena = Arena()
    random = np.random.default_rng(0)
    first = arena.take(1, 1)
    arena.give_back([first])
    alive = {}
    for number in range(300):
        alive[number] = arena.take(*random.integers(1, 40, 2), random.choice(["f4", "f8"]))
        alive[number][:] = number
        if random.random() < 0.5:
            arena.give_back([alive.pop(random.choice(list(alive)))])
    assert all((matrix == number).all() for number, matrix in alive.items())
    arena.give_back(alive.values())
    assert arena.take(1000, 1000).ctypes.data == first.ctypes.data


def test_single_precision_keeps_a_long_thin_chord_in_equilibrium(monkeypatch):
    """The motions of its supported ends need more refinements than its loads do."""
    monkeypatch.setattr(memory, "_SHORT_ABOVE", 0)
    joint = Joint("T", Chord(CHS(500, 5), length=60_000), [Brace(CHS(250, 5), 90)])
    solution = Model.of(joint, PRESETS["coarse"]).solve(load_cases(joint, ["axial-1", "chord-ipb"]))
    assert solution.imbalance < 5e-4  # double precision leaves 8e-5
