"""The load cases of a joint, each a sum of unit loads on member ends.

A unit load is 1 kN or 1 kNm. Positive axial load is tension. Positive in-plane bending stretches the +x side
of a brace (angle 0) or the +z side of the chord; positive out-of-plane bending stretches the +y side (angle 90).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import radians, sin

from tubescf.errors import InputError
from tubescf.joint.layout import Layout, lay_out
from tubescf.joint.model import Joint
from tubescf.joint.sections import Section
from tubescf.reading.values import suggest

ACTIONS = ("axial", "ipb", "opb")
CHORD = 0  # the chord's member number


@dataclass(frozen=True)
class LoadCase:
    name: str
    action: str
    amounts: dict[int, float]  # member number -> kN or kNm

    def reaches(self, brace: int) -> bool:
        """Whether it loads this brace, or the chord under it."""
        return brace in self.amounts or CHORD in self.amounts

    def nominal_stress(self, joint: Joint, brace: int) -> float:
        """What divides the hot-spot stress at a brace: its own stress if loaded, else the first member's."""
        member = brace if brace in self.amounts else next(iter(self.amounts))
        section = joint.chord.section if member == CHORD else lay_out(joint).braces[member - 1].section
        return self.amounts[member] * unit_stress(section, self.action)


def unit_stress(section: Section, action: str) -> float:
    """Nominal stress in MPa under 1 kN or 1 kNm."""
    if action == "axial":
        return 1e3 / section.area
    return 1e6 / (section.modulus_in_plane if action == "ipb" else section.modulus_out_of_plane)


def load_cases(joint: Joint, names: Iterable[str] | None = None) -> list[LoadCase]:
    """Every case that the joint's supports can carry, or the named ones."""
    layout = lay_out(joint)
    cases = []
    if layout.ends != "free":
        cases += [LoadCase(f"{a}-{b.number}", a, {b.number: 1.0}) for b in layout.braces for a in ACTIONS]
    cases += _combinations(joint, layout)
    if layout.near_end is None:
        cases += [LoadCase(f"chord-{action}", action, {CHORD: 1.0}) for action in ACTIONS]
    if not cases:
        raise InputError('chord.ends = "free": no load on this joint balances itself. Use ends = "fixed".')
    return cases if names is None else _choose(cases, names, layout)


def load_names(names: Iterable[str]) -> list[str]:
    """From a list, or from text such as "axial-1, ipb-1"."""
    given = names.replace(";", ",").split(",") if isinstance(names, str) else map(str, names)
    return list(dict.fromkeys(name.strip().lower() for name in given if name.strip())) or [""]


def suggest_load(name: str, known: Iterable[str]) -> str:
    return suggest(name, known, 0.8)  # load names are much alike, so only a close one is a slip


def _combinations(joint: Joint, layout: Layout) -> list[LoadCase]:
    lift = {b.number: sin(radians(b.angle)) for b in layout.braces}
    if joint.type == "X":
        top, bottom = layout.braces
        in_line = top.angle == bottom.angle
        balanced = ACTIONS if layout.ends != "free" or in_line else ("ipb",)
        share = {"axial": lift[1] / lift[2], "ipb": 1.0, "opb": lift[1] / lift[2]}
        return [LoadCase(f"balanced-{a}", a, {1: 1.0, 2: share[a]}) for a in balanced]
    if joint.type in ("T", "Y") or layout.ends == "free":
        return []

    centre = [b.number for b in layout.braces if joint.type == "KT" and b.x == 0]
    one, two = [number for number in lift if number not in centre][:2]
    axial = {one: 1.0, two: -lift[one] / lift[two]}
    if joint.type == "KK":
        return [
            LoadCase(name, "axial", axial | {n + 2: sign * force for n, force in axial.items()})
            for name, sign in (("balanced-axial", 1), ("antisymmetric-axial", -1))
        ]
    cases = [LoadCase("balanced-axial", "axial", axial)]
    for number in centre:
        diagonals = {n: -lift[number] / (2 * lift[n]) for n in (one, two)}
        cases.append(LoadCase("balanced-centre", "axial", {number: 1.0} | diagonals))
    for action in ("ipb", "opb"):
        same_stress = {b.number: 1 / unit_stress(b.section, action) for b in layout.braces}
        amounts = {number: moment / same_stress[1] for number, moment in same_stress.items()}
        cases.append(LoadCase(f"unbalanced-{action}", action, amounts))
    return cases


def _choose(cases: list[LoadCase], names: Iterable[str], layout: Layout) -> list[LoadCase]:
    known = {case.name: case for case in cases}
    wanted = load_names(names)
    for name in wanted:
        if name not in known:
            hints = [suggest_load(name, known)]
            if layout.near_end and name.startswith("chord-"):
                hints = [" A chord that ends at the joint carries no load through it."]
            elif layout.ends == "free":
                hints.append(" With free chord ends, only loads that balance themselves exist.")
            raise InputError(
                f"loads: {name!r} is not a load case of this joint.{''.join(hints)} Choose from: {', '.join(known)}."
            )
    return [known[name] for name in wanted]
