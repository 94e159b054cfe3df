"""Units and their spellings. Each kind of quantity is named after the unit that tubescf works in."""

import re
from math import degrees
from typing import NamedTuple

from tubescf.reading.numerals import LONGEST, Numeral, parse_fraction, parse_numeral, spelled_out
from tubescf.reading.text import normalised

LENGTH = "mm"
ANGLE = "degrees"
STRESS = "MPa"
FORCE = "kN"
MOMENT = "kNm"
TIME = "s"
SHARE = "%"
STRAIN = "microstrain"

# These are exact, by definition.
INCH = 25.4  # mm
_FOOT = 304.8  # mm
_KILOGRAM_FORCE = 9.80665e-3  # kN
_POUND_FORCE = 0.45359237 * _KILOGRAM_FORCE
_PSI = 1e3 * _POUND_FORCE / INCH**2  # MPa


def _spellings(sizes: dict[str, float]) -> dict[str, float]:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}


_METRIC_LENGTHS = _spellings(
    {
        "mm millimetre millimetres millimeter millimeters мм": 1.0,
        "cm centimetre centimetres centimeter centimeters см": 10.0,
        "m metre metres meter meters м": 1e3,
    }
)
_IMPERIAL_LENGTHS = _spellings({'in inch inches "': INCH, "ft foot feet '": _FOOT})
_LENGTHS = _METRIC_LENGTHS | _IMPERIAL_LENGTHS
_FORCES = _spellings(
    {
        "n newton newtons н": 1e-3,
        "dan": 1e-2,
        "kn kilonewton kilonewtons кн": 1.0,
        "mn meganewton meganewtons мн": 1e3,
        "gn": 1e6,
        "lb lbs lbf pound pounds poundforce": _POUND_FORCE,
        "kip kips kipf klb klbs klbf": 1e3 * _POUND_FORCE,
        "kg kgf kp кгс": _KILOGRAM_FORCE,
        "t te tf tef tonne tonnes tonnef tonneforce тс": 1e3 * _KILOGRAM_FORCE,  # a ton may be any of three
    }
)


def _moments() -> dict[str, float]:
    found = {"mkn": 1.0}
    for length, millimetres in _LENGTHS.items():
        is_imperial = length in _IMPERIAL_LENGTHS
        forces = _FORCES | {"k": _FORCES["kip"]} if is_imperial else _FORCES
        for force, kilonewtons in forces.items():
            found[force + length] = kilonewtons * millimetres / 1e3
            if is_imperial:  # ft-kip is as common as kip-ft, but m-N would read as MN
                found[length + force] = found[force + length]
    return found


_SIZES = {
    LENGTH: _LENGTHS,
    ANGLE: _spellings({"° deg degs degree degrees": 1.0, "rad radian radians": degrees(1)}),
    STRESS: _spellings(
        {
            "mpa n/mm2 mn/m2": 1.0,
            "gpa kn/mm2": 1e3,
            "kn/cm2": 10.0,
            "kpa kn/m2": 1e-3,
            "pa n/m2": 1e-6,
            "psi": _PSI,
            "ksi": 1e3 * _PSI,
        }
    ),
    FORCE: _FORCES,
    MOMENT: _moments(),
    TIME: _spellings({"s sec secs second seconds": 1.0, "ms": 1e-3, "min": 60.0, "h hr hours": 3600.0}),
    SHARE: {"%": 0.01},
    STRAIN: _spellings(
        {
            "microstrain microstrains μstrain ustrain με μɛ μe ue μeps ueps μm/m um/m μin/in uin/in ppm": 1.0,
            "mm/m millistrain ‰": 1e3,
            "m/m mm/mm in/in": 1e6,
        }
    ),
}
_JOINERS = re.compile(r"[\s.·⋅•∙*×^_-]")
_NUMBER_AND_UNIT = re.compile(r"(.*?[\d.,])\s*([^\d\s.,][^\d]*2?)")
_FEET_AND_INCHES = re.compile(r"([-+]?)(\d+) ?(?:'|ft\.?) ?-? ?(\d.*?) ?(?:\"|in\.?)")


class Quantity(NamedTuple):
    numeral: Numeral
    unit: str = ""  # as written
    is_fraction: bool = False


def size_of(unit: str, kind: str) -> float | None:
    """How many of tubescf's own units of that kind make one `unit`. None if it is no such unit."""
    if normalised(unit).startswith("mN"):  # millinewtons, or a slip for MN
        return None
    return _SIZES.get(kind, {}).get(_JOINERS.sub("", spelled_out(unit)))


def kind_of(unit: str) -> str | None:
    return next((kind for kind in _SIZES if size_of(unit, kind) is not None), None)


def converted(value: float, size: float) -> float:
    """Rounded, so that 0.28 in is 7.112 mm and not 7.112000000000001."""
    return value if size == 1 else float(f"{value * size:.14g}")


def parse_quantity(text: str) -> Quantity | None:
    """A number or a fraction, with or without a known unit after it. Feet and inches come back as inches."""
    if len(text) > LONGEST:
        return None
    if bare := _without_unit(text):
        return bare
    spelled = spelled_out(text)
    if (both := _FEET_AND_INCHES.fullmatch(spelled)) and (inches := _without_unit(both[3])):
        total = 12 * float(both[2]) + inches.numeral.value(inches.numeral.mark or ("," if "," in both[3] else "."))
        total = -total if both[1] == "-" else total
        return Quantity(Numeral(total, total), "in")
    split = _NUMBER_AND_UNIT.fullmatch(spelled)
    if split and "mN" not in text and kind_of(split[2]) and (bare := _without_unit(split[1])):
        as_written = normalised(text)[-len(split[2]) :]
        return bare._replace(unit=as_written if as_written.lower() == split[2] else split[2])
    return None


def _without_unit(text: str) -> Quantity | None:
    if numeral := parse_numeral(text):
        return Quantity(numeral)
    fraction = parse_fraction(text)
    return None if fraction is None else Quantity(Numeral(fraction, fraction), is_fraction=True)
