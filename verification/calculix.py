"""Solve exported decks with CalculiX, and compare its displacements and hot-spot stresses with ours."""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tubescf import Joint, export, read_joint
from tubescf.arrays import Floats
from tubescf.exports.files import fields
from tubescf.exports.quadratic import QuadraticModel
from tubescf.extraction.gauges import locate
from tubescf.extraction.hotspot import ReadOut, ToeStress
from tubescf.joint.loads import load_cases
from tubescf.mesh.cells import cell
from tubescf.mesh.mirrors import Mirrors
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver.statics import Solution


@dataclass(frozen=True)
class Agreement:
    """Differences from CalculiX under one load."""

    load: str
    displacement: float  # the largest at any node, over the largest displacement
    peak: float  # the largest between the peaks of a toe, over the highest hot-spot stress
    anywhere: float  # the largest at any point of any toe, over the highest hot-spot stress
    nodal_peak: float  # as `peak`, but from CalculiX's own nodal stresses instead of its displacements


def run_calculix(deck: Path) -> None:
    environment = {"OMP_NUM_THREADS": "2"} | dict(os.environ)
    run = subprocess.run(["ccx", deck.stem], cwd=deck.parent, env=environment, capture_output=True, text=True)
    if run.returncode or "*ERROR" in run.stdout:
        raise RuntimeError(f"CalculiX failed:\n{run.stdout[-2000:]}")


def read_results(path: Path, name: str, nodes: int) -> Floats:
    """A result (steps, nodes, components) of a .frd file, whose records are 12 characters wide."""
    steps = []
    for block in path.read_text().split(f"\n -4  {name}")[1:]:
        lines = [line for line in block.partition("\n -3")[0].splitlines() if line.startswith(" -1")][:nodes]
        steps.append([[float(line[at : at + 12]) for at in range(13, len(line) - 11, 12)] for line in lines])
    return np.array(steps)


def solve_both(
    joint: Joint, loads: list[str] | None, mesh: str
) -> tuple[list[float], list[ToeStress], list[ToeStress]]:
    """Each load's difference in displacement, and our toes twice: with CalculiX's stresses as their `companion`,
    read from its displacements, and from its own nodal stresses."""
    cases, model = load_cases(joint, loads), Model.of(joint, PRESETS[mesh])
    whole = QuadraticModel(model.geometry, model.mesh)
    with tempfile.TemporaryDirectory() as folder:
        export(joint, Path(folder) / "joint.inp", loads, mesh=mesh)
        run_calculix(Path(folder) / "joint.inp")
        moved, stress = (read_results(Path(folder) / "joint.frd", n, len(whole.nodes)) for n in ("DISP", "STRESS"))

    with threadpool_limits(1):
        ours = fields(model, whole, cases)
        read_out = ReadOut(model.mesh, model.toes, model.zones)
        own = read_out.readings(model.mesh, model.solve(model.mesh, cases), joint.material)
        on_deck = ReadOut(whole.mesh, model.toes, model.zones)
        solution = Solution(Mirrors(whole.mesh.mirrors), {0: _with_face_centres(whole, np.moveaxis(moved, 0, -1))}, 0)
        toes = read_out.extrapolate(
            [c.name for c in cases], own, on_deck.readings(whole.mesh, solution, joint.material)
        )
        nodal = _normal_stress(toes, whole, stress)
        nodal_toes = read_out.extrapolate([c.name for c in cases], own, np.repeat(nodal[..., None], 3, -1))

    displacements = []
    for n, case in enumerate(cases):
        difference = moved[n] - ours[f"displacement {case.name}"]
        if case.name.startswith("chord") or model.geometry.layout.ends == "free":
            difference = _less_rigid_motion(whole.nodes, difference)
        displacements.append(np.abs(difference).max() / np.abs(ours[f"displacement {case.name}"]).max())
    return displacements, toes, nodal_toes


def compare(joint: Joint, loads: list[str] | None, mesh: str = "normal") -> list[Agreement]:
    displacements, toes, nodal_toes = solve_both(joint, loads, mesh)
    found = []
    for n, (load, displacement) in enumerate(zip(toes[0].loads, displacements, strict=True)):
        pairs = [(toe.hot_spot[n, :, 0], toe.companion[n, :, 0]) for toe in toes]
        nodal_pairs = [(toe.hot_spot[n, :, 0], toe.companion[n, :, 0]) for toe in nodal_toes]
        highest = max(np.abs(a).max() for a, _ in pairs)
        peak, nodal_peak = (
            max(abs(np.abs(a).max() - np.abs(b).max()) for a, b in both) / highest for both in (pairs, nodal_pairs)
        )
        anywhere = max(np.abs(a - b).max() for a, b in pairs) / highest
        found.append(Agreement(load, displacement, peak, anywhere, nodal_peak))
    return found


def _with_face_centres(whole: QuadraticModel, values: Floats) -> Floats:
    """Nodal values on the full quadratic mesh, with the centres of wall faces interpolated."""
    full = np.zeros((len(whole.mesh.nodes), *values.shape[1:]))
    full[whole.kept] = values
    faces, middles = whole.mesh.faces["walls"]["quad"], (cell("quad", 2).lattice == 1).sum(1)
    full[faces[:, middles == 2][:, 0]] = np.tensordot(full[faces], np.array([-0.25, 0.5, 0])[middles], (1, 0))
    return full


def _normal_stress(toes: list[ToeStress], whole: QuadraticModel, stress: Floats) -> Floats:
    """(loads, read-out points): nodal stresses interpolated to each point, and resolved along its line."""
    points = np.concatenate([toe.read_out_points for toe in toes])
    direction = np.gradient(points, axis=1, edge_order=2).reshape(-1, 3)
    x, y, z = direction.T / np.linalg.norm(direction, axis=1)
    nodal = _with_face_centres(whole, np.moveaxis(stress, 0, -1))
    tensors = np.zeros((len(x), *nodal.shape[1:]))
    for shape, sites in locate(whole.mesh, "walls", points.reshape(-1, 3)).items():
        values = nodal[whole.mesh.faces["walls"][shape][sites.faces]]
        tensors[sites.numbers] = np.einsum("pn,pncl->pcl", cell(shape, 2).basis(sites.reference)[0], values)
    return np.einsum("pcl,cp->lp", tensors, [x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * z * x])


def _less_rigid_motion(nodes: Floats, displacements: Floats) -> Floats:
    motions = [np.broadcast_to(axis, nodes.shape) for axis in np.eye(3)] + [np.cross(a, nodes) for a in np.eye(3)]
    basis = np.reshape(motions, (6, -1)).T
    return displacements - (basis @ np.linalg.lstsq(basis, displacements.ravel())[0]).reshape(-1, 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("joints", nargs="+", type=Path, metavar="JOINT.toml")
    parser.add_argument("--loads")
    parser.add_argument("--mesh", default="normal", choices=PRESETS)
    given = parser.parse_args()
    print("| Joint | Load | Displacement | Peak | Anywhere | Peak, nodal stresses |\n|---|---|---|---|---|---|")
    for path in given.joints:
        for row in compare(read_joint(path), given.loads, given.mesh):
            numbers = (row.displacement, row.peak, row.anywhere, row.nodal_peak)
            print(f"| {path.stem} | {row.load} | {' | '.join(f'{100 * x:.1f} %' for x in numbers)} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
