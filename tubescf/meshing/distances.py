"""Distances between two clouds of points. They are small, and scipy.spatial takes longer to import than to search."""

import numpy as np

from tubescf.arrays import Floats

_PAIRS_AT_A_TIME = 100_000


def distances_to(cloud: Floats, points: Floats, reach: float = np.inf) -> Floats:
    """From each of `points` (..., 3) to the nearest of `cloud`. One beyond `reach` may be given as infinite."""
    found = np.full(points.shape[:-1], np.inf)
    is_near = ((points > cloud.min(0) - reach) & (points < cloud.max(0) + reach)).all(-1)
    centre = cloud.mean(0)
    near = points[is_near] - centre
    cloud = cloud - centre
    terms = np.vstack([-2 * cloud.T, np.sum(cloud**2, 1)])
    batches = np.array_split(
        np.column_stack([near, np.ones(len(near))]), len(near) * len(cloud) // _PAIRS_AT_A_TIME + 1
    )
    nearest = np.concatenate([(batch @ terms).argmin(1) for batch in batches])
    found[is_near] = np.linalg.norm(near - cloud[nearest], axis=1)
    return found
