"""What earlier releases wrote must still open whole, report and fit."""

import numpy as np
import pandas as pd
import pytest

import tubescf
from tests.helpers import DATA
from tubescf import InputError
from tubescf.report import study_page
from tubescf.study.columns import columns_of
from tubescf.study.folder import TABLES

pytestmark = pytest.mark.parametrize("name", ["dataset-7a098d9", "dataset-format-1"])


def test_it_opens_whole(name):
    dataset = tubescf.read_dataset(DATA / name)
    toes = dataset.to_frame("toes")
    for case, rows in dataset.to_frame().groupby("name"):
        result = dataset.result(case)
        assert rows["value"].tolist() == [row.value for row in result.scf]
        assert (toes["name"] == case).sum() == len(result.cases) * sum(len(toe.angle) for toe in result.toes)


def test_its_columns_keep_their_places(name):
    for table in TABLES:
        stored = list(tubescf.read_dataset(DATA / name).to_frame(table).columns)
        assert list(columns_of(table, {}))[: len(stored)] == stored


def test_it_reports_each_case(name, tmp_path, monkeypatch):
    monkeypatch.setattr(study_page, "_MOST_TRENDS", 1)
    dataset = tubescf.read_dataset(DATA / name)
    dataset.report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert page.count("every load and formula") == dataset.counts["solved"]


def test_it_fits(name):
    """It has too few cases for a fit, so they are repeated with values that follow gamma^0.7."""
    rows = tubescf.read_dataset(DATA / name).to_frame()
    copies = [
        rows.assign(name=rows["name"] + str(scale), gamma=rows["gamma"] * scale, value=rows["value"] * scale**0.7)
        for scale in np.linspace(1, 2, 5)
    ]
    fits = tubescf.fit(pd.concat(copies), load=rows["load"][0])
    assert [fit.coefficients["c1"] for fit in fits] == pytest.approx([0.7] * len(fits)) and len(fits) >= 2
    with pytest.raises(InputError, match="Run the sweep again"):
        tubescf.fit(DATA / name, quantity="dob")
