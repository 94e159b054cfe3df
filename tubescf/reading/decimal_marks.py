"""Whether 1.234 and 1,234 have decimals or thousands, as the other cells of a table show."""

import re
from collections import defaultdict

from tubescf.reading.columns import Column, is_label
from tubescf.reading.grids import Rows
from tubescf.reading.numerals import parse_numeral

_TOKEN = re.compile(r"[\d.,]*\d(?:[eEdD][-+]?\d+)?")  # the sizes in a section's name count too
_SHORT_WHOLE = re.compile(r"[1-9]\d{0,2}")


class DecimalMarks:
    """The evidence of every row, however far down it lies."""

    def __init__(self, rows: Rows, columns: list[Column], delimiter: str) -> None:
        self._delimiter = delimiter
        self._proved: dict[int, set[str]] = defaultdict(set)
        self._only_in_text = True  # such as a section's name, which may be typed in another style
        self._has_whole: set[int] = set()  # columns with a cell such as 950
        self._has_padded: set[int] = set()  # and with one such as 1.200
        used = [column.index for column in columns if column.key and not is_label(column.key)]
        for _, cells in rows:
            for index in used:
                if isinstance(cell := cells[index], str) and ":" not in cell:  # a clock has its own marks
                    self._note(index, cell)

    def proved(self, column: Column, cell: str) -> str:
        """The mark that the column's own cells prove, or else those of the others. Empty if none, or both."""
        marks = self._marks(column)
        if marks == {","} and "." in cell and self._only_in_text:
            return ""
        return min(marks) if len(marks) == 1 else ""

    def allows_point(self, column: Column, is_count: bool) -> bool:
        """Whether 1.234 may be taken as a decimal, although nothing proves it."""
        if self._marks(column) or self._delimiter == ";":
            return False
        # A program that pads 1.2 to 1.200 does not write a bare 950 beside it, and counts are whole.
        if is_count:
            return not self._has_whole
        return not (column.index in self._has_whole and column.index in self._has_padded)

    def _marks(self, column: Column) -> set[str]:
        return self._proved[column.index] or set().union(*self._proved.values())

    def _note(self, index: int, cell: str) -> None:
        if not self._only_in_text and self._proved[index] == {"."} and "," not in cell and cell.count(".") < 2:
            return  # it can prove nothing new
        whole_cell = parse_numeral(cell)
        for token in [cell.lstrip("+-")] if whole_cell else _TOKEN.findall(cell):
            numeral = whole_cell or parse_numeral(token)
            if numeral and numeral.mark:
                self._proved[index].add(numeral.mark)
                self._only_in_text = self._only_in_text and not whole_cell
            elif numeral and numeral.is_ambiguous and token.endswith("0"):
                self._has_padded.add(index)
            elif _SHORT_WHOLE.fullmatch(token):
                self._has_whole.add(index)
