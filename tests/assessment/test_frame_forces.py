from dataclasses import replace
from math import cos, radians, sin

import numpy as np
import pytest
from Pynite import FEModel3D

from tests.helpers import joint
from tubescf import Brace, Chord, InputError, Joint, analyse, fatigue
from tubescf.assessment.fatigue.balance import sides_of
from tubescf.assessment.fatigue.forces import resolve_forces
from tubescf.assessment.fatigue.life import read_fatigue
from tubescf.assessment.fatigue.span import span_moments
from tubescf.joint.loads import ALL_ACTIONS

X_AXIS, Y_AXIS, Z_AXIS = np.eye(3)
T = joint("T")
Y = joint("Y", angle=60)
BRACES = [(45, 0, -60.0), (130, 0, 90.0), (70, 110, 20.0)]  # angle, azimuth, and x of the node
NODE = Joint(
    "general",
    Chord("CHS 273x12.5"),
    [Brace("CHS 114.3x6", angle, azimuth=azimuth, x=x) for angle, azimuth, x in BRACES],
)


def resolved(subject, loads, **settings):
    return resolve_forces(subject, *read_fatigue(subject, loads, {"forces": "frame"} | settings))


def new_frame():
    """In kN and m."""
    frame = FEModel3D()
    frame.add_material("steel", 2.1e8, 8.1e7, 0.3, 0)
    frame.add_section("tube", 0.01, 9e-5, 9e-5, 1.8e-4)
    return frame


def on_node(frame, member, end):
    """The force and the moment that a member exerts on the node at its start (0) or its end (1)."""
    return -frame.members[member].F()[6 * end : 6 * end + 6, 0].reshape(2, 3)


def by_the_manual(force, moment, a, p, q):
    """docs/forces.md, "From a frame program"."""
    products = force @ a, moment @ np.cross(p, a), moment @ np.cross(q, a), force @ p, force @ q, moment @ a
    return dict(zip(("axial", "ipb", "opb", "shear-ip", "shear-op", "torsion"), products, strict=True))


@pytest.fixture(scope="module")
def printed():
    """Every section force at an eccentric node of a space frame that PyNite has solved."""
    frame = new_frame()
    stations = [-2000.0, *sorted(x for *_, x in BRACES), 3000.0]
    for x in stations:
        frame.add_node(f"x{x}", x / 1e3, 0, 0)
    for number, (start, end) in enumerate(zip(stations, stations[1:], strict=False)):
        frame.add_member(f"chord{number}", f"x{start}", f"x{end}", "steel", "tube")
    frame.def_support(f"x{stations[0]}", *[True] * 6)
    frame.def_support(f"x{stations[-1]}", False, True, True)
    frame.add_node_load(f"x{stations[-1]}", "FX", 60)
    directions = []
    random = np.random.default_rng(1)
    for number, (angle, azimuth, x) in enumerate(BRACES, 1):
        up = np.array([0, sin(radians(azimuth)), cos(radians(azimuth))])
        a = -cos(radians(angle)) * X_AXIS + sin(radians(angle)) * up
        directions.append((a, sin(radians(angle)) * X_AXIS + cos(radians(angle)) * up, np.cross(up, X_AXIS)))
        frame.add_node(f"tip{number}", *(x / 1e3 * X_AXIS + 1.5 * a))
        frame.add_member(f"brace{number}", f"x{x}", f"tip{number}", "steel", "tube")
        for name in ("FX", "FY", "FZ", "MX", "MY", "MZ"):
            frame.add_node_load(f"tip{number}", name, random.uniform(-10, 10))
    frame.def_support("tip3", True, False, True)
    frame.analyze_linear()

    loads = {}
    for number, axes in enumerate(directions, 1):
        forces = by_the_manual(*on_node(frame, f"brace{number}", 0), *axes)
        loads |= {f"{action}-{number}": value for action, value in forces.items()}
    minus = by_the_manual(*-on_node(frame, "chord0", 1), X_AXIS, Z_AXIS, Y_AXIS)
    plus = by_the_manual(*on_node(frame, "chord3", 0), X_AXIS, Z_AXIS, Y_AXIS)
    return loads | {f"chord-{action}": [minus[action], plus[action]] for action in ALL_ACTIONS}


def test_the_end_forces_of_pynite_balance(printed):
    (balance,) = resolved(NODE, printed).balances
    assert balance.share < 1e-9 and len(balance.left_over) == 6


