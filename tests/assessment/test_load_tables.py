"""Each table here holds FORCES, or is a fault that must not pass unremarked."""

import json
import pickle
import re
import tracemalloc
from datetime import datetime
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from tests.helpers import DATA, joint
from tubescf import InputError, fatigue
from tubescf.assessment.fatigue.load_files import read_load_table
from tubescf.assessment.fatigue.spool import CHUNK

TABLES = DATA / "tables"
T = joint("T", "CHS 800x25", "CHS 400x12.5")
FORCES = [0, 300, -100, 250, -280, 120, -50, 310, 0]  # kN
KIP = 4.4482216152605  # kN, by definition


def assess(load):
    return fatigue(T, load, source="efthymiou", curve="dnv-air")


def forces(life):
    history = life.loading.histories[0]
    return np.vstack(list(history.chunks()))[:, history.loads.index("axial-1")].tolist()


def rows(pattern, scale=1):
    return "".join(pattern.format(n=n, f=force * scale) + "\n" for n, force in enumerate(FORCES))


def stamped(start, step, layout):
    times = pd.date_range(start, periods=len(FORCES), freq=step).strftime(layout)
    return "".join(f"{time},{force}\n" for time, force in zip(times, FORCES, strict=True))


@pytest.fixture
def read(tmp_path):
    def from_text(text, kind="history", **options):
        (tmp_path / "t.csv").write_text(text, "utf-8")
        return assess({kind: tmp_path / "t.csv", **options})

    return from_text


@pytest.fixture
def workbook(tmp_path):
    def build(change):
        book = Workbook()
        for row in [["time", "axial-1"], *enumerate(FORCES)]:
            book.active.append(row)
        change(book.active)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return build


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("clean.csv", {}),
        ("unit-above.csv", {}),
        ("unit-in-comment.csv", {}),
        ("two-sheets.xlsx", {"sheet": "Storm"}),
        ("summary-rows.csv", {}),
        ("logger.dat", {}),
        ("openfast-channels.out", {"columns": {"axial-1": "M5N1FKZe"}}),
    ],
)
def test_saved_histories_give_the_damage_of_the_clean_one(name, options):
    life = assess({"history": TABLES / name, "repeat": 1e5, **options})
    assert forces(life) == pytest.approx(FORCES)
    assert life.utilisation == pytest.approx(fatigue(TABLES / "joint.toml").utilisation)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("thousands-clean.csv", [(500, 2e4), (300, 5e5), (60, 2e6)]),
        ("thousands-dots.txt", [(500, 2e4), (300, 5e5), (60, 2e6)]),
        ("thousands-commas.csv", [(400, 2e4), (60, 2e6)]),
    ],
)
def test_other_cells_settle_the_thousands_mark(name, expected):
    blocks = assess({"spectrum": TABLES / name}).loading.blocks
    assert [(block.ranges["axial-1"], block.cycles) for block in blocks] == expected


def test_other_cells_settle_the_decimal_mark_however_far_down(read):
    assert forces(assess({"history": TABLES / "three-decimals.csv"})) == [101.123, -201.456, 151.523]
    assert forces(read("axial-1\tnote\n" + "1.200\t\n" * 3000 + "0,5\t\n"))[0] == 1200


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("two-sheets.xlsx", "'calm', 'storm'. Name the one to read with sheet"),
        ("error-cells.csv", "row 4, column 'axial-1': '#N/A'"),
        ("openfast-channels.out", "choose the columns with columns"),
    ],
)
def test_saved_histories_that_leave_doubt_are_refused(name, words):
    with pytest.raises(InputError, match=words):
        assess({"history": TABLES / name})


