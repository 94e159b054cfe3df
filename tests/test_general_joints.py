"""What must hold for the FE results of any joint."""

from dataclasses import replace
from math import exp, log10, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import general, joint, scf
from tubescf import Brace, Can, Stub, analyse
from tubescf.joint.loads import load_cases
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver.assembly import surface_quadrature

WIDE, NARROW = "CHS 139.7x8", "CHS 88.9x8"
LOPSIDED = general(Brace(NARROW, 60), Brace(NARROW, 110, azimuth=100, x=40, offset=15))


def values(result):
    return {(r.load, r.brace, r.side, r.position, r.angle * (r.position != "max")): r.value for r in result.scf}


def coarse(made, loads=None, **options):
    return analyse(made, loads, mesh="coarse", **options)


@pytest.mark.parametrize(
    ("named", "spelled", "loads"),
    [
        (joint("K", angle=45, eccentricity=0), general(Brace(WIDE, 45), Brace(WIDE, 135)), "balanced-axial, opb-2"),
        (joint("X"), general(Brace(WIDE), Brace(WIDE, azimuth=180), ends="free"), "balanced-ipb, balanced-opb"),
    ],
)
def test_a_general_joint_equals_the_named_type_that_it_spells_out(named, spelled, loads):
    first, second = coarse(named, loads), coarse(spelled, loads)
    assert values(second) == pytest.approx(values(first), abs=2e-3)
    assert [row.value for row in second.formulae] == pytest.approx([row.value for row in first.formulae])


@pytest.fixture(scope="module")
def lopsided():
    return coarse(LOPSIDED, "axial-1, opb-2, torsion-2")


@settings(max_examples=2)
@given(turn=st.floats(5, 250))
def test_turning_a_joint_about_its_chord_changes_nothing(lopsided, turn):
    braces = [replace(brace, azimuth=(brace.azimuth or 0) + turn) for brace in LOPSIDED.braces]
    turned = coarse(replace(LOPSIDED, braces=braces), lopsided.toes[0].loads)
    assert lopsided.mesh.mirror_planes == 0
    assert values(turned) == pytest.approx(values(lopsided), abs=0.02)


def test_turning_an_oblong_chord_changes_nothing():
    upright = general(Brace(NARROW), chord="RHS 160x200x12")
    on_its_side = general(Brace(NARROW, azimuth=270), chord="RHS 200x160x12")
    first, second = coarse(upright, "opb-1, chord-ipb"), coarse(on_its_side, "opb-1, chord-opb")
    for one, other in zip(first.toes, second.toes, strict=True):
        assert other.hot_spot * [[[1]], [[-1]]] == pytest.approx(one.hot_spot, abs=0.01)  # its face is the -y one


def test_a_can_as_long_as_the_chord_is_a_thicker_chord():
    canned = joint("Y", angle=50, chord_options={"length": 2000, "cans": [Can("CHS 273x20", -1000, 1000)]})
    thicker = joint("Y", "CHS 273x20", angle=50, chord_options={"length": 2000})
    result = coarse(canned, "axial-1, chord-axial")
    assert values(result) == pytest.approx(values(coarse(thicker, "axial-1, chord-axial"))) and not result.girth


def test_carry_over_is_reciprocal():
    """Maxwell and Betti: brace 2 moves as far under a pull on brace 1 as brace 1 under the same pull on brace 2."""
    model = Model.of(LOPSIDED, PRESETS["coarse"])
    moved = model.solve(load_cases(LOPSIDED, "axial-1, axial-2")).in_image(0)

    def along_axis(number):
        areas = surface_quadrature(model.mesh, model.mesh.faces[f"brace-{number}-end"])[1].sum(1)
        return np.einsum("n,nil,i->l", areas / areas.sum(), moved, model.geometry.braces[number - 1].tube.axis)

    first, second = along_axis(1), along_axis(2)
    assert first[1] == pytest.approx(second[0], rel=1e-3) and abs(first[1]) > 0.05 * first[0]


