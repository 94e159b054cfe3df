"""An account of the rows of a table that were not read as data."""

from dataclasses import dataclass, field

_MOST_LISTED = 10


@dataclass
class PassedRows:
    """For one reason. Only the first few are listed, so that memory does not grow with the table."""

    reason: str
    count: int = 0
    rows: list[int] = field(default_factory=list)
    last: int | None = None

    def add(self, number: int) -> None:
        if self.last is not None and number <= self.last:  # a table is walked more than once
            return
        self.last = number
        self.count += 1
        if len(self.rows) < _MOST_LISTED:
            self.rows.append(number)

    def to_dict(self) -> dict[str, object]:
        return {"reason": self.reason, "count": self.count, "rows": list(self.rows)}

    def __str__(self) -> str:
        more = f" and {self.count - len(self.rows):,} more" if self.count > len(self.rows) else ""
        return f"{'row' if self.count == 1 else 'rows'} {', '.join(map(str, self.rows))}{more} ({self.reason})"
