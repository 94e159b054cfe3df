"""A table's columns, and what a header says of one."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from tubescf.reading.text import normalised
from tubescf.reading.units import kind_of

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")  # headers of free text

_LONGEST = 200  # characters of a header
_LONGEST_UNIT = 20
_IN_BRACKETS = re.compile(r"(.+?)[\s_,/]*[(\[{<]([^()\[\]{}]*)[)\]}>]")
_BEFORE_UNIT = re.compile(r"\sin\s|[\s_,/:]+|[.-]")
_OF_LABELS = ("mm", "deg", "°", "%", "kn", "knm", "mpa")  # any other ending is part of a label's name


@dataclass(frozen=True)
class Column:
    index: int
    written: str
    key: str | None  # None if the header is not known
    unit: str = ""
    unit_place: str = ""  # where the table states the unit
    is_unit_sure: bool = True  # the N of Beam1_N may mean the normal force

    @property
    def holds_values(self) -> bool:
        return self.key is not None and not is_label(self.key) and not is_order(self.key)


@dataclass(frozen=True)
class Vocabulary:
    """What one kind of table may hold."""

    key_of: Callable[[str], str | None]  # the meaning of a header in lower case
    is_enough: Callable[[set[str]], bool]  # whether these keys make a table of the kind
    advice: str  # on how to name the columns
    is_numeric: bool = False  # every value is a number
    positions: Mapping[int, str] = field(default_factory=dict)  # keys that go by a column's index


def is_label(key: str) -> bool:
    """Whether a column holds text that is only carried along."""
    return key == "name" or key.startswith("tag.")


def is_order(key: str) -> bool:
    """Whether a column holds the time, or numbers the rows."""
    return key.startswith("order.")


def header_text(written: str) -> str:
    return " ".join(normalised(written).split()).strip("#*: ").lstrip("%! ")


def read_header(index: int, written: str, vocabulary: Vocabulary) -> Column:
    text = header_text(written)
    position = vocabulary.positions.get(index)
    if not text or len(text) > _LONGEST:
        return Column(index, written, position)

    def key_of(name: str) -> str | None:
        return position or vocabulary.key_of(name.lower())

    whole = key_of(text)
    if split := _IN_BRACKETS.fullmatch(text):
        unit = split[2].strip(" -").removeprefix("in ")
        if key := key_of(split[1]) or whole:
            is_synonym = vocabulary.key_of(unit.lower()) == key  # as in "angle (theta)"
            return Column(index, written, key, "" if is_synonym else unit, "header")
    for gap in _BEFORE_UNIT.finditer(text, max(1, len(text) - _LONGEST_UNIT)):
        unit = text[gap.end() :]
        if kind_of(unit) and (key := key_of(text[: gap.start()]) or whole):
            if is_label(key) and (unit.lower() not in _OF_LABELS or gap[0] in ".-"):
                break
            return Column(index, written, key, unit, "header", is_unit_sure=key != whole or len(unit) > 1)
    return Column(index, written, whole)
