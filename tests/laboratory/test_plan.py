import re
import zlib
from math import asin, pi

import matplotlib
import numpy as np
import pytest

import tubescf
from tubescf import Brace, Chord, Joint, Weld
from tubescf.geometry.solid import build_geometry
from tubescf.geometry.toes import find_toes
from tubescf.laboratory.developments import developments
from tubescf.laboratory.gauge import Gauge
from tubescf.laboratory.placing import place

R, r, LEG = 84.15, 44.45, 6.0
JOINT = Joint("T", Chord("CHS 168.3x12.5"), [Brace("CHS 88.9x8")], weld=Weld("custom", LEG, 9))
POINTS_IN_MM = 72 / 25.4


@pytest.fixture(scope="module")
def plan():
    return tubescf.gauges(JOINT, mesh="coarse")


def test_a_plan_covers_the_zones_and_weighs_the_brace(plan):
    named = {(side, angle) for side in ("chord", "brace") for angle in (0, 90, 180, 270)}
    peaks = {(peak.side, round(peak.angle)) for peak in plan.result.governing}
    assert {(strip.side, strip.angle) for strip in plan.strips} == named | peaks != named
    assert all(s.scf_at_gauges == pytest.approx(s.scf, rel=0.04) and not s.notes for s in plan.strips)
    assert [row.distance for row in plan.gauges if row.name.startswith("1b0")] == [4, 8.1, 12.2, 4]  # 0.65 √(r t)
    highest = max(strip.scf for strip in plan.strips) * plan.gauges[0].force * 1e3 / (pi * 80.9 * 8)
    assert 0.45 * 355 < highest <= 0.5 * 355


def test_a_saved_plan_is_filled_in_and_read_back(plan, tmp_path):
    plan.save(tmp_path / "plan.csv")
    text = (tmp_path / "plan.csv").read_text("utf-8")
    (tmp_path / "filled.csv").write_text(re.sub(r",,([-\d.]+),", r",\1,\1,", text), "utf-8")
    found = tubescf.gauges(JOINT, tmp_path / "filled.csv", mesh="coarse")
    assert [row.ratio for row in found.gauges] == pytest.approx([1] * len(plan.gauges), abs=1e-4)
    assert len(found.brace_forces) == 5
    assert found.brace_forces[0].measured == pytest.approx(plan.gauges[0].force, rel=0.01)


def toes_in(pdf):
    """For each page, its size and the points of its orange lines in mm, from the file's own drawing commands."""
    sizes = re.findall(rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) \]", pdf)
    streams = [zlib.decompress(s) for s in re.findall(rb"stream\n(x.*?)\nendstream", pdf, re.S)]
    pages = [stream.decode("latin-1") for stream in streams if b"0.8352941176" in stream]
    for size, page in zip(sizes, pages, strict=False):
        path = re.search(r"0\.8352941176\s+0\.368627451\s+0\s+RG(.*?)\nS\n", page, re.S)[1]
        points = re.findall(r"([-\d.]+) ([-\d.]+) [ml]\b", path)
        yield np.array(size, float) / POINTS_IN_MM, np.array(points, float) / POINTS_IN_MM


def test_the_template_is_true_to_size_in_the_pdf_itself(plan, tmp_path):
    with matplotlib.rc_context({"savefig.bbox": "tight"}):
        assert plan.template(tmp_path / "t.pdf", paper="a3") == []
    (paper, on_chord), (_, on_brace), *_ = toes_in((tmp_path / "t.pdf").read_bytes())
    assert paper == pytest.approx([420, 297])
    assert np.ptp(on_chord, axis=0) == pytest.approx([2 * (R * asin(r / R) + LEG), 2 * (r + LEG)], abs=0.1)
    assert np.ptp(on_brace, axis=0) == pytest.approx([2 * pi * r, R - np.sqrt(R**2 - r**2)], abs=0.3)


def test_the_template_shows_the_walls_from_outside(plan):
    """Right, up and outwards are right-handed."""
    at = {row.name: np.array([row.x, row.y, row.z]) for row in plan.gauges}
    chord, brace = developments(plan.geometry, plan.places)[0]
    for wall, names, outwards in (
        (chord, ("1c0-1", "1c90-1", "1c180-1"), [0, 0, 1]),
        (brace, ("1b180-1", "1b270-1", "1n180-1"), [-1, -1, 0]),
    ):
        flat = {mark.label.split()[0]: np.append(mark.centre, 0) for mark in wall.marks}
        on_paper, in_space = (np.cross(p[names[1]] - p[names[0]], p[names[2]] - p[names[0]]) for p in (flat, at))
        assert on_paper[2] * (in_space @ outwards) > 0


def test_a_gauge_may_lie_above_a_toe_that_another_brace_covers():
    joint = Joint("K", JOINT.chord, [Brace("CHS 88.9x8", 45)], overlap=0.5, weld=Weld(hidden_toe="unwelded"))
    geometry = build_geometry(joint)
    toes = find_toes(geometry)
    far = place(Gauge("", 1, "brace", 0.0, 300), geometry, toes)
    assert far.toe is None and geometry.tube_of(1).local(far.point)[:2] == pytest.approx([r, 0])
    with pytest.raises(tubescf.InputError, match="no exposed toe"):
        place(Gauge("", 1, "brace", 0.0, 5), geometry, toes)
