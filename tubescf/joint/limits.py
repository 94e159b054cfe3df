"""The limits of the finite-element model. Beyond them rounding error swamps the stiffness of a wall in bending."""

from tubescf.errors import InputError
from tubescf.joint.layout import CHORD
from tubescf.joint.model import Joint

MOST_SLENDER = 400.0  # a member's greatest size over its wall
LONGEST = 250.0  # a member's length over its least size


def check_limits(joint: Joint) -> None:
    layout = joint.layout
    lengths = {CHORD: layout.chord_end - layout.chord_start} | {brace.number: brace.length for brace in layout.braces}
    for member, length in lengths.items():
        key = "chord" if member == CHORD else "brace"
        for section in (part.section for part in layout.wall_of(member).segments):
            slenderness = max(section.height, section.width) / section.thickness
            if slenderness > MOST_SLENDER:
                raise InputError(
                    f'{key}.section = "{section}" is {slenderness:.0f} times as wide as its wall is thick, and the '
                    f"limit of the FE model is {MOST_SLENDER:g}. Are both sizes in mm?"
                )
            longest = LONGEST * min(section.height, section.width)
            if length > longest:
                raise InputError(
                    f"{key}.length = {length:g} is beyond the limit of the FE model, which is {LONGEST:g} times the "
                    f"member's size: {longest:.0f} mm. Is it in mm? Only the part near the joint need be modelled."
                )
