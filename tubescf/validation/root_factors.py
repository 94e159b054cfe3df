"""The root's SCF over the toe's, in CHS joints welded from one side: DNV-RP-C203 (2020), Table F-6.

They come by way of one public implementation. docs/formulae.md says what is in doubt.
"""

from dataclasses import dataclass
from math import radians

from tubescf.joint.loads import ACTIONS
from tubescf.joint.ratios import Ratios
from tubescf.validation.rows import out_of_range

# The implementation gives these for X joints, and none for the others.
LIMITS = {"beta": (0.4, 0.85), "gamma": (10.0, 30.0), "tau": (0.35, 0.85), "theta": (30.0, 90.0)}
_K_ANGLES = {"theta": (30.0, 60.0)}  # our limit: the K axial equation falls to zero at 88 degrees
_ASSUMED_RANGE = "the range is assumed to be that of X joints"
_TWO_READINGS = "the source has two readings of the angle's term; the other gives over ten times as much"


@dataclass(frozen=True)
class RootFactor:
    value: float
    valid: bool
    notes: tuple[str, ...]


def root_factor(p: Ratios, kind: str, action: str, zeta: float | None = None) -> RootFactor | None:
    """None where the table has no equation: for KT joints, overlaps, shear and torsion.

    Parameters
    ----------
    kind
        Of the brace's group: Y, X, K or KT.
    action
        axial, ipb or opb. The X and K equations are for balanced loads.
    zeta
        Gap over chord diameter, for a K joint.
    """
    if action not in ACTIONS:
        return None
    limits = LIMITS
    notes: tuple[str, ...] = () if kind == "X" else (_ASSUMED_RANGE,)
    if kind == "X":
        value = _x(p)[action]
    elif kind == "Y":
        value = _y(p)[action]
    elif kind == "K" and zeta is not None and zeta > 0:
        value = _k(p, zeta)[action]
        limits = LIMITS | _K_ANGLES
        if action == "ipb":
            notes += (_TWO_READINGS,)
    else:
        return None
    breaches = out_of_range(p, limits)
    if value <= 0:
        breaches += ("the equation gives no positive value",)
    return RootFactor(value, not breaches, breaches + notes)


def _k(p: Ratios, zeta: float) -> dict[str, float]:
    """Eqs. F.10.3 to F.10.5."""
    theta = radians(p.theta)
    axial = 2.6 * _series(p.beta, 0.203, 1.66, -1.3) * _series(p.gamma, 0.47, 0.024, -0.00054)
    axial *= (0.187 * _hump(p.tau, 0.52) + 0.39) * (1.64 - 0.005 ** (0.0012 / zeta))
    axial *= _series(theta, 0.808, 1.053, -1.029)
    in_plane = 3.04 * (0.31 * _hump(p.beta, 0.77) + 0.37) * (0.44 * _hump(p.tau, 0.67) + 0.13)
    in_plane *= (1.97 - zeta**-0.13) * _series(theta, 6.22, -10.6, 5.034)
    out_of_plane = 4.82 * _series(p.beta, 1.04, -1.17, 0.7) * p.gamma**-0.175 * (0.28 * _hump(p.tau, 0.57) + 0.17)
    out_of_plane *= (zeta**-0.017 - 0.45) * _series(theta, 1.56, -0.663)
    return {"axial": axial, "ipb": in_plane, "opb": out_of_plane}


def _y(p: Ratios) -> dict[str, float]:
    """Eqs. F.10.6 to F.10.8."""
    theta = radians(p.theta)
    axial = 2.35 * _series(p.beta, 0.318, 1.557, -1.802) * _series(p.tau, 0.85, -0.556)
    axial *= _series(p.gamma, 0.5, 0.007) * _series(theta, 0.54, 0.679, -0.246)
    in_plane = 2.55 * _series(p.beta, 0.419, 0.334) * _series(p.tau, 0.611, 0.252, -0.648)
    in_plane *= _series(p.gamma, 0.578, -0.002, 0.0002) * _series(theta, 3.985, -5.536, 2.314)
    out_of_plane = 2.4 * _series(p.beta, 0.469, 0.856, -1.051) * _series(p.tau, 0.856, -0.6)
    out_of_plane *= _series(p.gamma, 0.456, 0.014, -0.0002) * _series(theta, 1.426, -0.454, 0.117)
    return {"axial": axial, "ipb": in_plane, "opb": out_of_plane}


def _x(p: Ratios) -> dict[str, float]:
    """Eqs. F.10.9 to F.10.11."""
    axial = 2.25 * _series(p.beta, 0.326, 1.565, -1.734) * _series(p.tau, 0.297, 2.496, -5.117, 2.687)
    axial *= _series(p.gamma, 0.53, 0.0065)
    in_plane = 2.5 * _series(p.beta, 0.548, 0.25) * _series(p.tau, -0.073, 4.136, -7.478, 3.772)
    in_plane *= _series(p.gamma, 0.472, 0.008)
    out_of_plane = 2.4 * _series(p.beta, 0.453, 0.981, -1.188) * _series(p.tau, 0.194, 3.101, -6.33, 3.414)
    out_of_plane *= _series(p.gamma, 0.46, 0.014, -0.0002)
    return {"axial": axial, "ipb": in_plane, "opb": out_of_plane}


def _series(x: float, *coefficients: float) -> float:
    """A polynomial, from its constant term up."""
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))


def _hump(x: float, width: float) -> float:
    return x / (x**2 + width**2) ** 2