def test_it_says_what_it_read():
    (record,) = assess({"history": TABLES / "openfast-moment.out", "repeat": 2}).loading.read
    assert record.lines() == [
        f"History from {TABLES / 'openfast-moment.out'}: 9 rows (6 to 14), acting 2 times",
        "  axial-1: -280 to 310 kN; kN is stated in the unit row 5",
        "  ipb-1: -18.67 to 20.67 kNm; kN-m is stated in the unit row 5",
        "  time from 'Time': 0.4 s in steps of 0.05 s",
        "  passed over: row 2 (title); row 5 (units)",
    ]
    clean = json.loads(json.dumps(assess({"history": TABLES / "clean.csv"}).loading.read[0].to_dict()))
    assert (clean["rows"], clean["columns"][0]["unit"], clean["columns"][0]["unit_stated"]) == (9, "kN", False)


MAPPED = {"columns": {"axial-1": "Fx"}}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time axial-1_N\n" + rows("  {n}   {f:.4E}", 1e3).replace("E", "D"), {}),
        ("Time (s)   Axial 1 (kips)\n" + rows("{n}   {f!r}", 1 / KIP), {}),
        ("# time axial-1\n# s MN\n" + rows("{n} {f}", 1e-3), {}),
        ("time,axial-1 in tonnes\n" + rows("{n},{f}", 1 / 9.80665), {}),
        ("Unit,N\ntime,axial-1\n" + rows("{n},{f}", 1e3), {}),
        ("axial-1\n" + rows("{f} N", 1e3), {}),
        ("time,tag.e,axial-1\ns,µm/m,N\n" + rows("{n},1,{f}", 1e3), {}),
        ("History of time and axial-1 and ipb-1\nN = 9 samples, span 30 m\naxial-1\n" + rows("{f}"), {}),
        ("| time | axial-1 |\n|---|---|\n" + rows("| {n} | {f} |"), {}),
        ("Date;Time;axial-1\n" + rows("31.01.2026;10:00:0{n},5;{f}"), {}),
        ("timestamp,axial-1\n" + stamped("2026-01-28", "D", "%m/%d/%Y %I:%M %p"), {}),
        ("timestamp,axial-1\n" + stamped("2026-01-28", "D", "%d/%m/%y %H:%M"), {}),
        ("time,axial-1\n" + stamped("2026-01-01 23:57", "min", "%H:%M:%S"), {}),
        ("Time\tFx\tFy\n(s)\t(N)\t(m/s^2)\n" + rows("{n} {f} 7", -1e3), {"columns": {"axial-1": "-Fx"}}),
        ("Time\t-ReactFx\n" + rows("{n}\t{f}"), {"columns": {"axial-1": "-ReactFx"}}),
        ("Time [s],Member 7 Fx [MN]\n" + rows("{n},{f}", 2e-3), {"columns": {"axial-1": "0.5 * member 7 fx"}}),
        ("Messung 3\nZeit 1;Fx\ns;N\n" + rows("{n};{f}", 1e3), {"columns": {"axial-1": "Fx", "time": "Zeit 1"}}),
        ("T,Fx\n" + rows("{f},{f}"), {"columns": {"axial-1": "Fx", "time": False}}),
        ("Forces in N\nFx\n" + rows("{f}", 1e3), MAPPED | {"units": "N, Nm"}),
        (rows("{n} 5 {f}", -1e3), {"columns": {"axial-1": {"column": 3, "factor": -1, "unit": "N"}, "time": 1}}),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_layouts_that_are_read_without_doubt(read, text, options):
    life = read(text, **options)
    assert forces(life) == pytest.approx(FORCES)
    assert life.loading.warnings == []


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("All forces in MN\naxial-1\n" + rows("{f}"), {}, "row 1 speaks of MN"),
        ("Units: N, mm\ntime,axial-1\n" + rows("{n},{f}"), {}, "row 1 speaks of N"),
        ("Forces in N at node 5\naxial-1\n" + rows("{f}"), {}, "speaks of N"),
        ("kN/Nm\naxial-1,ipb-1\n" + rows("{f},{f}"), {}, "'ipb-1' states no unit, but row 1 speaks of Nm"),
        ("Loads (kips)\naxial-1\n" + rows("{f}"), {}, "speaks of kips"),
        ("Values x1000\naxial-1\n" + rows("{f}"), {}, "speaks of units or a scale"),
        ("axial-1\n" + rows("{f}") + "# forces are in MN\n", {}, "row 11 speaks of MN"),
        ("Fx,Unit\n" + rows("{f},N"), MAPPED, "column 'Unit' speaks of N"),
        ("time,axial-1\ns,tons\n" + rows("{n},{f}"), {}, "the unit 'tons' in the unit row 2 does not fit"),
        ("axial-1\nfurlongs\n" + rows("{f}"), {}, "the unit 'furlongs'"),
        ("axial-1 (kN)\nN\n" + rows("{f}"), {}, "kN in the header, but N in the unit row 2"),
        ("axial-1 (kN)\n" + rows("{f}"), {"units": "N"}, "the table gives kN"),
        ("axial-1 (kNm)\n" + rows("{f}"), {}, "does not fit axial-1"),
        ("axial-1\n0.3 MN\n0.2\n", {}, "some cells are in MN"),
        ("axial-1\nNAN\n" + rows("{f}"), {}, "row 2, column 'axial-1': 'NAN'"),
        ("axial-1\n1\n#WERT!\n2\n", {}, "row 3.*error value"),
        ("axial-1\n1\n#####\n2\n", {}, "row 3.*error value"),
        ("axial-1,ipb-1\n1,2\n3,\n", {}, "row 3, column 'ipb-1'"),
        ("time axial-1 ipb-1\n0 1 2\n1 3\n", {}, "row 3 has 2 of 3 cells"),
        ("time,axial-1\n" + rows("{n},{f}") * 2, {}, "row 11, column 'time': time runs backwards"),
        ("time,axial-1\n" + rows("2026-01-01 10:00:0{n},{f}") * 2, {}, "row 11.*backwards"),
        ("time,axial-1\n" + rows("{n},{f}") + ",590\n", {}, "row 11, column 'time': '' is no time"),
        ("axial-1\n" + rows("{f}") + "\n310\n-280\n590\n", {}, "rows from 12 stand apart"),
        ("name,axial-1\n" + rows("a,{f}") + "Range,590\n", {}, "looks like a summary"),
        ("axial-1\n" + rows("{f}") + "\nipb-1\n1\n2\n", {}, "row 12.*second table"),
        ("axial-1\n" + rows("{f}") + "\naxial-1,ipb-1\n1,2\n2,3\n", {}, "table at row 1, and another at row 12"),
        ("axial-1\tipb-1\n950\t1\n1.200\t2\n", {}, "'1.200' is ambiguous"),
        ("time,Fy\n" + rows("{n},{f}"), MAPPED, "'Fx' is no column.*It has: time, Fy"),
        ("axial-1\n" + rows("{f}"), {"sheet": "a"}, "is no workbook"),
        ("axial-1\n" + rows("{f}"), {"encoding": "hex"}, "is not known"),
        ("axial-1\tcycles\n500\t20.000\n300\t500.000\n", {"kind": "spectrum"}, "'20.000' is ambiguous"),
        ("block,axial-1,cycles\n1,5,10\nTotal,5,10\n", {"kind": "spectrum"}, "looks like a summary"),
        ("axial-1,cycles (millions)\n5,10\n", {"kind": "spectrum"}, "millions does not fit"),
        ('axial-1,note\n1,a\n2,"b\n3,c\n4,"d\n5,e', {}, "quote that is never closed"),
        ("axial-1," * 20_000, {}, "16,384 columns"),
        ("1," * 600_000, {}, "which is the limit"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_what_could_be_misread_is_refused(read, text, options, words):
    with pytest.raises(InputError, match=words):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("time,axial-1\nMax,310\nStd. dev.,190\n" + rows("{n},{f}"), {}, "rows 2, 3 (summary) did not count"),
        ("time,axial-1\n" + rows("{n},{f}").replace("3,", "2,"), {}, "repeats its last value"),
        ("time,axial-1\n" + rows("{n},{f}").replace("8,", "80,"), {}, "gap before row 10"),
        ("time,axial-1\n" + rows("-{n},{f}"), {}, "backwards throughout"),
        ("time,axial-1\n" + rows("t{n},{f}"), {}, "order is unchecked"),
        ("axial-1\n" + rows("{f}").replace("250\n", "250\n\n"), {}, "break off before row 7"),
        ("axial-1,ipb-1 (Nm)\n" + rows("{f},{f}"), {}, "taken as kN, though another is in Nm"),
        ("axial-1,ipb-1\n" + rows("{f},1").replace("0,1", "0,-9999", 1), {}, "missing reading"),
        ("Units: kN mm\naxial-1,ipb-1\n" + rows("{f},{f}"), {}, "unit of length is mm"),
        ("Fx,ipb-1\n" + rows("{f},{f}"), MAPPED, "'ipb-1' was passed over"),
        ("Fx_N\n" + rows("{f}", 1e3), {"columns": {"axial-1": "Fx_N"}}, "was taken as its unit"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_lesser_doubts_are_warned_of(read, text, options, words):
    life = read(text, **options)
    assert forces(life) == pytest.approx(FORCES)
    assert words in " ".join(life.loading.warnings)


def test_load_files_as_people_save_them_equal_blocks(read):
    expected = assess({"axial-1": "100500 N", "ipb-1": -2.125, "cycles": 1000}).life_cycles
    cycles = "".join(f"{n},0;0;0\n{n},5;100 500,0;-2,125\n" for n in range(1000))
    history = f"Strain test\n\nTime [s];Axial 1 (N);IPB_1 [kNm]\n{cycles}1000;0;0\n"
    assert read(history).life_cycles == pytest.approx(expected)
    assert read("AXIAL-1\tipb-1\tCycles\n100.5\t-2.125\t1e3\n", "spectrum").life_cycles == pytest.approx(expected)


def hide_a_copy(sheet):
    sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"


def merge_headers(sheet):
    sheet.insert_rows(2)
    sheet["B2"] = "kN"
    sheet.merge_cells("A1:A2")
    sheet.merge_cells("B1:C1")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (hide_a_copy, "hidden sheet 'Sheet Copy' holds data too"),
        (lambda sheet: sheet.row_dimensions.group(3, 4, hidden=True), "hidden or filtered rows were read"),
        (merge_headers, "^$"),
    ],
)
def test_workbooks_are_read_with_what_they_hide(workbook, change, words):
    life = assess({"history": workbook(change)})
    assert forces(life) == FORCES
    assert re.search(words, " ".join(life.loading.warnings))


