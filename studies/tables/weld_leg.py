"""Longer chord legs, beside the correction of API RP 2A (22nd edition), B.8.3.2."""

from math import sqrt

import pandas as pd

from studies.compact import WELD_LEG, joints, markdown, scfs
from tubescf import Joint

_LEGS = (0.5, 1.0, 1.5)  # brace walls. The first stands for API's nominal leg


def _decay_length(joint: Joint) -> float:
    """API's Lmp."""
    chord = joint.layout.chord_section
    if isinstance(joint.gap, float):
        return min(0.6 * sqrt(chord.radius * chord.thickness), joint.gap / 2)
    return (0.42 - 0.28 * joint.layout.braces[0].section.width / chord.width) * chord.radius


def _ratios(study: str, load: str, position: str) -> pd.DataFrame:
    """FE's and API's SCF over that with the shortest leg."""
    rows = scfs(study)
    rows = rows[(rows["load"] == load) & (rows["side"] == "chord") & (rows["position"] == position)]
    found = []
    for name, value in zip(rows["name"], rows["value"], strict=True):
        joint = joints(study)[name]
        brace = joint.layout.braces[0].section
        shape = str((joint.chord.section, brace, joint.gap))
        leg = joint.weld.chord_leg or 0.0
        api = 1 - (leg - _LEGS[0] * brace.thickness) / _decay_length(joint)
        found.append({"shape": shape, "leg": round(leg / brace.thickness, 1), "fe": value, "api": api})
    frame = pd.DataFrame(found).sort_values("leg")
    return frame.assign(fe=frame["fe"] / frame.groupby("shape")["fe"].transform("first"))


def against_api() -> str:
    places = {
        "T, saddle, axial": (WELD_LEG[0], "axial-1", "saddle"),
        "T, saddle, out of plane": (WELD_LEG[0], "opb-1", "saddle"),
        "K, gap, balanced": (WELD_LEG[1], "balanced-axial", "crown-toe"),
    }
    table = []
    for label, place in places.items():
        for leg, own in _ratios(*place).query("leg > 0.5").groupby("leg"):
            ranges = [f"{column.min():.2f} to {column.max():.2f}" for column in (own.fe, own.api, own.fe / own.api)]
            table.append([label, f"{leg:g} t", len(own), *ranges])
    return markdown(["Chord-side SCF over that with a leg of 0.5 t", "Leg", "Joints", "FE", "API", "FE / API"], table)
