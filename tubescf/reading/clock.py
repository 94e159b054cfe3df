"""Dates and times of day, as loggers and spreadsheets write them."""

import re
from datetime import date, datetime
from typing import NamedTuple

DAY = 86_400.0  # seconds
_EPOCH = date(1970, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = r"(?P<a>\d{1,4})[-/. ](?P<b>\d\d?|[a-z]{3})[-/. ](?P<c>\d{1,4})\.?"
_TIME = r"(?P<hour>\d{1,6}):(?P<minute>\d\d?)(?::(?P<second>\d\d?))?(?:[.,:](?P<part>\d+))? ?(?P<half>am|pm)?"
_INSTANT = re.compile(rf"(?:{_DATE}(?:$|[ t_,]+))?(?:{_TIME})? ?(?P<zone>z|utc|[-+]\d\d:?\d\d)?")


class Instant(NamedTuple):
    """In seconds, for each way to read 01/02/2026. NaN where that gives no date."""

    day_first: float
    month_first: float
    has_date: bool


def parse_instant(text: str) -> Instant | None:
    match = _INSTANT.fullmatch(text.lower())
    if not match or not (match["a"] or match["hour"]):
        return None
    seconds = _time_of_day(match) if match["hour"] else 0.0
    if match["zone"] and match["zone"][0] in "+-":
        try:
            offset = datetime.strptime(match["zone"], "%z").utcoffset()
        except ValueError:
            return None
        seconds -= offset.total_seconds() if offset else 0.0
    if not match["a"]:
        return Instant(seconds, seconds, False)
    first = int(match["a"])
    last = int(match["c"])
    if match["b"].isalpha() and match["b"] not in _MONTHS:
        return None
    middle = _MONTHS.index(match["b"]) + 1 if match["b"].isalpha() else int(match["b"])
    if len(match["a"]) == 4:
        days = [_midnight(first, middle, last)] * 2
    else:
        year = last + 2000 if last < 100 else last
        days = [_midnight(year, middle, first), _midnight(year, first, middle)]
    return Instant(days[0] + seconds, days[1] + seconds, True)


def _time_of_day(match: re.Match[str]) -> float:
    hour = int(match["hour"])
    part = float(f"0.{match['part'] or 0}")
    if match["part"] and not match["second"]:  # 12:34.5 is minutes and seconds
        return 60 * hour + int(match["minute"]) + part
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    return 3600 * hour + 60 * int(match["minute"]) + int(match["second"] or 0) + part


def _midnight(year: int, month: int, day: int) -> float:
    try:
        return (date(year, month, day) - _EPOCH).days * DAY
    except ValueError:
        return float("nan")
