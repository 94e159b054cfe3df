"""Whether a column that states no unit may be taken in tubescf's own."""

from tubescf.errors import InputError
from tubescf.reading.columns import Column
from tubescf.reading.tables import Table
from tubescf.reading.unit_rows import mentions
from tubescf.reading.units import size_of


def check_assumed_unit(table: Table, column: Column, kind: str) -> None:
    """Refuses where a title or a comment names only other units. Warns where they or other columns name one too."""
    named = mentions(table.remarks.items(), kind)
    others = [mention for mention in named if mention.size != 1]
    if others and len(others) == len(named):
        raise InputError(
            f"{table.where(None, column)} states no unit, but {others[0].place} speaks of {others[0].unit}. Put "
            f"the unit in each header, as in '{column.written} ({kind})'."
        )
    unusual = [mention.unit for mention in others]
    unusual += [c.unit for c in table.columns if c.holds_values and size_of(c.unit, kind) not in (None, 1)]
    if unusual:
        table.warn(f"column {column.written!r} states no unit, and was taken as {kind}, not as {unusual[0]}.")
