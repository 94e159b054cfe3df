"""Notch stress all along a weld, and over the section in which it peaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.extraction.errors import errors_along
from tubescf.extraction.hotspot import stress_measure
from tubescf.extraction.scfs import DIGITS, peak_of
from tubescf.joint.loads import LoadCase
from tubescf.joint.model import Joint
from tubescf.joint.notch_scf import NEAR_CUT, ON_THROUGH_BRACE, UNBALANCED, NotchScf

LARGE_IMBALANCE = 0.05


@dataclass(frozen=True, eq=False)
class NotchStress:
    """Stresses in MPa on the rounding at one site of one weld, for each load case. They superpose.

    The three components are across the weld, along it, and shear, at even steps round the rounding.
    """

    brace: int
    site: str
    loads: tuple[str, ...]
    angle: Floats  # (points,)
    position: tuple[str, ...]
    on_brace: Flags  # (points,): the weld lies on a through brace
    near_cut: Flags  # (points,)
    stress: Floats  # (loads, points, steps, 3)
    companion: Floats  # the same, with elements of one order less in the joint and in the sub-model
    imbalance: Floats  # (loads, points)

    def peaks(self, factors: Floats) -> tuple[Floats, Floats]:
        """The notch stress (sums, points) under sums (sums, loads) of the load cases, and its estimated error."""
        own, lower = (greatest_principal(np.tensordot(factors, part, 1)) for part in (self.stress, self.companion))
        # Roundings change a weld's stiffness, so that the joint's displacements put a somewhat wrong force through it.
        of_drive = self.imbalance * np.abs(greatest_principal(self.stress)).max(1, keepdims=True)
        return own, errors_along(self.angle, np.abs(own), np.abs(lower)) + np.abs(factors) @ of_drive

    def over_nominal(self, joint: Joint, cases: Sequence[LoadCase]) -> tuple[Floats, Floats]:
        """The same (loads, points) as a concentration factor."""
        return self.peaks(np.diag([1 / case.nominal_stress(joint, self.brace) for case in cases]))

    def notes(self, point: int) -> tuple[str, ...]:
        flags = {ON_THROUGH_BRACE: self.on_brace[point], NEAR_CUT: self.near_cut[point]}
        return tuple(note for note, applies in flags.items() if applies)


@dataclass(frozen=True, eq=False)
class NotchSection:
    """Where a load's notch stress is highest. The plane holds the brace's axis, which points upwards."""

    load: str
    brace: int
    site: str
    angle: float
    points: Floats  # (triangles, 15, 2): mm outside the brace's wall, and along its axis
    stress: Floats  # (triangles, 15): the principal stress of greatest magnitude, in MPa
    peak: Floats  # (2,): the middle of that site's rounding


def greatest_principal(components: Floats) -> Floats:
    """Of components (..., steps, 3), over the steps."""
    principal = stress_measure(components, "principal")
    return np.take_along_axis(principal, np.abs(principal).argmax(-1)[..., None], -1)[..., 0]


def notch_rows(joint: Joint, cases: Sequence[LoadCase], notches: Sequence[NotchStress]) -> Iterator[NotchScf]:
    """At the named positions, and at the peak of each site."""
    tables = [notch.over_nominal(joint, cases) for notch in notches]
    for load, case in enumerate(cases):
        for notch, (values, errors) in zip(notches, tables, strict=True):
            named = sorted((name, point) for point, name in enumerate(notch.position) if name)
            for name, point in (*named, ("max", peak_of(values[load]))):
                imbalance = notch.imbalance[load, point]
                numbers = notch.angle[point], values[load, point], errors[load, point], imbalance
                angle, value, error, imbalance = (round(float(number), DIGITS) + 0.0 for number in numbers)
                notes = (*notch.notes(point), *[UNBALANCED] * (imbalance > LARGE_IMBALANCE))
                yield NotchScf(case.name, notch.brace, notch.site, name, angle, value, error, imbalance, notes)
