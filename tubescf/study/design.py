"""A study from a TOML file: a full grid, a Latin hypercube or a Sobol sequence, with constraints."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import isfinite, prod
from pathlib import Path
from typing import Any

import numpy as np

from tubescf.errors import InputError
from tubescf.joint.files import take_format
from tubescf.reading.columns import is_label
from tubescf.reading.toml_files import as_key, known_keys, toml_file
from tubescf.reading.units import ANGLE, LENGTH, STRESS, kind_of, parse_quantity, size_of
from tubescf.reading.values import choice, number, suggest, whole_number
from tubescf.study.cases import MOST_CASES, Case, Study, make_case
from tubescf.study.expressions import GREEK, Expression
from tubescf.study.flat import NAMES, described, flat_key
from tubescf.study.joint_table import kind_of_key

_SETTINGS = ("loads", "mesh", "tolerance")
_KEYS = ("format", "name", "sampling", "samples", "seed", "constraints", "joint", "vary", *_SETTINGS)
_SAMPLINGS = {"grid": "grid", "lhs": "lhs", "latin-hypercube": "lhs", "sobol": "sobol"}
_MOST_AXES = 100
_MOST_DRAWS = 50  # for each sample wanted


@dataclass(frozen=True)
class _Axis:
    """A list of values, or a continuous range."""

    values: list[Any]
    continuous: bool = False
    logarithmic: bool = False

    def at(self, share: float) -> Any:
        if not self.continuous:
            return self.values[min(int(share * len(self.values)), len(self.values) - 1)]
        low, high = self.values
        return float(f"{low * (high / low) ** share if self.logarithmic else low + (high - low) * share:.5g}")


def study_from_toml(path: Path) -> Study:
    with toml_file(path) as data:
        if "chord" in data and "vary" not in data:
            raise InputError("this is a joint file. Use `tubescf run`, or write a study with [joint] and [vary].")
        top = known_keys("", data, _KEYS)
        take_format(top)
        cases = list(_cases(str(top.get("name", path.stem)), top))
        if not cases:
            raise InputError("constraints: no case meets them. Loosen them, or widen the ranges.")
        loads = top.get("loads", "")
        if not isinstance(loads, str | list):
            raise InputError(f'loads = {loads!r} must be a list of names, such as ["axial-1", "ipb-1"].')
    return Study(cases, {key: top[key] for key in _SETTINGS if key in top}, {"file": path.name, "study": data})


def _cases(name: str, top: Mapping[str, Any]) -> Iterator[Case]:
    fixed, varied = _flattened("joint", top.get("joint", {})), _flattened("vary", top.get("vary", {}))
    if not varied:
        raise InputError("vary is missing. Add a [vary] table with lists or ranges, such as beta = [0.4, 0.6].")
    if both := fixed.keys() & varied.keys():
        raise InputError(f"{min(both)} is in both [joint] and [vary]. Remove one.")
    derived = {key: Expression(key, text) for key, text in fixed.items() if str(text).startswith("=")}
    listed = top.get("constraints", [])
    constraints = [Expression("constraints", text) for text in (listed if isinstance(listed, list) else [listed])]
    own = [key for key in (*fixed, *varied) if flat_key(key) is None]
    for key in own:
        if not any(key in expression.names for expression in (*derived.values(), *constraints)):
            raise InputError(f"{key}: unknown key, and no expression uses it.{suggest(key, NAMES)}")
    name = str(fixed.pop("name", name))

    def admitted(point: dict[str, Any]) -> Case | None:
        given = {key: value for key, value in fixed.items() if key not in derived} | point
        for key, expression in derived.items():
            value = expression(_by_any_name(given, expression))
            given[key] = float(f"{value:.12g}") if isinstance(value, float) and isfinite(value) else str(value)
        case = make_case("", given, own)
        known = {k: v for k, v in described(case.joint).items() if v is not None} if case.joint else {}
        for constraint in constraints:
            values = known | _by_any_name(given, constraint)
            if case.joint or values.keys() >= set(constraint.names):
                met = constraint(values)
                if not isinstance(met, bool | np.bool_):
                    raise InputError(f"constraints = {constraint.text!r} compares nothing. Use <, <=, >, >= or ==.")
                if not met:
                    return None
        return case

    if len(varied) > _MOST_AXES:
        raise InputError(f"vary has {len(varied):,} keys, and the limit is {_MOST_AXES}. Vary fewer.")
    axes = {key: _axis(key, value) for key, value in varied.items()}
    sampling = _SAMPLINGS[choice("sampling", top.get("sampling", "grid"), _SAMPLINGS)]
    if sampling == "grid":
        kept = [case for point in _grid(axes, top) if (case := admitted(point))]
    else:
        kept, draws = [], _draws(axes, sampling, top)
        samples = whole_number("samples", top.get("samples"), 1, MOST_CASES)
        while len(kept) < samples:
            if (point := next(draws, None)) is None:
                raise InputError(f"constraints: only {len(kept)} of {samples} samples meet them. Narrow the ranges.")
            kept += filter(None, [admitted(point)])
    for n, case in enumerate(kept, 1):
        yield make_case(f"{name}-{n:0{len(str(len(kept)))}}", case.given, own)


def _grid(axes: Mapping[str, _Axis], top: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for key in top.keys() & {"samples", "seed"}:
        raise InputError(f'{key} would be ignored on a grid. Add sampling = "lhs" or "sobol", or remove it.')
    for key, axis in axes.items():
        if axis.continuous:
            raise InputError(f"vary.{key}: a grid needs a list, or steps in the range. Add steps = 4, say.")
    if (count := prod(len(axis.values) for axis in axes.values())) > MOST_CASES:
        raise InputError(f'The grid has {count:,} cases, and the limit is {MOST_CASES:,}. Use sampling = "sobol".')
    return (dict(zip(axes, values, strict=True)) for values in product(*(axis.values for axis in axes.values())))


def _draws(axes: Mapping[str, _Axis], sampling: str, top: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Further batches make up for the points that constraints turn away."""
    from scipy.stats import qmc

    generator = np.random.default_rng(whole_number("seed", top.get("seed", 0), 0, 2**32))
    engine = (qmc.LatinHypercube if sampling == "lhs" else qmc.Sobol)(len(axes), seed=generator)
    for _ in range(_MOST_DRAWS):
        with warnings.catch_warnings(action="ignore"):  # Sobol's advice to draw a power of two
            batch = engine.random(whole_number("samples", top.get("samples"), 1, MOST_CASES))
        for shares in batch.tolist():
            yield {key: axis.at(share) for (key, axis), share in zip(axes.items(), shares, strict=True)}


