"""Sweep every study, and store its compact results in studies/results. It resumes where it stopped."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tubescf
from studies.compact import HERE, LEE, RESULTS, ROOT, STUDIES, stem
from studies.lee_readings import hot_spots_of
from tubescf.cli import main as command
from tubescf.extraction.scfs import scf_rows
from tubescf.joint.scf import LEANING, LINEARISED, PARTIAL
from tubescf.study.keys import flat_key

Row = dict[str, Any]


def collect(study: str, dataset: tubescf.Dataset) -> None:
    """The joints go into a table that `tubescf sweep` reads, since a sampler's points may change with SciPy."""
    joints = pd.DataFrame(dataset.record["inputs"]).drop(columns="loads", errors="ignore")
    joints = joints.rename(columns=lambda key: key if flat_key(key) else f"tag.{key}")  # a study's own variables
    joints.to_csv(RESULTS / f"{stem(study)}.joints.csv", index=False, float_format="%.10g")
    rows, hot_spots = [], []
    for name in joints["name"]:
        result = dataset.result(name)
        rows += [{"name": name} | row for row in _scfs(result)]
        if study == "daneshvar/supports.csv":
            rows += [{"name": name} | row for row in _with_clamped_braces(result)]
        if study == "in-range/rhs-k-overlap.toml":
            rows.append({"name": name} | _held_at_one_end(result))
        if study in ROOT:
            rows += [{"name": name} | row for row in _bore_peaks(result)]
        if study in LEE:
            hot_spots += [{"name": name} | row for row in hot_spots_of(result)]
    pd.DataFrame(rows).to_csv(RESULTS / f"{stem(study)}.csv", index=False, float_format="%.4g")
    if hot_spots:
        pd.DataFrame(hot_spots).to_csv(RESULTS / f"{stem(study)}.hot-spots.csv", index=False, float_format="%.5g")


def _scfs(result: tubescf.Result) -> Iterator[Row]:
    """The +y half of brace 1, and of brace 2 where it overlaps: symmetry gives the rest."""
    joint = replace(result.modelled, extrapolation=tubescf.Extrapolation(stress="principal"))
    principal = scf_rows(joint, result.cases, result.toes, set())
    for row, other in zip(result.scf, principal, strict=True):
        is_kept = (row.angle <= 180 or row.position == "max") and (row.brace == 1 or joint.overlap)
        if is_kept and not row.load.endswith("-2"):
            place = {key: getattr(row, key) for key in ("load", "brace", "side", "position", "angle")}
            values = {"value": row.value, "principal": other.value, "error": row.error}
            flags = {
                "flagged": bool(set(row.notes) - {LEANING}),
                "leaning": LEANING in row.notes,
                "linearised": row.method == LINEARISED,
                "partial": PARTIAL in row.notes,
            }
            through_wall = {"membrane": row.membrane, "bending": row.bending}
            yield place | values | through_wall | {name: int(flag) for name, flag in flags.items()}


def _bore_peaks(result: tubescf.Result) -> Iterator[Row]:
    """Of brace 1's root, on that one of its two surfaces."""
    bore = next(toe for toe in result.toes if toe.surface == "brace")
    for case, stress in zip(result.cases, bore.hot_spot[..., 0], strict=True):
        peak = np.abs(stress / bore.nominal_stress(result.modelled, case)).max()
        yield {"load": case.name, "brace": 1, "side": "bore", "position": "max", "value": peak}


def _with_clamped_braces(result: tubescf.Result) -> Iterator[Row]:
    """Axial load, with the moments that keep both brace ends from turning, as a testing machine's grips do."""
    assert result.work is not None and result.toes[0].loads == ("balanced-axial", "balanced-ipb")
    stresses = result.superpose({"balanced-axial": 1, "balanced-ipb": -result.work[0, 1] / result.work[1, 1]})
    nominal = 1e3 / result.joint.braces[0].section.area
    for toe, stress in zip(result.toes, stresses, strict=True):
        for position, angle, value in zip(toe.position, toe.angle, stress[:, 0], strict=True):
            if position and toe.brace == 1 and angle <= 180:
                place = {"load": "clamped", "brace": 1, "side": toe.side, "position": position, "angle": angle}
                yield place | {"value": value / nominal}


def _held_at_one_end(result: tubescf.Result) -> Row:
    """The chord's peak under balanced axial load, with the whole reaction at whichever end is worse."""
    brace = result.joint.braces[0]
    along = np.cos(np.radians(brace.angle))
    senses = [result.superpose({"balanced-axial": 1, "chord-axial": sign * along}) for sign in (1, -1)]
    peak = max(
        np.abs(s[:, 0]).max()
        for both in senses
        for toe, s in zip(result.toes, both, strict=True)
        if toe.side == "chord"
    )
    return {"load": "one-end", "brace": 1, "side": "chord", "position": "max", "value": peak * brace.section.area / 1e3}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=STUDIES, help="default: all")
    parser.add_argument("--keep", type=Path, default=Path("build") / "studies", help="the folder for the datasets")
    parser.add_argument("--collect", action="store_true", help="solve nothing; the datasets are there already")
    given = parser.parse_args()
    RESULTS.mkdir(exist_ok=True)
    for study in given.studies:
        folder = given.keep / stem(study)
        if not given.collect and (status := command(["sweep", str(HERE / study), "-o", str(folder)])):
            return status
        collect(study, tubescf.read_dataset(folder))
    return 0


if __name__ == "__main__":
    sys.exit(main())
