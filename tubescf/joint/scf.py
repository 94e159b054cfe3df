"""One finite-element SCF."""

from dataclasses import dataclass

EXTRAPOLATED = "extrapolated"
LINEARISED = "linearised"
TOE_SIDES = ("chord", "brace", "through-brace")
ROOT = "root"
GIRTH = "girth"  # the start of a side such as girth-1-outer or girth-2-inner

# The notes that a value may carry.
SHORTENED = "the zone is cut short by another weld or a chord end, and the fit is linear"
HIDDEN = "on the hidden toe, inside the overlapping brace"
PARTIAL = "part of this toe has no room for a zone, and the true peak may lie there"
NO_ZONE = "no zone fits, so the stress is linearised through the wall"
AVERAGED = "where toes meet or end, it is the mean over one wall thickness"
LEANING = "the cut through the wall leans by more than its thickness, so membrane and bending stress are rough"
ROOT_SURFACES = {
    "brace": "on the brace's bore",
    "chord": "on the chord's face inside the brace",
    "through-brace": "on the through brace's face inside the brace",
}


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
