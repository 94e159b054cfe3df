"""The report of one joint."""

from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

from tubescf.assessment.fatigue.life import Fatigue
from tubescf.assessment.static.resistance import Static
from tubescf.errors import AnalysisError
from tubescf.extraction.scfs import HIDDEN, PARTIAL, SHORTENED
from tubescf.joint.files import joint_to_dict
from tubescf.joint.loads import load_cases
from tubescf.joint.scf import Scf
from tubescf.report import assessment_tables, drawings, plots, tables, views
from tubescf.report.html import blocks, embedded, render, table
from tubescf.result import Result
from tubescf.validation.formulae import SOURCES

_LIBRARIES = ("gmsh", "scikit-fem", "numpy", "scipy", "matplotlib")
_MOST_CONTOURS = 4
_FLAGS = {SHORTENED: ", zone cut short", HIDDEN: ", hidden toe", PARTIAL: " †"}


def joint_page(result: Result, fatigue: Fatigue | None, static: Static | None) -> str:
    joint = result.joint
    warnings = [*result.warnings, *(fatigue.warnings if fatigue else ())]
    warnings += assessment_tables.static_warnings(static) if static else []
    warnings += [f"{note}." for row in result.formulae for note in row.notes if "unsafe" in note]
    by_fe = fatigue and fatigue.verdicts[0].source == "fe"
    return render(
        "joint.html",
        title=joint.name or f"{joint.type} joint",
        description=blocks(tables.describe(result))[1]["text"],
        joint=joint,
        warnings=list(dict.fromkeys(warnings)),
        inputs=table(["Part", "Values, with defaults filled in"], _inputs(result)),
        sketch=embedded(drawings.sketch(joint)),
        formulae=blocks(tables.formula_table(result))[bool(result.formulae) :],
        fe=_fe_parts(result) if result.scf else None,
        fatigue=fatigue and blocks(assessment_tables.fatigue_table(fatigue)),
        fatigue_plot=fatigue and by_fe and embedded(plots.fatigue_around_toes(fatigue.result, fatigue.verdicts[0])),
        fatigue_loads=fatigue and table(["Ranges, kN and kNm", "Cycles or repeats"], _loading(fatigue), 1),
        static=static and blocks(assessment_tables.static_table(static)),
        solved_by=result.version,
        libraries={name: version(name) for name in _LIBRARIES},
    )


def _fe_parts(result: Result) -> dict[str, Any]:
    scene, loads = drawings.scene_for(result), result.toes[0].loads
    shown = _telling_loads(loads) if len(scene.stress) else []
    try:
        mesh, *contours = map(embedded, views.pictures(result, scene, [None, *shown]))
        missing = "" if shown else "This result kept no stress field to show."
    except AnalysisError as error:
        mesh, contours, missing = {}, [], f"{views.NEEDS_OPENGL} {error}"
    header = ["Load", "Where", "SCF", "Error", "Highest formula, same side"]
    return {
        "governing": table(header, _governing(result), 2),
        "partial": any(PARTIAL in row.notes for row in result.scf),
        "mesh": result.mesh,
        "mesh_picture": mesh,
        "contours": list(zip(shown, contours, strict=False)),
        "missing": missing,
        "cuts": embedded(drawings.weld_cuts(result, scene)),
        "toes": embedded(result.plot("toe")),
        "extrapolation": embedded(result.plot("extrapolation")),
        "parity": any(row.ratio for row in result.formulae) and embedded(result.plot("formulae")),
        "table": blocks(tables.fe_table(result))[1:],
        "relative_error": result.relative_error,
        "imbalance": result.imbalance,
    }


def _telling_loads(loads: tuple[str, ...]) -> list[str]:
    """One of each action on the braces, and then the chord's."""
    firsts = [
        next((name for name in sorted(loads, key=lambda n: "balanced" not in n) if word in name), "")
        for word in ("axial", "ipb", "opb", "chord")
    ]
    return [name for name in dict.fromkeys([*firsts, *loads]) if name][:_MOST_CONTOURS]


def _governing(result: Result) -> Iterator[list[str]]:
    for case in load_cases(result.joint, result.toes[0].loads):
        peaks = [r for r in result.scf if r.load == case.name and r.position == "max"]
        loaded = [r for r in peaks if case.reaches(r.brace)] or peaks
        peak = max(loaded, key=lambda row: round(abs(row.value), 6))
        rivals = [r for r in result.formulae if (r.load, r.brace, r.side) == (case.name, peak.brace, peak.side)]
        best = max(rivals, key=lambda row: row.value, default=None)
        formula = f"{best.value:.2f} ({SOURCES[best.source]}{', out of range' * (not best.valid)})" if best else ""
        flag = "".join(_FLAGS.get(note, "") for note in peak.notes)
        yield [case.name, _where(result, peak) + flag, f"{peak.value:.2f}", tables.error_text(peak.error), formula]


def _where(result: Result, peak: Scf) -> str:
    same = (r.position for r in result.scf if (r.brace, r.side, r.angle) == (peak.brace, peak.side, peak.angle))
    named = "".join(f", {name}" for name in dict.fromkeys(same) if name != "max")
    return f"Brace {peak.brace}, {peak.side} side, {peak.angle:.0f}°{named}"


def _inputs(result: Result) -> Iterator[tuple[str, str]]:
    def listed(values: dict[str, Any]) -> str:
        return "; ".join(
            f"{key} = {value:.6g}" if isinstance(value, float) else f"{key} = {value}" for key, value in values.items()
        )

    data = joint_to_dict(result.joint)
    yield "joint", listed({k: v for k, v in data.items() if k != "name" and not isinstance(v, dict | list)})
    for key, value in data.items():
        if isinstance(value, dict):
            yield key, listed(value)
        elif isinstance(value, list):
            yield from ((f"{key} {number}", listed(entry)) for number, entry in enumerate(value, 1))


def _loading(fatigue: Fatigue, most: int = 20) -> Iterator[tuple[str, str]]:
    for block in fatigue.loading.blocks[:most]:
        yield "; ".join(f"{name} = {amount:g}" for name, amount in block.ranges.items()), f"{block.cycles:,.0f}"
    if rest := fatigue.loading.blocks[most:]:
        yield f"{len(rest)} more blocks", f"{sum(block.cycles for block in rest):,.0f}"
    for history in fatigue.loading.histories:
        yield f"History of {', '.join(history.loads)} in {history.table.path.name}", f"{history.repeat:,.0f}"
