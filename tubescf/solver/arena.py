"""Scratch memory that is used again and again. Fresh pages from the system cost as much as the sums done on them."""

import threading
from bisect import insort

import numpy as np

from tubescf.arrays import Floats


class Arena:
    """One block, given out first-fit. Pages that are never given out are never touched, and take no memory."""

    def __init__(self, size: int) -> None:
        self._block = np.zeros(size)
        self._free = [(0, size)]  # start and stop of each free span, in order
        self._lock = threading.Lock()

    def take(self, rows: int, columns: int) -> Floats:
        """A matrix that holds whatever its last user left. If the block is full, it is a new one."""
        size = rows * columns
        with self._lock:
            for number, (start, stop) in enumerate(self._free):
                if 0 < size < stop - start:
                    self._free[number] = start + size, stop
                    return self._block[start : start + size].reshape(rows, columns)
        return np.zeros((rows, columns))

    def give_back(self, matrix: Floats) -> None:
        if matrix.base is not self._block:
            return
        start = (matrix.ctypes.data - self._block.ctypes.data) // matrix.itemsize
        with self._lock:
            insort(self._free, (start, start + matrix.size))
            joined = self._free[:1]
            for first, stop in self._free[1:]:
                if first == joined[-1][1]:
                    joined[-1] = joined[-1][0], stop
                else:
                    joined.append((first, stop))
            self._free = joined
