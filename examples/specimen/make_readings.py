"""Writes synthetic-readings.csv. Nothing in it was measured: it is FE's strain with known faults added.

The "real" specimen has a 3 % thinner chord than the drawing, and a jack that gives 97 % of the listed force, 4 mm
out of the joint's plane. Each gauge has a random error of 1.5 % and 2 microstrain.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

import tubescf

HERE = Path(__file__).parent
LISTED = ["name", "brace", "side", "angle", "distance", "direction", "length", "load", "force"]

drawn = tubescf.read_joint(HERE / "joint.toml")
sheet = tubescf.gauges(drawn).to_frame()[LISTED]

real = replace(drawn, chord=replace(drawn.chord, section="CHS 273x12.125"))
force = 0.97 * sheet.force
pulled = tubescf.gauges(real, sheet.assign(force=force)).to_frame().strain
bent = tubescf.gauges(real, sheet.assign(load="opb-1", force=0.004 * force)).to_frame().strain

random = np.random.default_rng(1)
measured = (pulled + bent) * random.normal(1, 0.015, len(sheet)) + random.normal(0, 2, len(sheet))
table = sheet.assign(measured=measured.round()).to_csv(index=False, float_format="%g", lineterminator="\n")
(HERE / "synthetic-readings.csv").write_text(f"# Synthetic readings, from make_readings.py\n{table}", "utf-8")
