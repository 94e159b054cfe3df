import openpyxl
import pandas as pd
import pytest

from tests.helpers import joint
from tubescf import InputError
from tubescf.laboratory.sheet import read_sheet

JOINT = joint("T")
HEADER = "name,brace,side,angle,distance,load,force"
CLEAN = f"{HEADER},measured\nA,1,chord,90,12.7,axial-1,50,812.5\nB,1,brace,270,25.4,ipb-1,2,-90\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "g.csv").write_text(text, encoding)
    return read_sheet(tmp_path / "g.csv", JOINT)


def content(sheet):
    return [(entry.gauge, entry.load, entry.force, entry.measured) for entry in sheet.entries]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Test 4\n\n" + CLEAN.replace(",", ";").replace(".", ","), "utf-8-sig"),
        (CLEAN.replace(",", "\t").replace("-90", "−90"), "utf-16"),
        (
            "Gauge,Brace,Side,Angle (°),Distance (in),Load case,Force (N or Nm),Measured (µm/m),Notes\n"
            "A,1,Chord,90,1/2,Axial-1,50000,812.5,new\nB,1,BRACE,-90,1,IPB-1,2000,-90,\n",
            "cp1252",
        ),
        (
            f"{HEADER},measured\n,,,deg,cm,,kN/kNm,mm/m\nA,1,chord,90,1.27,axial-1,50,0.8125\n"
            "B,1,brace outer,270,2.54,ipb-1,2,-90 με\n",
            "utf-8",
        ),
    ],
)
def test_a_sheet_as_people_save_it_reads_as_a_clean_one(tmp_path, text, encoding):
    sheet = read(tmp_path, text, encoding)
    assert (content(sheet), sheet.warnings) == (content(read(tmp_path, CLEAN)), [])


def test_a_workbook_and_a_dataframe_read_as_a_text_file_does(tmp_path):
    clean = content(read(tmp_path, CLEAN))
    frame = pd.read_csv(tmp_path / "g.csv")
    book = openpyxl.Workbook()
    for cells in [["Specimen 2"], list(frame), *frame.to_numpy().tolist()]:
        book.active.append(cells)
    book.save(tmp_path / "g.xlsx")
    assert content(read_sheet(frame, JOINT)) == content(read_sheet(tmp_path / "g.xlsx", JOINT)) == clean


def test_one_row_lists_a_strip_of_rosettes_with_its_readings(tmp_path):
    row = "S,1,chord,saddle,5,axial-1,50,tee,2,2.5,800 | 200 | - | 190"
    entries = read(tmp_path, f"{HEADER},direction,count,pitch,measured\n{row}\n").entries
    assert [(e.gauge.name, e.gauge.distance, e.gauge.direction, e.measured) for e in entries] == [
        ("S-1a", 5, 0, 800),
        ("S-1b", 5, 90, 200),
        ("S-2a", 7.5, 0, None),
        ("S-2b", 7.5, 90, 190),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("measured", "mesured", "Did you mean measured"),
        ("measured", "strain", "Readings stand under measured"),
        ("force", "tag.force", "no column named force"),
        ("force", "force (kN)", "row 3.*the unit 'kN' does not fit"),
        ("measured", "measured (mV/V)", "does not fit"),
        ("name,", "All forces in N\nname,", "states no unit"),
        ("axial-1", "axial-2", "row 2, column 'load'.*not a load case"),
        ("B,1,", "B,2,", "row 3, column 'brace'.*out of range"),
        ("B,1,", "B,,", "row 3, column 'brace' is empty"),
        ("chord", "cord", "Did you mean chord"),
        ("812.5", "broken", "leave the cell empty"),
        ("812.5", "-999999", "out of range"),
        ("812.5", "812 | 700", "1 gauges and 2 readings"),
        ("measured", "pitch", "needs both its count and its pitch"),
    ],
)
def test_a_slip_is_refused_with_its_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, CLEAN.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("measured", "channel", "passed over"), ("812.5", "#N/A", "not compared"), ("B,", "A,", "gauges that differ")],
)
def test_a_doubt_brings_a_warning(tmp_path, old, new, message):
    (warning,) = read(tmp_path, CLEAN.replace(old, new)).warnings
    assert message in warning
