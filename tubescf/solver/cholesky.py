"""Multifrontal Cholesky factorisation, straight from element matrices, for several sets of held unknowns.

High-order cells make large dense blocks, so LAPACK does nearly all the work. Symmetry classes differ only on
the mirror planes: a part of the mesh is factorised once for all the classes that agree within it.
"""

from collections.abc import Callable

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.solver import lapack
from tubescf.solver.assembly import Stiffness
from tubescf.solver.dissection import Front
from tubescf.solver.frontal import FrontalMatrix, Scatter
from tubescf.solver.team import Team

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
        self._factorise(root)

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
        scatters = [Scatter(np.searchsorted(ranks, child.rim), len(ranks), count) for child in front.children]
        leaf = None if front.children else self._stiffness.assemble(front.cells, ranks)

        def eliminated(which: int) -> FrontalMatrix:
            matrix = FrontalMatrix(count, 3 * len(front.rim), leaf, self._team)
            matrix.add([(scatter, updates[which]) for scatter, updates in zip(scatters, below, strict=True)])
            matrix.eliminate(self._held[which][3 * front.start : 3 * front.stop])
            return matrix

        alike = first_alike(front, self._held)
        distinct = sorted(set(alike))
        matrices = dict(zip(distinct, self._team.map(eliminated, distinct), strict=True))
        self._rows[front] = [matrices[first].rows for first in alike]
        self._on_progress(len(self._rows) / len(self._fronts))
        return [matrices[first].update for first in alike]


def first_alike(front: Front, held: list[Flags]) -> list[int]:
    """For each set of held unknowns, the first set that agrees with it throughout the front's part."""
    within = [flags[3 * front.first : 3 * front.stop].tobytes() for flags in held]
    return [within.index(flags) for flags in within]
