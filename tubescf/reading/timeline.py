"""The column that orders a table's rows, and whether it runs evenly forwards."""

from dataclasses import dataclass
from itertools import islice
from math import isfinite

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import InputError
from tubescf.reading.cells import is_summary
from tubescf.reading.clock import DAY, parse_instant
from tubescf.reading.columns import Column
from tubescf.reading.grids import Cell, Formatted
from tubescf.reading.tables import Table
from tubescf.reading.text import quoted
from tubescf.reading.units import parse_quantity

TIME = "order.time"
SHORT_TIME = "order.t"
DATE = "order.date"
COUNTER = "order.counter"

_SAMPLED_ROWS = 50
_LONGEST_STEP_OVER_MIDNIGHT = 3600.0  # seconds
_EVEN_WITHIN = 0.25  # of the usual step, since times are rounded
_EVEN_SHARE = 0.7  # of the steps
_GAP_IF_EVEN = 1.75  # usual steps
_GAP_IF_UNEVEN = 20.0


@dataclass
class _Tally:
    count: int = 0
    first_row: int = 0

    def add(self, rows: Ints) -> None:
        if len(rows) and not self.count:
            self.first_row = int(rows[0])
        self.count += len(rows)


class _Steps:
    """The steps from row to row, under one reading of the column."""

    def __init__(self, wraps: bool) -> None:
        self._wraps = wraps
        self._last = np.empty(0)
        self._gap = np.inf
        self.usual = 0.0
        self.span = 0.0
        self.rises = _Tally()
        self.falls = _Tally()
        self.repeats = _Tally()
        self.gaps = _Tally()
        self.invalid = _Tally()

    @property
    def turns_back(self) -> bool:
        return bool(self.rises.count and self.falls.count)

    def add(self, rows: Ints, times: Floats) -> None:
        self.invalid.add(rows[np.isnan(times)])
        steps = np.diff(np.concatenate([self._last, times]))
        rows = rows[len(rows) - len(steps) :]
        self._last = times[-1:]
        if self._wraps:
            steps[(steps > -DAY) & (steps < _LONGEST_STEP_OVER_MIDNIGHT - DAY)] += DAY
        sizes = np.abs(steps)
        if not self.usual and len(moves := sizes[sizes > 0]):
            self.usual = float(np.median(moves))
            is_even = np.mean(np.abs(moves / self.usual - 1) < _EVEN_WITHIN) >= _EVEN_SHARE
            self._gap = self.usual * (_GAP_IF_EVEN if is_even else _GAP_IF_UNEVEN)
        self.span += float(steps.sum())
        self.rises.add(rows[steps > 0])
        self.falls.add(rows[steps < 0])
        self.repeats.add(rows[steps == 0])
        self.gaps.add(rows[sizes > self._gap])


class Timeline:
    """01/02/2026 and 1.000 have two readings each. Both are followed, and the one that runs better is judged."""

    def __init__(self, table: Table, column: Column, date: Column | None, is_clock: bool, has_date: bool) -> None:
        self._table = table
        self.column = column
        self.date = date  # a second column, beside a time of day
        self.unit = "s" if is_clock else column.unit
        self._readings = [_Steps(wraps=is_clock and not has_date and not date) for _ in range(2)]

    @classmethod
    def of(cls, table: Table) -> "Timeline | None":
        """From the table's time, or else from a column that numbers its rows."""
        top = [cells for _, cells in islice(table.rows(), _SAMPLED_ROWS)]

        def is_readable(column: Column) -> bool:
            cells = [row[column.index] for row in top if not is_summary(row[column.index])]
            return 2 * sum(_readings(cell) is not None for cell in cells) > len(cells)

        ordered = [column for key in (TIME, SHORT_TIME, DATE, COUNTER) for column in table.columns if column.key == key]
        ordered += [column for column in table.columns[:1] if not column.written]
        readable = [column for column in ordered if is_readable(column)]
        if top and ordered and ordered[0].key in (TIME, SHORT_TIME) and ordered[0] not in readable:
            table.warn(f"column {ordered[0].written!r} holds no times that can be read, so their order is unchecked.")
        if not readable:
            return None
        column = readable[0]
        instant = next(filter(None, (parse_instant(str(row[column.index])) for row in top)), None)
        date = None
        if instant and not instant.has_date:
            date = next((other for other in readable if other.key == DATE and other is not column), None)
        return cls(table, column, date, instant is not None, bool(instant and instant.has_date))

    @property
    def is_time(self) -> bool:
        return self.column.key in (TIME, SHORT_TIME, DATE)

    @property
    def span(self) -> float:
        return abs(self._best.span)

    @property
    def usual_step(self) -> float:
        return self._best.usual

    def read(self, row: int, cells: list[Cell]) -> tuple[float, float]:
        """Both readings of one row."""
        time = self._read(row, self.column, cells)
        if not self.date:
            return time
        day = self._read(row, self.date, cells)
        return time[0] + day[0], time[1] + day[1]

    def add(self, rows: Ints, times: Floats) -> None:
        """`times` is (rows, 2)."""
        for steps, reading in zip(self._readings, times.T, strict=True):
            steps.add(rows, reading)

    def check(self, way_out: str) -> None:
        """Refuses time that turns back, and warns of lesser faults. `way_out` says how to turn the check off."""
        steps = self._best
        table = self._table
        name = f"column {self.column.written or 1!r}"
        if steps.invalid.count:
            raise InputError(f"{table.where(steps.invalid.first_row, self.column)}: there is no such date. Mend it.")
        if steps.turns_back:
            is_rising = steps.rises.count >= steps.falls.count
            row = steps.falls.first_row if is_rising else steps.rises.first_row
            if self.is_time:
                raise InputError(
                    f"{table.where(row, self.column)}: time runs backwards here. Sort the rows, and give each record a "
                    f"[[load]] of its own. If the order is right, {way_out}."
                )
            table.warn(f"{name} turns back at row {row}. The rows were counted as one record, in the order given.")
            return
        if steps.falls.count:
            table.warn(f"{name} runs backwards throughout. The rows were counted in the order given.")
        if steps.repeats.count and self.column.key != DATE:
            table.warn(
                f"{name} repeats its last value in {steps.repeats.count:,} of the rows, first in row "
                f"{steps.repeats.first_row}. All were counted, which is wrong if they belong to different members."
            )
        if steps.gaps.count:
            table.warn(
                f"{name} has a gap before row {steps.gaps.first_row} ({steps.gaps.count:,} in all), against its usual "
                f"step of {steps.usual:.4g}. Cycles in a gap are not counted."
            )

    @property
    def _best(self) -> _Steps:
        return min(self._readings, key=lambda steps: (steps.invalid.count, steps.turns_back, steps.gaps.count))

    def _read(self, row: int, column: Column, cells: list[Cell]) -> tuple[float, float]:
        found = _readings(cells[column.index])
        if found is None:
            raise InputError(
                f"{self._table.where(row, column)}: {quoted(cells[column.index])} is no "
                f"{'time' if self.is_time else 'number'}, so the row may be no sample. Mend it, or remove the row."
            )
        return found


def _readings(cell: Cell) -> tuple[float, float] | None:
    if isinstance(cell, Formatted):
        return cell.number, cell.number
    if not isinstance(cell, str):
        return cell, cell
    if quantity := parse_quantity(cell):
        with_point = quantity.numeral.value(".")
        return (with_point, quantity.numeral.value(",")) if isfinite(with_point) else None
    instant = parse_instant(cell)
    return (instant.day_first, instant.month_first) if instant else None
