"""The worked examples of CIDECT Design Guide 3, 2nd edition.

The guide reads most of them from charts, to two digits, and its charts take a brace's area as 0.96 (4 b t).
Those get 5 %. Where it uses the equations, 1 % covers its rounding and our concentric corner radii.
"""

import json
from dataclasses import replace
from math import cos, pi, radians, sin

import pytest

from tests.helpers import EXAMPLES, joint
from tubescf import RHS, Brace, Chord, InputError, Joint, Material, Weld, static
from tubescf.cli import main

CHART, EQUATIONS = 0.05, 0.01
FACE = "chord face plastification"
WARREN = 38.66  # degrees: the truss of section 10.1


def hot(width, wall):
    """EN 10210 radii are 1.5t outside and t inside. This concentric corner leaves the same area."""
    return RHS(width, width, wall, 1.125 * wall)


def cold(width, wall):
    return RHS(width, width, wall, wall * (2 if wall <= 6 else 2.5))  # EN 10219


def least(result, brace=1, action="axial"):
    (row,) = [
        r
        for r in result.resistance + result.moment_resistance
        if (r.brace, r.action, r.governing) == (brace, action, True)
    ]
    return row


def value(result, limit_state, brace=1, action="axial"):
    rows = result.resistance + result.moment_resistance
    return next(r.value for r in rows if (r.brace, r.action, r.limit_state) == (brace, action, limit_state))


def squash(section):
    return section.area * 0.355


def test_table_4_5_brace_in_tension():
    """The chart is drawn for 90 degrees, and the guide then divides by sin(theta) alone."""
    chord, brace = hot(200, 8), hot(100, 5)
    forces = {"axial-1": 1, "chord-axial": -0.48 * squash(chord)}
    upright = least(static(joint("T", chord, brace), forces))
    assert (upright.limit_state, upright.value / 0.707) == (FACE, pytest.approx(206, rel=CHART))
    assert least(static(joint("Y", chord, brace, 45), forces)).value > 206  # "can be very conservative"


def test_table_4_6_full_width_brace_in_compression():
    chord = hot(100, 8)
    result = static(joint("T", chord, hot(100, 5)), {"chord-ipb": -0.6 * 98.2 * 0.355}, finish="hot")
    assert value(result, "chord side wall failure") == pytest.approx(657, rel=CHART)


def test_table_4_7_x_joint_in_compression():
    chord = hot(150, 10)
    result = static(joint("X", chord, hot(120, 5)), {"chord-axial": 0.6 * squash(chord)})
    assert (least(result).limit_state, least(result).value) == (FACE, pytest.approx(540, rel=CHART))


def test_table_4_9_overlap():
    result = static(Joint("K", Chord(cold(200, 8)), [Brace(cold(150, 5), 45), Brace(cold(140, 4), 45)], overlap=0.5))
    assert [least(result, n).value for n in (2, 1)] == pytest.approx([605, 815], rel=CHART)


@pytest.mark.parametrize(
    ("chord", "braces", "n", "efficiencies"),
    [
        ((180, 10), [(120, 5), (80, 3)], -0.38, [0.96, None]),
        ((180, 10), [(120, 5), (80, 3)], -0.50, [0.91, None]),
        ((150, 6.3), [(120, 5), (120, 5)], 0.46, [0.61, 0.61]),
        ((150, 6.3), [(120, 5), (80, 3)], 0.85, [0.44, None]),
        ((150, 6.3), [(80, 3), (80, 3)], 0.98, [0.74, 0.74]),
    ],
    ids=["2", "3", "5", "6", "7"],
)
def test_section_10_1_joints_of_the_warren_truss(chord, braces, n, efficiencies):
    """Table 10.5. None stands for its "> 1.0"."""
    sections = [cold(*brace) for brace in braces]
    k = Joint("K", Chord(cold(*chord)), [Brace(s, WARREN) for s in sections], eccentricity=0 if chord[0] == 180 else 8)
    result = static(k, {"chord-axial": n * squash(cold(*chord))})
    for number, (section, expected) in enumerate(zip(sections, efficiencies, strict=True), 1):
        efficiency = value(result, FACE, number) / squash(section)
        assert efficiency > 1 if expected is None else efficiency == pytest.approx(expected, rel=CHART)


