"""Writes synthetic-history.csv beside this script. The forces are made up: no analysis of the jacket gave them.

Two trains of regular waves, one in each plane of braces, push and pull the diagonals. The leg's forces on its two sides
are then whatever balances them, so the history is in equilibrium, as one from a frame program would be.
"""

from pathlib import Path

import numpy as np

from tubescf import read_joint
from tubescf.equilibrium import chord_sides
from tubescf.joint.loads import ALL_ACTIONS, MOMENTS

FOLDER = Path(__file__).parent
TIMES = np.linspace(0, 60, 121)  # s
PERIODS = ((10.0, 6.0), (7.5, 12.0))  # s, in each plane. All divide the record, so that it can repeat
SHARES = np.array([0.7, 0.3])  # of an amplitude, in a plane's two waves
# Amplitudes in kN and kNm: axial, ipb, opb, shear-ip, shear-op, torsion.
BRACE = np.array([120, 9, 6, 2, 1, 1])
LEG = np.array([600, 40, 40, 6, 6, 5])
DIAGONALS = {1: (0, 1), 2: (0, -0.9), 3: (1, 0.6), 4: (1, -0.55)}  # each one's plane, and its share of BRACE
LAG = 0.4  # radians from one action to the next, so that they do not all peak together


def waves(plane: int) -> np.ndarray:
    """(times, actions), within -1 and 1."""
    phases = 2 * np.pi * TIMES[:, None, None] / np.array(PERIODS[plane]) - LAG * np.arange(len(ALL_ACTIONS))[:, None]
    return np.sin(phases) @ SHARES


def history() -> dict[str, np.ndarray]:
    layout = read_joint(FOLDER / "kk-2.toml").layout
    braces = [share * BRACE * waves(plane) for plane, share in DIAGONALS.values()]
    forces = np.stack([LEG * (waves(0) + waves(1)) / 2, *braces], 1)
    sides = np.array([chord_sides(layout, instant) for instant in forces])
    columns = {"time (s)": TIMES}
    for index, action in enumerate(ALL_ACTIONS):
        unit = "kNm" if action in MOMENTS else "kN"
        columns |= {f"{action}-{number} ({unit})": forces[:, number, index] for number in DIAGONALS}
        columns[f"chord-{action}-minus ({unit})"] = sides[:, 0, index]
        columns[f"chord-{action}-plus ({unit})"] = sides[:, 1, index]
    return columns


if __name__ == "__main__":
    table = history()
    header = "# Synthetic: written by make_history.py\n" + ",".join(table)
    values = np.column_stack(list(table.values())).round(2) + 0.0
    np.savetxt(FOLDER / "synthetic-history.csv", values, "%g", ",", header=header, comments="")
