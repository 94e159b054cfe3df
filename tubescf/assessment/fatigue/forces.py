"""A loading as the section forces of every member."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.balance import Balance, ForceMap, check_balance
from tubescf.assessment.fatigue.load_files import History
from tubescf.assessment.fatigue.loading import Block, Loading
from tubescf.assessment.fatigue.members import AXIAL, CHORD_SIDES
from tubescf.assessment.fatigue.settings import Settings
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import ALL_ACTIONS
from tubescf.joint.model import Joint


@dataclass(frozen=True, eq=False)
class HistoryForces:
    history: History
    units: Floats  # (loads, members, actions): for a unit of each of its loads; nil for one that never changes


@dataclass(frozen=True, eq=False)
class Forces:
    """Moments are at the node, the chord's forces are the mean of its sides, and axial forces include k1."""

    blocks: Floats  # (blocks, members, actions)
    cycles: Floats  # (blocks,)
    histories: list[HistoryForces]
    balances: list[Balance]  # of the worst block and of each history, where they have a chord force for both sides

    @property
    def directions(self) -> Floats:
        """(rows, members, actions), of which every state of the loading is a combination."""
        return np.concatenate([self.blocks, *(part.units for part in self.histories)])

    def ranges(self, linear: Floats) -> Floats:
        """(blocks + histories, values): the range of values that are `linear` (members, actions, values) in them."""
        of_histories = [ranges_in(part.history, np.tensordot(part.units, linear)) for part in self.histories]
        return np.vstack([np.abs(np.tensordot(self.blocks, linear)), *of_histories])

    def greatest_ranges(self) -> Floats:
        """(members, actions)"""
        shape = self.blocks.shape[1:]
        return self.ranges(np.eye(shape[0] * shape[1]).reshape(*shape, -1)).max(0).reshape(shape)


def resolve_forces(joint: Joint, loading: Loading, settings: Settings) -> Forces:
    """Refuses a loading that is far out of balance."""
    k1 = np.ones((len(joint.layout.braces) + 1, len(ALL_ACTIONS)))
    k1[:, AXIAL] = settings.k1_brace
    k1[CHORD, AXIAL] = settings.k1_chord

    blocks = np.zeros((len(loading.blocks), *k1.shape))
    of_blocks = []
    for names, rows, amounts in _alike_blocks(loading.blocks):
        mapping = ForceMap(joint, names, settings)
        blocks[rows] = np.tensordot(amounts, mapping.forces, 1) * k1
        if mapping.has_pairs:
            misfits = np.tensordot(amounts, mapping.misfits, 1)
            worst = mapping.shares(misfits, amounts).argmax()
            of_blocks.append(mapping.balance(f"block {rows[worst] + 1}", misfits[worst], amounts[worst]))
    balances = sorted(of_blocks, key=lambda balance: balance.share)[-1:]

    histories = []
    for history in loading.histories:
        mapping = ForceMap(joint, history.loads, settings)
        spans = ranges_in(history, np.eye(len(history.loads)))
        histories.append(HistoryForces(history, np.where(spans[:, None, None] > 0, mapping.forces * k1, 0)))
        if mapping.has_pairs:
            misfit = ranges_in(history, mapping.misfits.reshape(len(spans), -1))
            balances.append(mapping.balance(history.name, misfit.reshape(2, -1), spans))

    for balance in balances:
        check_balance(joint.layout, balance)
    return Forces(blocks, np.array([block.cycles for block in loading.blocks]), histories, balances)


def ranges_in(history: History, weights: Floats) -> Floats:
    """The range of each weighted sum of a history's loads. `weights` is (loads, sums)."""
    return np.sum(swings_in(history, weights) * weights.T, 1)


def swings_in(history: History, weights: Floats) -> Floats:
    """(sums, loads): how the loads change from the instant when each sum is least to that when it is greatest."""
    candidates = []
    for chunk in history.chunks():
        sums = weights.T @ chunk.T
        candidates += [chunk[sums.argmin(1)], chunk[sums.argmax(1)]]
    states = np.array(candidates)
    sums = np.sum(states * weights.T, 2)
    each = np.arange(weights.shape[1])
    return states[sums.argmax(0), each] - states[sums.argmin(0), each]


def _alike_blocks(blocks: list[Block]) -> Iterator[tuple[tuple[str, ...], list[int], Floats]]:
    """The names, the rows and the amounts of the blocks that give the same loads.

    A zero on one side of the chord says something, while any other zero is the same as no value.
    """
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, block in enumerate(blocks):
        if names := tuple(name for name, amount in block.ranges.items() if amount or name in CHORD_SIDES):
            groups.setdefault(names, []).append(row)
    for names, rows in groups.items():
        yield names, rows, np.array([[blocks[row].ranges[name] for name in names] for row in rows])
