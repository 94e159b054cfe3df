"""Gauges on one line normal to a toe, extrapolated to it by the joint's own rule."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.polynomial import Polynomial

from tubescf.arrays import Floats
from tubescf.extraction.gauges import plane_stress
from tubescf.extraction.hotspot import stress_measure
from tubescf.extraction.zones import READINGS, Zone, zone
from tubescf.geometry.solid import Geometry
from tubescf.geometry.toes import Toe
from tubescf.joint.model import Joint
from tubescf.joint.scf import LINEARISED, SHORTENED
from tubescf.laboratory.fe_strains import FeStrains
from tubescf.laboratory.gauge import NORMAL, OUTER, Step
from tubescf.laboratory.placing import Patch, Place, obstacle_at, patch_on

_CURVE_POINTS = 25  # of FE's strain along a line, for plots
_REACH = 2.0  # times the zone's far end: a gauge beyond it is no part of the strip
_IN_NOTCH = 0.5  # times the zone's near end: a gauge that is nearer the toe is left out
_AT_END = 0.1  # of the zone's length: a gauge this near one of its ends stands for that end
_LEAST_COVER = 0.5  # of the zone's length, that the gauges should span
_SAME_DIRECTION = 1.0  # degrees
_SAME_DISTANCE = 6  # decimals of a mm

CIDECT_INSTEAD = "gauges cannot linearise, so the cidect zone is used"
FEW_GAUGES = "two gauges give no parabola, so the fit is linear"
SHORT_COVER = "the gauges span under half of the zone"
FE_PARALLEL = "no gauge lies parallel to the toe, so the SCF takes FE's ratio of that strain"
FE_SHEAR = "there is no rosette, so the SCF takes FE's ratio of shear strain"


@dataclass(frozen=True)
class StripLine:
    """A line normal to a toe that has gauges on it."""

    toe: Toe  # one point
    zone: Zone
    gauges: list[int]  # their numbers among all places
    distances: Floats  # at which FE is read: the zone's, and then those of the curve

    @property
    def patches(self) -> list[Patch]:
        toe = self.toe
        points = toe.start + self.distances[:, None] * toe.away
        return [patch_on(toe.tube, at[None], toe.away[0], toe.along[0], np.ones(1), False) for at in points]


@dataclass(frozen=True)
class Sample:
    """One gauge of a strip under one load, in microstrain."""

    name: str
    distance: float
    direction: float
    strain: float
    measured: float | None


@dataclass(frozen=True)
class Profile:
    """Strain normal to the toe over nominal strain, against distance, for plots."""

    zone: Floats  # its distances
    curve: Floats  # (points, 2): distance and FE
    fe_in_zone: Floats
    fitted: Floats | None  # the curve through the measured strains, in the zone
    points: Floats  # (gauges, 3): distance, measured or NaN, and 1 for a gauge that is used
    fit: str


@dataclass(frozen=True)
class Strip:
    load: str
    force: float
    brace: int
    side: str
    angle: float
    gauges: tuple[str, ...]  # those normal to the toe that are used
    sncf: float  # FE, from the whole zone
    scf: float
    error: float  # mesh error of `sncf`
    sncf_at_gauges: float  # FE, from its strains at these gauges alone
    scf_at_gauges: float
    measured_sncf: float | None
    measured_scf: float | None
    ratio: float | None  # `measured_sncf` over `sncf_at_gauges`
    notes: tuple[str, ...]
    profile: Profile = field(repr=False, compare=False)


def zone_for_gauges(joint: Joint, toe: Toe) -> Zone:
    settings = joint.extrapolation
    return zone(replace(settings, rule="cidect") if settings.rule == LINEARISED else settings, toe)


def strip_lines(geometry: Geometry, places: Sequence[Place]) -> tuple[list[StripLine], list[str]]:
    """The lines that have two or more gauges normal to the toe, and warnings about those that have no zone."""
    by_line: dict[tuple[int, str, float], list[int]] = {}
    for number, place in enumerate(places):
        if place.toe and place.gauge.surface == OUTER and (place.path == NORMAL or _is_axial(place.toe)):
            by_line.setdefault((place.gauge.brace, place.gauge.side, place.angle), []).append(number)
    lines = []
    warnings = []
    for (brace, side, angle), numbers in by_line.items():
        toe = places[numbers[0]].toe
        assert toe is not None
        its_zone = zone_for_gauges(geometry.joint, toe)
        in_zone = its_zone.distances[0]
        numbers = [number for number in numbers if places[number].gauge.distance <= _REACH * in_zone[-1]]
        normal = {places[number].gauge.distance for number in numbers if _is_at(places[number].direction, 0)}
        if len(normal) < 2:
            continue
        if not its_zone.readable[0]:
            warnings.append(f"Brace {brace}, {side} side: at {angle:g} degrees, no zone fits, so no strip is read.")
            continue
        curve = np.linspace(min(*normal, in_zone[0]), max(*normal, in_zone[-1]), _CURVE_POINTS)
        points = toe.tube.point(*(toe.start + curve[:, None] * toe.away).T)
        if obstacle_at(geometry, toe.line.member, points):
            curve = in_zone
        lines.append(StripLine(toe, its_zone, numbers, np.concatenate([in_zone, curve])))
    return lines, warnings


def extrapolate(
    joint: Joint, line: StripLine, step: Step, samples: Sequence[Sample], fe: FeStrains, nominal: float
) -> Strip | None:
    """`fe` has the strains at the line's distances, and `nominal` is in microstrain. None with too few gauges."""
    zone_distances = line.zone.distances[0]
    with_readings = [sample for sample in samples if sample.measured is not None]
    is_measured = _distinct(_used(with_readings, 0, zone_distances)) >= 2
    chosen = with_readings if is_measured else samples
    normal = _used(chosen, 0, zone_distances)
    if _distinct(normal) < 2:
        return None
    at_toe = fe[:READINGS].summed(line.zone.weights[0] / nominal)
    at_gauges, missing = _at_toe(line, chosen, "strain", nominal, at_toe.own)
    measured = _at_toe(line, chosen, "measured", nominal, at_toe.own)[0] if is_measured else None

    def scf(strains: Floats) -> float:
        return float(stress_measure(plane_stress(strains, 1, joint.material.poisson), joint.extrapolation.stress))

    fit = "linear" if line.zone.shortened[0] else str(line.zone.fit)
    spanned = np.ptp(np.clip([sample.distance for sample in normal], *zone_distances[[0, -1]]))
    notes = {
        CIDECT_INSTEAD: joint.extrapolation.rule == LINEARISED,
        SHORTENED: line.zone.shortened[0],
        FEW_GAUGES: fit == "quadratic" and _distinct(normal) == 2,
        SHORT_COVER: spanned < _LEAST_COVER * np.ptp(zone_distances),
        FE_PARALLEL: FE_PARALLEL in missing,
        FE_SHEAR: FE_SHEAR in missing and joint.extrapolation.stress != "perpendicular",
    }
    shown = [sample for sample in samples if _is_at(sample.direction, 0)]
    profile = Profile(
        zone_distances,
        np.column_stack([line.distances[READINGS:], fe.own[READINGS:, 0] / nominal]),
        fe.own[:READINGS, 0] / nominal,
        _curve(normal, "measured")(zone_distances) / nominal if is_measured else None,
        np.array([(s.distance, np.nan if s.measured is None else s.measured / nominal, s in normal) for s in shown]),
        fit,
    )
    return Strip(
        *step,
        line.toe.brace,
        line.toe.side,
        float(line.toe.angle[0]),
        tuple(dict.fromkeys(sample.name for sample in normal)),
        sncf=float(at_toe.own[0]),
        scf=scf(at_toe.own),
        error=float(at_toe.error),
        sncf_at_gauges=float(at_gauges[0]),
        scf_at_gauges=scf(at_gauges),
        measured_sncf=None if measured is None else float(measured[0]),
        measured_scf=None if measured is None else scf(measured),
        ratio=None if measured is None or abs(at_gauges[0]) <= at_toe.error else float(measured[0] / at_gauges[0]),
        notes=tuple(note for note, applies in notes.items() if applies),
        profile=profile,
    )


