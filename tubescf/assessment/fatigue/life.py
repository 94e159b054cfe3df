"""Fatigue life from FE SCFs, with that from each formula set beside it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.assessment.fatigue.curves import Curve, nominal_curve
from tubescf.assessment.fatigue.damage import Governing, NotCovered, Shares, Verdict, assess
from tubescf.assessment.fatigue.loading import Loading, read_loading
from tubescf.assessment.fatigue.members import nameable_loads
from tubescf.assessment.fatigue.points import Points, fe_points, formula_points, nominal_points
from tubescf.assessment.fatigue.scope import fatigue_warnings, nominal_conditions
from tubescf.assessment.fatigue.settings import DESIGN_SETS, Settings, read_settings
from tubescf.errors import InputError
from tubescf.joint.files import as_joint, joint_to_dict, table_of
from tubescf.joint.loads import load_cases
from tubescf.joint.model import Joint
from tubescf.reading.toml_files import overridden
from tubescf.release import FORMAT, VERSION
from tubescf.result import Result
from tubescf.validation.formulae import formulae
from tubescf.validation.rows import FormulaValue

Subject = Joint | Result | str | PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class Fatigue:
    result: Result  # without FE values if the source is a formula set
    loading: Loading
    settings: Settings
    curve: Curve
    verdicts: list[Verdict]  # the chosen source's comes first
    not_covered: dict[str, str]  # the other formula sets of this joint, and why they give no verdict
    warnings: list[str]

    def __repr__(self) -> str:
        life = "no limit" if self.life_cycles is None else f"{self.life_cycles:.3g} cycles"
        return f"<Fatigue: {life}, utilisation {self.utilisation:.2f}>"

    @property
    def life_cycles(self) -> float | None:
        return self.verdicts[0].life_cycles

    @property
    def damage(self) -> float:
        return self.verdicts[0].damage

    @property
    def utilisation(self) -> float:
        return self.verdicts[0].utilisation

    @property
    def governing(self) -> Governing:
        return self.verdicts[0].governing

    def of(self, other: Subject, **options: Any) -> "Fatigue":
        """Another design under the same loads and settings. Options are those of `analyse`."""
        return assess_fatigue(other, self.loading, self.settings, options)

    def differences(self, other: "Fatigue") -> dict[str, Any]:
        """100 (this - other) / this, of the peak SCFs, the hot-spot stress and the life: Lee et al., eqs. 1-3."""
        ours, theirs = _peaks(self), _peaks(other)
        scfs = [
            {"load": load, "side": side, "value": ours[load, side], "other": theirs[load, side]}
            | {"difference": relative_difference(ours[load, side], theirs[load, side])}
            for load, side in ours
            if (load, side) in theirs
        ]
        stresses = (float(design.verdicts[0].stress_ranges.max()) for design in (self, other))
        # Histories may close different numbers of cycles, so lives are compared as repeats of the loading.
        lives = (1 / design.damage if design.damage else None for design in (self, other))
        return {"scf": scfs, "hot_spot_stress": relative_difference(*stresses), "life": relative_difference(*lives)}

    def to_dict(self) -> dict[str, Any]:
        factors = {name: getattr(self.settings, name) for name in ("gamma_ff", "gamma_mf", "k1_chord", "k1_brace")}
        return {
            "format": FORMAT,
            "version": VERSION,
            "input": joint_to_dict(self.result.joint),
            "curve": self.curve.name,
            "factors": factors | {"lambda": self.settings.equivalence or 1.0},
            **self.verdicts[0].to_dict(),
            "sources": [verdict.to_dict() for verdict in self.verdicts],
            "not_covered": self.not_covered,
            "warnings": self.warnings,
        }


def fatigue(
    joint: Subject,
    loads: Sequence[Mapping[str, Any]] | Mapping[str, Any] | None = None,
    *,
    mesh: str = "normal",
    progress: Callable[[str, float], None] | None = None,
    scene: bool = False,
    **settings: Any,
) -> Fatigue:
    """`loads` are [[load]] tables and `settings` are keys of [fatigue]. Both come before those of a joint file.

    A `Result` that has the load cases needed is not solved again.
    """
    return assess_fatigue(
        joint, *read_fatigue(joint, loads, settings), {"mesh": mesh, "progress": progress, "scene": scene}
    )


def read_fatigue(subject: Subject, loads: object, given: Mapping[str, Any]) -> tuple[Loading, Settings]:
    folder, in_file = Path(), dict[str, Any]()
    if not isinstance(subject, Joint | Result):
        in_file = table_of(subject, "fatigue") or {}
        if loads is None:
            folder, loads = Path(subject).parent, table_of(subject, "load")
    settings = read_settings(overridden(in_file, given))
    return read_loading(_joint_of(subject), loads, folder, settings), settings


def assess_fatigue(subject: Subject, loading: Loading, settings: Settings, options: Mapping[str, Any]) -> Fatigue:
    joint = _joint_of(subject)
    for name in loading.names:
        if name not in nameable_loads(joint):
            raise InputError(f"load.{name} is not a load of {joint.name or 'this joint'}. Give member forces instead.")
    result = subject if isinstance(subject, Result) else Result(joint, formulae=formulae(joint))
    curve, found, not_covered = settings.curve, {}, {}
    if curve is None:
        wall = joint.chord.section.thickness
        curve = nominal_curve(max(brace.section.thickness for brace in joint.braces) / wall, wall)
        found["nominal"] = assess(joint, nominal_points(joint, nominal_conditions(joint)), loading, settings, curve)
    else:
        rows = formulae(joint)
        for source in (source for source in DESIGN_SETS if any(row.source == source for row in rows)):
            try:
                points = _of_formulae(joint, [row for row in rows if row.source == source], loading, settings)
                found[source] = assess(joint, points, loading, settings, curve)
            except NotCovered as reason:
                not_covered[source] = str(reason)
    if settings.source == "fe":
        try:
            result = _solved(result, loading, settings, options)
            found["fe"] = assess(joint, fe_points(result), loading, settings, curve)
        except NotCovered as reason:
            raise InputError(
                f"load: the joint's supports cannot carry this loading; {reason}. With free chord ends the loads "
                "must balance, and a chord that ends at the joint carries none."
            ) from None
    if settings.source not in found:
        why = not_covered.get(settings.source, "it has no equations for this joint")
        raise InputError(f'fatigue.source = "{settings.source}": {why}. Use: {", ".join(["fe", *found])}.')
    verdicts = [found.pop(settings.source), *found.values()]
    warnings = [*fatigue_warnings(joint, curve, verdicts[0]), *result.warnings]
    if settings.source == "nominal" and settings.k1_brace == settings.k1_chord == 1:
        warnings.append("Forces from a pin-jointed analysis need k1_chord and k1_brace (EN 1993-1-9, Table 4.1).")
    return Fatigue(result, loading, settings, curve, verdicts, not_covered, warnings)


def relative_difference(value: float | None, other: float | None) -> float | None:
    return 100 * (value - other) / value if value and other is not None else None


def _peaks(design: Fatigue) -> dict[tuple[str, str], float]:
    """The greatest SCF under each load, on the chord and on any brace."""
    source, peaks = design.settings.source, dict[tuple[str, str], float]()
    rows: Sequence[Any] = (
        design.result.scf if source == "fe" else [r for r in design.result.formulae if r.source == source]
    )
    for row in rows:
        key = row.load, row.side.removeprefix("through-")
        peaks[key] = max(peaks.get(key, 0), abs(row.value))
    return peaks


def _joint_of(subject: Subject) -> Joint:
    return subject.joint if isinstance(subject, Result) else as_joint(subject)


def _of_formulae(joint: Joint, rows: list[FormulaValue], loading: Loading, settings: Settings) -> Points:
    cases = [case for case in load_cases(joint) if any(row.load == case.name for row in rows)]
    used = Shares(joint, cases, settings).cases_used(loading.names)
    if not used:
        raise NotCovered(f"it has only {', '.join(case.name for case in cases)}")
    return formula_points(joint, rows, used)


def _solved(result: Result, loading: Loading, settings: Settings, options: Mapping[str, Any]) -> Result:
    from tubescf.analysis import analyse

    joint, cases = result.joint, load_cases(result.joint)
    needed = [case.name for case in cases]
    if set(loading.names) <= set(needed):
        needed = [name for name in needed if name in loading.names]
    else:  # a loading that cannot be carried is refused before the solve
        shares = Shares(joint, cases, settings)
        shares.of(loading.names, loading.amounts)
        needed = [case.name for case in shares.cases_used(loading.names)]
    if result.toes and set(needed) <= set(result.toes[0].loads):
        return result
    return analyse(joint, needed or None, **options)
