"""The section of a joint's report on what its SCFs depend on."""

from markupsafe import Markup

from tubescf.report.html import blocks, embedded, render
from tubescf.report.plots.tornado import tornadoes
from tubescf.report.sensitivity_tables import sensitivity_table
from tubescf.report.terminal.warnings import merged_warnings
from tubescf.variation.effects import Sensitivity


def sensitivity_section(found: Sensitivity) -> Markup:
    page = render(
        "sensitivity.html",
        settings=found.result.joint.extrapolation,
        table=blocks(sensitivity_table(found, everything=True)),
        tornadoes=embedded(tornadoes(found, None)),
        warnings=merged_warnings(found.warnings),
    )
    return Markup(page)  # the template has escaped its values
