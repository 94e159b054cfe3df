"""Synthetic readings from closed formulae, so that what should be found in them is known."""

import json
from dataclasses import replace
from math import cos, pi, radians, sin
from statistics import fmean, stdev

import numpy as np
import pytest

import tubescf
from tests.helpers import EXAMPLES
from tubescf import Brace, Chord, Extrapolation, InputError, Joint
from tubescf.cli import main
from tubescf.geometry.solid import build_geometry
from tubescf.geometry.toes import find_toes
from tubescf.laboratory.brace_forces import balance_of
from tubescf.laboratory.gauge import Gauge
from tubescf.laboratory.placing import place

D, T, E = 88.9, 8.0, 210_000
AREA = pi / 4 * (D**2 - (D - 2 * T) ** 2)
MODULUS = pi / 32 * (D**4 - (D - 2 * T) ** 4) / D
NOMINAL = 1e6 * 50e3 / (E * AREA)
ZONE = Extrapolation("custom", l_min=6, l_max=16)
JOINT = Joint("T", Chord("CHS 168.3x16"), [Brace(f"CHS {D}x{T}", length=700)], extrapolation=ZONE)
# At the chord's face. The jack pulls with 47 kN of the listed 50, and off centre.
REAL = {"axial": 47.0, "ipb": 0.3, "opb": -0.2, "shear-ip": -0.4, "shear-op": 0.1}
TOE = 0.85 * T + 4.24  # the height of the AWS weld at the crown


def beam_strain(angle, station):
    """A shear towards a side makes the moment that stretches that side grow along the brace."""
    in_plane = REAL["ipb"] + REAL["shear-ip"] * station / 1e3
    out_of_plane = REAL["opb"] + REAL["shear-op"] * station / 1e3
    bending = in_plane * cos(radians(angle)) + out_of_plane * sin(radians(angle))
    return 1e6 * (1e3 * REAL["axial"] / AREA + 1e6 * bending / MODULUS) / E


def row(name, side, angle, distance, measured, direction=0):
    listed = {"name": name, "brace": 1, "side": side, "angle": angle, "distance": distance, "direction": direction}
    return listed | {"load": "axial-1", "force": 50, "measured": measured}


def ring(station):
    dip = 168.3 / 2 - np.sqrt(168.3**2 - D**2) / 2  # of the saddle
    heights = {0: TOE, 90: TOE - dip, 180: TOE, 270: TOE - dip}
    return [row(f"N{a}-{station}", "brace", a, station - toe, beam_strain(a, station)) for a, toe in heights.items()]


def parabola(x):
    return NOMINAL * (4 - 0.15 * x + 0.002 * x**2)


STRIPS = [
    *(row(f"S{x}", "chord", 90, x, parabola(x)) for x in (5, 9, 13, 18)),
    row("in the notch", "chord", 90, 2, 9 * NOMINAL),
    row("beyond", "chord", 90, 28, 0.0),
    *(row(f"P{x}", "chord", 90, x, NOMINAL * (1.2 - 0.01 * x), 90) for x in (6, 16)),
    *(row(f"C{x}", "chord", 0, x, NOMINAL * (2 - 0.05 * x)) for x in (6, 16)),
    row("failed", "chord", 0, 11, None),
]


@pytest.fixture(scope="module")
def found():
    return tubescf.gauges(JOINT, [*ring(300), *ring(600), *STRIPS], mesh="coarse")


def test_the_forces_that_were_really_applied_are_found(found):
    assert {force.action: force.measured for force in found.brace_forces} == pytest.approx(REAL, abs=1e-4)
    assert [force.fe for force in found.brace_forces] == pytest.approx([50, 0, 0, 0, 0], abs=0.05)
    assert any("its gauges show axial = 47 kN" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("angles", "actions"),
    [
        ((0, 90, 180, 270), ["axial", "ipb", "opb"]),
        ((10, 130, 250), ["axial", "ipb", "opb"]),
        ((0, 180), ["axial", "ipb"]),
        ((45, 225), ["axial"]),
        ((0, 90), []),
        ((0,), []),
    ],
)
def test_only_forces_that_the_gauges_determine_are_given(angles, actions):
    geometry = build_geometry(JOINT)
    places = [place(Gauge("", 1, "brace", angle, 400), geometry, find_toes(geometry)) for angle in angles]
    assert balance_of(geometry, places).actions == actions


