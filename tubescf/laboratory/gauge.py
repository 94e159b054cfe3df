"""A strain gauge as it is listed, and its reading under one load. docs/laboratory.md explains each field."""

from dataclasses import dataclass

from tubescf.joint.layout import CHORD

OUTER = "outer"
INNER = "inner"
NORMAL = "normal"
AXIAL = "axial"
HOOP = "hoop"
MICRO = 1e6  # microstrain in a strain of one

Step = tuple[str, float]  # a load case, and its force in kN or kNm


@dataclass(frozen=True)
class Gauge:
    name: str
    brace: int  # whose toe it is measured from. CHORD for a place on the chord by its azimuth and x
    side: str  # the wall that it lies on: chord, brace or through-brace
    angle: float | str  # degrees round the brace, or the name of a position
    distance: float  # mm from the toe to its centre
    direction: float | str = 0.0  # degrees from its path, or AXIAL or HOOP
    length: float = 0.0
    surface: str = OUTER
    path: str | None = None  # NORMAL to the toe or AXIAL: how its distance is measured

    @property
    def has_toe(self) -> bool:
        return self.brace != CHORD


@dataclass(frozen=True)
class Entry:
    """One gauge under one load."""

    gauge: Gauge
    load: str
    force: float  # kN or kNm
    measured: float | None  # microstrain
    where: str  # its place in the sheet, for messages

    @property
    def step(self) -> Step:
        return self.load, self.force
