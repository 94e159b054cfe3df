import json

import numpy as np
import pandas as pd
import pytest

from tests.helpers import EXAMPLES
from tubescf import InputError, fit
from tubescf.cli import main

NOISE = 0.05


def noisy(law, count=200, seed=0):
    generator = np.random.default_rng(seed)
    frame = pd.DataFrame(
        generator.uniform([0.3, 8, 0.25, 30], [0.9, 32, 1, 90], (count, 4)), columns=["beta", "gamma", "tau", "theta"]
    )
    sine = np.sin(np.radians(frame["theta"]))
    return frame.assign(
        value=law(frame["beta"], frame["gamma"], frame["tau"], sine) * generator.lognormal(0, NOISE, count)
    )


def power(b, g, t, s):
    return 0.8 * b**-0.3 * g**1.1 * t**0.9 * s**1.6


def dg8(b, g, t, s):
    """The coefficients of CIDECT's line B."""
    return (0.143 - 0.204 * b + 0.064 * b**2) * (2 * g) ** (1.377 + 1.715 * b - 1.103 * b**2) * t**0.75 * s


@pytest.mark.parametrize(
    ("form", "law", "known"),
    [
        ("power", power, [0.8, -0.3, 1.1, 0.9, 1.6]),
        ("dg8", dg8, [0.143, -0.204, 0.064, 1.377, 1.715, -1.103, 0.75, 1]),
        (
            "γ * τ^a * (b - c * (β - d)^2)",
            lambda b, g, t, s: g * t**1.1 * (1.11 - 3 * (b - 0.52) ** 2),
            [1.1, 1.11, 3, 0.52],
        ),
    ],
)
def test_known_coefficients_are_recovered_from_noisy_data(form, law, known):
    (found,) = fit(noisy(law), form)
    misses = np.abs(np.array(list(found.coefficients.values())) - known)
    assert (misses < 3 * np.array(list(found.standard_errors.values()))).all() and misses.max() < 0.3
    assert found.held_out.mean == pytest.approx(1, abs=0.01) and found.held_out.cov == pytest.approx(NOISE, rel=0.15)
    assert found(beta=0.5, gamma=12, tau=0.5, theta=60) == pytest.approx(law(0.5, 12, 0.5, 0.75**0.5), rel=0.03)


def test_the_printed_formula_is_the_fit():
    from tubescf.study.expressions import Expression

    at = {"beta": 0.5, "gamma": 12, "tau": 0.5, "theta": 60}
    for form, law in (("power", power), ("dg8", dg8)):
        (found,) = fit(noisy(law), form)
        assert Expression("form", found.formula)(at) == pytest.approx(found(**at), rel=1e-3)
    with pytest.raises(InputError, match="gamma lies outside"):
        found(**at | {"gamma": 50})


def test_held_out_scatter_exposes_overfitting():
    frame = noisy(dg8, 14)
    (found,) = fit(frame, "dg8")
    seen = frame["value"] / found(**frame.drop(columns="value").to_dict("series"))
    assert found.held_out.cov > 2 * seen.std()


def test_a_design_formula_lies_above_the_chosen_share_of_new_cases():
    """A prediction limit keeps its share on average over datasets, so many are drawn."""
    new, shares = noisy(power, 4000, seed=99), []
    for seed in range(30):
        (found,) = fit(noisy(power, 40, seed), confidence=0.95)
        inside = new.query(" and ".join(f"{a} <= {name} <= {b}" for name, (a, b) in found.validity.items()))
        shares.append(np.mean(found.design_factor * found(**inside.drop(columns="value")) >= inside["value"]))
    assert np.mean(shares) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize(
    ("count", "options", "words"),
    [
        (6, {}, "too few"),
        (50, {"form": "a * b * gamma"}, "do not determine a, b"),
        (50, {"form": "a * gama^b"}, "Did you mean gamma?"),
        (50, {"where": "beta > 2"}, "true of no case"),
    ],
)
def test_an_unsound_fit_is_refused(count, options, words):
    with pytest.raises(InputError, match=words):
        fit(noisy(power, count), **options)


def test_the_example_study_goes_from_file_to_formula(tmp_path, capsys):
    out = str(tmp_path / "out")
    assert (
        main(
            [
                "sweep",
                str(EXAMPLES / "studies" / "study.toml"),
                "-o",
                out,
                "--mesh",
                "coarse",
                "--loads",
                "axial-1",
                "--report",
                f"{out}/r.html",
            ]
        )
        == 0
    )
    assert "20 cases: 20 solved" in capsys.readouterr().out
    assert (tmp_path / "out" / "r.html").read_text("utf-8").count("<img") == 3  # each case, parity, trends
    assert main(["fit", out, "--side", "chord", "--position", "saddle", "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["fits"]
    # Efthymiou's equation for this place has gamma^1 and tau^1.1.
    assert [found["coefficients"][name] for name in ("c2", "c3")] == pytest.approx([1, 1.1], abs=0.25)
    assert found["held_out"]["cov"] < 0.1 and [p["source"] for p in found["published"]] == ["efthymiou", "den-mean"]
    assert main(["fit", out, "--confidence", "0.95"]) == 0
    assert "Under-predicted" in capsys.readouterr().out and (tmp_path / "out" / "parity.svg").exists()
