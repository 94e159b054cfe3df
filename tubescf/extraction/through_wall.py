"""Membrane and bending stress under a toe, and the length of toe that each value stands for."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.toes import Toe

AVERAGING_LENGTH = 1.0  # wall thicknesses. Where a line ends on another, its stress is singular, and is averaged
_POINT_LENGTH = 0.3  # elsewhere: enough to even out the ripple from cell to cell
_STEPS = 10  # in the averaging length, at which an end is looked for


@dataclass(frozen=True)
class WallStress:
    membrane: Floats  # (loads, points, 3): normal to the line, along it, and shear. NaN where it is not found
    bending: Floats  # the same, on the outer surface


@dataclass(frozen=True)
class Spans:
    """For each point of a toe, in mm along its line."""

    middle: Floats
    length: Floats
    averaged: Flags  # near an end, so that the span is the toe's last wall thickness, or all of a shorter toe


def spans_of(toe: Toe) -> Spans:
    line = toe.line
    at = line.distance_along(toe.u)
    usual = np.full(len(at), _POINT_LENGTH * toe.tube.thickness)
    if toe.is_exposed(line.samples).all():
        return Spans(at, usual, np.zeros(len(at), bool))

    full = AVERAGING_LENGTH * toe.tube.thickness
    steps = np.arange(1, _STEPS + 1) * full / _STEPS

    def room(sense: int) -> Floats:
        is_open = toe.is_exposed(line.at_distance(at[:, None] + sense * steps).ravel()).reshape(len(at), -1)
        return (np.cumprod(is_open, 1).sum(1) + 0.5) * full / _STEPS

    behind, ahead = room(-1), room(1)
    averaged = np.minimum(behind, ahead) < full / 2
    length = np.where(averaged, np.minimum(full, behind + ahead), usual)
    return Spans(at + np.minimum(np.maximum(0, length / 2 - behind), ahead - length / 2), length, averaged)
