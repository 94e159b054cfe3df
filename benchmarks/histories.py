"""Time and memory of a fatigue assessment as a random history of three loads grows."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import measure

_LOADS = "axial-1,ipb-1,opb-1"
_JOINT = 'type = "T"\nchord.section = "CHS 273x12.5"\nbrace.section = "CHS 139.7x8"\nload.history = "forces.csv"\n'


def main() -> None:
    print("| Samples | Seconds | GB | Added time, over the solve's |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder, generator = Path(name), np.random.default_rng(0)
        (folder / "joint.toml").write_text(_JOINT)
        command = [sys.executable, "-m", "tubescf"]
        solve, memory = measure([*command, "run", "joint.toml", "--loads", _LOADS], folder)
        print(f"| None: `run` | {solve:.1f} | {memory:.2f} | |")
        for samples in (100_000, 1_000_000):
            forces = generator.normal(0, [20, 1, 1], (samples, 3))
            np.savetxt(folder / "forces.csv", forces, "%.4f", ",", header=_LOADS, comments="")
            seconds, memory = measure([*command, "fatigue", "joint.toml"], folder)
            print(f"| {samples:,} | {seconds:.1f} | {memory:.2f} | {seconds / solve - 1:.1f} |")


if __name__ == "__main__":
    main()
