"""Four joints against a separate block-structured CalculiX model. tests/data/README.md describes it."""

import json

import pytest

from tests.helpers import DATA, scf
from tubescf import analyse


@pytest.mark.parametrize("name", ["chs-x", "chs-t-short", "rhs-x", "rhs-x-open-end"])
def test_default_mesh_agrees_with_the_independent_model(name):
    reference = json.loads((DATA / f"{name}.json").read_text())
    result = analyse(DATA / f"{name}.toml", [reference["load"]])
    for place, expected in reference["scf"].items():
        side, _, position = place.replace("crown", "crown-toe").rpartition("_")
        side = side or ("brace" if position in "AE" else "chord")
        # The tolerances are about twice the reference's own uncertainty, which is greatest on line C.
        tolerance = 0.03 if name.startswith("chs") else 0.15 if position == "C" else 0.05
        assert scf(result, reference["load"], side, position).value == pytest.approx(expected, rel=tolerance)
