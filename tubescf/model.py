"""A joint's finite-element model: its mesh and toes, and its solution for a list of load cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import NoValidMesh
from tubescf.extraction.read_out import ReadOut
from tubescf.extraction.zones import Zone, is_on_plate_edge, zone
from tubescf.geometry.solid import Geometry, build_geometry
from tubescf.geometry.toes import Toe, find_toes
from tubescf.joint.layout import CHORD
from tubescf.joint.limits import check_limits
from tubescf.joint.loads import LoadCase
from tubescf.joint.meshers import AUTO, MESHERS, SOLID, SWEEP
from tubescf.joint.model import Joint
from tubescf.joint.parts import FILL
from tubescf.joint.scf import ROOT
from tubescf.mesh.mesh import Mesh
from tubescf.meshing.build import mesh_geometry
from tubescf.meshing.density import NORMAL_AROUND, Density
from tubescf.reading.values import choice
from tubescf.solver import actions
from tubescf.solver.assembly import PerCell
from tubescf.solver.space import Space, most_excess
from tubescf.solver.statics import Problem, Solution

if TYPE_CHECKING:
    from tubescf.notch.read_out import NotchReadOut

_LEAST_SLOPE = 0.4
_IN_FITTED_ZONE = 0.85  # times a tetrahedron's size at a toe
_EDGE_AS_WALL = 8.0  # mm: the wall whose zone is as long as that on the edge of a plate
_ZONE_STRIDE = 4  # of a zone's readings
_TET_ALLOWANCE = 2  # cubic. Cells that stress is read on are quartic, which is all that they can be


@dataclass(frozen=True)
class Model:
    geometry: Geometry
    density: Density
    mesh: Mesh
    toes: list[Toe]
    zones: list[Zone]
    mesher: str  # sweep or solid

    @classmethod
    def of(cls, joint: Joint, density: Density, root: bool = False, mesher: str = AUTO) -> "Model":
        """`auto` takes the sweep mesher, and the solid one where that fails."""
        mesher = choice("mesher", mesher, MESHERS)
        check_limits(joint)
        geometry = build_geometry(joint)
        toes = find_toes(geometry, root)
        zones = [zone(joint.extrapolation, toe) for toe in toes]
        suited = _suited_to_zones(density, toes, zones)
        if mesher != SOLID:
            try:
                return cls(geometry, density, mesh_geometry(geometry, suited), toes, zones, SWEEP)
            except NoValidMesh as error:
                if mesher == SWEEP:
                    raise NoValidMesh(f"The sweep mesher cannot do this joint. {error} Use --mesher auto.") from None
        from tubescf.solid.build import mesh_solids  # its imports would slow every start
        from tubescf.solid.sizes import sizes_for

        grading = suited.tetrahedra_for_zones
        sizes = sizes_for(geometry.layout, geometry.chord, geometry.meshed, grading, root)
        sizes = sizes.smaller_at(_in_fitted_zones(toes, zones, grading.at_toe))
        mesh = mesh_solids(geometry.layout, geometry.chord, geometry.meshed, geometry.mirrors, suited.order, sizes)
        return cls(geometry, density, mesh, toes, zones, SOLID)

    @cached_property
    def read_out(self) -> ReadOut:
        return ReadOut(self.geometry, self.mesh, self.toes, self.zones)

    @cached_property
    def notch_read_out(self) -> "NotchReadOut":
        from tubescf.notch.read_out import NotchReadOut  # its imports would slow every start

        return NotchReadOut(self.geometry, self.mesh, self.density.around / NORMAL_AROUND)

    @cached_property
    def allowances(self) -> Ints:
        """Of each cell's modes, before any refinement."""
        return self.allowances_reading(self.read_out.gauges.cells_read())

    def allowances_reading(self, gauged: Flags) -> Ints:
        """A tetrahedron has few modes of its own, so that it is only as good as its neighbours."""
        if self.mesher == SWEEP:
            are_round = all(brace.tube.outline.is_round for brace in self.geometry.braces)
            return self.density.allowance + gauged * (1 if are_round else 1 + self.density.rhs_allowance)
        return _TET_ALLOWANCE + self.mesh.touching(gauged)

    def raised(self, allowances: Ints, cells: Flags) -> Ints:
        """No cell goes beyond all its modes, where its companion would be the same and show no error."""
        return np.minimum(allowances + cells, most_excess(self.mesh))

    def problem(self, cases: Sequence[LoadCase], allowances: Ints | None = None) -> Problem:
        space = Space(self.mesh, self.allowances if allowances is None else allowances)
        supports = actions.supports(self.geometry, space.mesh)
        loads = actions.loads(self.geometry, space.mesh, cases)
        return Problem(space, *self._elasticity(), supports, loads)

    def _elasticity(self) -> tuple[PerCell, PerCell]:
        """Young's modulus and Poisson's ratio."""
        steel = self.geometry.joint.material
        fill = self.geometry.layout.bonded_fill
        if fill is None:
            return steel.youngs_modulus, steel.poisson
        is_fill = self.mesh.members() == FILL
        moduli = np.where(is_fill, fill.youngs_modulus, steel.youngs_modulus)
        return moduli, np.where(is_fill, fill.poisson, steel.poisson)

    def solve(self, cases: Sequence[LoadCase], allowances: Ints | None = None) -> Solution:
        """On one thread."""
        return self.problem(cases, allowances).solve()


def _in_fitted_zones(toes: list[Toe], zones: list[Zone], at_toe: float) -> Floats:
    """Places and sizes (points, 4) of tetrahedra at an RHS's corners, where a quadratic fit magnifies steep stress."""
    sources = [np.empty((0, 4))]
    for toe, its_zone in zip(toes, zones, strict=True):
        outline = toe.line.around.outline
        if its_zone.fit == "quadratic" and not outline.is_round and toe.brace != CHORD:
            chosen = its_zone.readable & (outline.is_on_corner(toe.u) | is_on_plate_edge(toe))
            wall = min(toe.tube.thickness, _EDGE_AS_WALL) if toe.tube.is_solid else toe.tube.thickness
            chart = toe.start[chosen, None] + its_zone.distances[chosen, ::_ZONE_STRIDE, None] * toe.away[chosen, None]
            points = toe.tube.point(*chart.reshape(-1, 2).T)
            sources.append(np.insert(points, 3, _IN_FITTED_ZONE * at_toe * wall, 1))
    return np.concatenate(sources)


def _suited_to_zones(density: Density, toes: list[Toe], zones: list[Zone]) -> Density:
    nearest = np.inf
    fitted_to: dict[int, float] = {}
    for toe, its_zone in zip(toes, zones, strict=True):
        if its_zone.fit is None or toe.side == ROOT:
            continue
        nearest = min(nearest, its_zone.distances[:, 0].max() / toe.tube.thickness)
        if its_zone.fit == "quadratic" and toe.side != "through-brace":
            # Rows on a brace are spaced along its axis, which a zone beside a sloping toe crosses at an angle.
            slope = np.maximum(np.abs(toe.away[:, 1]), _LEAST_SLOPE) if toe.side == "brace" else 1
            reach = float((its_zone.distances[:, -1] / slope).max()) / toe.tube.thickness
            fitted_to[toe.line.member] = max(reach, fitted_to.get(toe.line.member, 0))
    return replace(density.reading_from(nearest), fitted_to=fitted_to)