def test_a_merged_load_holds_for_all_its_rows(workbook):
    assert forces(assess({"history": workbook(lambda sheet: sheet.merge_cells("B3:B4"))}))[:4] == [0, 300, 300, 250]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sheet: sheet.cell(3, 2, datetime(2026, 5, 12)), "row 3.*into a date"),
        (lambda sheet: sheet.cell(3, 2, "#DIV/0!"), "row 3.*error value"),
        (lambda sheet: sheet.cell(3, 2, "=2*150"), "row 3.*never calculated"),
        (lambda sheet: setattr(sheet["B3"], "number_format", "0%"), "row 3.*number format"),
    ],
)
def test_mangled_cells_are_refused(workbook, change, words):
    with pytest.raises(InputError, match=words):
        assess({"history": workbook(change)})


def rewritten(path, part, pattern, replacement):
    with ZipFile(path) as old, ZipFile(path.with_name("new.xlsx"), "w") as new:
        for name in old.namelist():
            content, count = (
                re.subn(pattern, replacement, old.read(name), count=1) if part in name else (old.read(name), 1)
            )
            assert count == 1
            new.writestr(name, content)
    return path.with_name("new.xlsx")


def test_odd_and_damaged_workbooks(workbook):
    path = workbook(lambda sheet: None)
    assert forces(assess({"history": rewritten(path, "styles", b"<fill>.*?</fill>", b"<fill/>")})) == FORCES
    with pytest.raises(InputError, match="not a workbook that can be read"):
        assess({"history": rewritten(path, "sheet1", b"<v>250</v>", b"<v>250")})
    with pytest.raises(InputError, match="row 10.*sums up other rows"):
        assess({"history": rewritten(path, "sheet1", b'(<c r="B10".*?>)', rb"\1<f>MAX(B2:B9)</f>")})


