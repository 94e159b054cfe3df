import csv
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import DATA, joint
from tubescf import Weld, formulae, joint_from_ratios, read_joint
from tubescf.joint.ratios import Ratios
from tubescf.validation import cidect, daneshvar, den
from tubescf.validation import efthymiou as ef

with (DATA / "formula-values.csv").open(encoding="utf-8") as file:
    PUBLISHED = list(csv.DictReader(file))


def find(rows, source, load, side, position, brace=1):
    key = source, load, side, position, brace
    (row,) = [r for r in rows if (r.source, r.load, r.side, r.position, r.brace) == key]
    return row


@pytest.mark.parametrize("given", PUBLISHED, ids=lambda row: f"{row['joint']} {row['load']} {row['location']}")
def test_other_implementations_are_reproduced(given):
    type, rhs = given["joint"][0], "RHS" in given["formula"]
    numbers = {key: float(given[key]) for key in ("beta", "gamma", "tau", "alpha", "zeta") if given[key]}
    made = joint_from_ratios(
        type, diameter=400, theta=float(given["theta_deg"]), shape="RHS" if rhs else "CHS", **numbers
    )
    if given["chord_ends"] == "C=0.7":
        made = replace(made, chord=replace(made.chord, fixity=0.7))
    action = given["load"].replace("ax", "axial")
    side, position = given["location"].replace("line", "chord").split()
    row = find(
        formulae(made),
        "cidect" if rhs else "efthymiou",
        f"balanced-{action}" if type in "XK" else f"{action}-1",
        side,
        position,
    )
    # Line D is published with the exponent 2.398. We use Daneshvar's 2.389, for which the table gives 2.07.
    expected = "2.07" if position == "D" else given["expected"]
    assert row.value == pytest.approx(
        float(expected), abs=max(0.6 * 10 ** -len(expected.partition(".")[2]), 0), rel=1e-4
    )
    assert row.valid


def test_psi():
    """0.84 for this joint, by eq. 18. The equation passes 1 at e = 2.1 b0, and is capped there."""
    rows = formulae(read_joint(DATA / "rhs-x-open-end.toml"))
    plain, reduced = (find(rows, source, "balanced-axial", "chord", "B") for source in ("cidect", "daneshvar"))
    assert reduced.value / plain.value == pytest.approx(0.84, abs=0.005)
    assert reduced.valid and not plain.valid and reduced.unsafe in reduced.notes and not plain.unsafe
    assert daneshvar.psi(Ratios(0.5, 10, 0.5, 90, 12), 3.0) == 1


def test_our_psi_against_the_independent_model():
    """Its end distance of 0.15 b0 is not among those that we fitted to."""
    short, long = (json.loads((DATA / f"{name}.json").read_text())["scf"] for name in ("rhs-x-open-end", "rhs-x"))
    rows = formulae(read_joint(DATA / "rhs-x-open-end.toml"))
    for side, line in (("brace", "A"), ("chord", "B"), ("chord", "C")):
        plain, ours = (find(rows, source, "balanced-axial", side, line) for source in ("cidect", "tubescf-psi"))
        assert ours.value / plain.value == pytest.approx(short[line] / long[line], rel=0.05)
        assert "tubescf's own" in ours.notes[0]


def test_an_rhs_t_joint_says_that_chord_bending_is_left_out():
    for kind, load, lines in (("T", "axial-1", ["C", "D"]), ("X", "balanced-axial", [])):
        rows = formulae(joint(kind, "SHS 200x10", "SHS 100x5"), [load])
        assert [row.position for row in rows if "own bending" in " ".join(row.notes)] == lines


def test_den_mean_equations_against_efthymiou():
    """Two independent fits to T joints agree roughly, which a misread term would not."""
    p = Ratios(0.5, 16, 0.6, 90, 14)
    pairs = (
        (den.t1(p), ef.t1(p)),
        (den.t3(p), ef.t3(p)),
        (den.t4(p), ef.t7(p, 0.5)),
        (den.t5(p), ef.t8(p)),
        (den.t6(p), ef.t9(p)),
    )
    assert all(0.7 < ours / theirs < 1.1 for ours, theirs in pairs)


