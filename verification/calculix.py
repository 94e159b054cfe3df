"""Solve exported decks with CalculiX, and compare its displacements and hot-spot stresses with ours.

It exits with 1 if they differ by more than the deck's quadratic elements explain.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tubescf import Joint, export, read_joint
from tubescf.arrays import Floats
from tubescf.exports.fields import fields
from tubescf.exports.quadratic import QuadraticModel
from tubescf.extraction.gauges import locate
from tubescf.extraction.zone_gauges import ZoneGauges, face_of
from tubescf.extraction.zones import Zone
from tubescf.geometry.toes import Toe
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import load_cases
from tubescf.mesh.cells import cell
from tubescf.mesh.mirrors import Mirrors
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver.space import Space
from tubescf.solver.statics import Response, Solution

MOST_DISPLACEMENT = 0.015
MOST_PEAK = 0.03
MOST_NODAL_PEAK = 0.06  # the only figure that does not pass through our own reading of strain


@dataclass(frozen=True)
class Agreement:
    """Differences from CalculiX under one load."""

    load: str
    displacement: float  # the largest at any node, over the largest displacement
    peak: float  # the largest between the peaks of a toe, over the highest hot-spot stress
    anywhere: float  # the largest at any point of any toe, over the highest hot-spot stress
    nodal_peak: float  # as `peak`, but from CalculiX's own nodal stresses instead of its displacements

    @property
    def holds(self) -> bool:
        return self.displacement < MOST_DISPLACEMENT and self.peak < MOST_PEAK and self.nodal_peak < MOST_NODAL_PEAK


@dataclass(frozen=True)
class Both:
    """Hot-spot stress (loads, points) normal to a toe, wherever a zone fits."""

    brace: int
    side: str
    angle: Floats
    position: Floats
    ours: Floats
    from_displacements: Floats
    from_nodal_stresses: Floats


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


def solve_both(joint: Joint, loads: list[str] | None, mesh: str, root: bool = False) -> tuple[list[float], list[Both]]:
    """Each load's difference in displacement, and the toes by both solvers."""
    model = Model.of(joint, PRESETS[mesh], root)
    cases = load_cases(model.geometry.joint, loads)
    whole = QuadraticModel(model.geometry, model.mesh)
    with tempfile.TemporaryDirectory() as folder:
        export(joint, Path(folder) / "joint.inp", loads, mesh=mesh)
        run_calculix(Path(folder) / "joint.inp")
        moved, stress = (read_results(Path(folder) / "joint.frd", n, len(whole.nodes)) for n in ("DISP", "STRESS"))

    with threadpool_limits(1):
        ours = fields(model, whole, cases)
        own = model.read_out.gauges.read(model.solve(cases), joint.material)
        # A 20-node brick has no face centres. With the true ones in its geometry, and interpolated ones in its
        # displacements, a rigid turn would read as strain.
        deck = replace(whole.mesh, nodes=_with_face_centres(whole, whole.nodes))
        response = Response(_with_face_centres(whole, np.moveaxis(moved, 0, -1)), np.eye(len(cases)))
        solution = Solution(Space(deck), Mirrors(deck.mirrors), {0: response}, 0.0, np.eye(len(cases)))
        theirs = ZoneGauges(whole.mesh, model.toes, model.zones).read(solution, joint.material)
        nodal = _with_face_centres(whole, np.moveaxis(stress, 0, -1))

    toes = []
    for toe, zone, *readings in zip(model.toes, model.zones, own, theirs, strict=True):
        if (read := zone.readable).any():
            values = [zone.extrapolate(in_zone)[:, read, 0] for in_zone in readings]
            from_nodes = np.sum(_normal_stress(toe, zone, whole, nodal) * zone.weights[read], -1)
            toes.append(
                Both(toe.brace, toe.side, toe.angle[read], toe.position[read], values[0], values[1], from_nodes)
            )

    displacements = []
    for n, case in enumerate(cases):
        difference = moved[n] - ours[f"displacement {case.name}"]
        if CHORD in case.amounts or case.at_joint:
            difference = _less_rigid_motion(whole.nodes, difference)
        displacements.append(np.abs(difference).max() / np.abs(ours[f"displacement {case.name}"]).max())
    return displacements, toes


