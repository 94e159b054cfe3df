"""A job on a Dask worker. It runs in a child process, which does not outlast the sweep."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

from tubescf.isolation import Child
from tubescf.study.jobs import Job, Outcome, run_job

_IDLE_SECONDS = 2.0  # that a child waits for another job; a sweep that is killed cannot say that it has ended
_WATCH_SECONDS = 0.2

_idle: dict[Child, threading.Timer] = {}
_idle_lock = threading.Lock()


def run_on_worker(job: Job) -> Outcome:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    child = _take_child()
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(run_job, child, job, 1)
        while not wait([outcome], _WATCH_SECONDS).done:
            # Dask cannot stop a running task. It only marks one that nobody waits for any more.
            if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
                child.close()
                return outcome.result()
    _keep_for_a_while(child)
    return outcome.result()


def _take_child() -> Child:
    with _idle_lock:
        if not _idle:
            return Child()
        child, timer = _idle.popitem()
    timer.cancel()
    return child


def _keep_for_a_while(child: Child) -> None:
    def close_if_still_idle() -> None:
        with _idle_lock:
            if _idle.get(child) is timer:
                del _idle[child]
                child.close()

    timer = threading.Timer(_IDLE_SECONDS, close_if_still_idle)
    timer.daemon = True
    with _idle_lock:
        _idle[child] = timer
    timer.start()
