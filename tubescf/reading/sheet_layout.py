"""What openpyxl's streaming reader leaves out of a worksheet: merged cells, hidden rows and columns, and formulas."""

import re
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.parsers.expat import ParserCreate

from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

_MOST_FORMULAS = 200_000  # that are kept as text; a history is refused at its first
_SUMMARY = re.compile(r"(?:MAX|MIN|AVERAGE|MEDIAN|SUM|SUBTOTAL|STDEV|COUNT)[A-Z.]*\((?:\d+,)?([A-Z]+)\d+:([A-Z]+)\d+\)")


class Merge(NamedTuple):
    """Rows and columns count from 1."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass
class SheetLayout:
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    # By row and column: those that were never calculated, and those that sum up their own column.
    formulas: dict[int, dict[int, str]] = field(default_factory=dict)


def read_layout(source: IO[bytes]) -> SheetLayout:
    """From a worksheet's XML."""
    reader = _Reader()
    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    parser.ParseFile(source)
    return reader.layout


class _Reader:
    def __init__(self) -> None:
        self.layout = SheetLayout()
        self._row = 0
        self._column = 0
        self._tag = ""
        self._formula: str | None = None
        self._has_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = name.rpartition(":")[2]
        if self._tag == "c":
            self._column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._formula = None
            self._has_value = attributes.get("t") == "str"  # a formula may give empty text
        elif self._tag == "f":
            self._formula = ""
        elif self._tag == "row":
            self._row = int(float(attributes.get("r", self._row + 1)))
            self._column = 0
            if _is_hidden(attributes):
                self._hide_row()
        elif self._tag == "col" and _is_hidden(attributes):
            self.layout.hidden_columns.append(range(int(attributes["min"]), int(attributes["max"]) + 1))
        elif self._tag == "mergeCell":
            self.layout.merges.append(Merge(*map(int, range_boundaries(attributes["ref"]))))

    def text(self, text: str) -> None:
        if self._tag == "f":
            self._formula = (self._formula or "") + text
        elif self._tag == "v":
            self._has_value = True

    def end(self, name: str) -> None:
        self._tag = ""
        if self._formula is None or name.rpartition(":")[2] != "c" or len(self.layout.formulas) > _MOST_FORMULAS:
            return
        own = get_column_letter(self._column)
        if not self._has_value or (own, own) in _SUMMARY.findall(self._formula.replace("$", "")):
            self.layout.formulas.setdefault(self._row, {})[self._column] = f"={self._formula}"

    def _hide_row(self) -> None:
        hidden = self.layout.hidden_rows
        start = hidden.pop().start if hidden and hidden[-1].stop == self._row else self._row
        hidden.append(range(start, self._row + 1))


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")
