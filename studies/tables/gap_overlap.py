"""Lee et al. (2011): gapped against overlapped CHS K joints."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

import tubescf
from studies.compact import LEE_LOADS, RESULTS, joints, markdown, scfs, spread
from studies.lee_pairs import pairs
from tubescf.assessment.fatigue.curves import CURVES
from tubescf.joint.loads import unit_stress
from tubescf.report.figures import COLOURS, INK, legend_below, panels, styled

STUDY = "lee/sample.csv"
_PAPER = {"stress": ["88.65", "-", "59.32", "35.83", "18.11"], "life": ["92.91", "almost 0", "79.92", "43.04", "21"]}
_LABELS = ["200 kN", "45 kNm", "200 kN + 10 kNm", "200 kN + 25 kNm", "200 kN + 45 kNm"]


@cache
def outcomes() -> pd.DataFrame:
    """For each pair and load case, hot-spot stress and life: of the overlap, and of the gap by FE and as Lee."""
    stored = pd.read_csv(RESULTS / "lee-sample.hot-spots.csv").set_index(["name", "case", "side"]).sort_index()
    by_fe, rows = stored["stress"], []
    for name, gapped in joints(STUDY).items():
        if name.endswith("gap"):
            pair, chord = name.split()[0], gapped.chord.section
            walls = np.array([chord.thickness, gapped.braces[0].section.thickness])
            for case, loads in enumerate(LEE_LOADS):
                stresses = {k: by_fe[f"{pair} {k}", case][["chord", "brace"]].to_numpy() for k in ("overlap", "gap")}
                stresses["paper"] = (
                    _by_den(gapped, *loads) if chord.width / (2 * chord.thickness) >= 8 else stresses["gap"]
                )
                row: dict[str, Any] = {"name": f"{pair} overlap", "group": int(pair.partition(".")[0]), "case": case}
                for kind, stress in stresses.items():
                    # With no fatigue limit, so that two long lives can still be ranked.
                    row |= {
                        f"stress {kind}": stress.max(),
                        f"life {kind}": CURVES["cidect"].cycles(stress, walls).min(),
                    }
                rows.append(row)
    return pd.DataFrame(rows)


def _by_den(joint: tubescf.Joint, force: float, moment: float) -> np.ndarray:
    """On the chord and the brace. Bending adds at the crown."""
    scf = {(r.load, r.side, r.position): r.value for r in tubescf.formulae(joint) if (r.source, r.brace) == ("den", 1)}
    axial, bending = (
        x * unit_stress(joint.braces[0].section, action) for x, action in ((force, "axial"), (moment, "ipb"))
    )
    return np.array(
        [
            max(
                axial * scf["axial-1", side, "saddle"],
                axial * scf["axial-1", side, "crown"] + bending * scf["ipb-1", side, "max"],
            )
            for side in ("chord", "brace")
        ]
    )


def share(rows: pd.DataFrame, wins: pd.Series) -> tuple[float, float, float]:
    """In per cent of all 642 pairs, with Wilson's 95 % interval at Kish's effective sample size."""
    weights = rows["group"].map(pairs().groupby("group").size() / rows.groupby("group").size())
    p, n, z = float(np.average(wins, weights=weights)), weights.sum() ** 2 / (weights**2).sum(), stats.norm.ppf(0.975)
    middle, half = p + z**2 / (2 * n), z * np.sqrt(p * (1 - p) / n + z**2 / (4 * n**2))
    return 100 * p, 100 * max(middle - half, 0) / (1 + z**2 / n), 100 * (middle + half) / (1 + z**2 / n)


def _shares(measure: str, gap: str) -> list[tuple[float, float, float]]:
    sign = 1 if measure == "life" else -1
    cases = outcomes().groupby("case")
    return [share(rows, sign * (rows[f"{measure} overlap"] - rows[f"{measure} {gap}"]) > 0) for _, rows in cases]


def shares() -> str:
    rows = []
    for measure, title in (("stress", "Lower stress"), ("life", "Longer life")):
        columns = _shares(measure, "paper"), _shares(measure, "gap")
        for label, paper, *ours in zip(_LABELS, _PAPER[measure], *columns, strict=True):
            rows.append([title, label, paper, *(f"{p:.0f} ({low:.0f} to {high:.0f})" for p, low, high in ours)])
    return markdown(["The overlap has", "Load", "Lee, %", "Gap by DEn, as Lee", "FE against FE"], rows)


def ratios() -> str:
    unwelded = pd.read_csv(RESULTS / "lee-unwelded.hot-spots.csv").groupby(["name", "case"])["stress"].max()
    rows = []
    for label, (_, own) in zip(_LABELS, outcomes().groupby("case"), strict=True):
        by_den = own[own["stress paper"] != own["stress gap"]]
        opened = own.join(unwelded, on=["name", "case"], how="inner")
        rows.append(
            [
                label,
                spread(by_den["stress gap"] / by_den["stress paper"]),
                spread(own["stress overlap"] / own["stress gap"]),
                spread(opened["stress"] / opened["stress overlap"]),
                f"{(opened['stress'] < opened['stress paper']).sum()} of {len(opened)}",
            ]
        )
    header = [
        "Hot-spot stress",
        "Gap: FE / DEn",
        "Overlap / gap, by FE",
        "Unwelded / welded seam",
        "Unwelded is below the gap",
    ]
    return markdown(header, rows)


def sides() -> str:
    stored = pd.read_csv(RESULTS / "lee-sample.hot-spots.csv").query("case < 2")
    table = stored.pivot_table("stress", ["name", "case"], "side").reset_index()
    table = table.assign(kind=table["name"].str.split().str[1], group=table["name"].str.partition(".")[0].astype(int))
    paper = {("gap", 0): "0", ("gap", 1): "15.88", ("overlap", 0): "79.40", ("overlap", 1): "76.64"}
    partial = scfs(STUDY).groupby("name")["partial"].max()
    rows = [
        [
            kind,
            _LABELS[case],
            paper[kind, case],
            f"{share(own, own['brace'] > own['chord'])[0]:.0f}",
            f"{partial[own['name']].sum()} of {len(own)}",
        ]
        for (kind, case), own in table.groupby(["kind", "case"])
    ]
    return markdown(
        ["Joint", "Load", "Hot spot on a brace: Lee, %", "Ours, by FE", "Joints with part of a toe unread"], rows
    )


@styled
def figure() -> Figure:
    drawing, grid = panels(2, 1.7)
    order = [0, 2, 3, 4]
    for axes, measure, title in zip(grid, _PAPER, ("lower hot-spot stress", "longer life"), strict=True):
        moments = np.array([LEE_LOADS[n][1] for n in order])
        axes.plot(moments, [float(_PAPER[measure][n]) for n in order], "s--", color=INK, label="Lee et al.")
        for n, (gap, label) in enumerate(
            (("paper", "Ours, gap by DEn as in the paper"), ("gap", "Ours, FE against FE"))
        ):
            p, low, high = np.array(_shares(measure, gap))[order].T
            bars = np.maximum([p - low, high - p], 0)
            axes.errorbar(moments + 0.8 * (2 * n - 1), p, bars, fmt="o-", color=COLOURS[n], elinewidth=0.7, label=label)
        axes.set(
            title=f"The overlap has the {title}", xlabel="Moment beside 200 kN, kNm", ylabel="% of pairs", ylim=(0, 102)
        )
    legend_below(drawing)
    return drawing
