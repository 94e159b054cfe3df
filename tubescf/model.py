"""A joint's finite-element model: its mesh and toes, and its solution for a list of load cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tubescf.arrays import Ints
from tubescf.extraction.read_out import ReadOut
from tubescf.extraction.zones import Zone, zone
from tubescf.geometry.solid import Geometry, build_geometry
from tubescf.geometry.toes import Toe, find_toes
from tubescf.joint.limits import check_limits
from tubescf.joint.loads import LoadCase
from tubescf.joint.model import Joint
from tubescf.joint.scf import ROOT
from tubescf.joint.variants import slid_apart
from tubescf.mesh.mesh import Mesh
from tubescf.meshing.build import NoValidMesh, mesh_geometry
from tubescf.meshing.density import Density
from tubescf.solver import actions
from tubescf.solver.space import Space
from tubescf.solver.statics import Problem, Solution

_LEAST_SLOPE = 0.4
_SLIDES = (0.15, 0.4, 0.8)  # in brace wall thicknesses


@dataclass(frozen=True)
class Model:
    geometry: Geometry
    density: Density
    mesh: Mesh
    toes: list[Toe]
    zones: list[Zone]
    slide: float  # mm by which the braces of `geometry.joint` stand further apart than was asked

    @classmethod
    def of(cls, joint: Joint, density: Density, root: bool = False) -> "Model":
        """Where the edges of two welds all but coincide, the braces may have to be slid a little apart."""
        check_limits(joint)
        geometry = build_geometry(joint)
        touching = {brace.number for brace in geometry.braces if brace.hosts}
        thinnest = min(brace.t for brace in geometry.braces)
        slides = [share * thinnest for share in _SLIDES] if touching else []
        slide = 0.0
        while True:
            toes = find_toes(geometry, root)
            zones = [zone(joint.extrapolation, toe) for toe in toes]
            try:
                return cls(
                    geometry,
                    density,
                    mesh_geometry(geometry, _suited_to_zones(density, toes, zones)),
                    toes,
                    zones,
                    slide,
                )
            except NoValidMesh:
                if not slides:
                    raise
            slide = slides.pop(0)
            geometry = build_geometry(slid_apart(joint, slide, touching))

    @cached_property
    def read_out(self) -> ReadOut:
        return ReadOut(self.geometry, self.mesh, self.toes, self.zones)

    @cached_property
    def allowances(self) -> Ints:
        """Of each cell's modes, before any refinement."""
        return self.density.allowance + self.read_out.gauges.cells_read()

    def problem(self, cases: Sequence[LoadCase], allowances: Ints | None = None) -> Problem:
        space = Space(self.mesh, self.allowances if allowances is None else allowances)
        material = self.geometry.joint.material
        supports = actions.supports(self.geometry, space.mesh)
        loads = actions.loads(self.geometry, space.mesh, cases)
        return Problem(space, material.youngs_modulus, material.poisson, supports, loads)

    def solve(self, cases: Sequence[LoadCase], allowances: Ints | None = None) -> Solution:
        """On one thread."""
        return self.problem(cases, allowances).solve()


def _suited_to_zones(density: Density, toes: list[Toe], zones: list[Zone]) -> Density:
    nearest = np.inf
    fitted_to: dict[int, float] = {}
    for toe, its_zone in zip(toes, zones, strict=True):
        if its_zone.fit is None or toe.side == ROOT:
            continue
        nearest = min(nearest, its_zone.distances.min() / toe.tube.thickness)
        if its_zone.fit == "quadratic" and toe.side != "through-brace":
            # Rows on a brace are spaced along its axis, which a zone beside a sloping toe crosses at an angle.
            slope = np.maximum(np.abs(toe.away[:, 1]), _LEAST_SLOPE) if toe.side == "brace" else 1
            reach = float((its_zone.distances[:, -1] / slope).max()) / toe.tube.thickness
            fitted_to[toe.line.member] = max(reach, fitted_to.get(toe.line.member, 0))
    return replace(density.reading_from(nearest), fitted_to=fitted_to)
