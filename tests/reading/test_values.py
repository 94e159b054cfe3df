from contextlib import suppress
from math import isfinite, pi

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tubescf import InputError
from tubescf.reading.numerals import parse_numeral
from tubescf.reading.units import size_of
from tubescf.reading.values import number, wall_length


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("1.5D+03", "", 1500),
        ("0.15-100", "", 0.15e-100),
        ("2×10⁶", "", 2e6),
        ("2.000.000", "", 2e6),
        ("1 234,5", "", 1234.5),
        ("1'234.5", "", 1234.5),
        ("20,00,000", "", 2e6),
        ("1.234", "", 1.234),
        ("−12,5", "", -12.5),
        ("(300)", "", -300),
        ("3.2 m", "mm", 3200),
        ("4cm", "mm", 40),
        ('3/4"', "mm", 19.05),
        ("1-1/2 in", "mm", 38.1),
        ("-1 1/2 in.", "mm", -38.1),
        ("1½″", "mm", 38.1),
        ("10 ft", "mm", 3048),
        ("10'-6\"", "mm", 3200.4),
        ("45 degrees", "degrees", 45),
        ("1 rad", "degrees", 180 / pi),
        ("210 GPa", "MPa", 210e3),
        ("355 N/mm²", "MPa", 355),
        ("50 ksi", "MPa", 344.7379),
    ],
)
def test_numbers_and_units_as_people_type_them(text, unit, expected):
    assert number("key", text, unit) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("unit", "kind", "expected"),
    [
        ("kips", "kN", 4.448222),
        ("lbf", "kN", 4.448222e-3),
        ("tonne-force", "kN", 9.80665),
        ("kip-ft", "kNm", 1.355818),
        ("ft·kips", "kNm", 1.355818),
        ("kip-in", "kNm", 0.1129848),
        ("in-lb", "kNm", 1.129848e-4),
        ("N*mm", "kNm", 1e-6),
        ("tf·m", "kNm", 9.80665),
    ],
)
def test_units_have_their_defined_sizes(unit, kind, expected):
    """From the pound of 0.45359237 kg, the inch of 25.4 mm and g = 9.80665 m/s2."""
    assert size_of(unit, kind) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("unit", "kind"), [("kN/m", "kNm"), ("MN", "kNm"), ("mN", "kN"), ("ton", "kN"), ("kNm", "kN")])
def test_a_unit_of_another_kind_or_of_several_sizes_is_unknown(unit, kind):
    assert size_of(unit, kind) is None


@pytest.mark.parametrize(
    "text", ["3,276", "3/4", "10³", "5 kN", "1.2.3", "12 34", "1e999", "nan", "", "1_0", "9" * 5000]
)
def test_what_is_no_sure_length_is_refused(text):
    with pytest.raises(InputError, match="gap"):
        number("gap", text, "mm")


def test_feet_are_not_wall_thicknesses():
    assert (wall_length("l", "0.1 ft"), wall_length("l", "0.4 t")) == (30.48, "0.4t")


@given(
    st.floats(-1e12, 1e12),
    st.sampled_from([",.0f", ",.2f", ",.3f", ".3f", ".6e", "+.3E", ".9g"]),
    st.sampled_from([".,", ",.", ", ", ".'", ",\u202f"]),
    st.booleans(),
)
def test_a_number_in_any_style_reads_back_equal(value, layout, marks, is_fortran):
    expected = float(format(value, layout.lstrip(",")))
    text = format(value, layout).translate(str.maketrans(".,", marks))
    assert parse_numeral(text.replace("E", "D") if is_fortran else text).value(marks[0]) == expected


@given(st.text("0123456789.,-+eEdD /'\"()inmft½²×^", max_size=12) | st.text(max_size=6))
def test_any_text_is_a_finite_number_or_refused(text):
    with suppress(InputError):
        assert isfinite(number("key", text, "mm"))
