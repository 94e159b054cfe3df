"""Who stands on whom: braces that overlap, or whose welds run into each other. Braces that collide are refused."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from tubescf.errors import InputError
from tubescf.geometry.welded import WeldedBrace
from tubescf.joint.classification import SAME_PLANE, in_line
from tubescf.joint.layout import azimuth_between

_LINES_ROUND = 64  # of the net on a brace's wall that is tried against the other braces
_POINTS_ALONG = 60  # on each of those lines
_SAME_AZIMUTH = 1e-9  # degrees


def hosts_of(braces: Sequence[WeldedBrace]) -> dict[int, list[int]]:
    """The numbers of the braces that each brace lands on, from the braces as each would be alone."""
    touching = []
    for first, second in combinations(braces, 2):
        if first.number in second.placed.laps or second.number in first.placed.laps:
            touching.append((first, second))
        elif _weld_enters(first, second) or _weld_enters(second, first):
            _check_in_line(first, second)
            touching.append((first, second))
        elif _wall_enters(first, second) or _wall_enters(second, first):
            raise InputError(
                f"Braces {first.number} and {second.number} run into each other above the chord. Move them apart, "
                "or shorten them with brace.length."
            )

    through = {number for brace in braces for number in brace.placed.laps}

    def turn(brace: WeldedBrace) -> tuple[int, int, int]:
        """A brace between two others goes on last, since it can then land on both."""
        stage = 2 if brace.placed.laps else 0 if brace.number in through else 1
        return stage, sum(brace in pair for pair in touching), brace.number

    hosts: dict[int, list[int]] = {brace.number: [] for brace in braces}
    for pair in touching:
        host, guest = sorted(pair, key=turn)
        hosts[guest.number].append(host.number)
    for number, own in hosts.items():
        for middle in (other for other in own if hosts[other]):
            raise InputError(
                f"Braces {', '.join(map(str, sorted({number, middle, *hosts[middle]})))} or their welds stand on each "
                "other three deep, as when the two diagonals of a KT joint meet under the centre brace. Use a "
                "smaller overlap, or wider gaps."
            )
    return hosts


def _check_in_line(first: WeldedBrace, second: WeldedBrace) -> None:
    apart = azimuth_between(first.placed.azimuth, second.placed.azimuth)
    pair = f"The welds of braces {first.number} and {second.number} run into each other"
    if apart > SAME_PLANE:
        raise InputError(
            f"{pair} across two brace planes, {apart:g} degrees apart, which cannot be meshed. Widen the angle "
            "(azimuth or plane_angle), move a brace along the chord, or use smaller braces or welds."
        )
    if apart > _SAME_AZIMUTH:
        raise InputError(f"{pair}, and their azimuths differ by {apart:.2g} degrees. Give them the same azimuth.")
    if not in_line(first.placed, second.placed):
        raise InputError(f"{pair} side by side, which cannot be meshed. Move their offsets apart.")


def _weld_enters(brace: WeldedBrace, other: WeldedBrace) -> bool:
    toe = brace.base(brace.samples, 1.0)[0]
    faces_other = other.chord.local(toe)[:, 0] > 0
    return bool(other.encloses(toe[faces_other]).any())


def _wall_enters(brace: WeldedBrace, other: WeldedBrace) -> bool:
    u = np.linspace(-2, 2, _LINES_ROUND, endpoint=False) * brace.tube.outline.quarter
    s = np.linspace(brace.brace_toe(u), brace.placed.length, _POINTS_ALONG)
    other_u, other_s, offset = other.tube.locate(brace.tube.point(np.broadcast_to(u, s.shape), s))
    return bool(((offset < 0) & (other_s > other.brace_toe(other_u)) & (other_s < other.placed.length)).any())
