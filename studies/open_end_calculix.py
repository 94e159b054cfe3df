"""One of Daneshvar's joints, with a long chord and an open end, from CalculiX's own nodal stresses."""

import pandas as pd

from studies.compact import RESULTS, joints
from verification.calculix import solve_both

NAMES = ["3 long", "3 open"]


def main() -> None:
    rows = []
    for name in NAMES:
        joint = joints("daneshvar/supports.csv")[name]
        nominal = 1e3 / joint.braces[0].section.area
        for toe in solve_both(joint, ["balanced-axial"], "normal")[1]:
            values = zip(toe.position, toe.angle, toe.ours[0], toe.from_nodal_stresses[0], strict=True)
            rows += [
                (name, line, ours / nominal, theirs / nominal)
                for line, angle, ours, theirs in values
                if line and toe.brace == 1 and angle < 90
            ]
        print(name, flush=True)
    table = pd.DataFrame(rows, columns=["name", "position", "tubescf", "calculix"])
    table.to_csv(RESULTS / "daneshvar-calculix.csv", index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