def compare(joint: Joint, loads: list[str] | None, mesh: str = "normal", root: bool = False) -> list[Agreement]:
    displacements, toes = solve_both(joint, loads, mesh, root)
    found = []
    for n, (case, displacement) in enumerate(zip(load_cases(joint, loads), displacements, strict=True)):
        pairs = [(toe.ours[n], toe.from_displacements[n]) for toe in toes]
        nodal_pairs = [(toe.ours[n], toe.from_nodal_stresses[n]) for toe in toes]
        highest = np.max([np.abs(a).max() for a, _ in pairs])
        peak, nodal_peak = (np.max([_between_peaks(a, b) for a, b in both]) / highest for both in (pairs, nodal_pairs))
        anywhere = np.max([np.abs(a - b).max() for a, b in pairs]) / highest
        found.append(Agreement(case.name, displacement, peak, anywhere, nodal_peak))
    return found


def _between_peaks(ours: Floats, theirs: Floats) -> float:
    """Either of two opposite peaks may be the greater, so the sign is taken from the toe as a whole."""
    return float(abs(np.abs(ours).max() - np.copysign(np.abs(theirs).max(), ours @ theirs)))


def _with_face_centres(whole: QuadraticModel, values: Floats) -> Floats:
    """Nodal values on the full quadratic mesh, with the centres of faces interpolated."""
    full = np.zeros((len(whole.mesh.nodes), *values.shape[1:]))
    full[whole.kept] = values
    bricks = whole.mesh.cells["hex"]
    middles = (cell("quad", 2).lattice == 1).sum(1)
    for _, local in cell("hex", 2).faces:
        faces = bricks[:, local]
        full[faces[:, middles == 2][:, 0]] = np.tensordot(full[faces], np.array([-0.25, 0.5, 0])[middles], (1, 0))
    return full


def _normal_stress(toe: Toe, zone: Zone, whole: QuadraticModel, nodal: Floats) -> Floats:
    """(loads, points, readings): nodal stresses interpolated to each read-out point, and resolved along its line."""
    away = toe.away[zone.readable, None]
    u, s = np.moveaxis(toe.start[zone.readable, None] + zone.distances[zone.readable, :, None] * away, -1, 0)
    x, y, z = toe.tube.direction(u, s, away).reshape(-1, 3).T
    tensors = np.zeros((len(x), *nodal.shape[1:]))
    for shape, sites in locate(whole.mesh, face_of(toe), toe.tube.point(u, s).reshape(-1, 3)).items():
        values = nodal[whole.mesh.faces[face_of(toe)][shape][sites.faces]]
        tensors[sites.numbers] = np.einsum("pn,pncl->pcl", cell(shape, 2).basis(sites.reference)[0], values)
    normal = np.einsum("pcl,cp->lp", tensors, [x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * z * x])
    return normal.reshape(-1, *u.shape)


def _less_rigid_motion(nodes: Floats, displacements: Floats) -> Floats:
    motions = [np.broadcast_to(axis, nodes.shape) for axis in np.eye(3)] + [np.cross(a, nodes) for a in np.eye(3)]
    basis = np.reshape(motions, (6, -1)).T
    return displacements - (basis @ np.linalg.lstsq(basis, displacements.ravel())[0]).reshape(-1, 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("joints", nargs="+", type=Path, metavar="JOINT.toml")
    parser.add_argument("--loads")
    parser.add_argument("--mesh", default="normal", choices=PRESETS)
    parser.add_argument("--root", action="store_true", help="compare the roots as well")
    given = parser.parse_args()
    print("| Joint | Load | Displacement | Peak | Anywhere | Peak, nodal stresses |\n|---|---|---|---|---|---|")
    agreed = True
    for path in given.joints:
        for row in compare(read_joint(path), given.loads, given.mesh, given.root):
            agreed &= row.holds
            numbers = (row.displacement, row.peak, row.anywhere, row.nodal_peak)
            print(f"| {path.stem} | {row.load} | {' | '.join(f'{100 * x:.1f} %' for x in numbers)} |", flush=True)
    return int(not agreed)


if __name__ == "__main__":
    sys.exit(main())
