"""S-N curves. Stress ranges and thicknesses are in MPa and mm. docs/assessment.md gives the sources."""

from dataclasses import dataclass
from math import inf, log10

import numpy as np

from tubescf.arrays import Floats

REFERENCE_CYCLES = 2e6
_TURN = 0.06  # CIDECT's thickness exponent is this times log N


@dataclass(frozen=True)
class Curve:
    """log N = log_a - slope log S up to the knee, and a flatter line beyond it."""

    name: str
    log_a: float
    slope: float = 3.0
    knee: float = 5e6
    log_a_beyond: float | None = None  # None: the two lines meet at the knee
    slope_beyond: float = 5.0
    cut_off: float = 1e8
    has_limit: bool = True  # a spectrum that stays below the knee does no damage
    thickness_exponent: float | None = None  # None: CIDECT's, which turns the line
    reference_thickness: float = 16.0
    thinnest: float = 16.0  # a thinner wall gains nothing more

    @classmethod
    def of_category(cls, name: str, category: float, slope: float = 3.0, **others: float) -> "Curve":
        return cls(name, log10(REFERENCE_CYCLES) + slope * log10(category), slope, **others)  # type: ignore[arg-type]

    def cycles(self, ranges: Floats, thickness: Floats) -> Floats:
        """The endurance on the lines themselves, with neither limit nor cut-off."""
        with np.errstate(divide="ignore", over="ignore"):
            log_s, size = np.log10(ranges), self._size(thickness)
            if self.thickness_exponent is None:
                first = (self.log_a - self.slope * log_s) / (1 - _TURN * self.slope * size)
            else:
                first = self.log_a - self.slope * (log_s - self.thickness_exponent * size)
            if self.knee == inf:
                return 10**first
            second = self._log_a_beyond - self.slope_beyond * (log_s - self._exponent(self.knee) * size)
            return 10 ** np.where(first <= log10(self.knee), first, np.maximum(second, log10(self.knee)))

    def strength(self, cycles: float, thickness: Floats) -> Floats:
        log_a, slope = (self.log_a, self.slope) if cycles <= self.knee else (self._log_a_beyond, self.slope_beyond)
        return 10 ** ((log_a - log10(cycles)) / slope + self._exponent(cycles) * self._size(thickness))

    def damage(self, ranges: Floats, counts: Floats, greatest: Floats, thickness: Floats) -> Floats:
        """Miner's sum at each point, from its ranges and counts (points, blocks) and its greatest range."""
        endurance = self.cycles(ranges, thickness[:, None])
        total = np.sum(counts / endurance * (endurance <= self.cut_off), 1)
        return total * (greatest >= self.strength(self.knee, thickness)) if self.has_limit else total

    @property
    def _log_a_beyond(self) -> float:
        at_knee = (self.log_a - log10(self.knee)) / self.slope
        return self.log_a_beyond or log10(self.knee) + self.slope_beyond * at_knee

    def _exponent(self, cycles: float) -> float:
        return _TURN * log10(min(cycles, self.knee)) if self.thickness_exponent is None else self.thickness_exponent

    def _size(self, thickness: Floats) -> Floats:
        return np.log10(self.reference_thickness / np.maximum(thickness, self.thinnest))


def _dnv(name: str, log_a: float, knee: float) -> Curve:
    """DNV-RP-C203 (2016, 2019), curve T."""
    return Curve(f"DNV T, {name}", log_a, 3, knee, 16.13, cut_off=inf, has_limit=False, thickness_exponent=0.25)


CURVES = {
    "cidect": Curve("CIDECT DG8", 12.476, log_a_beyond=16.327, thinnest=4),
    "dnv-air": _dnv("air", 12.48, 1e7),
    "dnv-cathodic": _dnv("seawater with cathodic protection", 12.18, 1.8e6),
    "dnv-free-corrosion": _dnv("free corrosion", 12.03, inf),
    "dast": Curve.of_category("DASt 029, category 100", 100),  # FOSTA P1163, Table 5
}
NOMINAL = "dast-nominal"


def nominal_curve(tau: float, chord_wall: float) -> Curve:
    """FOSTA P1163, Table 4."""
    category = 90 if tau <= 0.5 + 1e-9 else (71 if chord_wall <= 10 else 63) if tau <= 0.7 + 1e-9 else 36
    return Curve.of_category(f"DASt 029, nominal category {category}", category, 5, thickness_exponent=0)