@pytest.mark.parametrize("name", ["ipb-1", "opb-2", "torsion-3", "chord-ipb", "chord-opb"])
def test_a_flipped_sign_is_refused(printed, name):
    with pytest.raises(InputError, match="do not balance"):
        resolved(NODE, printed | {name: (-np.array(printed[name])).tolist()})


@pytest.mark.parametrize("ways", ["mmmmmm", "------", "++++++", "-+m+-m", "m-+-m+"])
def test_the_mean_or_either_side_gives_both_sides_of_pynite(printed, ways):
    loads = {name: value for name, value in printed.items() if not name.startswith("chord")}
    pairs = np.array([printed[f"chord-{action}"] for action in ALL_ACTIONS])
    for action, way, pair in zip(ALL_ACTIONS, ways, pairs, strict=True):
        suffix, value = {"m": ("", pair.mean()), "-": ("-minus", pair[0]), "+": ("-plus", pair[1])}[way]
        loads[f"chord-{action}{suffix}"] = value
    forces = resolved(NODE, loads)
    assert sides_of(NODE.layout, forces.blocks)[0] == pytest.approx(pairs.T) and not forces.balances


@pytest.mark.parametrize("ends", ["fixed", "pinned"])
def test_the_moment_of_the_models_span_is_that_of_pynite(ends):
    subject = replace(Y, chord=Chord("CHS 273x12.5", 3000, ends=ends))
    (brace,) = subject.layout.braces
    frame = new_frame()
    for name, x in (("start", -1.5), ("node", brace.node_x / 1e3), ("end", 1.5)):
        frame.add_node(name, x, 0, 0)
    frame.add_member("minus", "start", "node", "steel", "tube")
    frame.add_member("plus", "node", "end", "steel", "tube")
    for name in ("start", "end"):
        frame.def_support(name, True, True, True, True, ends == "fixed", ends == "fixed")
    force = np.array([30.0, 8, 50])
    moment = np.array([1.0, -4, 3])
    for name, value in zip(("FX", "FY", "FZ", "MX", "MY", "MZ"), (*force, *moment), strict=True):
        frame.add_node_load("node", name, value)
    frame.analyze_linear()
    mean = by_the_manual(*(on_node(frame, "plus", 0) - on_node(frame, "minus", 1)) / 2, X_AXIS, Z_AXIS, Y_AXIS)
    p, q, a = np.array(brace.frame)
    given = list(by_the_manual(force, moment, a, p, q).values())
    assert given @ span_moments(subject.layout)[1] == pytest.approx([mean["ipb"], mean["opb"]], rel=0.005)


@pytest.fixture(scope="module")
def in_frame():
    return analyse(T, "axial-1, ipb-1, shear-ip-1, chord-axial, chord-ipb", mesh="coarse", forces="frame")


def test_a_span_is_doubted_and_equals_a_frame_with_its_moment(in_frame):
    long = replace(T, chord=Chord("CHS 273x12.5", 12_000, ends="pinned"))
    by_model = fatigue(long, {"axial-1": 20}, mesh="coarse")
    by_frame = fatigue(in_frame, {"axial-1": 20, "chord-ipb": 20 * 12 / 4})  # P L / 4
    assert by_model.governing.stress_range == pytest.approx(by_frame.governing.stress_range, rel=0.02)
    assert any("own chord span" in doubt for doubt in by_model.doubts) and "by 60 kNm" in " ".join(by_model.warnings)
    assert not any("span" in doubt for doubt in by_frame.doubts)


def test_frame_forces_do_not_depend_on_the_chords_length(in_frame):
    short = replace(T, chord=Chord("CHS 273x12.5", 900, ends="pinned"))
    life = fatigue(short, {"axial-1": 50}, mesh="coarse", forces="frame")
    assert life.governing.stress_range == pytest.approx(fatigue(in_frame, {"axial-1": 50}).governing.stress_range)
    assert life.result.toes[0].loads == ("axial-1",)


@pytest.mark.parametrize("source", ["fe", "efthymiou"])
def test_a_moment_at_the_face_is_that_at_the_node_and_the_shear_times_its_arm(in_frame, source):
    at_node = fatigue(in_frame, {"ipb-1": -3, "shear-ip-1": 10}, source=source)
    at_face = fatigue(in_frame, {"ipb-1": -3 + 10 * 0.273 / 2, "shear-ip-1": 10}, source=source, moments="face")
    assert at_node.verdicts[0].stress_ranges == pytest.approx(at_face.verdicts[0].stress_ranges)
    assert ("shear and torsion stresses are left out" in at_node.doubts) == (source != "fe")


