"""The stress ranges at every point of a source, and how often each occurs."""

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.counting import Rainflow
from tubescf.assessment.fatigue.forces import Forces, HistoryForces, swings_in
from tubescf.assessment.fatigue.points import Points
from tubescf.assessment.fatigue.shares import Shares
from tubescf.errors import InputError
from tubescf.extraction.hotspot import stress_measure


class StressRanges:
    """
    Attributes
    ----------
    ranges, counts
        (points, bins), with ranges in MPa. The blocks come first.
    greatest
        (points,)
    """

    def __init__(self, points: Points, shares: Shares, forces: Forces) -> None:
        self._points = points
        self._shares = shares
        self._forces = forces
        of_blocks = np.abs(self._stress(forces.blocks)).T
        ranges = [of_blocks]
        counts = [np.broadcast_to(forces.cycles, of_blocks.shape)]
        peaks = [of_blocks]
        for part in forces.histories:
            binned, counted, peak = self._counted(part)
            ranges.append(binned)
            counts.append(counted)
            peaks.append(peak[:, None])
        self.ranges = np.hstack(ranges)
        self.counts = np.hstack(counts)
        self._peaks = np.hstack(peaks)  # (points, blocks + histories)
        self.greatest = self._peaks.max(1)

    def causes(self, chosen: list[int]) -> Floats:
        """(chosen, members, actions): the change of section forces that gives the greatest range at some points."""
        blocks = self._forces.blocks
        origins = self._peaks[chosen].argmax(1)
        causes = np.zeros((len(chosen), *blocks.shape[1:]))
        in_blocks = origins < len(blocks)
        causes[in_blocks] = blocks[origins[in_blocks]]
        for origin, part in enumerate(self._forces.histories, len(blocks)):
            if (here := origins == origin).any():
                swings = swings_in(part.history, self._stress(part.units)[:, chosen][:, here])
                causes[here] = np.tensordot(swings, part.units, 1)
        return causes

    def _stress(self, forces: Floats) -> Floats:
        """(rows, points)"""
        multiples = self._shares.of(forces)
        if self._points.measure == "perpendicular":
            return multiples @ self._points.stress[..., 0]
        return stress_measure(np.tensordot(multiples, self._points.stress, 1), self._points.measure)

    def _counted(self, part: HistoryForces) -> tuple[Floats, Floats, Floats]:
        if self._points.measure != "perpendicular" and len(part.history.loads) > 1:
            raise InputError(
                f'extrapolation.stress = "{self._points.measure}" has no sound range under a history of several '
                'loads, since its direction turns. Use "perpendicular".'
            )
        rainflow = Rainflow(self._stress(part.units))
        for chunk in part.history.chunks():
            rainflow.add(chunk)
        return rainflow.finish(part.history.repeat)
