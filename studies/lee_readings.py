"""The hot-spot stress of one of Lee's joints, read as we read it and in the other ways that the paper may have."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import tubescf
from studies.compact import LEE_LOADS
from tubescf.arrays import Floats
from tubescf.extraction.hotspot import stress_measure

_END_FORCES = ("axial-2", "ipb-2", "shear-ip-2")  # all that a support at the end of brace 2 can exert in the plane


def hot_spots_of(result: tubescf.Result) -> Iterator[dict[str, Any]]:
    """The greatest stress on each wall, with the moment in its worse sense."""
    for case, (force, moment) in enumerate(LEE_LOADS):
        senses = [dict(_readings(result, force, sign * moment)) for sign in (1, -1)]
        for reading in senses[0]:
            for side in ("chord", "brace"):
                own = [n for n, toe in enumerate(result.toes) if toe.side.endswith(side)]
                stress = np.concatenate([sense[reading][n] for sense in senses for n in own])
                yield {"reading": reading, "case": case, "side": side, "stress": np.nanmax(np.abs(stress))}


def _readings(result: tubescf.Result, force: float, moment: float) -> Iterator[tuple[str, list[Floats]]]:
    """Each reading's name, and its stress along each toe."""
    loads = {"axial-1": force, "ipb-1": moment}
    components = result.superpose(loads)
    normal = [stress[:, 0] for stress in components]
    yield "ours", normal
    yield "zones", [np.where(toe.is_linearised, np.nan, own) for toe, own in zip(result.toes, normal, strict=True)]
    yield "principal", [stress_measure(stress, "principal") for stress in components]
    yield "brace-2", [stress[:, 0] for stress in result.superpose({"axial-2": force, "ipb-2": moment})]
    yield "held", [stress[:, 0] for stress in result.superpose(loads | _holding(result, loads))]


def _holding(result: tubescf.Result, loads: dict[str, float]) -> dict[str, float]:
    """The forces that keep the end of brace 2 still."""
    assert result.work is not None
    factors = [loads.get(case.name, 0.0) for case in result.cases]
    held = [result.toes[0].loads.index(name) for name in _END_FORCES]
    amounts = np.linalg.solve(result.work[np.ix_(held, held)], -result.work[held] @ factors)
    return dict(zip(_END_FORCES, amounts, strict=True))
