"""The commands that work on many joints."""

from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any

import tubescf
from tubescf.cli.console import case_bar, print_json, print_parts, print_written
from tubescf.errors import InputError
from tubescf.output import check_free
from tubescf.release import FORMAT

_SETTINGS = ("sheet", "forces", "root", "mesher", "notch")


def sweep(arguments: Namespace) -> int:
    if arguments.dry_run:
        return _dry_run(arguments)
    if not arguments.output:
        raise InputError("-o is missing. Give the folder for the results, or use --dry-run.")
    if arguments.report and Path(arguments.report).parent != Path(arguments.output):
        check_free(arguments.report, arguments.force)
    from tubescf.report.study_tables import sweep_summary

    options = _given(arguments, "mesh", "tolerance", "workers", "scheduler", "timeout", "encoding", *_SETTINGS)
    with case_bar() as progress:
        dataset = tubescf.sweep(arguments.study, arguments.output, arguments.loads, progress=progress, **options)
    failed = dataset.to_frame("cases").query("status != 'solved'")[["name", "status", "reason"]].to_dict("records")
    if arguments.json:
        summary = {key: dataset.record[key] for key in ("format", "counts", "reused", "warnings")}
        print_json(summary | {"folder": str(dataset.folder), "failed": failed})
    else:
        print_parts(sweep_summary(dataset, failed))
    if arguments.report:
        dataset.report(arguments.report, overwrite=arguments.force)
        print_written(arguments.report)
    return int(bool(failed))


def _dry_run(arguments: Namespace) -> int:
    from tubescf.reading.values import whole_number
    from tubescf.report.study_tables import dry_run_summary
    from tubescf.study.dry_run import forecast
    from tubescf.study.local import default_workers
    from tubescf.study.sweep import TIMEOUT, plan_sweep

    settings = arguments.loads, arguments.mesh, arguments.tolerance, arguments.timeout or TIMEOUT, arguments.encoding
    plan = plan_sweep(arguments.study, *settings, **_given(arguments, *_SETTINGS))
    workers = whole_number("workers", arguments.workers or default_workers(plan.record["settings"]["mesh"]), 1, 1024)
    expected = forecast(plan, arguments.output and Path(arguments.output))
    if arguments.json:
        cases = [
            {
                "name": case.name,
                "status": status,
                "reason": reason,
                "input": {k: str(v) if not isinstance(v, int | float) else v for k, v in case.given.items()},
            }
            for case, (status, reason) in zip(plan.cases, expected.states, strict=True)
        ]
        counts = Counter(status for status, _ in expected.states)
        summary = {"format": FORMAT, "counts": counts, "core_seconds": expected.core_seconds}
        print_json(summary | {"warnings": plan.record["warnings"], "cases": cases})
    else:
        print_parts(dry_run_summary(plan, expected, workers))
    return 0


def fit(arguments: Namespace) -> None:
    from tubescf.report.figures import save_figure
    from tubescf.report.study_plots import parity_of_fits
    from tubescf.report.study_tables import fit_summary

    dataset = tubescf.read_dataset(arguments.folder)
    names = ("quantity", "load", "side", "position", "brace", "variables", "where", "confidence", "folds", "seed")
    fits = tubescf.fit(dataset, arguments.form, **_given(arguments, *names))
    plot = arguments.plot or dataset.folder / "parity.svg"
    save_figure(parity_of_fits(fits), plot, arguments.force)
    if arguments.json:
        print_json({"format": FORMAT, "fits": [found.to_dict() for found in fits]})
    else:
        print_parts(part for found in fits for part in fit_summary(found))
    print_written(plot)


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Those of these flags that were used. The others leave the study's settings, or the defaults, in force."""
    values = {name: getattr(arguments, name) for name in names}
    return {name: value for name, value in values.items() if value is not None and value is not False}
