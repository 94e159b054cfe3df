"""Running jobs on this machine."""

from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from tubescf.isolation import Child
from tubescf.machine import available_memory, cores
from tubescf.study.jobs import Job, Outcome, run_job

_USUAL_MEMORY = {"coarse": 1.5e9, "normal": 2.5e9, "fine": 8e9}  # bytes for one case


def default_workers(mesh: str) -> int:
    return max(1, min(cores(), int(available_memory() // _USUAL_MEMORY[mesh])))


def run_locally(jobs: Sequence[Job], workers: int | None) -> Generator[tuple[Job, Outcome], None, None]:
    """Asked-for workers have one thread each. Otherwise the cores are shared out among as many as fit."""
    count = min(workers or default_workers(jobs[0].mesh), len(jobs))
    threads = 1 if workers else max(1, cores() // count)
    crowded = []
    for job, outcome in _in_parallel(jobs, count, threads):
        if outcome.wants_memory and count > 1:
            crowded.append(job)
        else:
            yield job, outcome
    yield from _in_parallel(crowded, 1, count * threads)


def _in_parallel(jobs: Sequence[Job], count: int, threads: int) -> Generator[tuple[Job, Outcome], None, None]:
    children = [Child() for _ in range(count)]
    waiting = iter(jobs)
    running: dict[Future[Outcome], tuple[Job, Child]] = {}
    with ThreadPoolExecutor(count) as pool:

        def start_next(child: Child) -> None:
            if job := next(waiting, None):
                running[pool.submit(run_job, child, job, threads)] = job, child

        try:
            for child in children:
                start_next(child)
            while running:
                for future in wait(running, 1, FIRST_COMPLETED).done:  # a timeout lets Ctrl-C through on Windows
                    job, child = running.pop(future)
                    start_next(child)
                    yield job, future.result()
        finally:
            for child in children:
                child.close()
