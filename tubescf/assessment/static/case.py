"""A joint with the steel and forces of its [static] table."""

from dataclasses import dataclass
from typing import Any

from tubescf.assessment.static.dg3 import Member
from tubescf.errors import InputError
from tubescf.joint.layout import Layout
from tubescf.joint.loads import ACTIONS
from tubescf.joint.model import Joint
from tubescf.joint.sections import CHS
from tubescf.reading.toml_files import known_keys
from tubescf.reading.values import choice, number, within

_STEEL = ("finish", "ultimate_strength", "brace_yield_strength", "brace_ultimate_strength")
_IMPERFECTIONS = {"cold": 0.49, "hot": 0.21}  # column curves c and a


@dataclass(frozen=True)
class StaticCase:
    joint: Joint
    layout: Layout
    chord: Member
    braces: list[Member]
    imperfection: float
    forces: dict[str, float]  # on the braces, N and N mm; tension is positive
    chord_axial: tuple[float, ...]  # one value, or that on the -x and on the +x side
    chord_moment: tuple[float, ...]  # positive where it stretches the +z face
    ultimate_given: bool

    @property
    def grade_factor(self) -> float:
        """DG3 section 1.2.1."""
        nominal = self.joint.material.yield_strength
        return 1.0 if nominal <= 355 else 0.9 if nominal <= 460 else 0.8

    def force(self, action: str, brace: int) -> float:
        return self.forces.get(f"{action}-{brace}", 0.0)

    def is_compressed(self, brace: int) -> bool:
        """Without a force, the worse sense is assumed."""
        return self.force("axial", brace) <= 0

    def stress_ratios(self, brace: int) -> list[float]:
        """n in the face that a brace stands on, on each side of the joint."""
        facing = -1 if self.layout.braces[brace - 1].azimuth == 180 else 1
        sides = zip(self.chord_axial * 2, self.chord_moment * 2, strict=False)
        return [n / self.chord.squash_load + facing * m / self.chord.plastic_moment() for n, m in sides]


def read_case(joint: Joint, table: object) -> StaticCase:
    if isinstance(joint.chord.section, CHS):
        raise InputError(
            f'chord.section = "{joint.chord.section}": CIDECT DG3 does not cover a CHS chord, only RHS. '
            "Its resistance is in CIDECT Design Guide 1, which tubescf does not have."
        )
    if joint.type == "KT":
        raise InputError('type = "KT": the 2nd edition of CIDECT DG3 does not cover KT joints. Check it as K joints.')
    layout = joint.layout
    loads = [f"{action}-{brace.number}" for brace in layout.braces for action in ACTIONS]
    values = known_keys("static", table, [*loads, "chord-axial", "chord-ipb", *_STEEL])

    def strength(key: str, default: float) -> float:
        return within(f"static.{key}", values[key], 10, 3000, "MPa") if key in values else default

    def steel(fy: float, fu: float) -> tuple[float, float]:
        if fu < fy:
            raise InputError(f"static: an ultimate strength of {fu:g} MPa is below the yield strength of {fy:g}.")
        return min(fy, 0.8 * fu), fu

    fy = joint.material.yield_strength
    fu, brace_fy = strength("ultimate_strength", fy / 0.8), strength("brace_yield_strength", fy)
    of_braces = steel(brace_fy, strength("brace_ultimate_strength", fu if brace_fy == fy else brace_fy / 0.8))
    case = StaticCase(
        joint,
        layout,
        Member(joint.chord.section, *steel(fy, fu)),
        [Member(brace.section, *of_braces, brace.angle) for brace in layout.braces],
        _IMPERFECTIONS[choice("static.finish", values.get("finish", "cold"), _IMPERFECTIONS)],
        {k: number(f"static.{k}", values[k]) * (1e3 if "axial" in k else 1e6) for k in loads if k in values},
        _sides("chord-axial", values, 1e3),
        _sides("chord-ipb", values, 1e6),
        "ultimate_strength" in values,
    )
    worst = max(abs(n) for brace in layout.braces for n in case.stress_ratios(brace.number))
    if worst >= 1:
        raise InputError(
            f"static.chord-axial and chord-ipb alone yield the chord (n = {worst:.2f}). Use a larger chord."
        )
    return case


def _sides(key: str, values: dict[str, Any], unit: float) -> tuple[float, ...]:
    given = values.get(key, 0.0)
    listed = given if isinstance(given, list | tuple) else [given]
    if len(listed) not in (1, 2):
        raise InputError(f"static.{key} = {given!r}: give one value, or those on the -x and the +x side.")
    return tuple(unit * number(f"static.{key}", value) for value in listed)
