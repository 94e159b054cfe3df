"""Influence functions must give the SCF equations, under the loads that those assume: ISO 19902 A.16.10.2.2.4."""

import numpy as np
import pytest

from tests.general_joints import spelled_out
from tests.helpers import joint
from tubescf import Brace, Chord, Joint, fatigue, formulae
from tubescf.assessment.fatigue.formula_points import formula_points
from tubescf.equilibrium import section_forces
from tubescf.joint.loads import load_cases, unit_stress

UNEQUAL = [Brace("CHS 168.3x8", 40), Brace("CHS 114.3x6", 60)]
JOINTS = {
    "Y": joint("Y", angle=50),
    "X": Joint("X", Chord("CHS 273x12.5"), UNEQUAL),
    "general X": spelled_out(joint("X", angle=60), turn=30),
    "K": Joint("K", Chord("CHS 273x12.5"), UNEQUAL, gap=40),
    "lapped K": Joint("K", Chord("CHS 273x12.5"), UNEQUAL, overlap=0.5),
    "stocky K": joint("K", "CHS 177.8x20", "CHS 88.9x5", 35, gap=30),  # out of range, and under the minimum
    "KT": Joint("KT", Chord("CHS 273x12.5"), [UNEQUAL[0], Brace("CHS 88.9x5", 84), UNEQUAL[1]], gap=(20, 45)),
}
KK = joint("KK", brace="CHS 88.9x5", angle=45, gap=30)


def stresses(made, loads, source="efthymiou", forces="model"):
    """The greatest magnitude at each brace, side and position."""
    points = formula_points(made, source, forces)
    basis = np.array([section_forces(made.layout, case).ravel() for case in points.cases])
    wanted = sum(loads[case.name] * section_forces(made.layout, case).ravel() for case in load_cases(made, loads))
    shares, _, rank, _ = np.linalg.lstsq(basis.T, wanted)
    assert rank == len(basis) and shares @ basis == pytest.approx(wanted, abs=1e-9)
    found = {}
    for place, stress in zip(points.places, shares @ points.stress, strict=True):
        found[place[:3]] = max(found.get(place[:3], 0), abs(stress))
    return found


@pytest.mark.parametrize("forces", ["model", "frame"])
@pytest.mark.parametrize("name", JOINTS)
def test_every_load_case_gives_its_own_equation(name, forces):
    made = JOINTS[name]
    for case in load_cases(made, forces=forces):
        found = stresses(made, {case.name: 1}, forces=forces)
        for row in formulae(made, [case.name], forces=forces):
            if row.source == "efthymiou" and not row.carry_over:
                least = 0 if case.name.startswith("chord") else 1.5  # API RP 2A, 8.3.1
                expected = max(row.value, row.minimum or 0, least) * abs(case.nominal_stress(made, row.brace))
                position = row.position.replace("max", "saddle")
                assert found[row.brace, row.side, position] == pytest.approx(expected)


def test_an_unbalanced_force_is_a_balanced_part_and_a_one_brace_part():
    k = joint("K", "CHS 1200x35", "CHS 800x20", 45, gap=100)
    balanced, alone = (formulae(k, [load])[0].value for load in ("balanced-axial", "axial-1"))
    expected = (480 * balanced + 20 * alone) * unit_stress(k.layout.brace(1).section, "axial")
    assert stresses(k, {"axial-1": 500, "axial-2": -480})[1, "chord", "saddle"] == pytest.approx(expected)


def test_a_second_plane_counts_by_its_net_force_on_the_chord():
    """Table 9 of Efthymiou's paper: by cos(2 phi), which is -1 at right angles."""
    place = 1, "chord", "saddle"
    own = {"axial-1": 100, "axial-2": -100}
    assert stresses(KK, own | {"axial-3": 70, "axial-4": -70})[place] == pytest.approx(stresses(KK, own)[place])
    same, opposed = (stresses(KK, {"axial-1": 100, "axial-3": force})[place] for force in (100, -100))
    assert same < stresses(KK, {"axial-1": 100})[place] < opposed
    assert len(formula_points(KK, "efthymiou").places) == 4 * 2 * 8  # ISO 19902's eight points on each toe


def test_turning_the_joint_with_the_chords_moment_changes_no_stress():
    upright = stresses(spelled_out(JOINTS["K"]), {"axial-1": 90, "chord-axial": -200, "chord-ipb": 10})
    moment = {"chord-ipb": 10 * np.cos(np.radians(130)), "chord-opb": 10 * np.sin(np.radians(130))}
    turned = stresses(spelled_out(JOINTS["K"], turn=130), {"axial-1": 90, "chord-axial": -200} | moment)
    assert turned == pytest.approx(upright)


def test_shear_counts_by_its_moment_at_the_chords_face():
    """A force on the brace's axis at a distance a from the node gives V and V a there, and no moment at a."""
    y = JOINTS["Y"]
    lever = y.layout.brace(1).buried_length / 1000

    def stress_ranges(loads):
        return fatigue(y, loads, source="efthymiou", forces="frame").verdicts[0].stress_ranges

    for shear, moment in (("shear-ip-1", "ipb-1"), ("shear-op-1", "opb-1")):
        assert stress_ranges({shear: 10}) == pytest.approx(stress_ranges({moment: 10 * lever}))
        assert stress_ranges({shear: 10, moment: -5 * lever}) == pytest.approx(stress_ranges({moment: 5 * lever}))


def test_a_set_covers_only_what_it_accounts_for_at_every_brace():
    points = formula_points(joint("KK", "SHS 200x10", "SHS 100x5", 45, gap=60), "cidect")
    names = [case.name for case in points.cases]
    assert names == ["balanced-axial of braces 1 and 2", "balanced-axial of braces 3 and 4", "chord-axial"]
    assert points.valid[:2] == [False, False]  # it has no carry-over between the planes
    assert formula_points(JOINTS["X"], "den").cases == []