def _axis(key: str, value: object) -> _Axis:
    if isinstance(value, list) and value:
        return _Axis(value)
    if not isinstance(value, Mapping):
        raise InputError(f"vary.{key} = {value!r}: give a list of values, or a range as {{ from = 1, to = 2 }}.")
    span = known_keys(f"vary.{key}", value, ("from", "to", "steps", "scale"))
    low, high = (number(f"vary.{key}.{end}", _in_own_units(key, span.get(end))) for end in ("from", "to"))
    if len({_has_unit(span.get(end)) for end in ("from", "to")}) > 1 and low and high:
        raise InputError(f"vary.{key}: only one end of the range has a unit. Give both theirs.")
    logarithmic = choice(f"vary.{key}.scale", span.get("scale", "linear"), ("linear", "log")) == "log"
    if low >= high or (logarithmic and low <= 0):
        raise InputError(
            f"vary.{key}: from {low:g} to {high:g} is no range. It must rise, and on a log scale from above 0."
        )
    axis = _Axis([low, high], True, logarithmic)
    if "steps" not in span:
        return axis
    steps = whole_number(f"vary.{key}.steps", span["steps"], 2, MOST_CASES)
    return _Axis([axis.at(step / (steps - 1)) for step in range(steps)])


def _flattened(table: str, data: object, prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted keys. [[joint.brace]] entries become brace, brace2 and brace3."""
    if not isinstance(data, Mapping):
        raise InputError(f"{table} = {data!r} must be a table. Write [{table}] on a line, with its keys below.")
    found: dict[str, Any] = {}
    for written, value in data.items():
        name = prefix + as_key(written).translate(GREEK)
        if table == "joint" and isinstance(value, list) and value and isinstance(value[0], Mapping):
            new = _flattened(table, {f"{name}{n}": entry for n, entry in enumerate(value, 1)})
        elif isinstance(value, Mapping) and not {"from", "to", "steps"} & set(map(as_key, value)):
            new = _flattened(table, value, f"{name}.")
        else:
            new = {flat_key(name) or name: _in_own_units(flat_key(name) or name, value)}
        if twice := found.keys() & new.keys():
            raise InputError(f"{table}.{min(twice)} is given twice, once as {written}. Remove one.")
        found |= new
    return found


def _in_own_units(key: str, value: Any) -> Any:
    """Text such as "0.5 in" as a number in mm, degrees or MPa, so that ranges and expressions can use it."""
    if isinstance(value, list):
        return [_in_own_units(key, item) for item in value]
    quantity = parse_quantity(value) if isinstance(value, str) else None
    if not quantity or not quantity.unit or is_label(key):
        return value
    kind = kind_of(quantity.unit)
    fitting = (LENGTH, ANGLE, STRESS) if flat_key(key) is None else (kind_of_key(key),)
    return number(key, value, kind) if kind and kind in fitting else value


def _has_unit(value: object) -> bool:
    """Other than mm, degrees or MPa."""
    quantity = parse_quantity(value) if isinstance(value, str) else None
    return bool(quantity and quantity.unit and size_of(quantity.unit, kind_of(quantity.unit) or "") != 1)


def _by_any_name(given: Mapping[str, Any], expression: Expression) -> dict[str, Any]:
    return {**given, **{name: given[key] for name in expression.names if (key := flat_key(name)) in given and key}}
