"""Running jobs on Dask workers. Results come back through the scheduler, so no shared disk is needed."""

import logging
import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tubescf.errors import AnalysisError, InputError
from tubescf.study.cluster_worker import run_on_worker
from tubescf.study.jobs import Job, Outcome, fingerprint

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
_SILENT_SECONDS = 10  # without a usable worker, before the user is told
_JOBS_PER_THREAD = 2  # a short queue keeps few results in flight, and follows a cluster that grows
_CARRY_ON = "Finished cases are kept; run the same command again."
_log = logging.getLogger("tubescf")


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[tuple[Job, Outcome], None, None]:
    """Gives up once no worker has been usable for as long as one job may take."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the clone, run: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"scheduler = {address!r} cannot be reached: {error}. Start it, or mend the address."
        ) from None
    with client:
        try:
            yield from _outcomes(client, jobs)
        except AnalysisError:
            raise
        except CancelledError as error:
            raise AnalysisError(f"The Dask scheduler is gone, or it cancelled the cases. {_CARRY_ON}") from error
        except (OSError, RuntimeError, AttributeError) as error:
            raise AnalysisError(f"The Dask cluster failed: {error!r}. {_CARRY_ON}") from error


def _outcomes(client: "Client", jobs: Sequence[Job]) -> Iterator[tuple[Job, Outcome]]:
    from distributed import wait

    workers = _Workers(client, jobs[0].code, patience=jobs[0].timeout)
    waiting = deque(jobs)
    running: dict[Future, tuple[Job, set[str]]] = {}  # each with the workers that may take it
    while waiting or running:
        usable = workers.usable()
        for future, (job, allowed) in list(running.items()):
            if not future.done() and allowed.isdisjoint(usable):
                future.cancel()
                del running[future]
                waiting.appendleft(job)
        while waiting and len(running) < _JOBS_PER_THREAD * sum(usable.values()):
            job = waiting.popleft()
            running[_submit(client, list(usable), run_on_worker, job)] = (job, set(usable))
        if running:
            with suppress(TimeoutError), client.as_current():
                wait(list(running), _POLL_SECONDS, "FIRST_COMPLETED")
        else:
            time.sleep(_POLL_SECONDS)
        for future in [future for future in running if future.done()]:
            job, _ = running.pop(future)
            yield job, _outcome(future)


def _outcome(future: "Future") -> Outcome:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Outcome("crashed", "Several Dask workers died while they ran it.")


class _Workers:
    """Which workers can take a job. Each is first asked for the fingerprint of its code."""

    def __init__(self, client: "Client", code: str, patience: float) -> None:
        self._client = client
        self._code = code
        self._patience = patience
        self._answers: dict[str, Future] = {}
        self._faults: dict[str, str] = {}  # of the workers that have answered; empty if there is none
        self._last_usable = time.monotonic()
        self._has_warned = False

    def usable(self) -> dict[str, int]:
        """The number of threads at each usable address."""
        if self._client.status == "closed":  # it would go on giving its last list of workers
            raise AnalysisError(f"The Dask scheduler is gone. {_CARRY_ON}")
        workers = self._client.scheduler_info(n_workers=-1)["workers"]
        obstacles = {address: self._obstacle(address, worker["status"]) for address, worker in workers.items()}
        usable = {address: workers[address]["nthreads"] for address, obstacle in obstacles.items() if not obstacle}
        if usable:
            self._last_usable = time.monotonic()
            self._has_warned = False
        else:
            self._wait_or_give_up(obstacles)
        return usable

    def _obstacle(self, address: str, status: str) -> str:
        if status == "paused":
            return "paused for lack of memory"
        if status != "running":
            return "starting or closing"
        if address not in self._faults:
            if address not in self._answers:
                self._answers[address] = _submit(self._client, [address], fingerprint)
            if not self._answers[address].done():
                return "busy with other work"
            self._faults[address] = self._fault(self._answers.pop(address))
            if self._faults[address]:
                _log.warning("The Dask worker at %s is left out: %s.", address, self._faults[address])
        return self._faults[address]

    def _fault(self, answer: "Future") -> str:
        if error := answer.exception():
            return f"cannot run tubescf ({error!r})"
        return "" if answer.result() == self._code else "another release of tubescf or gmsh"

    def _wait_or_give_up(self, obstacles: dict[str, str]) -> None:
        counts = Counter(obstacles.values())
        cause = "; ".join(f"{count} of {len(obstacles)}: {obstacle}" for obstacle, count in counts.items())
        problem = f"No Dask worker is usable ({cause or 'none has joined the scheduler'})."
        if obstacles and all(self._faults.get(address) for address in obstacles):
            raise AnalysisError(f"{problem} Install the same tubescf and gmsh on every worker. {_CARRY_ON}")
        waited = time.monotonic() - self._last_usable
        if waited > self._patience:
            raise AnalysisError(
                f"{problem} The sweep waited {self._patience:g} s. Start workers, or raise --timeout. {_CARRY_ON}"
            )
        if waited > _SILENT_SECONDS and not self._has_warned:
            _log.warning("%s The sweep waits for up to %g s (--timeout).", problem, self._patience)
            self._has_warned = True


@dataclass(frozen=True)
class _Call:
    """Unpickling this makes the call."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self.function, self.arguments


def _submit(client: "Client", addresses: list[str], function: Callable[..., Any], *arguments: Any) -> "Future":
    """The scheduler unpickles every task. It sees only bytes in this one, and so needs no tubescf."""
    return client.submit(pickle.loads, pickle.dumps(_Call(function, arguments)), workers=addresses, pure=False)
