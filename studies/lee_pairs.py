"""The 642 pairs of Lee et al. (2011), recovered from their Table 1, and a sample of them.

lee/table.csv has the table's rows, each under the group whose diameter gives its gamma. The brace diameters are the
standard sizes that give the printed beta. Run `python -m studies.lee_pairs` to write the study files.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parent / "lee"
_WALLS = np.array([5, 6, 6.3, 8, 10, 12, 12.5, 14, 14.2, 16, 20, 25])  # standard, mm
_ALPHA = 16  # the paper gives no chord length
_SAMPLE, _LEAST_IN_GROUP, _SEED = 50, 3, 1
_LOADS = "axial-1;ipb-1;axial-2;ipb-2;shear-ip-2;balanced-axial;unbalanced-ipb"


def pairs() -> pd.DataFrame:
    table = pd.read_csv(FOLDER / "table.csv", dtype={"angles": str, "overlaps": str, "taus": str})
    found = pd.DataFrame(pair for row in table.to_dict("records") for pair in _pairs_of(row))
    found["pair"] = [f"{g}.{n + 1}" for g, n in zip(found["group"], found.groupby("group").cumcount(), strict=True)]
    return found


def _pairs_of(row: dict[Any, Any]) -> Iterator[dict[str, Any]]:
    wall = _standard(row["diameter"] / (2 * row["gamma"]))
    for angle, overlap in zip(row["angles"].split(), row["overlaps"].split(), strict=True):
        for tau in map(float, row["taus"].split()):
            sizes = {"wall": wall, "brace_wall": _standard(tau * wall)}
            yield row | sizes | {"angle": float(angle), "overlap": float(overlap), "tau": tau}


def _standard(wall: float) -> float:
    return float(_WALLS[np.abs(_WALLS - wall).argmin()])


def sample(everything: pd.DataFrame) -> pd.DataFrame:
    """At random within each group, in proportion to its size."""
    generator, chosen = np.random.default_rng(_SEED), list[int]()
    for _, group in everything.groupby("group"):
        count = max(_LEAST_IN_GROUP, round(_SAMPLE * len(group) / len(everything)))
        chosen += sorted(generator.choice(group.index, count, replace=False))
    return everything.loc[chosen]


def study_table(chosen: pd.DataFrame) -> str:
    """The gapped joint has the least gap, t1 + t2."""
    lines = ["name,type,chord,brace,angle,gap,overlap,alpha,group,loads"]
    for p in chosen.to_dict("records"):
        members = (
            f"K,CHS {p['diameter']:g}x{p['wall']:g},CHS {p['brace_diameter']:g}x{p['brace_wall']:g},{p['angle']:g}"
        )
        for kind, spacing in (("gap", f"{2 * p['brace_wall']:g},"), ("overlap", f",{p['overlap']:g}")):
            lines.append(f"{p['pair']} {kind},{members},{spacing},{_ALPHA},{p['group']},{_LOADS}")
    return "\n".join(lines) + "\n"


def variant_table(chosen: pd.DataFrame, key: str, value: str) -> str:
    """The overlapped joints alone, with one more key."""
    header, *lines = study_table(chosen).splitlines()
    return "\n".join([f"{header},{key}", *(f"{line},{value}" for line in lines[1::2])]) + "\n"


if __name__ == "__main__":
    (FOLDER / "all.csv").write_text(study_table(pairs()))
    (FOLDER / "sample.csv").write_text(study_table(sample(pairs())))
    one_a_group = sample(pairs()).groupby("group").head(1)
    (FOLDER / "unwelded.csv").write_text(variant_table(one_a_group, "weld.hidden_toe", "unwelded"))
    (FOLDER / "no-weld.csv").write_text(variant_table(one_a_group, "weld.profile", "none"))
