"""FE over each published equation, inside its range and beyond it."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from studies.compact import IN_RANGE, THICK, beside_formulae, joints, markdown, scfs, spread
from tubescf import Joint
from tubescf.report.figures import COLOURS, legend_below, panels, parity_lines, styled
from tubescf.validation.formulae import SOURCES

_KEYS = ["source", "family", "load", "side", "position"]


def in_range() -> pd.DataFrame:
    """Lee's overlapped joints stand for the CHS overlaps."""
    rows = pd.concat([*map(beside_formulae, IN_RANGE), beside_formulae("lee/sample.csv").query("overlap > 0")])
    kind = (
        rows["type"].replace({"Y": "T/Y"}).where(rows["shape"] == "CHS", rows["type"].replace({"T": "T/X", "X": "T/X"}))
    )
    family = rows["shape"] + " " + kind + (rows["overlap"] > 0).map({True: " overlap", False: ""})
    load = rows["load"].where(
        ~family.str.endswith("T/X"), rows["load"].str.replace("balanced-", "").str.removesuffix("-1")
    )
    load = load.where(load != "axial", "axial, " + rows["type"])
    rows = rows.assign(family=family, load=load).query("valid and not (source == 'cidect' and family == 'CHS X')")
    # DG8 has one value for both braces of an overlap, which stands for the greater.
    shared = rows["family"] == "RHS K overlap"
    greater = rows[shared].sort_values("fe").groupby(["name", *_KEYS]).tail(1)
    return pd.concat([rows[~shared], greater]).reset_index(drop=True)


def within_range() -> str:
    table = []
    for (source, family, load, side, position), rows in in_range().groupby(_KEYS):
        mean, ratio = rows["ratio"].mean(), spread(rows["ratio"])
        cells = [
            rows["name"].nunique(),
            ratio if 0.7 <= round(mean, 2) <= 1.2 else f"**{ratio}**",
            f"{(rows['principal'] / rows['value']).mean():.2f}",
        ]
        table.append([SOURCES[source], family, load, f"{side} {position}", *cells])
    return markdown(["Source", "Joint", "Load", "Place", "Joints", "Mean (COV)", "Principal"], table)


def looked_into() -> str:
    """The means outside 0.7 to 1.2, each compared in another way."""
    rows = in_range().set_index("name")
    table = [[*labels, spread(ratios)] for labels, ratios in _other_ways(rows)]
    return markdown(["Equation", "Compared in this way", "Mean (COV)"], table)


def _other_ways(rows: pd.DataFrame) -> Iterator[tuple[tuple[str, str], pd.Series]]:
    k = rows.query("source == 'cidect' and family == 'CHS K' and side == 'brace'")
    yield ("CIDECT CHS K, brace", "With its design minimum"), k["fe"] / k[["value", "minimum"]].max(axis=1)

    tees = scfs("in-range/rhs-t.toml").pivot_table("value", ["position", "name"], "load")
    bending = pd.Series({name: _chord_bending(joint) for name, joint in joints("in-range/rhs-t.toml").items()})
    for line in "CD":
        own = tees.loc[line, "axial-1"] - tees.loc[line, "chord-ipb"] * bending
        formula = rows.query("load == 'axial, T' and position == @line")["value"]
        yield (f"CIDECT RHS T, axial, {line}", "Less the stress from the chord's own bending"), own.abs() / formula
    for load in ("axial", "ipb"):
        both = rows[(rows["family"] == "RHS T/X") & rows["load"].str.startswith(load) & (rows["side"] == "brace")]
        yield (
            (f"CIDECT RHS T/X, {load}, E", "The greater of A and E, which share the equation"),
            both.groupby("name")["ratio"].max(),
        )

    lapped = rows.query("family == 'RHS K overlap' and load == 'balanced-axial' and side == 'chord'")
    held = scfs("in-range/rhs-k-overlap.toml").query("load == 'one-end'").set_index("name")["value"]
    yield ("CIDECT RHS overlap, chord", "With the chord's whole reaction at one end"), held / lapped["value"]

    braces = scfs("lee/sample.csv").query("position == 'max' and side != 'chord'")
    peaks = braces["principal"].abs().groupby([braces["load"], braces["name"]]).max()
    for load, own in rows.query("family == 'CHS K overlap' and side == 'brace'").groupby("load"):
        ratios = (peaks[load] / own.groupby("name")["value"].max()).dropna()
        yield (f"Efthymiou overlap, {load}, brace", "Peak principal stress on any toe of either brace"), ratios
    for position in ("crown", "saddle"):
        steep = rows.query("source == 'den-mean' and side == 'brace' and position == @position and theta >= 60")
        yield (f"DEn mean, axial, brace {position}", "Only θ of 60° or more"), steep["ratio"]


def _chord_bending(joint: Joint) -> float:
    """The pinned chord's stress beside the brace, over the brace's own."""
    brace, chord = joint.braces[0].section, joint.chord.section
    return (joint.layout.chord_length - brace.height) / 4 * brace.area / chord.modulus_in_plane


def beyond_range() -> str:
    grid, specimens = map(beside_formulae, THICK)
    keys, table = ["source", "load", "side", "position"], []
    for key, rows in grid.groupby(keys):
        means = [f"{mean:.2f}" for mean in rows.groupby("gamma")["ratio"].mean()]
        tested = [
            f"{ratio:.2f}" for ratio in specimens.set_index(keys).sort_index().loc[key].sort_values("name")["ratio"]
        ]
        table.append([SOURCES[key[0]], key[1], f"{key[2]} {key[3]}", *means, f"{rows['ratio'].max():.2f}", *tested])
    gammas = [f"γ {gamma:g}" for gamma in sorted(grid["gamma"].unique())]
    return markdown(["Source", "Load", "Place", *gammas, "Greatest", "177.8x20", "660x60"], table)


@styled
def figure() -> Figure:
    families = in_range().groupby("family")
    drawing, grid = panels(len(families), 1.95, 4)
    for axes, (family, rows) in zip(grid, families, strict=True):
        for number, (source, label) in enumerate(SOURCES.items()):
            if len(own := rows[rows["source"] == source]):
                axes.plot(own["value"], own["fe"], ".", color=COLOURS[number], markersize=2, label=label)
        parity_lines(axes, rows[["value", "fe"]].to_numpy().max())
        axes.set(title=str(family), xlabel="Formula SCF")
    drawing.supylabel("FE SCF", fontsize=8)
    legend_below(drawing)
    return drawing
