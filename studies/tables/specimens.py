"""The two specimens that Daneshvar et al. (2020) tested, in other rigs and with other welds."""

import pandas as pd

from studies.compact import SPECIMENS, markdown, scfs
from studies.tables.open_end import LINES
from tubescf.joint.ratios import Ratios
from tubescf.validation import daneshvar

_AS_DESCRIBED = "as described"
_LONG = "3"  # chord widths to the end


def _lines() -> pd.DataFrame:
    """The SCF on each line on the side of the end that is moved, by specimen, variant and end distance."""
    rows = scfs(SPECIMENS).query("position != 'max' and angle < 90")
    keys = rows["name"].str.split(": ", expand=True).set_axis(["specimen", "variant", "end"], axis=1)
    return rows.join(keys).pivot_table("value", ["specimen", "variant", "end"], "position")


def as_tested() -> str:
    rows = _lines().xs((_AS_DESCRIBED, _LONG), level=["variant", "end"])
    return markdown(["SCF", *LINES], [[name, *(f"{x:.2f}" for x in own)] for name, own in rows.iterrows()])


def short_end() -> str:
    """A variant with no long chord of its own changes only the rig, which a long chord does not feel."""
    lines = _lines()
    table = []
    for variant in dict.fromkeys(name.split(": ")[1] for name in scfs(SPECIMENS)["name"]):
        cells = []
        for specimen in lines.index.unique("specimen"):
            long = (specimen, variant, _LONG)
            short = lines.loc[specimen, variant, "0.1"]
            ratios = short / lines.loc[long if long in lines.index else (specimen, _AS_DESCRIBED, _LONG)]
            cells.append([f"{ratio:.2f}" for ratio in ratios])
        table.append([variant.capitalize(), *(", ".join(both) for both in zip(*cells, strict=True))])
    paper = [daneshvar.psi(Ratios(width / 178, 7.0, 0.75, 90, 12), 0.1) for width in (89, 127)]
    table.append(["Eq. 18", *[", ".join(f"{psi:.2f}" for psi in paper)] * len(LINES)])
    return markdown(["ψ at e = 0.1 b0: X-0.5, X-0.7", *LINES], table)
