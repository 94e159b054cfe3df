"""Whether measured legs make a weld, and where the model departs from them."""

from collections.abc import Iterator

import numpy as np

from tubescf.arrays import Flags
from tubescf.errors import InputError
from tubescf.geometry.bead import Bead
from tubescf.geometry.measured import measured_tables, polar_angle

_DEEPEST_TOE = 0.8  # brace walls inside the brace's outer surface
_MOST_CONVEXITY = 0.25  # of the face's width, at which it leaves each toe at 45 degrees to the straight line
_NEAR_TOE = 0.95  # of the way across the face
_STEEPEST = 1.0  # mm of leg for each mm round the brace


def check_measured(bead: Bead) -> None:
    if not bead.placed.measurements:
        return
    u = bead.samples
    offset = bead.toe_offset(u)
    near_offset, near_height = bead.face(u, _NEAR_TOE)
    under_face = bead.drop(bead.tube.point(u, 0.0, near_offset))[0]
    # A face that runs into another weld is narrower, and one that slopes shows more convexity.
    convexity = np.abs([measured_tables(bead.tube.outline, bead.placed.measurements, u)[2], bead.convexity(u)]).min(0)
    faults = {
        "chord_leg puts the toe at or inside the root": offset < -_DEEPEST_TOE * bead.t,
        "brace_leg puts the brace toe below the other toe": (offset < 0) & (bead.face_rise(u) <= 0),
        "convexity is over a quarter of the face's width": convexity > _MOST_CONVEXITY * bead.face_length(u),
        "convexity sinks the face into the tube under it": (bead.convexity(u) < 0) & (near_height < under_face),
    }
    for fault, where in faults.items():
        if where.any():
            raise InputError(
                f"weld.legs: near {_angle_of(bead, where)} degrees on brace {bead.number}, {fault}. Check the rows "
                "there, and their signs and units."
            )


def measured_warnings(bead: Bead) -> Iterator[str]:
    u = bead.samples
    slopes = np.abs(np.gradient(measured_tables(bead.tube.outline, bead.placed.measurements, u)[:2], u, axis=1))
    is_steep = (slopes > _STEEPEST).any(0) & (bead.seats[0].on_flank == 0)
    if is_steep.any():
        yield (
            f"Brace {bead.number}: a measured leg changes abruptly near {_angle_of(bead, is_steep)} degrees. Stress "
            "is read normal to the toe, so the SCFs follow every ripple. Check that row, or smooth a scan."
        )
    if bead.hosts:
        yield (
            f"Brace {bead.number}: where its weld meets that of brace {', '.join(str(h.number) for h in bead.hosts)}, "
            "the measured legs are blended and may be lengthened, as those of any profile are."
        )


def _angle_of(bead: Bead, where: Flags) -> int:
    """That of the middle of the first stretch."""
    first = np.flatnonzero(where)
    stretch = first[first - first[0] == np.arange(len(first))]
    return round(float(polar_angle(bead.tube.outline, bead.samples[stretch[len(stretch) // 2]]))) % 360
