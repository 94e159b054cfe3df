import subprocess
import sys
import time

import pytest

from tests.helpers import ROOT
from tubescf import InputError
from tubescf.reading.toml_files import MOST_BYTES, toml_file

BEYOND_LIMITS = {
    "lists": ("a = " + "[" * 5000 + "]" * 5000, "nested more than 32 deep"),
    "few lists": ("a = " + "[" * 40 + "]" * 40, "nested more than 32 deep"),
    "tables": ("a = " + "{a = " * 5000 + "1" + "}" * 5000, "nested more than 32 deep"),
    "dotted key": ("a." * 100_000 + "a = 1", "nested more than 32 deep"),
    "dotted header": ("[" + '"a" . ' * 50_000 + "a]", "nested more than 32 deep"),
    "digits": ("a = " + "9" * 5000, "300 digits"),
    "hexadecimal": ("a = 0x" + "f" * 5000, "300 digits"),
    "size": ("#" * (MOST_BYTES + 1), "larger than 10 MB"),
}


@pytest.mark.parametrize("name", BEYOND_LIMITS)
def test_a_file_beyond_the_limits_is_refused_within_a_second(name, tmp_path):
    text, words = BEYOND_LIMITS[name]
    (tmp_path / "f.toml").write_text(text)
    start = time.process_time()
    with pytest.raises(InputError, match=words), toml_file(tmp_path / "f.toml"):
        pass
    assert time.process_time() - start < 1


def test_dates_become_text_and_dots_in_text_are_no_keys(tmp_path):
    (tmp_path / "f.toml").write_text(f'a = 2026-01-31\nb = ",{"x." * 50}"')
    with toml_file(tmp_path / "f.toml") as data:
        assert data == {"a": "2026-01-31", "b": "," + "x." * 50}


def test_joint_files_are_read_without_numpy():
    code = "import sys, tubescf.joint.files; print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT).stdout == "False\n"


def test_a_file_may_mix_utf8_and_the_western_code_page(tmp_path):
    (tmp_path / "f.toml").write_bytes('a = "Køge"\n'.encode() + 'b = "45°"'.encode("cp1252"))
    with toml_file(tmp_path / "f.toml") as data:
        assert data == {"a": "Køge", "b": "45°"}
