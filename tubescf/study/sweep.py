"""Running a study into a folder, resumably."""

import platform
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.gmsh_session import gmsh_version
from tubescf.joint.loads import BASES
from tubescf.joint.meshers import AUTO, MESHERS
from tubescf.meshing.density import PRESETS
from tubescf.reading.values import choice, optional_tolerance, whole_number, within
from tubescf.release import FORMAT, VERSION
from tubescf.study import folder as folders
from tubescf.study.cases import Case, Study, with_loads
from tubescf.study.cluster import run_on_cluster
from tubescf.study.dataset import Dataset
from tubescf.study.design import study_from_toml
from tubescf.study.jobs import Job, Outcome, fingerprint
from tubescf.study.joint_files import study_from_folder
from tubescf.study.joint_table import study_from_table
from tubescf.study.local import run_locally
from tubescf.study.tidy import write_tables

TIMEOUT = 1800.0  # seconds for one case
_DEFAULTS: dict[str, Any] = {
    "loads": None,
    "mesh": "normal",
    "tolerance": None,
    "forces": "model",
    "root": False,
    "mesher": AUTO,
    "notch": False,
}
_LIBRARIES = ("numpy", "scipy", "scikit-fem", "shapely", "pyarrow")


@dataclass(frozen=True)
class Plan:
    cases: list[Case]
    keys: list[str]  # of each case's job, or "" if it has none
    jobs: dict[str, Job]
    record: dict[str, Any]


def sweep(
    study: str | PathLike[str],
    folder: str | PathLike[str],
    loads: Iterable[str] | None = None,
    *,
    mesh: str | None = None,
    tolerance: float | None = None,
    forces: str | None = None,
    root: bool | None = None,
    mesher: str | None = None,
    notch: bool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float = TIMEOUT,
    encoding: str | None = None,
    sheet: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Dataset:
    """Solve every case of a study that `folder` does not hold yet, and write the tables.

    `study` is a study file, a table of joints, or a folder of joint files. `loads`, `mesh`, `mesher`, `tolerance`,
    `forces`, `root` and `notch` are those of `analyse`, and come before the study's own.

    A case that fails is recorded, and raises nothing. `progress` gets the numbers of solves done and due.
    """
    plan = plan_sweep(
        study,
        loads,
        mesh,
        tolerance,
        timeout,
        encoding,
        sheet=sheet,
        forces=forces,
        root=root,
        mesher=mesher,
        notch=notch,
    )
    folder = Path(folder)
    report = progress or (lambda done, due: None)
    if workers is not None and scheduler:
        raise InputError("workers has no meaning beside scheduler: the cluster sets its own. Remove one.")
    workers = None if workers is None else whole_number("workers", workers, 1, 1024)
    failures: dict[str, Outcome] = {}
    with folders.locked(folder):
        folders.write_record(folder, plan.record | {"complete": False})
        due = [job for key, job in plan.jobs.items() if not folders.is_stored(folder, key)]
        if due:
            report(0, len(due))
            with closing(run_on_cluster(due, scheduler) if scheduler else run_locally(due, workers)) as outcomes:
                for done, (job, outcome) in enumerate(outcomes, 1):
                    if outcome.status == "solved":
                        folders.store(folder, job.key, outcome.result)
                    else:
                        failures[job.key] = outcome
                    report(done, len(due))
        write_tables(folder, plan.cases, plan.keys, failures)
        counts = Counter(failures[k].status if k in failures else "solved" if k else "impossible" for k in plan.keys)
        reused = plan.jobs.keys() - {job.key for job in due}
        record = plan.record | {"complete": True, "counts": counts, "reused": sum(k in reused for k in plan.keys)}
        folders.write_record(folder, record)
    return Dataset(folder, record)


def plan_sweep(
    path: str | PathLike[str],
    loads: Iterable[str] | None,
    mesh: str | None,
    tolerance: float | None,
    timeout: float,
    encoding: str | None,
    sheet: str | None = None,
    *,
    forces: str | None = None,
    root: bool | None = None,
    mesher: str | None = None,
    notch: bool | None = None,
) -> Plan:
    """Settings given here come before those in the file."""
    study = _read_study(Path(path), encoding, sheet)
    given: dict[str, Any] = {
        "loads": loads,
        "mesh": mesh,
        "tolerance": tolerance,
        "forces": forces,
        "root": root,
        "mesher": mesher,
        "notch": notch,
    }
    settings = _DEFAULTS | study.settings | {key: value for key, value in given.items() if value is not None}
    for switch in ("root", "notch"):
        if not isinstance(settings[switch], bool):
            raise InputError(f"{switch} = {settings[switch]!r} must be true or false.")
    common: dict[str, Any] = {
        "mesh": choice("mesh", settings["mesh"], PRESETS),
        "mesher": choice("mesher", settings["mesher"], MESHERS),
        "tolerance": optional_tolerance(settings["tolerance"]),
        "forces": choice("forces", settings["forces"], BASES),
        "root": settings["root"],
        "notch": settings["notch"],
    }
    timeout = within("timeout", timeout, 0.001, 1e6, "")
    cases = with_loads(study.cases, settings["loads"], common["forces"])
    keys = []
    jobs: dict[str, Job] = {}
    for case in cases:
        # Equal joints share a stored result, so a doubt about one's name goes with the study's warnings.
        joint = replace(case.joint, name_note="") if case.joint and case.joint.name_note else case.joint
        job = joint and Job(joint, case.loads, timeout=timeout, code=fingerprint(), **common)
        keys.append(job.key if job else "")
        if job:
            jobs.setdefault(keys[-1], job)
    versions = {"tubescf": VERSION, "python": platform.python_version(), "gmsh": gmsh_version()}
    versions |= {name: version(name) for name in _LIBRARIES}
    solved = list(dict.fromkeys(name for case in cases for name in case.loads))
    name_notes = [case.joint.name_note for case in cases if case.joint and case.joint.name_note]
    record = {
        "format": FORMAT,
        "versions": versions,
        "code": fingerprint(),
        "settings": {"loads": solved} | common,
        "source": study.source,
        "warnings": list(dict.fromkeys([*study.warnings, *name_notes])),
        "inputs": [{"name": case.name, **case.given} for case in cases],
    }
    return Plan(cases, keys, jobs, record)


def _read_study(path: Path, encoding: str | None, sheet: str | None) -> Study:
    if not path.is_dir() and path.suffix.lower() != ".toml":
        return study_from_table(path, encoding, sheet)
    if sheet is not None:
        raise InputError(f"sheet = {sheet!r} would be ignored, since {path} is no workbook. Remove it.")
    return study_from_folder(path) if path.is_dir() else study_from_toml(path)
