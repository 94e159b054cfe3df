"""From displacements to the stress at every toe: extrapolated where a zone fits, and else linearised."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.extraction.cuts import Cuts
from tubescf.extraction.gauges import Gauges
from tubescf.extraction.hotspot import ToeStress
from tubescf.extraction.linearising import WallStress, linearise
from tubescf.extraction.zones import READINGS, Zone
from tubescf.geometry.lines import LineKind
from tubescf.geometry.solid import Geometry
from tubescf.geometry.toes import Toe
from tubescf.joint.scf import ROOT
from tubescf.mesh.mesh import Mesh
from tubescf.solver.statics import Solution


@dataclass(frozen=True)
class Reading:
    """What one solution gives at one toe."""

    in_zone: Floats  # (loads, points, readings, 3); NaN where no zone fits
    hot_spot: Floats  # (loads, points, 3); NaN where there is no cut either
    through_wall: Floats | None  # (loads, points, 2)
    averaged: Flags


class ReadOut:
    """Gauges in the zones of all toes. They can read any order of the mesh they were placed on."""

    def __init__(self, geometry: Geometry, mesh: Mesh, toes: Sequence[Toe], zones: Sequence[Zone]) -> None:
        self._geometry = geometry
        self._toes = list(zip(toes, zones, strict=True))
        self._points = []
        rosettes: dict[str, list[Floats]] = {}
        for toe, zone in self._toes:
            away = toe.away[zone.readable, None]
            along = toe.along[zone.readable, None]
            u, s = np.moveaxis(toe.start[zone.readable, None] + zone.distances[zone.readable, :, None] * away, -1, 0)
            points = toe.tube.point(u, s)
            self._points.append(_spread(points, zone.readable))
            if len(points):
                rosette = np.array([points, toe.tube.direction(u, s, away), toe.tube.direction(u, s, along)])
                rosettes.setdefault(_face_of(toe), []).append(rosette.reshape(3, -1, 3))
        self._gauges = {face: Gauges(mesh, face, *np.concatenate(parts, 1)) for face, parts in rosettes.items()}

    def read(self, mesh: Mesh, solution: Solution) -> list[Reading]:
        material = self._geometry.joint.material
        unread = {
            face: gauges.read(mesh, solution, material.youngs_modulus, material.poisson).swapaxes(0, 1)
            for face, gauges in self._gauges.items()
        }
        cuts = Cuts(self._geometry, mesh, solution)
        readings = []
        for toe, zone in self._toes:
            in_zone = np.empty((0, solution.load_count, 3))
            if count := READINGS * zone.readable.sum():
                in_zone, unread[_face_of(toe)] = np.split(unread[_face_of(toe)], [count])
            in_zone = _spread(in_zone.reshape(-1, READINGS, solution.load_count, 3), zone.readable).transpose(
                2, 0, 1, 3
            )
            cut = None if toe.line.kind is LineKind.BORE else cuts.under(toe.line)
            wall = cut and linearise(toe.line, cut, mesh.order, toe.u, material)
            readings.append(_reading(toe, zone, in_zone, wall))
        return readings

    def stresses(
        self, loads: Sequence[str], readings: Sequence[Reading], companions: Sequence[Reading]
    ) -> list[ToeStress]:
        found = []
        for (toe, zone), points, own, lower in zip(self._toes, self._points, readings, companions, strict=True):
            read = np.isfinite(own.hot_spot[0, :, 0] + lower.hot_spot[0, :, 0])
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
                    points=toe.tube.point(*toe.start[read].T, -depth),
                    distances=np.where(zone.readable[:, None], zone.distances, np.nan)[read],
                    read_out_points=points[read],
                    readings=own.in_zone[:, read],
                    hot_spot=own.hot_spot[:, read],
                    companion=lower.hot_spot[:, read],
                    linearised=~zone.readable[read],
                    averaged=own.averaged[read],
                    through_wall=None if own.through_wall is None else own.through_wall[:, read],
                    through_wall_companion=None if lower.through_wall is None else lower.through_wall[:, read],
                    surface=toe.wall if toe.side == ROOT else "",
                )
            )
        return found


def _reading(toe: Toe, zone: Zone, in_zone: Floats, wall: WallStress | None) -> Reading:
    extrapolated = np.einsum("lprc,pr->lpc", in_zone, zone.weights)
    if wall is None:
        return Reading(in_zone, extrapolated, None, np.zeros(len(toe.u), bool))
    membrane = np.where(wall.found[:, None], wall.membrane, np.nan)
    bending = np.where(wall.found[:, None], -wall.bending if toe.is_inner_face else wall.bending, np.nan)
    hot_spot = np.where(zone.readable[:, None], extrapolated, membrane + bending)
    return Reading(in_zone, hot_spot, np.stack([membrane[..., 0], bending[..., 0]], -1), wall.averaged)


def _face_of(toe: Toe) -> str:
    return "bores" if toe.line.kind is LineKind.BORE else "walls"


def _spread(values: Floats, chosen: Flags) -> Floats:
    """The rows of the chosen points among NaN rows for the others."""
    spread = np.full((len(chosen), *values.shape[1:]), np.nan)
    spread[chosen] = values
    return spread
