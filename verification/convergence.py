"""The default model and its error estimates, against a converged one, on an unfiltered sample of every family.

The reference has the fine mesh, and a higher order in the cells that stress is read on. Its own error estimate says
how far it has converged.
"""

import sys

import numpy as np

from tubescf import AnalysisError, InputError, Joint, analyse
from tubescf.analysis import Request, meshed, solved
from tubescf.meshing.density import PRESETS
from verification.joints import FAMILIES, sample_joint
from verification.runner import Record, arguments, code_key, run_joints

NEGLIGIBLE = 1e-6  # values that symmetry makes zero are left out
MOST_ERROR = 0.02  # of a governing peak
LEAST_COVERED = 0.95
_SECONDS = 3600.0  # for one joint


def study(joint: Joint) -> Record:
    try:
        result = analyse(joint, threads=1)
        request = Request(joint, [case.name for case in result.cases], threads=1)
        model = meshed(request, "fine", PRESETS["fine"])
        read = model.read_out.gauges.cells_read()
        reference = solved(request, "fine", model, model.raised(model.allowances, read))
    except (InputError, AnalysisError) as error:
        return {"outcome": "refused", "reason": str(error)}
    governing = set(reference.governing)
    rows = [
        {
            "place": f"{row.load} {row.brace} {row.side} {row.position} {row.angle:.0f} {row.method}",
            "governing": finer in governing,
            "value": abs(finer.value),
            "estimate": row.error,
            "true": abs(abs(row.value) - abs(finer.value)) if row.position == "max" else abs(row.value - finer.value),
            "reference_estimate": finer.error,
        }
        for row, finer in zip(result.scf, reference.scf, strict=True)
        if abs(finer.value) > NEGLIGIBLE
    ]
    assert result.mesh and reference.mesh
    sizes = {"unknowns": result.mesh.unknowns, "reference_unknowns": reference.mesh.unknowns}
    return {"outcome": "solved", "rows": rows} | sizes


def summarise(records: list[Record]) -> bool:
    """Print the figures, and say whether they meet the project's targets."""
    done = [record for record in records if record["outcome"] == "solved"]
    print("| Joint | Unknowns | Reference | Worst governing peak | Covered |\n|---|---|---|---|---|")
    for record in done:
        sizes = f"{record['unknowns']:,} | {record['reference_unknowns']:,}"
        worst = _of_governing(record["rows"], "true").max()
        print(f"| {record['name']} | {sizes} | {worst:.1%} | {_covered(record['rows']):.0%} |")
    rows = [row for record in done for row in record["rows"]]
    errors = _of_governing(rows, "true")
    print(f"{len(done)} of {len(records)} joints; {_covered(rows):.1%} of {len(rows)} values covered by their estimate")
    print(f"{len(errors)} governing peaks: {np.mean(errors <= MOST_ERROR):.1%} within {MOST_ERROR:.0%}")
    for label, key in (("error", "true"), ("estimate", "estimate"), ("the reference's estimate", "reference_estimate")):
        shares = _of_governing(rows, key)
        print(f"{label}: median {np.median(shares):.2%}, worst {shares.max():.1%}")
    return len(done) == len(records) and errors.max() <= MOST_ERROR and _covered(rows) >= LEAST_COVERED


def _of_governing(rows: list[Record], key: str) -> np.ndarray:
    return np.array([row[key] / row["value"] for row in rows if row["governing"]])


def _covered(rows: list[Record]) -> float:
    return float(np.mean([row["true"] <= row["estimate"] for row in rows]))


def main() -> int:
    parser = arguments(__doc__, "convergence", len(FAMILIES))
    parser.add_argument("--stored", action="store_true", help="solve nothing, and report the finished joints")
    given = parser.parse_args()
    joints = [sample_joint(given.seed, number) for number in range(given.count)]
    records = run_joints(study, joints, given.keep / code_key(study), given.jobs, _SECONDS, given.stored)
    return int(not summarise(records))


if __name__ == "__main__":
    sys.exit(main())
