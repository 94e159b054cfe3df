"""Chord forces that are written as a pair, for the -x and the +x side."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tubescf.assessment.fatigue.members import CHORD_PAIRS
from tubescf.errors import InputError
from tubescf.reading.text import quoted
from tubescf.reading.toml_files import as_key

_PAIRS = {as_key(mean): sides for mean, sides in CHORD_PAIRS.items()}


def with_sides(table: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Each pair becomes two entries, such as chord-axial-minus and chord-axial-plus."""
    keys = {as_key(key) for key in values}
    found = {}
    for key, value in values.items():
        sides = _PAIRS.get(as_key(key))
        if sides is None or not (isinstance(value, list | tuple) or np.shape(value)):
            found[key] = value
            continue
        if len(value) != len(sides):
            raise InputError(f"{table}.{key} = {quoted(value)}: give one value, or two for the -x and the +x side.")
        for side in (side for side in sides if as_key(side) in keys):
            raise InputError(f"{table}: {key} and {side} are both given. Remove one.")
        found |= dict(zip(sides, value, strict=True))
    return found


def table_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """`columns` and `units` may have pairs. Beside a pair of columns, one unit serves both."""
    found = dict(options)
    columns = found.get("columns")
    units = found.get("units")
    if isinstance(columns, Mapping):
        found["columns"] = with_sides("load.columns", columns)
        if isinstance(units, Mapping):
            paired = {as_key(key) for key in columns if key not in found["columns"]}
            units = {k: [v, v] if as_key(k) in paired and isinstance(v, str) else v for k, v in units.items()}
    if isinstance(units, Mapping):
        found["units"] = with_sides("load.units", units)
    return found
