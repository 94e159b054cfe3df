"""Force histories and block spectra from text files, workbooks, DataFrames and arrays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.channels import CYCLES, Channel, open_channels
from tubescf.assessment.fatigue.load_units import DEFAULT, check_defaults, kind_of_load, resolve_units
from tubescf.assessment.fatigue.record import ColumnRead, TableRead, TimeRead
from tubescf.assessment.fatigue.samples import Samples
from tubescf.assessment.fatigue.spool import Spool
from tubescf.errors import InputError
from tubescf.reading.tables import Table

OPTIONS = ("encoding", "sheet", "columns", "units")  # the keys of a [[load]] that say how to read its table
_NO_READING = (-999.25, -999, 6999, 7999, 9999, 99999, 999999, -6999, -7999, -9999, -99999, -999999)  # of loggers
_MOST_SUMMARY_ROWS = 8


@dataclass(frozen=True)
class History:
    name: str
    loads: list[str]
    repeat: float
    samples: Spool = field(repr=False)

    def chunks(self) -> Iterator[Floats]:
        """(samples, loads) in kN and kNm."""
        return self.samples.chunks()


@dataclass(frozen=True)
class LoadTable:
    loads: list[str]  # with cycles, in a spectrum
    samples: Spool
    record: TableRead
    warnings: list[str]

    def as_history(self, name: str = "") -> History:
        sheet = f", sheet {self.record.sheet}" if self.record.sheet else ""
        return History(name or Path(self.record.file).name + sheet, self.loads, self.record.repeat, self.samples)

    def blocks(self) -> Iterator[tuple[dict[str, float], float]]:
        """Each block's ranges, and its cycles with the repeats."""
        for chunk in self.samples.chunks():
            for row in chunk.tolist():
                ranges = dict(zip(self.loads, row, strict=True))
                if cycles := ranges.pop(CYCLES):
                    yield ranges, cycles * self.record.repeat


def read_load_table(
    kind: str, source: object, names: Sequence[str], repeat: float = 1.0, options: Mapping[str, Any] | None = None
) -> LoadTable:
    """`kind` is history or spectrum, `source` a path or a table in memory, and `names` the loads of the joint."""
    options = options or {}
    is_history = kind == "history"
    keys = list(names) if is_history else [*names, CYCLES]
    table, channels = open_channels(source, keys, options.get("columns"), options.get("encoding"), options.get("sheet"))
    loads = [channel.load for channel in channels]
    if not is_history and CYCLES not in loads:
        raise InputError(
            f"{table.label}: a spectrum needs a column named cycles, and one of ranges, such as {names[0]}."
        )
    samples = Samples.read(table, channels, resolve_units(table, channels, keys, options.get("units")), is_history)
    if is_history:
        _check_history(table, channels, samples, "columns" in options)
    else:
        _check_spectrum(table, samples, loads.index(CYCLES))
    check_defaults(table, channels, samples.units)
    for doubt in table.grid.doubts(samples.first_row, samples.last_row, [c.column.index for c in channels]):
        table.warn(doubt)
    if summaries := table.passed.get("summary"):
        table.warn(f"{summaries} did not count as data.")
    return LoadTable(loads, samples.spool, _record(kind, table, channels, samples, repeat), table.warnings)


def _check_history(table: Table, channels: list[Channel], samples: Samples, is_mapped: bool) -> None:
    if len(samples.spool) < 2:
        raise InputError(f"{table.label} has fewer than two samples. Give a row of forces for each instant.")
    if samples.timeline:
        samples.timeline.check("add time = false to columns" if is_mapped else "call the column tag.time")
    elif samples.breaks and samples.breaks < len(samples.spool) - 1:  # some files have a blank line after every row
        if _ends_in_summary(samples):
            raise InputError(
                f"{table.label}: the rows from {samples.last_run_row} stand apart, and repeat the greatest and the "
                "least value, as a summary does. Remove them, or if they are samples, the gap before them."
            )
        table.warn(
            f"the samples break off before row {samples.last_run_row}, and there is no time to check. All were "
            "counted as one record."
        )
    for channel, unit, *extremes in zip(channels, samples.units, samples.least, samples.greatest, strict=True):
        for written in np.array(extremes) / (unit.size * channel.factor):
            if np.isclose(written, _NO_READING, rtol=1e-12, atol=0).any():
                table.warn(
                    f"column {channel.column.written!r} reaches {written:g}, which loggers write for a missing "
                    "reading. It was counted as a load."
                )
        if extremes[0] == extremes[1] != 0:
            table.warn(f"column {channel.column.written!r} never changes, so it does no damage.")


def _ends_in_summary(samples: Samples) -> bool:
    body = len(samples.spool) - samples.last_run
    if samples.last_run > min(_MOST_SUMMARY_ROWS, body - 1):
        return False
    extremes = []
    tail = []
    for chunk in samples.spool.chunks():
        if len(part := chunk[: max(body, 0)]):
            extremes += [part.min(0), part.max(0)]
        tail.append(chunk[max(body, 0) :].copy())
        body -= len(chunk)
    last = np.vstack(tail)
    return bool(((last == np.min(extremes, 0)).any(0) & (last == np.max(extremes, 0)).any(0)).all())


def _check_spectrum(table: Table, samples: Samples, cycles: int) -> None:
    if not samples.greatest[cycles] > 0:
        raise InputError(f"{table.label} has no cycles below its header. Add a row for each block.")
    if "repeated header" in table.passed:
        table.warn(f"the header comes again in row {table.passed['repeated header'].rows[0]}. All blocks were added.")
    for place, remark in table.remarks.items():
        if "amplitude" in remark.lower():
            table.warn(f"{place} speaks of amplitudes, but the values were read as ranges. A range is twice as large.")


def _record(kind: str, table: Table, channels: list[Channel], samples: Samples, repeat: float) -> TableRead:
    columns = [
        ColumnRead(
            load=channel.load,
            header=channel.column.written,
            unit=unit.name,
            unit_stated=unit.source != DEFAULT,
            unit_source=unit.source,
            factor=channel.factor,
            least=float(least),
            greatest=float(greatest),
            range_unit=kind_of_load(channel.load),
        )
        for channel, unit, least, greatest in zip(channels, samples.units, samples.least, samples.greatest, strict=True)
    ]
    used = {channel.column.index for channel in channels}
    time = None
    if (line := samples.timeline) and line.is_time:
        time = TimeRead(line.column.written, line.unit, line.span, line.usual_step)
        used |= {column.index for column in (line.column, line.date) if column}
    return TableRead(
        kind=kind,
        file=table.grid.name,
        sheet=table.grid.sheet or None,
        encoding=table.grid.encoding or None,
        rows=len(samples.spool),
        first_row=samples.first_row,
        last_row=samples.last_row,
        repeat=repeat,
        columns=columns,
        time=time,
        passed_rows=[rows for rows in table.passed.values() if rows.rows[0] > 0],
        passed_columns=[column.written for column in table.columns if column.written and column.index not in used],
        passed_sheets=table.other_sheets,
    )
