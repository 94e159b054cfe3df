"""Mesh a seeded sample of joints from every family, check each mesh, and solve the first few."""

import sys
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.sparse.csgraph import connected_components
from threadpoolctl import threadpool_limits

from tubescf import AnalysisError, InputError, Joint, analyse
from tubescf.extraction.remarks import unread_angles
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.study.jobs import fingerprint
from verification.joints import general_joint, sample_joint
from verification.runner import Record, arguments, run_cases
from verification.volume import tube_and_weld_volumes

LEAST_MESHED = 0.99


def check_mesh(joint: Joint) -> Record:
    model = Model.of(joint, PRESETS["normal"])
    mesh, geometry = model.mesh, model.geometry
    shared = mesh.incidence() @ mesh.incidence().T
    through_faces = shared >= (mesh.order + 1) * (mesh.order + 2) // 2
    tubes, welds = tube_and_weld_volumes(geometry.joint)
    miss = mesh.volume() - tubes - welds
    record = {
        "dofs": mesh.dofs,
        "slide": model.slide,
        "unread": len(unread_angles(model.toes, model.read_out.unread())),
        "jacobian": mesh.min_scaled_jacobian(),
        "bodies": int(connected_components(through_faces)[0]),
        "volume_error": miss / (tubes + welds),
    }
    # The independent bead is only an estimate. A cut-back toe also tapers the wall, by up to t/4 over about 2t.
    cut_back = [brace for brace in geometry.braces if any(seat.cut_back.any() for seat in brace.seats)]
    allowed = 2e-4 * tubes + 0.5 * welds + sum(b.placed.section.area * b.t / 4 for b in cut_back)
    sound = record["jacobian"] > 0 and record["bodies"] == 1 and not record["unread"] and abs(miss) < allowed
    return record | {"outcome": "meshed" if sound else "wrong"}


def check_solution(mesh: str, joint: Joint) -> Record:
    result = analyse(joint, mesh=mesh, threads=1)
    finite = np.isfinite([(row.value, row.error) for row in result.scf]).all()
    return {"outcome": "solved" if finite else "wrong", "imbalance": result.imbalance, "error": result.relative_error}


def attempt(check: Callable[[Joint], Record], draw: Callable[[int], Joint], number: int) -> Record:
    joint = draw(number)
    try:
        with threadpool_limits(1):
            return {"name": joint.name} | check(joint)
    except (InputError, AnalysisError) as error:
        return {"name": joint.name, "outcome": "refused", "reason": str(error)}


def main() -> int:
    parser = arguments(__doc__, "sample", 340)
    parser.add_argument("--solve", type=int, default=68, help="how many to solve under all loads")
    parser.add_argument("--mesh", default="normal", choices=PRESETS, help="to solve on")
    parser.add_argument("--general", action="store_true", help="joints with several planes, cans and stubs")
    given = parser.parse_args()
    draw = partial(general_joint if given.general else sample_joint, given.seed)
    folder = given.keep / f"{draw.func.__name__}-{given.seed}-{fingerprint()}"
    meshed = run_cases(partial(attempt, check_mesh, draw), range(given.count), folder / "mesh", given.jobs, 300)
    valid = [number for number, record in enumerate(meshed) if record["outcome"] == "meshed"]
    task = partial(attempt, partial(check_solution, given.mesh), draw)
    solved = run_cases(task, valid[: given.solve], folder / f"solve-{given.mesh}", given.jobs, 1800)

    outcomes = Counter(record["outcome"] for record in meshed)
    print(dict(outcomes), dict(Counter(record["outcome"] for record in solved)))
    print(f"braces moved apart in {sum(bool(record.get('slide')) for record in meshed)}")
    print(f"toes with a point that has no value: {sum(record.get('unread', 0) for record in meshed)}")
    for key in ("dofs", "jacobian", "volume_error", "imbalance", "error"):
        if values := [abs(record[key]) for record in meshed + solved if key in record]:
            print(f"{key}: least {min(values):.3g}, median {np.median(values):.3g}, greatest {max(values):.3g}")
    sound = outcomes.keys() <= {"meshed", "refused"} and all(record["outcome"] == "solved" for record in solved)
    return int(not sound or len(valid) < LEAST_MESHED * len(meshed))


if __name__ == "__main__":
    sys.exit(main())
