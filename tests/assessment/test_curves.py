from math import log10

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tubescf.assessment.fatigue.curves import CURVES, DETAIL_CURVES, nominal_curve


@pytest.mark.parametrize(
    ("name", "cycles", "wall", "expected"),
    [
        ("cidect", 2e6, 16, 114),  # FOSTA P1163, Table 1
        ("cidect", 2e6, 40, 114 * 0.4 ** (0.06 * log10(2e6))),  # and eq. 12
        ("cidect", 5e6, 16, 0.737 * 114),  # the limit and the cut-off, as in EN 1993-1-9
        ("cidect", 1e8, 16, 0.405 * 114),
        ("dast", 2e6, 16, 100),  # FOSTA P1163, Table 5
        ("dast", 2e6, 8, 100),
        ("dast", 2e6, 60, 100 * (16 / 60) ** (0.06 * log10(2e6))),
        ("dnv-air", 2e6, 16, 114.7),  # DNV-RP-C203's constants, worked by hand
        ("dnv-air", 1e7, 16, 67.09),
        ("dnv-air", 1e7, 32, 67.09 / 2**0.25),
        ("dnv-cathodic", 1e7, 10, 67.0),
        ("dnv-cathodic", 1e6, 16, 114.8),
        ("dnv-free-corrosion", 1e8, 16, 22.05),
    ],
)
def test_curves_pass_through_their_published_points(name, cycles, wall, expected):
    assert CURVES[name].strength(cycles, np.array(wall)) == pytest.approx(expected, rel=0.006)


@pytest.mark.parametrize(("tau", "wall", "category"), [(0.5, 20, 90), (0.7, 10, 71), (0.6, 12, 63), (0.71, 8, 36)])
def test_nominal_categories_are_those_of_fosta_table_4(tau, wall, category):
    ranges = np.array([category, 2 * category])
    assert nominal_curve(tau, wall).cycles(ranges, np.array(wall)) == pytest.approx([2e6, 2e6 / 2**5])


@pytest.mark.parametrize(
    ("detail", "at_1e7"),  # the column "fatigue limit at 1e7 cycles" of DNV-RP-C203 (2016), Tables 2-1 and 2-2
    {
        "d": 52.63,
        "e": 46.78,
        "f": 41.52,
        "f1": 36.84,
        "f3": 32.75,
        "g": 29.24,
        "w1": 26.32,
        "w2": 23.39,
        "w3": 21.05,
    }.items(),
)
@pytest.mark.parametrize("environment", ["air", "cathodic"])
def test_dnvs_detail_curves_have_their_published_strength(detail, at_1e7, environment):
    curve = DETAIL_CURVES[f"dnv-{detail}-{environment}"]
    assert curve.strength(1e7, np.array([8, 25])) == pytest.approx(at_1e7, rel=0.001)


@given(st.sampled_from([*CURVES.values(), *DETAIL_CURVES.values()]), st.floats(3, 8), st.floats(3, 80))
def test_endurance_is_the_inverse_of_strength(curve, log_cycles, wall):
    strength = curve.strength(10**log_cycles, np.array(wall))
    assert curve.cycles(strength, np.array(wall)) == pytest.approx(10**log_cycles, rel=0.01)


def test_small_ranges_do_damage_only_beside_one_above_the_limit():
    ranges, wall = np.array([[80.0, 60, 40], [100, 60, 40]]), np.array([16.0, 16])
    damage = CURVES["cidect"].damage(ranges, np.full((2, 3), 1e6), ranges.max(1), wall)
    assert damage == pytest.approx([0, 1e6 * (100**3 / 10**12.476 + 60**5 / 10**16.327)])
