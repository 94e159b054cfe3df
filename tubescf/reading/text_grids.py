"""Text files with cells between commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

from tubescf.errors import InputError
from tubescf.reading.grids import Cell, Grid, NotClean, Rows, tidy
from tubescf.reading.numerals import parse_numeral
from tubescf.reading.text import quoted, unicode_encoding

LONGEST_LINE = 1_000_000  # characters
MOST_COLUMNS = 16_384  # as a worksheet has
_SURELY_A_ROW = 4  # cells
_BLOCK = 1 << 19  # characters read at a time
_CODE_PAGES = ("cp1252", "cp1253")  # Western, and Greek for headers such as beta
# With one column no delimiter is seen, and a semicolon leaves decimal commas whole. So it comes first.
_DELIMITERS = (";", "\t", ",", "|", " ", "  ")
_MISREAD_BYTE_ORDER_MARK = "ï»¿"

_BRACKETED = r"\([^()]*\)|\[[^\[\]]*\]"
_DATE_AND_TIME = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4} \d\d?:\d\S*"
_WORD = rf"[^\s(\[]\S*(?: (?:{_BRACKETED})(?!\S))?"  # a header keeps its unit
_SPACED_CELL = re.compile(rf'"([^"]*)"(?!\S)|({_DATE_AND_TIME}|(?:{_BRACKETED})(?!\S)|{_WORD}|\S+)')


class TextGrid(Grid):
    def __init__(self, path: Path, encoding: str, delimiter: str, is_guessed: bool) -> None:
        self._path = path
        self.name = str(path)
        self.encoding = encoding
        self.delimiter = delimiter
        self.is_spaced = delimiter.startswith(" ")
        self.is_guessed = is_guessed

    def rows(self) -> Rows:
        with self._open() as file:
            yield from self._rows(file)

    def batches(self, first_row: int) -> Iterator[list[Any]]:
        with self._open() as file:
            for _ in islice(self._rows(file), first_row - 1):
                pass
            has_ended = False
            while block := file.read(_BLOCK):
                block += self._line(file)
                lines = block.rstrip("\n\x1a\0")
                if lines and has_ended:  # a blank row lies between
                    raise NotClean
                has_ended = has_ended or len(block) - len(lines) > 1 or not lines
                if lines:
                    yield self._columns(lines)

    def _open(self) -> TextIO:
        return self._path.open(encoding=self.encoding, errors="replace")

    def _line(self, file: TextIO) -> str:
        try:
            line = file.readline(LONGEST_LINE + 1)
        except UnicodeError as error:
            raise InputError(f"{self.name} is not {self.encoding}: {error}. Name its encoding.") from None
        if len(line) > LONGEST_LINE:
            raise InputError(f"{self.name} has a line of more than {LONGEST_LINE:,} characters, which is the limit.")
        if len(line) > MOST_COLUMNS and max(len(line.split()), *map(line.count, ";,|")) > MOST_COLUMNS:
            raise InputError(f"{self.name} has more than {MOST_COLUMNS:,} columns, which is the limit.")
        return line

    def _rows(self, file: TextIO) -> Rows:
        whole_lines = iter(lambda: self._line(file), "")
        lines = (line.lstrip("\ufeff").removeprefix(_MISREAD_BYTE_ORDER_MARK).rstrip("\x1a\0") for line in whole_lines)
        if self.is_spaced:
            yield from enumerate(map(self._between_spaces, lines), 1)
            return
        number = 0
        try:
            for number, cells in enumerate(csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True), 1):
                if any("\n" in cell and self._holds_rows(cell, len(cells)) for cell in cells):
                    raise csv.Error("one cell takes in the rows below it")
                yield number, [tidy(cell) for cell in cells]
        except csv.Error as error:
            raise InputError(
                f"{self.name}, near row {number}: {error}. Look for a quote that is never closed."
            ) from None

    def _holds_rows(self, cell: str, width: int) -> bool:
        """Whether a cell of several lines has swallowed rows, and is not just a long note."""
        rows = [line.split(self.delimiter) for line in cell.split("\n")[1:]]
        wide = [row for row in rows if len(row) >= max(width, 2)]
        return any(len(row) >= _SURELY_A_ROW or any(map(parse_numeral, row)) for row in wide)

    def _between_spaces(self, line: str) -> list[Cell]:
        line = re.sub(r"^([#%!])\s+", r"\1", tidy(line))  # the sign of a comment is no cell
        if self.delimiter == " ":
            return [in_quotes or bare for in_quotes, bare in _SPACED_CELL.findall(line)]
        return list(re.split(r"\s{2,}|\t", line))

    def _columns(self, block: str) -> list[Any]:
        import pyarrow as pa
        import pyarrow.compute as pc

        if self.delimiter == "  " or any(sign in block for sign in "#%!`"):  # comments, and error values
            raise NotClean
        lines = pc.split_pattern(pa.array([block]), "\n").flatten()
        if '"' in block:
            delimiter = re.escape(self.delimiter)
            cell = f'(?:"[^"{delimiter}]*"|[^"{delimiter}]*)'
            if self.is_spaced or not pc.all(pc.match_substring_regex(lines, f"^{cell}(?:{delimiter}{cell})*$")).as_py():
                raise NotClean
            lines = pc.replace_substring(lines, '"', "")
        if self.is_spaced:
            cells = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
        else:
            cells = pc.split_pattern(lines, self.delimiter)
        widths = pc.min_max(pc.list_value_length(cells)).as_py()
        if widths["min"] != widths["max"]:
            raise NotClean
        return [pc.ascii_trim_whitespace(pc.list_element(cells, index)) for index in range(widths["max"])]


def text_grids(path: Path, start: bytes, encoding: object) -> list[Grid]:
    """The ways that a file might be read, the likeliest first. `start` is its first bytes."""
    if encoding:
        try:
            "a".encode(str(encoding))
            is_right = _decodes(path, str(encoding))
        except (LookupError, ValueError):
            raise InputError(
                f"encoding = {quoted(encoding)} is not known. Use a name such as cp1251 or utf-8."
            ) from None
        return [TextGrid(path, str(encoding), delimiter, not is_right) for delimiter in _DELIMITERS]
    unicode = unicode_encoding(start)
    if _decodes(path, unicode):
        return [TextGrid(path, unicode, delimiter, False) for delimiter in _DELIMITERS]
    return [TextGrid(path, page, delimiter, True) for page in _CODE_PAGES for delimiter in _DELIMITERS]


def _decodes(path: Path, encoding: str) -> bool:
    try:
        with path.open(encoding=encoding) as file:
            while block := file.read(LONGEST_LINE + 1):
                if len(block) > LONGEST_LINE and "\n" not in block:  # it will be refused, so read no further
                    break
    except UnicodeError:
        return False
    return True
