"""Multifrontal Cholesky factorisation, straight from element matrices, for several sets of held unknowns.

High-order cells make large dense blocks, so LAPACK does nearly all the work. Symmetry classes differ only on
the mirror planes: a part of the mesh is factorised once for all the classes that agree within it.
"""

import weakref
from collections.abc import Callable

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.solver.arena import Arena
from tubescf.solver.assembly import Stiffness
from tubescf.solver.dissection import Front
from tubescf.solver.frontal import FrontalMatrix, Layout, Panels, backward, forward
from tubescf.solver.memory import first_alike, is_stored_short
from tubescf.solver.team import Team

_NEGLIGIBLE = 1e-8  # of a solution: single precision errs on such a correction as double does on the whole
_LEAST_GAIN = 0.25  # a correction that does more than this share of the last one's work is only rounding error


class Cholesky:
    """A large factor is rounded to single precision once it is made, and its solutions are then refined.

    It could not be made in single precision: thin walls give condition numbers of 1e9 and more.
    """

    def __init__(
        self, stiffness: Stiffness, root: Front, held: list[Flags], team: Team, on_progress: Callable[[float], None]
    ) -> None:
        """`stiffness` has its modes in the order of their ranks."""
        self._stiffness = stiffness
        self._held = held
        self._team = team
        self._on_progress = on_progress
        self._fronts = root.post_order()
        self._is_short = is_stored_short(root, held, team.size)
        self._rows: dict[Front, list[Panels]] = {}
        self._factorise(root)
        weakref.finalize(self, _release, team.arena, [rows for front in self._fronts for rows in self._rows[front]])

    def solve(self, which: int, forces: Floats) -> Floats:
        """Displacements (unknowns, loads) with the unknowns of set `which` held at zero."""
        forces = np.where(self._held[which][:, None], 0.0, forces)
        displacements = self._substituted(which, forces)
        if self._is_short:
            self._refine(which, forces, displacements)
        return displacements

    def _refine(self, which: int, forces: Floats, displacements: Floats) -> None:
        """In place, until about as little force is left over as a factor in double precision would leave."""
        loads = np.flatnonzero(forces.any(0))
        negligible = _NEGLIGIBLE * np.abs(displacements).max(0)
        work = np.sum(forces * displacements, 0)
        while len(loads):
            left_over = forces[:, loads] - self._stiffness.forces(displacements[:, loads])
            left_over[self._held[which]] = 0
            correction = self._substituted(which, left_over)
            displacements[:, loads] += correction
            before = work[loads]
            work[loads] = np.sum(left_over * correction, 0)
            loads = loads[(np.abs(correction).max(0) > negligible[loads]) & (work[loads] < _LEAST_GAIN * before)]

    def _substituted(self, which: int, forces: Floats) -> Floats:
        loads = forces.shape[1]
        by_mode = forces.copy(order="C").reshape(-1, 3 * loads)
        fronts = [front for front in self._fronts if front.stop > front.start]
        for front in fronts:
            if by_mode[front.start : front.stop].any():
                vectors = by_mode[front.nodes]
                forward(self._rows[front][which], vectors.reshape(-1, loads))
                by_mode[front.nodes] = vectors
        for front in reversed(fronts):
            vectors = by_mode[front.nodes]
            backward(self._rows[front][which], vectors.reshape(-1, loads))
            by_mode[front.start : front.stop] = vectors[: front.stop - front.start]
        displacements = by_mode.reshape(-1, loads)
        displacements[self._held[which]] = 0.0
        return displacements

    def _factorise(self, front: Front) -> list[Panels]:
        """The front's Schur complement for each set of held unknowns."""
        below = self._team.map(self._factorise, front.children)
        arena = self._team.arena
        ranks = front.nodes
        places = [np.searchsorted(ranks, child.rim) for child in front.children]
        layout = Layout(3 * (front.stop - front.start), 3 * len(ranks), places)
        if not front.children:
            leaf = arena.take(layout.size, layout.size)
            self._stiffness.assemble(front.cells, ranks, leaf)
            below = [[[leaf]]]

        def eliminated(which: int) -> tuple[Panels, Panels]:
            matrix = FrontalMatrix(layout, arena, self._team)
            if front.children:
                matrix.sum_of([updates[which] for updates in below])
            else:
                matrix.copy_from(leaf)
            matrix.eliminate(self._held[which][3 * front.start : 3 * front.stop])
            return [_rounded(panel, arena) for panel in matrix.rows] if self._is_short else matrix.rows, matrix.update

        alike = first_alike(front, self._held)
        distinct = sorted(set(alike))
        versions = dict(zip(distinct, self._team.map(eliminated, distinct), strict=True))
        arena.give_back(_distinct([update for updates in below for update in updates]))
        self._rows[front] = [versions[first][0] for first in alike]
        self._on_progress(len(self._rows) / len(self._fronts))
        return [versions[first][1] for first in alike]


def _rounded(panel: Floats, arena: Arena) -> Floats:
    short = arena.take(len(panel), panel.shape[1], np.float32)
    short[:] = panel
    arena.give_back([panel])
    return short


def _distinct(matrices: list[Panels]) -> Panels:
    return list({id(panel): panel for panels in matrices for panel in panels}.values())


def _release(arena: Arena, rows: list[Panels]) -> None:
    arena.give_back(_distinct(rows))
    arena.shrink()
