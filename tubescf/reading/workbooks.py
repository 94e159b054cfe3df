"""The worksheets of an XLSX workbook, as they look on the screen."""

import io
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import get_column_letter

from tubescf.errors import InputError
from tubescf.reading.grids import Cell, Formatted, Grid, Rows, tidy
from tubescf.reading.sheet_layout import Merge, SheetLayout, read_layout
from tubescf.reading.units import kind_of

MOST_UNPACKED_BYTES = 2_000_000_000
_LAST_ROW = 1_048_576  # of a worksheet
_STYLES = "xl/styles.xml"
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')  # in a number format


class SheetGrid(Grid):
    def __init__(self, path: Path, sheet: Any) -> None:
        self.name = str(path)
        self.sheet = sheet.title
        self.is_hidden = sheet.sheet_state != "visible"
        self._sheet = sheet
        sheet.reset_dimensions()  # some programs state them wrongly

    @cached_property
    def _layout(self) -> SheetLayout:
        with _readable(self.name), self._sheet._get_source() as source:  # openpyxl has no public way to the XML
            return read_layout(source)

    @cached_property
    def _merges_by_top(self) -> dict[int, list[Merge]]:
        found: dict[int, list[Merge]] = {}
        for merge in self._layout.merges:
            found.setdefault(merge.top, []).append(merge)
        return found

    @cached_property
    def _wide_merges(self) -> list[Merge]:
        return [merge for merge in self._layout.merges if merge.right > merge.left]

    def rows(self) -> Rows:
        running: list[tuple[Merge, Cell]] = []  # cells that are merged downwards
        for number, cells in self._stored_rows():
            for column, formula in self._layout.formulas.get(number, {}).items():
                _put(cells, column, formula)  # as text, so that it is taken neither for a value nor for a blank
            running = [(merge, cell) for merge, cell in running if merge.bottom >= number]
            for merge, cell in running:
                _put(cells, merge.left, cell)
            for merge in self._merges_by_top.get(number, ()):
                if merge.left <= len(cells):
                    running.append((merge, cells[merge.left - 1]))
            yield number, cells

    def spread(self, number: int, cells: list[Cell]) -> list[Cell]:
        cells = list(cells)
        for merge in self._wide_merges:
            if merge.top <= number <= merge.bottom:
                for index in range(merge.left, min(merge.right, len(cells))):
                    cells[index] = cells[merge.left - 1]
        return cells

    def doubts(self, first_row: int, last_row: int, columns: list[int]) -> list[str]:
        layout = self._layout
        found = []
        hidden = [range(max(rows.start, first_row), min(rows.stop, last_row + 1)) for rows in layout.hidden_rows]
        if hidden := [rows for rows in hidden if rows]:
            count = sum(map(len, hidden))
            found.append(f"hidden or filtered rows were read like the others: {count:,}, from row {hidden[0].start}.")
        for index in columns:
            if any(index + 1 in span for span in layout.hidden_columns):
                found.append(f"column {get_column_letter(index + 1)} is hidden, and was read like the others.")
        for merge in layout.merges:
            if first_row <= merge.top <= last_row and any(merge.left <= index + 1 <= merge.right for index in columns):
                corner = f"{get_column_letter(merge.left)}{merge.top}"
                found.append(f"a merged cell, such as {corner}, gave its value to every cell that it covers.")
                break
        return found

    def _stored_rows(self) -> Rows:
        with _readable(self.name):
            for number, cells in enumerate(self._sheet.iter_rows(), 1):
                if number > _LAST_ROW:
                    raise ValueError(f"a sheet has at most {_LAST_ROW:,} rows")
                yield number, [_shown(cell) for cell in cells]


def sheet_grids(path: Path) -> list[Grid]:
    with _readable(str(path)), warnings.catch_warnings(action="ignore"):
        with ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError(f"it unpacks to more than {MOST_UNPACKED_BYTES / 1e9:g} GB, which is the limit")
        content = io.BytesIO(path.read_bytes())  # so that no file stays open
        try:
            book = load_workbook(content, read_only=True, data_only=True, keep_links=False)
        except (TypeError, ValueError, IndexError):
            book = load_workbook(_without_decoration(content), read_only=True, data_only=True, keep_links=False)
        return [SheetGrid(path, sheet) for sheet in book.worksheets]


@contextmanager
def _readable(name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # a damaged workbook makes zipfile, expat and openpyxl raise nearly anything
        raise InputError(f"{name} is not a workbook that can be read: {error}. Save it as .xlsx or .csv.") from None


def _without_decoration(content: io.BytesIO) -> io.BytesIO:
    """A copy whose styles are only number formats. openpyxl refuses fills and fonts that Excel accepts."""
    copy = io.BytesIO()
    with ZipFile(content) as old, ZipFile(copy, "w") as new:
        for name in old.namelist():
            if name != _STYLES:
                with old.open(name) as source, new.open(name, "w") as target:
                    shutil.copyfileobj(source, target)
        styles = ElementTree.fromstring(old.read(_STYLES))
        for part in list(styles):
            if not part.tag.endswith(("numFmts", "cellXfs")):
                styles.remove(part)
        for style in styles.findall("{*}cellXfs/*"):
            number_format = style.get("numFmtId", "0")
            style.clear()
            style.set("numFmtId", number_format)
        new.writestr(_STYLES, ElementTree.tostring(styles))
    return copy


def _put(cells: list[Cell], column: int, cell: Cell) -> None:
    cells.extend([""] * (column - len(cells)))
    cells[column - 1] = cell


def _shown(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(value) not in (int, float):
        return tidy(str(value))
    try:
        unit = _unit_of_format(cell.number_format)
    except IndexError:  # the workbook lacks the style that the cell names
        unit = ""
    if unit:
        return Formatted(100 * value if unit == "%" else float(value), unit)
    return float(value)


@lru_cache(maxsize=256)
def _unit_of_format(number_format: str) -> str:
    positive = number_format.partition(";")[0]
    if "%" in _LITERAL.sub("", positive):
        return "%"
    literal = "".join(text or character for text, character in _LITERAL.findall(positive)).strip()
    return literal if literal != "%" and kind_of(literal) else ""
