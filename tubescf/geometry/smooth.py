"""Smooth stand-ins for max and clip, exact away from the corner they round, and a vectorised bisection."""

from collections.abc import Callable

import numpy as np

from tubescf.arrays import Flags, Floats

_LEAST_PEAK = 1e-3  # of the width: a lower value gets no bell
_REACH_PER_HEIGHT = 2  # how much a bell widens to each side with its height
_HALVINGS = 42  # leave 2e-13 of an interval
_PAST_CHANGE = 1e-4  # of an interval: how far beyond one change the search for the next starts


def smooth_max(a: Floats | float, b: Floats | float, width: Floats | float) -> Floats:
    """max(a, b) where they differ by more than `width`, and twice differentiable in between."""
    closeness = np.maximum(1 - np.abs(np.subtract(a, b)) / width, 0)
    return np.maximum(a, b) + width * closeness**3 / 6


def smooth_step(x: Floats) -> Floats:
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def gentle_cover(u: Floats, values: Floats, width: float) -> Floats:
    """A curve over non-negative `values` that rises and falls as a bell at least `width` to each side."""
    peaks = np.flatnonzero(values > _LEAST_PEAK * width)
    reach = width + _REACH_PER_HEIGHT * values[peaks]
    bells = values[peaks] * smooth_step(1 - np.abs(u[:, None] - u[peaks]) / reach)
    return bells.max(1, initial=0)


def bisect(holds: Callable[[Floats], Flags], true_end: Floats, false_end: Floats) -> Floats:
    """Where `holds` changes, for many intervals at once."""
    for _ in range(_HALVINGS):
        middle = (true_end + false_end) / 2
        held = holds(middle)
        true_end = np.where(held, middle, true_end)
        false_end = np.where(held, false_end, middle)
    return (true_end + false_end) / 2


def changes(label: Callable[[Floats], np.ndarray], samples: Floats) -> Floats:
    """Every place between the sorted samples at which `label` changes its value."""
    found = []
    start = samples[:-1]
    end = samples[1:]
    while (differs := label(start) != label(end)).any():
        start = start[differs]
        end = end[differs]
        first = label(start)
        found.append(bisect(lambda x, first=first: label(x) == first, start, end))  # type: ignore[misc]
        start = np.minimum(found[-1] + _PAST_CHANGE * (end - start), end)
    return np.sort(np.concatenate(found)) if found else np.empty(0)
