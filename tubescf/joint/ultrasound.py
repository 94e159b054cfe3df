"""Root flaws from ultrasonic readings at the crowns of a K joint: FOSTA P1163, eqs. 16 and 17. Lengths are in mm."""

from math import cos, radians, sin, tan

from tubescf.errors import InputError
from tubescf.reading.values import within


def lack_of_penetration(*, thickness: float, angle: float, depth: float) -> float:
    """n at the crown toe, from the `depth` of the indication under the outer surface of a brace at `angle`: eq. 17."""
    thickness = within("thickness", thickness, 0.1)
    return (thickness - within("depth", depth, 0, thickness)) / sin(_radians("angle", angle))


def root_opening(
    *, thickness: float, angle: float, beam_angle: float, leg: float, distance: float, path: float
) -> float:
    """s at the crown heel, as the sound path to a wall with no opening less the measured `path`: eq. 16.

    Parameters
    ----------
    beam_angle
        From the normal to the brace's wall, in degrees. The result is square to the chord if it equals `angle`.
    leg, distance
        Along the brace: from the chord's surface to the weld's toe, and on from there to the probe's exit point.
    """
    beam = _radians("beam_angle", beam_angle)
    along = within("leg", leg, 0) + within("distance", distance, 0)
    across = within("thickness", thickness, 0.1) * (cos(beam) + sin(beam) / tan(_radians("angle", angle)))
    closed = along * sin(beam) + across
    if within("path", path, 0) > closed:
        raise InputError(f"path = {path:g} is longer than that with no opening, {closed:.1f} mm. Check the reading.")
    return closed - path


def _radians(key: str, degrees: float) -> float:
    return radians(within(key, degrees, 1, 90, "degrees"))
