"""Measured legs from a file as people save it, from a table in memory, or from lists in a joint file."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.joint.legs import COLUMNS, REQUIRED, Legs, Measurement, measurement
from tubescf.reading.assumed_units import check_assumed_unit
from tubescf.reading.columns import REMARKS, Column, Vocabulary
from tubescf.reading.grids import Cell
from tubescf.reading.tables import Table
from tubescf.reading.text import plain, quoted
from tubescf.reading.toml_files import as_key, known_keys
from tubescf.reading.units import ANGLE, LENGTH, converted, size_of
from tubescf.reading.values import suggest

_FILE_KEYS = ("file", "sheet", "encoding")
_EMPTY = ("", "-", "--", "n/a", "na", "<na>", "nan", "null")
_KEY_OF_SPELLING = {name.replace("_", ""): name for name in COLUMNS} | {"polarangle": "angle"}


def _key_of(header: str) -> str | None:
    if header in REMARKS or header.startswith("tag."):
        return f"tag.{header}"
    return _KEY_OF_SPELLING.get(re.sub(r"[\s_.-]", "", header))


_ADVICE = "Name the columns angle, chord_leg and brace_leg, and if need be convexity and brace."
_VOCABULARY = Vocabulary(_key_of, lambda keys: set(REQUIRED) <= keys, _ADVICE, is_numeric=True)


def as_legs(key: str, value: Any, folder: Path = Path()) -> Legs:
    """A file is looked for in `folder`."""
    if isinstance(value, Legs):
        return value
    if isinstance(value, str | PathLike):
        return _from_table(Table(folder / value, _VOCABULARY))
    names = set(map(as_key, value)) if isinstance(value, Mapping) else set()
    if names & set(_FILE_KEYS):
        given = known_keys(key, value, _FILE_KEYS)
        if not isinstance(given.get("file"), str | PathLike):
            raise InputError(f"{key}.file must be the path of a table of legs. Add it.")
        return _from_table(Table(folder / given["file"], _VOCABULARY, given.get("encoding"), given.get("sheet")))
    if names and names <= set(COLUMNS) and all(isinstance(column, list | tuple) for column in value.values()):
        return _from_lists(key, known_keys(key, value, COLUMNS))
    if isinstance(value, int | float):
        raise InputError(f'{key} = {value!r} is no table. Give a file, or one size all round as profile = "custom".')
    return _from_table(Table(value, _VOCABULARY))


def _from_lists(key: str, columns: dict[str, Any]) -> Legs:
    for name in (name for name in REQUIRED if name not in columns):
        raise InputError(f"{key}.{name} is missing. Give a list, with a value for each angle.")
    for name in (name for name in columns if len(columns[name]) != len(columns["angle"])):
        raise InputError(
            f"{key}.{name} has {len(columns[name])} values, and there are {len(columns['angle'])} angles. "
            "Give one for each."
        )
    places = {name: f"{key}.{name}" for name in columns}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return Legs.of(key, (measurement(row, places) for row in rows))


def _from_table(table: Table) -> Legs:
    _check_columns(table)
    rows = []
    last_row = table.first_row
    for last_row, cells in table.rows():
        rows.append(_row(table, last_row, cells))
    for doubt in table.grid.doubts(table.first_row, last_row, [column.index for column in table.columns if column.key]):
        table.warn(doubt)
    return Legs.of(table.label, rows, table.warnings)


def _check_columns(table: Table) -> None:
    """An unknown column is refused, since it may be a convexity or a brace under another name."""
    for column in table.columns:
        if column.written and column.key is None:
            header = plain(column.written)
            raise InputError(
                f"{table.where(None, column)}: unknown column.{suggest(header, COLUMNS) or ' ' + _ADVICE} "
                f"To pass it over, call it tag.{header}."
            )
    if missing := [name for name in REQUIRED if all(column.key != name for column in table.columns)]:
        raise InputError(f"{table.label}: there is no column named {' or '.join(missing)}. {_ADVICE}")


def _row(table: Table, number: int, cells: list[Cell]) -> Measurement:
    given = {str(column.key): (column, cells[column.index]) for column in table.columns if column.holds_values}
    return measurement(
        {name: _value(table, number, column, cell) for name, (column, cell) in given.items()},
        {name: table.where(number, column) for name, (column, _) in given.items()},
    )


def _value(table: Table, row: int, column: Column, cell: Cell) -> float:
    """In mm or degrees."""
    if plain(str(cell)) in _EMPTY:
        mend = "Write 0 for a straight face." if column.key == "convexity" else "Fill it in, or remove the row."
        raise InputError(f"{table.where(row, column)} is empty. {mend}")
    quantity = table.quantity(row, column, cell)
    if quantity is None:
        raise InputError(f"{table.where(row, column)}: {quoted(cell)} is not a number. Mend it, or remove the row.")
    value, unit = quantity
    if column.key == "brace":
        return value
    kind = ANGLE if column.key == "angle" else LENGTH
    unit = unit or column.unit
    if not unit:
        check_assumed_unit(table, column, kind)
        return value
    size = size_of(unit, kind)
    if size is None:
        raise InputError(
            f"{table.where(row, column)}: the unit {quoted(unit)} does not fit. Use {kind}, or another of that kind."
        )
    return converted(value, size)
