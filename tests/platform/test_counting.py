"""Our rainflow counting against the `rainflow` package, which follows the steps of ASTM E1049 one by one."""

from collections import Counter

import numpy as np
import pytest
import rainflow

from tubescf.assessment.fatigue.counting import Rainflow, closed_loops

RANDOM = np.random.default_rng(0)
TIME = np.arange(20_000)
HISTORIES = {
    "white noise": RANDOM.normal(0, 50, len(TIME)),
    "random walk": RANDOM.normal(size=len(TIME)).cumsum(),
    "ties and plateaus": RANDOM.integers(0, 4, len(TIME)).astype(float),
    "constant amplitude": 10.0 * (TIME % 2),
    "beats": 50 * np.sin(2 * TIME) * np.sin(TIME / 1500),
    "dying away, then struck": 50 * np.cos(3 * TIME) * np.exp(-(TIME % 7000) / 3000),
}


@pytest.mark.parametrize("name", HISTORIES)
def test_every_cycle_is_the_same(name):
    ranges, residue = closed_loops(HISTORIES[name])
    halves = Counter([*ranges, *ranges, *np.abs(np.diff(residue))])
    assert {size: count / 2 for size, count in halves.items()} == dict(rainflow.count_cycles(HISTORIES[name]))


@pytest.mark.parametrize("name", HISTORIES)
def test_chunks_give_the_same_count_and_damage_at_each_point(name):
    loads = np.column_stack([HISTORIES[name], HISTORIES["white noise"]])
    influence = np.array([[1.0, -2.0, 1.0], [0.0, 0.5, 0.0]])
    counter = Rainflow(influence)
    for chunk in np.array_split(loads, [1, 3, 9000, 9001]):
        counter.add(chunk)
    for stress, ranges, counts, greatest in zip((loads @ influence).T, *counter.finish(1), strict=True):
        sizes, numbers = np.array([cycle for cycle in rainflow.count_cycles(stress) if cycle[0] > 1e-3]).T
        assert counts.sum() == numbers.sum()
        assert counts @ ranges**3 == pytest.approx(numbers @ sizes**3, rel=1e-12)
        assert greatest == pytest.approx(sizes.max())


@pytest.mark.parametrize(("series", "left"), [([], []), ([2], [2]), ([2, 2, 2], [2]), ([1, 2, 3, 3], [1, 3])])
def test_a_history_without_a_loop(series, left):
    ranges, residue = closed_loops(np.array(series, float))
    assert ranges.tolist() == []
    assert residue.tolist() == left
