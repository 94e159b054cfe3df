"""The numbers of a load table: by whole columns where it is clean, and otherwise cell by cell."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from math import isclose

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.assessment.fatigue.channels import CYCLES, Channel
from tubescf.assessment.fatigue.load_units import DEFAULT, Unit, kind_of_load
from tubescf.assessment.fatigue.spool import Spool
from tubescf.errors import InputError
from tubescf.reading.cells import TOTALS, is_data, is_error, is_summary
from tubescf.reading.clock import parse_instant
from tubescf.reading.columns import REMARKS, is_order
from tubescf.reading.grids import Cell, Formatted, NotClean
from tubescf.reading.tables import Table
from tubescf.reading.text import plain, quoted
from tubescf.reading.timeline import Timeline
from tubescf.reading.units import size_of

GREATEST = 1e15
_BATCH = 5_000  # rows that are held as Python objects
_SHORT = 500  # rows; so few are read sooner than Arrow is imported


class Samples:
    """One column for each channel, in kN and kNm, with its factor applied."""

    def __init__(self, table: Table, channels: list[Channel], units: list[Unit], is_history: bool) -> None:
        self._table = table
        self._channels = channels
        self._is_history = is_history
        self._scales = np.array([channel.factor * unit.size for channel, unit in zip(channels, units, strict=True)])
        self._own_units: list[dict[str, float]] = [{} for _ in channels]  # those of single cells
        self._has_bare = [False] * len(channels)  # whether a cell without a unit is other than 0
        self.units = list(units)
        self.spool = Spool(len(channels))
        self.timeline = Timeline.of(table) if is_history else None
        self.least = np.full(len(channels), np.inf)
        self.greatest = np.full(len(channels), -np.inf)
        self.first_row = 0
        self.last_row = 0
        self.breaks = 0  # places where rows were left out between two samples
        self.last_run = 0  # samples since then
        self.last_run_row = 0

    @classmethod
    def read(cls, table: Table, channels: list[Channel], units: list[Unit], is_history: bool) -> "Samples":
        if is_history and next(islice(table.grid.rows(), _SHORT, None), None):
            with suppress(NotClean):
                return cls(table, channels, units, is_history).by_columns()
        return cls(table, channels, units, is_history).by_cells()

    def by_columns(self) -> "Samples":
        from tubescf.reading.clean_columns import clean_batches

        if self.timeline and self.timeline.date:
            raise NotClean
        columns = [channel.column for channel in self._channels]
        row = self._table.first_row
        for values, times in clean_batches(self._table, columns, self.timeline.column if self.timeline else None):
            values = values * self._scales
            if np.abs(values).max() >= GREATEST:
                raise NotClean
            self._add(row + np.arange(len(values)), values, None if times is None else np.column_stack([times, times]))
            row += len(values)
        return self

    def by_cells(self) -> "Samples":
        others = [column.index for column in self._table.columns if not column.holds_values]
        rows: list[int] = []
        values: list[list[float]] = []
        times: list[tuple[float, float]] = []
        for row, cells in self._table.rows():
            if any(is_summary(cells[index]) and self._is_left_out(row, index, cells) for index in others):
                continue
            rows.append(row)
            values.append([self._number(row, place, cells) for place in range(len(self._channels))])
            if self.timeline:
                times.append(self.timeline.read(row, cells))
            if len(rows) == _BATCH:
                self._add(np.array(rows), np.array(values), np.array(times))
                for held in (rows, values, times):
                    held.clear()
        if rows:
            self._add(np.array(rows), np.array(values), np.array(times))
        self._settle_units()
        return self

    def _add(self, rows: Ints, values: Floats, times: Floats | None) -> None:
        if not len(self.spool):
            self.first_row = int(rows[0])
            self.last_row = self.first_row - 1
        starts = np.flatnonzero(np.diff(rows, prepend=self.last_row) > 1)
        self.breaks += len(starts)
        self.last_run = len(rows) - int(starts[-1]) if len(starts) else self.last_run + len(rows)
        self.last_run_row = int(rows[starts[-1]]) if len(starts) else self.last_run_row
        self.last_row = int(rows[-1])
        self.least = np.minimum(self.least, values.min(0))
        self.greatest = np.maximum(self.greatest, values.max(0))
        self.spool.add(values)
        if self.timeline and times is not None:
            self.timeline.add(rows, times)

    def _is_left_out(self, row: int, index: int, cells: list[Cell]) -> bool:
        """Of a row with a word such as Max in one cell. In a note, that may only mark a real sample."""
        table = self._table
        column = table.columns[index]
        word = str(cells[index])
        is_total = bool(re.search(rf"\b(?:{TOTALS})\b", plain(word)))
        is_ordering = is_order(column.key or "") or not column.written
        if is_ordering and (self._is_history or is_total):
            table.pass_over(row, "summary")
            return True
        if self.timeline and cells[self.timeline.column.index] != "":
            return False
        is_note = plain(column.written) in REMARKS
        if not is_note and (self._is_history or is_total):
            raise InputError(
                f"{table.where(row, column)}: {word!r} looks like a summary of other rows. Remove the row, or if it "
                "is data, the word."
            )
        table.warn(f"a row marked {word!r} was read as data. If it sums up other rows, remove it.")
        return False

    def _number(self, row: int, place: int, cells: list[Cell]) -> float:
        channel = self._channels[place]
        cell = cells[channel.column.index]
        is_count = channel.load == CYCLES
        value, own_unit = self._table.quantity(row, channel.column, cell, is_count) or (np.nan, "")
        size = self.units[place].size
        if own_unit:
            size = size_of(own_unit, kind_of_load(channel.load)) or np.nan
            self._own_units[place][own_unit] = size
        elif value:
            self._has_bare[place] = True
        value *= channel.factor * size
        if not (abs(value) < GREATEST and (value >= 0 or not is_count)):
            raise InputError(
                f"{self._table.where(row, channel.column)}: {quoted(cell)} is not a usable number.{_cause(cell)} Mend "
                "it, or remove the row."
            )
        return value

    def _settle_units(self) -> None:
        for place, own in enumerate(self._own_units):
            unit = self.units[place]
            other = next((name for name, size in own.items() if not isclose(size, unit.size)), None)
            if other and (unit.source != DEFAULT or self._has_bare[place]):
                raise InputError(
                    f"{self._table.where(None, self._channels[place].column)}: some cells are in {other}, but the "
                    f"column is in {unit.name} ({unit.source}). Use one unit."
                )
            if own and unit.source == DEFAULT:
                self.units[place] = replace(unit, name=", ".join(own), size=next(iter(own.values())), source="cells")


def _cause(cell: Cell) -> str:
    if isinstance(cell, Formatted):
        return " Its number format shows a unit that does not fit."
    text = str(cell)
    if is_error(cell):
        return " It is a spreadsheet's error value."
    if text.startswith("="):
        return " The formula sums up other rows, or was never calculated."
    if parse_instant(text):
        return " A spreadsheet may have turned the number into a date."
    if text[:1].isalpha() and not is_data(cell):
        return " If a second table starts here, give it a file or sheet of its own."
    return ""
