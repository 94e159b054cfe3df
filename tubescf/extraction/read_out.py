"""From displacements to the stress at every toe: extrapolated where a zone fits, and else linearised."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from operator import call

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.extraction.gauges import OffMesh
from tubescf.extraction.hotspot import ToeStress
from tubescf.extraction.through_wall import WallStress
from tubescf.extraction.walls import ThroughWalls
from tubescf.extraction.zone_gauges import ZoneGauges, kept_on_mesh
from tubescf.extraction.zones import Zone
from tubescf.geometry.solid import Geometry
from tubescf.geometry.toes import Toe
from tubescf.joint.scf import ROOT
from tubescf.mesh.mesh import Mesh
from tubescf.solver.statics import Solution
from tubescf.solver.team import Team


@dataclass(frozen=True)
class Reading:
    """What one solution gives at one toe."""

    in_zone: Floats  # (loads, points, readings, 3); NaN where no zone fits
    hot_spot: Floats  # (loads, points, 3); NaN where there is no cut either
    through_wall: Floats | None  # (loads, points, 2)


class ReadOut:
    """It can read a solution in any space of its mesh."""

    def __init__(self, geometry: Geometry, mesh: Mesh, toes: Sequence[Toe], zones: Sequence[Zone]) -> None:
        self._geometry = geometry
        self._mesh = mesh
        self.zones = zones
        try:
            self.gauges = ZoneGauges(mesh, toes, zones)
        except OffMesh:
            self.zones = [kept_on_mesh(mesh, toe, zone) for toe, zone in zip(toes, zones, strict=True)]
            self.gauges = ZoneGauges(mesh, toes, self.zones)
        self._toes = list(zip(toes, self.zones, strict=True))

    @cached_property
    def _walls(self) -> ThroughWalls:
        """Made at the first reading, which runs beside a solve."""
        return ThroughWalls(self._geometry, self._mesh, [toe for toe, _ in self._toes])

    def unread(self) -> list[Flags]:
        """For each toe, the points that have neither a zone nor a cut."""
        return [
            ~zone.readable if wall is None else ~zone.readable & ~wall.found
            for (_, zone), wall in zip(self._toes, self._walls.walls, strict=True)
        ]

    def read(self, solution: Solution, team: Team | None = None) -> list[Reading]:
        material = self._geometry.joint.material
        readers = [partial(self._walls.read, solution), partial(self.gauges.read, solution, material)]
        walls, in_zones = (team or Team(1)).map(call, readers)
        parts = zip(self._toes, in_zones, walls, strict=True)
        return [_reading(toe, zone, in_zone, wall) for (toe, zone), in_zone, wall in parts]

    def stresses(
        self, loads: Sequence[str], readings: Sequence[Reading], companions: Sequence[Reading]
    ) -> list[ToeStress]:
        found = []
        parts = zip(self._toes, self.gauges.points, self._walls.walls, self.unread(), readings, companions, strict=True)
        for (toe, zone), points, wall, unread, own, lower in parts:
            read = ~unread
            if not read.any():
                continue
            depth = toe.tube.thickness if toe.is_inner_face else 0.0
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
                    points=toe.tube.point(toe.start[read, 0], toe.start[read, 1], -depth),
                    distances=np.where(zone.readable[:, None], zone.distances, np.nan)[read],
                    read_out_points=points[read],
                    readings=own.in_zone[:, read],
                    hot_spot=own.hot_spot[:, read],
                    companion=lower.hot_spot[:, read],
                    linearised=~zone.readable[read],
                    averaged=None if wall is None else wall.averaged[read],
                    leaning=None if wall is None else wall.leaning[read],
                    through_wall=None if own.through_wall is None else own.through_wall[:, read],
                    through_wall_companion=None if lower.through_wall is None else lower.through_wall[:, read],
                    surface=toe.wall if toe.side == ROOT else "",
                    is_on_plate=toe.is_on_plate,
                )
            )
        return found


def _reading(toe: Toe, zone: Zone, in_zone: Floats, wall: WallStress | None) -> Reading:
    extrapolated = zone.extrapolate(in_zone)
    if wall is None:
        return Reading(in_zone, extrapolated, None)
    bending = -wall.bending if toe.is_inner_face else wall.bending
    hot_spot = np.where(zone.readable[:, None], extrapolated, wall.membrane + bending)
    return Reading(in_zone, hot_spot, np.stack([wall.membrane[..., 0], bending[..., 0]], -1))
