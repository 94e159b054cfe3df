import json
from dataclasses import replace

import numpy as np
import pytest

import tubescf
from tests.helpers import EXAMPLES, joint, scf
from tubescf import Brace, Can, Chord, Extrapolation, InputError, Joint, Stub, Weld
from tubescf.cli import main
from tubescf.geometry.solid import build_geometry
from tubescf.reading.values import change_range
from tubescf.variation.variants import with_scaled_braces, with_scaled_chord
from tubescf.variation.welds import with_scaled_welds

CHORD = "CHS 168.3x12.5"
BRACE = "CHS 88.9x8"
JOINT = joint("X", CHORD, BRACE, weld=Weld("custom", 6, 9))
LOAD = "balanced-ipb"


@pytest.fixture(scope="module")
def found():
    return tubescf.sensitivity(JOINT, [LOAD], weld_range=(0, 0.5), wall_range="-10%, 0", mesh="coarse")


@pytest.mark.parametrize(
    ("factor", "variant", "written_out"),
    [
        ("weld", "+50 %", replace(JOINT, weld=Weld("custom", 9, 13.5))),
        ("chord-wall", "-10 %", replace(JOINT, chord=Chord("CHS 168.3x11.25"))),
        ("brace-wall", "-10 %", replace(JOINT, braces=[Brace("CHS 88.9x7.2")])),
        ("zone", "dnv", replace(JOINT, extrapolation=Extrapolation("dnv"))),
        ("stress", "principal", replace(JOINT, extrapolation=Extrapolation(stress="principal"))),
    ],
)
def test_an_effect_is_that_of_the_joint_written_out(found, factor, variant, written_out):
    other = tubescf.analyse(written_out, [LOAD], mesh="coarse")
    effects = [row for row in found.effects if (row.factor, row.variant) == (factor, variant)]
    assert len(effects) == len(found.result.governing) > 0
    for row in effects:
        expected = scf(other, LOAD, row.side, "max", row.brace).value
        assert (row.value, row.change) == pytest.approx((expected, expected / row.base - 1), abs=1e-4)
    stresses = [np.abs(result.toes[0].hot_spot[0, :, 0]).max() for result in (other, found.result)]
    if factor != "stress":
        assert effects[0].stress_change == pytest.approx(stresses[0] / stresses[1] - 1, abs=1e-4)


def test_the_tornado_has_the_greatest_effect_on_top(found):
    axes = found.plot().axes[0]
    peak = found.peaks[0]
    widths = {round(bar.get_y() + bar.get_height() / 2): bar.get_width() for bar in axes.patches[1:]}
    greatest = max((row for factor in found.factors for row in found.on(peak, factor)), key=lambda r: abs(r.change))
    assert widths[5] == pytest.approx(100 * greatest.change)
    assert axes.get_yticklabels()[-1].get_text().lower().startswith(greatest.factor.split("-")[0])


MEASURED = {"angle": [0, 90, 180, 270], "chord_leg": [5, 3, 7, 4], "brace_leg": [9, 10, 11, 12]}


@pytest.mark.parametrize(
    "weld",
    [*map(Weld, ("aws", "butt", "fillet", "butt-fillet")), Weld("custom", 6, 9), Weld("measured", legs=MEASURED)],
    ids=lambda weld: weld.profile,
)
def test_both_legs_of_every_profile_scale(weld):
    """At the crowns of a T, a chord leg is the toe's offset, and a brace leg is the height of the toe."""
    given = joint("T", CHORD, BRACE, weld=weld)
    own, scaled = (build_geometry(each).braces[0] for each in (given, with_scaled_welds(given, 1.3)))
    crowns = np.array([0, 2 * own.tube.outline.quarter])
    assert scaled.toe_offset(crowns) == pytest.approx(1.3 * own.toe_offset(crowns), abs=0.01)
    assert scaled.brace_toe(crowns) == pytest.approx(1.3 * own.brace_toe(crowns), abs=0.01)


@pytest.mark.parametrize(
    "given",
    [tubescf.read_joint(EXAMPLES / "chs-k-overlap.toml"), joint("T", CHORD, "CHS 168.3x8")],
    ids=["lap", "wide"],
)
def test_a_restated_weld_keeps_its_toes(given):
    own, restated = (build_geometry(each).braces[-1] for each in (given, with_scaled_welds(given, 1)))
    assert restated.brace_toe(own.samples) == pytest.approx(own.brace_toe(own.samples), abs=0.1 * own.t)
    assert restated.toe_offset(own.samples) == pytest.approx(own.toe_offset(own.samples), abs=0.15 * own.t)


def test_walls_scale_inwards_with_their_cans_and_stubs():
    chord = Chord("SHS 200x10", cans=[Can("SHS 200x16", -400, 400)])
    given = Joint("T", chord, [Brace("CHS 100x5", stub=Stub("CHS 100x8", 200))])
    thinner = with_scaled_braces(with_scaled_chord(given, 0.5), 0.75)
    assert [thinner.chord.section, thinner.chord.cans[0].section] == [tubescf.RHS(200, 200, t, 4 * t) for t in (5, 8)]
    assert thinner.braces[0] == Brace("CHS 100x3.75", stub=Stub("CHS 100x6", 200))


@pytest.mark.parametrize(
    ("given", "expected"),
    [("25%", (-0.25, 0.25)), ("±5 %", (-0.05, 0.05)), ("-10% to +50%", (-0.1, 0.5)), ("0,0.3", (0, 0.3)), (0, (0, 0))],
)
def test_a_range_as_people_write_it(given, expected):
    assert change_range("range", given) == pytest.approx(expected)


@pytest.mark.parametrize("given", [25, "0.8,1.2", "-10%", "12,5%", (0.1, -0.1), "much"])
def test_a_range_that_may_mean_something_else_is_refused(given):
    with pytest.raises(InputError, match="range"):
        change_range("range", given)


def test_the_command_reports_a_variant_that_cannot_be_built(tmp_path, capsys):
    (tmp_path / "j.toml").write_text(
        f'type = "X"\n[chord]\nsection = "{CHORD}"\n[[brace]]\nsection = "{BRACE}"\nlength = 70\n'
        '[weld]\nprofile = "custom"\nchord_leg = 6\nbrace_leg = 9\n'
    )
    flags = ["--mesh", "coarse", "--loads", LOAD, "--weld-range=0,300%", "--wall-range", "0", "--json"]
    assert main(["run", str(tmp_path / "j.toml"), *flags, "--tornado", str(tmp_path / "t.svg")]) == 0
    printed = json.loads(capsys.readouterr().out)
    (failure,) = printed["sensitivity"]["failed"]
    assert (failure["factor"], failure["variant"]) == ("weld", "+300 %") and "too short" in failure["reason"]
    assert {row["factor"] for row in printed["sensitivity"]["effects"]} == {"zone", "stress"}
    assert printed["scf"] and (tmp_path / "t.svg").exists()
