"""A grid of cells: what a text file, a worksheet and a DataFrame have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Formatted:
    """A number that a spreadsheet shows with a unit or a % sign."""

    number: float
    unit: str

    def __repr__(self) -> str:
        return repr(str(self))

    def __str__(self) -> str:
        return f"{self.number:.12g} {self.unit}"


Cell = str | float | Formatted
Row = tuple[int, list[Cell]]  # with its number as a spreadsheet shows it
Rows = Iterator[Row]


class NotClean(Exception):
    """A table cannot be read by whole columns, and must be read cell by cell."""


class Grid:
    name = ""  # of the file
    sheet = ""
    is_hidden = False
    delimiter = ""
    is_spaced = False  # an empty cell then leaves no trace
    encoding = ""
    is_guessed = False  # of the encoding

    @property
    def label(self) -> str:
        return f"{self.name}, sheet {self.sheet!r}" if self.sheet else self.name

    def rows(self) -> Rows:
        raise NotImplementedError

    def spread(self, number: int, cells: list[Cell]) -> list[Cell]:
        """A row, with each cell that is merged across columns repeated in all of them."""
        return cells

    def doubts(self, first_row: int, last_row: int, columns: list[int]) -> list[str]:
        """What a user who looks at this part of the grid may not see."""
        return []

    def batches(self, first_row: int) -> Iterator[list[Any]]:
        """Runs of consecutive rows, each as one Arrow array a column."""
        raise NotClean


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = cell.replace("\u200b", "").replace("\u00a0", " ")
    cell = cell.strip().strip("\0")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell  # Excel's way to force text
