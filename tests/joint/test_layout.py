from dataclasses import astuple

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.helpers import joint
from tubescf import Brace, Chord, Joint, joint_from_ratios
from tubescf.joint.loads import load_cases
from tubescf.joint.named_types import gap_from_eccentricity
from tubescf.joint.ratios import parameters, ratios_of


def test_axes_that_meet_on_the_chord_axis():
    """At 45 degrees they cross the chord's face one diameter apart, and each footprint is d * sqrt(2) long."""
    assert joint("K", angle=45, eccentricity=0).layout.groups[0].gaps[0] == pytest.approx(273 - 139.7 * 2**0.5)


@given(st.floats(30, 89), st.floats(30, 90), st.floats(-100, 100))
def test_gap_and_eccentricity_convert_both_ways(first, second, eccentricity):
    braces = Brace("RHS 120x80x5", first), Brace("CHS 48.3x5", second)
    gap = gap_from_eccentricity(eccentricity, 200, *braces)
    assume(gap > -48.3)
    made = Joint("K", Chord("SHS 200x10"), braces, gap=gap)
    assert parameters(made)["eccentricity"] == pytest.approx(eccentricity, abs=1e-6)


def test_overlap_is_a_share_of_the_overlapping_braces_footprint():
    made = Joint("K", Chord("SHS 200x10"), [Brace("SHS 150x6", 45), Brace("RHS 100x120x5", 30)], overlap=0.4)
    assert parameters(made)["gap"] == pytest.approx(-0.4 * 200)
    assert [brace.laps for brace in made.layout.braces] == [(), (1,)]


def test_end_distance_moves_only_the_near_end():
    layout = joint("X", "SHS 200x10", "SHS 100x5", chord_options={"length": 1300, "end_distance": 30}).layout
    assert (layout.chord_start, layout.chord_end) == (-650, 80)


@pytest.mark.parametrize(("angles", "centre"), [((45,), 3), ((45, 90), 3), ((45, 50, 90), 3), ((45, 90, 50), 2)])
def test_kt_braces_keep_the_order_they_are_listed_in(angles, centre):
    layout = Joint("KT", Chord("CHS 273x10"), [Brace("CHS 88.9x5", a) for a in angles], gap=20).layout
    assert [brace.number for brace in layout.braces if brace.x == 0] == [centre]


def test_joint_from_ratios_has_those_ratios():
    made = joint_from_ratios("K", diameter=500, beta=0.6, gamma=15, tau=0.7, theta=50, alpha=16, zeta=0.1)
    assert astuple(ratios_of(made, made.layout.braces[1])) == pytest.approx((0.6, 15, 0.7, 50, 16))
    assert made.gap == 50


def test_free_ends_have_only_self_balanced_loads():
    names = [case.name for case in load_cases(joint("X"))]
    assert names == ["balanced-axial", "balanced-ipb", "balanced-opb", "chord-axial", "chord-ipb", "chord-opb"]
    assert load_cases(joint("X"), ["axial-1"])[0].at_joint


def test_balanced_axial_load_has_no_net_force_across_the_chord():
    made = Joint("K", Chord("CHS 273x10"), [Brace("CHS 88.9x5", 30), Brace("CHS 88.9x5", 90)], gap=30)
    assert load_cases(made, ["balanced-axial"])[0].amounts == pytest.approx({1: 1, 2: -0.5})
