"""The estimated discretisation error of values along a toe, from the difference between two element orders."""

import numpy as np

from tubescf.arrays import Floats
from tubescf.extraction.hotspot import ToeStress, stress_measure

_NEIGHBOURS = 2  # points on each side along the toe
_NEAR = 10.0  # degrees; a neighbour further off lies beyond a break in the toe
_SAFETY = 1.25  # on the difference, as in Roache's grid convergence index
_LEAST_ERROR = 0.006  # of the toe's peak: what both orders miss alike. Set by `verification.convergence`


def estimated_errors(toe: ToeStress, load: int | slice, kind: str) -> Floats:
    """Absolute error of the hot-spot stress at each point, in MPa, under one load or several."""
    values, lower = (np.abs(stress_measure(stress[load], kind)) for stress in (toe.hot_spot, toe.companion))
    return errors_along(toe.angle, values, lower)


def through_wall_errors(toe: ToeStress) -> Floats:
    """The same (2, loads, points) for the membrane and the bending stress."""
    assert toe.through_wall is not None and toe.through_wall_companion is not None
    return errors_along(toe.angle, np.moveaxis(toe.through_wall, -1, 0), np.moveaxis(toe.through_wall_companion, -1, 0))


def angle_between(first: Floats, second: Floats) -> Floats:
    return np.abs((first - second + 180) % 360 - 180)


def errors_along(angle: Floats, values: Floats, lower: Floats) -> Floats:
    """The two orders may cross at any one point, so the largest difference nearby stands for it."""
    change = np.nan_to_num(np.abs(values - lower))
    nearby = [
        np.roll(change, step, -1) * (angle_between(angle, np.roll(angle, step)) < _NEAR)
        for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1)
    ]
    return _SAFETY * np.max(nearby, 0) + _LEAST_ERROR * np.nan_to_num(np.abs(values)).max(-1, keepdims=True)
