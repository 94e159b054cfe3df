"""The one parser of written numbers, for joint files, section names and tables."""

import re
from typing import NamedTuple

from tubescf.reading.text import plain

LONGEST = 400  # characters; a float written out in full has at most 330

_USUAL = re.compile(r"[-+]?[0-9]+(?:(?P<mark>[.,])[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SUPERSCRIPTS = re.compile("(?<=[0-9])[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_EXPONENT = re.compile(r"(.*?[\d.,]) ?(?:[ed]|[x×*·] ?10 ?\^)([-+]?\d+)")
_BARE_EXPONENT = re.compile(r"([-+]?\d?\.\d+)([-+]\d{3})")  # Fortran drops the letter before three digits
_FRACTION = re.compile(r"([-+]?)(?:(\d+)(?: +| ?- ?))?(\d+)/(\d+)")


def _mantissa(decimal: str, grouping: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<mark>[ '’{grouping}])\d{{3}}(?:(?P=mark)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if grouping == "," else ""
    return re.compile(rf"([-+]?) ?(\d+|{thousands}{lakhs}|(?=[{decimal}]\d))(?:[{decimal}](?P<decimals>\d*))?")


_WITH_POINT = _mantissa(".", ",")
_WITH_COMMA = _mantissa(",", ".")


class Numeral(NamedTuple):
    """What a text means with a decimal point, and with a decimal comma. None where it is then no number."""

    point: float | None
    comma: float | None

    @property
    def is_ambiguous(self) -> bool:
        """As 1.234 and 1,234 are."""
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def mark(self) -> str:
        """The decimal mark that it proves, if any. 2.000.000 proves the comma."""
        if self.comma is None:
            return "."
        return "," if self.point is None else ""

    def value(self, mark: str = ".") -> float:
        """`mark` is the decimal mark to assume if it is ambiguous."""
        if self.point is not None and (mark == "." or self.comma is None):
            return self.point
        assert self.comma is not None
        return self.comma


def spelled_out(text: str) -> str:
    """As `plain`, but 10³ does not become 103, nor 1½ become 11/2. Inch and foot marks become " and '."""
    if text.isascii():
        return text.strip().lower().replace("''", '"')
    text = _VULGAR_FRACTION.sub(r" \g<0>", _SUPERSCRIPTS.sub(r"^\g<0>", text))
    return plain(text).translate(str.maketrans("⁄′’”“", "/''\"\"")).replace("''", '"')


def parse_numeral(text: str) -> Numeral | None:
    """A number with either decimal mark, thousands marks, an E or D exponent, or an accountant's minus."""
    if len(text) > LONGEST:
        return None
    if usual := _USUAL.fullmatch(text):  # a short cut for long tables
        value = float(text.replace(",", "."))
        grouped = float(text.replace(usual["mark"], "")) if _AMBIGUOUS.fullmatch(text) else None
        if not usual["mark"]:
            return Numeral(value, value)
        return Numeral(value, grouped) if usual["mark"] == "." else Numeral(grouped, value)
    text = spelled_out(text).removeprefix("'")  # a spreadsheet's way to force text
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    exponent = ""
    if split := _EXPONENT.fullmatch(text) or _BARE_EXPONENT.fullmatch(text):
        text = split[1]
        exponent = split[2]
    point = _read(_WITH_POINT, text, exponent)
    comma = _read(_WITH_COMMA, text, exponent)
    return None if point is None and comma is None else Numeral(point, comma)


def parse_fraction(text: str) -> float | None:
    """A proper fraction, alone or after a whole number: 3/4, 1-1/2, 1 1/2, 1½."""
    match = _FRACTION.fullmatch(spelled_out(text)) if len(text) <= LONGEST else None
    if not match or int(match[3]) >= int(match[4]):
        return None
    size = float(match[2] or 0) + int(match[3]) / int(match[4])
    return -size if match[1] == "-" else size


def _read(pattern: re.Pattern[str], mantissa: str, exponent: str) -> float | None:
    match = pattern.fullmatch(mantissa)
    if not match:
        return None
    whole = match[2]
    if whole and not whole.isdecimal():
        if exponent:  # nobody groups the digits of a mantissa
            return None
        whole = re.sub(r"\D", "", whole)
    return float(f"{match[1]}0{whole}.{match['decimals'] or 0}e{exponent or 0}")
