"""One effective notch stress, over nominal stress."""

from dataclasses import dataclass

CHORD_TOE = "chord-toe"
BRACE_TOE = "brace-toe"
WELD_ROOT = "root"
SITES = (CHORD_TOE, BRACE_TOE, WELD_ROOT)
NOTCH = "notch"  # as a method, and as the start of a side such as notch-root in a dataset

# The notes that a value may carry.
ON_THROUGH_BRACE = "on the through brace"
NEAR_CUT = "near another weld or the end of a flaw, where the sub-model is held, so that it is rough"
UNBALANCED = "the sub-model carries other forces than the joint there, by over 5 %"


@dataclass(frozen=True)
class NotchScf:
    load: str
    brace: int
    site: str  # one of SITES
    position: str  # as for a hot spot
    angle: float
    value: float  # the principal stress of greatest magnitude round the rounding, over nominal stress
    error: float  # estimated absolute error of `value`, from the meshes and from `imbalance`
    imbalance: float  # by what share the forces through the sub-model's cut faces differ from the joint's
    notes: tuple[str, ...] = ()


def notch_side(site: str) -> str:
    return f"{NOTCH}-{site}"
