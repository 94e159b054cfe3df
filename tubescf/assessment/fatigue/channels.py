"""Which column of a table holds which load: by its header, or as `columns` says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tubescf.errors import InputError
from tubescf.reading.columns import REMARKS, Column, Vocabulary, header_text
from tubescf.reading.numerals import parse_numeral
from tubescf.reading.tables import Table
from tubescf.reading.text import normalised, plain, quoted
from tubescf.reading.timeline import COUNTER, DATE, SHORT_TIME, TIME
from tubescf.reading.toml_files import known_keys
from tubescf.reading.values import number, suggest, whole_number

CYCLES = "cycles"
_MOST_COLUMNS = 100_000
_MOST_LISTED = 12
_TIMES = "time timestamp datetime elapsedtime elapsed seconds zeit temps tiempo tempo tijd tid время 时间 時間"
_ORDER = {
    **dict.fromkeys(_TIMES.split(), TIME),
    "t": SHORT_TIME,
    **dict.fromkeys(("date", "datum"), DATE),
    **dict.fromkeys(("step", "sample", "index", "no", "record", "scan"), COUNTER),
}
_LABELS = {word: f"tag.{word}" for word in ("block", "name", *REMARKS)}
_WITH_FACTOR = re.compile(r"(?:([^*×]+?)\s*[*×]|([-+]))\s*(.+)")


@dataclass(frozen=True)
class Channel:
    load: str  # or cycles
    column: Column
    factor: float = 1.0
    unit: str = ""  # as `columns` gives it


@dataclass(frozen=True)
class _Request:
    """One entry of `columns`."""

    load: str
    factors: dict[str, float]  # by each key that it may mean: -Fx is minus Fx, unless a header is -Fx
    unit: str = ""


def open_channels(
    source: object, names: Sequence[str], columns: object, encoding: object, sheet: object
) -> tuple[Table, list[Channel]]:
    """`names` are the loads that the joint has, with cycles for a spectrum."""
    if columns is None:
        return _by_headers(source, names, encoding, sheet)
    entries = known_keys("load.columns", _as_mapping(columns), [*names, "time"])
    time = entries.pop("time", None)
    if CYCLES in names:
        entries.setdefault(CYCLES, CYCLES)
    requests = [_request(load, entry) for load, entry in entries.items()]
    if not entries.keys() - {CYCLES}:
        raise InputError(f'load.columns names no load. Write it as columns = {{ {names[0]} = "Fx" }}.')
    table = Table(source, _mapped_vocabulary(requests, time), encoding, sheet)
    if time and not any(column.key == TIME for column in table.columns):
        raise InputError(f"load.columns.time = {quoted(time)} is no column of {table.label}.{_listed(table)}")
    channels = [_channel(table, request, entries[request.load]) for request in requests]
    used = {channel.column.index for channel in channels}
    own_names = {_squeezed(name) for name in (*names, CYCLES)}
    for column in table.columns:
        if column.index not in used and _squeezed(re.split(r"[(\[]", plain(column.written))[0]) in own_names:
            table.warn(f"column {column.written!r} was passed over, since columns does not name it.")
    return table, channels


def _by_headers(source: object, names: Sequence[str], encoding: object, sheet: object) -> tuple[Table, list[Channel]]:
    spelled = {_squeezed(name): name for name in names} | _ORDER | _LABELS
    loads = {name for name in names if name != CYCLES}

    def key_of(text: str) -> str | None:
        return text if text.startswith("tag.") else spelled.get(_squeezed(text))

    def is_enough(keys: set[str]) -> bool:
        return bool(keys & loads) and (CYCLES in keys or CYCLES not in names)

    mapping = f'columns = {{ {names[0]} = "its header" }}'
    advice = f"Name the columns such as {' and '.join(names[:2])}, or choose them by header or number with {mapping}."
    table = Table(source, Vocabulary(key_of, is_enough, advice, is_numeric=True), encoding, sheet)
    for column in table.columns:
        if column.written and column.key is None:
            mend = suggest(plain(column.written), names) or f" Use: {', '.join(names)}."
            if plain(column.written) == CYCLES:
                mend = " A table with cycles is a spectrum."
            raise InputError(
                f"{table.where(None, column)}: unknown load.{mend} To pass it over, start it with 'tag.', or choose "
                f"the columns with {mapping}."
            )
    channels = [Channel(column.key, column) for column in table.columns if column.key and column.key in names]
    if not any(channel.load in loads for channel in channels):
        raise InputError(f"{table.label}: no column is a load. {advice}")
    return table, channels


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_./-]", "", text)


def _as_mapping(columns: object) -> Mapping[str, object]:
    """A list names the columns in their order, with "" for one that is passed over."""
    if isinstance(columns, Mapping):
        return columns
    if not isinstance(columns, list | tuple):
        raise InputError(f'load.columns = {quoted(columns)} must be a table, such as {{ axial-1 = "Fx" }}.')
    named = [(str(name), place) for place, name in enumerate(columns, 1) if name]
    if len(dict(named)) < len(named):
        raise InputError("load.columns has a name twice. Remove one.")
    return dict(named)


def _key(label: str, column: object) -> str:
    if isinstance(column, str) and header_text(column):
        return f"column {header_text(column).lower()!r}"
    return f"column {whole_number(label, column, 1, _MOST_COLUMNS)}"


def _request(load: str, entry: object) -> _Request:
    label = f"load.columns.{load}"
    if isinstance(entry, Mapping):
        parts = known_keys(label, entry, ("column", "factor", "unit"))
        factors = {_key(f"{label}.column", parts.get("column")): number(f"{label}.factor", parts.get("factor", 1))}
        request = _Request(load, factors, str(parts.get("unit", "")))
    else:
        request = _Request(load, {_key(label, entry): 1.0})
        split = _WITH_FACTOR.fullmatch(normalised(entry)) if isinstance(entry, str) else None
        if split and (split[2] or parse_numeral(split[1])):
            request.factors[_key(label, split[3])] = number(label, split[1] or f"{split[2]}1")
    if 0 in request.factors.values():
        raise InputError(f"{label} has a factor of 0, which would drop the load. Remove the entry instead.")
    return request


def _mapped_vocabulary(requests: list[_Request], time: object) -> Vocabulary:
    wanted = {key for request in requests for key in request.factors}
    positions = {int(place) - 1: key for key in wanted if (place := key.removeprefix("column ")).isdigit()}
    time_key = _key("load.columns.time", time) if time else ""
    if time and not isinstance(time, str):
        positions[int(time_key.removeprefix("column ")) - 1] = TIME

    def key_of(text: str) -> str | None:
        key = f"column {text!r}"
        if key in wanted:
            return key
        if key == time_key:
            return TIME
        order = _ORDER.get(_squeezed(text), TIME if text.startswith("time ") else None)
        if order and (time is None or (time and order == DATE)):
            return order
        return None

    def is_enough(keys: set[str]) -> bool:
        return all(keys & request.factors.keys() for request in requests)

    advice = f"It needs {', '.join(list(request.factors)[-1] for request in requests)}, as columns says."
    return Vocabulary(key_of, is_enough, advice, is_numeric=True, positions=positions)


def _channel(table: Table, request: _Request, entry: object) -> Channel:
    label = f"load.columns.{request.load} = {quoted(entry)}"
    found = [column for column in table.columns if column.key in request.factors]
    if not found:
        close = suggest(str(entry).lstrip("+-"), [column.written for column in table.columns])
        raise InputError(f"{label} is no column of {table.label}.{close}{_listed(table)}")
    if len(found) > 1:
        raise InputError(
            f"{label} may mean {found[0].written!r} or {found[1].written!r}. Write it as "
            '{ column = "...", factor = ... }.'
        )
    return Channel(request.load, found[0], request.factors[str(found[0].key)], request.unit)


def _listed(table: Table) -> str:
    names = [column.written for column in table.columns if column.written]
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return f" It has: {', '.join(names[:_MOST_LISTED])}{more}."
