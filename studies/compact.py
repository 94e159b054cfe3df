"""The studies, and their stored results as tables."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

import tubescf
from tubescf.study.flat import described
from tubescf.study.joint_table import study_from_table

HERE = Path(__file__).parent
RESULTS = HERE / "results"
IN_RANGE = [
    f"in-range/{name}.toml"
    for name in ("chs-y", "chs-x", "chs-k", "chs-k-cidect", "rhs-t", "rhs-x", "rhs-k-gap", "rhs-k-overlap")
]
THICK = ["thick/grid.toml", "thick/fosta.csv"]
LEE = ["lee/sample.csv", "lee/unwelded.csv", "lee/no-weld.csv"]
ROOT = ["root/chs-y.toml", "root/chs-x.toml", "root/chs-k.toml"]
SPECIMENS = "daneshvar/specimens.csv"
WELD_LEG = ["weld-leg/saddle.toml", "weld-leg/gap.toml"]
STUDIES = ["daneshvar/all.toml", "daneshvar/supports.csv", SPECIMENS, *LEE, *ROOT, *IN_RANGE, *THICK, *WELD_LEG]
LEE_LOADS = [(200, 0), (0, 45), (200, 10), (200, 25), (200, 45)]  # kN and kNm on brace 1: their section 3.2


def stem(study: str) -> str:
    return study.rpartition(".")[0].replace("/", "-")


@cache
def joints(study: str) -> dict[str, tubescf.Joint]:
    cases = study_from_table(RESULTS / f"{stem(study)}.joints.csv").cases
    assert all(case.joint for case in cases)
    return {case.name: case.joint for case in cases if case.joint}


@cache
def scfs(study: str) -> pd.DataFrame:
    parameters = pd.DataFrame([{"name": name} | described(joint) for name, joint in joints(study).items()])
    return parameters.merge(pd.read_csv(RESULTS / f"{stem(study)}.csv", dtype={"name": str}), on="name")


@cache
def beside_formulae(study: str) -> pd.DataFrame:
    """A row for each formula value, with the greatest FE magnitudes at its place."""
    frame = scfs(study)
    place = ["name", "load", "brace", "side", "position"]
    sizes = frame.assign(position=frame["position"].str.partition("-")[0], fe=frame["value"].abs())
    sizes = sizes.assign(principal=sizes["principal"].abs()).groupby(place)[["fe", "principal", "flagged"]].max()
    found = pd.DataFrame(_formula_rows(study)).drop(columns="fe").join(sizes, on=place, how="inner").query("value > 0")
    return found.assign(ratio=found["fe"] / found["value"], study=stem(study))


def _formula_rows(study: str) -> Iterator[dict[str, Any]]:
    for name, joint in joints(study).items():
        yield from (
            {"name": name} | described(joint) | vars(row) for row in tubescf.formulae(joint) if not row.carry_over
        )


def markdown(header: list[str], rows: list[list[Any]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def spread(values: pd.Series) -> str:
    """Such as "1.02 (0.11)": the mean, and the coefficient of variation."""
    return f"{values.mean():.2f} ({values.std() / values.mean():.2f})" if len(values) > 1 else f"{values.mean():.2f}"
