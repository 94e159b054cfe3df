"""The [fatigue] table of a joint file."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, prod
from typing import Any

from tubescf.assessment.fatigue.curves import CURVES, NOMINAL, REFERENCE_CYCLES, Curve
from tubescf.errors import InputError
from tubescf.reading.toml_files import known_keys
from tubescf.reading.values import choice, within
from tubescf.validation.formulae import SOURCES

_FACTORS = ("gamma_ff", "gamma_mf", "k1_chord", "k1_brace")
_OWN_CURVE = ("category", "slope", "knee", "slope_beyond", "cut_off", "thickness_exponent", "reference_thickness")
DESIGN_SETS = [source for source in SOURCES if source != "den-mean"]


@dataclass(frozen=True)
class Settings:
    curve: Curve | None  # None: the nominal-stress categories, which depend on the joint
    source: str
    gamma_ff: float = 1.0
    gamma_mf: float = 1.0
    k1_chord: float = 1.0
    k1_brace: float = 1.0
    equivalence: float | None = None  # the product of the damage-equivalent factors

    @property
    def factor(self) -> float:
        return self.gamma_ff * self.gamma_mf * (self.equivalence or 1.0)


def read_settings(given: Mapping[str, Any]) -> Settings:
    values = known_keys("fatigue", given, ("curve", "source", "lambda", *_FACTORS, *_OWN_CURVE))
    name = values.get("curve", "custom" if "category" in values else "cidect")
    name = choice("fatigue.curve", name, [*CURVES, NOMINAL, "custom"])
    if name != "custom" and (unused := sorted(values.keys() & _OWN_CURVE)):
        raise InputError(f'fatigue.{unused[0]} would be ignored: it needs curve = "custom". Add that, or remove it.')
    if name == NOMINAL and "source" in values:
        raise InputError(f'fatigue.source would be ignored: curve = "{NOMINAL}" uses no SCFs. Remove one.')
    source = (
        "nominal" if name == NOMINAL else choice("fatigue.source", values.get("source", "fe"), ["fe", *DESIGN_SETS])
    )
    factors = {key: within(f"fatigue.{key}", values[key], 0.1, 10, "") for key in _FACTORS if key in values}
    if "lambda" in values:
        listed = values["lambda"] if isinstance(values["lambda"], list | tuple) else [values["lambda"]]
        factors["equivalence"] = prod(within("fatigue.lambda", factor, 0.01, 100, "") for factor in listed)
    return Settings(_own_curve(values) if name == "custom" else CURVES.get(name), source, **factors)


def _own_curve(values: Mapping[str, Any]) -> Curve:
    def read(key: str, default: float, low: float, high: float) -> float:
        return within(f"fatigue.{key}", values[key], low, high, "") if key in values else default

    if "category" not in values:
        raise InputError('fatigue.category is missing, and curve = "custom" needs it. Give the range at 2e6 cycles.')
    if "slope_beyond" in values and "knee" not in values:
        raise InputError("fatigue.slope_beyond would be ignored: it needs knee. Add that, or remove it.")
    category, slope = within("fatigue.category", values["category"], 1, 1e4, "MPa"), read("slope", 3, 1, 30)
    knee, reference = read("knee", inf, REFERENCE_CYCLES, 1e12), read("reference_thickness", 16, 1, 200)
    return Curve.of_category(
        f"own curve, category {category:g}",
        category,
        slope,
        knee=knee,
        slope_beyond=read("slope_beyond", 2 * slope - 1, slope, 100),
        cut_off=read("cut_off", inf, REFERENCE_CYCLES, 1e15),
        has_limit=False,
        thickness_exponent=read("thickness_exponent", 0, 0, 1),
        reference_thickness=reference,
        thinnest=reference,
    )
