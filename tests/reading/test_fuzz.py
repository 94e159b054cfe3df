"""Tables are written here by Python's own formatting, so the values that were written are the expected ones."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tubescf import InputError
from tubescf.assessment.fatigue.channels import open_channels
from tubescf.assessment.fatigue.load_files import read_load_table
from tubescf.assessment.fatigue.load_units import resolve_units
from tubescf.assessment.fatigue.samples import Samples
from tubescf.reading.grids import NotClean
from tubescf.study.joint_table import study_from_table

NAMES = ["axial-1", "ipb-1"]
UNITS = [("kN", "kNm", 1), ("N", "N-m", 1e-3), ("MN", "MN·m", 1e3)]
PIECES = ["axial-1", "time", "cycles", "type", "chord", "(N)", "1", "2.5", "1,234", "-", "Max", "12:00", "#", '"', "\0"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "t.csv"


@st.composite
def saved_tables(draw):
    values = draw(st.lists(st.tuples(*[st.floats(-1e7, 1e7) | st.integers(-3000, 3000)] * 2), min_size=2, max_size=6))
    layout = draw(st.sampled_from([".0f", ".2f", ".3f", ",.0f", ",.3f", ".4E", ".7g"]))
    marks = draw(st.sampled_from([".,", ",.", ", "]))
    delimiter = draw(st.sampled_from([",", ";", "\t", " ", "|"]))
    force, moment, size = draw(st.sampled_from(UNITS))
    names = ["time", *NAMES]
    units = ["s", force, moment]
    pattern = draw(st.sampled_from(["{} ({})", "{}[{}]", "{}_{}", "above", "below"]))
    rows = {"above": [units, names], "below": [names, [f"({unit})" for unit in units]]}.get(pattern)
    rows = rows or [[pattern.format(*pair) for pair in zip(names, units, strict=True)]]
    for step, row in enumerate(values):
        texts = [f"{step / 20:.2f}", *(format(value, layout) for value in row)]
        rows.append([text.translate(str.maketrans(".,", marks)) for text in texts])
    lines = [delimiter.join(f'"{cell}"' if delimiter in cell else cell for cell in row) for row in rows]
    text = draw(st.sampled_from(["\n", "\r\n"])).join([*draw(st.sampled_from([[], ["Run 7", ""]])), *lines, ""])
    expected = [[size * float(format(value, layout.lstrip(","))) for value in row] for row in values]
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))), np.array(expected)


@given(saved_tables())
def test_a_table_in_any_style_reads_back_equal(path, saved):
    content, expected = saved
    path.write_bytes(content)
    assert next(read_load_table("history", path, NAMES).samples.chunks()) == pytest.approx(expected, rel=1e-12)


@given(saved_tables(), st.integers(0, 10_000), st.sampled_from([b"", *(piece.encode() for piece in PIECES), b"\n"]))
def test_whole_columns_give_what_single_cells_give(path, saved, place, damage):
    place = len(saved[0]) - place % 40
    path.write_bytes(saved[0][:place] + damage + saved[0][place:])
    try:
        table, channels = open_channels(path, NAMES, None, None, None)
        units = resolve_units(table, channels, NAMES, None)
        fast = Samples(table, channels, units, True).by_columns()
    except (NotClean, InputError):
        return
    careful = Samples(table, channels, units, True).by_cells()
    assert [chunk.tolist() for chunk in fast.spool.chunks()] == [chunk.tolist() for chunk in careful.spool.chunks()]


@given(
    st.lists(st.sampled_from([*PIECES, *[",", "\n"] * 5, ";", " "]), max_size=25), st.sampled_from(["", "axial-1\n"])
)
def test_any_text_is_a_table_or_is_refused(path, pieces, header):
    path.write_text(header + "".join(pieces))
    for kind in ("history", "spectrum"):
        with suppress(InputError):
            assert np.isfinite(next(read_load_table(kind, path, NAMES).samples.chunks())).all()
    with suppress(InputError):
        assert study_from_table(path).cases
