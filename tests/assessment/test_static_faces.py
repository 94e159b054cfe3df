"""The static check of braces on any face, in one plane or two."""

from dataclasses import replace
from math import cos, radians, sin

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.general_joints import spelled_out
from tests.helpers import joint
from tubescf import RHS, Brace, Can, Chord, InputError, Joint, Stub, static

FACE = "chord face plastification"
OBLONG = "RHS 250x200x10"
KK = joint("KK", "SHS 200x10", "SHS 100x5", 45, gap=60)


def general(*braces, chord="SHS 200x10"):
    return Joint("general", Chord(chord), [Brace(**{"section": "SHS 100x5"} | brace) for brace in braces])


def on_faces(*azimuths, **options):
    return general(*({"azimuth": azimuth} for azimuth in azimuths), **options)


def face(result, brace=1):
    return next(row.value for row in result.resistance if (row.brace, row.limit_state) == (brace, FACE))


UNEQUAL = [Brace("RHS 140x120x6", 40), Brace("SHS 100x5", 60)]
K_BRACES = [{"angle": 45, "x": -10}, {"angle": 135, "x": 10}]
JOINTS = [
    joint("Y", OBLONG, "SHS 180x8", 50),
    joint("X", OBLONG, "RHS 120x100x5", 40),
    Joint("K", Chord(OBLONG), UNEQUAL, gap=50),
    Joint("K", Chord(OBLONG), UNEQUAL, overlap=0.85),
    KK,
    replace(KK, plane_angle=180),
    general(*K_BRACES, *(brace | {"azimuth": 90} for brace in K_BRACES), chord=OBLONG),
    on_faces(0, 90, chord=OBLONG),
    on_faces(0, 90, 180, 270, chord=OBLONG),
]
SHARES = st.lists(st.integers(-100, 100), min_size=18, max_size=18)


@given(st.sampled_from(JOINTS), SHARES, st.sampled_from([0, 90, 180, 270]), st.booleans(), st.booleans())
def test_turning_or_mirroring_a_joint_with_its_loads_changes_no_verdict(made, shares, turn, mirror_x, mirror_y):
    shares = iter(shares)
    numbers = range(1, len(made.layout.braces) + 1)
    sizes = {"axial": 4, "ipb": 0.1, "opb": 0.1}
    on_braces = {f"{action}-{n}": size * next(shares) for n in numbers for action, size in sizes.items()}
    axial, in_plane, out_of_plane = ([size * next(shares), size * next(shares)] for size in (10, 0.5, 0.5))
    before = static(made, on_braces | {"chord-axial": axial, "chord-ipb": in_plane, "chord-opb": out_of_plane})

    # The two moments are the z and y parts of the direction in which the chord is stretched.
    c = round(cos(radians(turn)))
    s = round(sin(radians(turn)))
    stretch = [(z, -y if mirror_y else y) for z, y in zip(in_plane, out_of_plane, strict=True)]
    on_chord = {
        "chord-axial": axial,
        "chord-ipb": [c * z - s * y for z, y in stretch],
        "chord-opb": [s * z + c * y for z, y in stretch],
    }
    if mirror_x:
        on_chord = {name: sides[::-1] for name, sides in on_chord.items()}
    after = static(spelled_out(made, turn, mirror_x, mirror_y), on_braces | on_chord)

    assert [row.value for row in after.resistance] == pytest.approx([row.value for row in before.resistance])
    assert {(c.brace, c.check): c.utilisation for c in after.checks} == pytest.approx(
        {(c.brace, c.check): c.utilisation for c in before.checks}
    )
    assert (after.valid, after.doubts) == (before.valid, before.doubts)


