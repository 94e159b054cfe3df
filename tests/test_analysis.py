"""Properties that any correct model has, whatever its numbers."""

from dataclasses import replace

import numpy as np
import pytest

import tubescf
from tests.helpers import joint, scf
from tubescf import Brace, Chord, Extrapolation, Joint, Material, Weld, analyse, analysis
from tubescf.exports.whole import unfold
from tubescf.extraction.fields import nodal_strains
from tubescf.extraction.zone_gauges import ZoneGauges
from tubescf.joint.loads import load_cases
from tubescf.meshing.density import PRESETS
from tubescf.model import Model


@pytest.fixture(scope="module")
def k_result():
    return analyse(joint("K", angle=45, gap=40), mesh="coarse")


@pytest.mark.parametrize(
    "symmetric",
    [
        joint("X", chord_options={"ends": "pinned"}),
        joint("X", "SHS 200x10", "CHS 114.3x8"),
        joint("KK", brace="CHS 88.9x8", angle=55, gap=60, plane_angle=70),
        joint("K", brace="CHS 168.3x10", angle=50, overlap=0.5),
    ],
    ids=["pinned X", "free X", "KK", "overlap"],
)
def test_symmetric_solve_equals_the_full_one(symmetric):
    model, cases = Model.of(symmetric, PRESETS["coarse"]), load_cases(symmetric)
    part = replace(model.mesh, wall_lines=None)
    geometry, whole, numbers = unfold(model.geometry, part)
    halved, full = (
        m.solve(cases, np.ones_like(m.allowances))  # a low order keeps the whole joint small
        for m in (replace(model, mesh=part), replace(model, geometry=geometry, mesh=whole))
    )
    assert len(part.mirrors) >= 1 and len(whole.mirrors) == 0
    assert halved.work == pytest.approx(full.work, abs=1e-6 * np.abs(full.work).max())
    strain = nodal_strains(full.space.mesh, full.in_image(0))
    inside = np.abs(part.nodes @ part.mirrors.T).min(1) > 1e-3  # a node on a plane has more cells in the whole
    for image, reflection in enumerate(halved.mirrors.reflections):
        own = nodal_strains(halved.space.mesh, halved.in_image(image))[inside]
        miss = (
            np.einsum("ia,nabl,jb->nijl", reflection, own, reflection, optimize=True) - strain[numbers[image, inside]]
        )
        assert (np.abs(miss).max((0, 1, 2)) < 1e-5 * np.abs(strain).max((0, 1, 2))).all()

    # A gauge on an element edge may read either element, so all are moved a little off the edges.
    toes = [replace(toe, start=toe.start + (0.0137, 0.0071)) for toe in model.toes]
    in_part, in_whole = (
        np.concatenate(ZoneGauges(mesh, toes, model.zones).read(solution, symmetric.material), 1)
        for mesh, solution in ((part, halved), (whole, full))
    )
    readable = np.concatenate([zone.readable for zone in model.zones])
    for own, expected in zip(in_part[:, readable], in_whole[:, readable], strict=True):
        assert np.abs(own - expected).max() < 1e-4 * np.abs(expected).max()


def test_mirrored_joint_gives_mirrored_scfs():
    braces = [Brace("CHS 139.7x8", 40), Brace("CHS 88.9x6.3", 70)]
    one, other = (
        analyse(Joint("K", Chord("CHS 273x12.5"), order, gap=50), [f"axial-{n}", f"ipb-{n}", f"opb-{n}"], mesh="coarse")
        for order, n in ((braces, 1), (braces[::-1], 2))
    )
    for toe in one.toes:
        (image,) = [t for t in other.toes if (t.brace, t.side) == (3 - toe.brace, toe.side)]
        mirrored = image.hot_spot[:, np.argsort((180 - image.angle) % 360), 0] * [[1], [-1], [1]]
        scale = np.abs(one.toes[0].hot_spot[..., 0]).max(1, keepdims=True)
        assert np.abs((toe.hot_spot[..., 0] - mirrored) / scale).max() < 0.01


def test_the_two_planes_of_a_kk_joint_mirror_each_other():
    result = analyse(joint("KK", brace="CHS 88.9x8", angle=55, gap=60), ["axial-1", "axial-4"], mesh="coarse")
    first, fourth = (next(toe for toe in result.toes if toe.brace == number) for number in (1, 4))
    turned = fourth.hot_spot[1, np.argsort((fourth.angle + 180) % 360)]
    assert turned == pytest.approx(first.hot_spot[0], abs=1e-6)


def test_little_is_lost_with_the_modes_that_are_left_out():
    made = joint("X", "CHS 177.8x20", "CHS 88.9x12.5")
    model, cases = Model.of(made, PRESETS["normal"]), load_cases(made, ["balanced-axial"])
    lean, full = (
        model.solve(cases),
        replace(model, mesh=replace(model.mesh, wall_lines=None)).solve(cases, model.allowances + 9),
    )
    assert len(full.space.carriers) == len(model.mesh.nodes) > 2.5 * len(lean.space.carriers)
    fewer, every = (np.array([r.hot_spot for r in model.read_out.read(solution)]) for solution in (lean, full))
    assert 0 < np.abs(fewer - every).max() < 0.01 * np.abs(every).max()


