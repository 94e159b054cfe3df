"""The unit of each load in a table, and the grounds for it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from math import isclose

from tubescf.assessment.fatigue.channels import CYCLES, Channel
from tubescf.errors import InputError
from tubescf.reading.tables import Table
from tubescf.reading.text import plain, quoted
from tubescf.reading.toml_files import known_keys
from tubescf.reading.unit_rows import mentions, speaks_of_units
from tubescf.reading.units import FORCE, LENGTH, MOMENT, size_of

DEFAULT = "default"
_OF_COUNTS = ("", "n", "1", "cycles", "cycle", "count", "counts", "no", "no.", "#")
_GROUPS = {FORCE: "force", MOMENT: "moment"}
_EXAMPLES = {FORCE: "N, kN, MN, kip, lbf or tonne", MOMENT: "Nm, kNm, MNm, Nmm, kip-ft or kip-in"}
_LIKE_CONVERSIONS = (1e-6, 1e-3, 1e3)


@dataclass(frozen=True)
class Unit:
    name: str
    size: float  # in kN or kNm
    source: str  # where it is stated, or "default"


def kind_of_load(name: str) -> str:
    """kN or kNm, and nothing for cycles."""
    if name == CYCLES:
        return ""
    return MOMENT if re.search("ipb|opb|torsion", name) else FORCE


def resolve_units(table: Table, channels: list[Channel], names: Sequence[str], given: object) -> list[Unit]:
    """`given` is the `units` of a [[load]]."""
    stated = _given_units(given, names, {channel.load for channel in channels})
    units = []
    for channel in channels:
        own = channel.unit or stated.get(channel.load) or stated.get(_GROUPS.get(kind_of_load(channel.load), ""), "")
        units.append(_unit(table, channel, own))
    return units


def check_defaults(table: Table, channels: list[Channel], units: list[Unit]) -> None:
    """Refuses to assume kN or kNm where the table's own words suggest another unit."""
    remarks = list(table.remarks.items())
    for _, cells in islice(table.rows(), 1):
        for column in table.columns:
            if re.search(r"unit|einheit", plain(column.written)) and not column.holds_values:
                remarks.append((f"column {column.written!r}", f"unit: {cells[column.index]}"))
    unusual = next((unit.name for unit in units if unit.size != 1), None)
    for channel, unit in zip(channels, units, strict=True):
        kind = kind_of_load(channel.load)
        if not kind or unit.source != DEFAULT:
            continue
        texts = [*remarks, ("its header", channel.column.written)]
        named = mentions(texts, kind) or mentions(texts, MOMENT if kind == FORCE else FORCE)
        others = [mention for mention in named if mention.size != 1]
        assumed = f"column {channel.column.written!r} states no unit, and was taken as {kind}"
        if others and len(others) == len(named):
            raise InputError(
                f"{table.where(None, channel.column)} states no unit, but {others[0].place} speaks of "
                f"{others[0].unit}. Put the unit in the header, or add {_mend(channel)}."
            )
        if others:
            table.warn(f"{assumed}, though {others[0].place} speaks of {others[0].unit} too.")
        elif kind == MOMENT and not mentions(texts, MOMENT) and (lengths := _other_lengths(remarks)):
            table.warn(f"{assumed}, though the table's unit of length is {lengths[0]}.")
        elif unusual:
            table.warn(f"{assumed}, though another is in {unusual}.")
        elif not named and (place := next((place for place, text in remarks if speaks_of_units(text)), None)):
            raise InputError(
                f"{table.where(None, channel.column)} states no unit, but {place} speaks of units or a scale. Put the "
                f"unit in the header, or add {_mend(channel)}."
            )


def _other_lengths(remarks: list[tuple[str, str]]) -> list[str]:
    """Those other than metres in a line such as "Units: kN, mm"."""
    systems = [remark for remark in remarks if speaks_of_units(remark[1])]
    return [mention.unit for mention in mentions(systems, LENGTH) if mention.size != size_of("m", LENGTH)]


def _mend(channel: Channel) -> str:
    return f'units = {{ {channel.load} = "..." }} to the [[load]]'


def _given_units(given: object, names: Sequence[str], present: set[str]) -> dict[str, str]:
    """By load, or for every force or moment. A list or a text such as "N, Nm" gives the latter."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        found = known_keys("load.units", given, [*_GROUPS.values(), *names])
        for load in sorted(found.keys() - present - set(_GROUPS.values())):
            raise InputError(f"load.units.{load} would be ignored, since the table has no such load. Remove it.")
        return {key: str(unit) for key, unit in found.items()}
    found = {}
    for unit in map(str, given) if isinstance(given, list | tuple) else str(given).split(","):
        group = next((group for kind, group in _GROUPS.items() if size_of(unit, kind)), None)
        if group is None or group in found:
            raise InputError(f'load.units = {quoted(given)}: give one of force and one of moment, such as "N, Nm".')
        found[group] = unit.strip()
    return found


def _unit(table: Table, channel: Channel, given: str) -> Unit:
    column = channel.column
    kind = kind_of_load(channel.load)
    where = table.where(None, column)
    if not kind:
        if plain(given or column.unit) not in _OF_COUNTS:
            raise InputError(f"{where}: the unit {given or column.unit} does not fit. Give the number of cycles.")
        return Unit("", 1.0, DEFAULT)
    in_file = size_of(column.unit, kind)
    if given:
        size = size_of(given, kind)
        if size is None:
            raise InputError(f"load.units: {quoted(given)} does not fit {channel.load}. Use {_EXAMPLES[kind]}.")
        if column.unit and column.is_unit_sure:
            if (in_file and not isclose(in_file, size)) or size_of(column.unit, MOMENT if kind == FORCE else FORCE):
                raise InputError(f"{where}: the table gives {column.unit}, but the [[load]] gives {given}. Mend one.")
            if not in_file:
                table.warn(f"column {column.written!r} was read in {given}, in place of its own {column.unit!r}.")
        return Unit(given, size, "[[load]]")
    if not column.unit:
        return Unit(kind, 1.0, DEFAULT)
    if in_file is None:
        raise InputError(
            f"{where}: the unit {quoted(column.unit)} in the {column.unit_place} does not fit {channel.load}. Use "
            f"{_EXAMPLES[kind]}. If it is one of these, add {_mend(channel)}."
        )
    if not column.is_unit_sure:
        table.warn(
            f"the end of {column.written!r} was taken as its unit, {column.unit}. To be sure, add {_mend(channel)}."
        )
    if in_file != 1 and abs(channel.factor) in _LIKE_CONVERSIONS:
        table.warn(
            f"{column.written!r} was converted from {column.unit}, and multiplied by {channel.factor:g} as well."
        )
    return Unit(column.unit, in_file, column.unit_place)
