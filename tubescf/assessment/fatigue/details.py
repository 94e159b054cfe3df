"""Which S-N curve holds at each place."""

from dataclasses import dataclass

from tubescf.assessment.fatigue.curves import IMPROVEMENTS, Curve
from tubescf.assessment.fatigue.points import Place
from tubescf.assessment.fatigue.settings import Settings
from tubescf.joint.notch_scf import NOTCH
from tubescf.joint.scf import GIRTH, HIDDEN, ROOT

TOE = "toe"
GIRTH_FACE = "girth-outer"
GIRTH_ROOT = "girth-inner"


@dataclass(frozen=True)
class Detail:
    kind: str  # TOE, ROOT, GIRTH_FACE, GIRTH_ROOT or NOTCH
    curve: Curve
    improvement: float = 1.0  # a factor on its strength


def detail_at(place: Place, toe_curve: Curve, settings: Settings) -> Detail:
    if place.method == NOTCH:
        return Detail(NOTCH, settings.notch_curve)
    if place.side == ROOT:
        return Detail(ROOT, settings.root_curve)
    if place.side.startswith(GIRTH):
        is_inner = place.side.endswith("inner")
        return Detail(GIRTH_ROOT, settings.root_curve) if is_inner else Detail(GIRTH_FACE, settings.girth_curve)
    # No tool reaches a toe that another brace covers.
    return Detail(TOE, toe_curve, 1.0 if HIDDEN in place.notes else IMPROVEMENTS[settings.improvement])
