"""A study from a table with a joint in each row."""

from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.reading.tables import Cell, Column, Table, is_label
from tubescf.reading.values import plain, suggest
from tubescf.study.cases import MOST_CASES, Study, make_case, with_distinct_names
from tubescf.study.flat import NAMES, flat_key

_EMPTY = ("", "-", "--", "n/a", "na", "nan", "null")
_UNITS = ("", "mm", "°", "deg", "degree", "degrees", "mpa", "n/mm2")


def study_from_table(path: Path, encoding: str | None = None) -> Study:
    table = Table(path, flat_key, "type, chord, brace and angle", encoding)
    for column in table.columns:
        if column.written and column.key is None:
            mend = suggest(plain(column.written), NAMES)
            raise InputError(
                f"{table.where(None, column)}: unknown column.{mend} To carry it along, call it "
                f"tag.{plain(column.written)}."
            )
        if column.key and not is_label(column.key) and column.unit not in _UNITS + ("%",) * (column.key == "overlap"):
            raise InputError(f"{table.where(None, column)}: {column.unit} is not known. Use mm, degrees and MPa.")
    if not any(column.key == "type" for column in table.columns):
        raise InputError(f"{path}: there is no column named type. Add one, with T, Y, X, K, KT or KK in each row.")
    cases = []
    for number, cells in table.rows():
        values = (
            (c.key, _value(table, number, c, cell)) for c, cell in zip(table.columns, cells, strict=True) if c.key
        )
        given = {key: value for key, value in values if value is not None}
        _drop_idle_zeros(given)
        cases.append(make_case(given.pop("name", f"row {number}"), given, where=f"Row {number}: "))
        if len(cases) > MOST_CASES:
            raise InputError(f"{path} has more than {MOST_CASES:,} joints. Split it.")
    if not cases:
        raise InputError(f"{path} has no joints below its header. Add a row for each.")
    unsure = [case.name for case in cases if table.guessed_encoding and not case.name.isascii()]
    warnings = tuple(
        f"{path.name} is not Unicode, and was read as {table.guessed_encoding}. If {name!r} is not a name of yours, "
        "give --encoding."
        for name in unsure[:1]
    )
    return Study(with_distinct_names(cases), source={"file": path.name}, warnings=warnings)


def _drop_idle_zeros(given: dict[str, Any]) -> None:
    """People write 0 in the spacing column that does not apply."""
    if given.get("overlap") == 0:
        del given["overlap"]
    if given.get("gap") == 0 and ("overlap" in given or plain(str(given.get("type"))) in ("t", "y", "x")):
        del given["gap"]


def _value(table: Table, row: int, column: Column, cell: Cell) -> Any:
    if is_label(column.key or ""):
        return (cell if isinstance(cell, str) else f"{cell:.12g}") or None
    if isinstance(cell, str) and plain(cell) in _EMPTY:
        return None
    value = table.value(row, column, cell)
    if column.unit == "%" and isinstance(value, float):
        if 0 < value <= 1:
            raise InputError(
                f"{table.where(row, column)}: {value:g} is ambiguous under a % sign. Write {100 * value:g} for "
                f"{value:.0%}, or take the sign from the header."
            )
        return value / 100
    return value
