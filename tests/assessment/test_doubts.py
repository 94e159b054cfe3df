import json
from dataclasses import replace

import numpy as np
import pytest

from tests.helpers import joint
from tubescf import Brace, Can, Chord, Joint, Weld, analyse, fatigue
from tubescf.cli import main
from tubescf.joint.scf import PARTIAL

CANNED = joint("T", chord_options={"cans": [Can("CHS 273x16", -300, 300)]})
LOADS = {"axial-1": 40, "ipb-1": 1.5, "opb-1": -1, "shear-ip-1": 3, "shear-op-1": 2, "torsion-1": 0.7}


@pytest.fixture(scope="module")
def solved():
    return analyse(CANNED, "axial-1, chord-axial, torsion-1", mesh="coarse", forces="frame", root=True)


def by_detail(life):
    return {weld.governing.detail: weld for weld in sorted(life.verdicts[0].welds, key=lambda weld: weld.damage)}


def test_each_detail_has_its_own_curve(solved):
    welds = by_detail(fatigue(solved, {"axial-1": 200, "chord-axial": 1500, "cycles": 1e5}, curve="dnv-cathodic"))
    # DNV-RP-C203: T and D with cathodic protection, and F3 in air. No wall here is over its reference thickness.
    log_as = {"toe": 12.18, "girth-outer": 11.764, "root": 11.546, "girth-inner": 11.546}
    assert welds.keys() == log_as.keys()
    for detail, log_a in log_as.items():
        assert welds[detail].life_cycles == pytest.approx(10**log_a / welds[detail].governing.stress_range ** 3)


def test_a_girth_weld_can_govern_and_says_what_is_not_modelled(solved):
    life = fatigue(solved, {"chord-axial": 600}, curve="dnv-air")
    assert (life.governing.brace, life.governing.method) == (0, "linearised") and "girth" in life.governing.detail
    assert any("misalignment" in doubt for doubt in life.doubts)


def test_improvement_helps_toes_only_until_the_root_governs(solved):
    plain = by_detail(fatigue(solved, {"axial-1": 100}, curve="dnv-air"))
    life = fatigue(solved, {"axial-1": 100}, curve="dnv-air", improvement="peened", root_curve={"category": 20})
    assert by_detail(life)["toe"].utilisation == pytest.approx(plain["toe"].utilisation / 1.56)  # API RP 2A, 8.5
    assert by_detail(life)["girth-outer"].utilisation == pytest.approx(plain["girth-outer"].utilisation)
    assert life.governing.side == "root" and life.utilisation == pytest.approx(life.governing.stress_range / 20)
    unchecked = fatigue(solved, {"axial-1": 100}, improvement="ground", root=False)
    assert "root" not in by_detail(unchecked) and any("roots are not assessed" in d for d in unchecked.doubts)


def test_a_mesh_error_is_doubted_when_it_could_turn_the_verdict(solved):
    limit = 100 / fatigue(solved, {"axial-1": 100}).utilisation
    turns = ["the mesh error could turn the verdict" in fatigue(solved, {"axial-1": limit * share}).doubts
             for share in (0.7, 0.999, 1.001, 1.5)]  # fmt: skip
    assert turns == [False, True, True, False]
    rough = replace(solved, toes=[replace(toe, companion=0.9 * toe.hot_spot) for toe in solved.toes])
    assert "a mesh error of 13 %" in fatigue(rough, {"axial-1": limit / 2}).doubts  # 1.25 x 10 + 0.6


def test_torsion_is_doubted_where_only_normal_stress_is_assessed(solved):
    doubt = "shear stress along the welds is not checked"
    assert doubt in fatigue(solved, {"axial-1": 10, "torsion-1": 5}).doubts
    assert doubt not in fatigue(solved, {"axial-1": 100, "torsion-1": 0.1}).doubts


def test_what_the_model_changed_or_left_unread_is_doubted(upright):
    moved = replace(upright.modelled, braces=[replace(upright.modelled.braces[0], x=0.6)])
    rows = [replace(row, notes=(PARTIAL,)) for row in upright.scf]
    filleted = replace(upright.joint, weld=Weld("fillet"))
    doubts = {"the braces were moved to get a mesh", "part of a toe was not read", "unfused roots are not assessed"}
    life = fatigue(replace(upright, joint=filleted, changed=moved, scf=rows), {"axial-1": 10})
    assert doubts <= set(life.doubts) and life.to_dict()["modelled"]["brace"][0]["x"] == 0.6
    assert not doubts & set(fatigue(upright, {"axial-1": 10}).doubts)


