"""Lee et al. (2011): gapped against overlapped CHS K joints."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

import tubescf
from studies.compact import LEE_LOADS, RESULTS, joints, markdown, spread, stem
from studies.lee_pairs import pairs
from tubescf.assessment.fatigue.curves import CURVES
from tubescf.joint.loads import unit_stress
from tubescf.report.figures import COLOURS, INK, legend_below, panels, styled

STUDY = "lee/sample.csv"
_PAPER = {"stress": ["88.65", "-", "59.32", "35.83", "18.11"], "life": ["92.91", "almost 0", "79.92", "43.04", "21"]}
_LABELS = ["200 kN", "45 kNm", "200 kN + 10 kNm", "200 kN + 25 kNm", "200 kN + 45 kNm"]

_READINGS = {  # the study and the reading of the overlapped joints
    "Every toe read, as above": (STUDY, "ours"),
    "Only where a zone fits": (STUDY, "zones"),
    "Principal stress": (STUDY, "principal"),
    "The overlapping brace loaded": (STUDY, "brace-2"),
    "The other brace's end held": (STUDY, "held"),
    "Hidden seam unwelded": ("lee/unwelded.csv", "ours"),
    "No weld": ("lee/no-weld.csv", "ours"),
    "No weld, principal stress": ("lee/no-weld.csv", "principal"),
}


@cache
def hot_spots(study: str = STUDY, reading: str = "ours") -> pd.DataFrame:
    """By name and load case, with a column for the chord and one for the braces."""
    stored = pd.read_csv(RESULTS / f"{stem(study)}.hot-spots.csv")
    return stored[stored["reading"] == reading].pivot_table("stress", ["name", "case"], "side")[["chord", "brace"]]


@cache
def outcomes(study: str = STUDY, reading: str = "ours") -> pd.DataFrame:
    """For each pair and load case, hot-spot stress and life: of the overlap, and of the gap by FE and as Lee."""
    rows = []
    for (name, case), overlap in hot_spots(study, reading).iterrows():
        pair, kind = name.split()
        if kind != "overlap":
            continue
        gapped = joints(STUDY)[f"{pair} gap"]
        chord = gapped.chord.section
        walls = np.array([chord.thickness, gapped.braces[0].section.thickness])
        stresses = {"overlap": overlap.to_numpy(), "gap": hot_spots().loc[f"{pair} gap", case].to_numpy()}
        is_thin = chord.width / (2 * chord.thickness) >= 8
        stresses["paper"] = _by_den(gapped, *LEE_LOADS[case]) if is_thin else stresses["gap"]
        row: dict[str, Any] = {"name": name, "group": int(pair.partition(".")[0]), "case": case}
        row |= {"on brace": overlap["brace"] > overlap["chord"], "brace ratio": overlap["brace"] / stresses["paper"][1]}
        for kind, stress in stresses.items():
            # With no fatigue limit, so that two long lives can still be ranked.
            row |= {f"stress {kind}": stress.max(), f"life {kind}": CURVES["cidect"].cycles(stress, walls).min()}
        rows.append(row)
    return pd.DataFrame(rows)


@cache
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
    rows = []
    for label, (_, own) in zip(_LABELS, outcomes().groupby("case"), strict=True):
        by_den = own[own["stress paper"] != own["stress gap"]]
        zones = outcomes(STUDY, "zones").loc[own.index]
        rows.append(
            [
                label,
                spread(by_den["stress gap"] / by_den["stress paper"]),
                spread(own["stress overlap"] / own["stress gap"]),
                f"{(own['stress overlap'] > zones['stress overlap']).sum()} of {len(own)}",
                f"{(own['stress overlap'] / zones['stress overlap']).max():.2f}",
            ]
        )
    header = ["Gap: FE / DEn", "Overlap / gap, by FE", "Overlap's peak where no zone fits", "It is higher by at most"]
    return markdown(["Hot-spot stress", *header], rows)


def readings() -> str:
    """The overlap read in other ways, always against the gapped joint as the paper has it."""
    rows = [["Lee et al.", 642, "89", "59", "36", "18", "79", "77", "1.4 to 3.3"]]
    for label, source in _READINGS.items():
        cases = [own for _, own in outcomes(*source).groupby("case")]
        lower = [share(own, own["stress overlap"] < own["stress paper"])[0] for own in (cases[0], *cases[2:])]
        on_brace = [share(own, own["on brace"])[0] for own in cases[:2]]
        bending = cases[1]["brace ratio"]
        shares = [f"{value:.0f}" for value in lower + on_brace]
        rows.append([label, len(cases[0]), *shares, f"{bending.min():.1f} to {bending.max():.1f}"])
    lower_under = ["Lower stress, %: 200 kN", "+ 10 kNm", "+ 25 kNm", "+ 45 kNm"]
    places = ["Hot spot on a brace, %: 200 kN", "45 kNm", "Brace's SCF in bending, over the gap's"]
    return markdown(["The overlap", "Pairs", *lower_under, *places], rows)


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