@pytest.mark.parametrize(("chord_force", "efficiency"), [(-473, 0.81), (-1014, 0.74)])
def test_section_10_1_x_action_of_joints_2_and_3(chord_force, efficiency):
    """The guide reads C_X = 0.27 between two curves, where its own equation gives 0.244: hence 10 %."""
    upright, leaning = (
        least(static(joint("X", cold(180, 10), cold(120, 5), angle), {"chord-axial": chord_force})).value
        / squash(cold(120, 5))
        for angle in (90, WARREN)
    )
    assert upright / sin(radians(WARREN)) == pytest.approx(efficiency, rel=0.1) and leaning > efficiency


def test_an_unbalanced_k_joint_is_split_as_in_section_10_1():
    k = Joint("K", Chord(cold(180, 10)), [Brace(cold(120, 5), WARREN), Brace(cold(80, 3), WARREN)], eccentricity=0)
    result = static(k, {"axial-1": -432, "axial-2": 259, "chord-axial": -878})
    as_x = least(static(joint("X", cold(180, 10), cold(120, 5), WARREN), {"chord-axial": -878})).value
    assert result.checks[0].utilisation == pytest.approx(259 / least(result).value + 173 / as_x)
    assert result.checks[1].utilisation == pytest.approx(0.81, rel=CHART)


@pytest.mark.parametrize(("axial", "moment", "interaction"), [(-29.8, 31.9, 0.49), (-8.5, 51, 0.75)])
def test_section_10_2_vierendeel_joint(axial, moment, interaction):
    forces = {"axial-1": axial, "ipb-1": moment, "chord-axial": -25.5, "chord-ipb": [31.9, -31.9]}
    result = static(joint("T", hot(150, 10), hot(150, 6.3)), forces, finish="hot")
    found = [
        value(result, state, 1, action)
        for action in ("ipb", "axial")
        for state in ("local yielding of the brace", "chord side wall failure")
    ]
    assert found == pytest.approx([68.2, 68.2, 1286, 1213], rel=EQUATIONS)
    assert result.utilisation == pytest.approx(interaction, abs=0.01) and result.valid


def test_section_10_4_overlapped_joint():
    k = Joint("K", Chord(cold(180, 10)), [Brace(cold(180, 10), 45), Brace(cold(150, 10), 90)], overlap=0.75)
    result = static(k, {"axial-1": 1700, "axial-2": -1202})
    assert [least(result, n).value for n in (2, 1)] == pytest.approx([1514, 1859], rel=EQUATIONS)
    assert result.valid and len(result.resistance) == 2  # no shear check below 80 % with the hidden seam welded


def test_brace_shear_of_table_4_3_worked_by_hand():
    k = joint("K", "SHS 200x10", "SHS 100x5", 45, overlap=0.7, weld=Weld(hidden_toe="unwelded"))
    result = static(k, {"axial-1": 300, "axial-2": -300}, ultimate_strength=510)
    shear = 0.58 * 0.510 * 5 * ((0.3 * 200 + 100) + (200 + 100)) / sin(pi / 4)
    assert value(result, "brace shear, forces in balance") == pytest.approx(shear / (2 * cos(pi / 4)))
    assert result.checks[-1].utilisation == pytest.approx(600 * cos(pi / 4) / shear)


def test_out_of_plane_moment_of_equation_5_12_worked_by_hand():
    expected = 355 * 10**2 * 100 * (1.5 + 12**0.5) / 1e6
    assert least(static(joint("T", "SHS 200x10", "SHS 100x5")), 1, "opb").value == pytest.approx(expected)


def test_resistance_is_continuous_from_face_to_side_wall():
    def at(width):
        return static(joint("X", "SHS 200x8", RHS(150, width, 8))).resistance[0].value

    assert at(170.001) == pytest.approx(at(170), rel=1e-3) and at(185) == pytest.approx((at(170) + at(200)) / 2)


