"""Membrane and bending stress under a toe, by whichever method the mesh allows."""

from dataclasses import dataclass
from typing import Protocol

from tubescf.arrays import Flags, Floats
from tubescf.solver.statics import Solution

AVERAGING_LENGTH = 1.0  # wall thicknesses. Where a line ends on another, its stress is singular, and is averaged


@dataclass(frozen=True)
class WallStress:
    membrane: Floats  # (loads, points, 3): normal to the line, along it, and shear. NaN where it is not found
    bending: Floats  # the same, on the outer surface


@dataclass(frozen=True)
class Cover:
    """How each point of a toe is read."""

    found: Flags
    averaged: Flags  # near an end of the toe
    leaning: Flags  # the wall has no clear section there, so that the value is rough


class ThroughWalls(Protocol):
    """For each toe of one mesh, or None for a toe that has no wall under it."""

    covers: list[Cover | None]

    def read(self, solution: Solution) -> list[WallStress | None]: ...
