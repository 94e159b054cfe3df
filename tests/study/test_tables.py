import json
from math import pi

import pytest
from openpyxl import Workbook

from tests.helpers import DATA
from tubescf import InputError
from tubescf.cli import main
from tubescf.study.joint_table import study_from_table
from tubescf.study.sweep import plan_sweep

CLEAN = "name,type,chord,brace,angle,gap\nA,K,CHS 273x12.5,CHS 139.7x8,45,40.5\nB,T,CHS 273x12.5,CHS 139.7x8,90,\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def joints(tmp_path, content, **options):
    (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    cases = study_from_table(tmp_path / "t.csv", **options).cases
    assert [case.reason for case in cases] == [""] * len(cases)
    return [case.joint for case in cases]


@pytest.mark.parametrize(
    "saved",
    [
        GERMAN,
        CLEAN.replace("gap\n", "gap,overlap\n").replace("40.5", "40.5,0").replace("90,", "90,0,0"),
        GERMAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        GERMAN.replace("x", "×").replace("45", "45°").encode("cp1252"),
        CLEAN.replace("angle", "θ").encode("cp1253"),
        "sep=;\nJoints of bridge 7;;\n;;;\n" + GERMAN.replace("\n", "\n;;;;;\n"),
        CLEAN.replace("name,type,chord,brace,angle,gap", " Name ,TYPE,Chord,Brace 1,Θ (deg),Gap [mm]"),
        CLEAN.replace("gap\n", "gap\n-,-,mm,mm,°,mm\n# a remark\n").replace("90,", "90,-"),
        "".join(f"{number},{line}\n" for number, line in zip(["", 0, 1], CLEAN.splitlines(), strict=True)),
    ],
)
def test_a_table_as_people_save_it_gives_the_same_joints(saved, tmp_path):
    assert joints(tmp_path, saved) == joints(tmp_path, CLEAN)


def test_a_workbook_is_read_from_the_sheet_that_has_the_joints(tmp_path):
    book = Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Joints")
    rows = [["Bridge 7"], [], CLEAN.splitlines()[0].split(","), ["=A", "K", "CHS 273x12.5", "CHS 139.7x8", 45, "40,5"]]
    for row in [*rows, ["C", "K", "CHS 273x12.5", "CHS 139.7x8", 45, "=2*20"]]:
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    first, second = study_from_table(tmp_path / "t.xlsx").cases
    assert (first.name, first.joint.gap) == ("=A", 40.5)
    assert "Row 5" in second.reason and "=2*20" in second.reason  # never calculated, so it is not an empty cell


def test_ratios_under_greek_headers_give_the_sections(tmp_path):
    (joint,) = joints(tmp_path, "type;D;β;γ;τ;θ;α;ζ\nK;400;0,5;12,5;0,625;60;16;0,1\n")
    assert (str(joint.chord.section), str(joint.braces[0].section)) == ("CHS 400x16", "CHS 200x10")
    assert (joint.chord.length, joint.gap, joint.braces[0].angle) == (3200, 40, 60)


def test_dimensions_a_second_brace_and_percentages(tmp_path):
    (joint,) = joints(tmp_path, "type,b0,h0,t0,b1,t1,angle,b2,angle2,overlap (%)\nK,200,250,10,120,6,45,100,90,50\n")
    assert [str(m.section) for m in (joint.chord, *joint.braces)] == [
        "RHS 250x200x10",
        "RHS 120x120x6",
        "RHS 100x100x6",
    ]
    assert (joint.overlap, joint.braces[1].angle) == (0.5, 90)


def test_another_code_page_can_be_named(tmp_path):
    assert joints(tmp_path, CLEAN.replace("A,", "Узел,").encode("cp1251"), encoding="cp1251")[0].name == "Узел"
    assert "give --encoding" in study_from_table(tmp_path / "t.csv").warnings[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (GERMAN.replace("40,5", "1.200"), r"row 2, column 'gap': '1.200' is ambiguous"),
        (CLEAN.replace("40.5", "40,5"), "row 2, column 7: '5' stands under no header"),
        (CLEAN.replace("angle", "angel"), "row 1, column 'angel': unknown column. Did you mean angle?"),
        (CLEAN.replace("gap", "theta"), "column 'theta': it means brace.angle"),
        (CLEAN.replace("gap", "gap (kN)"), r"column 'gap \(kN\)': the unit 'kN' does not fit"),
        (CLEAN.replace("angle", "angle (in)"), "the unit 'in' does not fit. Use degrees"),
        ("All dimensions in inches\n" + CLEAN, "states no unit, but row 1 speaks of inches"),
        (CLEAN + "Lengths in cm\n", "row 4 speaks of cm"),
        (CLEAN + "\nname,type,brace,chord,gap,angle\n", "row 5 looks like another header"),
        (CLEAN.replace("gap\n", "gap\n,,,,deg,furlong\n"), "the unit 'furlong' does not fit"),
        (CLEAN.partition("\n")[2], "no header row"),
        ("", "no header row"),
    ],
)
def test_an_ambiguous_table_is_refused_with_its_place(content, words, tmp_path):
    with pytest.raises(InputError, match=words):
        joints(tmp_path, content)


