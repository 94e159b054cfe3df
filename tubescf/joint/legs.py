"""The legs of a weld as they were measured, at polar angles round each brace."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tubescf.errors import InputError
from tubescf.reading.units import ANGLE, LENGTH
from tubescf.reading.values import whole_number, within

REQUIRED = ("angle", "chord_leg", "brace_leg")
COLUMNS = (*REQUIRED, "convexity", "brace")
MOST_ROWS = 10_000
_LONGEST = 1000.0  # mm
_MOST_BRACES = 12
_ANGLE_DECIMALS = 9


class Measurement(NamedTuple):
    angle: float  # polar, from 0 up to 360 degrees
    chord_leg: float  # negative where the toe lies short of the curve on which the outer surfaces would meet
    brace_leg: float
    convexity: float  # of the middle of the face, above the straight line between the toes
    brace: int | None  # None: it holds for every brace


@dataclass(frozen=True)
class Legs:
    rows: tuple[Measurement, ...]  # in order of brace and angle
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)  # from reading them

    @classmethod
    def of(cls, key: str, rows: Iterable[Measurement], warnings: Iterable[str] = ()) -> "Legs":
        distinct: dict[tuple[int, float], Measurement] = {}
        for row in rows:
            if distinct.setdefault((row.brace or 0, row.angle), row) != row:
                of_brace = f" of brace {row.brace}" if row.brace else ""
                mend = "Give their mean." if row.brace else "Give their mean, or add a column named brace."
                raise InputError(f"{key}: there are two different rows for angle {row.angle:g}{of_brace}. {mend}")
            if len(distinct) > MOST_ROWS:
                raise InputError(f"{key} has more than {MOST_ROWS:,} rows. Thin them out.")
        if not distinct:
            raise InputError(f"{key} has no rows. Add one for each angle at which the weld was measured.")
        return cls(tuple(distinct[place] for place in sorted(distinct)), tuple(warnings))

    def on(self, brace: int) -> tuple[Measurement, ...]:
        return tuple(row._replace(brace=None) for row in self.rows if row.brace in (None, brace))

    @property
    def braces(self) -> set[int]:
        """The numbers that the rows name."""
        return {row.brace for row in self.rows if row.brace}

    def columns(self) -> dict[str, list[float]]:
        """As a joint file may hold them."""
        columns = {name: [getattr(row, name) for row in self.rows] for name in COLUMNS}
        return {name: column for name, column in columns.items() if name in REQUIRED or any(column)}


def measurement(values: Mapping[str, object], places: Mapping[str, str]) -> Measurement:
    """From one row's values in mm and degrees, by column. `places` name them in an error."""
    angle = within(places["angle"], values["angle"], -360, 360, ANGLE)
    chord_leg, convexity = (
        within(places[name], values[name], -_LONGEST, _LONGEST, LENGTH) if name in values else 0.0
        for name in ("chord_leg", "convexity")
    )
    return Measurement(
        round(angle % 360, _ANGLE_DECIMALS) % 360,
        chord_leg,
        within(places["brace_leg"], values["brace_leg"], 0.1, _LONGEST),
        convexity,
        whole_number(places["brace"], values["brace"], 1, _MOST_BRACES) if "brace" in values else None,
    )
