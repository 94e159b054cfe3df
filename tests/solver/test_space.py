import threading

import numpy as np
import pytest

from tests.helpers import block_mesh, joint
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver.space import Space
from tubescf.solver.team import Team


@pytest.fixture(scope="module")
def model():
    return Model.of(joint("K", angle=50, overlap=0.5), PRESETS["normal"])


def test_neighbours_agree_on_every_mode(model):
    """Each cell on its own must give the nodal values that all give together."""
    space = Space(model.mesh, model.allowances)
    amplitudes = np.random.default_rng(0).normal(size=(len(space.carriers), 1))
    assert space.amplitudes_of(space.at_nodes(amplitudes)) == pytest.approx(amplitudes, abs=1e-8)
    nodes = np.arange(len(model.mesh.nodes))
    forces = np.random.default_rng(1).normal(size=(len(nodes), 1))
    assert space.on_modes(nodes, forces).T @ amplitudes == pytest.approx(forces.T @ space.at_nodes(amplitudes))


@pytest.mark.parametrize("shape", ["hex", "wedge"])
@pytest.mark.parametrize("allowance", [0, 1, 2])
def test_an_allowance_holds_every_polynomial_of_one_degree_more(shape, allowance):
    mesh = block_mesh(lambda *xyz: xyz, [[0, 0.4, 1]] * 3, 4, shape)
    space = Space(mesh, np.full(len(mesh.cells[shape]), allowance))
    for degree, is_held in ((allowance + 1, True), (allowance + 2, False)):
        values = (mesh.nodes @ [1.0, -2.0, 1.5]) ** degree
        assert np.allclose(space.at_nodes(space.amplitudes_of(values)), values, atol=1e-9) == is_held


def test_a_cell_that_is_too_curved_for_its_allowance_gets_more():
    """The saddle of a brace as wide as its chord has thin, sharply curved cells."""
    wide = Model.of(joint("X", chord="CHS 800x20", brace="CHS 800x20", angle=62.65), PRESETS["coarse"])
    assert all(volumes.min() > 0 for volumes in Space(wide.mesh, wide.allowances - 1).mesh.point_volumes)


def test_wall_lines_that_are_all_bent_are_left_untied():
    narrow = Model.of(joint("K", brace="CHS 168.3x10", angle=50, overlap=0.5), PRESETS["normal"])
    assert len(Space(narrow.mesh, narrow.allowances).carriers) < len(narrow.mesh.nodes)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_team_does_nested_work_in_order_and_leaves_no_thread(threads):
    before = threading.active_count()
    with Team(threads) as team:

        def fibonacci(n):
            return n if n < 2 else sum(team.map(fibonacci, (n - 1, n - 2)))

        assert team.map(fibonacci, range(12)) == [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89]
    assert threading.active_count() == before


def test_a_failure_on_any_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError), Team(3) as team:
        team.map(lambda row: team.map(lambda n: 1 / n, row), [[1, 2]] * 20 + [[3, 0]])
