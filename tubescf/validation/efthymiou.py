"""Efthymiou's equations for CHS joints (ISO 19902:2020 A.16.10; API RP 2A, 22nd ed., B.8.3).

Function names are the source's equation labels. X7, X8, K6, KT3, KT4 and the influence functions are those of his
paper of 1988, which the standards leave out. docs/formulae.md gives their status.
"""

from collections.abc import Sequence
from math import atan, exp, radians, sin, sqrt

from tubescf.joint.ratios import Ratios

LIMITS = {"beta": (0.2, 1.0), "tau": (0.2, 1.0), "gamma": (8.0, 32.0), "alpha": (4.0, 40.0), "theta": (20.0, 90.0)}
SHORT_CHORD = 12.0  # the alpha below which F1 to F4 apply
DESIGN_MINIMUM = 1.5  # under brace loads: API RP 2A, 8.3.1
CHORD_STRESS_SCF = 1.25  # at the chord crown only: ISO 19902, A.16.10.2.1.5; API RP 2A, B.8.3.1 and B.8.3.2


def zeta_limits(p: Ratios) -> tuple[float, float]:
    return -0.6 * p.beta / _s(p), 1.0


def _s(p: Ratios) -> float:
    return sin(radians(p.theta))


def _chord_crown(p: Ratios) -> float:
    return p.gamma**0.2 * p.tau * (2.65 + 5 * (p.beta - 0.65) ** 2)


def rho(p: Ratios) -> float:
    """Brace saddle over chord saddle, under out-of-plane bending."""
    return p.tau**-0.54 * p.gamma**-0.05 * (0.99 - 0.47 * p.beta + 0.08 * p.beta**4)


def t1(p: Ratios) -> float:
    """T/Y axial, chord saddle, fixed ends."""
    return p.gamma * p.tau**1.1 * (1.11 - 3 * (p.beta - 0.52) ** 2) * _s(p) ** 1.6


def t3(p: Ratios) -> float:
    """T/Y axial, brace saddle."""
    shape = 0.187 - 1.25 * p.beta**1.1 * (p.beta - 0.96)
    return 1.3 + p.gamma * p.tau**0.52 * p.alpha**0.1 * shape * _s(p) ** (2.7 - 0.01 * p.alpha)


def t5(p: Ratios, c: float) -> float:
    """T/Y axial, chord saddle, end fixity c."""
    bending = (0.8 * p.alpha - 6) * p.tau * p.beta**2 * sqrt(1 - p.beta**2) * sin(radians(2 * p.theta)) ** 2
    return t1(p) + 2 * (c - 0.5) * bending


def t6(p: Ratios, c: float) -> float:
    """T/Y axial, chord crown. With c = 0.5 it is T2."""
    return _chord_crown(p) + p.tau * p.beta * (c * p.alpha / 2 - 3) * _s(p)


def t7(p: Ratios, c: float) -> float:
    """T/Y axial, brace crown. With c = 0.5 it is T4."""
    return x4(p) + p.beta * p.tau * (c * p.alpha / 5 - 1.2)


def t8(p: Ratios) -> float:
    """In-plane bending, chord crown."""
    return 1.45 * p.beta * p.tau**0.85 * p.gamma ** (1 - 0.68 * p.beta) * _s(p) ** 0.7


def t9(p: Ratios) -> float:
    """In-plane bending, brace crown."""
    return 1 + 0.65 * p.beta * p.tau**0.4 * p.gamma ** (1.09 - 0.77 * p.beta) * _s(p) ** (0.06 * p.gamma - 1.16)


def t10(p: Ratios) -> float:
    """T/Y out-of-plane bending, chord saddle."""
    return p.gamma * p.tau * p.beta * (1.7 - 1.05 * p.beta**3) * _s(p) ** 1.6


def x1(p: Ratios) -> float:
    """X balanced axial, chord saddle."""
    return 3.87 * p.gamma * p.tau * p.beta * (1.10 - p.beta**1.8) * _s(p) ** 1.7


def x2(p: Ratios) -> float:
    """X balanced axial, chord crown."""
    return _chord_crown(p) - 3 * p.tau * p.beta * _s(p)


def x3(p: Ratios) -> float:
    """X balanced axial, brace saddle."""
    return 1 + 1.9 * p.gamma * p.tau**0.5 * p.beta**0.9 * (1.09 - p.beta**1.7) * _s(p) ** 2.5


def x4(p: Ratios) -> float:
    """X balanced axial, brace crown."""
    return 3 + p.gamma**1.2 * (0.12 * exp(-4 * p.beta) + 0.011 * p.beta**2 - 0.045)


def x5(p: Ratios) -> float:
    """X balanced out-of-plane bending, chord saddle."""
    return p.gamma * p.tau * p.beta * (1.56 - 1.34 * p.beta**4) * _s(p) ** 1.6


def x7(p: Ratios, c: float) -> float:
    """X axial on one brace, chord saddle."""
    return t5(p, c) * _opposite_brace(p)


def x8(p: Ratios) -> float:
    """X axial on one brace, brace saddle."""
    return t3(p) * _opposite_brace(p)


def _opposite_brace(p: Ratios) -> float:
    return 1 - 0.26 * p.beta**3


