"""Loads and braces whose values are equal, as those of mirror images are, so that they can be shown once."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from tubescf.report.terminal.text import numbers_text

Item = TypeVar("Item")
Sizes = Mapping[Hashable, float]  # the magnitudes by which two loads or two braces are compared
_SAME = 0.005  # half of the last digit that is printed
_SAME_SHARE = 0.002  # the least mesh error: braces that are alike but not mirrored get different meshes


def fold(items: Iterable[Item], sizes_of: Callable[[Item], Sizes]) -> list[list[Item]]:
    """Groups of items with equal sizes, in order of their first."""
    groups: list[tuple[Sizes, list[Item]]] = []
    for item in items:
        sizes = sizes_of(item)
        group = next((group for known, group in groups if are_equal(known, sizes)), None)
        if group is None:
            groups.append((sizes, [item]))
        else:
            group.append(item)
    return [group for _, group in groups]


def are_equal(first: Sizes, second: Sizes) -> bool:
    if first.keys() != second.keys():
        return False
    return all(abs(first[key] - second[key]) <= _SAME + _SAME_SHARE * first[key] for key in first)


def family(load: str) -> str:
    """A load's name without its brace's number. Only loads of one family fold."""
    return re.sub(r"-\d+$", "", load)


def loads_text(loads: list[str]) -> str:
    """Such as "axial-1,2"."""
    if len(loads) == 1:
        return loads[0]
    return f"{family(loads[0])}-{','.join(load.rpartition('-')[2] for load in loads)}"


def braces_text(braces: Iterable[int]) -> str:
    """Blank for the chord, which is brace 0 at its girth welds."""
    return numbers_text(brace for brace in braces if brace)
