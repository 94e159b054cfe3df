"""Time of each stage, and how time and memory grow with the number of unknowns, for the gapped K example."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from benchmarks.processes import EXAMPLES
from tubescf import read_joint
from tubescf.analysis import Request, meshed, solved
from tubescf.joint.loads import load_cases
from tubescf.meshing.density import REFINEMENTS

MESHES = REFINEMENTS | {"ten times": replace(REFINEMENTS["finest"], around=8, far=12)}


def run(name: str) -> tuple[int, dict[str, float], float]:
    """Unknowns, seconds by stage, and peak memory in GB."""
    joint = read_joint(EXAMPLES / "chs-k-gap.toml")
    starts: dict[str, float] = {}

    def note(stage: str, share: float) -> None:
        starts.setdefault(stage.partition(" (")[0], time.perf_counter())

    request = Request(joint, [case.name for case in load_cases(joint)], threads=2, progress=note)
    model = meshed(request, name, MESHES[name])
    result = solved(request, name, model, model.allowances)
    ends = [*list(starts.values())[1:], time.perf_counter()]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    assert result.mesh is not None and result.mesh.unknowns is not None
    return result.mesh.unknowns, {stage: end - starts[stage] for stage, end in zip(starts, ends, strict=True)}, memory


def main() -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = dict(zip(MESHES, pool.map(run, MESHES), strict=True))
    usual_dofs, usual_stages, usual_memory = runs["normal"]
    usual = sum(usual_stages.values())
    print(
        f"| Mesh | Unknowns | Time | Memory | {' | '.join(usual_stages)} |\n" + "|---" * (4 + len(usual_stages)) + "|"
    )
    for name, (dofs, stages, memory) in runs.items():
        total = sum(stages.values())
        print(
            f"| {name} | {dofs:,} ({dofs / usual_dofs:.1f}x) | {total:.1f} s ({total / usual:.1f}x) "
            f"| {memory:.1f} GB ({memory / usual_memory:.1f}x) | "
            f"{' | '.join(f'{seconds / total:.0%}' for seconds in stages.values())} |"
        )


if __name__ == "__main__":
    main()
