"""Rainflow counting of stress histories, chunk by chunk, in memory that does not grow with their length.

By the four-point rule, two successive turning points close a loop when their range is no greater than the ranges
on either side. The loops do not depend on the order in which they are taken out, so one pass of array operations
takes out all that it can see. With the residue as half cycles, the counts are those of ASTM E1049.
"""

import numpy as np

from tubescf.arrays import Floats

_BINS = 4096  # each is 0.45 % wide
_LEAST = 1e-3  # MPa
_GREATEST = 1e5  # MPa
_BINS_PER_LOG = _BINS / np.log(_GREATEST / _LEAST)
_MOST_POINTS_PER_LOOP = 100  # a pass that closes fewer loops than this allows is slower than a plain stack
_CARRIED_POINTS = 3000  # passes over fewer cost more than they do, so these wait for the next chunk


class Rainflow:
    """Each bin keeps the cube mean of its ranges, so damage at slope 3 is exact."""

    def __init__(self, influence: Floats) -> None:
        """`influence` is (loads, points). Points that symmetry makes alike are counted once."""
        scale = np.abs(influence).max() or 1.0
        _, first, alike = np.unique((influence / scale).round(9), axis=1, return_index=True, return_inverse=True)
        self._alike = alike.ravel()  # NumPy 2.0.0 gives it two dimensions
        self._influence = influence[:, first].T.copy()
        self._open = [np.empty(0) for _ in first]  # the turning points that have closed no loop yet
        self._counts = np.zeros((len(first), _BINS))
        self._cubes = np.zeros((len(first), _BINS))
        self._greatest = np.zeros(len(first))

    def add(self, loads: Floats) -> None:
        """The next samples (samples, loads) of the history."""
        by_load = np.ascontiguousarray(loads.T, float)
        for point, weights in enumerate(self._influence):
            self._count(point, np.concatenate([self._open[point], weights @ by_load]), _CARRIED_POINTS)

    def finish(self, repeat: float) -> tuple[Floats, Floats, Floats]:
        """Ranges and counts (points, bins), and each point's greatest range.

        What stays open counts as half cycles once, and closes against itself at each repeat.
        """
        for point, turns in enumerate(self._open):
            self._count(point, turns, 0)
        self._counts *= repeat
        self._cubes *= repeat
        for point, turns in enumerate(self._open):
            self._tally(point, np.abs(np.diff(turns)), 0.5)
            if repeat > 1:
                self._tally(point, closed_loops(np.concatenate([turns, turns]))[0], repeat - 1)
        used = self._counts.any(0)
        counts = self._counts[:, used]
        ranges = np.cbrt(self._cubes[:, used] / np.where(counts, counts, 1))
        return ranges[self._alike], counts[self._alike], self._greatest[self._alike]

    def _count(self, point: int, series: Floats, carried: int) -> None:
        ranges, self._open[point] = closed_loops(series, carried)
        self._tally(point, ranges, 1.0)

    def _tally(self, point: int, ranges: Floats, each: float) -> None:
        ranges = ranges.compress(ranges > _LEAST)
        bins = np.minimum(np.log(ranges / _LEAST) * _BINS_PER_LOG, _BINS - 1).astype(int)
        self._counts[point] += each * np.bincount(bins, minlength=_BINS)
        self._cubes[point] += each * np.bincount(bins, ranges * ranges * ranges, _BINS)
        self._greatest[point] = ranges.max(initial=self._greatest[point])


def closed_loops(series: Floats, carried: int = 0) -> tuple[Floats, Floats]:
    """The ranges of the closed loops, in no particular order, and the turning points that are left.

    It may stop early, once no more than `carried` turning points are left.
    """
    heights = _turning_points(series)
    if len(heights) < 4:
        return np.empty(0), heights
    # With the valleys negated, a range is the sum of two heights, and ranges compare as single heights do.
    valleys = slice(0 if heights[0] < heights[1] else 1, None, 2)
    heights[valleys] *= -1
    ranges = [np.empty(0)]
    while len(heights) > carried:
        found, heights = _close_in_one_pass(heights)
        ranges.append(found)
        if not len(found):
            break
        if len(found) * _MOST_POINTS_PER_LOOP < len(heights):
            found, heights = _close_one_by_one(heights)
            ranges.append(found)
            break
    heights[valleys] *= -1
    return np.concatenate(ranges), heights


def _turning_points(series: Floats) -> Floats:
    """A new array of the peaks and valleys, with the first and the last sample."""
    repeated = series[1:] == series[:-1]
    if repeated.any():
        series = series[np.append(True, ~repeated)]
    rising = series[1:] > series[:-1]
    turns = np.ones(len(series), bool)
    turns[1:-1] = rising[1:] != rising[:-1]
    return series.compress(turns)  # several times faster than indexing with an irregular mask


def _close_in_one_pass(heights: Floats) -> tuple[Floats, Floats]:
    """The ranges of the innermost loops, and the heights without them."""
    closes = np.zeros(len(heights), bool)  # whether a point and the next one do
    closes[1:-2] = (heights[:-3] >= heights[2:-1]) & (heights[3:] >= heights[1:-2])
    # Equal ranges in a row share points, so only every other one can close.
    if (closes[1:] & closes[:-1]).any():
        closes[1:-1:2] &= ~(closes[:-2:2] | closes[2::2])
    starts = np.flatnonzero(closes)
    kept = ~closes
    kept[1:] &= ~closes[:-1]
    return heights[starts] + heights[1:][starts], heights.compress(kept)


def _close_one_by_one(heights: Floats) -> tuple[Floats, Floats]:
    """All the loops that are left, however deeply they are nested, as in a vibration that dies away."""
    ranges = []
    stack = [np.nan] * 3  # every comparison with these fails, so the loop needs no check of the depth
    for height in heights.tolist():
        while height >= stack[-2] and stack[-3] >= stack[-1]:
            ranges.append(stack.pop() + stack.pop())
        stack.append(height)
    return np.array(ranges), np.array(stack[3:])
