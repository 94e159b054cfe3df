import numpy as np
import pytest

from tubescf import InputError
from tubescf.study.design import study_from_toml
from tubescf.study.expressions import Expression

JOINT = '[joint]\ntype = "T"\ndiameter = 400\ntau = 0.5\n'
RANGES = "[vary]\nbeta = { from = 0.2, to = 0.8 }\ngamma = { from = 8, to = 32, scale = 'log' }\n"


def cases(tmp_path, text):
    (tmp_path / "s.toml").write_text(text, "utf-8")
    return study_from_toml(tmp_path / "s.toml").cases


def test_a_grid_has_every_combination_that_meets_the_constraints(tmp_path):
    text = f'constraints = ["β * γ < 12"]\n{JOINT}[vary]\n"β" = [0.4, 0.8]\ngamma = {{ from = 10, to = 20, steps = 3 }}'
    assert [(c.given["beta"], c.given["gamma"]) for c in cases(tmp_path, text)] == [
        (0.4, 10),
        (0.4, 15),
        (0.4, 20),
        (0.8, 10),
    ]


def test_a_number_in_quotes_counts_in_an_expression(tmp_path):
    joint = JOINT.replace("400", '"400"').replace("0.5", '"0,5"')
    found = cases(
        tmp_path, f'constraints = "tau * diameter / gamma > 15"\n{joint}beta = 0.5\n[vary]\ngamma = ["10", 20]'
    )
    assert [case.given["gamma"] for case in found] == [10]  # 200 / 10 passes, and 200 / 20 does not


@pytest.mark.parametrize("sampling", ["lhs", "sobol"])
def test_samples_are_seeded_and_fill_each_stratum_once(sampling, tmp_path):
    def drawn(seed):
        found = cases(tmp_path, f'sampling = "{sampling}"\nsamples = 16\nseed = {seed}\n{JOINT}{RANGES}')
        return np.array([[(c.given["beta"] - 0.2) / 0.6, np.log(c.given["gamma"] / 8) / np.log(4)] for c in found])

    assert (drawn(1) == drawn(1)).all() and (drawn(1) != drawn(2)).any()
    assert (np.sort((16 * drawn(1)).astype(int), 0) == np.arange(16)[:, None]).all()


def test_a_constrained_sample_is_made_up_to_its_size(tmp_path):
    found = cases(tmp_path, f'sampling = "lhs"\nsamples = 10\nconstraints = "beta > 0.6"\n{JOINT}{RANGES}')
    assert len(found) == 10 and min(case.given["beta"] for case in found) > 0.6


def test_dimensional_parameters_own_variables_and_derived_values(tmp_path):
    text = """
        [joint]
        type = "K"
        gap = "= clear * t1"
        chord.section = "CHS 273x12.5"
        [[joint.brace]]
        diameter = 139.7
        angle = 45
        [vary]
        t1 = [6, 8]
        clear = [5]
        weld.profile = ["butt"]
    """
    found = [(c.joint.gap, str(c.joint.braces[0].section), c.joint.weld.profile) for c in cases(tmp_path, text)]
    assert found == [(30, "CHS 139.7x6", "butt"), (40, "CHS 139.7x8", "butt")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{JOINT}[vary]\nbeta = [0.5]\ngama = [10]", "gama: unknown key.*Did you mean gamma?"),
        (JOINT + RANGES, "a grid needs a list"),
        (f'sampling = "lhs"\n{JOINT}{RANGES}', "samples is missing"),
        (f'sampling = "lhs"\nsamples = 2\nconstraints = ["beta > 1"]\n{JOINT}{RANGES}', "only 0 of 2 samples"),
        (f'constraints = ["beta"]\n{JOINT}[vary]\nbeta = [0.5]\ngamma = [10]', "compares nothing"),
        (f"{JOINT}[vary]\ntau = [0.5]", "tau is in both"),
    ],
)
def test_a_wrong_study_is_refused(text, words, tmp_path):
    with pytest.raises(InputError, match=words):
        cases(tmp_path, text)


def test_expressions_follow_the_usual_precedence():
    assert Expression("x", "-2 * β^2 + sin(30) / sqrt(4)")({"beta": 3.0}) == pytest.approx(-17.75)
    assert Expression("x", "1 < a <= 2 and not kind == 'K'")({"a": 2, "kind": "T"})


@pytest.mark.parametrize(
    "text",
    ["open('f')", "beta.real.imag", "beta.__class__", "[1][0]", "(lambda: 1)()", "a if a else a", "'a' * 9", "1 +"],
)
def test_expressions_are_arithmetic_and_nothing_else(text):
    with pytest.raises(InputError):
        Expression("form", text)({"beta": 1.0, "a": 1.0})


def test_a_tower_of_powers_overflows_at_once():
    assert Expression("form", "9^9^9^9")({}) == np.inf


def test_lengths_with_units_serve_in_ranges_and_expressions(tmp_path):
    text = """
        constraints = ["t0 < 25"]
        [joint]
        type = "T"
        diameter = "2 ft"
        beta = 0.5
        t1 = "= t0 / 2"
        [vary]
        t0 = { from = "1/2 in", to = "1 in", steps = 3 }
    """
    found = [(str(case.joint.chord.section), case.joint.braces[0].section.thickness) for case in cases(tmp_path, text)]
    assert found == [("CHS 609.6x12.7", 6.35), ("CHS 609.6x19.05", 9.525)]
    with pytest.raises(InputError, match="only one end"):
        cases(tmp_path, text.replace('"1/2 in"', "0.5"))


@pytest.mark.parametrize(
    "text", ["-" * 500 + "1", "(" * 250 + "1" + ")" * 250, "1" + "+1" * 290, "9" * 500, "1\0", "min()"]
)
def test_expressions_beyond_the_limits_are_refused(text):
    with pytest.raises(InputError):
        Expression("form", text)({})
