"""Our whole analysis against NGSolve's assembly and solve alone, on the same mesh, and our share of the DGEMM rate.

It needs `pip install .[peer]`.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import ngsolve
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.ngsolve_model import PeerModel
from benchmarks.processes import EXAMPLES, JOINTS
from tubescf import analyse, read_joint
from tubescf.joint.layout import CHORD
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver.memory import batches, first_alike
from tubescf.solver.statics import Problem

THREADS = 2
_DGEMM_SIZE = 3000
T = TypeVar("T")


def timed(task: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    answer = task()
    return time.perf_counter() - start, answer


def dgemm_rate() -> float:
    """Operations a second."""
    matrix = np.random.default_rng(0).random((_DGEMM_SIZE, _DGEMM_SIZE))
    other = matrix.copy()
    with threadpool_limits(THREADS):
        return 2 * _DGEMM_SIZE**3 / min(timed(lambda: matrix @ other)[0] for _ in range(3))


def operations_of(problem: Problem) -> float:
    """In its factorisations alone."""
    total = 0.0
    for batch in batches(problem.root, problem.held, THREADS):
        for front in problem.root.post_order():
            own = 3 * (front.stop - front.start)
            rest = 3 * len(front.rim)
            versions = len(set(first_alike(front, [problem.held[n] for n in batch])))
            total += versions * (own**3 / 3 + own**2 * rest + own * rest**2)
    return total


def row(path: Path, solvers: list[str], rate: float) -> str:
    joint = read_joint(path)
    joint = replace(joint, chord=replace(joint.chord, ends="fixed"))
    ours, result = timed(partial(analyse, joint, threads=THREADS))
    assert result.work is not None
    model = Model.of(joint, PRESETS["normal"])
    operations = sum(operations_of(model.problem(result.cases, model.allowances - less)) for less in (0, 1))
    peer = PeerModel(model, result.cases)
    with ngsolve.TaskManager():
        runs = {solver: timed(partial(peer.solve, solver)) for solver in solvers}
    best = min(runs, key=lambda solver: runs[solver][0])
    theirs, work = runs[best]
    on_braces = [CHORD not in case.amounts for case in result.cases]
    difference = np.abs(work / result.work.diagonal() - 1)[on_braces].max()
    cells = [f"`{path.name}`", f"{ours:.1f}", f"{theirs:.1f} ({best})", f"{ours / theirs:.2f}", f"{difference:.2%}"]
    return f"| {' | '.join(cells)} | {operations / ours / rate:.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("joints", nargs="*", type=Path)
    parser.add_argument("--solvers", default="sparsecholesky,pardiso", help="NGSolve's, of which the faster counts")
    given = parser.parse_args()
    ngsolve.SetNumThreads(THREADS)
    rate = dgemm_rate()
    print(f"DGEMM: {rate / 1e9:.0f} GFLOP/s on {THREADS} threads")
    print("| Joint | Ours, s | NGSolve, s | Ratio | Difference in work | Our share of DGEMM |\n" + "|---" * 6 + "|")
    for path in given.joints or [EXAMPLES / "chs-k-gap.toml", JOINTS / "rhs-k.toml"]:
        print(row(path, given.solvers.split(","), rate), flush=True)


if __name__ == "__main__":
    main()
