"""Install the oldest release that pyproject.toml allows of each dependency, and run tests on them.

Use the oldest Python that is allowed, since old releases have no wheels for newer ones. Arguments that this command
does not know go to pytest, in place of the quick selection; `tests` runs all that can run.
"""

import argparse
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from packaging.requirements import Requirement

from verification.requirements import ROOT, requirements

# Between them, these use every dependency.
_QUICK = (
    "tests/platform",
    "tests/solver/test_cholesky.py",
    "tests/assessment/test_fatigue.py",
    "tests/study/test_tables.py",
    "tests/study/test_fit.py",
    "tests/study/test_stored_datasets.py",
    "tests/report/test_pages.py::test_a_saved_result_loads_whole",
    "tests/report/test_pages.py::test_the_joint_turns_and_zooms_offline_and_the_page_still_prints",
    "tests/report/test_pages.py::test_plots_show_the_results_own_numbers",
    "tests/report/test_pages.py::test_contours_have_the_nominal_stress_far_from_the_weld",
    "tests/report/test_exports.py::test_plain_meshio_reads_every_mesh_export",
    "tests/report/test_exports.py::test_vtu_has_the_whole_joint_and_beam_stress_in_the_chord",
)
_LEFT_OUT = "PyNiteFEA"  # it cannot be installed beside our oldest dependencies
_ITS_TESTS = "tests/assessment/test_frame_forces.py"


def oldest(requirement: Requirement) -> str:
    """The requirement pinned to its lower bound, if it has one."""
    bounds = [clause.version for clause in requirement.specifier if clause.operator == ">="]
    pinned = f"{requirement.name}=={bounds[0]}" if bounds else requirement.name
    return f"{pinned}; {requirement.marker}" if requirement.marker else pinned


def check(folder: Path, pytest_arguments: list[str]) -> int:
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    wanted = (*requirements(), *requirements("test"))
    pins = [oldest(requirement) for requirement in wanted if requirement.name != _LEFT_OUT]
    print("Installing", ", ".join(pins), flush=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "--only-binary=:all:", *pins]
    if status := subprocess.run(install).returncode:
        return status
    return subprocess.run(
        [str(python), "-m", "pytest", f"--ignore={_ITS_TESTS}", *pytest_arguments], cwd=ROOT
    ).returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="make the environment here, and use it again")
    given, pytest_arguments = parser.parse_known_args()
    if given.keep and any(given.keep.glob("*")) and not (given.keep / "pyvenv.cfg").exists():
        parser.error(f"{given.keep} holds other files. Give --keep a new folder.")
    with tempfile.TemporaryDirectory() as scratch:
        return check((given.keep or Path(scratch)).absolute(), pytest_arguments or list(_QUICK))


if __name__ == "__main__":
    sys.exit(main())
