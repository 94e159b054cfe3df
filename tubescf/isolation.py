"""Calls made in a child process, so that a crash or a hang in a library is only an exception.

A plain subprocess. multiprocessing, and pebble on top of it, would import the user's script again, and cannot start
inside Dask. loky has no time limit for a call, and its workers do not notice that their parent was killed.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from tubescf.errors import AnalysisError, InputError
from tubescf.machine import ONE_BLAS_THREAD

T = TypeVar("T")
_MOST_KEPT = 2e9  # bytes that an idle child may hold
_WATCH_SECONDS = 0.2  # between a child's looks at its parent
_ENVIRONMENT = ONE_BLAS_THREAD | {
    # glibc then reuses freed memory, instead of having the kernel clear it again for every case.
    "MALLOC_MMAP_MAX_": "0",
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_TRIM_THRESHOLD_": str(int(_MOST_KEPT)),
}
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "import tubescf.isolation; tubescf.isolation.serve(int(sys.argv[1]))"
)


class Crashed(AnalysisError):
    pass


class Hung(AnalysisError):
    pass


class Child:
    """One process, started when needed and kept for further calls, which are made one at a time."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._starting = threading.Lock()

    def call(self, seconds: float, function: Callable[..., T], *arguments: Any) -> T:
        request = pickle.dumps((function, arguments))
        process = self._started()
        late = threading.Event()
        assert process.stdin and process.stdout

        def give_up() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(seconds, give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            value, error, held = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            status = self._stop()
            if late.is_set():
                raise Hung(f"It did not finish within {seconds:g} s, and was stopped.") from None
            raise Crashed(f"The process crashed: {_cause(status)}.") from None
        except BaseException:  # after Ctrl-C, the next call must not get this one's reply
            self._stop()
            raise
        finally:
            timer.cancel()
        if late.is_set() or held > _MOST_KEPT:
            self._stop()
        if error is not None:
            raise error
        return value

    def close(self) -> None:
        """May be called from another thread, to end a call."""
        with self._starting:
            self._closed = True
        self._stop()

    def _started(self) -> subprocess.Popen[bytes]:
        with self._starting:
            if self._closed:
                raise Crashed("It was stopped.")
            if self._process is None or self._process.poll() is not None:
                # Our own id is passed on, since on Windows a launcher stands between the two processes.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START, str(os.getpid())],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=_ENVIRONMENT | dict(os.environ),
                    **_away_from_the_terminal(),
                )
                assert self._process.stdin
                pickle.dump(sys.path, self._process.stdin)
            return self._process

    def _stop(self) -> int:
        process = self._process
        self._process = None
        if process is None:
            return 0
        process.kill()
        with suppress(OSError), process:
            pass  # closes the pipes
        return process.wait()


def _away_from_the_terminal() -> dict[str, Any]:
    """Options of `Popen` with which Ctrl-C reaches only the parent, and no console window opens."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _cause(status: int) -> str:
    if status >= 0:
        return f"exit status {status}"
    return signal.strsignal(-status) or f"signal {-status}"


def serve(parent_id: int) -> None:
    """The child's side. It ends with its parent, however that ends.

    Nothing reads stdin during a call: on Windows, NumPy cannot load while a read waits there (NumPy issue 24290).
    """
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must stay out of the replies
    threading.Thread(target=_end_with, args=(psutil.Process(parent_id),), daemon=True).start()
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)
        # The child measures its own memory, since the parent would see only that of a launcher.
        pickle.dump((*_answer(request), psutil.Process().memory_info().rss), replies)
        replies.flush()


def _answer(request: bytes) -> tuple[Any, BaseException | None]:
    try:
        function, arguments = pickle.loads(request)
        return function(*arguments), None
    except (InputError, AnalysisError, MemoryError) as error:
        return None, error.with_traceback(None)  # which would keep the call's arrays alive
    except Exception as error:
        return None, AnalysisError(f"Internal error, {error!r}.")


def _end_with(parent: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)
