"""Numbers, lists, tables and footnotes as plain text."""

from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from string import ascii_lowercase

from rich import box
from rich.table import Table
from rich.text import Text


def error_text(error: float) -> str:
    """Rounded up, so that it is never shown as nil."""
    return f"±{ceil(100 * error) / 100:.2f}"


def scf_text(value: float | None) -> str:
    return "-" if value is None else f"{round(value, 2) + 0.0:.2f}"  # the sum turns -0.0 into 0.0


def printable(text: str) -> str:
    """Without the control codes that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def in_words(items: Iterable[object]) -> str:
    """Such as "1, 2 and 3"."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def numbers_text(numbers: Iterable[int]) -> str:
    """Such as "1,2" or "1-4"."""
    ordered = sorted(set(numbers))
    if len(ordered) > 2 and ordered[-1] - ordered[0] == len(ordered) - 1:
        return f"{ordered[0]}-{ordered[-1]}"
    return ",".join(map(str, ordered))


def plain_table(*labels: str, numeric: Sequence[str], after: Sequence[str] = ()) -> Table:
    """Only the `numeric` columns are set to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=0)
    for label in labels:
        table.add_column(label, no_wrap=True)
    for label in numeric:
        table.add_column(label, justify="right", no_wrap=True)
    for label in after:
        table.add_column(label, no_wrap=True)
    return table


class Footnotes:
    """The notes under one table, each with the mark that its cells carry."""

    def __init__(self) -> None:
        self._signs: dict[str, str] = {}
        self._letters: dict[str, str] = {}

    def sign(self, sign: str, note: str) -> str:
        return self._signs.setdefault(note, sign)

    def letter(self, note: str) -> str:
        """a to z, and then a2 to z2 and so on."""
        lap, place = divmod(len(self._letters), len(ascii_lowercase))
        return self._letters.setdefault(note, ascii_lowercase[place] + (str(lap + 1) if lap else ""))

    def lines(self) -> Iterator[Text]:
        for note, mark in (self._signs | self._letters).items():
            yield Text(f"{mark} {note}")
