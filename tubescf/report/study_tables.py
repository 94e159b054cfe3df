"""Sweeps and fits as text for a terminal."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich.console import RenderableType
from rich.text import Text

from tubescf.report.tables import plain_table, printable, warning_lines
from tubescf.study.dataset import Dataset
from tubescf.study.flat import described
from tubescf.validation.formulae import SOURCES

if TYPE_CHECKING:
    from tubescf.study.dry_run import Forecast
    from tubescf.study.regression import Agreement, Fit
    from tubescf.study.sweep import Plan

QUANTITY_NAMES = {"scf": "SCF", "membrane": "membrane SCF", "bending": "bending SCF", "dob": "DoB"}


def sweep_summary(dataset: Dataset, failed: Sequence[Mapping[Any, Any]]) -> Iterator[RenderableType]:
    for case in failed:
        yield Text(printable(f"{case['name']}: {case['status']}. {case['reason']}"))
    reused = f" ({dataset.record['reused']} were stored already)" if dataset.record["reused"] else ""
    yield Text(f"{counted(dataset.counts)}{reused}", "bold yellow" if failed else "bold")
    if warned := int((dataset.to_frame("cases")["warnings"].fillna("") != "").sum()):
        yield Text(
            f"{warned} of them {'has' if warned == 1 else 'have'} warnings, which every row of the tables carries."
        )
    yield Text(f"The tables are in {dataset.folder}: results, formulae, cases and toes.")
    yield from warning_lines(dataset.record["warnings"])


def dry_run_summary(plan: "Plan", expected: "Forecast", workers: int) -> Iterator[RenderableType]:
    ratios = ("beta", "gamma", "tau", "theta")
    table = plain_table("Case", "State", "Type", "Chord", "Brace", numeric=ratios)
    for case, (state, _) in zip(plan.cases, expected.states, strict=True):
        cells = []
        if case.joint:
            known = described(case.joint)
            sections = (f"{case.joint.chord.section:.4g}", f"{case.joint.braces[0].section:.4g}")
            cells = [known["type"], *sections, *(f"{known[name]:.3g}" for name in ratios)]
        table.add_row(Text(printable(case.name)), state, *cells)
    yield table
    for case, (_, reason) in zip(plan.cases, expected.states, strict=True):
        if reason:
            yield Text(printable(f"{case.name} is impossible. {reason}"))
    yield Text(counted(Counter(state for state, _ in expected.states)), "bold")
    yield from warning_lines(plan.record["warnings"])
    if expected.core_seconds is None:
        yield Text("No time can be estimated, since the trial cases failed.")
    elif expected.core_seconds:
        time = _duration(expected.core_seconds / workers)
        refining = " and before any refinement" if plan.record["settings"]["tolerance"] else ""
        yield Text(f"Estimated time: about {time} on {_count(workers, 'worker')}, from one trial solve{refining}.")


def fit_summary(fit: "Fit") -> Iterator[RenderableType]:
    yield Text(printable(fit.title), "bold")
    yield Text(f"  {QUANTITY_NAMES[fit.quantity]} = {fit.formula}")
    yield Text("  " + ", ".join(f"{k} = {v:.4g} ±{fit.standard_errors[k]:.2g}" for k, v in fit.coefficients.items()))
    spans = (f"{k} {a:.3g}" if a == b else f"{k} {a:.3g} to {b:.3g}" for k, (a, b) in fit.validity.items())
    yield Text(f"  Valid for {', '.join(spans)}")
    table = plain_table("  FE over", numeric=["Cases", "Mean", "COV", "Under-predicted"])
    rows = {"the fit, held out": fit.held_out}
    if fit.design and fit.confidence:
        rows[f"{fit.design_factor:.3f} x the fit, for {100 * fit.confidence:g} %"] = fit.design
    for source in fit.published:
        if in_range := source.agreement(only_valid=True):
            rows[f"{SOURCES[source.source]}, in its range"] = in_range
        if not source.valid.all() and (overall := source.agreement(only_valid=False)):
            rows[f"{SOURCES[source.source]}, all cases"] = overall
    for label, agreement in rows.items():
        table.add_row(f"  {label}", *agreement_cells(agreement))
    yield table
    yield Text("".join(f"  Note: {note}\n" for note in fit.notes))


def agreement_cells(agreement: "Agreement") -> list[str]:
    cov = "-" if agreement.cov is None else f"{agreement.cov:.3f}"
    return [str(agreement.count), f"{agreement.mean:.3f}", cov, f"{100 * agreement.under:.0f} %"]


def counted(counts: Mapping[str, int]) -> str:
    return f"{_count(sum(counts.values()), 'case')}: {', '.join(f'{n} {status}' for status, n in counts.items())}"


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 90 * 60 else f"{seconds / 3600:.1f} h"
