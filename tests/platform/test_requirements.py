"""The parts of the wheel check and the lower-bounds check that need no network."""

import zipfile

from verification.lower_bounds import oldest
from verification.requirements import requirements
from verification.wheels import SYSTEMS, needed_on, obstacle


def test_every_dependency_has_a_lower_bound_to_test():
    for requirement in (*requirements(), *requirements("dask")):
        assert oldest(requirement).startswith(f"{requirement.name}==")


def test_gmsh_is_required_wherever_it_has_a_wheel():
    without = [name for name, system in SYSTEMS.items() if not any(n.startswith("gmsh") for n in needed_on(system))]
    assert without == ["linux-arm"]


def test_the_wheel_check_finds_a_missing_wheel(tmp_path):
    with zipfile.ZipFile(tmp_path / "sample-1-py3-none-win_amd64.whl", "w") as wheel:
        wheel.writestr("sample-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: sample\nVersion: 1\n")
        wheel.writestr("sample-1.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-win_amd64\n")
    needed = ["--no-index", "--disable-pip-version-check", f"--find-links={tmp_path}", "sample"]
    assert obstacle(SYSTEMS["windows"], "3.11", needed) == ""
    assert "sample" in obstacle(SYSTEMS["apple-silicon"], "3.11", needed)
