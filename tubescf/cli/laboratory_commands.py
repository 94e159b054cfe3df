"""The command for a specimen's strain gauges."""

from argparse import Namespace

import tubescf
from tubescf.cli.commands import given_flags
from tubescf.cli.console import print_json, print_parts, stage_bar


def gauges(arguments: Namespace) -> None:
    from tubescf.report.gauge_tables import gauge_summary

    options = given_flags(arguments, "mesh", "applied", "sheet", "encoding")
    with stage_bar() as progress:
        found = tubescf.gauges(arguments.joint, arguments.gauges, progress=progress, **options)
    if arguments.json:
        print_json(found.to_dict())
    else:
        print_parts(gauge_summary(found))
