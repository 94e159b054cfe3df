import re
import shlex
import shutil

import pytest

from tests.helpers import EXAMPLES, ROOT
from tubescf.cli import main
from tubescf.cli.arguments import parser
from tubescf.study.design import study_from_toml

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [block for page in PAGES for block in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)]


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("block", blocks("toml"), ids=lambda block: str(len(block)))
def test_joint_and_study_files_work(block, tmp_path):
    path = tmp_path / "file.toml"
    path.write_text(block, "utf-8")
    if "[vary]" in block:
        assert all(case.joint for case in study_from_toml(path).cases)
    elif "[[load]]" in block:
        assert main(["fatigue", str(path), "--mesh", "coarse"]) == 0
    else:
        assert main(["static" if "[static]" in block else "formula", str(path)]) == 0


@pytest.mark.parametrize("block", blocks("python"), ids=lambda block: str(len(block)))
def test_python_examples_run_and_print(block, capsys, in_a_clone):
    exec(block, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("line", re.findall(r"(?m)(?:^|bin/)tubescf ([^#\n]*)", "".join(blocks("sh"))))
def test_commands_run_or_where_they_are_slow_are_well_formed(line, in_a_clone):
    words = shlex.split(line)
    assert all((ROOT / word).exists() for word in words if word.startswith("examples/"))
    arguments = parser().parse_args(words)
    if words[0] in ("static", "fatigue", "export") and "--compare" not in words:  # the others have tests of their own
        assert main(words + ["--mesh", "coarse"] * ("mesh" in arguments)) == 0


def test_the_readme_shows_real_output(capsys):
    assert main(["run", str(EXAMPLES / "chs-k-gap.toml")]) == 0

    def split(line):
        return re.sub(r"[\d.]+| +", "", line), [float(number) for number in re.findall(r"\d+\.?\d*", line)]

    printed = [split(line) for line in capsys.readouterr().out.splitlines()]
    for words, numbers in (split(line) for line in blocks("text")[0].splitlines() if line != "..."):
        assert (words, pytest.approx(numbers, abs=0.021)) in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, heading in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if heading:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert heading in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
