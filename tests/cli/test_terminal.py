import json
from dataclasses import replace

import pytest

from tests.helpers import EXAMPLES
from tubescf import Brace, Can, Chord, Joint, Result, Stub, analyse
from tubescf.cli import main
from tubescf.cli.console import print_parts
from tubescf.report.tables import describe, result_summary
from tubescf.report.terminal.warnings import merged_warnings


@pytest.fixture(scope="module")
def k_joint():
    return analyse(EXAMPLES / "chs-k-gap.toml", mesh="coarse")


@pytest.fixture
def printed(capsys):
    def lines(parts):
        print_parts(parts)
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return lines


def test_the_answer_comes_first_and_mirror_images_are_shown_once(k_joint, printed):
    lines = printed(result_summary(k_joint))
    highest = max(abs(row.value) for row in k_joint.scf if row.load == "axial-1")
    assert lines[1].startswith(f"Highest SCF {highest:.2f} ±") and len(lines) <= 36
    assert any(line.startswith("axial-1,2 1,2 chord") for line in lines)
    assert not any(line.startswith("axial-2") for line in lines)


def test_loads_with_other_values_do_not_fold(k_joint, printed):
    rows = [replace(row, value=1.1 * row.value) if row.load == "axial-2" else row for row in k_joint.scf]
    lines = printed(result_summary(replace(k_joint, scf=rows)))
    assert [line.split()[0] for line in lines if line.startswith(("axial", "ipb"))] == ["axial-1", "ipb-1,2", "axial-2"]
    assert "under axial-2" in lines[1]


def test_all_prints_the_rest(k_joint, tmp_path, capsys):
    k_joint.save(tmp_path / "k.npz")
    assert main(["show", str(tmp_path / "k.npz"), "--all"]) == 0
    out = capsys.readouterr().out
    assert all(words in out for words in ("\naxial-2", "degree of bending", "Carry-over", "FE / formula"))


def test_a_peak_away_from_the_formulas_position_is_shown_with_the_value_there(k_joint, printed):
    rows = [replace(row, value=-0.49) if row.position == "saddle" else row for row in k_joint.scf]
    lines = printed(result_summary(replace(k_joint, scf=rows)))
    peak = next(number for number, line in enumerate(lines) if line.startswith("opb-1,2 1,2 chord"))
    assert lines[peak + 1].startswith("^-0.49 ±") and "saddle" in lines[peak + 1]


def test_a_general_joint_shows_its_parts_its_roots_and_its_carry_over(tmp_path, capsys):
    path = tmp_path / "j.toml"
    path.write_text(
        'type = "general"\n[chord]\nsection = "CHS 273x10"\n'
        'can = [{ section = "CHS 273x14", start = -300, end = 300 }]\n'
        '[[brace]]\nsection = "CHS 114.3x6"\nazimuth = -45\n[[brace]]\nsection = "CHS 114.3x6"\nazimuth = 45\n'
    )
    flags = ["--mesh", "coarse", "--loads", "axial-1,chord-axial", "--forces", "frame", "--root"]
    assert main(["run", str(path), *flags, "--save", str(tmp_path / "r.npz")]) == 0
    out = capsys.readouterr().out
    for words in ("CHS 273x14, from x = -300 to 300", "azimuth 315", " root ", "girth-1-", "~ linearised"):
        assert words in out
    assert "axial-1 gives" in out and "at brace 2, chord side" in out
    assert main(["show", str(tmp_path / "r.npz"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["forces"] == "frame"


def test_stubs_and_unequal_gaps_are_described(printed):
    braces = [Brace("CHS 114.3x6", angle, stub=Stub("CHS 114.3x8", 400)) for angle in (45, 90, 50)]
    subject = Joint("KT", Chord("CHS 273x12.5", cans=[Can("CHS 273x16", end=500)]), braces, gap=(30, 45))
    text = " ".join(printed(describe(Result(subject))))
    assert all(words in text for words in ("stub CHS 114.3x8 for 400 mm", "gaps 30.0 and 45.0 mm", "the -x end to 500"))


def test_warnings_that_braces_share_are_merged():
    warnings = [
        "Brace 1, chord side: at 345 to 15 degrees, no zone fits.",
        "Brace 1: the toe is cut back by 2 mm.",
        "Brace 2, chord side: at 165 to 195 degrees, no zone fits.",
        "Brace 2: the toe is cut back by 2 mm.",
        "Brace 3: the toe is cut back by 5 mm.",
    ]
    assert merged_warnings(warnings) == [
        "Braces 1 and 2, chord side: no zone fits (brace 1 at 345 to 15 degrees; 2 at 165 to 195 degrees).",
        "Braces 1 and 2: the toe is cut back by 2 mm.",
        "Brace 3: the toe is cut back by 5 mm.",
    ]


def test_an_influence_matrix_follows_the_files_forces_unless_a_flag_is_given(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr("tubescf.exports.files.export", lambda *_, **options: calls.append(options.get("forces")))
    path = tmp_path / "j.toml"
    path.write_text((EXAMPLES / "chs-k-gap.toml").read_text() + '[fatigue]\nforces = "frame"\n')
    for words in (["a.csv"], ["a.json", "--forces", "model"], ["a.inp"]):
        assert main(["export", str(path), *words]) == 0
    assert calls == ["frame", "model", None]


def test_the_unknowns_are_those_that_were_solved_for(k_joint, printed):
    mesh = k_joint.mesh
    assert f"coarse, sweep mesher: {mesh.unknowns:,} unknowns" in printed(describe(k_joint))[-1]
    unsolved = replace(k_joint, mesh=replace(mesh, unknowns=None))
    assert f"coarse, sweep mesher: {mesh.dofs // 3:,} nodes" in printed(describe(unsolved))[-1]
