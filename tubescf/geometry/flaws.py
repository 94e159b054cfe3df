"""Flaws at a weld's root, as FOSTA P1163 defines them: lack of penetration n, and root opening s."""

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.errors import InputError
from tubescf.geometry.measured import polar_angle
from tubescf.geometry.outline import Outline
from tubescf.geometry.smooth import smooth_max
from tubescf.joint.layout import PlacedBrace

_LEAST_LIGAMENT = 0.1  # brace walls, from a flaw's tip to the toe
_LEAST_DEPTH = 0.02  # brace walls


def within_arc(placed: PlacedBrace, outline: Outline, u: Floats) -> Floats:
    """Positive where a flaw may lie, and zero at its ends."""
    arc = placed.weld.flaw_arc
    if arc is None or arc == 360:
        return np.ones_like(u)
    return (arc / 2 - np.abs((polar_angle(outline, u) - placed.flaw_centre + 180) % 360 - 180)) / 180


def end_of_penetration(
    placed: PlacedBrace, u: Floats, outline: Outline, dihedral: Floats, toe_offset: Floats, is_butt: Flags
) -> Floats:
    """The offset from the brace's outer surface of the tip of an unfused root face. n runs on the host's surface."""
    length = placed.weld.lack_of_penetration or 0.0
    t = placed.section.thickness
    sines = np.sin(np.radians(dihedral))
    tip = np.maximum(length * sines, _LEAST_DEPTH * t) - t
    furthest = np.minimum(toe_offset - _LEAST_LIGAMENT * t, 0)
    in_flaw = is_butt & (within_arc(placed, outline, u) > 0)
    if not in_flaw.any():
        raise InputError(
            f"weld.lack_of_penetration = {length:g}: brace {placed.number} has a fillet all along the flaw, and so "
            "no penetration to lack. Move or widen the flaw."
        )
    if (tip > furthest)[in_flaw].any():
        most = ((furthest + t) / np.maximum(sines, _LEAST_DEPTH))[in_flaw].min()
        raise InputError(
            f"weld.lack_of_penetration = {length:g} is deeper than the wall of brace {placed.number} and its weld "
            f"allow. Use at most {np.floor(10 * most) / 10:g} mm, or a fillet weld."
        )
    return np.where(in_flaw, tip, -smooth_max(-tip, -furthest, _LEAST_DEPTH * t))
