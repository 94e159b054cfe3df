"""A formula's SCF for chord stress, under each of the chord's loads."""

from collections.abc import Iterator

from tubescf.joint.layout import PlacedBrace, directions_at
from tubescf.validation.rows import FormulaValue, Scope, signed


def chord_load_rows(
    scope: Scope, brace: PlacedBrace, side: str, position: str, value: float, minimum: float | None = None
) -> Iterator[FormulaValue]:
    """A moment counts by the share of its extreme stress that it gives under the brace. With none it has no row."""
    _, towards_y, towards_z = directions_at(brace.azimuth)[0]
    for load, share in (("chord-axial", 1.0), ("chord-ipb", towards_z), ("chord-opb", towards_y)):
        if share:
            least = None if minimum is None else abs(share) * minimum
            row = scope.row(load, side, position, abs(share) * value, minimum=least)
            yield signed(row, share if value else 1)
