import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.general_joints import spelled_out
from tests.helpers import joint
from tubescf import Brace, Can, Chord, Joint, Stub, analyse, export
from tubescf.assessment.frames.beams import beam_work
from tubescf.joint.loads import ALL_ACTIONS, load_cases

E = 210_000
G = E / 2.6
LOADS = ["axial-1", "ipb-1", "opb-1"]


def inertia(section):
    return section.modulus_in_plane * section.height / 2


def work(made, names, shear=False):
    return beam_work(made, load_cases(made, names, "frame"), shear)


def solved(made, loads):
    return analyse(made, loads, mesh="coarse", threads=1)


def own(table):
    return table.query("response == load").set_index("load")


@cache
def y_joint(chord_length, brace_length, ends):
    made = Joint("Y", Chord("CHS 400x16", chord_length, ends=ends), [Brace("CHS 200x10", 60, brace_length)])
    return own(solved(made, [f"{action}-1" for action in ALL_ACTIONS]).flexibility())


def test_the_frame_matches_beam_theory():
    """Each half of the chord is a cantilever from the joint, with half of the load and no mean moment at its root."""
    t = Joint("T", Chord("CHS 273x12.5", 3000), [Brace("CHS 139.7x8", 90, 600)])
    chord = t.layout.chord_section
    brace = t.layout.brace(1).section
    expected = [
        1e6 * (600 / (E * brace.area) + 3000**3 / (48 * E * inertia(chord))),
        1e12 * (600 / (E * inertia(brace)) + 3000 / (4 * E * inertia(chord))),
        1e12 * (600 / (E * inertia(brace)) + 3000 / (4 * G * 2 * inertia(chord))),
    ]
    assert work(t, LOADS) == pytest.approx(np.diag(expected), rel=1e-9, abs=1e-6)
    by_shear = work(t, ["axial-1"], shear=True) - expected[0]
    assert by_shear.item() == pytest.approx(1e6 * 3000 / (4 * G * chord.area / 2), rel=0.005)  # a thin tube's A / 2


def test_cans_and_stubs_are_beams_in_series():
    def made(cans=(), stub=None):
        return Joint("T", Chord("CHS 273x10", 3000, cans=cans), [Brace("CHS 139.7x5", 90, 900, stub=stub)])

    def stretch(thin, thick, length, taper):
        """Of 1 kN, against the thin section throughout. The area changes linearly along the taper."""
        mean = np.log(thick.area / thin.area) / (thick.area - thin.area)
        return 1e6 * (length / thick.area + taper * mean - (length + taper) / thin.area) / E

    plain = made()
    stubbed = made(stub=Stub("CHS 139.7x8", 300))
    canned = made(cans=[Can("CHS 273x16", -200, 400)])
    brace = plain.layout.brace(1).section, stubbed.layout.brace(1).section
    chord = plain.layout.chord_section, canned.layout.chord_section
    assert (work(stubbed, ["axial-1"]) - work(plain, ["axial-1"])).item() == pytest.approx(stretch(*brace, 300, 12))
    assert (work(canned, ["chord-axial"]) - work(plain, ["chord-axial"])).item() == pytest.approx(
        stretch(*chord, 600, 48)
    )


@settings(max_examples=10)
@given(st.integers(0, 359), st.integers(30, 90), st.integers(30, 90))
def test_the_frame_is_reciprocal_and_the_same_however_it_is_turned(turn, first, second):
    kk = Joint("KK", Chord("CHS 273x10"), [Brace("CHS 88.9x5", a, 600) for a in (first, second)], gap=30)
    names = [f"{action}-{number}" for number in (1, 4) for action in ALL_ACTIONS]
    upright, turned = (spelled_out(kk, angle) for angle in (0, turn))
    matrix = work(upright, names, shear=True)
    assert matrix == pytest.approx(matrix.T) and (np.linalg.eigvalsh(matrix) > 0).all()
    assert work(turned, names, shear=True) == pytest.approx(matrix, abs=1e-6)


def test_flexibility_is_positive_and_independent_of_lengths_and_supports():
    short = y_joint(3000, 700, "pinned")["value"]
    assert (short > 0).all()
    assert y_joint(9000, 1500, "free")["value"].to_numpy() == pytest.approx(short.to_numpy(), rel=0.01)


def test_fessler_and_buitrago_stand_beside_it():
    """They are fits to tests and to shell models, which differ from each other by up to 40 % here."""
    table = y_joint(3000, 700, "pinned")
    for source in ("fessler", "buitrago"):
        ratios = table.loc[LOADS, "value"] / table.loc[LOADS, source]
        assert ((ratios > 0.7) & (ratios < 1.3)).all()
        assert table.loc["torsion-1", source] is None
    assert table.loc[LOADS, "fessler_valid"].all()
    assert list(table.loc[LOADS, "buitrago_valid"]) == [True, True, False]


def test_an_x_joints_balanced_moments_twist_no_chord():
    """So the flexibility is the solid's movement less that of the braces alone."""
    x = joint("X", chord_options={"length": 6000})
    result = solved(x, ["balanced-opb"])
    brace = x.layout.brace(1)
    expected = result.work.item() / 2e6 - 1e6 * brace.length / (E * inertia(brace.section))
    assert expected > 0 and result.flexibility()["value"].item() == pytest.approx(expected)


def test_a_k_joints_cross_flexibilities_are_reciprocal_mirrored_and_local():
    k = joint("K", angle=45, gap=40, chord_options={"length": 3000, "ends": "free"})
    loads = [f"{action}-{number}" for number in (1, 2) for action in ("axial", "ipb", "opb")]
    table = solved(k, loads).flexibility().set_index(["response", "load"])["value"]
    assert table["axial-1", "axial-1"] == pytest.approx(table["axial-2", "axial-2"], rel=1e-5)
    assert table["axial-1", "ipb-1"] == pytest.approx(-table["axial-2", "ipb-2"], rel=1e-5)
    assert table["axial-1", "ipb-2"] / 1000 == pytest.approx(table["ipb-2", "axial-1"], rel=1e-5)  # Maxwell and Betti
    for action in ("axial", "opb"):
        assert 0 < table[f"{action}-1", f"{action}-2"] < table[f"{action}-1", f"{action}-1"]


def test_the_exported_influence_matrix_superposes(tmp_path):
    t = joint("T", chord_options={"length": 2500, "ends": "free"})
    export(t, tmp_path / "m.json", LOADS, mesh="coarse")
    text = (tmp_path / "m.json").read_text()
    content = json.loads(text)
    matrix = pd.DataFrame(content["influence"]).query("component == 'normal'")
    result = solved(t, LOADS)
    expected = np.concatenate(result.superpose({"axial-1": 50, "opb-1": -2}))[:, 0]
    assert (50 * matrix["axial-1"] - 2 * matrix["opb-1"]).to_numpy() == pytest.approx(expected, abs=1e-3)
    assert content["flexibility"][0]["unit"] == "mm/kN" and "NaN" not in text

    stored_earlier = replace(result, toes=[replace(toe, linearised=None) for toe in result.toes])
    assert set(stored_earlier.influence()["method"]) == {"extrapolated"}
