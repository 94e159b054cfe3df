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

_REFINED = 1e-5  # of the forces, left over at the nodes
_MOST_REFINEMENTS = 20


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
        free = ~self._held[which][:, None]
        forces = forces * free
        displacements = self._substituted(which, forces)
        allowed = _REFINED * np.abs(forces).sum(0)
        before = np.full(len(allowed), np.inf)
        loads = np.arange(len(allowed) if self._is_short else 0)
        for _ in range(_MOST_REFINEMENTS):
            if not len(loads):
                break
            left_over = (forces[:, loads] - self._stiffness.forces(displacements[:, loads])) * free
            sums = np.abs(left_over).sum(0)
            gains = (sums > allowed[loads]) & (sums < before[loads] / 2)  # rounding error sets a floor
            before[loads] = sums
            loads = loads[gains]
            if len(loads):
                displacements[:, loads] += self._substituted(which, left_over[:, gains])
        return displacements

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
    short = arena.take(*panel.shape, np.float32)
    short[:] = panel
    arena.give_back([panel])
    return short


def _distinct(matrices: list[Panels]) -> Panels:
    return list({id(panel): panel for panels in matrices for panel in panels}.values())


def _release(arena: Arena, rows: list[Panels]) -> None:
    arena.give_back(_distinct(rows))
    arena.shrink()
