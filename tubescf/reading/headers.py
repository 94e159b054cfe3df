"""Finding a table in a file: its sheet, its delimiter and its header row."""

import re
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path

from tubescf.errors import InputError
from tubescf.reading.cells import is_data, unit_in
from tubescf.reading.columns import Column, Vocabulary, read_header
from tubescf.reading.grids import Cell, Grid, Row
from tubescf.reading.text import plain, quoted
from tubescf.reading.text_grids import text_grids

MOST_TITLE_ROWS = 500
_MOST_CELLS = 50_000  # that are searched for a header
_ROWS_OF_DATA = 3  # rows of numbers that make a sheet look like a table
_SIZES = re.compile(r"\d ?[xX×] ?\d")
_NUMBERS_ONLY = re.compile(r"(?:[\d\s.,;:|/+-]|(?<=[\d.])[eEdD])*+")


@dataclass(frozen=True)
class Header:
    grid: Grid
    row: int  # where the table has no header, the row before its first
    columns: list[Column]
    above: list[Row]
    is_enough: bool
    fits: bool  # the first row of data is as wide

    @property
    def rank(self) -> tuple[int, ...]:
        values = sum(column.holds_values for column in self.columns)
        known = sum(column.key is not None for column in self.columns)
        return self.is_enough, values, known, self.fits


@dataclass(frozen=True)
class Found:
    header: Header
    other_sheets: list[str]
    warnings: list[str]


def find_table(source: object, vocabulary: Vocabulary, encoding: object = None, sheet: object = None) -> Found:
    """`source` is a path, or a table in memory. The header is the row with most known names."""
    grids = _grids(source, encoding)
    if grids and grids[0].sheet:
        return _in_workbook(grids, vocabulary, sheet)
    if not grids:
        raise InputError(f"{source} has no worksheet. Save the table as .xlsx or .csv.")
    if sheet is not None:
        raise InputError(f"sheet = {quoted(sheet)} would be ignored, since {grids[0].name} is no workbook. Remove it.")
    headers = []
    failures = []
    for grid in grids:
        try:
            headers += _headers(grid, vocabulary)
        except InputError as error:  # with the wrong delimiter, quotes may not pair up
            failures.append(error)
    if not headers:
        raise failures[0] if failures else _no_header(grids[0].name, vocabulary)
    if failures and not any(header.is_enough and header.fits for header in headers):
        raise failures[0]
    return Found(_best(headers, vocabulary), [], [])


def _grids(source: object, encoding: object) -> list[Grid]:
    if not isinstance(source, str | PathLike):
        from tubescf.reading.frame_grids import FrameGrid  # pandas is slow to import

        return [FrameGrid(source)]
    path = Path(source)
    try:
        if path.exists() and not path.is_file():
            raise ValueError("it is not a plain file")
        with path.open("rb") as file:
            start = file.read(8)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot read {path}: {cause}. Give the path of a .csv or .xlsx table.") from None
    if start.startswith(b"PK\3\4"):
        from tubescf.reading.workbooks import sheet_grids  # so is openpyxl

        return sheet_grids(path)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as .xlsx or .csv.")
    if start.startswith((b"\x1f\x8b", b"PAR1", b"\x93NUMPY", b"\x89HDF", b"TDSm")) or path.suffix.lower() == ".outb":
        raise InputError(f"{path} is a binary or packed file. Save it as text, or pass a DataFrame from Python.")
    return text_grids(path, start, encoding)


def _no_header(label: str, vocabulary: Vocabulary) -> InputError:
    return InputError(f"{label}: no header row was found in the first {MOST_TITLE_ROWS} rows. {vocabulary.advice}")


def _best(headers: list[Header], vocabulary: Vocabulary) -> Header:
    if vocabulary.positions:
        return max(headers, key=lambda header: len(header.columns))
    best = max(headers, key=lambda header: header.rank)
    for other in headers:
        between = [cells for number, cells in best.above if number > other.row]
        if other.grid is best.grid and other.is_enough and other.fits and any(map(_holds_numbers, between)):
            raise InputError(
                f"{best.grid.label} has a table at row {other.row}, and another at row {best.row}. Give each its own "
                "file or sheet."
            )
    return best


