"""Gauges in the zones of all toes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import legvander

from tubescf.arrays import Flags, Floats
from tubescf.extraction.gauges import Gauges, are_on_mesh
from tubescf.extraction.zones import READINGS, Zone, way_to_end
from tubescf.geometry.lines import LineKind
from tubescf.geometry.toes import Toe
from tubescf.joint.description import Material
from tubescf.mesh.mesh import Mesh
from tubescf.solver.statics import Solution

_SAMPLED_FROM = 0.6  # of L_r,min
_SAMPLED_BEYOND = 0.2  # wall thicknesses past L_r,max
_SAMPLES = 32
_DEGREE = 5  # a lower one cannot follow the stress from a flat onto a corner
_MOST_OFF_MESH = 0.1  # of a toe's points


class ZoneGauges:
    """`points` has the read-out points (points, readings, 3) of each toe. All arrays have NaN where no zone fits."""

    def __init__(self, mesh: Mesh, toes: Sequence[Toe], zones: Sequence[Zone]) -> None:
        self._mesh = mesh
        self._toes = list(zip(toes, zones, strict=True))
        self.points = []
        rosettes: dict[str, list[Floats]] = {}
        self._recoveries = []
        for toe, zone in self._toes:
            self.points.append(
                _spread(toe.tube.point(*_along_zones(toe, zone, zone.distances[zone.readable])), zone.readable)
            )
            sampled, recovery = _recovery(mesh, toe, zone)
            self._recoveries.append(recovery)
            if len(sampled):
                u, s = _along_zones(toe, zone, sampled)
                ways = [toe.tube.direction(u, s, way[zone.readable, None]) for way in (toe.away, toe.along)]
                rosettes.setdefault(face_of(toe), []).append(np.array([toe.tube.point(u, s), *ways]).reshape(3, -1, 3))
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
        for (toe, zone), recovery in zip(self._toes, self._recoveries, strict=True):
            samples = recovery.shape[-1]
            own = np.empty((0, loads, 3))
            if count := samples * zone.readable.sum():
                own, remaining[face_of(toe)] = np.split(remaining[face_of(toe)], [count])
            readings = (recovery @ own.reshape(-1, samples, 3 * loads)).reshape(-1, READINGS, loads, 3)
            found.append(_spread(readings, zone.readable).transpose(2, 0, 1, 3))
        return found


def face_of(toe: Toe) -> str:
    return {LineKind.BORE: "bores", LineKind.EDGE: "edges"}.get(toe.line.kind, "walls")


def kept_on_mesh(mesh: Mesh, toe: Toe, zone: Zone) -> Zone:
    """Without the few zones that run under another brace, where that overhangs the side of this one.

    More than a few would be a fault of the mesh, and are left to be refused.
    """
    points = toe.tube.point(*_along_zones(toe, zone, _recovery(mesh, toe, zone)[0]))
    readable = zone.readable.copy()
    if readable.any():
        readable[zone.readable] = are_on_mesh(mesh, face_of(toe), points.reshape(-1, 3)).reshape(len(points), -1).all(1)
    if (readable != zone.readable).mean() > _MOST_OFF_MESH:
        return zone
    return replace(zone, readable=readable, shortened=zone.shortened & readable)


def _along_zones(toe: Toe, zone: Zone, distances: Floats) -> Floats:
    """u and s at distances (readable points, readings) from the toe."""
    return np.moveaxis(toe.start[zone.readable, None] + distances[..., None] * toe.away[zone.readable, None], -1, 0)


def _recovery(mesh: Mesh, toe: Toe, zone: Zone) -> tuple[Floats, Floats]:
    """Where to sample along each line, and the matrices (points, readings, samples) that give the readings.

    Stress in tetrahedra ripples from cell to cell, most of all at their corners. A least-squares polynomial in the
    logarithm of distance removes that, as patch recovery does (Zienkiewicz and Zhu, 1992).
    """
    distances = zone.distances[zone.readable]
    if "tet" not in mesh.cells or zone.fit is None:
        return distances, np.eye(READINGS)
    last = np.minimum(distances[:, -1] + _SAMPLED_BEYOND * toe.tube.thickness, way_to_end(toe)[zone.readable])
    first = np.log(_SAMPLED_FROM * distances[:, :1])
    width = np.log(last[:, None]) - first
    shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    fit = np.linalg.pinv(legvander(2 * shares - 1, _DEGREE))
    return np.exp(first + width * shares), legvander(2 * (np.log(distances) - first) / width - 1, _DEGREE) @ fit


def _spread(values: Floats, chosen: Flags) -> Floats:
    """The rows of the chosen points among NaN rows for the others."""
    spread = np.full((len(chosen), *values.shape[1:]), np.nan)
    spread[chosen] = values
    return spread
