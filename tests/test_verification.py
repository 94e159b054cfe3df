"""The long checks pass sound results, and fail those that are broken on purpose."""

import copy
import os
import shutil
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from tests.helpers import EXAMPLES, joint
from tubescf import analyse, read_joint
from verification import calculix, junctions, meshers, runner, sample
from verification.joints import ALL_FAMILIES, sample_joint


@pytest.mark.parametrize(
    ("displacement", "from_displacements", "from_nodes", "status"),
    [
        (0.001, 1.01, 1.02, 0),
        (0.02, 1, 1, 1),
        (np.nan, 1, 1, 1),
        (0, 1.05, 1, 1),
        (0, 1, 1.1, 1),
        (0, 1, -1, 1),
        (0, np.nan, 1, 1),
    ],
)
def test_calculix_fails_where_the_solvers_differ(displacement, from_displacements, from_nodes, status, monkeypatch):
    ours = np.array([[1.0, 3.0, -2.0]])
    sound = calculix.Both(1, "chord", np.zeros(3), np.zeros(3), ours, ours, ours)
    other = replace(sound, from_displacements=ours * from_displacements, from_nodal_stresses=ours * from_nodes)
    monkeypatch.setattr(calculix, "solve_both", lambda *_: ([displacement], [sound, other]))
    monkeypatch.setattr("sys.argv", ["", str(EXAMPLES / "chs-x.toml"), "--loads", "balanced-axial"])
    assert calculix.main() == status


def test_junctions_fail_where_a_value_moves_or_is_lost():
    place = ("axial-1", "chord")
    assert junctions.converged({place: 6.04}, {place: 6.03})
    assert not junctions.converged({place: 6.2}, {place: 6.03})
    assert not junctions.converged({}, {place: 6.03}) and not junctions.converged({}, {})


@pytest.fixture(scope="module")
def agreeing():
    """One result stands in for both meshers'."""
    made = joint("X")
    result = analyse(made, "balanced-axial, balanced-ipb", mesh="coarse")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(meshers, "analyse", lambda *_, **__: result)
        return meshers.solve_both("coarse", made) | {"name": "chs-x 2"}


@pytest.mark.parametrize(
    ("factor", "turn", "passes"),
    [(1.025, 0, True), (1.035, 0, False), (0.965, 0, False), (-1, 0, False), (-1, 180, True), (np.nan, 0, False)],
)
def test_the_meshers_fail_on_one_peak_that_differs(agreeing, factor, turn, passes, capsys):
    record = copy.deepcopy(agreeing)
    peak = next(peak for peak in record["solid"]["peaks"] if peak["governing"])
    peak |= {"value": factor * peak["value"], "angle": peak["angle"] + turn}
    assert meshers.summarise([record]) == passes
    assert (f"| chs-x 2 | {peak['load']} |" in capsys.readouterr().out) != passes


def test_the_meshers_fail_on_a_peak_that_only_one_has(agreeing):
    for mesher in meshers.MESHERS:
        record = copy.deepcopy(agreeing)
        record[mesher]["peaks"] = [peak for peak in record[mesher]["peaks"] if peak["side"] != "brace"]
        assert not meshers.summarise([record])


@pytest.mark.parametrize("outcome", ["hung", "crashed", "refused by solid", "moved by sweep"])
def test_the_meshers_fail_on_a_joint_that_fails(agreeing, outcome):
    assert not meshers.summarise([agreeing] * 20 + [{"name": "chs-x 3", "outcome": outcome}])


def test_the_meshers_need_most_joints_to_be_compared(agreeing):
    refused = {"name": "chs-x 3", "outcome": "refused by sweep"}
    assert meshers.summarise([agreeing] * 20 + [refused])
    assert not meshers.summarise([agreeing, refused]) and not meshers.summarise([])


@pytest.mark.parametrize(
    ("others", "passes"),
    [([], True), (["refused"], True), (["refused"] * 2, False), (["moved"], False), (["wrong"], False),
     (["hung"], False), (["crashed"], False)],
)  # fmt: skip
def test_the_sample_allows_one_refusal_in_a_thousand_and_nothing_else(others, passes):
    outcomes = ["meshed"] * (1000 - len(others)) + others
    records = [{"name": "chs-x 2", "mesher": "sweep", "outcome": outcome} for outcome in outcomes]
    assert sample.summarise(records, []) == passes


def test_every_family_can_be_drawn():
    names = [sample_joint(1, number, ALL_FAMILIES).name for number in range(5 * len(ALL_FAMILIES))]
    assert [name.split()[0] for name in names] == 5 * list(ALL_FAMILIES)


def test_a_stored_outcome_serves_only_its_own_joint(tmp_path, monkeypatch):
    ran = []
    monkeypatch.setattr(runner, "_isolated", lambda task, number, seconds: ran.append(number) or task(number))
    run = partial(runner.run_joints, lambda made: {"outcome": str(made.gap)}, folder=tmp_path, jobs=1, seconds=1)
    narrow, wide = (joint("K", angle=45, gap=gap, name="k 0") for gap in (40.0, 41.0))
    assert [record["outcome"] for made in (narrow, wide, narrow) for record in run([made])] == ["40.0", "41.0", "40.0"]
    assert len(ran) == 2
    assert len(run([wide, replace(wide, gap=42)], stored_only=True)) == 1 and len(ran) == 2


def test_a_change_of_code_changes_the_key(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "PACKAGE", shutil.copytree(runner.PACKAGE / "mesh", tmp_path / "package"))
    before = runner.code_key(sample)
    assert runner.code_key(sample) == before != runner.code_key(meshers)
    (runner.PACKAGE / "new").mkdir()
    (runner.PACKAGE / "new" / "mesher.py").write_text("ORDER = 2\n")
    assert runner.code_key(sample) != before


def test_a_hang_and_a_crash_are_outcomes_and_more_time_runs_a_hang_again(tmp_path):
    def outcome(task, folder, seconds):
        return runner.run_cases(task, [9], tmp_path / folder, 1, seconds)[0]

    assert outcome(os._exit, "exit", 60)["outcome"] == "crashed"
    assert "TypeError" in outcome(len, "raise", 60)["reason"]
    assert outcome(time.sleep, "sleep", 0.1)["outcome"] == outcome(len, "sleep", 0.1)["outcome"] == "hung"
    assert outcome(len, "sleep", 60)["outcome"] == "crashed"


def test_the_iea_jackets_gaps_are_those_of_its_frame_model():
    """As worked out from the nodes of its SubDyn file, to the millimetre."""
    joints = {path.stem: read_joint(path) for path in (EXAMPLES / "iea").glob("*.toml")}
    gaps = [joints[name].layout.groups[0].gaps[0] for name in ("kk-1", "kk-2")]
    assert len(joints) == 9 and gaps == pytest.approx([103, 17], abs=1)