def test_a_measured_strip_is_extrapolated_by_the_rule(found):
    saddle, crown = found.strips
    line_through_ends = (parabola(6) * 16 - parabola(16) * 6) / 10 / NOMINAL
    assert saddle.gauges == ("S5", "S9", "S13", "S18")
    assert saddle.measured_sncf == pytest.approx(line_through_ends)
    assert saddle.measured_scf == pytest.approx((line_through_ends + 0.3 * 1.2) / (1 - 0.3**2))
    assert crown.measured_sncf == pytest.approx(2)
    assert crown.measured_scf == pytest.approx(2 * crown.scf / crown.sncf) and "FE's ratio" in crown.notes[0]


def test_a_quadratic_rule_and_a_rosette_give_the_principal_stress():
    def reading(x, direction):
        turn = radians(direction)
        return parabola(x) * cos(turn) ** 2 + NOMINAL * (1.0 * sin(turn) ** 2 + 0.8 * sin(2 * turn))

    rosettes = [row(f"R{x}-{d}", "chord", 45, x, reading(x, d), d) for x in (6, 11, 16) for d in (0, 60, 120)]
    joint = replace(JOINT, extrapolation=replace(ZONE, fit="quadratic", stress="principal"))
    (strip,) = tubescf.gauges(joint, rosettes, mesh="coarse").strips
    least, greatest = np.linalg.eigvalsh([[4, 0.8], [0.8, 1]])
    assert (strip.measured_sncf, strip.notes) == (pytest.approx(4), ())
    assert strip.measured_scf == pytest.approx((greatest + 0.3 * least) / (1 - 0.3**2))


def test_ratios_are_measured_over_fe_with_their_mean_and_cov(found):
    ratios = [row.measured / row.strain for row in found.gauges if row.measured is not None]
    assert [row.ratio for row in found.gauges] == [*ratios, None]
    assert (found.mean, found.cov) == pytest.approx((fmean(ratios), stdev(ratios) / fmean(ratios)))


def test_under_the_applied_forces_the_model_reads_as_the_beam_does():
    applied = tubescf.gauges(JOINT, [*ring(300), *ring(600), *STRIPS], mesh="coarse", applied=True)
    assert [row.ratio for row in applied.gauges[:8]] == pytest.approx([1] * 8, abs=0.005)
    assert applied.strips[1].measured_sncf == pytest.approx(2 * 50 / 47, rel=2e-3)
    with pytest.raises(InputError, match="no reading shows a brace's forces"):
        tubescf.gauges(JOINT, STRIPS, applied=True)


@pytest.mark.parametrize(("factor", "message"), [(-1, "opposite sign"), (1e-6, "Check their unit")])
def test_readings_of_the_wrong_sign_or_unit_bring_a_warning(factor, message):
    readings = [row | {"measured": factor * row["measured"]} for row in ring(300)]
    assert any(message in warning for warning in tubescf.gauges(JOINT, readings, mesh="coarse").warnings)


def test_plots_show_the_readings(found):
    points = found.plot("parity").axes[0].containers[0][0].get_xydata()
    assert points.tolist() == [[row.strain, row.measured] for row in found.gauges[:-1]]
    lines = found.plot("extrapolation").axes[0].lines
    measured = next(line for line in lines if line.get_label() == "Measured").get_xydata()
    assert measured == pytest.approx(np.array([[x, parabola(x) / NOMINAL] for x in (5, 9, 13, 18)]))


def test_the_command_on_the_synthetic_specimen(tmp_path, capsys):
    """make_readings.py gave it 97 kN, 4 mm out of plane."""
    sheet = tmp_path / "sheet.csv"
    sheet.write_text((EXAMPLES / "specimen" / "synthetic-readings.csv").read_text().replace("1c0-1,", "<b>=1,"))
    words = ["gauges", str(EXAMPLES / "specimen" / "joint.toml"), str(sheet), "--mesh", "coarse"]
    assert main([*words, "--json", "--report", str(tmp_path / "r.html")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["gauges"][0].keys() >= {"name", "strain", "error", "measured", "ratio"}
    forces = {force["action"]: force for force in printed["brace_forces"]}
    for action, real in (("axial", 97), ("ipb", 0), ("opb", 0.388)):
        assert forces[action]["measured"] == pytest.approx(real, abs=2 * forces[action]["scatter"])
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "&lt;b&gt;=1" in page and "<b>=1" not in page and f"mean {printed['mean']:.3f}" in page

    assert main([*words, "--plan", str(sheet), "--force"]) == 2
    assert "named twice" in capsys.readouterr().err
