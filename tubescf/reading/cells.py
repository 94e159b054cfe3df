"""What a single cell is, whatever its column."""

import re

from tubescf.reading.clock import parse_instant
from tubescf.reading.grids import Cell
from tubescf.reading.text import plain
from tubescf.reading.units import kind_of, parse_quantity

TOTALS = "total|totals|sum|summe|gesamt|somme|suma|totaal|итого|合计|合計"
SUMMARIES = (
    f"{TOTALS}|max|min|maximum|minimum|maxima|minima|mean|average|avg|median|range|std|stdev|stddev|sd|deviation|rms|"
    "variance|count|peak|amplitude|mittelwert|mittel|spanne|moyenne|media|最大值|最小值|平均值|最大|最小|平均"
)
_QUALIFIERS = "abs|absolute|value|values|standard|dev|st|grand|overall|of|to|load|force|cycles"
_SUMMARY = re.compile(rf"(?:(?:{_QUALIFIERS}) )*(?:{SUMMARIES})(?: (?:{SUMMARIES}|{_QUALIFIERS}))*")
# #N/A and #DIV/0! in any language, #### from a narrow column, and LibreOffice's Err:502
_ERROR = re.compile(r"#[^\s#a-z]+[!?]|#\w{1,3}[/.]\w{1,2}\b.{0,4}|#(?:NV|NA|SAKNAS|YOK|GETTING_DATA)|#{2,}|Err:\d+")
_MISSING = re.compile(r"[-+]?(?:nan|inf|infinity|1\.#\w+)|na|<na>|n/a|nat|null|none|\*+")
_RULE = re.compile(r"[-=:_+ ]{3,}")
_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}]*)[)\]}>]")


def is_error(cell: Cell) -> bool:
    """Whether it is a spreadsheet's error value."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def is_data(cell: Cell) -> bool:
    """Whether it is a number or an instant, or stands in for one that is missing."""
    if not isinstance(cell, str):
        return True
    return bool(parse_quantity(cell) or is_error(cell) or _MISSING.fullmatch(cell.lower()) or parse_instant(cell))


def is_summary(cell: Cell) -> bool:
    """Whether it is a label such as Max or Std. dev."""
    if not isinstance(cell, str) or not cell or cell[-1].isdigit():
        return False
    return bool(_SUMMARY.fullmatch(" ".join(re.findall(r"\w+", _BRACKETED.sub("", plain(cell))))))


def is_rule(cell: Cell) -> bool:
    """Whether it is part of a line drawn with characters."""
    return isinstance(cell, str) and bool(_RULE.fullmatch(cell))


def unit_in(cell: Cell) -> str | None:
    """The unit, if the cell is a known one, a dash, or anything in brackets."""
    text = str(cell).strip("#%! ") or str(cell).strip("#! ")
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1].strip(" -–")
    if plain(text) in ("-", "--"):
        return ""
    text = text.removeprefix("in ")
    return text if kind_of(text) else None
