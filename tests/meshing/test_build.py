import builtins
from concurrent.futures import ThreadPoolExecutor
from math import pi

import gmsh
import numpy as np
import pytest

from tests.helpers import EXAMPLES, joint
from tubescf import AnalysisError, Brace, Chord, InputError, Joint, Weld, read_joint
from tubescf.geometry.remarks import weld_warnings
from tubescf.mesh.numbering import merge_close
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from verification.joints import ALL_FAMILIES, FAMILIES, general_joint, sample_joint
from verification.sample import check_mesh


def model_of(made):
    return Model.of(made, PRESETS["coarse"])


@pytest.mark.parametrize(
    "made",
    [*(sample_joint(5, n) for n in range(len(FAMILIES))), *(general_joint(5, n) for n in range(4))],
    ids=lambda made: made.name,
)
def test_a_sampled_joint_is_one_valid_body_of_the_right_shape(made):
    record = check_mesh(made)
    assert record["outcome"] == "meshed", record["reason"]


def test_a_weld_keeps_its_leg_on_a_can_with_an_outer_step():
    record = check_mesh(sample_joint(3, 43, ALL_FAMILIES))
    assert record["outcome"] == "meshed", record["reason"]


def test_a_ring_of_quads_is_not_also_filled_with_triangles():
    """In this joint, the point that stands for the ring falls on an edge between two of them."""
    assert abs(check_mesh(general_joint(100, 4))["volume_error"]) < 1e-4


@pytest.mark.parametrize(
    "made",
    [
        joint("X", brace="CHS 273x12.5"),
        joint("Y", "SHS 200x10", "RHS 150x200x8", 50),
        joint("K", "CHS 177.8x16", "CHS 168.3x12", 45, overlap=0.25),
        joint("K", "SHS 200x10", "SHS 120x6", 45, overlap=1),
        joint("K", angle=45, overlap=1),
        joint("K", "CHS 660x60", "CHS 406.4x12.5", 60, gap=60, weld=Weld("butt-fillet")),
        joint("K", "CHS 177.8x20", "CHS 88.9x12.5", 60, gap=25, weld=Weld("fillet")),
        *(read_joint(path) for path in sorted(EXAMPLES.glob("*.toml"))),
    ],
    ids=lambda made: made.name or f"{made.type} {made.braces[0].section}",
)
def test_limiting_joints_and_examples(made):
    record = check_mesh(made)
    assert record["outcome"] == "meshed", record["reason"]


@pytest.mark.parametrize(
    ("weld", "legs"),
    [(Weld("custom", 4, 9), (4, 9)), (Weld("aws"), (4, 11.04)), (Weld("butt"), (2, 8)), (Weld("none"), (0, 0)),
     (Weld("fillet"), (8.8 * 2**0.5,) * 2)],
)  # fmt: skip
def test_weld_volume_on_a_flat_face_follows_pappus(weld, legs):
    made = joint("T", "SHS 200x10", "CHS 100x8", weld=weld)
    bead = legs[0] * legs[1] / 2 * 2 * pi * (50 + legs[0] / 3)
    tubes = made.chord.section.area * 1300 + pi * 92 * 8 * 400
    assert model_of(made).mesh.volume() - tubes == pytest.approx(bead, abs=2e-5 * tubes)


def unfused_area(mesh):
    """Of the faces that have another face in the same place."""
    corners = np.concatenate([mesh.nodes[b[:, k.vertices]][:, [0, 1, 2, -1]] for k, b in mesh.each(mesh.boundary())])
    numbers = merge_close(corners.mean(1), 1e-6)[1]
    twins = corners[np.bincount(numbers)[numbers] == 2]
    areas = np.linalg.norm(np.cross(twins[:, 3] - twins[:, 0], twins[:, 2] - twins[:, 1]), axis=1) / 2
    return areas.sum() / 2 * 2 ** len(mesh.mirrors)


@pytest.mark.parametrize(("profile", "share"), [("aws", 0), ("fillet", 1), ("butt-fillet", np.arccos(1 / 3) / pi)])
def test_a_fillet_leaves_the_end_of_the_wall_unfused(profile, share):
    """Straight-sided faces on 30 degree arcs have 4.5 % less area than the ring."""
    mesh = model_of(joint("T", "SHS 200x10", "CHS 100x8", weld=Weld(profile))).mesh
    assert unfused_area(mesh) == pytest.approx(share * pi * 92 * 8, rel=0.05)