def test_a_small_misfit_is_measured_in_stress_and_warned_of(in_frame):
    life = fatigue(in_frame, {"axial-1": 100, "chord-axial": [200, 206]})
    assert life.to_dict()["balance"] == [
        {"load": "block 1", "share": pytest.approx(6 / 206), "left_over": {"chord-axial": pytest.approx(6)}}
    ]
    assert "the forces are 2.9 % out of balance" in life.doubts
    assert life.damage == pytest.approx(fatigue(in_frame, {"axial-1": 100, "chord-axial": 203}).damage)


def test_a_zero_on_one_side_is_a_value():
    (forces,) = resolved(Y, {"axial-1": 100, "chord-axial-minus": 0}).blocks
    assert forces[0, 0] == pytest.approx(100 * cos(radians(60)) / 2)  # the +x side holds all of the pull


def test_a_history_is_judged_by_its_ranges(in_frame, tmp_path):
    def life(plus):
        rows = np.column_stack([np.arange(9), 50 * swing, 9000 + 80 * swing, plus])
        np.savetxt(tmp_path / "h.csv", rows, delimiter=",", header="Time,B,L,R", comments="")
        return fatigue(
            in_frame, {"history": tmp_path / "h.csv", "columns": {"axial-1": "B", "chord-axial": ["L", "R"]}}
        )

    swing = np.arange(9) % 2
    as_block = fatigue(in_frame, {"axial-1": 50, "chord-axial": 80, "cycles": 4})
    with_offset = life(5000 + 80 * swing)
    assert with_offset.utilisation == pytest.approx(as_block.utilisation) and with_offset.balances[0].share < 1e-9
    assert with_offset.governing.error == pytest.approx(as_block.governing.error)
    with pytest.raises(InputError, match="h.csv is 200.0 % out of balance"):
        life(9000 - 80 * swing)


def test_a_spectrum_takes_a_column_for_each_side(in_frame, tmp_path):
    (tmp_path / "s.csv").write_text("ipb-1,chord-ipb-minus,Chord ipb plus (Nm),cycles\n4,1,5000,1e6\n2,0,2000,1e7\n")
    blocks = [{"ipb-1": 4, "chord-ipb": 3, "cycles": 1e6}, {"ipb-1": 2, "chord-ipb": 1, "cycles": 1e7}]
    life = fatigue(in_frame, {"spectrum": tmp_path / "s.csv"})
    assert life.utilisation == pytest.approx(fatigue(in_frame, blocks).utilisation)


def test_a_chord_that_ends_takes_all_on_its_minus_side():
    ended = joint("Y", angle=60, chord_options={"end_distance": 200})
    assert resolved(ended, {"axial-1": 100, "chord-axial": [-50, 0]}).balances[0].share < 1e-9
    with pytest.raises(InputError, match="do not balance"):
        resolved(ended, {"axial-1": 100, "chord-axial": [-25, 25]})
    with pytest.raises(InputError, match="carries no load through it"):
        resolved(ended, {"axial-1": 100, "chord-axial": 30})


def test_free_chord_ends_take_what_the_braces_leave_unbalanced():
    lives = [fatigue(joint("X"), {"axial-1": 100, "axial-2": second}, mesh="coarse") for second in (100, 98)]
    assert lives[1].governing.stress_range == pytest.approx(lives[0].governing.stress_range, rel=0.02)
    assert ["ends are free" in " ".join(life.warnings) for life in lives] == [False, True]


@pytest.mark.parametrize(
    ("loads", "settings", "words"),
    [
        ({"chord-axial": [1, 1]}, {"forces": "model"}, 'needs forces = "frame"'),
        ({"chord-axial": [1, 2, 3]}, {}, "two for the -x and the"),
        ({"chord-axial": 5, "chord-axial-plus": 5}, {}, "both given"),
        ({"chord-axial": [5, 5], "chord-axial-plus": 5}, {}, "both given"),
        ({"axial-1": [5, 5]}, {}, "not a number"),
        ({"axial-1": 5}, {"moments": "centre"}, "node, face"),
    ],
)
def test_wrong_forces_are_refused(loads, settings, words):
    with pytest.raises(InputError, match=words):
        resolved(T, loads, **settings)
