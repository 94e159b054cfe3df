"""Single values as people type them, and the errors that name what is wrong with them."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from math import inf
from numbers import Real
from typing import cast

from tubescf.errors import InputError
from tubescf.reading.text import plain, quoted
from tubescf.reading.units import LENGTH, SHARE, converted, parse_quantity, size_of

_GREATEST = 1e300
_LONGEST_WORD = 100  # of those for which a like word is looked for
_LEAST_CHANGE = -0.9
_GREATEST_CHANGE = 3.0


def number(key: str, value: object, unit: str = "") -> float:
    """A finite number in `unit`. Text may have a decimal comma, and may end in any unit of the same kind."""
    found = _from_text(key, value, unit) if isinstance(value, str) else value
    if isinstance(found, bool) or not isinstance(found, Real) or not -_GREATEST < cast(float, found) < _GREATEST:
        raise InputError(f"{key} = {quoted(value)} is not a number. Give a plain number{unit and ' in '}{unit}.")
    return float(found)


def _from_text(key: str, text: str, unit: str) -> float | None:
    quantity = parse_quantity(text)
    if quantity is None:
        return None
    numeral = quantity.numeral
    if numeral.is_ambiguous and "," in plain(text):  # a point is the decimal mark, as it is in TOML
        raise InputError(f"{key} = {text!r} is ambiguous. Write {numeral.point:g} or {numeral.comma:g}.")
    if not quantity.unit:
        if quantity.is_fraction and unit == LENGTH:
            raise InputError(f'{key} = {text!r} has no unit, and looks like inches. Write "{text} in", or give mm.')
        return numeral.value()
    size = size_of(quantity.unit, unit)
    if size is None:
        wanted = f"a number in {unit}" if unit else "a plain number"
        raise InputError(f"{key} = {text!r}: the unit {quantity.unit} does not fit. Give {wanted}.")
    return converted(numeral.value(), size)


def within(key: str, value: object, low: float, high: float = inf, unit: str = "mm") -> float:
    result = number(key, value, unit)
    if not low <= result <= high:
        allowed = f"at least {low:g}" if high == inf else f"{low:g} to {high:g}"
        raise InputError(f"{key} = {result:g} is out of range. Use {allowed}{unit and ' '}{unit}.")
    return result


def choice(key: str, value: object, options: Iterable[str]) -> str:
    known = {option.lower(): option for option in options}
    text = re.sub(r"[\s_]+", "-", plain(value)) if isinstance(value, str) else ""
    if text not in known:
        raise InputError(
            f"{key} = {quoted(value)} is not known.{suggest(text, known)} Use one of: {', '.join(known.values())}."
        )
    return known[text]


def suggest(word: str, options: Iterable[str], likeness: float = 0.6) -> str:
    close = get_close_matches(word[:_LONGEST_WORD], list(options), 1, likeness)
    return f" Did you mean {close[0]}?" if close else ""


def wall_length(key: str, value: object) -> float | str:
    """A length in mm, or a multiple of the wall thickness such as "0.4t"."""
    if isinstance(value, str) and re.search(r"(?<![a-z])t$", plain(value)):  # and not "ft"
        return f"{within(key, plain(value)[:-1].strip(' *'), 0.01, 50, '')!r}t"
    return within(key, value, 0.01, 1e4)


def resolve_length(length: float | str, thickness: float) -> float:
    return float(length.removesuffix("t")) * thickness if isinstance(length, str) else length


def optional_tolerance(value: object) -> float | None:
    return None if value is None else within("tolerance", value, 1e-6, 0.5, "")


def change_range(key: str, value: object) -> tuple[float, float]:
    """The least and the greatest relative change, from "25%" or 0.25 for both ways, or from a pair: "-10%, 50%"."""
    ends = [value]
    if isinstance(value, str):
        text = plain(value).removeprefix("±").removeprefix("+-").removeprefix("+/-")
        ends = list(re.split(r"[,;]|\bto\b", text))
    elif isinstance(value, list | tuple):
        ends = list(value)
    shares = [number(key, end, SHARE) for end in ends]
    if len(shares) == 1 and shares[0] >= 0:
        shares.insert(0, -shares[0])
    if len(shares) != 2 or not _LEAST_CHANGE <= shares[0] <= 0 <= shares[1] <= _GREATEST_CHANGE:
        raise InputError(
            f"{key} = {quoted(value)} is no range of changes. Give one for both ways, such as 25%, or a decrease and "
            f"an increase, such as -10%,50%. The limits are {_LEAST_CHANGE:.0%} and {_GREATEST_CHANGE:.0%}."
        )
    return shares[0] + 0.0, shares[1]


def whole_number(key: str, value: object, low: int, high: int) -> int:
    if value is None:
        raise InputError(f"{key} is missing. Give a whole number from {low} to {high}.")
    result = within(key, value, low, high, "")
    if not result.is_integer():
        raise InputError(f"{key} = {result:g} is not a whole number. Round it.")
    return int(result)
