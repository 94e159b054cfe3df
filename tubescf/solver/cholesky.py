"""Multifrontal Cholesky factorisation, straight from element matrices, for several sets of held unknowns.

High-order cells make large dense blocks, so LAPACK does nearly all the work. Symmetry classes differ only on
the mirror planes: a part of the mesh is factorised once for all the classes that agree within it.
"""

from collections.abc import Callable

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.solver import lapack
from tubescf.solver.arena import Arena
from tubescf.solver.assembly import Stiffness
from tubescf.solver.dissection import Front
from tubescf.solver.frontal import FrontalMatrix, Scatter, bands_of
from tubescf.solver.memory import entries_needed, first_alike
from tubescf.solver.team import Team

_SCRATCH_MARGIN = 2  # for gaps between the updates, and for threads that drift apart
_Updates = list[Floats]  # a front's Schur complement for each set of held unknowns


class Cholesky:
    def __init__(
        self, stiffness: Stiffness, root: Front, held: list[Flags], team: Team, on_progress: Callable[[float], None]
    ) -> None:
        """`stiffness` has its modes in the order of their ranks."""
        self._stiffness = stiffness
        self._held = held
        self._team = team
        self._on_progress = on_progress
        self._fronts = root.post_order()
        self._rows: dict[Front, list[Floats]] = {}
        stored, working = entries_needed(root, held, team.size)
        self._factor = Arena(stored + 1)
        self._scratch = Arena(_SCRATCH_MARGIN * working)
        self._factorise(root)
        del self._scratch

    def solve(self, which: int, forces: Floats) -> Floats:
        """Displacements (unknowns, loads) with the unknowns of set `which` held at zero."""
        held = self._held[which]
        x = np.where(held[:, None], 0.0, forces).copy(order="C")
        by_mode = x.reshape(-1, 3 * x.shape[1])
        steps = [
            (self._rows[front][which], x[3 * front.start : 3 * front.stop], front.rim)
            for front in self._fronts
            if front.stop > front.start
        ]
        for rows, own, rim in steps:
            if own.any():
                lapack.substitute(rows, own, transposed=True)
                by_mode[rim] -= (rows[:, len(own) :].T @ own).reshape(len(rim), by_mode.shape[1])
        for rows, own, rim in reversed(steps):
            own -= rows[:, len(own) :] @ by_mode[rim].reshape(-1, x.shape[1])
            lapack.substitute(rows, own, transposed=False)
        x[held] = 0.0
        return x

    def _factorise(self, front: Front) -> _Updates:
        below = self._team.map(self._factorise, front.children)
        ranks = front.nodes
        count = 3 * (front.stop - front.start)
        bands = bands_of(count, 3 * len(ranks))
        scatters = [Scatter(np.searchsorted(ranks, child.rim), bands) for child in front.children]
        leaf = None if front.children else self._stiffness.assemble(front.cells, ranks)
        rest = 3 * len(front.rim)

        def eliminated(which: int) -> FrontalMatrix:
            matrix = FrontalMatrix(
                self._factor.take(count, count + rest), self._scratch.take(rest, rest + 1), self._team
            )
            if leaf is None:
                matrix.sum_of(
                    bands, [(scatter, updates[which]) for scatter, updates in zip(scatters, below, strict=True)]
                )
            else:
                matrix.copy_from(leaf)
            matrix.eliminate(self._held[which][3 * front.start : 3 * front.stop])
            return matrix

        alike = first_alike(front, self._held)
        distinct = sorted(set(alike))
        matrices = dict(zip(distinct, self._team.map(eliminated, distinct), strict=True))
        for update in {id(update): update for updates in below for update in updates}.values():
            self._scratch.give_back(update)
        self._rows[front] = [matrices[first].rows for first in alike]
        self._on_progress(len(self._rows) / len(self._fronts))
        return [matrices[first].update for first in alike]
