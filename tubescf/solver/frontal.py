"""The dense matrix of one front: summed from its children's updates, and partly factorised."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.solver import lapack
from tubescf.solver.team import Team

_RIGID = 1e40  # a held unknown's diagonal is multiplied by this, which decouples it to rounding error
_CACHED = 40_000  # entries that are added at a time
_SHARED_FROM = 1500  # unknowns; a smaller front is left to one thread
_PANELS_PER_THREAD = 2


class Scatter:
    """Where a child's update goes in its parent's matrix."""

    def __init__(self, places: Ints, size: int, count: int) -> None:
        """`places` are those of the child's rim among the parent's `size` modes. Its first `count` unknowns go."""
        targets = (3 * places[:, None] + np.arange(3)).ravel()
        self.sources = np.full(3 * size, len(targets))  # the child's column for each column, or else its zero column
        self.sources[targets] = np.arange(len(targets))
        height = max(_CACHED // len(self.sources), 3)
        breaks = (np.diff(targets, prepend=-2) != 1) | (targets == count) | (np.arange(len(targets)) % height == 0)
        starts = np.flatnonzero(breaks)
        # The first and last row of the child, and the first of the parent, of each run of consecutive rows.
        self.runs = np.column_stack([starts, np.append(starts[1:], len(targets))[: len(starts)], targets[starts]])


class FrontalMatrix:
    """Only upper triangles count. `rows` are those to be eliminated; `update` is the rest, with a column of zeros."""

    def __init__(self, count: int, rest: int, start: Floats | None, team: Team) -> None:
        self._team = team
        self._panels = team.size * _PANELS_PER_THREAD if count + rest >= _SHARED_FROM and team.size > 1 else 1
        self.rows = np.zeros((count, count + rest)) if start is None else start[:count].copy()
        self.update = np.zeros((rest, rest + 1))
        if start is not None:
            self.update[:, :-1] = start[count:, count:]

    def add(self, updates: Sequence[tuple[Scatter, Floats]]) -> None:
        """A run of rows takes its columns in one call, which is quick and lets other threads run."""
        count = len(self.rows)

        def add_runs(sources: Ints, update: Floats, runs: Ints) -> None:
            for first, last, target in runs.tolist():
                stop = target + last - first
                if target < count:
                    block = self.rows[target:stop, target:]
                else:
                    block = self.update[target - count : stop - count, target - count : -1]
                block += update[first:last].take(sources[target:], 1, mode="wrap")

        for scatter, update in updates:
            shares = [scatter.runs[panel :: self._panels] for panel in range(self._panels)]
            self._each(partial(add_runs, scatter.sources, update), shares)

    def eliminate(self, held: Flags) -> None:
        """Leaves rows of the Cholesky factor in `rows`, and the Schur complement in `update`."""
        count = len(self.rows)
        rest = len(self.update)
        if not count:
            return
        diagonal = np.flatnonzero(held), np.flatnonzero(held)
        self.rows[diagonal] = _RIGID * (1 + np.abs(self.rows[diagonal]))
        if not lapack.factorise(self.rows[:, :count]):
            raise AnalysisError("The stiffness matrix is singular: part of the model is loose.")
        if not rest:
            return
        beside = self.rows[:, count:]
        shares = np.linspace(0, 1, self._panels + 1)
        self._each(lambda part: lapack.substitute(self.rows, beside[:, part], transposed=True), _slices(rest * shares))

        def subtract(part: slice) -> None:
            lapack.subtract_square(self.update[part, part], beside[:, part])
            if part.stop < rest:
                lapack.subtract_product(self.update[part, part.stop : rest], beside[:, part], beside[:, part.stop :])

        self._each(subtract, _slices(rest * (1 - np.sqrt(1 - shares))))  # equal areas of the triangle

    def _each(self, function: Callable[[Any], None], parts: Sequence[Any]) -> None:
        if len(parts) == 1:
            function(parts[0])
        else:
            self._team.map(function, parts)


def _slices(bounds: Floats) -> list[slice]:
    return [slice(start, stop) for start, stop in pairwise(np.rint(bounds).astype(int).tolist()) if stop > start]
