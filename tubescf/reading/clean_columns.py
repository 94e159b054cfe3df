"""Whole columns of plain numbers at once, through Arrow. Anything else is left to the cell-by-cell reader."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tubescf.arrays import Floats
from tubescf.reading.cells import SUMMARIES
from tubescf.reading.columns import Column
from tubescf.reading.grids import NotClean
from tubescf.reading.tables import Table

_PLAIN = r"^[-+]?(?:[0-9]+(?:[{0}][0-9]*)?|[{0}][0-9]+)(?:[eEdD][-+]?[0-9]+)?$"
_AMBIGUOUS = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_ISO_INSTANT = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,6})?$"
_TICKS = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}  # in a second


def clean_batches(table: Table, columns: list[Column], time: Column | None) -> Iterator[tuple[Floats, Floats | None]]:
    """(rows, columns) and the times, for consecutive rows from the first. It may raise NotClean at any point."""
    numbers = _Numbers()
    used = {column.index for column in columns} | ({time.index} if time else set())
    named = {0} | {column.index for column in table.columns if column.written}
    for arrays in table.grid.batches(table.first_row):
        if len(arrays) < len(table.columns):
            raise NotClean
        for index, array in enumerate(arrays):
            if index not in named and not _all(array, "^$"):
                raise NotClean
            if index not in used and _may_hold_summary(array):
                raise NotClean
        values = np.column_stack([numbers.of(arrays[column.index]) for column in columns])
        yield values, _seconds(arrays[time.index], numbers) if time else None
    if numbers.mark and not numbers.is_proved:
        raise NotClean


class _Numbers:
    """Converts columns that all have the same decimal mark."""

    def __init__(self) -> None:
        self.mark = ""
        self.is_proved = False

    def of(self, array: Any) -> Floats:
        if _is_text(array):
            array = self._from_text(array)
        elif not (pa.types.is_integer(array.type) or pa.types.is_floating(array.type)):
            raise NotClean
        values = array.to_numpy(zero_copy_only=False).astype(float)
        if not np.isfinite(values).all():
            raise NotClean
        return values

    def _from_text(self, array: Any) -> Any:
        if not self.mark:
            self.mark = next((mark for mark in ".," if pc.any(pc.match_substring(array, mark)).as_py()), "")
        if not _all(array, _PLAIN.format(self.mark or ".")):
            raise NotClean
        if self.mark and not self.is_proved:
            self.is_proved = not _all(array.filter(pc.match_substring(array, self.mark)), _AMBIGUOUS)
        if self.mark == ",":
            array = pc.replace_substring(array, ",", ".")
        try:
            return pc.cast(array, pa.float64())
        except pa.ArrowInvalid:  # Fortran's D
            return pc.cast(pc.replace_substring(pc.ascii_lower(array), "d", "e"), pa.float64())


def _seconds(array: Any, numbers: _Numbers) -> Floats:
    if array.null_count:
        raise NotClean
    if _is_text(array) and _all(array[:1], _ISO_INSTANT) and _all(array, _ISO_INSTANT):
        try:
            array = pc.cast(array, pa.timestamp("us"))
        except pa.ArrowInvalid:
            raise NotClean from None
    if pa.types.is_timestamp(array.type) or pa.types.is_duration(array.type):
        return pc.cast(array, pa.int64()).to_numpy() / _TICKS[array.type.unit]
    return numbers.of(array)


def _may_hold_summary(array: Any) -> bool:
    if not _is_text(array):
        return pa.types.is_dictionary(array.type)
    return bool(pc.any(pc.match_substring_regex(array, rf"(?i)(?:^|\PL)(?:{SUMMARIES})(?:$|\PL)|[^\x00-\x7f]")).as_py())


def _is_text(array: Any) -> bool:
    return pa.types.is_string(array.type) or pa.types.is_large_string(array.type)


def _all(array: Any, pattern: str) -> bool:
    return _is_text(array) and pc.all(pc.match_substring_regex(array, pattern), min_count=0).as_py()
