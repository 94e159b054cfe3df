"""Strains on patches of the walls, with their mesh errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tubescf.analysis import Request, solved
from tubescf.arrays import Floats
from tubescf.extraction.gauges import Gauges
from tubescf.laboratory.gauge import MICRO
from tubescf.laboratory.placing import Patch
from tubescf.model import Model
from tubescf.result import Result
from tubescf.solver.statics import Solution

_LEAST_ERROR = 0.004  # of the greater principal strain: what both orders miss alike, as for SCFs


@dataclass(frozen=True)
class FeStrains:
    """In microstrain. The last axis has the strain along a patch's two directions, and half the shear angle."""

    own: Floats
    companion: Floats  # from elements of one order less

    def __getitem__(self, index: object) -> "FeStrains":
        return FeStrains(self.own[index], self.companion[index])  # type: ignore[call-overload]

    def summed(self, factors: Floats) -> "FeStrains":
        """Over the first axis, such as that of the loads."""
        return FeStrains(np.tensordot(factors, self.own, 1), np.tensordot(factors, self.companion, 1))

    @property
    def error(self) -> Floats:
        """The two orders may cross in any one direction, so the greatest difference in any stands for it."""
        return _greatest(self.own - self.companion) + _LEAST_ERROR * _greatest(self.own)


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

    found = []
    result = solved(
        request, name, model, allowances, lambda own, lower: found.append(FeStrains(read(own), read(lower)))
    )
    return result, found[0]


def _greatest(strains: Floats) -> Floats:
    """The principal strain of greater size, without its sign."""
    first, second, shear = np.moveaxis(strains, -1, 0)
    return np.abs(first + second) / 2 + np.hypot((first - second) / 2, shear)
