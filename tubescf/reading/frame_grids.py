"""Tables in memory: DataFrames, arrays, and dictionaries or lists of them."""

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from tubescf.errors import InputError
from tubescf.reading.grids import Cell, Grid, NotClean, Rows, tidy

_BATCH = 50_000  # rows


class FrameGrid(Grid):
    """The first row of data is row 1, so the header's rows are numbered up to 0."""

    def __init__(self, data: Any) -> None:
        self.name = f"the {'array' if isinstance(data, np.ndarray) else type(data).__name__}"
        try:
            frame = _as_frame(data)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"{self.name} is no table: {error}. Give a file, a DataFrame, or named columns of one length."
            ) from None
        self._above = _rows_above(frame)
        self._columns = [frame.iloc[:, index] for index in range(frame.shape[1])]
        self._length = len(frame)
        # The index goes last, so that the columns keep their numbers.
        for level, name in _index_names(frame):
            self._columns.append(frame.index.get_level_values(level).to_series())
            if self._above:
                header = self._above[-frame.columns.nlevels]
                header.append(name)

    def rows(self) -> Rows:
        yield from enumerate(map(list, self._above), 1 - len(self._above))
        for number, values in enumerate(zip(*self._columns, strict=True), 1):
            yield number, [_cell(value) for value in values]

    def batches(self, first_row: int) -> Iterator[list[Any]]:
        import pyarrow as pa

        if first_row < 1:
            raise NotClean
        for start in range(first_row - 1, self._length, _BATCH):
            try:
                yield [pa.array(column.iloc[start : start + _BATCH]) for column in self._columns]
            except (pa.ArrowException, TypeError, ValueError, OverflowError):
                raise NotClean from None


def _as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, Mapping):
        return pd.DataFrame({_with_unit(name, column): _as_column(column) for name, column in data.items()})
    if isinstance(data, pd.Series):
        return data.to_frame()
    if hasattr(data, "to_pandas"):  # Arrow, Polars and xarray
        return pd.DataFrame(data.to_pandas())
    if _unit_of(data):
        raise ValueError("its unit would be lost")
    return data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)


def _unit_of(column: Any) -> str:
    """That of an array from Pint or Astropy."""
    if isinstance(column, pd.Series | pd.DataFrame | pd.Index):
        return ""
    return str(getattr(column, "units", getattr(column, "unit", "")))


def _with_unit(name: object, column: Any) -> object:
    return f"{name} ({_unit_of(column)})" if _unit_of(column) else name


def _as_column(column: Any) -> Any:
    if np.ndim(column) != 1:
        raise ValueError("each column must be a list or an array of one dimension")
    return getattr(column, "magnitude", column) if _unit_of(column) else column


def _rows_above(frame: pd.DataFrame) -> list[list[Cell]]:
    """The names of the columns, level by level, under any units in `attrs`. A plain array has none."""
    if list(frame.columns) == list(range(frame.shape[1])):
        return []
    names = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    rows: list[list[Cell]] = [[_header(name) for name in level] for level in names]
    units = frame.attrs.get("units", frame.attrs.get("unit"))
    if isinstance(units, Mapping):
        rows.insert(0, [str(units.get(name, "")) for name in frame.columns])
    elif units:
        rows.insert(0, [f"units: {units}"])
    return rows


def _header(name: object) -> str:
    text = tidy(str(name))
    return "" if text.startswith("Unnamed: ") else text  # as pandas calls a column that had no name


def _index_names(frame: pd.DataFrame) -> Iterator[tuple[int, str]]:
    """The levels of the index that say something, and a header for each."""
    for level, name in enumerate(frame.index.names):
        kind = frame.index.get_level_values(level).dtype.kind
        if name is not None:
            yield level, str(name)
        elif kind in "fmM":
            yield level, "time"
        elif not isinstance(frame.index, pd.RangeIndex):
            yield level, "index"


def _cell(value: Any) -> Cell:
    if isinstance(value, pd.Timedelta):
        return f"{value.total_seconds():e} s" if value.nanoseconds else f"{value.total_seconds():.6f} s"
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else str(value)  # type: ignore[operator]
    return tidy(str(value))
