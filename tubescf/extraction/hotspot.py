"""Hot-spot stress all around each weld toe."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.extraction.gauges import Gauges
from tubescf.extraction.zones import READINGS, Zone
from tubescf.geometry.toes import Toe
from tubescf.joint.description import Material
from tubescf.mesh.mesh import Mesh
from tubescf.solver.statics import Solution

_DNV_ALPHA = 0.9  # DNV-RP-C203, effective hot-spot stress, for manual welds


@dataclass(frozen=True, eq=False)
class ToeStress:
    """Signed stresses in MPa along one toe, for each load case. They superpose.

    The three components are normal to the toe, along it, and shear. Only readable points are listed.
    """

    brace: int
    side: str
    thickness: float  # of the wall that is read
    loads: tuple[str, ...]
    angle: Floats  # (points,)
    position: tuple[str, ...]  # the name of each point, or ""
    shortened: Flags  # (points,): the zone was cut short
    hidden: Flags  # (points,): inside an overlapping brace
    points: Floats  # (points, 3): x, y, z of the toe
    distances: Floats  # (points, readings): of the read-out points from the toe
    read_out_points: Floats  # (points, readings, 3)
    readings: Floats  # (loads, points, readings, 3)
    hot_spot: Floats  # (loads, points, 3): the readings extrapolated to the toe
    companion: Floats  # (loads, points, 3): the same from elements of one order less
    # The rest are None in results that were stored without them.
    linearised: Flags | None = None  # (points,): `hot_spot` is linearised through the wall, and not extrapolated
    through_wall: Floats | None = None  # (loads, points, 2): membrane and bending stress normal to the toe
    through_wall_companion: Floats | None = None
    surface: str = ""  # at a root, the surface that is read: "brace" for its bore, or the side that it stands on


class ReadOut:
    """Gauges in the zones of all toes."""

    def __init__(self, mesh: Mesh, toes: Sequence[Toe], zones: Sequence[Zone]) -> None:
        self._read = [(toe, zone) for toe, zone in zip(toes, zones, strict=True) if zone.readable.any()]
        self._points, directions = [], []
        for toe, zone in self._read:
            away, along = toe.away[zone.readable, None], toe.along[zone.readable, None]
            u, s = np.moveaxis(toe.start[zone.readable, None] + zone.distances[zone.readable, :, None] * away, -1, 0)
            self._points.append(toe.tube.point(u, s))
            directions.append([toe.tube.direction(u, s, d).reshape(-1, 3) for d in (away, along)])
        first, second = np.concatenate(directions, 1)
        self._gauges = Gauges(mesh, "walls", np.concatenate(self._points).reshape(-1, 3), first, second)

    def readings(self, mesh: Mesh, solution: Solution, material: Material) -> Floats:
        return self._gauges.read(mesh, solution, material.youngs_modulus, material.poisson)

    def extrapolate(self, loads: Sequence[str], readings: Floats, companion: Floats) -> list[ToeStress]:
        ends = np.cumsum([len(points) for points in self._points])[:-1]
        by_toe = np.split(np.reshape([readings, companion], (2, len(loads), -1, READINGS, 3)), ends, 2)
        found = []
        for (toe, zone), points, both in zip(self._read, self._points, by_toe, strict=True):
            read = zone.readable
            hot_spot, lower = np.einsum("mlprc,pr->mlpc", both, zone.weights[read])
            found.append(
                ToeStress(
                    brace=toe.brace,
                    side=toe.side,
                    thickness=toe.tube.thickness,
                    loads=tuple(loads),
                    angle=toe.angle[read],
                    position=tuple(toe.position[read].tolist()),
                    shortened=zone.shortened[read],
                    hidden=toe.hidden[read],
                    points=toe.tube.point(*toe.start[read].T),
                    distances=zone.distances[read],
                    read_out_points=points,
                    readings=both[0],
                    hot_spot=hot_spot,
                    companion=lower,
                )
            )
        return found


def stress_measure(components: Floats, kind: str) -> Floats:
    """One signed stress from hot-spot components (..., 3): perpendicular, principal or dnv-effective."""
    normal, parallel, shear = np.moveaxis(components, -1, 0)
    if kind == "perpendicular":
        return normal
    mean, radius = (normal + parallel) / 2, np.hypot((normal - parallel) / 2, shear)
    principal = np.where(mean < -1e-9 * radius, mean - radius, mean + radius)
    if kind == "principal":
        return principal
    across = np.where(normal < -1e-9 * radius, -1, 1) * np.hypot(normal, 0.9 * shear)
    return np.where(np.abs(across) >= _DNV_ALPHA * np.abs(principal), across, _DNV_ALPHA * principal)
