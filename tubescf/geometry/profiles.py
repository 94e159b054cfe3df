"""Leg lengths of each weld profile. docs/method.md gives their sources."""

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.smooth import smooth_step
from tubescf.joint.model import Joint

# CIDECT DG3 section 3.9: throat over wall thickness that develops the brace, by yield strength.
_FULL_STRENGTH_THROAT = {235: 0.92, 275: 0.96, 355: 1.10, 420: 1.42, 460: 1.48}
WIDEST_FILLET = 120.0  # degrees; beyond it a fillet keeps the legs it has there


def throat(joint: Joint, t: float) -> float:
    if joint.weld.throat is not None:
        return joint.weld.throat
    grades, ratios = zip(*_FULL_STRENGTH_THROAT.items(), strict=True)
    return t * float(np.interp(joint.material.yield_strength, grades, ratios))


def fillet_share(profile: str, towards_heel: Floats) -> Floats:
    """1 where the weld is a fillet, 0 where it is not. `towards_heel` is 0 at the crown toe, 1 at the heel."""
    if profile == "butt-fillet":
        return smooth_step((towards_heel - 0.5) / (2 / 3 - 0.5))
    return np.full_like(towards_heel, profile == "fillet")


def legs(joint: Joint, t: float, dihedral: Floats, fillet: Floats) -> tuple[Floats, Floats]:
    """Chord and brace legs for a brace wall t, at local dihedral angles in degrees."""
    weld, one = joint.weld, np.ones_like(dihedral)
    if weld.profile == "aws":
        return np.maximum(t / 2 * (135 - dihedral) / 45, 0.05 * t), (0.85 * t + 4.24) * one
    if weld.profile == "custom":
        assert weld.chord_leg is not None and weld.brace_leg is not None
        return weld.chord_leg * one, weld.brace_leg * one
    if weld.profile == "none":
        return 0 * one, 0.12 * t * one  # no bead: the "leg" is the first row of elements
    leg = throat(joint, t) / np.cos(np.radians(np.minimum(dihedral, WIDEST_FILLET)) / 2)
    return fillet * leg + (1 - fillet) * t / 4, fillet * leg + (1 - fillet) * t
