import json

import pytest

from tests.helpers import DATA, EXAMPLES
from tubescf import InputError, joint_from_dict, read_joint
from tubescf.joint.files import joint_to_dict
from tubescf.joint.remarks import joint_warnings

CLEAN = 'type = "K"\ngap = 40\n[chord]\nsection = "CHS 273×12.5"\n[[brace]]\nsection = "CHS 139.7x8"\nangle = 45\n'


@pytest.fixture
def read(tmp_path):
    def from_content(content):
        (tmp_path / "j.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_joint(tmp_path / "j.toml")

    return from_content


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(CLEAN.replace("\n", newline).encode(encoding)) == read(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("45", '"45°"'),
        ("40", '"40,0 mm"'),
        ('"K"', "“k”"),
        ('"K"', '"N"'),
        ("[[brace]]", "[Brace]"),
        ("gap = ", "Gap\u00a0= "),
    ],
)
def test_spellings(read, clean, typed):
    assert read(CLEAN.replace(clean, typed)) == read(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("angle", "angel", "brace.angel = 45: unknown key. Did you mean angle"),
        ("angle = 45", "gap = 45", "belongs above the first table"),
        ("45", "45,5", "angle = 45,5.*point for decimals"),
        ("45", "135", "brace.angle = 135.*20 to 90"),
        ("45", "nan", "brace.angle = nan is not a number"),
        ("45", "true", "brace.angle = True"),
        ("gap = 40", "", "exactly one of gap, overlap and eccentricity"),
        ("gap = 40", "gap = 40\noverlap = 0.5", "gap = 40 and overlap = 0.5"),
        ("gap = 40", "overlap = 50", "write 0.5"),
        ("gap = 40", "gap = -400", "gap = -400 overlaps brace 2 by 202%"),
        ("gap = 40", "gap = 40\nformat = 2", "format 1 only"),
        ('"K"', '"T"', 'not a T joint. Use type = "Y"'),
        ('"K"', '"Y"', "gap = 40 has no meaning"),
        ("139.7x8", "300x8", "wider than the chord"),
        ("[chord]", "[chord]\nlength = 300", "chord.length = 300 is too short"),
        ("[chord]", '[chord]\nends = "fixd"', "Did you mean fixed"),
        ("[chord]", "[chord]\ncap_thickness = 9", "would be ignored"),
        ("[chord]", '[chord]\nends = "pinned"\nend_distance = 50', "single pin"),
        ("[chord]", '[weld]\nprofile = "custom"\n[chord]', "weld.chord_leg is missing"),
        ("[chord]", "[weld]\nchord_leg = 4\n[chord]", 'needs profile = "custom"'),
    ],
)
def test_mistakes_name_the_key_and_the_mend(read, clean, typed, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(clean, typed))


@pytest.mark.parametrize(
    "content", [b"", b"\x89PNG\r\n\x1a\n\x00\x00", b"\xff\xfe\x00", b"chord = 3\ntype = 1\nbrace = 2"]
)
def test_files_that_are_not_joints(read, content):
    with pytest.raises(InputError, match="j.toml"):
        read(content)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_resolved_input_describes_the_same_joint(path):
    original = read_joint(path)
    again = joint_from_dict(json.loads(json.dumps(joint_to_dict(original))))
    assert joint_to_dict(again) == joint_to_dict(original)
    assert [b.x for b in again.layout.braces] == [b.x for b in original.layout.braces]


def test_the_input_of_a_stored_result_still_opens():
    stored = json.loads((DATA / "format-1.json").read_text())
    assert joint_from_dict(stored["input"]).braces[0].section.diameter == 254


@pytest.mark.parametrize(
    ("name", "encoding"), [("Узел", "cp1251"), ("节点", "gbk"), ("継手", "cp932"), ("접합", "cp949")]
)
def test_a_name_in_a_code_page_brings_a_warning(read, name, encoding):
    text = f'name = "{name}"\n' + CLEAN.replace("×", "x")
    (warning,) = joint_warnings(read(text.encode(encoding)))
    assert "save the file as UTF-8" in warning
    assert read(text).name == name and not joint_warnings(read(text))
    assert not joint_warnings(read(f"# {text}".encode(encoding)))
