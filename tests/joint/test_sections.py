import pytest
from hypothesis import given
from hypothesis import strategies as st

from tubescf import CHS, RHS, InputError
from tubescf.joint.sections import as_section


@pytest.mark.parametrize(
    "text",
    [
        "CHS 273x12.5",
        "chs 273 x 12,5",
        "273×12.5",
        " CHS273X12.5 mm",
        "Ø273*12.5",
        "273 x 12.5 CHS",
        "CHS\u00a0273/12.5",
    ],
)
def test_chs_as_people_type_it(text):
    assert as_section("section", text) == CHS(273, 12.5)


@pytest.mark.parametrize("text", ["RHS 100x100x5", "shs 100 × 5", "SHS 100x100x5,0", "100x100x5"])
def test_rhs_as_people_type_it(text):
    assert as_section("section", text) == RHS(100, 100, 5)


@pytest.mark.parametrize(
    "text",
    [
        "RHS 100x5",
        "SHS 100x80x5",
        "CHS 273",
        "CHS 12.5x273",
        "CHS 273x0",
        "CHS 1,016x25",
        "IPE 300",
        "",
        273,
        "SHS 20x8",
    ],
)
def test_bad_sections_name_the_key_and_value(text):
    with pytest.raises(InputError, match="chord.section") as error:
        as_section("chord.section", text)
    assert repr(text) in str(error.value)


def test_properties_match_section_tables():
    """EN 10219-2: CHS 273x12.5, and RHS 200x100x5 with an outer radius of 2t."""
    assert CHS(273, 12.5).area == pytest.approx(102e2, rel=0.004)
    assert CHS(273, 12.5).modulus_in_plane == pytest.approx(637e3, rel=0.002)
    rhs = RHS(200, 100, 5)
    assert (rhs.area, rhs.modulus_in_plane, rhs.modulus_out_of_plane) == pytest.approx(
        (28.4e2, 146e3, 99.4e3), rel=0.003
    )


@given(st.text(alphabet="chsr x×,.0125-e", max_size=14))
def test_any_text_is_a_section_or_a_clear_error(text):
    try:
        section = as_section("section", text)
    except InputError as error:
        assert "section" in str(error)
    else:
        assert as_section("section", str(section)) == section


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        # An inch is 25.4 mm. The pipes are ASME B36.10M's, and the cold-formed radii those of DG3, Table 1.1.
        ("HSS8X8X1/2", RHS(203.2, 203.2, 12.7, 25.4), "nominal wall"),
        ("HSS5-1/2X5-1/2X3/8", RHS(139.7, 139.7, 9.525, 19.05), "corner radius of 2 walls"),
        ("HSS 10x6x.375", RHS(254, 152.4, 9.525, 19.05), "in inches"),
        ("HSS8X8X1/2 design", RHS(203.2, 203.2, 11.811, 23.622), "with the design wall"),
        ("HSS6.625X0.280", CHS(168.275, 7.112), "nominal wall"),
        ("HSS168.3X7.1", CHS(168.3, 7.1), "in mm"),
        ("HSS203x152x9.5", RHS(203, 152, 9.5, 19), "in mm"),
        ("PIPE 10 SCH 80", CHS(273, 15.09), "NPS 10"),
        ('10" Sch. 80', CHS(273, 15.09), "NPS 10"),
        ("DN250 SCH80", CHS(273, 15.09), "NPS 10"),
        ("NPS 6 STD", CHS(168.3, 7.11), "nominal wall"),
        ("Pipe3-1/2XS", CHS(101.6, 8.08), "NPS 3.5"),
        ("24x3/4", CHS(609.6, 19.05), "in inches"),
        ("CHS 24 x 1½", CHS(609.6, 38.1), "in inches"),
        ("CHS 24x0.75 in", CHS(609.6, 19.05), "in inches"),
        ('24" x 0.75"', CHS(609.6, 19.05), "in inches"),
        ("CHS 24x0.75", CHS(24, 0.75), "If it is in inches"),
        ("CFRHS200x100x8", RHS(200, 100, 8, 20), "2.5 walls"),
        ("SHSCF100/100/5.0", RHS(100, 100, 5, 10), "EN 10219"),
        ("SHS 200x12 (cold-formed)", RHS(200, 200, 12, 36), "3 walls"),
        ("RHS 200x100x8 EN 10210", RHS(200, 100, 8, 12), "hot-finished"),
        ("STKR400 □-200x200x9", RHS(200, 200, 9, 18), "does not set material.yield_strength"),
        ("RO 273x12.5", CHS(273, 12.5), ""),
        ("CFCHS273x12.5", CHS(273, 12.5), ""),
        ("∅273x12.5", CHS(273, 12.5), ""),
        ("Φ273×12.5", CHS(273, 12.5), ""),
        ("P-267.4×9.3", CHS(267.4, 9.3), ""),
        ("CHS 27.3x1.25 cm", CHS(273, 12.5), ""),
        ("273mmx12.5mm", CHS(273, 12.5), ""),
        ("QRO 100x5", RHS(100, 100, 5), ""),
        ("RRO 200x100x8", RHS(200, 100, 8), ""),
        ("□200×100×8", RHS(200, 100, 8), ""),
        ("□-200×8", RHS(200, 200, 8), ""),
        ("RHS 200x100/8", RHS(200, 100, 8), ""),
    ],
)
def test_names_from_three_continents(name, expected, words):
    section = as_section("section", name)
    assert section == expected
    assert words in section.note if words else section.note == ""


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("HSS 30x1.5", "may be mm or inches"),
        ("610x3/4", "may be mm or inches"),
        ('24" x 6', "only some sizes have a unit"),
        ("PIPE 10x0.5", "nominal size or the outside diameter"),
        ("PIPE 7 SCH 40", "no listed pipe size"),
        ("PIPE 22 SCH 40", "has no schedule 40"),
        ("DN250x8", "is not a section"),
        ("CHS 273x12.5 kN", "is not a section"),
    ],
)
def test_a_name_that_leaves_doubt_is_refused(name, words):
    with pytest.raises(InputError, match=words):
        as_section("section", name)


def test_a_given_corner_radius_comes_before_the_names():
    assert as_section("section", "CFRHS200x100x8", 16) == RHS(200, 100, 8, 16)
