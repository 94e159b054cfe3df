"""The stretch of a cut that stands for each point of its line, and the weights within it."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.extraction.cuts import Cut
from tubescf.extraction.through_wall import AVERAGING_LENGTH

_NODES_EACH_SIDE = 4  # along the line, in the window of a pointwise value; the last has next to no weight
_LEAST_TO_FIT = 6  # nodes in a window, for a parabola. With fewer, the stress is taken as even
_MARGIN = 1.05  # a window's reach over the distance of its last node


@dataclass(frozen=True)
class Windows:
    powers: Floats  # (points, 3, nodes): 1, x and x^2, where x is the distance from the point to some scale
    tests: Floats  # the same times the window's weight, which falls to nothing at its ends
    slopes: Floats  # the derivatives of `tests` along the line, per mm
    found: Flags  # (points,): the cut reaches there
    at_end: Flags  # (points,): so near an end of the cut that the window is one-sided


def windows(cut: Cut, nodes: Floats, on_surface: Flags, points: Floats, wall: Floats, period: float) -> Windows:
    """`nodes` and `points` are distances along a closed line of length `period`. `wall` is the thickness at nodes."""
    ahead = _wrapped(nodes - points[:, None], period)
    length = AVERAGING_LENGTH * wall[np.abs(ahead).argmin(1)]
    back, front = _extent(cut, nodes, on_surface, points, period)
    usable = (ahead > back[:, None]) & (ahead < front[:, None]) & ~cut.shared
    (line,) = np.nonzero(on_surface)
    line = line[np.unique(np.round(nodes[line] / period, 7) % 1, return_index=True)[1]]
    found = (back < length / 2) & (front > -length / 2) & usable[:, line].any(1)
    at_end = np.minimum(-back, front) < length / 2
    offered = np.where(usable, ahead, np.nan)[:, line]
    behind, before = (np.fmax(_reach(side * offered), length / 100) for side in (-1, 1))

    reach = np.where(ahead < 0, behind[:, None], before[:, None])
    inside = usable & (np.abs(ahead) < reach) & found[:, None]
    weight = (1 - (ahead / reach) ** 2) * inside
    weight_slope = -2 * ahead / reach**2 * inside
    is_fitted = inside[:, line].sum(1) >= _LEAST_TO_FIT
    rate = (is_fitted / np.maximum(behind, before))[:, None]
    x = np.where(inside, ahead * rate, 0)
    powers = np.stack([np.ones_like(x), ahead * rate, (ahead * rate) ** 2], 1)
    power_slopes = np.stack([np.zeros_like(x), rate * inside, 2 * x * rate], 1)
    slopes = powers * weight_slope[:, None] + power_slopes * weight[:, None]
    return Windows(powers, powers * weight[:, None], slopes, found, at_end)


def _reach(distances: Floats) -> Floats:
    """Just past the nearest few of the positive distances (points, nodes), or past all if there are fewer."""
    nearest = np.sort(np.where(distances > 1e-9, distances, np.nan), 1)[:, :_NODES_EACH_SIDE]
    return _MARGIN * np.fmax.reduce(nearest, 1, initial=0)


def _extent(cut: Cut, nodes: Floats, on_surface: Flags, points: Floats, period: float) -> tuple[Floats, Floats]:
    """How far ahead of each point the nearest unbroken run of the cut starts and ends. Infinite if it is closed."""
    spans = []
    for block in cut.faces.values():
        block = block[on_surface[block].any(1)]
        unwrapped = nodes[block[:, :1]] + _wrapped(nodes[block] - nodes[block[:, :1]], period)
        edge = np.where(on_surface[block], unwrapped, np.nan)
        spans.append(np.column_stack([np.fmin.reduce(edge, 1), np.fmax.reduce(edge, 1)]))
    repeated = np.concatenate([np.concatenate(spans) + turn * period for turn in (-1, 0, 1)])
    starts, ends = repeated[np.argsort(repeated[:, 0])].T
    ends = np.maximum.accumulate(ends)
    breaks = np.flatnonzero(starts[1:] > ends[:-1] + 1e-6 * period)
    back = np.concatenate([[-np.inf], starts[breaks + 1]]) - points[:, None]
    front = np.concatenate([ends[breaks], [np.inf]]) - points[:, None]
    run = np.arange(len(points)), np.maximum(back, -front).argmin(1)
    return back[run], front[run]


def _wrapped(distances: Floats, period: float) -> Floats:
    return distances - period * np.rint(distances / period)
