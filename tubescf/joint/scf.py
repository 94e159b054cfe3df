"""One finite-element SCF."""

from dataclasses import dataclass

EXTRAPOLATED = "extrapolated"
LINEARISED = "linearised"
TOE_SIDES = ("chord", "brace", "through-brace")
ROOT = "root"
GIRTH = "girth"  # the start of a side such as girth-1-outer or girth-2-inner


@dataclass(frozen=True)
class Scf:
    load: str
    brace: int  # 0 at a girth weld of the chord
    side: str  # one of TOE_SIDES, ROOT, or a face of a girth weld
    position: str  # crown-toe, crown-heel, saddle, A to E, or max
    angle: float  # degrees around the member, from polar angle 0 towards 90
    value: float  # signed hot-spot stress over nominal stress
    error: float  # estimated absolute discretisation error of `value`
    sncf: float  # hot-spot strain normal to the toe over nominal strain
    notes: tuple[str, ...] = ()
    method: str = EXTRAPOLATED
    # Stress normal to the toe, linearised through the wall, over nominal stress. None in results stored without it.
    membrane: float | None = None
    bending: float | None = None  # on the surface that is read
    dob: float | None = None  # bending / (membrane + bending); None where that sum is lost in its error
    membrane_error: float | None = None
    bending_error: float | None = None
    dob_error: float | None = None


def girth_side(number: int, is_inner: bool) -> str:
    """A member's girth welds are numbered along its axis."""
    return f"{GIRTH}-{number}-{'inner' if is_inner else 'outer'}"


def girth_number(side: str) -> int | None:
    return int(side.split("-")[1]) if side.startswith(GIRTH) else None