def test_den_design_value_by_hand():
    """Lee's Table 2 at beta 0.5, gamma 16, tau 0.5, theta 30, zeta 0.1: T1 = 1.9500, x = 1.1, S1 = 0.87135."""
    made = joint_from_ratios("K", diameter=400, beta=0.5, gamma=16, tau=0.5, theta=30, alpha=14, zeta=0.1)
    row = find(formulae(made), "den", "axial-1", "chord", "saddle")
    assert row.value == pytest.approx(1.18 * 1.9500 * 0.87135, rel=1e-4)
    assert "recalled" in row.notes[0]


def test_cidect_chart_readings_are_returned_at_their_own_points():
    assert cidect.chs_k_gap(Ratios(0.3, 12, 0.5, 30, 14)) == pytest.approx((2.73, 1.45, 1.2 * 2**0.9))
    assert cidect.chs_k_gap(Ratios(0.6, 12, 0.5, 60, 14))[:2] == pytest.approx((3.19, 2.08))


def test_fillet_and_full_width_factors():
    """Daneshvar section 3.2: 1.4 on A and E with a fillet; 0.65 on C and 0.5 on D for an X joint at beta = 1."""
    tee, cross = joint("T", "SHS 200x10", "SHS 200x8"), joint("X", "SHS 200x10", "SHS 200x8", weld=Weld("fillet"))
    ratios = [
        b.value / a.value for a, b in zip(formulae(tee, ["axial-1"]), formulae(cross, ["balanced-axial"]), strict=False)
    ]
    assert ratios == pytest.approx([1.4, 1, 0.65, 0.5, 1.4])


def test_free_ended_short_x_joints_are_divided_by_f2():
    rows = formulae(joint_from_ratios("X", diameter=400, beta=0.6, gamma=16, tau=0.5, alpha=6))
    iso, dg8 = (find(rows, source, "balanced-axial", "chord", "saddle") for source in ("efthymiou", "cidect"))
    assert dg8.value / iso.value == pytest.approx(ef.f2(Ratios(0.6, 16, 0.5, 90, 6)) ** 2)
    assert dg8.unsafe in dg8.notes and not iso.unsafe


def test_a_wide_gap_leaves_out_of_plane_bending_as_for_a_y_joint():
    p = Ratios(0.4, 16, 0.5, 60, 20)
    assert ef.k4(p, p, 10) == pytest.approx(ef.t10(p), rel=1e-6)
    assert ef.k4(p, p, 0.1) > 1.1 * ef.t10(p)


def test_outside_the_range_the_parameter_and_its_limit_are_named():
    rows = formulae(joint("K", "CHS 177.8x20", "CHS 88.9x12.5", 60, gap=40))
    row = find(rows, "efthymiou", "balanced-axial", "chord", "max")
    assert not row.valid and row.notes[0] == "gamma = 4.445 is below its limit of 8"
    assert row.minimum == pytest.approx(row.value * (8 / 4.445) ** 0.5)


def test_joints_with_no_formula_get_none():
    assert formulae(joint("T", "SHS 200x10", "CHS 88.9x5")) == []
    assert formulae(joint("KT", "SHS 200x10", "SHS 100x5", 45, gap=30)) == []


@given(
    st.sampled_from(["Y", "X", "K", "KT"]), st.sampled_from(["CHS", "RHS"]), st.floats(0.3, 1), st.floats(8, 40),
    st.floats(0.2, 1), st.floats(30, 89), st.floats(-0.25, 1),
)  # fmt: skip
def test_values_are_real_and_invalid_ones_say_why(type, shape, beta, gamma, tau, theta, zeta):
    spacing = {"zeta": zeta} if type[0] == "K" else {}
    made = joint_from_ratios(type, diameter=400, beta=beta, gamma=gamma, tau=tau, theta=theta, shape=shape, **spacing)
    for row in formulae(made):
        assert isinstance(row.value, float)
        assert row.value >= 0 if row.valid else row.notes
