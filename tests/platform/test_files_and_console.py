import os
from pathlib import Path

import pytest
from filelock import FileLock

import tubescf
from tests.helpers import ROOT, run_command
from tubescf.output import writing
from tubescf.study.folder import locked


def test_a_draft_is_not_written_in_a_private_folder(tmp_path, monkeypatch):
    """On Windows, mode 0o700 gives a folder rights that its files inherit and keep (CPython issue 134587)."""
    modes = []

    def mkdir(path, mode=0o777, mkdir=os.mkdir):
        modes.append(mode)
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", mkdir)
    with writing(tmp_path / "ours", overwrite=False) as draft:
        draft.write_text("text")
    (tmp_path / "plain").write_text("text")
    assert modes == [0o777]
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "plain").stat().st_mode
    assert sorted(path.name for path in tmp_path.iterdir()) == ["ours", "plain"]


def test_a_name_that_the_console_cannot_show_is_no_error(tmp_path):
    path = tmp_path / "węzeł.toml"
    run = run_command("init", path, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, cwd=ROOT)
    assert run.returncode == 0, run.stderr
    assert r"w\u0119ze\u0142.toml" in run.stdout
    assert tubescf.read_joint(path).type == "K"


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no colon in a name")
def test_a_folder_whose_name_looks_like_a_uri(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("type,chord,brace\nT,CHS 273x12.5,CHS 139.7x8")
    dataset = tubescf.sweep("t.csv", "run-16:57", ["axial-1"], mesh="coarse")
    assert dataset.to_frame("cases")["status"].tolist() == ["solved"]


def test_a_file_system_without_locks_is_named(tmp_path, monkeypatch):
    def acquire(lock, **options):
        raise NotImplementedError

    monkeypatch.setattr(FileLock, "acquire", acquire)
    with pytest.raises(tubescf.InputError, match="has no locks"), locked(tmp_path):
        pass
