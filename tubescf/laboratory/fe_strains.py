"""Strains on patches of the walls, with their mesh errors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from tubescf.analysis import Request, solved
from tubescf.arrays import Floats
from tubescf.extraction.gauges import Gauges
from tubescf.extraction.hotspot import stress_measure
from tubescf.joint.layout import CHORD
from tubescf.laboratory.gauge import MICRO
from tubescf.laboratory.placing import Patch, Place
from tubescf.meshing.density import Density
from tubescf.model import Model
from tubescf.result import Result
from tubescf.solver.statics import Solution

_LEAST_ERROR = 0.004  # of the greater principal strain: what both orders miss alike
_OF_HOT_SPOT = 0.001  # of the load's highest hot-spot strain, likewise. Set by `verification.gauge_errors`
_GROWTH = 2.0  # of one row's distance from a toe over the last
_ROUND_CHORD = 22.5  # degrees in an element


@dataclass(frozen=True)
class FeStrains:
    """In microstrain. The last axis has the strain along a patch's two directions, and half the shear angle."""

    own: Floats
    companion: Floats  # from elements of one order less
    floor: Floats  # of the error, without that last axis

    def __getitem__(self, index: slice) -> "FeStrains":
        return FeStrains(self.own[index], self.companion[index], self.floor[index])

    def summed(self, factors: Floats) -> "FeStrains":
        """Over the first axis, such as that of the loads."""
        own, companion = (np.tensordot(factors, strains, 1) for strains in (self.own, self.companion))
        return FeStrains(own, companion, np.tensordot(np.abs(factors), self.floor, 1))

    @property
    def error(self) -> Floats:
        """The two orders may cross in any one direction, so the greatest difference in any stands for it."""
        return _greatest(self.own - self.companion) + _LEAST_ERROR * _greatest(self.own) + self.floor


def solve_for(patches: Sequence[Patch], request: Request, name: str, model: Model) -> tuple[Result, FeStrains]:
    """The joint's result, and the strains (loads, patches, 3) under 1 kN or 1 kNm."""
    surfaces = []
    allowances = model.allowances
    for face, is_inner in (("walls", False), ("bores", True)):
        numbers = [number for number, patch in enumerate(patches) if patch.is_inner == is_inner]
        if not numbers:
            continue
        points, first, second, weights = (
            np.concatenate([getattr(patches[number], field) for number in numbers])
            for field in ("points", "first", "second", "weights")
        )
        owners = np.repeat(numbers, [len(patches[number].weights) for number in numbers])
        means = sparse.csr_array((weights, (owners, np.arange(len(owners)))), (len(patches), len(owners)))
        rosettes = Gauges(model.mesh, face, points, first, second)
        surfaces.append((rosettes, means))
        allowances = np.maximum(allowances, model.allowances_reading(rosettes.cells_read(model.mesh)))

    def read(solution: Solution) -> Floats:
        parts = [[means @ of_load for of_load in rosettes.strains(solution)] for rosettes, means in surfaces]
        return MICRO * np.sum(parts, 0)

    found: list[Floats] = []
    result = solved(request, name, model, allowances, lambda *solutions: found.extend(map(read, solutions)))
    own, companion = found
    hot_spots = np.max([np.abs(stress_measure(toe.hot_spot, "principal")).max(1) for toe in result.toes], 0)
    floor = _OF_HOT_SPOT * MICRO * hot_spots / request.joint.material.youngs_modulus
    return result, FeStrains(own, companion, np.outer(floor, np.ones(len(patches))))


def density_for(places: Sequence[Place], density: Density) -> Density:
    """A preset is graded for the zones. Gauges nearer the toe need more rows, and those beyond it smaller cells."""
    outer = [own.gauge.distance / own.tube.thickness for own in places if own.toe and not own.patch.is_inner]
    density = density.reading_from(min(outer, default=np.inf))
    beyond = [own for own in places if not own.toe or own.gauge.distance > density.rows[-1] * own.tube.thickness]
    if beyond:
        density = replace(density, growth=min(density.growth, _GROWTH))
    if any(own.member == CHORD for own in beyond):
        density = replace(density, far=min(density.far, _ROUND_CHORD))
    return density


def _greatest(strains: Floats) -> Floats:
    """The principal strain of greater size, without its sign."""
    first, second, shear = np.moveaxis(strains, -1, 0)
    return np.abs(first + second) / 2 + np.hypot((first - second) / 2, shear)
