"""Who stands on whom: braces that overlap, or whose welds run into each other. Braces that collide are refused."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from tubescf.errors import InputError
from tubescf.geometry.welded import WeldedBrace

_LINES_ROUND = 64  # of the net on a brace's wall that is tried against the other braces
_POINTS_ALONG = 60  # on each of those lines
_LEAST_LAP = 1e-6  # mm by which one tube enters another
_Pairs = set[frozenset[WeldedBrace]]


@dataclass
class Standing:
    """The numbers of the braces that one brace lands on, and of those among them whose tubes it is cut to fit."""

    hosts: list[int] = field(default_factory=list)
    laps: list[int] = field(default_factory=list)


def standings(braces: Sequence[WeldedBrace]) -> dict[int, Standing]:
    """For each brace's number, in the order in which they are welded on. `braces` are as each would be alone."""
    touching: _Pairs = set()
    lapping: _Pairs = set()
    for first, second in combinations(braces, 2):
        pair = frozenset((first, second))
        if first.number in second.placed.laps or second.number in first.placed.laps or _is_cut_to_fit(first, second):
            lapping.add(pair)
            touching.add(pair)
        elif _weld_enters(first, second) or _weld_enters(second, first):
            touching.add(pair)
        elif _wall_enters(first, second) or _wall_enters(second, first):
            raise InputError(
                f"Braces {first.number} and {second.number} run into each other above the chord. Move them apart, "
                "or shorten them with brace.length."
            )

    order = _welding_order(braces, touching, lapping)
    found = {brace.number: Standing() for brace in order}
    for host, guest in combinations(order, 2):
        if {host, guest} in touching:
            found[guest.number].hosts.append(host.number)
        if {host, guest} in lapping:
            found[guest.number].laps.append(host.number)
    return found


def _welding_order(braces: Sequence[WeldedBrace], touching: _Pairs, lapping: _Pairs) -> list[WeldedBrace]:
    """Where the layout does not say which of two tubes goes through, it is the wider, and then the thicker."""
    through = {number for brace in braces for number in brace.placed.laps}

    def turn(brace: WeldedBrace) -> tuple[int, int, int]:
        """A brace between two others goes on last, since it can then land on both."""
        stage = 2 if brace.placed.laps else 0 if brace.number in through else 1
        return stage, sum(brace in pair for pair in touching), brace.number

    def waits_for_a_stouter(brace: WeldedBrace) -> bool:
        partners = [other for other in waiting if {brace, other} in lapping and brace.number not in other.placed.laps]
        return any(_stoutness(other) > _stoutness(brace) for other in partners)

    order: list[WeldedBrace] = []
    waiting = sorted(braces, key=turn)
    while waiting:
        ready = [brace for brace in waiting if not any(other.number in brace.placed.laps for other in waiting)]
        order.append(min(ready, key=waits_for_a_stouter))
        waiting.remove(order[-1])
    return order


def _stoutness(brace: WeldedBrace) -> tuple[float, float]:
    return brace.placed.section.width, brace.t


def _is_cut_to_fit(first: WeldedBrace, second: WeldedBrace) -> bool:
    """Wide braces on two faces of an RHS meet only over its corner, where one lands on the other as on a weld."""
    are_on_two_faces = not first.chord.outline.is_round and first.placed.azimuth != second.placed.azimuth
    return not are_on_two_faces and _tubes_meet(first, second)


def _tubes_meet(first: WeldedBrace, second: WeldedBrace) -> bool:
    """Whether the line on which either meets the chord enters the other."""
    for brace, other in ((first, second), (second, first)):
        seam = brace.tube.point(brace.samples, brace.seats[0].meeting)
        if (other.stub.locate(seam[other.faces(seam)])[2] < -_LEAST_LAP).any():
            return True
    return False


def _weld_enters(brace: WeldedBrace, other: WeldedBrace) -> bool:
    return bool(other.encloses(brace.base(brace.samples, 1.0)[0]).any())


def _wall_enters(brace: WeldedBrace, other: WeldedBrace) -> bool:
    u = np.linspace(-2, 2, _LINES_ROUND, endpoint=False) * brace.tube.outline.quarter
    s = np.linspace(brace.brace_toe(u), brace.placed.length, _POINTS_ALONG)
    other_u, other_s, offset = other.tube.locate(brace.tube.point(np.broadcast_to(u, s.shape), s))
    return bool(((offset < 0) & (other_s > other.brace_toe(other_u)) & (other_s < other.placed.length)).any())
