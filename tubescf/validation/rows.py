"""One formula value, and the range checks that decide whether it is valid."""

from dataclasses import dataclass, replace

from tubescf.joint.ratios import Ratios

Limits = dict[str, tuple[float, float]]
ROUNDING = 1e-9  # a parameter may equal its limit
OPPOSITE_SIGN = "of opposite sign to the nominal stress"


@dataclass(frozen=True)
class FormulaValue:
    source: str
    load: str
    brace: int
    side: str
    position: str
    value: float  # as the equation gives it, before any design minimum
    valid: bool
    notes: tuple[str, ...]
    minimum: float | None = None  # the least value that the source allows in design
    fe: float | None = None  # the FE value of greatest magnitude at this position
    ratio: float | None = None  # |fe| / value. None for a carry-over, which is a small difference of two fits
    peak: float | None = None  # the FE value of greatest magnitude anywhere on this toe
    peak_angle: float | None = None
    unsafe: str = ""  # the note that says why the value is too low for design, if it is
    carry_over: bool = False  # the load is on another brace, whose nominal stress the value multiplies
    sign: int = 1  # -1 where a carry-over or a chord moment gives stress against the load's nominal stress


@dataclass(frozen=True)
class Scope:
    """What the values of one source at one brace have in common."""

    source: str
    brace: int
    breaches: tuple[str, ...]
    notes: tuple[str, ...] = ()

    def row(
        self,
        load: str,
        side: str,
        position: str,
        value: float,
        *notes: str,
        minimum: float | None = None,
        unsafe: str = "",
    ) -> FormulaValue:
        breaches = self.breaches
        if value < 0:
            breaches += ("the equation gives a negative value",)
        if unsafe:
            notes += (unsafe,)
        if minimum is not None and 0 < value < minimum:
            notes += (f"the design minimum is {minimum:.2f}",)
        notes = breaches + notes + self.notes
        return FormulaValue(
            self.source, load, self.brace, side, position, value, not breaches, notes, minimum, unsafe=unsafe
        )


def signed(row: FormulaValue, sign: float) -> FormulaValue:
    """Values are magnitudes. This marks one whose stress has the opposite sign to the load's."""
    return row if sign > 0 else replace(row, sign=-1, notes=(*row.notes, OPPOSITE_SIGN))


def outside(name: str, value: float, limits: tuple[float, float]) -> tuple[str, ...]:
    low, high = limits
    if value < low - ROUNDING:
        return (f"{name} = {value:.4g} is below its limit of {low:.4g}",)
    if value > high + ROUNDING:
        return (f"{name} = {value:.4g} is above its limit of {high:.4g}",)
    return ()


def out_of_range(p: Ratios, limits: Limits) -> tuple[str, ...]:
    return tuple(note for name, span in limits.items() for note in outside(name, getattr(p, name), span))
