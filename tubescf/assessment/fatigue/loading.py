"""The [[load]] tables of a joint file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.curves import REFERENCE_CYCLES
from tubescf.assessment.fatigue.load_files import OPTIONS, History, read_load_table
from tubescf.assessment.fatigue.load_units import kind_of_load
from tubescf.assessment.fatigue.members import nameable_loads
from tubescf.assessment.fatigue.record import TableRead
from tubescf.assessment.fatigue.samples import GREATEST
from tubescf.assessment.fatigue.settings import Settings
from tubescf.errors import InputError
from tubescf.joint.model import Joint
from tubescf.reading.text import plain, quoted
from tubescf.reading.toml_files import as_key, known_keys
from tubescf.reading.values import number, within

_KINDS = ("history", "spectrum")


@dataclass(frozen=True)
class Block:
    """Ranges in kN and kNm that rise and fall together. Opposite signs are in antiphase."""

    ranges: dict[str, float]
    cycles: float


@dataclass(frozen=True)
class Loading:
    blocks: list[Block]
    histories: list[History]
    read: list[TableRead] = field(default_factory=list)  # one for each table
    warnings: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        ranged = [name for block in self.blocks for name, amount in block.ranges.items() if amount]
        return list(dict.fromkeys(ranged + [name for history in self.histories for name in history.loads]))

    @property
    def amounts(self) -> Floats:
        """(blocks, names)"""
        names = self.names
        return np.reshape([[block.ranges.get(name, 0.0) for name in names] for block in self.blocks], (-1, len(names)))


def read_loading(joint: Joint, tables: object, folder: Path, settings: Settings) -> Loading:
    """`tables` is one [[load]] or a list of them. Files are looked for in `folder`."""
    entries = _entries(tables)
    names = list(nameable_loads(joint))
    loading = Loading([], [])
    for entry in entries:
        values = known_keys("load", entry, [*names, "name", "cycles", *_KINDS, "repeat", *OPTIONS])
        kind = next((key for key in _KINDS if key in values), None)
        allowed = ["name", kind, "repeat", *OPTIONS] if kind else [*names, "name", "cycles"]
        for key in (key for key in values if key not in allowed):
            mend = f"Put it in a [[load]] apart from the {kind}" if kind else "It needs a history or a spectrum"
            raise InputError(f"load.{key} = {quoted(values[key])} would be ignored. {mend}.")
        if kind:
            _add_table(loading, kind, values, names, folder)
        elif "cycles" in values or len(entries) == 1:
            loading.blocks.append(_block(values, names))
        else:
            raise InputError("load.cycles is missing, and a spectrum of several blocks needs it in each. Add it.")
    if not loading.names:
        raise InputError(f"load: no range is given. Add one in kN or kNm, such as {names[0]} = 200.")
    if settings.equivalence and (loading.histories or [b.cycles for b in loading.blocks] != [REFERENCE_CYCLES]):
        raise InputError("fatigue.lambda stands for the whole spectrum. Give one [[load]] of 2e6 cycles, or remove it.")
    return loading


def _entries(tables: object) -> list[object]:
    listed = list(tables) if isinstance(tables, Sequence) and not isinstance(tables, str) else [tables]
    if tables is None or (isinstance(tables, Sequence | Mapping) and not tables):
        raise InputError("load is missing. Add a [[load]] table of ranges, such as axial-1 = 200 and cycles = 2e6.")
    return [_as_entry(entry) for entry in listed]


def _as_entry(entry: Any) -> object:
    """A bare table in memory is a spectrum if it has cycles, and a history if it has a time."""
    if isinstance(entry, Mapping):
        headers = [key for key, value in entry.items() if _is_column(value)]
        if len(headers) < len(entry) or any(as_key(key) in _KINDS for key in entry):
            return entry
    elif not hasattr(entry, "shape") or not entry.shape:
        return entry
    elif len(entry.shape) == 1 and hasattr(entry, "to_dict") and all(isinstance(key, str) for key in entry.index):
        return entry.to_dict()  # one row of a DataFrame
    else:
        headers = _headers_of(entry)
    words = {re.split(r"[^a-z]", plain(str(header)))[0] for header in headers}
    if "cycles" in words:
        return {"spectrum": entry}
    if words & {"time", "timestamp", "t"}:
        return {"history": entry}
    if isinstance(entry, Mapping) and all(isinstance(value, list | tuple) for value in entry.values()):
        return entry
    raise InputError(
        'load: a table without cycles or a time may be blocks or a history. Pass {"history": table}, or add a column '
        "of cycles."
    )


def _is_column(value: object) -> bool:
    return isinstance(value, list | tuple) or bool(getattr(value, "shape", ()))


def _headers_of(table: Any) -> list[object]:
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    names = getattr(table, "column_names", None) or list(getattr(table, "columns", ()))
    headers = [name[0] if isinstance(name, tuple) else name for name in names]
    if (index := getattr(table, "index", None)) is not None:
        headers += ["time"] if index.dtype.kind in "mM" else index.names
    return headers


def _add_table(loading: Loading, kind: str, values: Mapping[str, Any], names: list[str], folder: Path) -> None:
    source = values[kind]
    if isinstance(source, str | PathLike):
        source = folder / source
    elif isinstance(source, list | tuple) and any(isinstance(item, str | PathLike) for item in source):
        raise InputError(f"load.{kind} = {quoted(source)} must be one table. Give each file a [[load]] of its own.")
    repeat = within("load.repeat", values.get("repeat", 1), 1, GREATEST, "")
    options = {key: values[key] for key in OPTIONS if values.get(key) is not None}
    table = read_load_table(kind, source, names, repeat, options)
    if kind == "history":
        loading.histories.append(table.as_history(str(values.get("name", ""))))
    else:
        loading.blocks.extend(Block(ranges, cycles) for ranges, cycles in table.blocks())
    loading.read.append(table.record)
    loading.warnings.extend(table.warnings)


def _block(values: Mapping[str, Any], names: list[str]) -> Block:
    ranges = {name: number(f"load.{name}", values[name], kind_of_load(name)) for name in names if name in values}
    for name, amount in ranges.items():
        if abs(amount) >= GREATEST:
            raise InputError(f"load.{name} = {amount:g} is beyond the limit of {GREATEST:g}. Give kN or kNm.")
    return Block(ranges, within("load.cycles", values.get("cycles", REFERENCE_CYCLES), 0.5, GREATEST, ""))
