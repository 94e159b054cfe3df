"""A sheet of gauges and their readings, as people save it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_lowercase

from tubescf.errors import InputError
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import MOMENTS, load_cases
from tubescf.joint.model import Joint
from tubescf.joint.scf import TOE_SIDES
from tubescf.laboratory.gauge import AXIAL, HOOP, INNER, NORMAL, OUTER, Entry, Gauge
from tubescf.reading.assumed_units import check_assumed_unit
from tubescf.reading.cells import is_error
from tubescf.reading.columns import REMARKS, Vocabulary
from tubescf.reading.grids import Cell
from tubescf.reading.numerals import parse_fraction
from tubescf.reading.tables import Table
from tubescf.reading.text import plain, quoted
from tubescf.reading.units import ANGLE, FORCE, LENGTH, MOMENT, STRAIN, converted, size_of
from tubescf.reading.values import choice, suggest, whole_number, within

REQUIRED = ("name", "brace", "side", "angle", "distance", "load", "force")
OPTIONAL = ("direction", "length", "measured", "surface", "path", "count", "pitch")
WRITTEN = ("fe", "fe_error", "ratio")  # the results in a table that tubescf wrote, which are not read back
POSITIONS = ("crown-toe", "crown-heel", "saddle", *"ABCDE")

_SYNONYMS = {
    "gauge": "name",
    "gage": "name",
    "gauge name": "name",
    "gauge length": "length",
    "gage length": "length",
    "load case": "load",
    "measured strain": "measured",
    "reading": "measured",
}
_DIRECTIONS: dict[str, tuple[float | str, ...]] = {
    "normal": (0.0,),
    "perpendicular": (0.0,),
    "parallel": (90.0,),
    "axial": (AXIAL,),
    "longitudinal": (AXIAL,),
    "hoop": (HOOP,),
    "circumferential": (HOOP,),
    "tee": (0.0, 90.0),
    "rosette": (0.0, 45.0, 90.0),
    "delta": (0.0, 60.0, 120.0),
}
_SURFACES = {"outer": OUTER, "outside": OUTER, "inner": INNER, "inside": INNER}
_EMPTY = ("", "-", "--", "n/a", "na", "<na>", "nan", "null", "none")
_BETWEEN_READINGS = re.compile(r"[;|]|\s/\s")
_BETWEEN_UNITS = re.compile(r"\s+or\s+|\s*[/,;|]\s*")
_MOST_ENTRIES = 100_000
_MOST_IN_STRIP = 100
_FARTHEST = 1e6  # mm
_GREATEST_FORCE = 1e9  # kN or kNm
_GREATEST_STRAIN = 1e5  # microstrain: ten per cent is beyond any elastic test, and is a logger's mark for no reading


def _key_of(header: str) -> str | None:
    words = header.replace("_", " ")
    if header in (*REMARKS, *WRITTEN) or header.startswith("tag."):
        return f"tag.{header}"
    return words if words in (*REQUIRED, *OPTIONAL) else _SYNONYMS.get(words)


_VOCABULARY = Vocabulary(
    _key_of, lambda keys: {"side", "angle", "distance"} <= keys, f"Name the columns {', '.join(REQUIRED)}."
)


@dataclass(frozen=True)
class Sheet:
    entries: list[Entry]
    warnings: list[str]


def read_sheet(source: object, joint: Joint, encoding: object = None, sheet: object = None) -> Sheet:
    """`source` is a path, or a table in memory. Strips and rosettes come back as their single gauges."""
    table = Table(source, _VOCABULARY, encoding, sheet)
    _check_columns(table)
    entries: list[Entry] = []
    last_row = table.first_row
    for last_row, cells in table.rows():
        entries += _Row(table, last_row, cells).entries(joint)
        if len(entries) > _MOST_ENTRIES:
            raise InputError(f"{table.label} has more than {_MOST_ENTRIES:,} readings. Split it.")
    if not entries:
        raise InputError(f"{table.label} has no gauges below its header. Add a row for each.")
    for doubt in table.grid.doubts(table.first_row, last_row, [column.index for column in table.columns if column.key]):
        table.warn(doubt)
    if table.grid.is_guessed and (name := next((e.gauge.name for e in entries if not e.gauge.name.isascii()), None)):
        table.warn(f"it was read as {table.grid.encoding}. If {name!r} is not what you wrote, give --encoding.")
    _check_names(table, entries)
    return Sheet(entries, table.warnings)


def _check_columns(table: Table) -> None:
    keys = {column.key for column in table.columns}
    absent = [name for name in (*REQUIRED, *OPTIONAL) if name not in keys]
    for column in table.columns:
        if column.key or not column.written:
            continue
        header = re.split(r"\s*[(\[]", plain(column.written))[0]
        hint = suggest(header, absent, 0.8)
        if "measured" in absent and re.search("strain|meas", header):
            hint = " Readings stand under measured."
        if hint:
            raise InputError(
                f"{table.where(None, column)}: unknown column.{hint} To pass it over, call it tag.{header}."
            )
        table.warn(f"column {column.written!r} is not known, and was passed over.")
    if missing := [name for name in REQUIRED if name not in keys]:
        raise InputError(f"{table.label}: there is no column named {' or '.join(missing)}. {_VOCABULARY.advice}")


def _check_names(table: Table, entries: list[Entry]) -> None:
    """A name may come again under another load, or as a repeat, but is then the same gauge."""
    first: dict[str, Gauge] = {}
    for entry in entries:
        if first.setdefault(entry.gauge.name, entry.gauge) != entry.gauge:
            table.warn(f"the name {entry.gauge.name!r} stands for gauges that differ in place, direction or length.")


class _Row:
    def __init__(self, table: Table, number: int, cells: list[Cell]) -> None:
        self._table = table
        self._number = number
        self._columns = {column.key: column for column in table.columns}
        self._cells = {column.key: cell for column, cell in zip(table.columns, cells, strict=True)}

    def entries(self, joint: Joint) -> Iterator[Entry]:
        for key in REQUIRED:
            if self._is_empty(key) and (key != "name" or self._cells[key] == ""):
                raise InputError(f"{self._where(key)} is empty. Every row needs its {key}.")
        try:
            (case,) = load_cases(joint, [self._text("load")])
        except InputError as error:
            raise InputError(f"{self._where('load')}: {str(error).removeprefix('loads: ')}") from None
        force = self._value("force", MOMENT if case.action in MOMENTS else FORCE, _GREATEST_FORCE)
        gauges = list(self._gauges(len(joint.layout.braces)))
        for gauge, measured in zip(gauges, self._readings(len(gauges)), strict=True):
            where = f"{self._table.label}, row {self._number}, gauge {quoted(gauge.name)}"
            yield Entry(gauge, case.name, force, measured, where)

    def _gauges(self, braces: int) -> Iterator[Gauge]:
        """Along a strip, and at each place through a rosette."""
        side, surface = self._wall()
        first = Gauge(
            name=self._text("name"),
            brace=self._whole("brace", CHORD, braces),
            side=side,
            angle=self._angle(),
            distance=self._value("distance", LENGTH, _FARTHEST),
            length=0.0 if self._is_empty("length") else self._size("length"),
            surface=surface,
            path=None if self._is_empty("path") else self._choice("path", NORMAL, AXIAL),
        )
        count = 1 if self._is_empty("count") else self._whole("count", 1, _MOST_IN_STRIP)
        pitch = 0.0 if self._is_empty("pitch") else self._size("pitch")
        if (count > 1 and not pitch) or (pitch and self._is_empty("count")):
            raise InputError(f"{self._table.label}, row {self._number}: a strip needs both its count and its pitch.")
        directions = self._directions()
        for place in range(count):
            for letter, direction in zip(ascii_lowercase, directions, strict=False):
                name = f"{first.name}-{place + 1}" if count > 1 else first.name
                yield replace(
                    first,
                    name=name + letter if len(directions) > 1 else name,
                    distance=round(first.distance + place * pitch, 9),
                    direction=direction,
                )

    def _wall(self) -> tuple[str, str]:
        """The surface may stand in the side's cell too, as in "chord inner"."""
        words = re.findall(r"\w+", plain(self._text("side")).replace("_", " "))
        surfaces = {_SURFACES[word] for word in words if word in _SURFACES}
        side = choice(self._where("side"), "-".join(word for word in words if word not in _SURFACES), TOE_SIDES)
        if not self._is_empty("surface"):
            surfaces.add(_SURFACES[self._choice("surface", *_SURFACES)])
        if len(surfaces) > 1:
            raise InputError(f"{self._where('side')}: the row names both surfaces. Give outer or inner.")
        return side, surfaces.pop() if surfaces else OUTER

    def _angle(self) -> float | str:
        if self._text("angle")[0].isalpha():
            return self._choice("angle", *POSITIONS)
        return self._value("angle", ANGLE, 360) % 360

    def _directions(self) -> tuple[float | str, ...]:
        if self._is_empty("direction"):
            return (0.0,)
        if self._text("direction")[0].isalpha():
            return _DIRECTIONS[self._choice("direction", *_DIRECTIONS)]
        return (self._value("direction", ANGLE, 360),)

    def _readings(self, count: int) -> list[float | None]:
        if self._is_empty("measured"):
            return [None] * count
        whole = self._cells["measured"]
        cells: list[Cell] = [whole]
        if isinstance(whole, str):
            cells = [part.strip() for part in _BETWEEN_READINGS.split(whole)]
        if len(cells) != count:
            raise InputError(
                f"{self._where('measured')}: the row has {count} gauges and {len(cells)} readings. Give one for each, "
                "as in 812 | 760 | 701, or give each gauge a row of its own."
            )
        return [self._reading(cell) for cell in cells]

    def _reading(self, cell: Cell) -> float | None:
        if is_error(cell):
            self._table.warn(f"row {self._number} has {quoted(cell)} in place of a reading, and is not compared.")
        if is_error(cell) or plain(str(cell)) in _EMPTY:
            return None
        return self._value("measured", STRAIN, _GREATEST_STRAIN, cell)

    def _value(self, key: str, kind: str, greatest: float, cell: Cell | None = None) -> float:
        """In tubescf's own unit of that kind."""
        column = self._columns[key]
        cell = self._cells[key] if cell is None else cell
        quantity = self._table.quantity(self._number, column, cell)
        if quantity is None and column.unit and (fraction := parse_fraction(str(cell))) is not None:
            quantity = fraction, ""
        if quantity is None:
            mend = " For a gauge that failed, leave the cell empty." if key == "measured" else ""
            raise InputError(f"{self._where(key)}: {quoted(cell)} is not a number.{mend}")
        number, unit = quantity
        if unit := unit or column.unit:
            number = converted(number, self._size_of(unit, key, kind))
        else:
            check_assumed_unit(self._table, column, kind)
        return within(self._where(key), number, -greatest, greatest, kind)

    def _size_of(self, unit: str, key: str, kind: str) -> float:
        """The force's header may name two units, such as kN/kNm."""
        for part in [unit, *_BETWEEN_UNITS.split(unit)] if key == "force" else [unit]:
            if (size := size_of(part, kind)) is not None:
                return size
        mend = " A header may name both, as in 'force (kN or kNm)'." if key == "force" else ""
        raise InputError(
            f"{self._where(key)}: the unit {quoted(unit)} does not fit. Use {kind}, or another of that kind.{mend}"
        )

    def _size(self, key: str) -> float:
        return within(self._where(key), self._value(key, LENGTH, _FARTHEST), 0)

    def _whole(self, key: str, low: int, high: int) -> int:
        return whole_number(self._where(key), self._cells[key], low, high)

    def _choice(self, key: str, *options: str) -> str:
        return choice(self._where(key), self._text(key), options)

    def _text(self, key: str) -> str:
        cell = self._cells[key]
        return f"{cell:.12g}" if isinstance(cell, float) else str(cell)

    def _is_empty(self, key: str) -> bool:
        return plain(str(self._cells.get(key, ""))) in _EMPTY

    def _where(self, key: str) -> str:
        return self._table.where(self._number, self._columns[key])
