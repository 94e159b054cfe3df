"""Static resistance of joints with an RHS chord, to CIDECT DG3."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from math import hypot
from os import PathLike
from typing import Any

from tubescf.assessment.static import dg3
from tubescf.assessment.static import limit_states as states
from tubescf.assessment.static.case import StaticCase, read_case
from tubescf.assessment.static.scope import breaches, end_warnings
from tubescf.joint.files import as_joint, joint_to_dict, table_of
from tubescf.joint.loads import ACTIONS
from tubescf.joint.model import Joint
from tubescf.reading.toml_files import overridden
from tubescf.release import FORMAT, VERSION

_BALANCED = 0.2  # DG3 section 4.1: normal components within this of each other make a K joint


@dataclass(frozen=True)
class Resistance:
    brace: int
    action: str
    limit_state: str
    value: float  # kN or kNm
    governing: bool


@dataclass(frozen=True)
class Check:
    brace: int | None
    check: str
    utilisation: float


@dataclass(frozen=True)
class Static:
    joint: Joint
    resistance: list[Resistance]  # to axial force
    moment_resistance: list[Resistance]
    checks: list[Check]  # where forces are given
    breaches: list[str]  # of DG3's range of validity
    warnings: list[str]

    @property
    def valid(self) -> bool:
        return not self.breaches

    @property
    def utilisation(self) -> float | None:
        return max((check.utilisation for check in self.checks), default=None)

    def to_dict(self) -> dict[str, Any]:
        tables = {
            name: list(map(asdict, getattr(self, name))) for name in ("resistance", "moment_resistance", "checks")
        }
        verdict = {name: getattr(self, name) for name in ("utilisation", "valid", "breaches", "warnings")}
        return {"format": FORMAT, "version": VERSION, "input": joint_to_dict(self.joint)} | tables | verdict


def static(joint: Joint | str | PathLike[str], forces: Mapping[str, Any] | None = None, **settings: Any) -> Static:
    """`forces` and `settings` are keys of the [static] table, and come before those of a joint file."""
    in_file = {} if isinstance(joint, Joint) else table_of(joint, "static") or {}
    case = read_case(as_joint(joint), overridden(in_file, {**(forces or {}), **settings}))
    rows = []
    for number in range(1, len(case.braces) + 1):
        for action in ACTIONS:
            found = (
                states.axial_states(case, number) if action == "axial" else states.moment_states(case, number, action)
            )
            unit = case.grade_factor / (1e3 if action == "axial" else 1e6)
            rows += [
                Resistance(number, action, k, v * unit, k == min(found, key=found.__getitem__))
                for k, v in found.items()
            ]
    axial, moments = ([row for row in rows if (row.action == "axial") == wanted] for wanted in (True, False))
    checks = [*_brace_checks(case, rows), *_chord_checks(case)] if case.forces else []
    return Static(
        case.joint, axial, moments, checks, list(breaches(case)), [*end_warnings(case), *_remarks(case, moments)]
    )


def _brace_checks(case: StaticCase, rows: list[Resistance]) -> Iterator[Check]:
    """The linear interaction of eq. 5.15."""
    for number in range(1, len(case.braces) + 1):
        least = {
            r.action: r.value * (1e3 if r.action == "axial" else 1e6) for r in rows if r.brace == number and r.governing
        }
        total = sum(abs(case.force(action, number)) / resistance for action, resistance in least.items())
        name = "axial force and moments" if len(least) > 1 else "axial force"
        if excess := _unbalanced(case, number):
            as_cross = case.grade_factor * min(states.single_states(case, number, cross=True).values())
            total += excess * (1 / as_cross - 1 / least["axial"])
            name += f", of which {excess / 1e3:.4g} kN is unbalanced and taken as on an X joint"
        yield Check(number, name, total)


def _unbalanced(case: StaticCase, number: int) -> float:
    """The part of a K brace's force that its neighbour does not balance: DG3 section 4.1."""
    if not case.layout.groups[0].gaps:
        return 0.0
    other = number + 1 if number % 2 else number - 1
    own, theirs = (case.force("axial", n) * case.braces[n - 1].sin for n in (number, other))
    excess = abs(own) - abs(theirs) * (own * theirs < 0)
    return excess / case.braces[number - 1].sin if excess > _BALANCED * abs(own) else 0.0


def _chord_checks(case: StaticCase) -> Iterator[Check]:
    if not case.layout.groups[0].gaps:
        return
    chord, factor = case.chord, case.grade_factor
    forces = [(case.force("axial", n), brace) for n, brace in enumerate(case.braces, 1)]
    if case.layout.groups[0].gaps[0] < 0:
        sides = zip(case.chord_axial * 2, case.chord_moment * 2, strict=False)
        yielding = max(abs(n) / chord.squash_load + abs(m) / chord.plastic_moment() for n, m in sides)
        yield Check(None, "local yielding of the chord", yielding / factor)
        if shear := states.overlap_shear(case):
            along = [abs(force) * brace.cos for force, brace in forces]
            yield Check(None, "brace shear", max(sum(along[:2]), sum(along[2:])) / (factor * shear))
        return
    in_gap, shear = case.chord_axial[0], max(abs(force) * brace.sin for force, brace in forces) / factor
    if len(case.chord_axial) == 2:  # the force on the -x side, changed by the braces that lean that way
        in_gap += sum(force * brace.cos for force, brace in forces[::2])
    axial = abs(in_gap) / factor
    if case.joint.type == "KK":
        yield Check(
            None, "chord in the gap", hypot(axial / chord.squash_load, shear / (0.58 * 0.5 * chord.squash_load))
        )
    else:
        remaining = max(dg3.chord_in_gap(chord, states.gap_shear_area(case), shear), 1.0)
        yield Check(None, "chord in the gap", axial / remaining)


def _remarks(case: StaticCase, moments: list[Resistance]) -> Iterator[str]:
    if not any(case.chord_axial + case.chord_moment):
        yield "No chord force is given in [static], so the chord stress function is 1. A loaded chord resists less."
    if case.grade_factor < 1:
        yield f"Resistances are multiplied by {case.grade_factor:g} for the steel's high grade."
        if not case.ultimate_given:
            yield "The yield strength counts only up to 0.8 of the ultimate strength. Give static.ultimate_strength."
    for name, force in case.forces.items():
        action, _, number = name.partition("-")
        if force and action != "axial" and not any(row.brace == int(number) for row in moments):
            yield f"{name} is not checked: DG3 gives moment resistances only for RHS braces of T, Y and X joints."
    if moments and any(force for name, force in case.forces.items() if name.startswith("opb")):
        yield "The out-of-plane resistance holds only if the chord's section is kept from distorting."
