"""Units that stand in a row of their own, or in the words of a title or a comment."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from tubescf.errors import InputError
from tubescf.reading.cells import is_data, unit_in
from tubescf.reading.columns import Column
from tubescf.reading.grids import Cell
from tubescf.reading.text import normalised
from tubescf.reading.units import FORCE, MOMENT, kind_of, size_of

_UNIT_WORD = r"units?|einheit(?:en)?|unités?|dimensions?"
_LABEL = re.compile(rf"(?i)[#%! ]*(?:{_UNIT_WORD}):?")
_TOKEN = re.compile(r"[^\W\d_]+(?:[-·⋅*./][^\W\d_]+2?)?")
_ANNOUNCED = re.compile(rf"(?i)(?:\bin|\ben|(?:{_UNIT_WORD})\b.*|(?:force|load)s? ?[,/]|[(\[=:]|^[#%! ]*)[\s'\"]*$")
_AFTER_NUMBER = re.compile(r"(?<![\d.,])(?!10*\s*$)[\d.,]+\s*$")  # "a span of 30 m" gives no unit, but "1000 N" may
_CLOSED = re.compile(r"\s*(?:$|[)\],;:.'\"|]|and\b|&|[NkM]N?-?m\b)")
# These are common words or symbols too, and count only where a unit is announced.
_ALSO_WORDS = {"n", "t", "m", "in", "te", "tf", "tm", "kg", "kp", "dan", "gn", "pa", "ft", "foot", "kin", "tin", "int"}
_ALSO_WORDS |= {"ink", "inn", "nin", "tem", "tein", "cm", "rad", "meter", "metre", "н", "м", "danm"}
_UNSURE = {"ton", "tons", "tonf"}
_LONGEST = 2000  # characters of a remark that are searched


class Mention(NamedTuple):
    place: str
    unit: str
    size: float | None  # None if it cannot be known


def is_unit_row(cells: list[Cell], columns: list[Column]) -> bool:
    """Whether at least half of what stands in the named columns is a unit, and nothing is data."""
    filled = [cell for cell in _without_label(cells, columns) if cell != ""]
    units = [cell for cell in filled if unit_in(cell) is not None]
    rest = [cell for cell in filled if unit_in(cell) is None]
    has_data = any(is_data(cell) or re.search(r"\d ?[x×] ?\d", str(cell).lower()) for cell in rest)
    return bool(units) and len(units) >= len(rest) and not has_data and not any(map(is_data, units))


def with_units(columns: list[Column], cells: list[Cell], place: str, label: str) -> list[Column]:
    """The columns with the units of a row. An unknown one is kept, to be refused if its column is used."""
    found = list(columns)
    for column, cell in zip(columns, _without_label(cells, columns), strict=False):
        unit = unit_in(cell)
        unit = str(cell) if unit is None else unit
        if not unit:
            continue
        if column.holds_values and column.unit and column.is_unit_sure and not _are_alike(column.unit, unit):
            raise InputError(
                f"{label}, column {column.written!r}: the unit is {column.unit} in the {column.unit_place}, but {unit} "
                f"in the {place}. Remove one."
            )
        found[column.index] = replace(column, unit=unit, unit_place=place, is_unit_sure=True)
    return found


def mentions(remarks: Iterable[tuple[str, str]], kind: str) -> list[Mention]:
    """The units of one kind that are named in free text. Each remark comes after its place."""
    found = []
    for place, remark in remarks:
        text = normalised(remark[:_LONGEST]).replace("_", " ")
        for token in _TOKEN.finditer(text):
            before = text[: token.start()]
            if _AFTER_NUMBER.search(before):
                continue
            is_closed = token[0] == "N" or _CLOSED.match(text, token.end())
            is_announced = is_closed and _ANNOUNCED.search(before) and not text[token.end() :].lstrip().startswith("=")
            for word in _units_in(token[0]):
                size = size_of(word, kind)
                is_of_kind = size is not None or (word.lower() in _UNSURE and kind == FORCE)
                if is_of_kind and (is_announced or word.lower() not in _ALSO_WORDS):
                    found.append(Mention(place, word, size))
    return found


def _units_in(token: str) -> list[str]:
    """One unit, or a pair such as kN/kNm."""
    if kind_of(token) or token.lower() in _UNSURE:
        return [token]
    pair = token.split("/")
    return pair if [kind_of(word) for word in pair] == [FORCE, MOMENT] else []


def speaks_of_units(remark: str) -> bool:
    """Whether it announces a unit or a scale."""
    scale = r"[x×*] ?(?:10\^?\d|1e\d)|thousands|millions|scale factor|multiplier"
    return bool(re.search(rf"(?i)\b(?:units?|einheit(?:en)?)\s*[:=]|{scale}", remark[:_LONGEST]))


def _without_label(cells: list[Cell], columns: list[Column]) -> list[Cell]:
    """A row may start with the word Unit, and a header that is merged downwards shows again in it."""
    return [
        "" if _LABEL.fullmatch(str(cell)) or cell == column.written or not column.written else cell
        for column, cell in zip(columns, cells, strict=False)
    ]


def _are_alike(one: str, other: str) -> bool:
    kind = kind_of(one)
    return size_of(one, kind) == size_of(other, kind) if kind else one.lower() == other.lower()
