"""General joints, cans and stubs, before any mesh."""

from dataclasses import replace
from math import radians, sin, tan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import general, joint
from tubescf import Brace, Can, Chord, Extrapolation, InputError, Joint, Stub, Weld, joint_from_dict
from tubescf.equilibrium import brace_wrenches, chord_end_wrenches, section_forces
from tubescf.geometry.solid import build_geometry
from tubescf.joint.files import joint_to_dict
from tubescf.joint.loads import all_load_cases, load_cases
from tubescf.joint.ratios import parameters
from tubescf.joint.remarks import joint_warnings
from tubescf.joint.variants import running_on
from tubescf.joint.walls import Girth

WIDE, NARROW = "CHS 139.7x8", "CHS 88.9x5"
EVERYTHING = general(
    Brace(WIDE, 35, stub=Stub("CHS 139.7x12", 300), weld=Weld("fillet")),
    Brace(NARROW, 120, azimuth=100, x=60, offset=20),
    cans=[Can("CHS 273x20", -500, 300)],
)


@pytest.mark.parametrize(
    "made",
    [
        EVERYTHING,
        general(Brace("RHS 100x60x5", azimuth=270), chord="RHS 250x150x10", cans=[Can("RHS 250x150x14", end=200)]),
        Joint("KT", Chord("CHS 273x10"), [Brace(NARROW, 45), Brace(NARROW, 96), Brace(NARROW, 50)], gap=[20, 35]),
    ],
)
def test_a_joint_reads_back_from_its_own_dictionary(made):
    back = joint_from_dict(joint_to_dict(made))
    assert joint_to_dict(back) == joint_to_dict(made)
    assert [(b.origin, b.frame, b.length) for b in back.layout.braces] == [
        (b.origin, b.frame, b.length) for b in made.layout.braces
    ]


def test_angle_azimuth_x_and_offset_place_the_axis():
    """By the manual: over 90 leans to +x, azimuth 90 is +y, and the offset is then towards -z."""
    (brace,) = general(Brace(NARROW, 120, azimuth=90, x=60, offset=20)).layout.braces
    towards_0, towards_90, axis = np.array(brace.frame)
    assert axis == pytest.approx([0.5, sin(radians(60)), 0])
    assert np.array(brace.origin) - brace.buried_length * axis == pytest.approx([60, 0, -20])
    assert np.hypot(*brace.origin[1:]) == pytest.approx(273 / 2)
    assert towards_0[0] > 0 and towards_90 == pytest.approx([0, 0, -1])


@pytest.mark.parametrize(
    ("braces", "kinds"),
    [
        ([Brace(WIDE), Brace(WIDE, azimuth=90)], "Y Y"),
        ([Brace(NARROW, azimuth=azimuth) for azimuth in (0, 90, 179.99, 270)], "X X"),
        ([Brace(NARROW, angle, azimuth=side) for side in (0, 180) for angle in (40, 90, 140)], "KT KT"),
        ([Brace(NARROW, 140), Brace(NARROW, 40), Brace(NARROW, azimuth=180)], "K Y"),
        ([Brace(NARROW), Brace(NARROW, azimuth=180, x=300)], "Y Y"),
    ],
)
def test_the_classifier_sees_each_plane(braces, kinds):
    assert " ".join(group.kind for group in general(*braces).layout.groups) == kinds


def test_a_general_k_has_the_spacing_and_loads_of_the_named_one():
    named, spelled = joint("K", angle=45, eccentricity=0), general(Brace(WIDE, 45), Brace(WIDE, 135))
    assert parameters(spelled)["gap"] == pytest.approx(parameters(named)["gap"])
    assert load_cases(spelled) == load_cases(named)


def test_two_gaps_and_a_battered_centre():
    braces = [Brace(NARROW, 45), Brace(NARROW, 84), Brace(NARROW, 50)]
    layout = Joint("KT", Chord("CHS 273x10"), braces, gap=[20, 35]).layout
    assert layout.groups[0].gaps == (20, 35) and layout.braces[1].slant == pytest.approx(-1 / tan(radians(84)))
    concentric = Joint("KT", Chord("CHS 273x10"), braces, eccentricity=0).layout
    assert np.ptp([brace.node_x for brace in concentric.braces]) < 1e-6


def test_the_wider_brace_goes_through_and_a_middle_one_overlaps_both():
    assert [b.laps for b in general(Brace(NARROW, 45, x=90), Brace(WIDE, 135, x=-60)).layout.braces] == [(2,), ()]
    chain = general(Brace(WIDE, 45), Brace(WIDE), Brace(WIDE, 135))
    assert [brace.laps for brace in chain.layout.braces] == [(), (1, 3), ()]


def test_tapers_lie_beyond_a_can_and_the_weld_at_their_thin_end():
    """1:4 over a step of 7.5 mm, and of 4 mm between the two cans."""
    layout = general(Brace(WIDE), cans=[Can("CHS 273x20", -300, 100), Can("CHS 273x16", 100)]).layout
    assert layout.chord.tapers == [(-330, -300), (100, 116)]
    thin = [part.section for part in layout.chord.segments[::2]]
    assert layout.chord.girths == [Girth(-330, thin[0], -1), Girth(116, thin[1], 1)]


