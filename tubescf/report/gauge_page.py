"""The report of a specimen's gauges."""

from tubescf.laboratory.comparison import Comparison
from tubescf.laboratory.developments import developments
from tubescf.report import drawings, gauge_tables
from tubescf.report.gauge_template import layout_figure
from tubescf.report.html import blocks, embedded, render
from tubescf.report.plots.gauges import highest_steps, parity, strip_panels
from tubescf.report.terminal.description import details
from tubescf.report.terminal.warnings import merged_warnings

_IN_FIGURE = 9  # strips
_MOST_STRIPS = 72


def gauge_page(found: Comparison) -> str:
    joint = found.result.modelled
    strips = highest_steps(found.strips)
    shown = strips[:_MOST_STRIPS]
    has_readings = any(row.measured is not None for row in found.gauges)
    return render(
        "gauges.html",
        title=found.result.joint.name or f"{joint.type} joint",
        headline=gauge_tables.headline(found),
        description=str(details(found.result)),
        joint=joint,
        warnings=merged_warnings(found.warnings),
        parity=embedded(parity(found)) if has_readings else None,
        agreement=blocks(gauge_tables.agreement_table(found)),
        strips=blocks(gauge_tables.strip_table(found)),
        strip_plots=[
            embedded(strip_panels(found, shown[n : n + _IN_FIGURE])) for n in range(0, len(shown), _IN_FIGURE)
        ],
        strips_left_out=len(strips) - len(shown),
        forces=blocks(gauge_tables.force_table(found))[1:],
        sketch=embedded(drawings.sketch(joint, False)),
        layouts=[
            embedded(layout_figure(wall)) | {"width": None} for wall in developments(found.geometry, found.places)[0]
        ],
        strains=blocks(gauge_tables.strain_table(found)),
    )
