"""How much memory a factorisation will take, known before any of it is asked for."""

from itertools import accumulate, pairwise

from tubescf.arrays import Flags
from tubescf.errors import ModelTooLarge
from tubescf.machine import available_memory
from tubescf.solver.dissection import Front
from tubescf.solver.frontal import panel_bounds

_SHORT_ABOVE = 1.25e9  # bytes; above this, the factor is stored in single precision
_APART_ABOVE = 2e9  # and above this, classes give up sharing their work so as to need less
_BY_THREADS = 0.25  # a power. Threads work on smaller parts, seldom peak together, and leave their memory to the factor


def batches(root: Front, held: list[Flags], threads: int) -> list[list[int]]:
    """Which sets of held unknowns to factorise together. Refuses a model that cannot fit."""
    available = available_memory()
    size = len(held)
    while True:
        groups = [list(range(start, min(start + size, len(held)))) for start in range(0, len(held), size)]
        needed = max(peak_memory(root, [held[i] for i in group], threads) for group in groups)
        if needed < min(_APART_ABOVE, available) or (size == 1 and needed < available):
            return groups
        if size == 1:
            raise ModelTooLarge(
                f"Solving needs about {needed / 1e9:.1f} GB of memory, and {available / 1e9:.1f} GB is free. "
                "Use a coarser mesh, or close other programs."
            )
        size = (size + 1) // 2


def is_stored_short(root: Front, held: list[Flags], threads: int) -> bool:
    return 8.0 * sum(_entries_needed(root, held, threads)) > min(_SHORT_ABOVE, available_memory())


def peak_memory(root: Front, held: list[Flags], threads: int) -> float:
    """In bytes, if the factor is stored in single precision."""
    stored, working = _entries_needed(root, held, threads)
    return 4.0 * stored + 8.0 * working


def _entries_needed(root: Front, held: list[Flags], threads: int) -> tuple[int, float]:
    """Of the stored factor, and of the fronts and updates that are alive at one time."""
    stored = 0
    update: dict[Front, int] = {}
    alive: dict[Front, int] = {}  # at most, while one thread works through a front's part
    for front in root.post_order():
        versions = len(set(first_alike(front, held)))
        own = 3 * (front.stop - front.start)
        size = own + 3 * len(front.rim)
        stored += versions * _in_panels(0, own, size)
        update[front] = versions * _in_panels(own, size, size)
        waiting = list(accumulate((update[child] for child in front.children), initial=0))
        below = [before + alive[child] for before, child in zip(waiting, front.children, strict=False)]
        alive[front] = max([*below, waiting[-1] + update[front]])
    return stored, alive[root] * threads**_BY_THREADS


def _in_panels(start: int, stop: int, size: int) -> int:
    return sum((last - first) * (size - first + 1) for first, last in pairwise(panel_bounds(start, stop)))


def first_alike(front: Front, held: list[Flags]) -> list[int]:
    """For each set of held unknowns, the first set that agrees with it throughout the front's part."""
    within = [flags[3 * front.first : 3 * front.stop].tobytes() for flags in held]
    return [within.index(flags) for flags in within]
