"""Gauges as a table that can be filled in and read back."""

import csv
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.output import as_text, writing

# Each column's header, and the field of a reading that it holds.
_COLUMNS = {
    **{name: name for name in ("name", "brace", "side", "surface", "angle")},
    "distance (mm)": "distance",
    "path": "path",
    "direction": "direction",
    "length (mm)": "length",
    "load": "load",
    "force (kN or kNm)": "force",
    "measured (microstrain)": "measured",
    "fe": "strain",
    "fe_error": "error",
    "ratio": "ratio",
}
_RESULTS = ("strain", "error", "ratio")


def check_table_name(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"{path}: the gauges are written as a CSV table. End the name with .csv.")


def write_sheet(readings: Sequence[Any], path: str | PathLike[str], overwrite: bool) -> None:
    check_table_name(path)
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    with writing(path, overwrite) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        writer.writerows([_cell(field, getattr(row, field)) for field in _COLUMNS.values()] for row in readings)


def _cell(field: str, value: object) -> object:
    return format(value, ".5g" if field in _RESULTS else ".12g") if isinstance(value, float) else as_text(value)