def test_round_braces_high_grades_and_the_second_plane():
    square = joint("K", "SHS 200x10", "SHS 100x5", 45, gap=60)
    plain = value(static(square), FACE)
    assert value(static(joint("K", "SHS 200x10", "CHS 100x5", 45, gap=60)), FACE) == pytest.approx(plain * pi / 4)
    s460 = static(replace(square, material=Material(yield_strength=460)), ultimate_strength=540)
    assert value(s460, FACE) / (plain * 460 / 355) == pytest.approx(0.85, abs=0.01)  # section 1.2.1: "about 15 %"
    spatial = static(replace(square, type="KK"), {"axial-1": 300, "axial-2": -300, "chord-axial": 900})
    full = squash(square.chord.section)
    assert value(spatial, FACE, 4) < plain  # by the chord's stress alone: Table 6.1
    assert spatial.checks[-1].utilisation ** 2 == pytest.approx(
        (900 / full) ** 2 + (300 * sin(pi / 4) / (0.29 * full)) ** 2
    )


def test_breaches_of_the_range_are_named():
    result = static(joint("K", "SHS 200x4.5", "SHS 140x4", 25, gap=10))
    for words in (
        "chord width / wall = 44.44",
        "brace 1 is not of class 1 or 2",
        "angle = 25",
        "gap = 10 is below its limit of 30",
    ):
        assert words in " ".join(result.breaches)
    assert not result.valid


@pytest.mark.parametrize(
    ("options", "rules"),
    [
        ({"end_distance": 100}, ["Bu and Packer", "AISC", "prEN"]),
        ({"end_distance": 145}, ["Bu and Packer", "prEN"]),
        ({"end_distance": 500}, []),
        ({"end_distance": 60, "near_end": "capped"}, []),
        ({"end_distance": 40, "near_end": "capped"}, ["prEN"]),
    ],
)
def test_a_short_end_distance_is_warned_of(options, rules):
    warnings = " ".join(static(joint("T", "SHS 200x10", "SHS 100x5", chord_options=options)).warnings)
    assert [rule for rule in ("Bu and Packer", "AISC", "prEN") if rule in warnings] == rules


def test_what_dg3_does_not_cover_is_refused():
    with pytest.raises(InputError, match="DG3 does not cover a CHS chord"):
        static(joint("T"))
    with pytest.raises(InputError, match="alone yield the chord"):
        static(joint("T", "SHS 200x10", "SHS 100x5"), {"chord-axial": 5000})


def test_the_command_prints_the_rows_and_writes_a_report(tmp_path, capsys):
    assert main(["static", str(EXAMPLES / "rhs-k-static.toml"), "--json", "--report", str(tmp_path / "r.html")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["resistance"][0].keys() >= {"brace", "limit_state", "value", "governing"}
    assert "Passes, with a utilisation of 0.81" in (tmp_path / "r.html").read_text("utf-8")  # Table 10.5, joint 6


def test_forces_may_carry_units():
    """By definition, 1 kip is 4.4482216 kN and 1 ft is 0.3048 m."""
    made = joint("T", "SHS 200x10", "SHS 150x8")
    with_units = {"axial-1": "-20 kip", "ipb-1": "5 kip-ft", "chord-axial": ["-0.9 MN", -800], "chord-ipb": "9000 Nm"}
    plain = {"axial-1": -88.964432, "ipb-1": 5 * 4.4482216 * 0.3048, "chord-axial": [-900, -800], "chord-ipb": 9}
    assert static(made, with_units).utilisation == pytest.approx(static(made, plain).utilisation)
    with pytest.raises(InputError, match="static.ipb-1.*in kNm"):
        static(made, {"ipb-1": "5 kN"})


def test_it_says_how_the_sections_were_read():
    assert any("nominal wall" in warning for warning in static(joint("T", "HSS8X8X1/2", "HSS6X6X3/8")).warnings)
    assert any("inches" in warning for warning in static(joint("T", "SHS 8x0.5", "SHS 6x0.375")).warnings)
