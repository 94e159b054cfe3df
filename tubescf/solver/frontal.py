"""The dense matrix of one front: summed from its children's updates, and partly factorised.

Only its upper triangle is kept, in panels of rows. A panel starts on the diagonal, and ends in a spare column of zeros.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.solver import lapack
from tubescf.solver.arena import Arena
from tubescf.solver.team import Team

Panels = list[Floats]
_RIGID = 1e40  # a held unknown's diagonal is multiplied by this, which decouples it to rounding error
_MOST_HEIGHT = 224  # of a panel: enough for BLAS to reach its speed
_SHARED_FROM = 1500  # unknowns; a smaller front is left to one thread


def panel_bounds(start: int, stop: int) -> list[int]:
    """The first row of each panel of some rows, and their stop."""
    count = ceil((stop - start) / _MOST_HEIGHT)
    return [start + number * (stop - start) // count for number in range(count)] + [stop]


class Layout:
    """The panels of a front, of which the first `own` are to be eliminated, and where their entries come from."""

    def __init__(self, count: int, size: int, children: Sequence[Ints]) -> None:
        """`children` has the places of each child's rim among the front's modes."""
        own = panel_bounds(0, count)[:-1]
        self.own = len(own)
        self.size = size
        self.bounds = own + panel_bounds(count, size)
        # For each panel, runs of rows: their child, its panel, the rows there, their columns there, the rows here,
        # and whether an earlier child has written those.
        self.runs: list[list[tuple[int, int, slice, Ints, slice, bool]]] = [[] for _ in self.bounds[1:]]
        written = np.zeros(size, bool)
        for child, places in enumerate(children):
            targets = (3 * places[:, None] + np.arange(3)).ravel()
            self._add_runs(child, targets, written[targets])
            written[targets] = True

    def _add_runs(self, child: int, targets: Ints, written: Flags) -> None:
        rows = np.arange(len(targets))
        sources = np.full(self.size + 1, len(targets))  # the child's column for each column, or else its zero column
        sources[targets] = rows
        theirs = panel_bounds(0, len(targets))
        source = np.searchsorted(theirs, rows, "right") - 1
        panel = np.searchsorted(self.bounds, targets, "right") - 1
        breaks = np.diff([targets - rows, source, panel, written], prepend=-1).any(0)
        firsts = np.flatnonzero(breaks)
        runs = np.column_stack(
            [firsts, np.append(firsts, len(rows))[1:], *(a[firsts] for a in (targets, source, panel))]
        )
        for first, last, target, there, here in runs.tolist():
            own = slice(first - theirs[there], last - theirs[there])
            start = self.bounds[here]
            into = slice(target - start, target - start + last - first)
            self.runs[here].append((child, there, own, sources[start:] - theirs[there], into, written[first]))


class FrontalMatrix:
    def __init__(self, layout: Layout, arena: Arena, team: Team) -> None:
        self._layout = layout
        self._team = team
        self._panels = [arena.take(stop - start, layout.size - start + 1) for start, stop in pairwise(layout.bounds)]
        self.rows = self._panels[: layout.own]
        self.update = self._panels[layout.own :]

    def copy_from(self, matrix: Floats) -> None:
        for panel, start in zip(self._panels, self._layout.bounds, strict=False):
            panel[:, :-1] = matrix[start : start + len(panel), start:]
            panel[:, -1] = 0

    def sum_of(self, updates: Sequence[Panels]) -> None:
        """A run of rows takes its columns in one call, which is quick and lets other threads run."""

        def sum_panel(number: int) -> None:
            panel = self._panels[number]
            for child, source, rows, columns, into, is_written in self._layout.runs[number]:
                # Columns that the child does not keep are below the diagonal here too, so that any value will do.
                if is_written:
                    panel[into] += updates[child][source][rows].take(columns, 1, mode="clip")
                else:
                    updates[child][source][rows].take(columns, 1, panel[into], "clip")

        self._each(sum_panel, range(len(self._panels)))

    def eliminate(self, held: Flags) -> None:
        """Leaves rows of the Cholesky factor in `rows`, and the Schur complement in `update`."""
        for number, (panel, start) in enumerate(zip(self.rows, self._layout.bounds, strict=False)):
            height = len(panel)
            diagonal = (np.flatnonzero(held[start : start + height]),) * 2
            panel[diagonal] = _RIGID * (1 + np.abs(panel[diagonal]))
            if not lapack.factorise(panel[:, :height]):
                raise AnalysisError("The stiffness matrix is singular: part of the model is loose.")
            parts = np.array_split(panel[:, height:-1], self._team.size if self._is_shared else 1, 1)
            self._each(lambda part, panel=panel: lapack.substitute(panel, part, transposed=True), parts)
            self._each(lambda later, panel=panel: _reduce(later, [panel]), self.rows[number + 1 :])
        self._each(lambda later: _reduce(later, self.rows), self.update)

    @property
    def _is_shared(self) -> bool:
        return self._layout.size >= _SHARED_FROM and self._team.size > 1

    def _each(self, function: Callable[..., None], parts: Sequence[Any]) -> None:
        if self._is_shared:
            self._team.map(function, parts)
        else:
            for part in parts:
                function(part)


def _reduce(panel: Floats, eliminated: Panels) -> None:
    height, width = panel.shape
    for rows in eliminated:
        above = rows[:, -width : height - width]
        lapack.subtract_square(panel[:, :height], above)
        if height < width - 1:
            lapack.subtract_product(panel[:, height:-1], above, rows[:, height - width : -1])


def forward(rows: Panels, vectors: Floats) -> None:
    """Substitution with the transpose of a front's rows, in place, in vectors (unknowns of the front, loads)."""
    for stored in rows:
        panel = np.asarray(stored, np.float64)
        own, vectors = vectors[: len(panel)], vectors[len(panel) :]
        lapack.substitute(panel, own, transposed=True)
        vectors -= panel[:, len(panel) : -1].T @ own


def backward(rows: Panels, vectors: Floats) -> None:
    """The same with the rows themselves."""
    for stored in reversed(rows):
        panel = np.asarray(stored, np.float64)
        own, later = np.split(vectors[1 - panel.shape[1] :], [len(panel)])
        own -= panel[:, len(panel) : -1] @ later
        lapack.substitute(panel, own, transposed=False)
