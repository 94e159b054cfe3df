"""What a sweep would do, and about how long it would take. Nothing is written."""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tubescf.analysis import mesh_only, modelled_for
from tubescf.errors import AnalysisError, InputError
from tubescf.geometry.solid import build_geometry
from tubescf.isolation import Child
from tubescf.study.folder import is_stored
from tubescf.study.jobs import Job, run_job
from tubescf.study.sweep import Plan

_TRIALS = 4
_GROWTH = 1.4  # of time with the number of unknowns; docs/performance.md has the measurement


@dataclass(frozen=True)
class Forecast:
    states: list[tuple[str, str]]  # for each case: due, stored or impossible, and the reason
    core_seconds: float | None  # None if no trial case could be solved


def forecast(plan: Plan, folder: Path | None) -> Forecast:
    of_job = {key: _state(job, folder) for key, job in plan.jobs.items()}
    states = [of_job.get(key, ("impossible", case.reason)) for case, key in zip(plan.cases, plan.keys, strict=True)]
    due = [job for key, job in plan.jobs.items() if of_job[key][0] == "due"]
    return Forecast(states, _core_seconds(due) if due else 0.0)


def _state(job: Job, folder: Path | None) -> tuple[str, str]:
    if folder and is_stored(folder, job.key):
        return "stored", ""
    try:
        build_geometry(modelled_for(job.joint, job.forces))
    except (InputError, AnalysisError) as error:
        return "impossible", str(error)
    return "due", ""


def _core_seconds(jobs: Sequence[Job]) -> float | None:
    """A few cases are meshed, and the smallest of them is solved."""
    sizes = []
    with closing(Child()) as child:
        for job in (jobs[i] for i in np.random.default_rng(0).permutation(len(jobs))[:_TRIALS]):
            with suppress(InputError, AnalysisError):
                if summary := child.call(
                    job.timeout, mesh_only, modelled_for(job.joint, job.forces), job.mesh, job.mesher
                ).mesh:
                    sizes.append((summary.dofs, job))
        if not sizes:
            return None
        least, job = min(sizes, key=lambda size: size[0])
        seconds = run_job(child, job, 1).seconds
    return len(jobs) * seconds * float(np.mean([(dofs / least) ** _GROWTH for dofs, _ in sizes])) or None