def test_the_longest_chord_solves_and_its_length_does_not_matter_to_a_pure_moment():
    usual, longest = (
        analyse(joint("T", chord_options={"length": sizes * 273, "ends": "pinned"}), ["chord-ipb"], mesh="coarse")
        for sizes in (20, 250)
    )
    assert scf(longest, "chord-ipb", "chord", "max").value == pytest.approx(
        scf(usual, "chord-ipb", "chord", "max").value, rel=2e-3
    )


def test_a_very_wide_gap_approaches_the_y_joint():
    """In-plane bending, as the other loads also depend on the brace's place in the span."""
    long = {"length": 12000}
    single = analyse(joint("Y", angle=45, chord_options=long), ["ipb-1"], mesh="coarse")

    def difference(gap):
        pair = analyse(joint("K", angle=45, gap=gap, chord_options=long), ["ipb-1"], mesh="coarse")
        alone = single.toes[0].hot_spot[..., 0]
        return np.abs(pair.toes[0].hot_spot[..., 0] - alone).max() / np.abs(alone).max()

    assert difference(800) < 0.02 < difference(40)


def test_scfs_do_not_depend_on_size_or_stiffness():
    def scaled(k, youngs_modulus):
        options = {"weld": Weld("butt"), "extrapolation": Extrapolation("dnv"), "material": Material(youngs_modulus)}
        made = tubescf.joint_from_ratios("T", diameter=200 * k, beta=0.5, gamma=10, tau=0.6, **options)
        return [row.value for row in analyse(made, ["axial-1"], mesh="coarse").scf]

    assert scaled(1, 210e3) == pytest.approx(scaled(8, 70e3), rel=0.003)


def test_a_combination_is_the_sum_of_its_unit_loads(k_result):
    summed, solved = k_result.superpose({"axial-1": 200, "axial-2": -200}), k_result.superpose({"balanced-axial": 200})
    assert np.concatenate(summed) == pytest.approx(np.concatenate(solved), abs=1e-5)
    assert np.abs(solved[0][:, 0]).max() * np.pi * (139.7 - 8) * 8 / 200e3 == pytest.approx(
        scf(k_result, "balanced-axial", "chord", "max").value
    )


def test_a_small_brace_barely_disturbs_the_chords_own_stress():
    """Beam theory: 1 on the side of the chord in tension, and the toe's own raising is small."""
    small = joint("T", "CHS 400x20", "CHS 60x2.5", weld=Weld("none"))
    result = analyse(small, ["chord-axial", "chord-ipb"], mesh="coarse")
    for load in ("chord-axial", "chord-ipb"):
        assert scf(result, load, "chord", "crown-toe").value == pytest.approx(1, abs=0.06)


def test_signs_and_names_follow_the_conventions(k_result):
    assert scf(k_result, "axial-1", "chord", "crown-toe").angle == 0
    assert scf(k_result, "axial-2", "chord", "crown-toe", brace=2).angle == 180
    assert scf(k_result, "ipb-1", "chord", "crown-toe").value > 1
    saddles = [r for r in k_result.scf if (r.load, r.brace, r.side, r.position) == ("opb-1", 1, "chord", "saddle")]
    assert [(r.angle, r.value > 0) for r in saddles] == [(90, True), (270, False)]
    assert scf(k_result, "balanced-axial", "chord", "max", brace=2).value > 1
    assert all(row.error > 0 for row in k_result.scf)


def test_formulae_stand_beside_fe_for_the_same_load(k_result):
    assert {row.source for row in k_result.formulae} == {"den", "cidect", "efthymiou"}
    row = next(r for r in k_result.formulae if (r.source, r.load, r.side) == ("efthymiou", "balanced-axial", "chord"))
    assert row.ratio == pytest.approx(scf(k_result, "balanced-axial", "chord", "max").value / row.value)
    assert len(k_result.to_frame()) == len(k_result.scf)


def test_tolerance_refines_until_it_is_met():
    result = analyse(joint("X"), ["balanced-axial"], mesh="coarse", tolerance=0.01)
    assert (
        result.tolerance_met
        and result.mesh.unknowns > analyse(joint("X"), ["balanced-axial"], mesh="coarse").mesh.unknowns
    )
    assert all(row.error <= 0.01 * abs(row.value) for row in result.governing)


def test_an_unmet_tolerance_is_reported(monkeypatch):
    monkeypatch.setattr(analysis, "REFINEMENTS", {name: PRESETS[name] for name in ("coarse", "normal")})
    result = analyse(joint("X"), ["balanced-axial"], mesh="coarse", tolerance=1e-5)
    assert result.to_dict()["tolerance_met"] is False and result.mesh.preset == "normal"
    assert "was not met" in result.warnings[0]


def test_the_estimate_covers_the_change_to_a_finer_mesh():
    normal, fine = (analyse(joint("X"), ["balanced-axial", "balanced-ipb"], mesh=name) for name in ("normal", "fine"))
    for row, finer in zip(normal.scf, fine.scf, strict=True):
        assert abs(row.value - finer.value) <= row.error
    assert normal.relative_error < 0.03


def test_public_names_exist():
    assert all(getattr(tubescf, name) for name in tubescf.__all__)
