"""Commented joint files to start from."""

from tubescf.errors import InputError
from tubescf.joint.description import joint_type
from tubescf.reading.values import choice

_SECTIONS = {"CHS": ("CHS 273x12.5", "CHS 139.7x8"), "RHS": ("RHS 200x200x10", "RHS 100x100x6")}
_BRACES = {
    "T": "",
    "Y": "",
    "X": "  # serves both braces; add a second [[brace]] if they differ",
    "K": "  # serves both braces; add a second [[brace]] if they differ",
    "KT": "  # serves all three braces; a second [[brace]] at 90 degrees sets the centre one",
    "KK": "  # serves all four braces",
}
_TEMPLATE = """\
# Lengths are in mm, angles in degrees, forces in kN and kNm, and stresses in MPa.
# A line that starts with # is not in use. Take the # away to use it.
type = "{type}"
{spacing}
[chord]
section = "{chord}"  # "CHS DxT", "RHS HxBxT" (H lies in the joint's plane) or "SHS BxT"
# length = 3000  # default: three chord sizes beyond the braces, on each side
# ends = "{ends}"  # fixed, pinned or free
# end_distance = 200  # ends the chord this far from the nearest brace
# near_end = "open"  # or "capped"

[[brace]]{remark}
section = "{brace}"
angle = {angle}

[weld]
profile = "aws"  # aws, butt, fillet, butt-fillet, none, or custom with chord_leg and brace_leg

[extrapolation]
rule = "cidect"  # cidect, dnv, or custom with l_min and l_max
stress = "perpendicular"  # perpendicular, principal or dnv-effective

[material]
yield_strength = 355

# For `tubescf fatigue`, a [[load]] for each block of force ranges:
# [[load]]
# {load} = 100
# cycles = 2e6
"""


def template(type: str, shape: str, overlap: bool) -> str:
    type = joint_type("type", type)
    chord, brace = _SECTIONS[choice("shape", shape, ("CHS", "RHS", "SHS")).replace("SHS", "RHS")]
    if overlap and not type.startswith("K"):
        raise InputError(f"--overlap has no meaning in a {type} joint. Remove it.")
    spacing = (
        "overlap = 0.4  # q/p; or give gap or eccentricity\n"
        if overlap
        else "gap = 50  # or give overlap or eccentricity\n"
    )
    return _TEMPLATE.format(
        type=type,
        spacing=spacing * type.startswith("K")
        + "plane_angle = 90  # between the planes of the braces\n" * (type == "KK"),
        chord=chord,
        brace=brace,
        remark=_BRACES[type],
        angle=90 if type in ("T", "X") else 45,
        ends="free" if type == "X" else "fixed",
        load="axial-1" if type in ("T", "Y") else "balanced-axial",
    )
