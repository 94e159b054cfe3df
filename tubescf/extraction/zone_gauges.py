"""Gauges in the zones of all toes."""

from collections.abc import Sequence

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.extraction.gauges import Gauges
from tubescf.extraction.zones import READINGS, Zone
from tubescf.geometry.lines import LineKind
from tubescf.geometry.toes import Toe
from tubescf.joint.description import Material
from tubescf.mesh.mesh import Mesh
from tubescf.solver.statics import Solution


class ZoneGauges:
    """`points` has the read-out points (points, readings, 3) of each toe. All arrays have NaN where no zone fits."""

    def __init__(self, mesh: Mesh, toes: Sequence[Toe], zones: Sequence[Zone]) -> None:
        self._mesh = mesh
        self._toes = list(zip(toes, zones, strict=True))
        self.points = []
        rosettes: dict[str, list[Floats]] = {}
        for toe, zone in self._toes:
            away = toe.away[zone.readable, None]
            along = toe.along[zone.readable, None]
            u, s = np.moveaxis(toe.start[zone.readable, None] + zone.distances[zone.readable, :, None] * away, -1, 0)
            points = toe.tube.point(u, s)
            self.points.append(_spread(points, zone.readable))
            if len(points):
                rosette = np.array([points, toe.tube.direction(u, s, away), toe.tube.direction(u, s, along)])
                rosettes.setdefault(face_of(toe), []).append(rosette.reshape(3, -1, 3))
        self._gauges = {face: Gauges(mesh, face, *np.concatenate(parts, 1)) for face, parts in rosettes.items()}

    def cells_read(self) -> Flags:
        """Which cells, shape after shape, have a gauge on them."""
        none = np.zeros(sum(len(block) for _, block in self._mesh.each()), bool)
        return np.any([none, *(gauges.cells_read(self._mesh) for gauges in self._gauges.values())], axis=0)

    def read(self, solution: Solution, material: Material) -> list[Floats]:
        """The stress (loads, points, readings, 3) in each toe's zones."""
        loads = solution.load_count
        remaining = {
            face: gauges.read(solution, material.youngs_modulus, material.poisson).swapaxes(0, 1)
            for face, gauges in self._gauges.items()
        }
        found = []
        for toe, zone in self._toes:
            own = np.empty((0, loads, 3))
            if count := READINGS * zone.readable.sum():
                own, remaining[face_of(toe)] = np.split(remaining[face_of(toe)], [count])
            found.append(_spread(own.reshape(-1, READINGS, loads, 3), zone.readable).transpose(2, 0, 1, 3))
        return found


def face_of(toe: Toe) -> str:
    return "bores" if toe.line.kind is LineKind.BORE else "walls"


def _spread(values: Floats, chosen: Flags) -> Floats:
    """The rows of the chosen points among NaN rows for the others."""
    spread = np.full((len(chosen), *values.shape[1:]), np.nan)
    spread[chosen] = values
    return spread
