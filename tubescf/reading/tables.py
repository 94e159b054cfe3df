"""CSV and XLSX tables as people save them, read row by row."""

import codecs
import csv
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path
from zipfile import BadZipFile

from tubescf.errors import InputError
from tubescf.reading.toml_files import unicode_encoding
from tubescf.reading.values import plain

Cell = str | float
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")  # headers of free text
Rows = Iterator[tuple[int, list[Cell]]]  # each with its number as a spreadsheet shows it

_TITLE_ROWS, _SAMPLED_ROWS = 60, 2000
_CODE_PAGES = ("cp1252", "cp1253")  # Western, and Greek for headers such as beta
_UNIT = re.compile(r"[(\[]?\s*(mm|cm|m|in|°|deg|degrees?|rad|%|-|mpa|n/mm2|[km]?n[ .·*]?m{0,2}|s|sec)\s*[)\]]?")
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]*)[)\]]|(?:\sin\s|[\s_,/]\s*)(mm|deg|°|%|kn|knm|mpa))")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # thousands, or three decimals
_DECIMAL = re.compile(r"[-+]?(?:\d+|(?=[.,]\d))(?:([.,])\d*)?(?:e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")


@dataclass(frozen=True)
class Column:
    written: str
    key: str | None  # None if the header is not known
    unit: str


@dataclass(frozen=True)
class _Reading:
    rows: Callable[[], Rows]
    delimiter: str = ""
    guess: str = ""  # the code page, where the file does not say


class Table:
    """`key_of` gives the meaning of a header in lower case, or None. The header is the row with most such."""

    def __init__(self, path: Path, key_of: Callable[[str], str | None], wanted: str, encoding: str | None = None):
        self.path, best = path, 0
        for reading in _readings(path, encoding):
            for number, cells in islice(reading.rows(), _TITLE_ROWS):
                columns = [_column(str(cell), key_of) for cell in cells]
                if (known := sum(column.key is not None for column in columns)) > best:
                    best, self._reading, self._header_row, self.columns = known, reading, number, columns
        if not best:
            raise InputError(f"{path}: no header row was found. Name the columns, such as {wanted}.")
        self._take_unit_row()
        seen: dict[str, Column] = {}
        for column in self.columns:
            if column.key and (first := seen.setdefault(column.key, column)) is not column:
                raise InputError(
                    f"{self.where(self._header_row, column)}: it means {column.key}, as {first.written!r} does. "
                    "Rename or remove one."
                )
        self._marks = self._decimal_marks()

    @property
    def guessed_encoding(self) -> str:
        return self._reading.guess

    def where(self, row: int | None, column: Column) -> str:
        return f"{self.path}, row {row or self._header_row}, column {column.written!r}"

    def rows(self) -> Rows:
        """The rows that hold data, with one cell for each column."""
        header = [column.written for column in self.columns]
        for number, cells in self._reading.rows():
            filled = [cell for cell in cells if cell != ""]
            is_comment = len(filled) == 1 and str(filled[0]).startswith(("#", "```"))
            if number <= self._header_row or not filled or is_comment or cells == header:
                continue
            for index, (name, cell) in enumerate(zip_longest(header, cells, fillvalue="")):
                if cell != "" and not name and index:  # a first column without a name only numbers the rows
                    raise InputError(
                        f"{self.path}, row {number}, column {index + 1}: {cell!r} stands under no header. Name the "
                        "column. If a decimal comma split a cell, save the table with semicolons."
                    )
            yield number, (cells + [""] * len(header))[: len(header)]

    def value(self, row: int, column: Column, cell: Cell) -> Cell:
        """A number if the cell holds one, and otherwise its text."""
        if not isinstance(cell, str):
            return cell
        text = cell if cell.isascii() and cell.islower() == cell.isupper() else plain(cell)
        if either := _EITHER.fullmatch(text):
            delimiter, mark = self._reading.delimiter, either[1]
            if self._marks == {mark} or (mark == "." and not self._marks and delimiter != ";"):
                return float(text.replace(",", "."))
            if mark == delimiter == "," and self._marks == {"."}:
                return float(text.replace(",", ""))
            raise InputError(
                f"{self.where(row, column)}: {cell!r} is ambiguous. Write {text.replace(mark, '')} or {text}0."
            )
        if _DECIMAL.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        return cell

    def _take_unit_row(self) -> None:
        for number, cells in islice(self.rows(), 1):
            units = [_UNIT.fullmatch(plain(str(cell)) or "-") for cell in cells]
            if all(units):
                named = [unit[1].strip("-") for unit in units if unit]
                self.columns = [Column(c.written, c.key, u or c.unit) for c, u in zip(self.columns, named, strict=True)]
                self._header_row = number

    def _decimal_marks(self) -> set[str]:
        """The marks that the table uses where they can only be decimal."""
        marks = set()
        for _, cells in islice(self.rows(), _SAMPLED_ROWS):
            for column, cell in zip(self.columns, cells, strict=True):
                if isinstance(cell, str) and column.key and not is_label(column.key):
                    for token in re.findall(r"[\d.,]+", cell):
                        if not _EITHER.fullmatch(token) and (found := _DECIMAL.fullmatch(token)):
                            marks.add(found[1])
                        elif found := _GROUPED.fullmatch(token):
                            marks.add(found[2])
        return marks - {None}


