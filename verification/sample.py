"""Mesh a seeded sample of joints from every family, check each mesh, and solve the first few.

It exits with 1 if a mesh is wrong, a joint is moved, anything hangs or crashes, or over one joint in 1000 is refused.
"""

import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tubescf import AnalysisError, InputError, Joint, analyse
from tubescf.extraction.remarks import unread_angles
from tubescf.mesh.mesh import Mesh
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from verification import body, surface, volume
from verification.joints import ALL_FAMILIES, meshing_sample
from verification.runner import Record, arguments, code_key, run_joints

MOST_REFUSED = 0.001
_VERTICES_OF_A_FACE = 3  # at least


def check_mesh(joint: Joint, preset: str = "normal", mesher: str = "auto") -> Record:
    start = time.perf_counter()
    model = Model.of(joint, PRESETS[preset], mesher=mesher)
    return {"seconds": time.perf_counter() - start} | check_model(joint, model)


def check_model(joint: Joint, model: Model) -> Record:
    """Whether the model is a sound mesh of this very joint. `reason` has all that is wrong."""
    record: Record = {"mesher": model.mesher, "dofs": model.mesh.dofs}
    if model.geometry.layout != joint.layout:
        return record | {"outcome": "moved", "reason": "The model is of another joint than was asked for."}
    nominal = body.Body(joint, {brace.number: brace.laps for brace in model.geometry.braces})
    figures, faults = _judge(nominal, model.mesh)
    for (brace, side), angles in unread_angles(model.toes, model.read_out.unread()).items():
        faults.append(f"Brace {brace}, {side} side, has no value at {angles}.")
    return record | figures | {"outcome": "wrong" if faults else "meshed", "reason": " ".join(faults)}


def _judge(nominal: body.Body, mesh: Mesh) -> tuple[Record, list[str]]:
    jacobian = mesh.min_scaled_jacobian()
    bodies = _bodies(mesh)
    expected = volume.tube_volume(nominal) + volume.weld_volume(nominal)
    miss = mesh.volume() - expected
    allowed = volume.allowed_miss(nominal, "solid" if "tet" in mesh.cells else "sweep")
    on_surface = str(surface.surface_faults(nominal, mesh))
    checks = [
        (jacobian > 0, f"A cell has a scaled Jacobian of {jacobian:.2g}."),
        (bodies == 1, f"The cells form {bodies} bodies."),
        (
            abs(miss) < allowed,
            f"The volume misses by {miss:+.0f} mm3.",
        ),
        (not on_surface, on_surface),
    ]
    figures = {"jacobian": jacobian, "volume_error": miss / expected, "exact_weld": surface.exact_share(nominal)}
    return figures, [fault for holds, fault in checks if not holds]


def _bodies(mesh: Mesh) -> int:
    """Cells that share only an edge or a vertex are not joined."""
    blocks = []
    for kind, block in mesh.each():
        rows = np.repeat(np.arange(len(block)), len(kind.vertices))
        entries = np.ones_like(rows), (rows, block[:, kind.vertices].ravel())
        blocks.append(sparse.csr_array(entries, (len(block), len(mesh.nodes))))
    vertices = sparse.vstack(blocks)
    return int(connected_components(vertices @ vertices.T >= _VERTICES_OF_A_FACE)[0])


def check_solution(joint: Joint, preset: str = "normal") -> Record:
    result = analyse(joint, mesh=preset, threads=1)
    finite = np.isfinite([(row.value, row.error) for row in result.scf]).all()
    outcome = "solved" if result.scf and finite else "wrong"
    return {"outcome": outcome, "imbalance": result.imbalance, "error": result.relative_error}


def attempt(check: Callable[[Joint, str], Record], preset: str, joint: Joint) -> Record:
    try:
        return check(joint, preset)
    except (InputError, AnalysisError) as error:
        return {"outcome": "refused", "reason": str(error)}


def summarise(meshed: list[Record], solved: list[Record]) -> bool:
    """Print the figures and every failure, and say whether the sample passes."""
    for record in meshed + solved:
        if record["outcome"] not in ("meshed", "solved"):
            print(f"{record['name']}: {record['outcome']}. {record.get('reason', '')}")
    _print_families(meshed)
    if solved:
        print("Solving:", dict(Counter(record["outcome"] for record in solved)))
    for key in ("dofs", "seconds", "jacobian", "volume_error", "exact_weld", "imbalance", "error"):
        if values := [abs(record[key]) for record in meshed + solved if key in record]:
            print(f"{key}: least {min(values):.3g}, median {np.median(values):.3g}, greatest {max(values):.3g}")
    outcomes = Counter(record["outcome"] for record in meshed)
    all_sound = outcomes.keys() <= {"meshed", "refused"} and all(record["outcome"] == "solved" for record in solved)
    return bool(meshed) and all_sound and outcomes["refused"] <= MOST_REFUSED * len(meshed)


def _print_families(meshed: list[Record]) -> None:
    columns = ("sweep", "solid", "refused", "moved", "wrong", "hung", "crashed")
    counts: dict[str, Counter[str]] = {}
    for record in meshed:
        column = record["mesher"] if record["outcome"] == "meshed" else record["outcome"]
        counts.setdefault(record["name"].split()[0], Counter())[column] += 1
    print(f"\n| Family | {' | '.join(columns)} |\n" + "|---" * (1 + len(columns)) + "|")
    for family, own in (counts | {"All": sum(counts.values(), Counter())}).items():
        print(f"| {family} | {' | '.join(str(own[column]) for column in columns)} |")


def main() -> int:
    parser = arguments(__doc__, "sample", 1000)
    parser.add_argument("--solve", type=int, default=0, help="how many to solve under all loads as well")
    parser.add_argument("--mesh", default="normal", choices=PRESETS)
    parser.add_argument("--family", nargs="+", choices=ALL_FAMILIES, metavar="NAME", help="only the joints of these")
    parser.add_argument("--seconds", type=float, default=1800, help="for one joint (default: %(default)s)")
    parser.add_argument("--stored", action="store_true", help="run nothing, and report the finished joints")
    given = parser.parse_args()
    joints = meshing_sample(given.seed, given.count)
    joints = [joint for joint in joints if joint.name.split()[0] in (given.family or ALL_FAMILIES)]
    folder = given.keep / f"{given.mesh}-{code_key(sys.modules[__name__], body, surface, volume)}"
    run = partial(run_joints, jobs=given.jobs, seconds=given.seconds, stored_only=given.stored)
    meshed = run(partial(attempt, check_mesh, given.mesh), joints, folder / "mesh")
    sound = {record["name"] for record in meshed if record["outcome"] == "meshed"}
    to_solve = [joint for joint in joints if joint.name in sound][: given.solve]
    solved = run(partial(attempt, check_solution, given.mesh), to_solve, folder / "solve")
    return int(not summarise(meshed, solved))


if __name__ == "__main__":
    sys.exit(main())
