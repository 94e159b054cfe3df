"""Single values as people type them, and the errors that name what is wrong with them."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from math import inf
from numbers import Real
from typing import cast

from tubescf.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_UNITS = {"mm": ("mm",), "degrees": ("°", "deg", "degrees"), "MPa": ("mpa", "n/mm2"), "": ()}


def plain(text: str) -> str:
    """Lower case, without typographic spaces, dashes and widths."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    return re.sub("[\u2010-\u2015\u2212]", "-", re.sub("[\u200b-\u200f\ufeff]", "", text)).strip().lower()


def number(key: str, value: object, unit: str = "") -> float:
    """A finite number. Text may have a decimal comma, and may end in `unit`."""
    if isinstance(value, str):
        text = plain(value)
        for suffix in _UNITS[unit]:
            text = text.removesuffix(suffix).strip()
        if _GROUPED.fullmatch(text):
            raise InputError(
                f"{key} = {value!r} is ambiguous. Write {text.replace(',', '')} or {text.replace(',', '.')}."
            )
        if _NUMBER.fullmatch(text):
            value = float(text.replace(",", "."))
    if isinstance(value, bool) or not isinstance(value, Real) or not -1e300 < cast(float, value) < 1e300:
        raise InputError(f"{key} = {value!r} is not a number. Give a plain number{unit and ' in '}{unit}.")
    return float(value)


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
            f"{key} = {value!r} is not known.{suggest(text, known)} Use one of: {', '.join(known.values())}."
        )
    return known[text]


def suggest(word: str, options: Iterable[str], likeness: float = 0.6) -> str:
    return "".join(f" Did you mean {near}?" for near in get_close_matches(word, list(options), 1, likeness))


def wall_length(key: str, value: object) -> float | str:
    """A length in mm, or a multiple of the wall thickness such as "0.4t"."""
    if isinstance(value, str) and plain(value).endswith("t"):
        return f"{within(key, plain(value)[:-1].strip(' *'), 0.01, 50, '')!r}t"
    return within(key, value, 0.01, 1e4)


def resolve_length(length: float | str, thickness: float) -> float:
    return float(length.removesuffix("t")) * thickness if isinstance(length, str) else length


def optional_tolerance(value: object) -> float | None:
    return None if value is None else within("tolerance", value, 1e-6, 0.5, "")


def whole_number(key: str, value: object, low: int, high: int) -> int:
    if value is None:
        raise InputError(f"{key} is missing. Give a whole number from {low} to {high}.")
    result = within(key, value, low, high, "")
    if not result.is_integer():
        raise InputError(f"{key} = {result:g} is not a whole number. Round it.")
    return int(result)