def _at_toe(
    line: StripLine, samples: Sequence[Sample], source: str, nominal: float, fe: Floats
) -> tuple[Floats, list[str]]:
    """The three strains at the toe, over nominal strain, and the notes for those that are in FE's proportion."""
    distances = line.zone.distances[0]
    by_direction = {}
    for direction in {0.0, 90.0} | {s.direction % 180 for s in samples if not _is_at(s.direction, 0, 90)}:
        if used := _used(samples, direction, distances):
            by_direction[direction] = _curve(used, source)(distances) @ line.zone.weights[0] / nominal
    normal = by_direction.pop(0.0)
    strains = fe * (normal / fe[0] if fe[0] else 0.0)
    strains[0] = normal
    missing = [FE_SHEAR] if 90.0 in by_direction and len(by_direction) == 1 else []
    if len(by_direction) < 2 and not missing:
        return strains, [FE_PARALLEL, FE_SHEAR]
    turn = np.radians(list(by_direction))
    beyond_normal = np.array(list(by_direction.values())) - normal * np.cos(turn) ** 2
    if missing:
        strains[1] = beyond_normal[0]
    else:
        strains[1:] = np.linalg.lstsq(np.column_stack([np.sin(turn) ** 2, np.sin(2 * turn)]), beyond_normal)[0]
    return strains, missing


def _used(samples: Sequence[Sample], direction: float, zone_distances: Floats) -> list[Sample]:
    """Those of one direction in the zone, and the next beyond each end of it that has no gauge."""
    near, far = zone_distances[[0, -1]]
    slack = _AT_END * (far - near)
    own = [s for s in samples if _is_at(s.direction, direction) and s.distance >= _IN_NOTCH * near]
    low = max((s.distance for s in own if s.distance <= near + slack), default=near)
    high = min((s.distance for s in own if s.distance >= far - slack), default=far)
    return [sample for sample in own if min(low, near) <= sample.distance <= max(high, far)]


def _curve(samples: Sequence[Sample], source: str) -> Polynomial:
    """The least-squares parabola, or the line through two gauges, or the level of one."""
    values = [getattr(sample, source) for sample in samples]
    degree = min(_distinct(samples) - 1, 2)
    if not degree:
        return Polynomial([np.mean(values)])
    return Polynomial.fit([sample.distance for sample in samples], values, degree)


def _distinct(samples: Sequence[Sample]) -> int:
    return len({round(sample.distance, _SAME_DISTANCE) for sample in samples})


def _is_at(direction: float, *others: float) -> bool:
    return any(abs((direction - other + 90) % 180 - 90) < _SAME_DIRECTION for other in others)


def _is_axial(toe: Toe) -> bool:
    return _is_at(float(np.degrees(np.arctan2(*toe.away[0]))), 0)
