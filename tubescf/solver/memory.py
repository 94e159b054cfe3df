"""How much memory a factorisation will take, known before any of it is asked for."""

from itertools import accumulate
from math import sqrt

from tubescf.arrays import Flags
from tubescf.errors import ModelTooLarge
from tubescf.machine import available_memory
from tubescf.solver.dissection import Front

_COMFORTABLE = 1.2e9  # bytes; above this, classes give up sharing their work so as to need less


def batches(root: Front, held: list[Flags], threads: int) -> list[list[int]]:
    """Which sets of held unknowns to factorise together. Refuses a model that cannot fit."""
    available = available_memory()
    size = len(held)
    while True:
        groups = [list(range(start, min(start + size, len(held)))) for start in range(0, len(held), size)]
        needed = max(peak_memory(root, [held[i] for i in group], threads) for group in groups)
        if needed < min(_COMFORTABLE, available) or (size == 1 and needed < available):
            return groups
        if size == 1:
            raise ModelTooLarge(
                f"Solving needs about {needed / 1e9:.1f} GB of memory, and {available / 1e9:.1f} GB is free. "
                "Use a coarser mesh, or close other programs."
            )
        size = (size + 1) // 2


def peak_memory(root: Front, held: list[Flags], threads: int) -> float:
    """In bytes."""
    return 8.0 * sum(entries_needed(root, held, threads))


def entries_needed(root: Front, held: list[Flags], threads: int) -> tuple[int, int]:
    """Of the stored factor, and of the updates that are alive at one time."""
    stored = 0
    update: dict[Front, int] = {}
    alive: dict[Front, int] = {}  # at most, while one thread works through a front's part
    for front in root.post_order():
        versions = len(set(first_alike(front, held)))
        own = 3 * (front.stop - front.start)
        rest = 3 * len(front.rim)
        stored += versions * own * (own + rest)
        update[front] = versions * rest * (rest + 1)
        waiting = list(accumulate((update[child] for child in front.children), initial=0))
        below = [before + alive[child] for before, child in zip(waiting, front.children, strict=False)]
        alive[front] = max([*below, waiting[-1] + update[front]])
    return stored, round(alive[root] * sqrt(threads))  # threads work on smaller parts, and seldom peak together


def first_alike(front: Front, held: list[Flags]) -> list[int]:
    """For each set of held unknowns, the first set that agrees with it throughout the front's part."""
    within = [flags[3 * front.first : 3 * front.stop].tobytes() for flags in held]
    return [within.index(flags) for flags in within]
