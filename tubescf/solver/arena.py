"""Memory that is used again and again. Fresh pages from the system cost as much as the sums done on them."""

import threading
from bisect import bisect_left, insort
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_BLOCK = 2**27  # bytes that are asked of the system at a time. Pages that are never given out take no memory
_ALIGNMENT = 64  # bytes, a cache line
_MOST_IDLE = 4  # blocks
_MOST_KEPT = 32_000_000  # bytes, just under glibc's limit


def keep_freed_memory() -> None:
    """Spares temporary arrays their page faults: glibc keeps freed blocks up to the largest that it has freed."""
    np.empty(_MOST_KEPT, np.uint8)


class Arena:
    """Gives out the smallest free span that fits. Spans are known by their addresses."""

    def __init__(self) -> None:
        self._blocks: list[NDArray[np.uint8]] = []
        self._free: list[tuple[int, int]] = []  # size and start, in order
        self._stops: dict[int, tuple[int, NDArray[np.uint8]]] = {}  # by the start of a free span, with its block
        self._starts: dict[int, int] = {}  # by the stop of a free span
        self._lock = threading.Lock()

    def take(self, rows: int, columns: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
        """A matrix that holds whatever its last user left."""
        size = _aligned(rows * columns * np.dtype(dtype).itemsize)
        with self._lock:
            if not self._free or self._free[-1][0] < size:
                self._blocks.append(np.empty(max(size + 2 * _ALIGNMENT, _BLOCK), np.uint8))
                self._list_whole(self._blocks[-1])
            _, start = self._free[bisect_left(self._free, (size, 0))]
            stop, block = self._unlist(start)
            if start + size < stop:
                self._list(start + size, stop, block)
        return np.ndarray((rows, columns), dtype, block, start - block.ctypes.data)

    def give_back(self, matrices: Iterable[NDArray[Any]]) -> None:
        with self._lock:
            for matrix in matrices:
                start = matrix.ctypes.data
                stop = start + _aligned(matrix.nbytes)
                if stop in self._stops:
                    stop, _ = self._unlist(stop)
                if start in self._starts:
                    start = self._starts[start]
                    self._unlist(start)
                self._list(start, stop, matrix.base)  # type: ignore[arg-type]

    def shrink(self, most_idle: int = _MOST_IDLE) -> None:
        """Returns blocks that nobody uses to the system, except for the first few."""
        with self._lock:
            idle = [block for block in self._blocks if self._is_idle(block)]
            for block in idle[most_idle:]:
                self._unlist(_span(block)[0])
                self._blocks = [other for other in self._blocks if other is not block]

    def _is_idle(self, block: NDArray[np.uint8]) -> bool:
        start, stop = _span(block)
        return self._starts.get(stop) == start

    def _list_whole(self, block: NDArray[np.uint8]) -> None:
        self._list(*_span(block), block)

    def _list(self, start: int, stop: int, block: NDArray[np.uint8]) -> None:
        insort(self._free, (stop - start, start))
        self._stops[start] = stop, block
        self._starts[stop] = start

    def _unlist(self, start: int) -> tuple[int, NDArray[np.uint8]]:
        stop, block = self._stops.pop(start)
        del self._starts[stop]
        del self._free[bisect_left(self._free, (stop - start, start))]
        return stop, block


def _span(block: NDArray[np.uint8]) -> tuple[int, int]:
    """It stops short of the block's end, so that it never joins a span of the next block."""
    start = _aligned(block.ctypes.data)
    return start, start + len(block) - 2 * _ALIGNMENT


def _aligned(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT
