"""BLAS on one thread for a while. The solver runs threads of its own, which BLAS's would only fight."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits


class _SharedLimit:
    """A limit that the first of several overlapping callers sets, and the last one lifts.

    OpenBLAS has one count for the whole process, and threadpoolctl lets only the thread that set it put it back.
    The first caller need not be the last, so a thread of its own holds the limit.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._callers = 0
        self._lifted = threading.Event()
        self._holder = threading.Thread()

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._start_holder()
            self._callers += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._lifted.set()
                self._holder.join()

    def _start_holder(self) -> None:
        is_set = threading.Event()
        self._lifted = threading.Event()
        self._holder = threading.Thread(target=_hold, args=(is_set, self._lifted), daemon=True)
        try:
            self._holder.start()
            is_set.wait()
        except BaseException:  # such as Ctrl-C
            self._lifted.set()
            raise


def _hold(is_set: threading.Event, lifted: threading.Event) -> None:
    try:
        with threadpool_limits(1, "blas"):
            is_set.set()
            lifted.wait()
    finally:
        is_set.set()  # so that a failure leaves no caller waiting


_SHARED_LIMIT = _SharedLimit()


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """May be nested, and entered by several threads at once. The counts are as before once all have left."""
    # The second limit is for libraries that keep a count for each thread, such as MKL.
    with _SHARED_LIMIT, threadpool_limits(1, "blas"):
        yield
