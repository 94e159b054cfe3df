import numpy as np
import pytest
from scipy import sparse

from tests.helpers import block_mesh
from tubescf.solver import bisection
from tubescf.solver.dissection import dissect
from tubescf.solver.space import Space


@pytest.fixture(autouse=True, params=["cells", "clusters"])
def trials(request, monkeypatch):
    if request.param == "clusters":  # as in a large mesh
        monkeypatch.setattr(bisection, "_FEW", 0)


def plate(columns, rows):
    """One layer of quadratic bricks."""
    return Space(block_mesh(lambda *xyz: xyz, [np.arange(columns + 1), np.arange(rows + 1), [0, 1]], 2)).incidence()


@pytest.mark.parametrize(
    "incidence",
    [plate(1, 1), plate(13, 9), sparse.csr_array(sparse.block_diag([plate(9, 5), plate(1, 1), plate(30, 1)]))],
    ids=["one cell", "plate", "three pieces"],
)
def test_each_node_is_eliminated_once_and_above_all_its_cells(incidence):
    root, rank = dissect(incidence)
    fronts = root.post_order()
    assert sorted(rank) == [n for front in fronts for n in range(front.start, front.stop)] == list(range(len(rank)))
    assert sorted(np.concatenate([front.cells for front in fronts])) == list(range(incidence.shape[0]))
    for front in fronts:
        inside = np.zeros(incidence.shape[0], bool)
        inside[np.concatenate([below.cells for below in front.post_order()])] = True
        has_inside = inside @ incidence > 0
        has_outside = ~inside @ incidence > 0
        assert sorted(rank[has_inside & has_outside]) == front.rim.tolist()
        assert sorted(rank[has_inside & ~has_outside]) == list(range(front.first, front.stop))


def test_a_plate_is_first_cut_straight_across_its_width():
    """No cut that leaves two large parts has fewer nodes: 2 * 10 + 1 across, and 3 through the thickness."""
    root, _ = dissect(plate(30, 10))
    assert root.stop - root.start == 21 * 3
