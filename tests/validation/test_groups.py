"""Formulae beside general joints, under frame forces, and beside FE peaks."""

from dataclasses import replace

import pytest

from tests.general_joints import spelled_out
from tests.helpers import joint
from tubescf import Brace, Can, Chord, Joint, Stub, formulae, joint_from_ratios
from tubescf.joint.scf import Scf
from tubescf.validation.formulae import compare
from tubescf.validation.planar import OTHER_PLANES

NAMED = {
    "Y": joint("Y", angle=50),
    "X": joint("X", angle=60),
    "K": joint("K", angle=45, gap=40),
    "lapped K": joint("K", angle=45, overlap=0.5),
    "KT": joint("KT", angle=40, gap=(30, 45)),
    "KK": joint("KK", brace="CHS 88.9x5", angle=45, gap=30),
    "RHS X": joint("X", "RHS 250x200x10", "SHS 100x5"),
    "RHS K": joint("K", "RHS 250x200x10", "SHS 100x5", 45, gap=60),
}


def table(rows):
    return {(r.source, r.load, r.brace, r.side, r.position): (pytest.approx(r.value), r.valid) for r in rows}


@pytest.mark.parametrize("name", NAMED)
def test_a_general_joint_gets_the_rows_of_the_type_that_it_spells_out(name):
    named = NAMED[name]
    loads = list(dict.fromkeys(row.load for row in formulae(named)))
    assert loads and table(formulae(spelled_out(named), loads)) == table(formulae(named))


@pytest.mark.parametrize("name", NAMED)
def test_turning_a_joint_moves_only_the_chords_moment(name):
    upright = formulae(spelled_out(NAMED[name]))
    turned = formulae(spelled_out(NAMED[name], turn=90, mirror_x=True))
    swapped = {"chord-ipb": "chord-opb", "chord-opb": "chord-ipb"}
    assert table(replace(row, load=swapped.get(row.load, row.load)) for row in turned) == table(upright)


def test_each_plane_of_a_kk_joint_has_the_planar_values():
    rows = formulae(NAMED["KK"], ["antisymmetric-axial"])
    planar = formulae(joint("K", brace="CHS 88.9x5", angle=45, gap=30), ["balanced-axial"])
    assert [row.value for row in rows] == pytest.approx(2 * [row.value for row in planar])
    assert all(OTHER_PLANES in row.notes for row in rows) and not any(OTHER_PLANES in row.notes for row in planar)


def test_cans_and_stubs_give_the_parameters_at_the_weld():
    brace = Brace("CHS 139.7x5", stub=Stub("CHS 139.7x8", 300))
    canned = Joint("T", Chord("CHS 273x8", 2000, cans=[Can("CHS 273x12.5", -300, 300)]), [brace])
    assert table(formulae(canned)) == table(formulae(joint("T", chord_options={"length": 2000})))


@pytest.mark.parametrize(
    ("cans", "braces", "words"),
    [
        ([Can("CHS 273x16", 20, 400)], [{}], "wall changes"),
        ([], [{"offset": 20}], "offset"),
        ([], [{"angle": 40, "x": -150}, {"angle": 70, "x": 150}], "lean the same way"),
        ([], [{"angle": 60}, {"angle": 60, "azimuth": 180}], "lean the same way"),
        ([], [{"x": x} for x in (-450, -150, 150, 450)], "no K or KT"),
    ],
)
def test_what_no_formula_has_a_parameter_for_is_flagged(cans, braces, words):
    rows = formulae(Joint("general", Chord("CHS 273x12.5", cans=cans), [Brace("CHS 139.7x8", **b) for b in braces]))
    assert rows and all(not row.valid and words in " ".join(row.notes) for row in rows)


@pytest.mark.parametrize(("spacing", "valid"), [({"gap": 250}, False), ({"eccentricity": 0}, True)])
def test_cidects_chs_k_charts_are_for_no_eccentricity(spacing, valid):
    rows = formulae(joint("K", "CHS 273x10", angle=45, **spacing))
    assert {row.valid for row in rows if row.source == "cidect"} == {valid}


@pytest.mark.parametrize("type", ["Y", "X"])
def test_frame_forces_leave_out_the_span(type):
    """API RP 2A, B.8.3.2: alpha = 12 and C = 0.5, whatever the model."""

    def rows(alpha, ends, forces):
        made = joint_from_ratios(type, diameter=400, beta=0.5, gamma=16, tau=0.5, theta=60, alpha=alpha, ends=ends)
        return formulae(made, ["axial-1", "opb-1", "chord-ipb"], forces=forces)

    assert table(rows(6, "free", "frame")) == table(rows(60, "pinned", "frame"))
    in_frame, standard = ([r for r in rows(12, "fixed", f) if r.source == "efthymiou"] for f in ("frame", "model"))
    assert table(in_frame) == table(standard)
    assert in_frame[-1].load == "chord-ipb" and in_frame[-1].value == 1.25


def test_a_short_chords_relief_is_flagged_where_the_ends_are_free():
    """API RP 2A, Table B.8.2, allows F3 only with closed ends."""
    short, long = (joint_from_ratios("X", diameter=400, beta=0.8, gamma=16, tau=0.5, alpha=a) for a in (6, 20))
    relieved, plain = (formulae(made, ["balanced-opb"])[0] for made in (short, long))
    assert relieved.unsafe in relieved.notes and not plain.unsafe
    assert relieved.value < relieved.minimum == pytest.approx(plain.value)


@pytest.mark.parametrize(("peak", "is_noted"), [(4.6, True), (2.1, False)])
def test_a_peak_away_from_the_formulas_positions_is_noted(peak, is_noted):
    places = [("saddle", 90, -0.5), ("crown-toe", 0, 2.0), ("crown-heel", 180, 1.0), ("max", 63, peak)]
    scfs = [Scf("balanced-axial", 1, "chord", position, angle, value, 0, 0) for position, angle, value in places]
    scfs.append(Scf("balanced-axial", 1, "root", "max", 10, 9.0, 0, 0))
    saddle, crown, on_brace, *_ = compare(formulae(NAMED["X"], ["balanced-axial"]), scfs)
    assert (saddle.fe, saddle.peak, saddle.peak_angle, crown.fe, on_brace.peak) == (-0.5, peak, 63, 2.0, None)
    assert any("FE peak" in note for note in saddle.notes) == is_noted