def test_a_moment_relieves_the_face_that_it_stretches_and_not_the_side_face():
    """Q_f of Table 4.1, with the exponent 0.25 at beta = 0.5.

    W_pl = 508 cm^3 and A = 72.6 cm^2 are model-recalled from EN 10219-2.
    """
    kk = joint("KK", RHS(200, 200, 10, 25), "SHS 100x5", 45, gap=60)
    forces = {"axial-3": 560, "axial-4": -560, "chord-axial": -1700}
    unloaded = face(static(kk))
    bent = static(kk, forces | {"chord-ipb": 30})
    axial = 1700 / (7260 * 0.355)
    bending = 30 / (508 * 0.355)
    assert face(bent, 1) / unloaded == pytest.approx((1 - axial + bending) ** 0.25, rel=0.005)
    assert face(bent, 3) / unloaded == pytest.approx((1 - axial - bending) ** 0.25, rel=0.005)
    assert static(KK, forces | {"chord-ipb": 60}).utilisation > static(KK, forces).utilisation > 1


def test_a_brace_on_an_oblong_chord_has_the_width_of_its_own_face():
    on_side = static(on_faces(90, chord=OBLONG))
    assert face(on_side) == pytest.approx(face(static(joint("T", "RHS 200x250x10", "SHS 100x5"))))
    assert face(on_side) < face(static(on_faces(0, chord=OBLONG)))


def test_tt_and_xx_joints_take_the_factors_of_table_6_1():
    planar = static(joint("X", "SHS 200x10", "SHS 100x5"))
    xx = on_faces(0, 90, 180, 270)
    for other, factor in ((-100, 1.35), (0, 1), (50, 0.825), (100, 0.65)):
        result = static(xx, {"axial-1": -100, "axial-3": -100, "axial-2": other, "axial-4": other})
        assert [face(result, n) for n in (1, 2)] == pytest.approx([factor * face(planar)] * 2)
        assert all(
            row.value <= own.value for row, own in zip(result.resistance[1:3], planar.resistance[1:], strict=False)
        )
    assert face(static(xx)) == pytest.approx(0.65 * face(planar))
    assert face(static(on_faces(0, 90), {"axial-1": -100, "axial-2": 100})) == pytest.approx(face(planar))


def test_a_can_counts_only_if_it_holds_the_yield_lines():
    """Eq. 9.2 asks for 100 + sqrt(200 x 100) = 241 mm."""

    def canned(half):
        return static(joint("T", "SHS 200x8", "SHS 100x5", chord_options={"cans": [Can("SHS 200x12.5", -half, half)]}))

    thin, thick = (face(static(joint("T", chord, "SHS 100x5"))) for chord in ("SHS 200x8", "SHS 200x12.5"))
    assert (face(canned(122)), face(canned(119))) == pytest.approx((thick, thin))
    assert "longer can" in " ".join(canned(119).warnings)


def test_a_stub_is_the_section_that_yields():
    stubbed = static(general({"stub": Stub("SHS 100x8", 300)}))
    assert stubbed.resistance == static(joint("T", "SHS 200x10", "SHS 100x8")).resistance
    assert "stub length" in " ".join(static(general({"stub": Stub("SHS 100x8", 60)})).breaches)


@pytest.mark.parametrize(
    "made",
    [
        on_faces(0, 90, 180),
        general({}, {"azimuth": 180, "x": 300}),
        general(*K_BRACES, {"azimuth": 90}),
        general({"angle": 135, "x": -400}, {"angle": 45, "x": 400}),
        joint("KT", "SHS 200x10", "SHS 100x5", 45, gap=30),
    ],
)
def test_other_arrangements_are_refused(made):
    with pytest.raises(InputError, match="DG3 does not cover"):
        static(made)


@pytest.mark.parametrize(
    ("made", "forces", "doubts"),
    [
        (on_faces(0), {"chord-axial": -500}, []),
        (on_faces(0), {}, ["no chord force given"]),
        (general({"offset": 20}), {"chord-axial": -500}, ["outside DG3's range"]),
        (on_faces(0), {"chord-axial": -1700, "chord-ipb": 100}, ["the chord itself may yield"]),
        (KK, {"chord-axial": 9, "ipb-3": 2, "chord-torsion": [1, 0]}, ["ipb-3, chord-torsion not checked"]),
        (on_faces(0), {"chord-axial": 9, "shear-ip-1": 5, "torsion-1": 0}, ["shear-ip-1 not checked"]),
    ],
)
def test_a_verdict_carries_its_doubts(made, forces, doubts):
    assert static(made, {"axial-1": -100} | forces).to_dict()["doubts"] == doubts
