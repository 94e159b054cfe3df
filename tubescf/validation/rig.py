"""How a joint's rig departs from the one that the formulae were written for: a span with the joint in its middle."""

from collections.abc import Iterator

from tubescf.joint.layout import CHORD, Layout, PlacedBrace
from tubescf.joint.loads import LoadCase, is_statically_set
from tubescf.joint.supports import FREE, HINGED, SLIDING
from tubescf.validation.rows import ROUNDING

_OFF_CENTRE = 0.02  # of the span. Our limit: moving a support so far changes the span's moment by about as much


def rig_breaches(layout: Layout, case: LoadCase, forces: str) -> tuple[str, ...]:
    """Supports play no part under frame forces, nor under a load on the chord."""
    if forces == "frame" or CHORD in case.amounts or is_statically_set(layout, case):
        return ()
    return tuple(_departures(layout, case))


def _departures(layout: Layout, case: LoadCase) -> Iterator[str]:
    for brace in layout.supported_braces:
        if not _is_idle(layout, brace, case):
            yield f"the end of brace {brace.number} is supported, and the equations leave out its reactions"
    if layout.near_end:  # each source has its own limits for that
        return
    if layout.supports.count(FREE) == 1:
        yield "the chord is held at one end, and the equations are for a chord held on both sides"
    elif abs(layout.chord_end - layout.chord_length / 2) > _OFF_CENTRE * layout.chord_length:
        yield "end_distance moves a support, and the equations are for a joint in the middle of chord.length"


def _is_idle(layout: Layout, brace: PlacedBrace, case: LoadCase) -> bool:
    """By symmetry, the guide of a T joint's brace takes nothing of an axial load."""
    is_central = len(layout.braces) == 1 and abs(brace.x) + abs(layout.chord_start + layout.chord_end) < ROUNDING
    are_alike = FREE not in layout.supports and len({support in HINGED for support in layout.supports}) == 1
    is_upright = brace.angle == 90 and not brace.offset
    return is_central and are_alike and is_upright and case.action == "axial" and brace.support in SLIDING