def test_an_unwelded_hidden_toe_is_loose_and_is_not_read():
    welded, loose = (
        model_of(joint("K", angle=45, overlap=0.5, weld=Weld(hidden_toe=h))) for h in ("welded", "unwelded")
    )
    assert unfused_area(welded.mesh) == 0 and unfused_area(loose.mesh) > 1000
    assert welded.toes[0].hidden.any() and "crown-toe" in welded.toes[0].position
    assert "crown-toe" not in loose.toes[0].position
    assert [(t.brace, t.side) for t in welded.toes][2:] == [(2, "chord"), (2, "brace"), (2, "through-brace")]


def test_custom_legs_start_where_the_outer_surfaces_meet():
    chord_toe, brace_toe = model_of(joint("Y", angle=40, weld=Weld("custom", 4, 9))).toes
    half = 139.7 / 2 / np.sin(np.radians(40))
    crowns = np.flatnonzero(np.char.startswith(chord_toe.position, "crown"))
    assert chord_toe.start[crowns, 1] == pytest.approx([half + 4, -half - 4], abs=1e-3)
    rise = brace_toe.tube.point(*brace_toe.start[crowns].T)[:, 2] - 273 / 2
    assert rise == pytest.approx(9 * np.sin(np.radians(40)), abs=1e-3)
    assert chord_toe.away[crowns, 1] == pytest.approx([1, -1])


@pytest.mark.parametrize(
    ("made", "words"),
    [
        (joint("T", brace="CHS 273x10"), "cut back"),
        (joint("K", angle=60, gap=16, weld=Weld("fillet")), "run into each other"),
        (joint("Y", angle=40, weld=Weld("fillet")), "throat is less"),
    ],
)
def test_departures_from_the_nominal_weld_are_reported(made, words):
    assert words in " ".join(weld_warnings(model_of(made).geometry))


def test_an_ordinary_joint_has_no_warning():
    assert not list(weld_warnings(model_of(joint("K", angle=45, gap=40)).geometry))


@pytest.mark.parametrize(
    ("made", "message"),
    [
        (joint("T", chord_options={"end_distance": 2}), "end_distance = 2 leaves no room"),
        (Joint("T", Chord("CHS 273x10"), [Brace("CHS 139.7x8", 90, 30)]), "brace.length = 30"),
    ],
)
def test_joints_that_cannot_be_welded_are_refused(made, message):
    with pytest.raises(InputError, match=message):
        model_of(made)


@pytest.mark.parametrize(
    ("made", "error", "limit"),
    [
        (joint("Y", "CHS 50x2", "CHS 30x2", 45, {"length": 9e5}), InputError, "250 times"),
        (joint("T", "CHS 6000x4", "CHS 3000x4"), InputError, "limit of the FE model is 400"),
        (joint("T"), AnalysisError, "the limit is 333"),
    ],
)
def test_a_huge_model_is_refused_before_gmsh_is_started(made, error, limit, monkeypatch):
    monkeypatch.delattr(gmsh, "initialize")
    monkeypatch.setattr("tubescf.meshing.build.MOST_DOFS", 1000)
    with pytest.raises(error, match=limit):
        model_of(made)


def test_a_missing_system_library_is_named(monkeypatch):
    real = builtins.__import__

    def without_glu(name, *rest, **options):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real(name, *rest, **options)

    monkeypatch.setattr(builtins, "__import__", without_glu)
    with pytest.raises(AnalysisError, match="apt-get install libglu1-mesa"):
        model_of(joint("T"))


def test_the_mesh_is_the_same_in_a_thread_and_inside_a_callers_gmsh_session():
    expected = model_of(joint("T")).mesh.nodes
    with ThreadPoolExecutor() as pool:
        assert np.array_equal(pool.submit(model_of, joint("T")).result().mesh.nodes, expected)
    gmsh.initialize()
    try:
        gmsh.model.add("theirs")
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        assert np.array_equal(model_of(joint("T")).mesh.nodes, expected)
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.RecombineAll")) == ("theirs", 1)
    finally:
        gmsh.finalize()
