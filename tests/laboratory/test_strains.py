"""Strains against beam theory far from the joint, and against the joint's own read-out near it."""

from math import cos, pi, radians, sin

import numpy as np
import pytest

import tubescf
from tubescf import Brace, Chord, InputError, Joint

D, T, CHORD_D, CHORD_T = 88.9, 8.0, 168.3, 16.0
E, NU = 210_000, 0.3
JOINT = Joint("Y", Chord(f"CHS {CHORD_D}x{CHORD_T}", 2000), [Brace(f"CHS {D}x{T}", 55, 900)])
AREA = pi / 4 * (D**2 - (D - 2 * T) ** 2)
INERTIA = pi / 64 * (D**4 - (D - 2 * T) ** 4)
CHORD_INERTIA = pi / 64 * (CHORD_D**4 - (CHORD_D - 2 * CHORD_T) ** 4)
AXIAL = 1e6 * 50e3 / (E * AREA)  # microstrain under 50 kN
BENDING = 1e6 * 2e6 * D / 2 / (E * INERTIA)  # and under 2 kNm
SHEAR_ANGLE = BENDING * (1 + NU)  # under a torque of 2 kNm: T r / (G 2 I)
STATION = 600  # mm from the toe


def gauge(name, load="axial-1", force=50, angle=0, distance=STATION, side="brace", brace=1, **more):
    listed = {"name": name, "brace": brace, "side": side, "angle": angle, "distance": distance}
    return listed | {"load": load, "force": force} | more


THEORY = [
    (gauge("tension", angle=37), AXIAL),
    (gauge("compression", force=-50, angle=200), -AXIAL),
    (gauge("newtons", force="50000 N"), AXIAL),
    (gauge("poisson", direction=90), -NU * AXIAL),
    (gauge("hoop", direction="hoop", angle=120), -NU * AXIAL),
    (gauge("askew", direction=30), AXIAL * (0.75 - NU * 0.25)),
    (gauge("bore", surface="inner", angle=250), AXIAL),
    (gauge("ipb", "ipb-1", 2), BENDING),
    (gauge("ipb behind", "ipb-1", 2, 150), BENDING * cos(radians(150))),
    (gauge("opb", "opb-1", "2000 Nm", 60), BENDING * sin(radians(60))),
    (gauge("opb behind", "opb-1", 2, 270), -BENDING),
    (gauge("bent bore", "ipb-1", 2, side="brace inner"), BENDING * (D - 2 * T) / D),
    # 100 mm of hoop span 129 degrees, and the mean of a cosine is sin(a) / a.
    (gauge("long", "ipb-1", 2, direction=90, length=100), -NU * BENDING * sin(100 / D) / (100 / D)),
    (gauge("long bore", "ipb-1", 2, direction=90, length=72.9, surface="inner"), -NU * BENDING * 72.9 / D * sin(1)),
    (gauge("chord top", "chord-ipb", 9, 0, 700, "chord", 0), 9e12 * CHORD_D / 2 / (E * CHORD_INERTIA)),
    (gauge("chord flank", "chord-opb", 9, 270, -700, "chord", 0), -9e12 * CHORD_D / 2 / (E * CHORD_INERTIA)),
]
TWISTED = [gauge(f"twist {direction}", "torsion-1", 2, 20, direction=direction) for direction in (45, -45)]
NEAR = [
    gauge("S", side="chord", angle="saddle", distance=6.4, count=3, pitch=4.8, direction="tee"),
    gauge("B", angle=90, distance=4, count=3, pitch=4),
    gauge("mean", angle=90, distance=8, length=8),
    gauge("along", angle=90, distance=60, path="axial"),
    gauge("normal", angle=90, distance=60),
]


@pytest.fixture(scope="module")
def found():
    return tubescf.gauges(JOINT, [row for row, _ in THEORY] + TWISTED + NEAR, mesh="coarse")


@pytest.fixture(scope="module")
def rows(found):
    return {row.name: row for row in found.gauges}


@pytest.mark.parametrize(("listed", "expected"), THEORY, ids=[row["name"] for row, _ in THEORY])
def test_far_from_the_joint_strain_is_that_of_beam_theory(rows, listed, expected):
    row = rows[listed["name"]]
    assert row.strain == pytest.approx(expected, rel=0.01)
    assert abs(row.strain - expected) < row.error < 0.03 * max(AXIAL, BENDING)


def test_a_direction_turns_towards_greater_angles(rows):
    """A right-handed torque stretches the right-handed helix, and the brace's frame says which one that is."""
    hand = np.linalg.det(JOINT.layout.brace(1).frame)
    assert rows["twist 45"].strain == pytest.approx(hand * SHEAR_ANGLE / 2, rel=0.01)
    assert rows["twist -45"].strain == pytest.approx(-hand * SHEAR_ANGLE / 2, rel=0.01)


def test_a_long_gauge_reads_the_mean_of_a_steep_strain(rows):
    simpson = (rows["B-1"].strain + 4 * rows["B-2"].strain + rows["B-3"].strain) / 6
    assert rows["mean"].strain == pytest.approx(simpson, rel=0.005)
    assert rows["mean"].strain != pytest.approx(rows["B-2"].strain, rel=0.01)


def test_a_path_runs_normal_to_the_toe_or_along_the_axis(rows):
    assert (rows["along"].y, rows["along"].path) == (pytest.approx(D / 2), "axial")
    assert rows["normal"].y < 0.9 * D / 2 and rows["normal"].path == "normal"
    assert rows["tension"].path == "axial"


def test_a_strip_gives_the_scf_that_the_joint_has_there(found):
    for strip in found.strips:
        own = next(r for r in found.result.scf if (r.load, r.side, r.angle) == ("axial-1", strip.side, 90))
        assert (strip.sncf, strip.scf) == pytest.approx((own.sncf, own.value), rel=1e-5)
        assert (strip.sncf_at_gauges, strip.scf_at_gauges) == pytest.approx((own.sncf, own.value), rel=0.02)
        assert strip.measured_sncf is None
    assert [(strip.side, len(strip.notes)) for strip in found.strips] == [("chord", 0), ("brace", 1)]


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        (gauge("G", distance=2, length=6), "reaches onto the weld of brace 1"),
        (gauge("G", side="chord", distance=2, length=6), "reaches onto the weld of brace 1"),
        (gauge("G", side="chord", distance=-40), "Only on the inner surface"),
        (gauge("G", distance=2000), "beyond the end of brace 1"),
        (gauge("G", side="chord", distance=2000), "beyond the chord"),
        (gauge("G", distance=-60, surface="inner"), "below the root"),
        (gauge("G", side="through-brace"), "no exposed toe"),
        (gauge("G", angle="B"), "no position B"),
        (gauge("G", brace=0), "brace 0 has no toe"),
    ],
)
def test_a_gauge_that_cannot_be_glued_is_refused(listed, message):
    with pytest.raises(InputError, match=f"row 1, gauge 'G': .*{message}"):
        tubescf.gauges(JOINT, [listed])