def test_a_linearised_governing_point_is_marked(upright):
    toes = [replace(toe, linearised=np.ones(len(toe.angle), bool)) for toe in upright.toes]
    life = fatigue(replace(upright, toes=toes), {"axial-1": 50})
    assert life.to_dict()["governing"]["method"] == "linearised" and any("linearised" in d for d in life.doubts)


@pytest.mark.parametrize(
    ("subject", "settings", "words"),
    [
        (joint("X", "SHS 400x20", "SHS 250x20"), {"source": "cidect"}, "over the curve's 16 mm"),
        (joint("X", "CHS 88.9x3.2", "CHS 48.3x2.6"), {"source": "efthymiou", "curve": "dnv-air"}, "under the method's"),
        (joint("X", "CHS 42x1.375", "CHS 26x1"), {"source": "efthymiou"}, "may be in inches"),
        (joint("X", "CHS 273x25"), {"source": "efthymiou"}, "outside its range"),
        (joint("X"), {"source": "efthymiou", "root": True}, "roots are not assessed"),
        (joint("X"), {"source": "efthymiou"}, "model-recalled: the CIDECT curve's constants"),
    ],
)
def test_a_verdict_from_formulae_carries_its_doubts(subject, settings, words):
    assert any(words in doubt for doubt in fatigue(subject, {"balanced-axial": 10}, **settings).to_dict()["doubts"])


def test_a_sound_verdict_has_no_doubt():
    assert fatigue(joint("X"), {"balanced-axial": 10}, source="efthymiou", curve="dnv-air").doubts == []


def test_the_terminal_leads_with_the_verdict_and_its_doubts(tmp_path, capsys):
    (tmp_path / "h.csv").write_text("time,balanced-axial (N)\n0,0\n1,90000\n2,0\n")
    path = tmp_path / "j.toml"
    path.write_text(
        'type = "X"\nchord.section = "SHS 400x20"\nbrace.section = "SHS 250x20"\n'
        '[fatigue]\nsource = "cidect"\n[[load]]\nhistory = "h.csv"\n'
    )
    assert main(["fatigue", str(path)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].startswith("Passes") and "Doubt: a wall is over the curve's 16 mm" in lines[:6]
    assert any("0 to 90 kN" in line for line in lines)
    assert main(["fatigue", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["read"][0]["rows"] == 3


def one_brace(angle, azimuth):
    return Joint("general", Chord("CHS 273x12.5"), [Brace("CHS 139.7x8", angle, azimuth=azimuth)])


@pytest.fixture(scope="module")
def upright():
    return analyse(one_brace(60, 0), [*LOADS, "chord-ipb", "chord-opb", "chord-torsion"], mesh="coarse", forces="frame")


@pytest.mark.parametrize("seed", [1, 2])
def test_turning_and_mirroring_a_joint_with_its_loads_changes_no_verdict(upright, seed):
    random = np.random.default_rng(seed)
    loads = {name: value * random.uniform(-1, 1) for name, value in LOADS.items()}
    ipb, opb, torsion = random.uniform(-8, 8, 3)
    expected = fatigue(upright, loads | {"chord-ipb": ipb, "chord-opb": opb, "chord-torsion": torsion})

    turn = random.uniform(0, 2 * np.pi)
    is_mirrored = seed % 2 == 0  # in x, which swaps the sides at 0 and 180 degrees, and reverses each twist
    flipped = ("ipb-1", "shear-ip-1", "torsion-1", "chord-torsion") if is_mirrored else ()
    loads["chord-ipb"] = ipb * np.cos(turn) - opb * np.sin(turn)
    loads["chord-opb"] = ipb * np.sin(turn) + opb * np.cos(turn)
    loads["chord-torsion"] = torsion
    moved = {name: -value if name in flipped else value for name, value in loads.items()}
    life = fatigue(one_brace(120 if is_mirrored else 60, np.degrees(turn)), moved, mesh="coarse", forces="frame")
    assert life.utilisation == pytest.approx(expected.utilisation, rel=0.01)
    assert life.governing.side == expected.governing.side


@pytest.mark.parametrize("seed", range(5))
def test_scaling_the_loads_scales_the_stress_and_the_utilisation(upright, seed):
    random = np.random.default_rng(seed)
    loads = {name: value * random.uniform(-1, 1) for name, value in LOADS.items()}
    scale = random.uniform(-5, 5)
    life, scaled = (fatigue(upright, {name: k * value for name, value in loads.items()}) for k in (1, scale))
    assert scaled.verdicts[0].stress_ranges == pytest.approx(abs(scale) * life.verdicts[0].stress_ranges)
    assert scaled.utilisation == pytest.approx(abs(scale) * life.utilisation)
