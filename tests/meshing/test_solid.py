"""The solid mesher, the second opinion that it gives, and `auto`."""

import json
from dataclasses import replace
from math import pi

import numpy as np
import pytest

from tests.helpers import DATA, joint, scf
from tubescf import AnalysisError, Brace, Chord, Joint, Weld, analyse, verify
from tubescf.cli import main
from tubescf.errors import NoValidMesh
from tubescf.geometry.solid import build_geometry
from tubescf.mesh.cells import cell
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solid import build
from tubescf.solid.soundness import check_walls
from verification.sample import check_mesh

STOUT = {"chord": "CHS 200x20", "brace": "CHS 100x12"}


def solid_model(made):
    return Model.of(made, PRESETS["coarse"], mesher="solid")


@pytest.mark.parametrize(
    "made",
    [
        joint("KK", **STOUT, angle=50, gap=40, plane_angle=50),
        Joint("KT", Chord("CHS 200x20"), [Brace("CHS 120x12", 45), Brace("CHS 100x12")], overlap=0.6),
        joint("Y", "CHS 200x20", "SHS 90x10", 60),
    ],
    ids=["planes-meet", "diagonals-meet", "rhs-on-chs"],
)
def test_auto_meshes_what_the_sweep_mesher_cannot_without_moving_it(made):
    record = check_mesh(made, "coarse")
    assert record["outcome"] == "meshed", record["reason"]


def test_the_sweep_mesher_names_the_way_out():
    with pytest.raises(NoValidMesh, match="Use --mesher auto"):
        Model.of(joint("KK", **STOUT, angle=50, gap=40, plane_angle=50), PRESETS["coarse"], mesher="sweep")


def test_weld_volume_on_a_flat_face_follows_pappus():
    def volume(weld):
        return solid_model(joint("T", "SHS 200x20", "CHS 100x12", weld=weld)).mesh.volume()

    def bead(chord_leg, brace_leg):
        return chord_leg * brace_leg * pi * (50 + chord_leg / 3)

    difference = volume(Weld("custom", 14, 16)) - volume(Weld("custom", 4, 9))
    assert difference == pytest.approx(bead(14, 16) - bead(4, 9), rel=0.02)


def test_a_convex_weld_has_the_same_volume_by_both_meshers():
    def volume(convexity, mesher):
        legs = {"angle": [0, 90, 180], "chord_leg": [10] * 3, "brace_leg": [12] * 3, "convexity": [convexity] * 3}
        made = joint("T", **STOUT, weld=Weld("measured", legs=legs))
        return Model.of(made, PRESETS["coarse"], mesher=mesher).mesh.volume()

    gains = [volume(2.0, mesher) - volume(0.0, mesher) for mesher in ("sweep", "solid")]
    assert gains[1] == pytest.approx(gains[0], rel=0.05)


def test_a_fillet_leaves_the_whole_end_of_the_wall_unfused():
    mesh = solid_model(joint("T", "SHS 200x20", "CHS 100x12", weld=Weld("fillet"))).mesh
    corners = mesh.nodes[mesh.boundary()["tri"][:, cell("tri", mesh.order).vertices]]
    radii = np.linalg.norm(corners.mean(1)[:, :2], axis=1)
    on_land = np.isclose(corners[..., 2], 100).all(1) & (radii > 38) & (radii < 50)
    areas = np.linalg.norm(np.cross(*(corners[on_land, 1:] - corners[on_land, :1]).swapaxes(0, 1)), axis=1) / 2
    assert areas.sum() / 2 * 2 ** len(mesh.mirrors) == pytest.approx(pi * 88 * 12, rel=0.05)


def test_no_wall_is_dented_to_unfold_a_cell():
    """A dent of 0.005 of the wall changes the stress beside it by some per cent."""
    model = solid_model(joint("Y", "SHS 80x7", "SHS 70x7", 50))
    nodes = model.mesh.nodes[np.unique(model.mesh.faces["walls"]["tri"])]
    nodes = nodes[np.linalg.norm(nodes, axis=1) < 120]
    offsets = [np.abs(model.geometry.tube_of(member).locate(nodes)[2]) for member in (0, 1)]
    assert np.min(offsets, 0).max() < 0.004 * 7


def test_it_agrees_with_the_independent_model():
    """A block-structured CalculiX model, good to 1.5 %. tests/data/README.md describes it."""
    reference = json.loads((DATA / "chs-x.json").read_text())
    result = analyse(DATA / "chs-x.toml", [reference["load"]], mesher="solid")
    assert result.to_dict()["mesher"] == "solid"
    for place, expected in reference["scf"].items():
        side, position = place.replace("crown", "crown-toe").split("_")
        assert scf(result, reference["load"], side, position).value == pytest.approx(expected, rel=0.03)


def test_verify_sets_the_peaks_side_by_side(tmp_path, capsys):
    path = tmp_path / "x.toml"
    path.write_text('type = "X"\n[chord]\nsection = "CHS 200x20"\n[[brace]]\nsection = "CHS 100x12"\n')
    assert main(["verify", str(path), "--loads", "balanced-axial,balanced-ipb", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    governing = [peak for peak in found["peaks"] if peak["governing"]]
    assert {peak["load"] for peak in governing} == {"balanced-axial", "balanced-ipb"}
    ratios = [abs(peak["solid"]["value"] / peak["sweep"]["value"]) for peak in governing]
    assert found["difference"] == pytest.approx(max(abs(ratio - 1) for ratio in ratios))
    assert 0 < found["difference"] < 0.03


def test_verify_warns_of_meshers_that_differ():
    both = verify(joint("X", **STOUT), ["balanced-axial"], mesh="coarse")
    raised = replace(both.solid, scf=[replace(row, value=1.2 * row.value) for row in both.solid.scf])
    assert "The meshers differ by up to" in replace(both, solid=raised).warnings[0]


def test_a_gmsh_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setattr(build, "_SECONDS", 0.01)
    with pytest.raises(NoValidMesh, match="did not finish within"):
        solid_model(joint("T", **STOUT))


def test_solids_with_another_weld_are_refused(monkeypatch):
    (other,) = build_geometry(joint("T", **STOUT, weld=Weld("custom", 20, 20))).braces
    loft_of = build.loft_of
    monkeypatch.setattr(build, "loft_of", lambda bead, *rest: loft_of(other, *rest))
    monkeypatch.setattr(build, "_ATTEMPTS", build._ATTEMPTS[:1])
    with pytest.raises(AnalysisError, match="miss a toe of brace 1"):
        solid_model(joint("T", **STOUT))


def test_a_mesh_that_does_not_fill_the_solids_is_refused(monkeypatch):
    run = build.run_in_gmsh

    def with_more_metal(*arguments):
        filled = run(*arguments)
        return replace(filled, volume=1.01 * filled.volume)

    monkeypatch.setattr(build, "run_in_gmsh", with_more_metal)
    monkeypatch.setattr(build, "_ATTEMPTS", build._ATTEMPTS[:1])
    with pytest.raises(AnalysisError, match="misses the volume"):
        solid_model(joint("T", **STOUT))


@pytest.mark.parametrize(("chord", "words"), [("CHS 200x8", "lack a wall"), ("CHS 200x40", "fill the chord")])
def test_solids_with_another_chord_wall_are_refused(chord, words):
    model = solid_model(joint("X", chord, "CHS 100x8", chord_options={"length": 600}))
    meant = build_geometry(joint("X", "CHS 200x20", "CHS 100x8", chord_options={"length": 600}))
    with pytest.raises(AnalysisError, match=words):
        check_walls(model.mesh, meant.layout, meant.chord, meant.meshed, meant.mirrors)
