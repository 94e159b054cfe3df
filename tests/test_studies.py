import numpy as np
import pytest

import tubescf
from studies import lee_pairs, page
from studies.compact import HERE, STUDIES, joints, scfs
from studies.tables import open_end
from tubescf.study.sweep import plan_sweep
from tubescf.validation.end_factor import COEFFICIENTS


def test_the_findings_page_has_the_stored_results():
    text = page.PAGE.read_text("utf-8")
    assert text.count("<!-- ") > 5 and page.rebuilt(text) == text


def test_our_psi_is_the_fit_to_the_stored_results():
    for line, fit in open_end.fits().items():
        assert COEFFICIENTS[line] == pytest.approx(list(fit.coefficients.values()), rel=2e-3)


@pytest.mark.parametrize("study", STUDIES)
def test_every_case_of_a_study_has_a_stored_result(study):
    cases = plan_sweep(HERE / study, None, None, None, 1, None).cases
    assert all(case.joint for case in cases) and {case.name for case in cases} == set(scfs(study)["name"])


def test_a_stored_result_is_what_this_release_computes():
    name, joint = next(iter(joints("in-range/chs-y.toml").items()))
    stored = scfs("in-range/chs-y.toml").query("name == @name and load == 'axial-1' and position == 'max'")
    peaks = [row.value for row in tubescf.analyse(joint, ["axial-1"]).scf if row.position == "max"]
    assert peaks == pytest.approx(stored["value"].tolist(), rel=0.01)


def test_lees_table_is_recovered_whole():
    """Each group has the count that the paper prints, and sizes that give its printed ratios."""
    pairs = lee_pairs.pairs()
    assert len(pairs) == 642 and (pairs.groupby("group").size() == pairs.groupby("group")["joints"].first()).all()
    misses = np.abs(pairs["diameter"] / (2 * pairs["wall"]) - pairs["gamma"]) > 0.011
    assert set(pairs["gamma"][misses]) == {14.30}  # printed for 14.03
    assert np.abs(pairs["brace_wall"] / pairs["wall"] - pairs["tau"]).max() < 0.0051
    assert np.abs(pairs["brace_diameter"] / pairs["diameter"] - pairs["beta"]).max() < 0.005
    assert (lee_pairs.FOLDER / "all.csv").read_text() == lee_pairs.study_table(pairs)
