"""The stress through the wall at every point of every toe, each by the method that suits it.

Nodal forces are quick and converge fastest, but need element faces that cut squarely through the wall. Sections serve
everywhere else: in tetrahedra, where the faces lean, and near the end of a toe.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tubescf.arrays import Flags
from tubescf.extraction.cut_forces import CutForces
from tubescf.extraction.cuts import Cuts
from tubescf.extraction.linearising import Lineariser
from tubescf.extraction.through_wall import WallStress, spans_of
from tubescf.geometry.solid import Geometry
from tubescf.geometry.toes import Toe
from tubescf.mesh.mesh import Mesh
from tubescf.solver.statics import Solution

if TYPE_CHECKING:
    from tubescf.extraction.sections import Sections
    from tubescf.mesh.locating import Locator

_MOST_LEAN = 1.0  # wall thicknesses, by which a cut may miss the true section,
_LEAN_PER_ROOM = 0.25  # and the same as a share of the distance to another weld


@dataclass(frozen=True)
class Wall:
    """How each point of one toe is read."""

    lineariser: Lineariser | None
    sections: "Sections | None"
    by_sections: Flags
    found: Flags
    averaged: Flags  # near an end of the toe
    leaning: Flags  # the wall has no clear section there, so that the value is rough


class ThroughWalls:
    """`walls` has None for a toe that has no wall under it."""

    def __init__(self, geometry: Geometry, mesh: Mesh, toes: Sequence[Toe]) -> None:
        self._geometry = geometry
        self._mesh = mesh
        self._cuts = None if "tet" in mesh.cells else Cuts(geometry, mesh)
        self.walls = [self._under(toe) if toe.line.has_wall else None for toe in toes]

    def read(self, solution: Solution) -> list[WallStress | None]:
        material = self._geometry.joint.material
        forces = self._cuts and CutForces(self._cuts, solution, material)

        def stress(wall: Wall) -> WallStress:
            found = WallStress(*np.full((2, solution.load_count, len(wall.found), 3), np.nan))
            if wall.lineariser and forces:
                found = wall.lineariser(forces.on(wall.lineariser.cut), material)
            if wall.sections:
                on_sections = wall.sections.read(solution)
                found.membrane[:, wall.by_sections] = on_sections.membrane
                found.bending[:, wall.by_sections] = on_sections.bending
            return found

        return [stress(wall) if wall else None for wall in self.walls]

    def _under(self, toe: Toe) -> Wall | None:
        spans = spans_of(toe)
        lineariser = None
        found, by_sections = np.ones((2, len(toe.u)), bool)
        if self._cuts:
            cut = self._cuts.under(toe.line)
            if cut is None:
                return None
            lineariser = Lineariser(toe.line, cut, self._mesh.order, toe.u)
            found = lineariser.windows.found.copy()
            by_sections = found & (spans.averaged | ~_suits_nodal_forces(toe, lineariser))

        sections = None
        leaning = np.zeros(len(toe.u), bool)
        if by_sections.any():
            from tubescf.extraction.sections import Sections  # its imports would slow every start

            sections = Sections(self._geometry, self._mesh, self._locator, toe, spans, by_sections)
            found[by_sections] = sections.found
            leaning[by_sections] = sections.astray
        return Wall(lineariser, sections, by_sections, found, spans.averaged, leaning)

    @cached_property
    def _locator(self) -> "Locator":
        from tubescf.mesh.locating import Locator  # its imports would slow every start

        return Locator(self._mesh)


def _suits_nodal_forces(toe: Toe, lineariser: Lineariser) -> Flags:
    """The sliver between the cut and the true section must be thin, and well clear of other welds."""
    most_lean = np.minimum(_MOST_LEAN * toe.tube.thickness, _LEAN_PER_ROOM * toe.room_at(toe.start))
    return ~lineariser.windows.at_end & (lineariser.lean < most_lean)
