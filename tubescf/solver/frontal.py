"""The dense matrix of one front: summed from its children's updates, and partly factorised."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.solver import lapack
from tubescf.solver.team import Team

_RIGID = 1e40  # a held unknown's diagonal is multiplied by this, which decouples it to rounding error
_CACHED = 50_000  # entries of a band
_SHARED_FROM = 1500  # unknowns; a smaller front is left to one thread
_PANELS_PER_THREAD = 2


class Scatter:
    """Where a child's update goes in its parent's matrix, which is summed in bands of rows that stay in the cache."""

    def __init__(self, places: Ints, bands: Ints) -> None:
        """`places` are those of the child's rim among the parent's modes."""
        targets = (3 * places[:, None] + np.arange(3)).ravel()
        self.sources = np.full(
            bands[-1] + 1, len(targets)
        )  # the child's column for each column, or else its zero column
        self.sources[targets] = np.arange(len(targets))
        band = np.searchsorted(bands, targets, "right") - 1
        bounds = np.append(np.flatnonzero(np.diff(targets + band, prepend=-2) != 1), len(targets)).tolist()
        # For each band: the first and last row of the child, and the first of the parent, of each run of rows.
        self.runs: list[list[tuple[int, int, int]]] = [[] for _ in bands[1:]]
        for first, last in pairwise(bounds):
            self.runs[band[first]].append((first, last, int(targets[first])))


def bands_of(count: int, size: int) -> Ints:
    """The first row of each band of a front, and its size. None runs past the `count` rows to be eliminated."""
    height = max(_CACHED // max(size, 1), 3)
    return np.concatenate([np.arange(0, count, height), np.arange(count, size, height), [size]])


class FrontalMatrix:
    """Only upper triangles count. `rows` are those to be eliminated; `update` is the rest, with a column of zeros."""

    def __init__(self, rows: Floats, update: Floats, team: Team) -> None:
        self.rows = rows
        self.update = update
        self._team = team
        self._panels = team.size * _PANELS_PER_THREAD if rows.shape[1] >= _SHARED_FROM and team.size > 1 else 1

    def copy_from(self, matrix: Floats) -> None:
        count = len(self.rows)
        self.rows[:] = matrix[:count]
        self.update[:, :-1] = matrix[count:, count:]
        self.update[:, -1] = 0

    def sum_of(self, bands: Ints, updates: Sequence[tuple[Scatter, Floats]]) -> None:
        """A run of rows takes its columns in one call, which is quick and lets other threads run."""
        count, size = self.rows.shape
        spans = list(enumerate(pairwise(bands.tolist())))

        def sum_bands(panel: int) -> None:
            for number, (start, stop) in spans[panel :: self._panels]:
                band = np.zeros((stop - start, size - start + 1))
                for scatter, update in updates:
                    sources = scatter.sources[start:]
                    for first, last, target in scatter.runs[number]:
                        band[target - start : target - start + last - first] += update[first:last].take(sources, 1)
                if start < count:
                    self.rows[start:stop, start:] = band[:, :-1]
                else:
                    self.update[start - count : stop - count, start - count :] = band

        self._each(sum_bands, range(self._panels))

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
