"""Check that pip can install tubescf's dependencies from wheels alone, on each system. Nothing is installed.

pip judges the markers of indirect dependencies by the system that it runs on, so one that only another system
needs is not seen.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass

from verification.requirements import requirements

_PYTHONS = ("3.11", "3.14")  # the oldest that is allowed, and a recent one
_GLIBC_MINORS = range(17, 29)  # up to 2.28, as in RHEL 8


@dataclass(frozen=True)
class System:
    sys_platform: str
    platform_machine: str
    tags: tuple[str, ...]


def _linux(machine: str) -> System:
    names = ["manylinux2014", "manylinux_2_12", *(f"manylinux_2_{minor}" for minor in _GLIBC_MINORS)]
    return System("linux", machine, tuple(f"{name}_{machine}" for name in names))


SYSTEMS = {
    "linux-x86-64": _linux("x86_64"),
    "windows": System("win32", "AMD64", ("win_amd64",)),
    "apple-silicon": System("darwin", "arm64", ("macosx_14_0_arm64",)),
    "linux-arm": _linux("aarch64"),
}


def needed_on(system: System) -> list[str]:
    markers = {"sys_platform": system.sys_platform, "platform_machine": system.platform_machine}
    return [
        f"{requirement.name}{requirement.specifier}"
        for requirement in (*requirements(), *requirements("dask"))
        if requirement.marker is None or requirement.marker.evaluate(markers)
    ]


def obstacle(system: System, python: str, needed: list[str]) -> str:
    """What pip says if it cannot find a wheel for everything; else nothing."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--ignore-installed"]
        command += ["--only-binary=:all:", f"--target={folder}", f"--python-version={python}"]
        command += [f"--platform={tag}" for tag in system.tags]
        run = subprocess.run([*command, *needed], capture_output=True, text=True)
    if not run.returncode:
        return ""
    errors = [line for line in run.stderr.splitlines() if line.startswith("ERROR")]
    return "\n".join(errors) or f"pip exited with {run.returncode}.\n{run.stderr}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS, default=list(SYSTEMS))
    parser.add_argument("--pythons", nargs="+", default=_PYTHONS)
    given = parser.parse_args()
    failures = 0
    for name in given.systems:
        for python in given.pythons:
            found = obstacle(SYSTEMS[name], python, needed_on(SYSTEMS[name]))
            print(f"{name}, Python {python}: {found or 'every dependency has a wheel'}", flush=True)
            failures += bool(found)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