def is_label(key: str) -> bool:
    """Whether a column holds text that is only carried along."""
    return key == "name" or key.startswith("tag.")


def _column(written: str, key_of: Callable[[str], str | None]) -> Column:
    text = " ".join(plain(written).split()).strip("#*: ")
    if split := _WITH_UNIT.fullmatch(text):
        unit = (split[2] or split[3] or "").strip(" -")
        if key := key_of(split[1]):
            return Column(written, key, "" if key_of(unit) == key else unit)
    return Column(written, key_of(text) if text else None, "")


def _readings(path: Path, encoding: str | None) -> list[_Reading]:
    """The ways that the file might be read, the likeliest first."""
    try:
        with path.open("rb") as file:
            start = file.read(8)
        if start.startswith(b"PK\3\4"):
            return _sheets(path)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path} is an old or encrypted Excel file. Save it as .xlsx or .csv.")
        encodings = [encoding] if encoding else _encodings(path, unicode_encoding(start))
        codecs.lookup(encodings[0])
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give the path of a .csv or .xlsx table.") from None
    except LookupError:
        raise InputError(f"encoding = {encoding!r} is not known. Use a name such as cp1251 or utf-8.") from None
    # With one column the delimiter is never seen, and a semicolon leaves decimal commas whole.
    return [
        _Reading(partial(_text_rows, path, name, mark), mark, name * (len(encodings) > 1))
        for name in encodings
        for mark in ";\t,|"
    ]


def _encodings(path: Path, unicode: str) -> list[str]:
    try:
        with path.open(encoding=unicode) as file:
            while file.read(1 << 20):
                pass
    except UnicodeError:
        return list(_CODE_PAGES)
    return [unicode]


def _text_rows(path: Path, encoding: str, delimiter: str) -> Rows:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        lines = (line.lstrip("\ufeff").rstrip("\x1a\0") for line in file)
        number = 0
        try:
            for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
                yield number, [_tidy(cell) for cell in cells]
        except csv.Error as error:
            raise InputError(f"{path}, row {number + 1}: {error}. Look for a quote that is never closed.") from None


def _tidy(cell: str) -> str:
    cell = (cell if cell.isascii() else cell.replace("\u200b", "").replace("\u00a0", " ")).strip().strip("\0")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell  # Excel's way to force text


def _sheets(path: Path) -> list[_Reading]:
    return [_Reading(partial(_sheet_rows, path, name)) for name in _sheet_names(path)]


def _sheet_names(path: Path) -> list[str]:
    from openpyxl import load_workbook

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            return [s.title for s in load_workbook(file, read_only=True).worksheets if s.sheet_state == "visible"]
    except (BadZipFile, KeyError, ValueError, SyntaxError, OSError):
        raise InputError(f"{path} is not a workbook that can be read. Save it as .xlsx or .csv.") from None


def _sheet_rows(path: Path, name: str) -> Rows:
    from openpyxl import load_workbook

    with path.open("rb") as first, path.open("rb") as second:
        with warnings.catch_warnings(action="ignore"):
            values = load_workbook(first, read_only=True, data_only=True)[name]
            formulas = load_workbook(second, read_only=True)[name]
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs state them wrongly
        for number, (cells, texts) in enumerate(zip(values.iter_rows(), formulas.values, strict=True), 1):
            # A formula that was never calculated is kept as text, so that it is not taken for an empty cell.
            found = [
                t if c.value is None and c.data_type != "str" else c.value for c, t in zip(cells, texts, strict=True)
            ]
            yield number, [float(v) if type(v) in (int, float) else "" if v is None else _tidy(str(v)) for v in found]
