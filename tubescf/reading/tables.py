"""A table as people save it: its columns with their units, and its rows of data."""

import re
from functools import cached_property
from itertools import dropwhile

from tubescf.errors import InputError
from tubescf.reading.cells import is_data, is_error, is_rule, unit_in
from tubescf.reading.columns import REMARKS, Column, Vocabulary, is_label, is_order, read_header
from tubescf.reading.decimal_marks import DecimalMarks
from tubescf.reading.grids import Cell, Formatted, Row, Rows
from tubescf.reading.headers import MOST_TITLE_ROWS, find_table
from tubescf.reading.passed_rows import PassedRows
from tubescf.reading.text import plain, quoted
from tubescf.reading.unit_rows import is_unit_row, with_units
from tubescf.reading.units import parse_quantity

__all__ = ["REMARKS", "Table"]

_MOST_REMARKS = 2 * MOST_TITLE_ROWS
_LOGGER_PROCESSING = {"", "smp", "avg", "max", "min", "std", "tot"}  # the fourth row of a Campbell TOA5 file
_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.(?:\d{1,2}|\d{4,}))?")  # the usual cell, which needs no thought


class Table:
    """`source` is the path of a text file or a workbook, or a DataFrame or the like."""

    def __init__(self, source: object, vocabulary: Vocabulary, encoding: object = None, sheet: object = None) -> None:
        found = find_table(source, vocabulary, encoding, sheet)
        self.grid = found.header.grid
        self.label = self.grid.label
        self.header_row = found.header.row
        self.columns = found.header.columns
        self.other_sheets = found.other_sheets
        self.warnings = found.warnings
        self.passed: dict[str, PassedRows] = {}
        self.remarks: dict[str, str] = {}  # titles and comments, by their place
        self._vocabulary = vocabulary
        self._repeatable: list[list[Cell]] = [[column.written for column in self.columns]]
        self._check_names()
        self._read_above(found.header.above)
        self.first_row = self._read_below()

    def where(self, row: int | None, column: Column) -> str:
        row = self.header_row if row is None else row
        place = f", row {row}" if row > 0 else ""
        return f"{self.label}{place}, column {column.written or column.index + 1!r}"

    def warn(self, doubt: str) -> None:
        if (warning := f"{self.label}: {doubt}") not in self.warnings:
            self.warnings.append(warning)

    def pass_over(self, number: int, reason: str) -> None:
        self.passed.setdefault(reason, PassedRows(reason)).add(number)

    def rows(self) -> Rows:
        """The rows that hold data, with one cell for each column."""
        width = len(self.columns)
        unnamed = [column.index for column in self.columns[1:] if not column.written]  # the first may number the rows
        for number, cells in self._rows_from(self.first_row):
            if cells.count("") == len(cells):
                continue
            whole = cells if len(cells) == width else (cells + [""] * width)[:width]
            if reason := self._why_no_data(whole, cells):
                self._keep_remark(number, cells, reason)
                continue
            for index in (*unnamed, *range(width, len(cells))):
                if index < len(cells) and cells[index] != "":
                    raise InputError(
                        f"{self.label}, row {number}, column {index + 1}: {quoted(cells[index])} stands under no "
                        "header. Name the column. If a decimal comma split a cell, save the table with semicolons."
                    )
            if self.grid.is_spaced and len(cells) < width:
                raise InputError(
                    f"{self.label}, row {number} has {len(cells)} of {width} cells, and spaces do not show which are "
                    "missing. Mend the row, or remove it."
                )
            yield number, self.grid.spread(number, whole)

    def quantity(self, row: int, column: Column, cell: Cell, is_count: bool = False) -> tuple[float, str] | None:
        """A cell's number, and the unit that the cell itself has. None if it holds no number."""
        if isinstance(cell, Formatted):
            return cell.number, cell.unit
        if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
            return float(cell), ""
        found = parse_quantity(cell)
        if found is None or (found.is_fraction and not found.unit):
            return None
        if not found.numeral.is_ambiguous:
            return found.numeral.value(), found.unit
        mark = self._marks.proved(column, cell)
        if not mark:
            low, high = sorted((found.numeral.value(mark) for mark in ".,"), key=abs)
            if "," in plain(cell) or not self._marks.allows_point(column, is_count):
                raise InputError(
                    f"{self.where(row, column)}: {cell!r} is ambiguous, and no other cell settles the decimal mark. "
                    f"Write {high:g} or {low:.4f}."
                )
            if self.grid.delimiter != ",":
                self.warn(f"the points in column {column.written!r} were taken as decimal, and not as thousands marks.")
        return found.numeral.value(mark or "."), found.unit

    @cached_property
    def _marks(self) -> DecimalMarks:
        return DecimalMarks(self.rows(), self.columns, self.grid.delimiter)

    def _rows_from(self, first: int) -> Rows:
        return dropwhile(lambda row: row[0] < first, self.grid.rows())

    def _check_names(self) -> None:
        seen: dict[str, Column] = {}
        for column in self.columns:
            if column.key and not is_order(column.key) and (first := seen.setdefault(column.key, column)) is not column:
                raise InputError(
                    f"{self.where(None, column)}: it means {column.key}, as {first.written!r} does. "
                    "Rename or remove one."
                )

    def _read_above(self, rows: list[Row]) -> None:
        for number, cells in rows:
            filled = [cell for cell in cells if cell != ""]
            if not filled:
                continue
            is_prose = any(" " in str(cell).strip("#%! ") and unit_in(cell) is None for cell in filled)
            has_units = not is_prose and self._take_units(number, cells)
            self._keep_remark(number, cells, "units" if has_units else "title")
            if len(filled) == len(self.columns) and all(map(is_data, filled)):
                self.warn(f"there are numbers above the header in row {self.header_row}, and they were not read.")

    def _read_below(self) -> int:
        """Takes in the rows between the header and the data, and returns the first row of data."""
        number = self.header_row
        for number, cells in self._rows_from(self.header_row + 1):
            if cells.count("") == len(cells):
                continue
            whole = (cells + [""] * len(self.columns))[: len(self.columns)]
            is_comment = self._is_comment(whole, cells)
            if self._take_units(number, cells if is_comment else whole):
                self._repeatable.append(whole)
                self._keep_remark(number, cells if is_comment else [], "units")
            elif all(is_rule(cell) for cell in cells if cell != ""):
                self.pass_over(number, "rule")
            elif reason := self._why_no_data(whole, cells):
                self._keep_remark(number, cells, reason)
            elif number < self.header_row + MOST_TITLE_ROWS and self._is_description(whole):
                self._take_description(number, whole)
            else:
                return number
        return number + 1

    def _take_units(self, number: int, cells: list[Cell]) -> bool:
        width = len(self.columns)
        if self.grid.sheet:  # a worksheet's rows end at their last value
            cells = self.grid.spread(number, cells + [""] * (width - len(cells)))
        if len(cells) < width or any(cell != "" for cell in cells[width:]) or not is_unit_row(cells, self.columns):
            return False
        self.columns = with_units(self.columns, cells, _unit_place(number), self.label)
        return True

    def _is_description(self, cells: list[Cell]) -> bool:
        """Whether a row above the data is a further header, of words alone."""
        known = [cells[column.index] for column in self.columns if column.key or not column.written]
        return self._vocabulary.is_numeric and not any(map(is_data, known))

    def _take_description(self, number: int, cells: list[Cell]) -> None:
        self._repeatable.append(cells)
        self._keep_remark(number, cells, "header")
        words = {column.index: str(cells[column.index]) for column in self.columns if column.holds_values}
        if all(word.lower() in _LOGGER_PROCESSING for word in words.values()):
            return
        units: list[Cell] = [""] * len(cells)
        for index, word in words.items():
            own = read_header(index, word, Vocabulary(lambda name: "any", bool, "")).unit
            if unit_in(word) is not None or own or not self.columns[index].unit:
                units[index] = word if unit_in(word) is not None else own or word  # it may be an unknown unit
            elif word:
                self.warn(f"row {number} has {quoted(word)} in place of a number, and was taken as part of the header.")
        self.columns = with_units(self.columns, units, _unit_place(number), self.label)

    def _why_no_data(self, whole: list[Cell], cells: list[Cell]) -> str:
        """`whole` has one cell for each column, and `cells` are as the file has them."""
        first = next(cell for cell in cells if cell != "")
        if not isinstance(first, str) or first[-1].isdigit() and first[0].isdigit():
            return ""
        if self._is_comment(whole, cells):
            return "comment"
        if whole in self._repeatable and not any(cell != "" for cell in cells[len(whole) :]):
            return "repeated header"
        if len(whole) > 1 and all(is_rule(cell) for cell in cells if cell != ""):
            return "rule"
        return ""

    def _is_comment(self, whole: list[Cell], cells: list[Cell]) -> bool:
        filled = [cell for cell in cells if cell != ""]
        text = str(filled[0])
        signs = ("#", "```", "%", "!", "//") if self._vocabulary.is_numeric else ("#", "```")
        if not text.startswith(signs):
            return False
        if is_error(text):  # a row of hashes is a banner, unless it stands where a value should
            is_value = any(column.holds_values and whole[column.index] == text for column in self.columns)
            return len(filled) == 1 and not text.strip("#") and not (is_value and self._vocabulary.is_numeric)
        if len(filled) == 1:
            return True
        values = [whole[column.index] for column in self.columns if column.holds_values]
        is_free_text = is_label(self.columns[0].key or "") and not self.grid.is_spaced
        return self._vocabulary.is_numeric and cells[0] != "" and not is_free_text and not any(map(is_data, values))

    def _keep_remark(self, number: int, cells: list[Cell], reason: str) -> None:
        self.pass_over(number, reason)
        if reason != "repeated header" and len(self.remarks) < _MOST_REMARKS:
            joiner = " " if self.grid.is_spaced else ": "
            place = f"row {number}" if number > 0 else "its attributes"
            self.remarks[place] = joiner.join(str(cell) for cell in cells if cell != "")


def _unit_place(number: int) -> str:
    return f"unit row {number}" if number > 0 else "unit row"
