"""What was read from a load table, for the user to check."""

from dataclasses import asdict, dataclass
from typing import Any

from tubescf.reading.passed_rows import PassedRows

_MOST_LISTED = 8


@dataclass(frozen=True)
class ColumnRead:
    load: str  # or cycles
    header: str
    unit: str  # as stated, or the default
    unit_stated: bool
    unit_source: str
    factor: float
    least: float  # in `range_unit`, with the factor applied
    greatest: float
    range_unit: str

    def __str__(self) -> str:
        origin = "" if self.header == self.load else f" from {self.header!r}"
        factor = "" if self.factor == 1 else f" times {self.factor:g}"
        text = f"{self.load}{origin}{factor}: {self.least:,.7g} to {self.greatest:,.7g} {self.range_unit}".rstrip()
        if not self.unit:
            return text
        if self.unit_stated:
            return f"{text}; {self.unit} is stated in the {self.unit_source}"
        return f"{text}; no unit is stated, so {self.unit} is assumed"


@dataclass(frozen=True)
class TimeRead:
    header: str
    unit: str  # empty if none is stated
    span: float
    usual_step: float

    def __str__(self) -> str:
        unit = f" {self.unit}".rstrip()
        return f"time from {self.header!r}: {self.span:,.6g}{unit} in steps of {self.usual_step:.4g}{unit}"


@dataclass(frozen=True)
class TableRead:
    kind: str  # history or spectrum
    file: str
    sheet: str | None
    encoding: str | None
    rows: int
    first_row: int
    last_row: int
    repeat: float
    columns: list[ColumnRead]
    time: TimeRead | None
    passed_rows: list[PassedRows]
    passed_columns: list[str]
    passed_sheets: list[str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"passed_rows": [rows.to_dict() for rows in self.passed_rows]}

    def lines(self) -> list[str]:
        """A heading, then indented details."""
        sheet = f", sheet {self.sheet!r}" if self.sheet else ""
        repeat = f", acting {self.repeat:,.12g} times" if self.repeat != 1 else ""
        count = f"{self.rows:,} {'row' if self.rows == 1 else 'rows'} ({self.first_row} to {self.last_row})"
        details = [str(part) for part in (*self.columns, self.time) if part]
        passed = [str(rows) for rows in self.passed_rows]
        for noun, names in (("column", self.passed_columns), ("sheet", self.passed_sheets)):
            if names:
                more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
                passed.append(f"{noun}{'s' if names[1:] else ''} {', '.join(map(repr, names[:_MOST_LISTED]))}{more}")
        if passed:
            details.append(f"passed over: {'; '.join(passed)}")
        return [f"{self.kind.capitalize()} from {self.file}{sheet}: {count}{repeat}", *(f"  {d}" for d in details)]
