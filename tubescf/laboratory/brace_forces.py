"""The section forces in a brace, by beam theory from the gauges that lie far up it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import unit_size, unit_stress
from tubescf.laboratory.gauge import MICRO
from tubescf.laboratory.placing import Place, size_across

ACTIONS = ("axial", "ipb", "opb", "shear-ip", "shear-op")
_SHEAR_OF = {"ipb": "shear-ip", "opb": "shear-op"}
_CLEAR_OF_TAPER = 3.0  # times the root of radius times wall, over which a shell's bending dies out
_ASKEW = 0.01  # the sine of a gauge's angle to the axis. Any more, and it feels shear, and the section's ovalling
_LEAST_SIGNAL = 0.1  # of the greatest singular value: a weaker mix of forces is lost in the gauges' noise
_DETERMINED = 0.999  # the share of an action that the gauges must tell from the others
_ROUND_OFF = 1e-9  # relative


@dataclass(frozen=True)
class BraceForce:
    load: str
    force: float
    brace: int
    action: str
    at: float  # mm along the brace's axis from the chord's face, where a moment has this value
    measured: float  # kN or kNm
    scatter: float | None  # its standard error, if there are more gauges than unknowns
    fe: float  # from FE's strains at the same gauges, under the listed force
    stress: float  # MPa: the nominal stress of `measured`
    gauges: tuple[str, ...]


@dataclass(frozen=True)
class Balance:
    """Gauges on one brace, as a device that weighs its section forces."""

    actions: list[str]  # those that they determine
    at: list[float]
    weights: Floats  # (actions, gauges): kN or kNm for a microstrain
    misfit: Floats  # (gauges, gauges): from strains to the part of them that is no beam's

    def scatter(self, strains: Floats) -> list[float | None]:
        spare = round(np.trace(self.misfit))
        if not spare:
            return [None] * len(self.actions)
        noise = np.linalg.norm(self.misfit @ strains) / np.sqrt(spare)
        return list(map(float, noise * np.linalg.norm(self.weights, axis=1)))


def follows_beam_theory(geometry: Geometry, place: Place) -> bool:
    """Whether a gauge lies along a brace, at least its diameter from any weld, and clear of a taper."""
    if place.member == CHORD or abs(place.heading[0]) > _ASKEW:
        return False
    brace = geometry.braces[place.member - 1]
    u, s = place.centre
    weld = max(float(brace.brace_toe(u)), highest_guest(geometry, place.member))
    clear = _CLEAR_OF_TAPER * np.sqrt(size_across(brace.tube) / 2 * brace.t)
    on_taper = any(start - clear < s < end + clear for start, end in brace.placed.wall.tapers)
    return s - weld >= size_across(brace.tube) * (1 - _ROUND_OFF) and not on_taper


def highest_guest(geometry: Geometry, member: int) -> float:
    """How far along a brace the welds of other braces reach on it."""
    brace = geometry.braces[member - 1]
    heights = [-np.inf]
    for guest in geometry.guests(brace):
        points, region = guest.base(guest.samples, 1.0)
        heights.append(brace.tube.local(points[region == member])[:, 2].max(initial=-np.inf))
    return float(max(heights))


def balance_of(geometry: Geometry, places: Sequence[Place]) -> Balance:
    """Moments are taken to be constant, unless gauges at two stations show the shear that changes them."""
    tube = geometry.tube_of(places[0].member)
    heights = np.array([place.centre[1] for place in places])
    middle = float(heights.mean())
    strains = np.array([_unit_strains(geometry, tube, place, middle) for place in places])
    # Each action is scaled to strain a gauge about as much as the others do.
    section = geometry.layout.brace(places[0].member).section
    scales = np.array([1 / unit_stress(section, action) for action in ("axial", "ipb", "opb", "ipb", "opb")])
    scales[3:] *= unit_size("ipb") / unit_size("axial") / max(np.ptp(heights) / 2, size_across(tube))
    inverse, is_determined = _inverse(strains * scales)
    strains[:, 3:] *= is_determined[3:]
    inverse, is_determined = _inverse(strains * scales)
    weights = dict(zip(ACTIONS, scales[:, None] * inverse, strict=True))
    actions = [action for action, is_known in zip(ACTIONS, is_determined, strict=True) if is_known]
    misfit = np.eye(len(places)) - (strains * scales) @ inverse
    at = dict.fromkeys(actions, middle)
    for moment, shear in _SHEAR_OF.items():
        if moment in actions and shear in actions:
            weights[moment] = weights[moment] - _lever(middle) * weights[shear]
            at[moment] = 0.0
    return Balance(actions, list(at.values()), np.reshape([weights[a] for a in actions], (-1, len(places))), misfit)


def _unit_strains(geometry: Geometry, tube: Tube, place: Place, middle: float) -> Floats:
    """What a gauge reads under a unit of each action at the station `middle`."""
    xi, eta, s = place.patch.weights @ tube.local(place.patch.points)
    section = geometry.layout.brace(place.member).wall.section_at(s)
    in_plane = unit_stress(section, "ipb") * xi / (section.height / 2)
    out_of_plane = unit_stress(section, "opb") * eta / (section.width / 2)
    lever = _lever(s - middle)
    stresses = np.array([unit_stress(section, "axial"), in_plane, out_of_plane, lever * in_plane, lever * out_of_plane])
    return MICRO * stresses / geometry.joint.material.youngs_modulus


def _lever(length: float) -> float:
    """By how many kNm a moment grows over so many mm along the brace, under a shear of 1 kN."""
    return length * unit_size("shear-ip") / unit_size("ipb")


def _inverse(matrix: Floats) -> tuple[Floats, Flags]:
    inverse = np.linalg.pinv(matrix, _LEAST_SIGNAL).astype(float)
    return inverse, np.diag(inverse @ matrix) > _DETERMINED
