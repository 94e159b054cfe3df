"""The commands that give a verdict on one joint."""

from argparse import Namespace
from typing import Any

import tubescf
from tubescf.cli.commands import given_flags
from tubescf.cli.console import print_json, print_parts, print_written, stage_bar
from tubescf.output import check_free


def fatigue(arguments: Namespace) -> None:
    from tubescf.report.assessment_tables import comparison_summary, fatigue_summary

    if arguments.report:
        check_free(arguments.report, arguments.force)
    other = arguments.compare and tubescf.read_joint(arguments.compare)
    options = given_flags(arguments, "source", "curve", "forces", "root", "notch")
    with stage_bar() as progress:
        solving: dict[str, Any] = given_flags(arguments, "mesh", "mesher") | {"progress": progress}
        life = tubescf.fatigue(arguments.joint, **solving, scene=bool(arguments.report), **options)
        rival = other and life.of(other, **solving)
        if arguments.report:
            progress("Drawing", 0)
            life.result.report(arguments.report, fatigue=life, overwrite=arguments.force)
    if arguments.json:
        compared = {"compared": rival.to_dict(), "differences": life.differences(rival)} if rival else {}
        print_json(life.to_dict() | compared)
    else:
        print_parts(fatigue_summary(life, arguments.all))
        if rival:
            print_parts(["", *fatigue_summary(rival, arguments.all), *comparison_summary(life, rival)])
    print_written(arguments.report)


def static(arguments: Namespace) -> None:
    resistance = tubescf.static(arguments.joint)
    if arguments.report:
        result = tubescf.Result(resistance.joint, formulae=tubescf.formulae(resistance.joint))
        result.report(arguments.report, static=resistance, overwrite=arguments.force)
    if arguments.json:
        print_json(resistance.to_dict())
    else:
        from tubescf.report.assessment_tables import static_summary

        print_parts(static_summary(resistance))
    print_written(arguments.report)
