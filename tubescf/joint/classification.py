"""What the formulae see in a joint: its braces as Y, X, K and KT groups, plane by plane."""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key
from itertools import pairwise

from tubescf.joint.layout import Group, PlacedBrace, azimuth_between, gap_between

SAME_PLANE = 1.0  # degrees of azimuth; frame models give planes to about a tenth of that
_X_STAGGER = 0.25  # chord sizes by which the axes of an X joint's braces may miss each other


def classify(braces: Sequence[PlacedBrace]) -> tuple[Group, ...]:
    """Every brace is in one group. One that fits no X, K or KT is a Y by itself."""
    rows = rows_of(braces)
    groups = []
    for row in rows:
        opposite = [b for b in braces if azimuth_between(b.azimuth, row[0].azimuth) > 180 - SAME_PLANE]
        if len(row) == len(opposite) == 1 and _cross(row[0], opposite[0]):
            if row[0].number < opposite[0].number:
                groups.append(Group("X", (row[0], opposite[0])))
        else:
            groups += _side_by_side(row)
    return tuple(sorted(groups, key=lambda group: min(brace.number for brace in group.braces)))


def rows_of(braces: Sequence[PlacedBrace], tolerance: float = SAME_PLANE) -> list[list[PlacedBrace]]:
    """The braces at each azimuth, in order of x."""
    rows: list[list[PlacedBrace]] = []
    for brace in braces:
        row = next((row for row in rows if azimuth_between(row[0].azimuth, brace.azimuth) <= tolerance), None)
        if row is None:
            rows.append([brace])
        else:
            row.append(brace)
    return [sorted(row, key=cmp_to_key(_ahead_of)) for row in rows]


def eccentricity(left: PlacedBrace, right: PlacedBrace) -> float | None:
    """Of the point where the two axes meet, positive away from the braces: CIDECT DG3 eq. 1.2."""
    spread = right.slant - left.slant
    return (right.node_x - left.node_x) / spread if spread > 1e-9 else None


def _ahead_of(first: PlacedBrace, second: PlacedBrace) -> int:
    """Braces whose footprints overlap part further up, and so are ordered by their slant."""
    overlapping = gap_between(first, second) < 0 and gap_between(second, first) < 0
    lead = first.slant - second.slant if overlapping else first.x - second.x
    return (lead > 0) - (lead < 0)


def _cross(first: PlacedBrace, second: PlacedBrace) -> bool:
    return abs(first.node_x - second.node_x) <= _X_STAGGER * first.chord_section.height


def _side_by_side(row: list[PlacedBrace]) -> Iterator[Group]:
    fan_out = all(left.slant <= right.slant and in_line(left, right) for left, right in pairwise(row))
    if len(row) in (2, 3) and fan_out:
        gaps = tuple(gap_between(left, right) for left, right in pairwise(row))
        yield Group("K" if len(row) == 2 else "KT", tuple(row), gaps, eccentricity(row[0], row[-1]))
    else:
        yield from (Group("Y", (brace,)) for brace in row)


def in_line(first: PlacedBrace, second: PlacedBrace) -> bool:
    """Whether two braces at one azimuth stand one behind the other, and not abreast."""
    return abs(first.offset - second.offset) < (first.section.width + second.section.width) / 2