def k1(p: Ratios, braces: Sequence[Ratios], zeta: float) -> float:
    """K balanced axial, chord, at brace p of `braces`."""
    sines = [_s(b) for b in braces]
    betas = [b.beta for b in braces]
    unequal = (max(sines) / min(sines) * max(betas) / min(betas)) ** 0.3
    gap = 1.64 + 0.29 * p.beta**-0.38 * atan(8 * zeta)
    return p.tau**0.9 * p.gamma**0.5 * (0.67 - p.beta**2 + 1.16 * p.beta) * _s(p) * unequal * gap


def k2(p: Ratios, braces: Sequence[Ratios], zeta: float, c: float) -> float:
    """K balanced axial, brace. c is 0 with a gap, 1 for a through brace and 0.5 for an overlapping one."""
    angles = [b.theta for b in braces]
    opening = abs(sin(radians(max(angles) + min(angles)))) ** 1.8
    lap = p.beta**1.5 * p.gamma**0.5 * p.tau**-1.22 * opening * (0.131 - 0.084 * atan(14 * zeta + 4.2 * p.beta))
    return 1 + k1(p, braces, zeta) * (1.97 - 1.57 * p.beta**0.25) * p.tau**-0.14 * _s(p) ** 0.7 + c * lap


def k3(p: Ratios) -> float:
    """Overlapped K unbalanced in-plane bending, brace crown."""
    return t9(p) * (0.9 + 0.4 * p.beta)


def k4(a: Ratios, b: Ratios, zeta: float) -> float:
    """K unbalanced out-of-plane bending, chord saddle at brace a."""
    return k6(a, b, zeta) + opb_carry_over(a, b, zeta, max(a.beta, b.beta))


def k6(a: Ratios, b: Ratios, zeta: float) -> float:
    """K out-of-plane bending on brace a alone, chord saddle."""
    return t10(a) * _stiffening(a, b.beta, zeta)


def kt3(a: Ratios, b: Ratios, c: Ratios, zeta_ab: float, zeta_ac: float) -> float:
    """KT out-of-plane bending on diagonal a alone, chord saddle. It is the first term of KT1."""
    return t10(a) * _stiffening(a, b.beta, zeta_ab) * _stiffening(a, c.beta, zeta_ac)


def kt4(b: Ratios, a: Ratios, c: Ratios, zeta_ab: float, zeta_bc: float) -> float:
    """KT out-of-plane bending on centre brace b alone, chord saddle. It is the first term of KT2."""
    by_a = _stiffening(b, a.beta, zeta_ab) ** ((a.beta / b.beta) ** 2)
    by_c = _stiffening(b, c.beta, zeta_bc) ** ((c.beta / b.beta) ** 2)
    return t10(b) * by_a * by_c


def opb_carry_over(a: Ratios, loaded: Ratios, zeta: float, beta_max: float) -> float:
    """Chord saddle at brace a, under out-of-plane bending on a neighbour: a later term of K4, KT1 or KT2."""
    return t10(loaded) * _stiffening(a, a.beta, zeta) * 2.05 * sqrt(beta_max) * exp(-1.3 * _x(a, zeta))


def _stiffening(a: Ratios, beta: float, zeta: float) -> float:
    """Far outside the range the fit would pass zero, which KT4 cannot raise to a power."""
    return max(1 - 0.08 * sqrt(beta * a.gamma) * exp(-0.8 * _x(a, zeta)), 0.0)


def _x(a: Ratios, zeta: float) -> float:
    return 1 + zeta * _s(a) / a.beta


def im2(p: Ratios, c: float) -> float:
    """Chord crown, over the stress that another plane's force normal to the chord would give in this brace."""
    return c / 2 * p.alpha * p.beta * p.tau


def im4(p: Ratios, c: float) -> float:
    """As `im2`, at the brace crown."""
    return c / 5 * p.alpha * p.beta * p.tau


def f1(p: Ratios) -> float:
    """Short-chord factor for axial load, fixed ends."""
    size = (0.83 * p.beta - 0.56 * p.beta**2 - 0.02) * p.gamma**0.23
    return _short_chord(p, size, 0.21 * p.gamma**-1.16 * p.alpha**2.5)


def f2(p: Ratios) -> float:
    """Short-chord factor for axial load, any fixity."""
    size = (1.43 * p.beta - 0.97 * p.beta**2 - 0.03) * p.gamma**0.04
    return _short_chord(p, size, 0.71 * p.gamma**-1.38 * p.alpha**2.5)


def f3(p: Ratios) -> float:
    """Short-chord factor for out-of-plane bending."""
    return _short_chord(p, 0.55 * p.beta**1.8 * p.gamma**0.16, 0.49 * p.gamma**-0.89 * p.alpha**1.8)


def f4(p: Ratios) -> float:
    """Short-chord factor for unbalanced out-of-plane bending of a K joint."""
    return _short_chord(p, 1.07 * p.beta**1.88, 0.16 * p.gamma**-1.06 * p.alpha**2.4)


def _short_chord(p: Ratios, size: float, decay: float) -> float:
    return 1 - size * exp(-decay) if p.alpha < SHORT_CHORD else 1.0
