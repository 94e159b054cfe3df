"""Stress through the wall, at toes and roots."""

import json

import numpy as np
import pytest

from tests.helpers import DATA, general, joint, scf
from tubescf import Brace, Chord, Extrapolation, Joint, Material, Stub, Weld, analyse
from tubescf.extraction import walls
from tubescf.joint.scf import LEANING


@pytest.fixture(scope="module")
def inclined():
    return analyse(DATA / "chs-y.toml", "axial-1, ipb-1, opb-1", root=True)


def test_values_and_degree_of_bending_agree_with_an_independent_model(inclined):
    """Its `dob` is from stresses extrapolated on both faces, which allows 0.06 against a linearisation."""
    for expected in json.loads((DATA / "chs-y.json").read_text())["scf"]:
        place = [expected[key] for key in ("load", "side", "position")]
        rows = [row for row in inclined.scf if [row.load, row.side, row.position] == place]
        row = min(rows, key=lambda row: abs(row.angle - expected["angle"]))
        assert row.value == pytest.approx(expected["value"], rel=0.03, abs=0.06)
        if "dob" in expected:
            assert row.dob == pytest.approx(expected["dob"], abs=0.06) and 0 < row.dob_error < 0.06


def test_a_stress_that_symmetry_makes_nil_has_no_degree_of_bending(inclined):
    row = scf(inclined, "opb-1", "chord", "crown-toe")
    assert row.dob is None and row.membrane == row.bending == 0


def test_the_root_is_read_only_when_asked_for_and_changes_no_toe(inclined):
    plain = analyse(DATA / "chs-y.toml", "axial-1")
    toes = [row.value for row in inclined.scf if row.load == "axial-1" and row.side != "root"]
    assert [row.value for row in plain.scf] == pytest.approx(toes, abs=0.03)


def test_the_bore_at_the_root_has_the_stress_of_the_walls_inner_face(inclined):
    """The weld is short, so membrane less bending at the toe carries on to the root, with the same sign."""
    toe, root = (scf(inclined, "opb-1", side, "saddle") for side in ("brace", "root"))
    assert root.value == pytest.approx(toe.membrane - toe.bending, rel=0.15) and "bore" in root.notes[0]


def test_an_unfused_root_has_no_hot_spot_stress():
    result = analyse(joint("X", weld=Weld("fillet")), "balanced-axial", mesh="coarse", root=True)
    assert {row.side for row in result.scf} == {"chord", "brace"} and "unfused root" in result.warnings[-1]


@pytest.mark.parametrize("by", ["nodal forces", "sections"])
def test_the_section_under_a_singular_toe_carries_the_braces_forces(by, monkeypatch):
    """Statics, on a toe that is square to the brace: the wall's stresses sum to the force and to the moment."""
    if by == "sections":
        monkeypatch.setattr(walls, "_MOST_LEAN", -1)
    made = joint("T", "SHS 200x12", "CHS 100x6", extrapolation=Extrapolation("linearised"))
    result = analyse(made, "axial-1, ipb-1", mesh="coarse" if by == "nodal forces" else "normal")
    toe = result.toes[1]
    membrane, bending = np.moveaxis(toe.through_wall, -1, 0)
    depth, weights = np.polynomial.legendre.leggauss(2)
    radius = 47 + 3 * depth[:, None]
    forces = (membrane[:, None] + depth[:, None] * bending[:, None]) * 3 * weights[:, None] * radius * 2 * np.pi / 120
    assert forces[0].sum() == pytest.approx(1e3, rel=0.005)
    assert np.sum(forces[1] * radius * np.cos(np.radians(toe.angle))) == pytest.approx(1e6, rel=0.005)
    assert {row.method for row in result.scf} == {"linearised"} and not any(row.notes for row in result.scf)


@pytest.mark.parametrize(("section", "stub"), [("CHS 100x6", "CHS 100x6.01"), ("SHS 100x6", "SHS 100x6.01")])
def test_a_plain_tube_has_the_stresses_of_beam_theory(section, stub):
    """At a girth weld with next to no step. Bending through the wall is then the beam's own gradient."""
    made = general(Brace(section, length=1100, stub=Stub(stub, 700)), chord="SHS 200x20", material=Material(poisson=0))
    toe = next(t for t in analyse(made, "axial-1, ipb-1", mesh="coarse").toes if t.side == "girth-1-outer")
    tube = made.braces[0].section
    assert toe.through_wall[0] * tube.area / 1e3 == pytest.approx(np.tile([1, 0], (len(toe.angle), 1)), abs=0.01)
    assert toe.through_wall[1, 0] * tube.modulus_in_plane / 1e6 == pytest.approx([47 / 50, 3 / 50], abs=0.01)


def test_every_exposed_point_of_an_overlap_has_a_value():
    result = analyse(joint("K", angle=50, overlap=0.5), "ipb-1", mesh="coarse")
    assert all(np.isfinite(toe.hot_spot).all() and np.isfinite(toe.through_wall).all() for toe in result.toes)
    assert not any("no SCF" in warning for warning in result.warnings)
    assert all(toe.averaged.any() for toe in result.toes if toe.side != "brace")
    beside = [t.through_wall[0].sum(-1)[~t.linearised] - t.hot_spot[0, ~t.linearised, 0] for t in result.toes]
    assert np.abs(np.concatenate(beside)).mean() < 0.05 * max(np.abs(toe.hot_spot).max() for toe in result.toes)


def test_stress_does_not_leap_where_the_toes_of_a_bare_overlap_meet():
    """A mean over one wall thickness of toe is near the extrapolated values beside it, as the solid mesher finds."""
    braces = [Brace("CHS 237x20.7", 34), Brace("CHS 237x20.7", 90)]
    made = Joint("K", Chord("CHS 305.5x20.7"), braces, overlap=0.45, weld=Weld("none"))
    for toe in analyse(made, "axial-2", mesh="coarse").toes:
        stress = np.abs(toe.hot_spot[0, :, 0])
        assert stress[toe.linearised].max(initial=0) < 1.2 * stress[~toe.linearised].max()


def test_a_wide_overlap_has_no_spike_and_its_leaning_cuts_are_flagged():
    """Membrane stress is smooth along a toe. Where few modes reach a window, a parabola would magnify errors."""
    wide = joint(
        "K", chord="CHS 323.9x20", brace="CHS 244.5x20", angle=60, overlap=0.34, chord_options={"length": 2591.2}
    )
    result = analyse(wide, ["ipb-1"])
    highest = max(np.abs(toe.hot_spot).max() for toe in result.toes)
    on_braces = [toe for toe in result.toes if toe.side == "brace"]
    assert all(np.abs(toe.through_wall).max() < highest for toe in on_braces)
    assert not any(toe.leaning.any() for toe in result.toes if toe.side == "chord")
    wider = analyse(joint("T", brace="CHS 244.5x10"), ["axial-1"], mesh="coarse")
    assert LEANING in scf(wider, "axial-1", "brace", "saddle").notes
    assert LEANING not in scf(wider, "axial-1", "brace", "crown-toe").notes
