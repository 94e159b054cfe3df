"""Section forces as multiples of the load cases that a source of SCFs has."""

from collections.abc import Sequence

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.forces import Forces
from tubescf.assessment.fatigue.members import SHEARING, at_face, forces_of, nominal_stresses
from tubescf.joint.layout import Layout
from tubescf.joint.loads import ALL_ACTIONS, LoadCase

FORMULA_LEFT_OVER = 0.01  # of the nominal stress, which rounding in the user's forces may leave uncovered
EXACT = 1e-9


class Shares:
    """With `normal_only`, as for formulae, moments count at the chord's face, and shear and torsion not at all.

    Attributes
    ----------
    of_units
        (members, actions, cases): the multiples that come nearest to a unit of each section force.
    """

    def __init__(self, layout: Layout, cases: Sequence[LoadCase], normal_only: bool = False) -> None:
        self.cases = list(cases)
        shape = len(layout.braces) + 1, len(ALL_ACTIONS)
        size = shape[0] * shape[1]
        units = np.eye(size).reshape(size, *shape)
        if normal_only:
            units = at_face(layout, units)
            units[..., SHEARING] = 0
        self._wanted = nominal_stresses(layout, units).reshape(*shape, size)
        basis = nominal_stresses(layout, forces_of(layout, cases)).reshape(len(cases), size)
        self.of_units = self._wanted @ np.linalg.pinv(basis, EXACT)
        self._left_over = self._wanted - self.of_units @ basis

    def of(self, forces: Floats) -> Floats:
        """(..., cases) of forces (..., members, actions)."""
        return np.tensordot(forces, self.of_units)

    def cover(self, forces: Forces, tolerance: float = EXACT) -> bool:
        """What is left over is judged in each block and each history by itself."""
        left_over, wanted = np.split(forces.ranges(np.concatenate([self._left_over, self._wanted], -1)), 2, 1)
        return bool(np.all(left_over.max(1) <= tolerance * wanted.max(1)))

    def used_by(self, forces: Forces) -> list[LoadCase]:
        multiples = np.abs(self.of(forces.directions))
        is_used = (multiples > EXACT * multiples.max(1, keepdims=True, initial=0)).any(0)
        return [case for case, used in zip(self.cases, is_used, strict=True) if used]
