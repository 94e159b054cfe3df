import json
import re
import subprocess
import sys

import pytest

from tests.helpers import DATA, EXAMPLES, run_command
from tubescf import read_joint
from tubescf.assessment.fatigue.life import read_fatigue
from tubescf.cli import main
from tubescf.geometry.solid import build_geometry


def test_json_is_one_object_with_every_released_key():
    run = run_command("run", EXAMPLES / "chs-x.toml", "--json", "--loads", "balanced-axial")
    result, stored = json.loads(run.stdout), json.loads((DATA / "format-1.json").read_text())
    assert (run.returncode, run.stderr, result["format"]) == (0, "", 1)
    assert result.keys() >= stored.keys()
    for name in ("scf", "formulae"):
        assert result[name][0].keys() >= stored[name][0].keys()
    assert {row["load"] for row in result["scf"] + result["formulae"]} == {"balanced-axial"}


def test_mesh_reports_size_and_quality(capsys):
    assert main(["mesh", str(EXAMPLES / "chs-x.toml"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["dofs"] > 1000 and 0 < result["min_scaled_jacobian"] <= 1


def test_formulae_load_no_numerical_library():
    code = (
        "import sys; from tubescf.cli import main; main(sys.argv[1:]);"
        "sys.exit(bool({'numpy', 'gmsh', 'vtk', 'pandas'} & set(sys.modules)))"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, "formula", EXAMPLES / "chs-k-gap.toml"], capture_output=True, text=True
    )
    assert run.returncode == 0 and all(source in run.stdout for source in ("Efthymiou", "DEn", "CIDECT"))


def test_a_joint_beyond_the_limits_is_refused_before_any_numerical_library_loads(tmp_path):
    (tmp_path / "j.toml").write_text('type = "T"\nchord.section = "CHS 6000x4"\nbrace.section = "CHS 1000x4"')
    code = (
        "import sys; from tubescf.cli import main;"
        "print(*(main(words.split()) for words in sys.argv[1:]), 'numpy' in sys.modules)"
    )
    commands = ["run j.toml", "mesh j.toml", "export j.toml j.inp"]
    run = subprocess.run([sys.executable, "-c", code, *commands], capture_output=True, text=True, cwd=tmp_path)
    assert run.stdout == "2 2 2 False\n" and run.stderr.count("the limit of the FE model is 400") == 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "missing.toml"], "Cannot read missing.toml"),
        (["run", EXAMPLES / "chs-k-gap.toml", "--loads", "axial1"], "Did you mean axial-1?"),
        (["run", EXAMPLES / "chs-x.toml", "--mesh", "fien"], "Did you mean fine?"),
        (["run", EXAMPLES / "chs-x.toml", "--tolerance", "1"], "tolerance = 1"),
        (["export", EXAMPLES / "chs-x.toml", "x.stl"], ".inp, .vtu or .msh"),
    ],
)
def test_bad_input_is_one_line_and_status_2(arguments, words, capsys):
    assert main([str(argument) for argument in arguments]) == 2
    out, error = capsys.readouterr()
    assert out == "" and error.count("\n") == 1 and words in error


def test_a_failed_analysis_is_status_1(monkeypatch, capsys):
    monkeypatch.setattr("tubescf.solver.memory.available_memory", lambda: 1e6)
    assert main(["run", str(EXAMPLES / "chs-x.toml"), "--json"]) == 1
    assert "GB of memory" in capsys.readouterr().err


def test_a_name_is_printed_as_plain_text(tmp_path, capsys):
    path = tmp_path / "j.toml"
    path.write_text('name = "[/bold] \\u001b[2J"\n' + (EXAMPLES / "chs-x.toml").read_text())
    assert main(["formula", str(path)]) == 0
    out = capsys.readouterr().out
    assert "[/bold]" in out and "\x1b" not in out


@pytest.mark.parametrize("shape", ["CHS", "RHS"])
@pytest.mark.parametrize("kind", ["T", "Y", "X", "K", "KT", "KK"])
def test_init_writes_a_joint_that_can_be_built_with_every_option_in_use(kind, shape, tmp_path):
    path = tmp_path / "j.toml"
    assert main(["init", kind, str(path), "--shape", shape]) == 0
    assert build_geometry(read_joint(path)).joint.type == kind
    path.write_text(re.sub(r"(?m)^# (?=[\w-]+ = |\[\[)", "", path.read_text()))
    assert build_geometry(read_joint(path)).layout.near_end == "open"
    assert read_fatigue(path, None, {})[0].blocks[0].cycles == 2e6


def test_init_leaves_an_existing_file_alone(tmp_path, capsys):
    (tmp_path / "j.toml").write_text("mine")
    assert main(["init", "K", str(tmp_path / "j.toml")]) == 2
    assert (tmp_path / "j.toml").read_text() == "mine" and "--force" in capsys.readouterr().err