def test_ratios_and_nominal_stress_are_those_at_the_weld():
    assert parameters(EVERYTHING)["braces"][0]["tau"] == 12 / 20
    axial, chord = load_cases(EVERYTHING, ["axial-1", "chord-axial"])
    assert axial.nominal_stress(EVERYTHING, 1) == pytest.approx(1e3 / (np.pi * 127.7 * 12))
    assert chord.nominal_stress(EVERYTHING, 1) == pytest.approx(1e3 / (np.pi * 253 * 20))


def test_shear_and_torsion_are_solved_only_when_asked_for():
    assert not [case for case in load_cases(EVERYTHING) if "shear" in case.name or "torsion" in case.name]
    assert len(load_cases(EVERYTHING, "shear-ip-2, shear-op-1, torsion-1, chord-shear-op, chord-torsion")) == 5


@given(st.floats(25, 155), st.floats(0, 359), st.floats(-200, 200), st.floats(-80, 80))
def test_frame_loads_balance_themselves(angle, azimuth, x, offset):
    made = general(Brace(NARROW, angle, azimuth=azimuth, x=x, offset=offset), Brace(NARROW, x=900))
    for case in all_load_cases(made, "frame"):
        forces = section_forces(made.layout, case)
        on_braces = sum(brace_wrenches(brace) @ forces[brace.number] for brace in made.layout.braces)
        assert on_braces + chord_end_wrenches(made.layout, case).sum(0) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("made", "planes"),
    [
        (general(Brace(WIDE, azimuth=37)), 2),
        (general(Brace(NARROW), Brace(NARROW, azimuth=70)), 2),
        (general(*(Brace(NARROW, azimuth=20 + 90 * n) for n in range(4))), 3),
        (general(Brace(WIDE, 60), cans=[Can("CHS 273x20", -300, 300)]), 1),
        (general(Brace(WIDE), cans=[Can("CHS 273x20", -300, 400)]), 1),
        (general(Brace(NARROW, offset=30)), 1),
        (general(Brace(NARROW), Brace(NARROW, azimuth=90), chord="RHS 250x150x10"), 1),
        (general(Brace(NARROW), Brace(NARROW, azimuth=90, weld=Weld("fillet"))), 1),
        (EVERYTHING, 0),
    ],
)
def test_mirror_planes_are_found_from_the_geometry(made, planes):
    assert len(build_geometry(made).mirrors) == planes


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: general(*[Brace(NARROW, x=200 * n) for n in range(13)]), "1 to 12"),
        (lambda: general(Brace(WIDE, offset=70)), "over the side of the chord"),
        (lambda: general(Brace(WIDE, azimuth=45), chord="SHS 200x10"), "Use 0, 90, 180 or 270"),
        (lambda: general(Brace("SHS 200x8"), chord="RHS 250x150x10"), "wider than the chord"),
        (lambda: general(Brace(WIDE), Brace(WIDE, x=50)), "parallel"),
        (lambda: general(Brace("SHS 120x6"), Brace("SHS 120x6", 60, azimuth=40)), "only from within its own plane"),
        (lambda: general(Brace(NARROW, 130, x=-350), Brace(NARROW, 50, x=350)), "above the chord"),
        (lambda: general(Brace(WIDE, 35, stub=Stub("CHS 139.7x12", 90))), "stub.length = 90"),
        (lambda: general(Brace(WIDE), cans=[Can("CHS 400x20", -300, 300)]), "cones are not modelled"),
        (lambda: general(Brace(WIDE), cans=[Can("CHS 273x20", -9, 9), Can("CHS 273x16", 0)]), "overlap"),
        (lambda: general(Brace(WIDE), cans=[Can("CHS 273x20", -490, 490)], length=1000), "on the taper"),
        (lambda: Joint("T", Chord("CHS 273x10"), [Brace(WIDE, azimuth=90)]), 'needs type = "general"'),
        (lambda: joint("Y", angle=120), "20 to 90"),
        (lambda: joint("K", angle=45, gap=[20, 30]), "only a KT joint has two"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=message):
        build_geometry(make())


def test_a_chord_that_runs_on_keeps_its_cans():
    made = general(Brace(WIDE), cans=[Can("CHS 273x20", -500, 200)], length=1000, ends="pinned")
    longer = running_on(made).layout
    assert longer.chord == made.layout.chord and longer.chord_length > 2000


@pytest.mark.parametrize(
    ("made", "words"),
    [
        (joint("T", "42x1.375", "26x1"), "inches"),
        (joint("T", "CHS 125x3.2", "CHS 60x2"), 'Choose the real weld (profile = "butt"'),
        (joint("T", weld=Weld(hidden_toe="unwelded")), "hidden_toe has no effect"),
        (joint("T", extrapolation=Extrapolation(line_offset=5)), "line_offset has no effect"),
        (joint("X", "SHS 200x10", "SHS 100x5", chord_options={"fixity": 0.7}), "fixity has no effect"),
        (general(Brace(WIDE), cans=[Can("CHS 273x20", -9000, 9000)]), "beyond the chord's end"),
    ],
)
def test_doubtful_input_is_warned_of(made, words):
    assert words in " ".join(joint_warnings(made))


def test_sound_input_is_not():
    assert not joint_warnings(replace(EVERYTHING, name="sound")) + joint_warnings(joint("K", angle=45, overlap=0.5))
