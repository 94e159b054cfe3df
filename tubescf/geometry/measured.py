"""A measured weld's values as smooth tables against u, the arc length round its brace."""

from collections.abc import Sequence

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.outline import Outline
from tubescf.geometry.smooth import bisect
from tubescf.joint.legs import Measurement

_SAME_ARC = 1e-9  # of the perimeter


def measured_columns(outline: Outline, rows: Sequence[Measurement]) -> tuple[Floats, Floats, Floats, Floats]:
    """The u of each measurement, its chord leg, its brace leg and its convexity."""
    angle, chord_leg, brace_leg, convexity = np.array([row[:4] for row in rows]).T
    signed = (angle + 180) % 360 - 180
    half_turn = np.full_like(angle, 2 * outline.quarter)
    u = bisect(lambda u: polar_angle(outline, u) < np.abs(signed), np.zeros_like(angle), half_turn)
    return np.copysign(u, signed), chord_leg, brace_leg, convexity


def polar_angle(outline: Outline, u: Floats) -> Floats:
    """In degrees, from 0 up to 360."""
    across = outline.point_and_normal(u)[0]
    return np.degrees(np.arctan2(across[..., 1], across[..., 0])) % 360


def all_round(outline: Outline, at: Floats, values: Floats, u: Floats) -> Floats:
    """Through the values `at` some arc lengths: a closed curve with no kink, which never overshoots them.

    It is Fritsch and Butland's monotone cubic, so that one odd measurement makes no ripple.
    """
    from scipy.interpolate import PchipInterpolator  # slow to import, and only a measured weld needs it

    perimeter = 4 * outline.quarter
    order = np.argsort(at % perimeter)
    turns = np.arange(-2, 3)[:, None]
    knots = (at[order] % perimeter + perimeter * turns).ravel()
    distinct = np.diff(knots, prepend=-np.inf) > _SAME_ARC * perimeter
    return np.asarray(PchipInterpolator(knots[distinct], np.tile(values[order], len(turns))[distinct])(u))


def measured_tables(outline: Outline, rows: Sequence[Measurement], u: Floats) -> Floats:
    """(3, u): the chord leg, the brace leg and the convexity."""
    at, *columns = measured_columns(outline, rows)
    return np.array([all_round(outline, at, column, u) for column in columns])
