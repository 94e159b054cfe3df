"""The sizes in a section's name, such as 273x12.5, 100/100/5 or 24x3/4, and whether they are mm or inches."""

import re
from typing import NamedTuple

from tubescf.errors import InputError
from tubescf.reading.units import INCH, LENGTH, Quantity, converted, parse_quantity, size_of

_TIMES = re.compile(r"[x×*х✕]")
_INCH_FRACTION = re.compile(r"(?<![\d.,])\d*[13579]/(2|4|8|16|32|64)(?![\d.,])")

# Bounds on bare numbers. No HSS has a wall between the first two, in either unit.
_THICKEST_IN_INCHES = 1.25
_THINNEST_IN_MM = 2.0
_WIDEST_HSS_IN_INCHES = 48.0
_NARROWEST_HSS_IN_MM = 20.0
_WIDEST_IN_INCHES = 200.0  # a jacket's leg


class Sizes(NamedTuple):
    millimetres: list[float]
    in_inches: bool
    might_be_inches: bool = False  # they were bare, and were taken as mm


def read_sizes(text: str, is_american: bool) -> Sizes | None:
    """None if the text is no list of sizes. An American series is made in inches and in mm under one name."""
    parsed = [parse_quantity(part) for part in _parts(text)]
    sizes = [size for size in parsed if size and (not size.unit or size_of(size.unit, LENGTH))]
    if len(sizes) != len(parsed) or len(sizes) not in (2, 3):
        return None
    for size in sizes:
        if size.numeral.is_ambiguous and "," in text:
            low, high = sorted(size.numeral.value(mark) for mark in ".,")
            raise InputError(f"a size is ambiguous. Write {high:g} or {low:g}")
    values = [size.numeral.value() for size in sizes]
    is_bare = not any(size.unit or size.is_fraction for size in sizes)
    scales = [INCH if is_american and _are_inches(values) else 1.0] * len(sizes) if is_bare else _scales(sizes)
    if scales[0] == INCH and not sizes[0].unit and values[0] > _WIDEST_IN_INCHES:
        raise InputError(f"{values[0]:g} may be mm or inches. Give each size its unit")
    in_inches = INCH in scales
    doubtful = is_bare and not in_inches and values[-1] < _THINNEST_IN_MM and values[0] <= _WIDEST_IN_INCHES
    return Sizes(list(map(converted, values, scales)), in_inches, doubtful)


def _parts(text: str) -> list[str]:
    """A slash parts two sizes, unless it is that of a fraction of an inch."""
    parts = _TIMES.split(text)
    found = []
    for part in parts:
        size = parse_quantity(part)
        may_be_fraction = part is parts[-1] or re.search(r"\d[ -]+\d+/", part)
        if len(parts) > 1 and size and may_be_fraction and _INCH_FRACTION.search(part):
            found.append(part)
        else:
            found += part.split("/")
    return found


def _scales(sizes: list[Quantity]) -> list[float]:
    """A unit at the end holds for every size, and a fraction means inches."""
    own = [size_of(size.unit, LENGTH) or (INCH if size.is_fraction else None) for size in sizes]
    stated = {scale for scale in own if scale}
    if None in own and (len(stated) > 1 or not (own[-1] or stated == {1.0} or _is_inch_wall(sizes[-1], stated))):
        raise InputError("only some sizes have a unit. Give each its own, such as mm or inches, or one at the end")
    return [scale or min(stated) for scale in own]


def _is_inch_wall(wall: Quantity, others: set[float]) -> bool:
    return others == {INCH} and wall.numeral.value() < _THINNEST_IN_MM


def _are_inches(values: list[float]) -> bool:
    widest = max(values)
    wall = values[-1]
    if wall <= _THICKEST_IN_INCHES and widest <= _WIDEST_HSS_IN_INCHES:
        return True
    if wall >= _THINNEST_IN_MM and widest >= _NARROWEST_HSS_IN_MM:
        return False
    raise InputError("the sizes may be mm or inches. Add mm or in at the end")
