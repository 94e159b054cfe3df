"""Commented joint files to start from."""

from tubescf.errors import InputError
from tubescf.joint.description import GENERAL, joint_type
from tubescf.reading.values import choice

_SECTIONS = {
    "CHS": {"chord": "CHS 273x12.5", "can": "CHS 273x20", "brace": "CHS 139.7x8", "stub": "CHS 139.7x10"},
    "RHS": {"chord": "RHS 200x200x10", "can": "RHS 200x200x12.5", "brace": "RHS 100x100x6", "stub": "RHS 100x100x8"},
}
_SERVES_TWO = "  # serves both braces; add a second [[brace]] if they differ"
_REMARKS = {
    "X": _SERVES_TWO,
    "K": _SERVES_TWO,
    "KT": "  # serves all three braces; a second [[brace]] at 90 degrees sets the centre one",
    "KK": "  # serves all four braces",
}
_NAMED_BRACE = """\
[[brace]]{remark}
section = "{brace}"
angle = {angle}
# end = "free"  # or held in a rig: fixed, pinned, roller or guided
# stub = {{ section = "{stub}", length = 300 }}  # along its axis, from the chord's face
"""
_GENERAL_BRACES = """\
[[brace]]  # one entry for each brace, up to twelve. They are numbered in order
section = "{brace}"
angle = 45  # to the chord. Under 90 it leans to -x, and over 90 to +x
azimuth = 0  # about the chord, from +z towards +y{faces}
x = 0  # where its axis passes the chord's axis
offset = 0  # by how far it misses that axis, towards greater azimuth
# stub = {{ section = "{stub}", length = 300 }}  # along its axis, from the chord's face
# weld = {{ profile = "fillet" }}  # this brace's own

[[brace]]
section = "{brace}"
angle = 135

[[brace]]
section = "{brace}"
angle = 90
azimuth = 90
"""
_TEMPLATE = """\
# Lengths are in mm, angles in degrees, forces in kN and kNm, and stresses in MPa.
# A line that starts with # is not in use. Take the # away to use it.
type = "{type}"
{spacing}
[chord]
section = "{chord}"  # "CHS DxT", "RHS HxBxT" (H lies {height}) or "SHS BxT"
# length = 3000  # default: three chord sizes beyond the braces, on each side
# ends = "{ends}"  # fixed, pinned, roller, guided or free; or one for each end, as ["pinned", "roller"]
# end_plate = 20  # the thickness of a plate on each end
# end_distance = 200  # ends the chord this far from the nearest brace
# near_end = "open"  # or "capped"

# [[chord.can]]  # a length of thicker chord, with a 1:4 taper beyond each end
# section = "{can}"
# start = -600
# end = 600

{braces}
[weld]
profile = "aws"  # aws, butt, fillet, butt-fillet, none, custom with chord_leg and brace_leg, or measured with legs

[extrapolation]
rule = "cidect"  # cidect, dnv, linearised, or custom with l_min and l_max
stress = "perpendicular"  # perpendicular, principal or dnv-effective

[material]
yield_strength = 355

[fatigue]
forces = "frame"  # loads are section forces at the joint. With "model", the chord spans between its supports

# For `tubescf fatigue`, a [[load]] for each block of force ranges:
# [[load]]
# {load} = 100
# cycles = 2e6
"""


def template(type: str, shape: str, overlap: bool) -> str:
    type = joint_type("type", type)
    shape = choice("shape", shape, ("CHS", "RHS", "SHS")).replace("SHS", "RHS")
    sections = _SECTIONS[shape]
    if type == GENERAL:
        braces = _GENERAL_BRACES.format(faces=": 0, 90, 180 or 270" if shape == "RHS" else "", **sections)
    else:
        braces = _NAMED_BRACE.format(remark=_REMARKS.get(type, ""), angle=90 if type in ("T", "X") else 45, **sections)
    return _TEMPLATE.format(
        type=type,
        spacing=_spacing(type, overlap),
        height="along z" if type == GENERAL else "in the joint's plane",
        braces=braces,
        ends="free" if type == "X" else "fixed",
        load="axial-1" if type in ("T", "Y") else "balanced-axial",
        **sections,
    )


def _spacing(type: str, overlap: bool) -> str:
    if not type.startswith("K"):
        if overlap:
            mend = "Remove it, and move the braces together with x." if type == GENERAL else "Remove it."
            raise InputError(f"--overlap has no meaning in a {type} joint. {mend}")
        return ""
    lines = "gap = 50  # or give overlap or eccentricity\n"
    if overlap:
        lines = "overlap = 0.4  # q/p; or give gap or eccentricity\n"
    if type == "KK":
        lines += "plane_angle = 90  # between the planes of the braces\n"
    return lines