def test_frame_forces_give_one_result_whatever_the_chords_length_and_supports():
    chords = ({"length": 700}, {"length": 6000, "ends": "pinned"})
    short, long = (coarse(joint("T", chord_options=options), "axial-1", forces="frame") for options in chords)
    assert values(short) == pytest.approx(values(long), abs=0.01) and "the chord runs on" in short.warnings[-1]


def test_frame_forces_are_the_models_less_its_own_moment():
    """Beam theory: a pull of P at the middle of a pinned span L gives a moment PL/4 there, which stretches +z."""
    made = joint("T", chord_options={"length": 4000, "ends": "pinned"})
    by_hand = coarse(made, "axial-1, chord-ipb").superpose({"axial-1": 1, "chord-ipb": -1})
    for toe, expected in zip(coarse(made, "axial-1", forces="frame").toes, by_hand, strict=True):
        assert toe.hot_spot[0] == pytest.approx(expected, abs=0.01 * np.abs(expected).max())


def test_a_girth_weld_has_the_scf_of_shell_theory():
    """DNV-RP-C203, section 3.3.7, for a step of 12.5 to 20 mm with a 30 mm taper. It is a fit to shell theory."""
    canned = coarse(general(Brace(NARROW), cans=[Can("CHS 273x20", -500, 500)]), "chord-axial")
    size = log10(273 / 12.5)
    stiffer = 1 + 1.6 ** (1.5 - 1 / size + 3 / size**2)
    expected = 1 + 6 * 3.75 / 12.5 / stiffer * exp(-1.82 * 30 / sqrt(273 * 12.5) / stiffer)
    rows = {row.side: row.value for row in canned.girth}
    assert rows["girth-1-inner"] == rows["girth-2-inner"] == pytest.approx(expected, rel=0.04)
    assert rows["girth-1-outer"] == pytest.approx(2 - expected, abs=0.06)
    assert {row.side for row in canned.scf} == {"chord", "brace"}


def test_chord_shear_and_torsion_give_the_stresses_of_beam_theory():
    """At x = 530, a shear V towards +z on the +x face comes with a moment Vx that stretches +z."""
    made = general(Brace(NARROW), cans=[Can("CHS 273x12.6", -529.6, 529.6)])  # a step too small to matter
    canned = coarse(made, "chord-shear-ip, chord-torsion")
    outer, inner = (next(t for t in canned.toes if t.side == f"girth-2-{face}") for face in ("outer", "inner"))
    mean = (outer.hot_spot + inner.hot_spot) / 2
    inertia, radius = np.pi / 64 * (273**4 - 248**4), (273 - 12.5) / 2
    assert mean[0, 0, 0] == pytest.approx(1e3 * 530 * radius / inertia, rel=0.02)
    assert mean[0, 30, 2] == pytest.approx(-2e3 / (2 * np.pi * radius * 12.5), rel=0.03)  # along the line is -z there
    assert mean[1, :, 2] == pytest.approx(-1e6 * radius / (2 * inertia), rel=0.02)  # and against the twist


def test_a_stub_carries_the_braces_forces_with_the_moment_taken_at_the_node():
    made = general(Brace(NARROW, stub=Stub("CHS 88.9x10", 300)))
    result = coarse(made, "shear-op-1, torsion-1")
    outer, inner = (toe for toe in result.toes if toe.side.startswith("girth"))
    mean = (outer.hot_spot + inner.hot_spot) / 2
    inertia, radius = np.pi / 64 * (88.9**4 - 72.9**4), (88.9 - 8) / 2
    assert mean[0, 30, 0] == pytest.approx(1e3 * (136.5 + 308) * radius / inertia, rel=0.03)
    assert mean[1, :, 2] == pytest.approx(1e6 * radius / (2 * inertia), rel=0.03)
    assert scf(result, "shear-op-1", "chord", "saddle").value > 1
