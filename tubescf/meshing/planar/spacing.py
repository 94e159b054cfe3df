"""Cutting lines into pieces of a wanted size."""

from collections.abc import Callable

import numpy as np

from tubescf.arrays import Floats

_SAMPLES = 33  # of the size along a straight line
_MOST_STRETCH = 0.25  # of a piece, by which a line may exceed a whole number of pieces before it gets another


def divide(samples: Floats, sizes: Floats) -> Floats:
    """Cut the sampled interval into pieces of about the local size."""
    count = np.concatenate([[0], np.cumsum(np.diff(samples) * (1 / sizes[1:] + 1 / sizes[:-1]) / 2)])
    pieces = max(1, int(count[-1] + 1 - _MOST_STRETCH))
    return np.interp(np.linspace(0, count[-1], pieces + 1), count, samples)


def straight_edges(start: Floats, end: Floats, size: Callable[[float, float], float], order: int) -> Floats:
    """Edges (edges, order + 1, 2) of about the local size, from one point to another."""
    shares = np.linspace(0, 1, _SAMPLES)
    sizes = np.array([size(*point) for point in start + shares[:, None] * (end - start)])
    cuts = divide(shares, sizes / np.linalg.norm(end - start))
    nodes = cuts[:-1, None] + np.diff(cuts)[:, None] * np.linspace(0, 1, order + 1)
    return start + nodes[..., None] * (end - start)
