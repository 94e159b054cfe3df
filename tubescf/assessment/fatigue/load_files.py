"""Force histories and block spectra in CSV or XLSX tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import InputError
from tubescf.reading.tables import REMARKS, Cell, Column, Table
from tubescf.reading.values import plain, suggest

CHUNK = 50_000  # samples in memory at a time
_PASSED_OVER = ("time", "t", "step", "sample", "index", "date", "timestamp", "block", "name", "no", *REMARKS)
_FORCES = {"": 1.0, "kn": 1.0, "n": 1e-3, "mn": 1e3}
_MOMENTS = {"": 1.0, "knm": 1.0, "nm": 1e-3, "mnm": 1e3, "nmm": 1e-6, "knmm": 1e-3}


@dataclass(frozen=True)
class History:
    table: Table
    loads: list[str]
    repeat: float

    @classmethod
    def open(cls, path: Path, names: Sequence[str], repeat: float, encoding: str | None) -> "History":
        table = _open(path, names, encoding)
        history = cls(table, [c.key for c in table.columns if c.key and c.key in names], repeat)
        if len(next(history.chunks(), ())) < 2:
            raise InputError(f"{path} has fewer than two samples. Give a row of forces for each instant.")
        return history

    def chunks(self) -> Iterator[Floats]:
        """(samples, loads) in kN and kNm."""
        rows = _numbers(self.table, self.loads)
        while chunk := list(islice(rows, CHUNK)):
            yield np.array(chunk)


def read_spectrum(path: Path, names: Sequence[str], encoding: str | None) -> list[tuple[dict[str, float], float]]:
    """Each block's ranges and cycles."""
    table = _open(path, [*names, "cycles"], encoding)
    keys = [column.key for column in table.columns]
    loads = [name for name in names if name in keys]
    if "cycles" not in keys or not loads:
        raise InputError(f"{path}: a spectrum needs a column named cycles, and one of ranges, such as {names[0]}.")
    blocks = [(dict(zip(loads, row, strict=False)), row[-1]) for row in _numbers(table, [*loads, "cycles"]) if row[-1]]
    if not blocks:
        raise InputError(f"{path} has no cycles below its header. Add a row for each block.")
    return blocks


def _open(path: Path, names: Sequence[str], encoding: str | None) -> Table:
    spelled = {name.replace("-", ""): name for name in names} | {word: f"tag.{word}" for word in _PASSED_OVER}

    def key_of(text: str) -> str | None:
        return text if text.startswith("tag.") else spelled.get(re.sub(r"[\s_.-]", "", text))

    table = Table(path, key_of, " and ".join(names[:2]), encoding)
    for column in table.columns:
        if column.written and column.key is None:
            mend = suggest(plain(column.written), names) or f" Use: {', '.join(names)}."
            raise InputError(f"{table.where(None, column)}: unknown load.{mend} To pass it over, start it with 'tag.'.")
    if not any(column.key in names for column in table.columns):
        raise InputError(f"{path}: no column is a load. Name them such as {', '.join(names[:3])}.")
    return table


def _numbers(table: Table, keys: Sequence[str]) -> Iterator[list[float]]:
    wanted = [(i, c, _scale(table, c)) for key in keys for i, c in enumerate(table.columns) if c.key == key]
    for row, cells in table.rows():
        yield [_number(table, row, column, cells[i]) * scale for i, column, scale in wanted]


def _number(table: Table, row: int, column: Column, cell: Cell) -> float:
    value = table.value(row, column, cell)
    if isinstance(value, str) or not (0 if column.key == "cycles" else -1e15) <= value < 1e15:
        raise InputError(f"{table.where(row, column)}: {cell!r} is not a usable number. Mend it, or remove the row.")
    return value


def _scale(table: Table, column: Column) -> float:
    is_moment = re.search("ipb|opb", str(column.key))
    units = {"": 1.0, "n": 1.0} if column.key == "cycles" else _MOMENTS if is_moment else _FORCES
    if (unit := re.sub(r"[ .·*-]", "", column.unit)) not in units:
        raise InputError(f"{table.where(None, column)}: the unit {column.unit} does not fit. Use kN and kNm.")
    return units[unit]
