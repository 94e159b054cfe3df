"""Which of DG3's joints a layout is, and which of the chord's sections resists each of its planes."""

from math import sqrt

from tubescf.errors import InputError
from tubescf.joint.layout import Group, Layout, azimuth_between
from tubescf.joint.sections import CHS, Section

PLANAR = "planar"
_TWO_PLANES = {("Y", "Y", 90): "TT", ("X", "X", 90): "XX", ("K", "K", 90): "KK", ("K", "K", 180): "KK"}
_SPREAD = 0.25  # of the length of the footprints, beyond each end: eqs. 9.1 and 9.3


def arrangement_of(layout: Layout) -> str:
    """`planar`, or one of the joints of DG3's Table 6.1: TT, XX or KK."""
    if isinstance(layout.chord_section, CHS):
        raise InputError(
            f'chord.section = "{layout.chord_section}": CIDECT DG3 does not cover a CHS chord, only RHS. '
            "Its resistance is in CIDECT Design Guide 1, which tubescf does not have."
        )
    groups = layout.groups
    for group in groups:
        if group.kind == "KT":
            raise InputError(
                f"{_braces_of(group).capitalize()}: the 2nd edition of CIDECT DG3 does not cover KT joints. "
                "Check it as K joints."
            )
    if len(groups) == 1:
        return PLANAR
    key = groups[0].kind, groups[1].kind, round(plane_angle(layout))
    if len(groups) == 2 and key in _TWO_PLANES:
        return _TWO_PLANES[key]
    found = "; ".join(f"{_braces_of(g)} as {g.kind} at azimuth {g.braces[0].azimuth:g}" for g in groups)
    raise InputError(
        f"CIDECT DG3 does not cover this joint, which has {found}. It covers one T, Y, X or K joint, or two of a kind "
        "on adjacent faces (TT, XX, KK). Check braces that are far apart as separate joints."
    )


def plane_angle(layout: Layout) -> float:
    first, second = (group.braces[0].azimuth for group in layout.groups[:2])
    return azimuth_between(first, second)


def stagger(layout: Layout) -> float:
    """The distance along the chord between the nodes of two planes, in mm."""
    first, second = (sum(b.node_x for b in group.braces) / len(group.braces) for group in layout.groups)
    return abs(first - second)


def sections_in_reach(layout: Layout, group: Group) -> list[Section]:
    """The chord's sections, as these braces see them, over the length that DG3 asks of a reinforcing plate."""
    start = min(brace.footprint[0] for brace in group.braces)
    end = max(brace.footprint[1] for brace in group.braces)
    reaches = [_SPREAD * (end - start)]
    for brace in group.braces:
        face = brace.chord_section.width
        reaches.append(sqrt(face * (face - brace.section.width)) / 2)  # the face's yield lines: eq. 9.2
    return layout.chord.turned(group.braces[0].azimuth).sections_between(start - max(reaches), end + max(reaches))


def _braces_of(group: Group) -> str:
    numbers = sorted(brace.number for brace in group.braces)
    return f"brace {numbers[0]}" if len(numbers) == 1 else f"braces {', '.join(map(str, numbers))}"
