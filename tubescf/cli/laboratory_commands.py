"""The command for a specimen's strain gauges."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import tubescf
from tubescf.cli.commands import given_flags
from tubescf.cli.console import print_json, print_parts, print_written, stage_bar
from tubescf.errors import InputError
from tubescf.output import check_free


def gauges(arguments: Namespace) -> None:
    from tubescf.report.gauge_tables import gauge_summary

    outputs = arguments.plan, arguments.template, arguments.plot, arguments.report
    _check_outputs(arguments, outputs)
    options = given_flags(arguments, "loads", "mesh", "mesher", "applied", "sheet", "encoding")
    with stage_bar() as progress:
        found = tubescf.gauges(arguments.joint, arguments.gauges, progress=progress, **options)
        progress("Drawing", 0)
        if arguments.plan:
            found.save(arguments.plan, overwrite=arguments.force)
        if arguments.template:
            warnings = found.template(arguments.template, paper=arguments.paper, overwrite=arguments.force)
            found = replace(found, warnings=[*found.warnings, *warnings])
        if arguments.plot:
            from tubescf.report.figures import save_figure

            save_figure(found.plot(), arguments.plot, arguments.force)
        if arguments.report:
            found.report(arguments.report, overwrite=arguments.force)
    if arguments.json:
        print_json(found.to_dict())
    else:
        print_parts(gauge_summary(found))
    print_written(*outputs)


def _check_outputs(arguments: Namespace, outputs: tuple[str | None, ...]) -> None:
    """Before the solve, so that a slip costs no time."""
    paths = [Path(path).resolve() for path in (arguments.joint, arguments.gauges, *outputs) if path]
    for path in filter(None, outputs):
        if paths.count(Path(path).resolve()) > 1:
            raise InputError(f"{path} is named twice, and would be overwritten. Choose another name.")
        check_free(path, arguments.force)
    if arguments.plan:
        from tubescf.laboratory.saving import check_table_name

        check_table_name(arguments.plan)
    if arguments.template:
        from tubescf.report.gauge_template import paper_size

        paper_size(arguments.template, arguments.paper)
    if arguments.plot:
        from tubescf.report.figures import check_figure_name

        check_figure_name(arguments.plot)
