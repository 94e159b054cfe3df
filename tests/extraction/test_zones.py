"""Expected limits are worked by hand from the rules in docs/method.md."""

import numpy as np
import pytest

from tests.helpers import joint, scf
from tubescf import Extrapolation, Weld, analyse
from tubescf.extraction.hotspot import stress_measure
from tubescf.extraction.zones import zone
from tubescf.geometry.solid import build_geometry
from tubescf.geometry.toes import find_toes


def zone_at(made, side, position):
    geometry = build_geometry(made)
    toe = next(toe for toe in find_toes(geometry) if toe.side == side)
    found, i = zone(made.extrapolation, toe), list(toe.position).index(position)
    return found.distances[i], found.weights[i], toe.angle[i]


CHS, RHS = ("CHS 800x16", "CHS 400x8"), ("SHS 200x12", "SHS 100x5")


@pytest.mark.parametrize(
    ("sections", "settings", "side", "position", "limits"),
    [
        (CHS, Extrapolation(), "chord", "crown-toe", (6.4, 22.627)),
        (CHS, Extrapolation(), "chord", "saddle", (6.4, 36)),
        (CHS, Extrapolation(), "brace", "saddle", (4, 26)),
        (("CHS 177.8x20", "CHS 88.9x12.5"), Extrapolation(), "chord", "saddle", (8, 20)),
        (CHS, Extrapolation("dnv"), "chord", "saddle", (8, 34.907)),
        (RHS, Extrapolation(), "chord", "B", (4.8, 16.8)),
        (RHS, Extrapolation(), "brace", "A", (4, 9)),
        (RHS, Extrapolation("custom", l_min="0.5t", l_max=20), "chord", "C", (6, 20)),
    ],
)
def test_limits(sections, settings, side, position, limits):
    distances = zone_at(joint("T", *sections, extrapolation=settings), side, position)[0]
    assert distances[[0, -1]] == pytest.approx(limits, abs=1e-3)


def test_fits_are_exact_for_their_own_polynomials():
    x, weights, _ = zone_at(joint("T", *CHS), "chord", "saddle")
    assert weights @ (7 - 0.1 * x) == pytest.approx(7) and not weights[1:-1].any()
    x, weights, _ = zone_at(joint("T", *RHS), "chord", "B")
    assert weights @ (7 - 0.5 * x + 0.01 * x**2) == pytest.approx(7)


def test_rhs_lines_start_where_the_corner_ends_and_can_be_moved():
    assert zone_at(joint("T", *RHS), "chord", "D")[2] == pytest.approx(np.degrees(np.arctan2(40, 50)))
    moved = joint("T", *RHS, extrapolation=Extrapolation(line_offset=10))
    assert zone_at(moved, "chord", "B")[2] == pytest.approx(np.degrees(np.arctan2(50, 30)))


def test_stress_measures():
    """Mohr's circle of (60, 0, 40) has centre 30 and radius 50."""
    stress = np.array([[60.0, 0, 40], [-60, 0, 40], [0, 0, 10], [10, 100, 0]])
    assert stress_measure(stress, "principal") == pytest.approx([80, -80, 10, 100])
    assert stress_measure(stress, "dnv-effective") == pytest.approx([72, -72, 9, 90])
    assert stress_measure(np.array([100.0, 0, 20]), "dnv-effective") == pytest.approx(np.hypot(100, 18))


def test_a_gap_too_narrow_for_a_zone_is_linearised_there():
    result = analyse(joint("K", brace="CHS 139.7x5", angle=45, gap=10), ["balanced-axial"], mesh="coarse")
    crown, saddle = (scf(result, "balanced-axial", "chord", position) for position in ("crown-toe", "saddle"))
    assert (crown.method, saddle.method) == ("linearised", "extrapolated")
    assert crown.value == pytest.approx(crown.membrane + crown.bending)
    assert all(len(toe.angle) == 120 for toe in result.toes)
    assert any("no zone fits" in warning for warning in result.warnings)


def test_a_chord_end_shortens_the_zone_and_says_so():
    near_end = joint("X", "SHS 200x10", "SHS 100x5", chord_options={"end_distance": 13}, weld=Weld("custom", 2, 6))
    result = analyse(near_end, ["balanced-axial"], mesh="coarse")
    assert "cut short" in scf(result, "balanced-axial", "chord", "D").notes[0]
    assert np.nanmax(result.toes[0].read_out_points[..., 0]) == pytest.approx(63)


def test_strain_factor_follows_hookes_law():
    result = analyse(joint("X"), ["balanced-axial"], mesh="coarse")
    row, toe = scf(result, "balanced-axial", "chord", "saddle"), result.toes[0]
    normal, along, _ = toe.hot_spot[0, toe.position.index("saddle")]
    assert row.sncf / row.value == pytest.approx(1 - 0.3 * along / normal)
    assert 1.05 < row.value / row.sncf < 1.35  # tests on CHS joints give about 1.1 to 1.2


def test_a_zone_on_a_brace_stops_short_of_its_own_toe():
    """At the corner of a brace as wide as its chord, the toe turns sharply down the chord's side."""
    made = joint("Y", "SHS 333.8x8.2", "RHS 290x333.8x2.5", 30, weld=Weld("butt-fillet"))
    geometry = build_geometry(made)
    toe = next(toe for toe in find_toes(geometry) if toe.side == "brace")
    found = zone(made.extrapolation, toe)
    u, s = np.moveaxis(toe.start[:, None] + found.distances[..., None] * toe.away[:, None], -1, 0)
    above_toe = (s > geometry.braces[0].brace_toe(u)).all(1)
    assert above_toe[found.readable].all() and not above_toe.all()
