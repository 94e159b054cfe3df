"""Linearised against extrapolated stress, and the root against the toe."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from studies.compact import IN_RANGE, ROOT, joints, markdown, scfs, spread
from tubescf.joint.ratios import ratios_of
from tubescf.validation.root_factors import root_factor

_LEAST_SCF = 1.0  # a ratio of smaller values says little
_ROOT_GOVERNS = 0.7  # of the toe's SCF: API RP 2A, B.8.3.2


def linearised() -> str:
    """At each toe's peak, where a whole zone fits."""
    rows = pd.concat(map(scfs, IN_RANGE))
    rows = rows[(rows["flagged"] == 0) & (rows["value"].abs() >= _LEAST_SCF) & (rows["position"] == "max")]
    rows = rows.assign(ratio=(rows["membrane"] + rows["bending"]) / rows["value"])
    rows = rows.assign(dob=rows["bending"] / (rows["membrane"] + rows["bending"]))
    rows = rows.assign(side=rows["side"].where(rows["leaning"] == 0, rows["side"] + ", flagged as leaning"))
    table = [
        [shape, side, own["name"].nunique(), len(own), spread(own["ratio"]), _range(own["ratio"]), _range(own["dob"])]
        for (shape, side), own in rows.groupby(["shape", "side"])
    ]
    return markdown(["Chord", "Side", "Joints", "Peaks", "Mean (COV)", "5 to 95 %", "DoB, 5 to 95 %"], table)


def roots() -> str:
    table = []
    for (kind, load), own in pd.DataFrame(_root_rows()).groupby(["kind", "load"], sort=False):
        means = [f"{own[key].mean():.2f}" for key in ("fe", "dnv")]
        governs = f"{(own['fe'] > _ROOT_GOVERNS).sum()} of {len(own)}"
        ratios = [spread(own[key] / own["dnv"]) for key in ("fe", "bore")]
        table.append([kind, load, *means, *ratios, governs])
    return markdown(["Joint", "Load", "FE", "DNV", "FE / DNV", "The bore alone / DNV", "FE over 0.7"], table)


def _root_rows() -> Iterator[dict[str, Any]]:
    """The root's peak over the higher of the two toes' peaks."""
    for study in ROOT:
        rows = scfs(study).query("position == 'max'")
        for (name, load), own in rows.groupby(["name", "load"], sort=False):
            peaks = own.set_index("side")["value"].abs()
            joint = joints(study)[name]
            ratios = ratios_of(joint, joint.layout.braces[0])
            action = next(part for part in load.split("-") if part in ("axial", "ipb", "opb"))
            factor = root_factor(ratios, joint.type, action, own["zeta"].iloc[0])
            assert factor is not None
            shares = peaks / peaks[["chord", "brace"]].max()
            yield {"kind": joint.type, "load": load, "fe": shares["root"], "bore": shares["bore"], "dnv": factor.value}


def _range(values: pd.Series) -> str:
    return f"{values.quantile(0.05):.2f} to {values.quantile(0.95):.2f}"
