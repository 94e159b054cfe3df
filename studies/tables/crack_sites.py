"""FOSTA P1163's crack sites, beside those of the highest notch stress."""

import pandas as pd

from studies.compact import markdown
from studies.fosta_notch import STORED
from tubescf.joint.notch_scf import SITES

# The article's section 3.4.
_CRACKED_AT = {
    "100, 200": "Chord toe",
    "101": "Chord toe",
    "102": "Chord toe; root in 2 of 6",
    "103": "Root",
    "201": "Brace toe or root",
    "300": "Chord",
}


def by_series() -> str:
    """Each cell has the two gaps' values in turn."""
    peaks = pd.read_csv(STORED, dtype={"series": str})
    peaks = peaks.assign(value=peaks["value"].abs()).sort_values("series", kind="stable")
    table = []
    for (series, weld), own in peaks.groupby(["series", "weld"], sort=False):
        values = own.pivot_table("value", "gap", "site")
        cells = [", ".join(f"{value:.2f}" for value in values[site]) for site in SITES]
        highest = ", ".join(dict.fromkeys(values.idxmax(axis=1))).replace("-", " ").capitalize()
        table.append([series, weld, ", ".join(map(str, values.index)), *cells, highest, _CRACKED_AT[series]])
    return markdown(["Series", "Weld, mm", "Gap, mm", "Chord toe", "Brace toe", "Root", "Highest", "Cracked at"], table)