FRAME = pd.DataFrame({"axial-1": FORCES})
SECONDS = np.arange(len(FORCES))


@pytest.mark.parametrize(
    "load",
    [
        {"history": FRAME},
        {"history": FRAME["axial-1"]},
        FRAME.set_index(pd.to_datetime(SECONDS, unit="s")),
        FRAME.set_index(pd.to_timedelta(SECONDS, unit="ms")),
        FRAME.assign(time=SECONDS).to_records(index=False),
        {"time": SECONDS, "axial-1 (N)": 1e3 * np.array(FORCES)},
        {"history": {"axial-1": FORCES}},
        {"history": pd.DataFrame({("axial-1", "MN"): np.array(FORCES) / 1e3})},
        {"history": np.array(FORCES), "columns": ["axial-1"]},
        {"history": np.column_stack([SECONDS, FORCES]), "columns": ["time", "axial-1"]},
        {"history": pd.DataFrame({"Fx": FORCES, "Fy": np.nan})} | MAPPED,
    ],
)
def test_histories_in_memory(load):
    life = assess(load)
    assert forces(life) == pytest.approx(FORCES)
    assert (life.loading.read[0].first_row, life.loading.warnings) == (1, [])


def test_blocks_in_memory():
    blocks = [{"axial-1": 500, "cycles": 2e4}, {"axial-1": 300, "cycles": 5e5}]
    frame = pd.DataFrame(blocks)
    for load in (frame, {"spectrum": frame}, frame.to_records(), frame.to_dict("list"), [frame.iloc[0], blocks[1]]):
        assert assess(load).loading.blocks == assess(blocks).loading.blocks


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (FRAME, "may be blocks or a history"),
        ({"history": FRAME.replace(250, np.nan)}, "row 4, column 'axial-1': 'nan'"),
        ({"history": FRAME.astype("Float64").replace(0, pd.NA)}, "row 1, column 'axial-1'"),
        ({"history": pd.DataFrame({"axial-1": [*range(900), np.nan]})}, "row 901"),
        ({"history": np.ma.masked_equal(FORCES, 250), "columns": ["axial-1"]}, "row 4"),
        ({"history": FRAME.set_index(SECONDS % 5 / 10)}, "row 6.*backwards"),
        ({"history": np.array(FORCES)}, "by header or number"),
        ({"history": {"axial-1": [1, 2], "ipb-1": [1]}}, "is no table"),
        ({"history": 5}, "is no table"),
        ({"history": ["a.csv", "b.csv"]}, "must be one table"),
    ],
)
def test_faulty_tables_in_memory_are_refused(load, words):
    with pytest.raises(InputError, match=words):
        assess(load)


def test_a_summary_far_down_is_no_sample(read):
    life = read("time,axial-1\n" + "".join(f"{n},{n % 2}\n" for n in range(CHUNK + 10)) + "Range,590\n")
    assert (max(forces(life)), life.loading.read[0].rows) == (1, CHUNK + 10)


def test_a_million_samples_are_parsed_once_and_held_in_chunks(tmp_path):
    path = tmp_path / "h.csv"
    path.write_text("axial-1\n" + "0\n300\n700\n1000\n500\n" * 200_000 + "0\n")
    life = assess({"history": path})
    assert life.damage == pytest.approx(assess({"axial-1": 1000, "cycles": 2e5}).damage)
    tracemalloc.start()
    history = read_load_table("history", path, ["axial-1"]).as_history()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    path.unlink()
    assert held < 1e6  # bytes, against 8e6 for the samples
    assert [len(chunk) for chunk in history.chunks()] == [CHUNK] * 20 + [1]
    assert (history.name, len(pickle.loads(pickle.dumps(history)).samples)) == ("h.csv", 1_000_001)
