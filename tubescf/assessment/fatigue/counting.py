"""Rainflow counting of stress histories, chunk by chunk, in memory that does not grow with their length."""

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from tubescf.arrays import Floats

_BINS, _LEAST, _GREATEST = 4096, 1e-3, 1e5  # MPa; a bin is 0.45 % wide


class Rainflow:
    """Each bin keeps the cube mean of its ranges, so damage at slope 3 is exact."""

    def __init__(self, influence: Floats) -> None:
        """`influence` is (loads, points). Points that symmetry makes alike are counted once."""
        scale = np.abs(influence).max() or 1.0
        _, first, self._alike = np.unique((influence / scale).round(9), axis=1, return_index=True, return_inverse=True)
        self._influence = influence[:, first].T.copy()
        self._open = [np.empty(0) for _ in first]  # the turning points that have closed no loop yet
        self._counts, self._cubes = np.zeros((2, len(first), _BINS))
        self._greatest = np.zeros(len(first))

    def add(self, loads: Floats) -> None:
        for point, weights in enumerate(self._influence):
            ranges, self._open[point] = _loops(np.concatenate([self._open[point], loads @ weights]))
            self._tally(point, ranges, 1.0)

    def finish(self, repeat: float) -> tuple[Floats, Floats, Floats]:
        """Ranges and counts (points, bins), and each point's greatest range.

        What stays open counts as half cycles once, and closes against itself at each repeat.
        """
        self._counts *= repeat
        self._cubes *= repeat
        for point, turns in enumerate(self._open):
            self._tally(point, np.abs(np.diff(turns)), 0.5)
            if repeat > 1:
                self._tally(point, _loops(np.concatenate([turns, turns]))[0], repeat - 1)
        used = self._counts.any(0)
        counts = self._counts[:, used]
        ranges = np.cbrt(self._cubes[:, used] / np.where(counts, counts, 1))
        return ranges[self._alike], counts[self._alike], self._greatest[self._alike]

    def _tally(self, point: int, ranges: Floats, each: float) -> None:
        ranges = ranges[ranges > _LEAST]
        bins = np.minimum(np.log(ranges / _LEAST) * (_BINS / np.log(_GREATEST / _LEAST)), _BINS - 1).astype(int)
        self._counts[point] += each * np.bincount(bins, minlength=_BINS)
        self._cubes[point] += each * np.bincount(bins, ranges * ranges * ranges, _BINS)
        self._greatest[point] = ranges.max(initial=self._greatest[point])


def _loops(series: Floats) -> tuple[Floats, Floats]:
    """The ranges of the closed loops, and the turning points that are left."""
    detector = FourPointDetector(LoopValueRecorder()).process(series)
    return np.abs(detector.recorder.values_from - detector.recorder.values_to), detector.residuals
