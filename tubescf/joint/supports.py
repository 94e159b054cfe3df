"""How a rig holds the end of a member. A supported end stays rigid, and never twists or moves sideways."""

import re

from tubescf.errors import InputError
from tubescf.reading.values import choice

FREE = "free"
SUPPORTS = ("fixed", "pinned", "roller", "guided", FREE)
HINGED = ("pinned", "roller")  # the end turns freely about both axes of its section
SLIDING = ("roller", "guided")  # the end moves freely along the member's axis


def chord_supports(key: str, value: object) -> str | tuple[str, ...]:
    """One for both ends, or two for the -x and the +x end. A cell of a table holds two as "pinned/roller"."""
    if isinstance(value, str) and len(words := re.findall(r"[^\s/,;-]+", value)) > 1:
        value = words
    if not isinstance(value, list | tuple):
        return choice(key, value, SUPPORTS)
    if len(value) != 2:
        raise InputError(f"{key} = {value!r}: give one support, or two for the -x and the +x end.")
    return tuple(choice(key, end, SUPPORTS) for end in value)


def holds_along(support: str) -> bool:
    """Whether it takes force along the member."""
    return support not in (FREE, *SLIDING)
