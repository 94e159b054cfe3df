"""The points on the roundings at which damage by effective notch stress is summed."""

from dataclasses import dataclass, field

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.assessment.fatigue.forces import Forces
from tubescf.assessment.fatigue.load_files import History
from tubescf.assessment.fatigue.points import Place, Points
from tubescf.assessment.fatigue.shares import Shares
from tubescf.errors import AnalysisError
from tubescf.extraction.hotspot import stress_measure
from tubescf.joint.layout import Layout
from tubescf.joint.notch_scf import CHORD_TOE, NOTCH, notch_side
from tubescf.notch.stress import NotchStress
from tubescf.result import Result

ACROSS_ONLY = "under a history of several loads the principal direction turns, so the stress across the weld is used"


@dataclass(frozen=True, eq=False)
class NotchPoints(Points):
    origins: list[tuple[NotchStress, int]] = field(default_factory=list)  # each point's site, and its number there

    def error(self, point: int, multiples: Floats) -> float | None:
        notch, number = self.origins[point]
        return float(notch.peaks(multiples[None])[1][0, number])


def notch_points(result: Result, forces: Forces) -> NotchPoints:
    """Round each rounding, only the steps at which some block or history does most."""
    if not result.notches:
        raise AnalysisError("No weld of this joint has a notch stress. " + " ".join(result.warnings))
    layout = result.modelled.layout
    shares = Shares(layout, result.cases)
    turns = any(len(part.history.loads) > 1 for part in forces.histories)
    measure = "perpendicular" if turns else "principal"
    # The range of a sum of loads goes with its standard deviation, which is that of these rows.
    swings = [_deviations(part.history) @ shares.of(part.units) for part in forces.histories]
    swings += list(shares.of(forces.blocks)[:, None])
    places, origins, stress = [], [], []
    for notch in result.notches:
        numbers, steps = _worst_steps(notch, swings, measure)
        places += [_place(layout, notch, number) for number in numbers]
        origins += [(notch, number) for number in numbers]
        stress.append(notch.stress[:, numbers, steps])
    notes = (ACROSS_ONLY,) if turns else ()
    return NotchPoints(
        NOTCH, result.cases, places, np.hstack(stress, dtype=float), (), measure, notes=notes, origins=origins
    )


def _deviations(history: History) -> Floats:
    """A square root (loads, loads) of the covariance of a history's loads, to any scale."""
    moments = np.zeros((len(history.loads) + 1,) * 2)
    origin = None
    for chunk in history.chunks():
        origin = chunk[0].copy() if origin is None else origin
        rows = np.column_stack([np.ones(len(chunk)), chunk - origin])
        moments += rows.T @ rows
    values, vectors = np.linalg.eigh(moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:]) / moments[0, 0])
    return np.sqrt(np.maximum(values, 0))[:, None] * vectors.T


def _worst_steps(notch: NotchStress, swings: list[Floats], measure: str) -> tuple[Ints, Ints]:
    is_kept = np.zeros(notch.stress.shape[1:3], bool)
    for rows in swings:
        sizes = np.linalg.norm(stress_measure(np.tensordot(rows, notch.stress, 1), measure), axis=0)
        is_kept[np.arange(len(sizes)), sizes.argmax(1)] = True
    numbers, steps = np.nonzero(is_kept)
    return numbers, steps


def _place(layout: Layout, notch: NotchStress, point: int) -> Place:
    brace = layout.brace(notch.brace)
    is_on_chord = notch.site == CHORD_TOE and not notch.on_brace[point]
    wall = (brace.chord_section if is_on_chord else brace.section).thickness
    angle = float(notch.angle[point])
    return Place(notch.brace, notch_side(notch.site), notch.position[point], angle, wall, notch.notes(point), NOTCH)
