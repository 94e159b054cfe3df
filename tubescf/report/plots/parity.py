"""One joint's FE values against the formulae."""

import numpy as np
from matplotlib.figure import Figure

from tubescf.errors import InputError
from tubescf.report.figures import legend_below, panels, parity_lines, scatter_by_validity, styled
from tubescf.report.plots.peaks import Shown
from tubescf.result import Result
from tubescf.validation.formulae import SOURCES


@styled
def against_formulae(result: Result, shown: Shown) -> Figure:
    wanted = {(case.name, brace) for case, brace in shown}
    rows = [row for row in result.formulae if row.ratio is not None and (row.load, row.brace) in wanted]
    if not rows:
        raise InputError("No published formula covers this joint under these loads, so there is nothing to plot.")
    figure, (axes,) = panels(1, 2.5)
    for number, (source, label) in enumerate(SOURCES.items()):
        if own := [(row.value, abs(row.fe or 0), row.valid) for row in rows if row.source == source]:
            x, y, valid = np.transpose(own)
            scatter_by_validity(axes, x, y, valid > 0, number, label)
    parity_lines(axes, max(max(row.value, abs(row.fe or 0)) for row in rows))
    axes.set(xlabel="Formula SCF", ylabel="FE SCF")
    legend_below(figure)
    return figure
