"""Samples that are parsed once and read often, in memory that does not grow with their number."""

import weakref
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import Any

import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import AnalysisError

CHUNK = 50_000  # samples in memory at a time
_MOST_IN_MEMORY = 1 << 20  # bytes; more go to a temporary file, which leaves nothing behind
_BYTES = np.dtype(float).itemsize


class Spool:
    def __init__(self, width: int, content: bytes = b"") -> None:
        self._width = width
        self._lock = Lock()
        self._file = SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._size = self._file.write(content)

    def __len__(self) -> int:
        return self._size // (_BYTES * self._width)

    def __reduce__(self) -> tuple[Any, ...]:
        """An open file cannot be pickled or copied, but its content can."""
        return Spool, (self._width, self._read(0, self._size))

    def add(self, samples: Floats) -> None:
        """`samples` is (rows, width)."""
        try:
            self._file.seek(self._size)
            self._size += self._file.write(samples.astype(float).tobytes())
        except OSError as error:
            raise AnalysisError(f"Cannot keep the history in the temporary folder: {error.strerror}.") from None

    def chunks(self) -> Iterator[Floats]:
        step = CHUNK * self._width * _BYTES
        for start in range(0, self._size, step):
            yield np.frombuffer(self._read(start, step)).reshape(-1, self._width)

    def _read(self, start: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)