def _in_workbook(grids: list[Grid], vocabulary: Vocabulary, sheet: object) -> Found:
    name = grids[0].name
    if sheet is not None:
        chosen = _named_sheet(grids, sheet)
        if not (headers := _headers(chosen, vocabulary)):
            raise _no_header(chosen.label, vocabulary)
        return Found(_best(headers, vocabulary), [grid.sheet for grid in grids if grid is not chosen], [])
    by_sheet = {grid: _headers(grid, vocabulary) for grid in grids}
    tables = [grid for grid in grids if any(header.is_enough for header in by_sheet[grid])]
    visible = [grid for grid in tables if not grid.is_hidden]
    if len(visible) > 1 or (tables and not visible):
        listed = ", ".join(f"{grid.sheet!r} (hidden)" if grid.is_hidden else repr(grid.sheet) for grid in tables)
        raise InputError(f"{name} has tables on these sheets: {listed}. Name the one to read with sheet (or --sheet).")
    headers = [header for grid in grids if not grid.is_hidden for header in by_sheet[grid]]
    if not headers:
        raise _no_header(name, vocabulary)
    best = _best(headers, vocabulary)
    others = [grid for grid in grids if grid is not best.grid]
    warnings = [
        f"{name}: only sheet {best.grid.sheet!r} was read, though {'hidden ' if grid.is_hidden else ''}sheet "
        f"{grid.sheet!r} holds data too. Name the sheet to be sure."
        for grid in others
        if grid in tables or sum(_holds_numbers(cells) for _, cells in _top_rows(grid)) >= _ROWS_OF_DATA
    ]
    return Found(best, [grid.sheet for grid in others], warnings)


def _named_sheet(grids: list[Grid], sheet: object) -> Grid:
    exact = [grid for grid in grids if grid.sheet == str(sheet)]
    alike = [grid for grid in grids if plain(grid.sheet) == plain(str(sheet))]
    if len(exact or alike) != 1:
        listed = ", ".join(repr(grid.sheet) for grid in grids)
        raise InputError(f"sheet = {quoted(sheet)} is not in {grids[0].name}. Use one of: {listed}.")
    return (exact or alike)[0]


def _top_rows(grid: Grid) -> list[Row]:
    rows = []
    cells = 0
    for row in islice(grid.rows(), MOST_TITLE_ROWS):
        rows.append(row)
        cells += len(row[1])
        if cells > _MOST_CELLS:
            break
    return rows


def _headers(grid: Grid, vocabulary: Vocabulary) -> list[Header]:
    """Each row that might be the header."""
    rows = _top_rows(grid)
    if vocabulary.positions:
        return _by_position(grid, rows, vocabulary)
    found = []
    for place, (number, cells) in enumerate(rows):
        if _NUMBERS_ONLY.fullmatch(" ".join(map(str, cells))):
            continue  # it saves time
        columns = _columns(cells, vocabulary)
        if keys := {column.key for column in columns if column.key}:
            data = next((cells for _, cells in rows[place + 1 :] if _is_row_of_data(cells, vocabulary)), [])
            fits = _width(data) == len(columns)
            if fits or not grid.is_spaced:  # or else any title that names a column would be a header
                found.append(Header(grid, number, columns, rows[:place], vocabulary.is_enough(keys), fits))
    return found


def _by_position(grid: Grid, rows: list[Row], vocabulary: Vocabulary) -> list[Header]:
    """The table starts at the first row of numbers, or at the rows of text just above that are as wide."""
    first = next((place for place, (_, cells) in enumerate(rows) if _has_numbers_at(cells, vocabulary)), None)
    if first is None:
        return []
    width = _width(rows[first][1])
    top = first
    while top and _width(rows[top - 1][1]) == width:
        top -= 1
    number, cells = rows[top]
    if top == first or all(cell == "" or unit_in(cell) is not None for cell in cells):
        if grid.delimiter == "," and width == 2 and set(vocabulary.positions) == {0}:
            raise InputError(f"{grid.label}: its commas may be decimal, or part two columns. Add a header row.")
        columns = [Column(index, f"column {index + 1}", vocabulary.positions.get(index)) for index in range(width)]
        return [Header(grid, number - 1, columns, rows[:top], True, True)]
    return [Header(grid, number, _columns(cells, vocabulary), rows[:top], True, True)]


def _has_numbers_at(cells: list[Cell], vocabulary: Vocabulary) -> bool:
    if max(vocabulary.positions) >= len(cells):
        return False
    return any(is_data(cells[index]) for index in vocabulary.positions) and _holds_numbers(cells)


def _columns(cells: list[Cell], vocabulary: Vocabulary) -> list[Column]:
    return [read_header(index, str(cell), vocabulary) for index, cell in enumerate(cells[: _width(cells)])]


def _width(cells: list[Cell]) -> int:
    return next((index + 1 for index in reversed(range(len(cells))) if cells[index] != ""), 0)


def _is_row_of_data(cells: list[Cell], vocabulary: Vocabulary) -> bool:
    if not cells or str(cells[0]).startswith("#"):
        return False
    return _holds_numbers(cells) if vocabulary.is_numeric else any(map(_has_digit, cells))


def _has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, str(cell)))


def _holds_numbers(cells: list[Cell]) -> bool:
    """Whether at least half of its cells do, or are sizes such as 273x12.5."""
    filled = [cell for cell in cells if cell != ""]
    numbers = sum(is_data(cell) or bool(_SIZES.search(str(cell))) for cell in filled)
    return bool(filled) and 2 * numbers >= len(filled)
