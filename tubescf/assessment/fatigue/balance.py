"""From the loads as they are named to section forces in equilibrium, and what the given ones leave over."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.members import (
    AXIAL,
    BENDING,
    CHORD_PAIRS,
    CHORD_SIDES,
    SHEARS,
    TORSION,
    at_node,
    forces_of,
    named_cases,
    unit_stresses,
)
from tubescf.assessment.fatigue.settings import Settings
from tubescf.equilibrium import chord_sides
from tubescf.errors import InputError
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.loads import ALL_ACTIONS, MOMENTS, SIDE_FORCES
from tubescf.joint.model import Joint
from tubescf.joint.sections import CHS

WARNED = 0.01  # shares of the greatest stress that a given force would cause in the chord
REFUSED = 0.10


@dataclass(frozen=True)
class Balance:
    """How far the chord's two sides, where both are given, miss equilibrium with the braces."""

    load: str  # the history, or the worst block
    share: float
    left_over: dict[str, float]  # for each pair that is given, in kN or kNm
    worst: str  # the pair whose left-over causes the most stress

    def __str__(self) -> str:
        unit = "kNm" if self.worst.removeprefix("chord-") in MOMENTS else "kN"
        most = f", most in {self.worst} ({self.left_over[self.worst]:.4g} {unit})" if self.share > WARNED else ""
        return f"{self.load} is {self.share:.1%} out of balance{most}".replace("%", " %")

    def to_dict(self) -> dict[str, Any]:
        return {"load": self.load, "share": self.share, "left_over": self.left_over}


class ForceMap:
    """What a unit of each of some loads stands for, when they are given together.

    Attributes
    ----------
    forces
        (loads, members, actions), with moments at the node and the mean of the chord's two sides.
    misfits
        (loads, 2, actions): the given force on each side of the chord, less that in equilibrium.
    """

    def __init__(self, joint: Joint, names: Sequence[str], settings: Settings) -> None:
        _check_chord_names(joint.layout, names, settings)
        self._layout = layout = joint.layout
        cases = named_cases(joint)
        self.forces = np.zeros((len(names), len(layout.braces) + 1, len(ALL_ACTIONS)))
        given = np.zeros((len(names), 2, len(ALL_ACTIONS)))
        for row, name in enumerate(names):
            if name in CHORD_SIDES:
                action, side = divmod(CHORD_SIDES.index(name), 2)
                given[row, side, action] = 1
            else:
                self.forces[row] = forces_of(layout, [cases[name]])[0]
        sizes = np.abs(np.concatenate([self.forces, given], 1))
        self._stress_in_chord = (sizes * unit_stresses(layout.chord_section)).max((1, 2))
        if settings.moments == "face":
            # A side force brings its own moment, which is the node's already.
            as_given = np.array([name in CHORD_SIDES or cases[name].action not in SIDE_FORCES for name in names], bool)
            self.forces[as_given] = at_node(layout, self.forces[as_given])

        is_given = given.any(0)
        if layout.near_end:
            is_known = is_given  # the braces alone settle both sides, so any that is given can be checked
        else:
            self.forces[:, CHORD] += _chord_means(layout, self.forces, given)
            is_known = is_given & is_given.all(0)
        self._is_checked = is_known.any(0)
        self.misfits = np.where(is_known, given - sides_of(layout, self.forces), 0)

    @property
    def has_pairs(self) -> bool:
        return bool(self._is_checked.any())

    def shares(self, misfits: Floats, amounts: Floats) -> Floats:
        """For rows of misfits (rows, 2, actions) and of the loads (rows, loads), both as ranges."""
        section = self._layout.chord_section
        stresses = np.abs(misfits).sum(1) * unit_stresses(section)
        bending = np.linalg.norm(stresses[:, BENDING], 2 if isinstance(section, CHS) else 1, axis=1)
        shear = np.linalg.norm(stresses[:, SHEARS], axis=1) + stresses[:, TORSION]
        greatest = (np.abs(amounts) * self._stress_in_chord).max(1)
        return np.hypot(stresses[:, AXIAL] + bending, shear) / np.where(greatest > 0, greatest, 1)

    def balance(self, load: str, misfit: Floats, amounts: Floats) -> Balance:
        """Of one such row."""
        left_over = np.abs(misfit).sum(0)
        stresses = np.where(self._is_checked, left_over * unit_stresses(self._layout.chord_section), -1)
        names = list(CHORD_PAIRS)
        by_pair = {names[action]: float(left_over[action]) for action in np.flatnonzero(self._is_checked)}
        return Balance(load, float(self.shares(misfit[None], amounts[None])[0]), by_pair, names[stresses.argmax()])


def sides_of(layout: Layout, forces: Floats) -> Floats:
    """The chord's section forces (rows, 2, actions) that balance each of `forces` (rows, members, actions)."""
    shape = forces.shape[1:]
    units = np.eye(shape[0] * shape[1]).reshape(-1, *shape)
    return np.tensordot(forces.reshape(-1, len(units)), [chord_sides(layout, unit) for unit in units], 1)


def check_balance(layout: Layout, balance: Balance) -> None:
    if balance.share <= REFUSED:
        return
    advice = "Check the signs and the units, and that every brace's forces are given, with its shears and moments."
    first, last = layout.node_span
    if last - first > WARNED * layout.chord_section.height and balance.worst in ("chord-ipb", "chord-opb"):
        advice += (
            f" The braces' axes pass the chord's over {last - first:.0f} mm, so the chord's shear counts too. If "
            "they meet at one point in your frame, give this moment as one value."
        )
    raise InputError(
        f"load: the chord's two sides do not balance the braces: {balance}, and the limit is "
        f"{100 * REFUSED:g} %. {advice} docs/forces.md has the signs."
    )


def _chord_means(layout: Layout, forces: Floats, given: Floats) -> Floats:
    """(loads, actions). A pair gives its own mean. One side alone gives the mean that equilibrium asks for."""
    counts = given.any(0).sum(0)
    weights = given.any(0) / np.maximum(counts, 1)  # (2, actions): what part each side has in its action's condition
    wanted = np.sum(weights * (given - sides_of(layout, forces)), 1)
    # A mean shear force adds to the step in moment, so the actions are solved for together.
    units = np.zeros((len(ALL_ACTIONS), *forces.shape[1:]))
    units[:, CHORD] = np.eye(len(ALL_ACTIONS))
    response = np.sum(weights * sides_of(layout, units), 1)
    unknown = np.flatnonzero(counts)
    means = np.zeros_like(wanted)
    means[:, unknown] = wanted[:, unknown] @ np.linalg.inv(response[np.ix_(unknown, unknown)])
    return means


def _check_chord_names(layout: Layout, names: Sequence[str], settings: Settings) -> None:
    for mean, pair in CHORD_PAIRS.items():
        sides = [name for name in pair if name in names]
        if sides and settings.forces != "frame":
            raise InputError(
                f'load.{mean}: a force on one side of the chord needs forces = "frame" in [fatigue]. Without it, the '
                "model's supports decide what each side carries."
            )
        if sides and mean in names:
            raise InputError(f"load: {mean} and {sides[0]} are both given. Give the mean or the sides.")
        if mean in names and layout.near_end and settings.forces == "frame":
            raise InputError(
                f"load.{mean}: in a frame, a chord that ends at the joint carries no load through it, and its -x side "
                f"takes what the braces bring. Leave it out, or give {pair[0]} to have it checked. For a load on that "
                'end, use forces = "model".'
            )
