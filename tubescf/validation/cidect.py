"""The equations of CIDECT Design Guide 8 (2001) that are its own. docs/formulae.md gives their status."""

from math import radians, sin

from tubescf.joint.ratios import Ratios

DESIGN_MINIMUM = 2.0
CHS_X_LIMITS = {
    "beta": (0.2, 1.0),
    "gamma": (7.5, 32.0),
    "tau": (0.2, 1.0),
    "alpha": (4.0, 40.0),
    "theta": (30.0, 90.0),
}
CHS_K_LIMITS = {"beta": (0.3, 0.6), "gamma": (12.0, 30.0), "tau": (0.25, 1.0), "theta": (30.0, 60.0)}
# e / D. The charts are for no eccentricity (model-recalled); this much allows for a gap rounded to a drawing's size.
CHS_K_ECCENTRICITY = (-0.02, 0.02)
RHS_K_ECCENTRICITY = (-0.55, 0.25)  # e / h0
RHS_K_OVERLAP = (0.5, 1.0)
RHS_TX_LIMITS = {"beta": (0.35, 1.0), "gamma": (6.25, 12.5), "tau": (0.25, 1.0), "theta": (90.0, 90.0)}
RHS_K_LIMITS = {"beta": (0.35, 1.0), "gamma": (5.0, 17.5), "tau": (0.25, 1.0), "theta": (30.0, 60.0)}

# Chart readings at theta = 30, 45 and 60 degrees; in each pair, beta = 0.3 and 0.6.
_CHS_K_CHORD = ((2.73, 2.50), (3.18, 2.83), (3.52, 3.19))
_CHS_K_BRACE = ((1.45, 1.15), (2.03, 1.70), (2.50, 2.08))
_CHS_K_BRACE_MINIMUM = (2.64, 2.30, 2.12)


def rhs_tx_axial(p: Ratios, fillet: bool, cross: bool) -> dict[str, float]:
    """Lines A to E under brace axial load: Daneshvar et al. (2020), eqs. 12-15, with their factors."""
    b = p.beta
    g = 2 * p.gamma
    wall = p.tau**0.75
    full_width = cross and b == 1
    brace = (0.013 + 0.693 * b - 0.278 * b**2) * g ** (0.790 + 1.898 * b - 2.109 * b**2) * (1.4 if fillet else 1)
    line_b = (0.143 - 0.204 * b + 0.064 * b**2) * g ** (1.377 + 1.715 * b - 1.103 * b**2) * wall
    line_c = (0.077 - 0.129 * b + 0.061 * b**2 - 0.0003 * g) * g ** (1.565 + 1.874 * b - 1.028 * b**2) * wall
    line_d = (0.208 - 0.387 * b + 0.209 * b**2) * g ** (0.925 + 2.389 * b - 1.881 * b**2) * wall
    if full_width:
        line_c *= 0.65
        line_d *= 0.5
    return {"A": brace, "B": line_b, "C": line_c, "D": line_d, "E": brace}


def rhs_tx_in_plane(p: Ratios) -> dict[str, float]:
    b = p.beta
    g = 2 * p.gamma
    wall = p.tau**0.75
    brace = (0.390 - 1.054 * b + 1.115 * b**2) * g ** (-0.154 + 4.555 * b - 3.809 * b**2)
    return {
        "A": brace,
        "B": (-0.011 + 0.085 * b - 0.073 * b**2) * g ** (1.722 + 1.151 * b - 0.697 * b**2) * wall,
        "C": (0.952 - 3.062 * b + 2.382 * b**2 + 0.0228 * g) * g ** (-0.690 + 5.817 * b - 4.685 * b**2) * wall,
        "D": (-0.054 + 0.332 * b - 0.258 * b**2) * g ** (2.084 - 1.062 * b + 0.527 * b**2) * wall,
        "E": brace,
    }


def rhs_tx_chord_load(p: Ratios) -> dict[str, float]:
    g = 2 * p.gamma
    line_c = 0.725 * g ** (0.248 * p.beta) * p.tau**0.19
    line_d = 1.373 * g ** (0.205 * p.beta) * p.tau**0.24
    return {"A": 0.0, "B": 0.0, "C": line_c, "D": line_d, "E": 0.0}


def rhs_k_gap(p: Ratios, gap: float) -> tuple[float, float, float]:
    """Peaks on chord and brace under balanced axial load, and under chord load. `gap` is g / t0."""
    b = p.beta
    g = 2 * p.gamma
    s = sin(radians(p.theta))
    return (
        (0.48 * b - 0.5 * b**2 - 0.012 / b + 0.012 / gap) * g**1.72 * p.tau**0.78 * gap**0.2 * s**2.09,
        (-0.008 + 0.45 * b - 0.34 * b**2) * g**1.36 * p.tau**-0.66 * s**1.29,
        (2.45 + 1.23 * b) * gap**-0.27,
    )


def rhs_k_overlap(p: Ratios, v: float) -> tuple[float, float, float]:
    """As `rhs_k_gap`, for an overlap v = q / p."""
    b = p.beta
    g = 2 * p.gamma
    s = sin(radians(p.theta))
    chord = 0.5 + 2.38 * b - 2.87 * b**2 + 2.18 * b * v + 0.39 * v - 1.43 * s
    brace = 0.15 + 1.1 * b - 0.48 * b**2 - 0.14 / v
    return (
        chord * g**0.29 * p.tau**0.7 * v ** (0.73 - 5.53 * s**2) * s ** (-0.4 - 0.08 * v),
        brace * g**0.55 * p.tau**-0.3 * v ** (-2.57 + 1.62 * b**2) * s**0.31,
        1.2 + 1.46 * b - 0.028 * b**2,
    )


def chs_k_gap(p: Ratios) -> tuple[float, float, float]:
    """As `rhs_k_gap`, from straight lines between the chart readings."""

    def chart(readings: tuple[tuple[float, float], ...]) -> float:
        return _by_angle(p.theta, tuple(low + (high - low) * (p.beta - 0.3) / 0.3 for low, high in readings))

    return (
        (p.gamma / 12) ** 0.4 * (p.tau / 0.5) ** 1.1 * chart(_CHS_K_CHORD),
        (p.gamma / 12) ** 0.5 * (p.tau / 0.5) ** 0.5 * chart(_CHS_K_BRACE),
        1.2 * (p.tau / 0.5) ** 0.3 * sin(radians(p.theta)) ** -0.9,
    )


def chs_k_brace_minimum(p: Ratios) -> float:
    return max(_by_angle(p.theta, _CHS_K_BRACE_MINIMUM), DESIGN_MINIMUM)


def _by_angle(theta: float, readings: tuple[float, ...]) -> float:
    return readings[1] + (readings[0 if theta < 45 else 2] - readings[1]) * abs(theta - 45) / 15
