"""A joint as the user describes it. Units are mm, degrees and MPa. docs/joint-file.md explains each field.

Values may be given as text, as in a joint file. They are checked and tidied on construction.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

from tubescf.errors import InputError
from tubescf.joint.sections import Section, as_section
from tubescf.reading.values import choice, number, plain, wall_length, within

TYPES = ("T", "Y", "X", "K", "KT", "KK")
PROFILES = ("aws", "butt", "fillet", "butt-fillet", "custom", "none")
STRESSES = ("perpendicular", "principal", "dnv-effective")

_length = partial(within, low=0.01, high=1e6)


def _one_of(*options: str) -> Callable[[str, object], str]:
    return partial(choice, options=options)


def _tidy(record: object, table: str, **readers: Callable[[str, Any], object]) -> None:
    for name, read in readers.items():
        value = getattr(record, name)
        if value is not None or getattr(type(record), name, "required") is not None:
            object.__setattr__(record, name, read(table + name, value))


@dataclass(frozen=True)
class Chord:
    section: Section
    length: float | None = None
    _: KW_ONLY
    ends: str | None = None
    fixity: float | None = None
    end_distance: float | None = None
    near_end: str | None = None
    cap_thickness: float | None = None

    def __post_init__(self) -> None:
        _tidy(
            self,
            "chord.",
            section=as_section,
            length=_length,
            ends=_one_of("fixed", "pinned", "free"),
            fixity=partial(within, low=0.5, high=1, unit=""),
            end_distance=_length,
            near_end=_one_of("open", "capped"),
            cap_thickness=partial(within, low=0.1, high=1000),
        )


@dataclass(frozen=True)
class Brace:
    section: Section
    angle: float = 90.0
    length: float | None = None

    def __post_init__(self) -> None:
        angle = partial(within, low=20, high=90, unit="degrees")
        _tidy(self, "brace.", section=as_section, angle=angle, length=_length)


@dataclass(frozen=True)
class Weld:
    profile: str = "aws"
    chord_leg: float | None = None
    brace_leg: float | None = None
    _: KW_ONLY
    throat: float | None = None
    hidden_toe: str = "welded"

    def __post_init__(self) -> None:
        _tidy(
            self,
            "weld.",
            profile=_one_of(*PROFILES),
            chord_leg=partial(within, low=0, high=1000),
            brace_leg=partial(within, low=0.1, high=1000),
            throat=partial(within, low=0.1, high=1000),
            hidden_toe=_one_of("welded", "unwelded"),
        )


@dataclass(frozen=True)
class Extrapolation:
    rule: str = "cidect"
    stress: str = "perpendicular"
    _: KW_ONLY
    l_min: float | str | None = None
    l_max: float | str | None = None
    fit: str | None = None
    line_offset: float = 0.0

    def __post_init__(self) -> None:
        _tidy(
            self,
            "extrapolation.",
            rule=_one_of("cidect", "dnv", "custom"),
            stress=_one_of(*STRESSES),
            l_min=wall_length,
            l_max=wall_length,
            fit=_one_of("linear", "quadratic"),
            line_offset=partial(within, low=0),
        )


@dataclass(frozen=True)
class Material:
    youngs_modulus: float = 210_000.0
    poisson: float = 0.3
    yield_strength: float = 355.0

    def __post_init__(self) -> None:
        _tidy(
            self,
            "material.",
            youngs_modulus=partial(within, low=1000, high=2e6, unit="MPa"),
            poisson=partial(within, low=0, high=0.45, unit=""),
            yield_strength=partial(within, low=10, high=3000, unit="MPa"),
        )


def joint_type(key: str, value: object) -> str:
    return choice(key, "K" if value in ("N", "n") else value, TYPES)


def _overlap(key: str, value: object) -> float:
    if isinstance(value, str) and plain(value).endswith("%"):
        value = number(key, plain(value)[:-1].strip()) / 100
    share = number(key, value)
    if not 0 < share <= 1:
        mend = f" For {share:g} %, write {share / 100:g}." if 1 < share <= 100 else ""
        raise InputError(f"{key} = {share:g} is out of range. Give the fraction q/p, above 0 and up to 1.{mend}")
    return share


@dataclass(frozen=True)
class Joint:
    type: str
    chord: Chord
    braces: Sequence[Brace]
    _: KW_ONLY
    gap: float | None = None
    overlap: float | None = None
    eccentricity: float | None = None
    plane_angle: float | None = None
    weld: Weld = Weld()
    extrapolation: Extrapolation = Extrapolation()
    material: Material = Material()
    name: str = ""

    def __post_init__(self) -> None:
        from tubescf.joint.checks import check_joint  # it lays the joint out, which needs this module

        _tidy(
            self,
            "",
            type=joint_type,
            braces=lambda key, value: (value,) if isinstance(value, Brace) else tuple(value),
            gap=partial(number, unit="mm"),
            overlap=_overlap,
            eccentricity=partial(number, unit="mm"),
            plane_angle=partial(within, low=30, high=180, unit="degrees"),
            name=lambda key, value: str(value),
        )
        check_joint(self)