def test_a_ratio_that_contradicts_the_sections_makes_the_case_impossible(tmp_path):
    (tmp_path / "t.csv").write_text("name,type,chord,brace,beta\nA,T,273x12.5,139.7x8,0.51\nA,T,273x12.5,139.7x8,0.7\n")
    rounded, wrong = study_from_table(tmp_path / "t.csv").cases
    assert rounded.joint and "beta = 0.7 disagrees" in wrong.reason
    assert (rounded.name, wrong.name) == ("A", "A (2)")


@pytest.mark.parametrize(
    "saved",
    [
        "type,chord (in),brace [in],angle (rad),gap (in),material.yield_strength (ksi)\nK,24x0.75,12x1/2,0.75,1-1/2,50",
        'type;chord;brace;angle;gap;material.yield_strength\nK;24x3/4;CHS 12x0,5 in;0,75 rad;1 1/2";50 ksi',
        "type,D,t0,d1,t1,angle,gap,material.yield_strength\n,ft,in,m,cm,rad,in,ksi\nK,2,3/4,0.3048,1.27,0.75,1.5,50",
    ],
)
def test_a_table_may_be_in_other_units(saved, tmp_path):
    """An inch is 25.4 mm, and a ksi is 6.894757 MPa."""
    (joint,) = joints(tmp_path, saved)
    assert (str(joint.chord.section), str(joint.braces[0].section)) == ("CHS 609.6x19.05", "CHS 304.8x12.7")
    found = joint.gap, joint.braces[0].angle, joint.material.yield_strength
    assert found == pytest.approx((38.1, 0.75 * 180 / pi, 50 * 6.894757))


def test_a_merged_cell_holds_for_all_its_rows():
    study = study_from_table(DATA / "tables" / "merged-cells.xlsx")
    assert [case.joint.braces[0].angle for case in study.cases] == [45, 45]


def test_a_code_page_that_is_guessed_is_named_in_a_warning():
    path = DATA / "tables" / "gbk-names.csv"
    assert "--encoding" in study_from_table(path).warnings[0]
    named = study_from_table(path, "gbk")
    assert ([case.name for case in named.cases], named.warnings) == (["节点一", "节点二"], ())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("45", ""), "an empty angle was taken as 90"),
        (CLEAN.replace("gap", "gap (in)"), "column 'chord' states no unit, and was taken as mm"),
    ],
)
def test_a_doubtful_default_is_warned_of(content, words, tmp_path):
    (tmp_path / "t.csv").write_text(content)
    assert words in " ".join(study_from_table(tmp_path / "t.csv").warnings)


def test_sheets_and_number_formats(tmp_path, capsys):
    book = Workbook()
    for title, overlap in (("North", 0.3), ("South", 0.5)):
        sheet = book.create_sheet(title)
        sheet.append(["type", "chord", "brace", "angle", "overlap (%)", "chord.length"])
        sheet.append(["K", "273x12.5", "139.7x8", 45, overlap, 3])
        sheet["E2"].number_format = "0%"
        sheet["F2"].number_format = '0.0" m"'
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="'North', 'South'. Name the one to read with sheet"):
        study_from_table(tmp_path / "t.xlsx")
    (case,) = plan_sweep(tmp_path / "t.xlsx", None, None, None, 10, None, "south").cases
    assert (case.joint.overlap, case.joint.chord.length) == (0.5, 3000)
    assert main(["sweep", str(tmp_path / "t.xlsx"), "--sheet", "East", "--dry-run"]) == 2
    assert "sheet = 'East' is not in" in capsys.readouterr().err


def test_a_dry_run_has_the_warnings_in_its_json(tmp_path, capsys):
    """The weld has no room, so that nothing is solved."""
    joint = 'name = "Узел"\ntype = "T"\nchord = { section = "273x12.5", end_distance = 1 }\nbrace.section = "139.7x8"'
    study = 'name = "Узел"\n[joint]\ntype = "T"\nchord = "273x12.5"\nbrace = "139.7x8"\n[vary]\nend_distance = [1]'
    (tmp_path / "joints").mkdir()
    (tmp_path / "joints" / "j.toml").write_text(joint, "cp1251")
    (tmp_path / "study.toml").write_text(study, "cp1251")
    for name in ("joints", "study.toml"):
        assert main(["sweep", str(tmp_path / name), "--dry-run", "--json"]) == 0
        (warning,) = json.loads(capsys.readouterr().out)["warnings"]
        assert "save the file as UTF-8" in warning
