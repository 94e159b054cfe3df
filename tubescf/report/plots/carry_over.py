"""How much a load on one brace stresses the welds of the others."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tubescf.arrays import Floats
from tubescf.errors import InputError
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import LoadCase
from tubescf.joint.scf import TOE_SIDES
from tubescf.report.figures import INK, WIDTH, styled
from tubescf.result import Result

_CELL = 0.27  # inches
_MARGINS = 0.85  # inches round a matrix, for its title and labels
_DARK = 0.6  # of the colour scale, beyond which figures are white


def single_brace_cases(cases: Sequence[LoadCase]) -> list[LoadCase]:
    return [case for case in cases if len(case.amounts) == 1 and CHORD not in case.amounts]


def carry_over_matrix(result: Result, cases: Sequence[LoadCase]) -> Floats:
    """(cases, braces): the greatest magnitude of an SCF at any toe, over the loaded brace's nominal stress."""
    rows = {case.name: number for number, case in enumerate(cases)}
    matrix = np.full((len(cases), len(result.modelled.layout.braces)), np.nan)
    for scf in result.scf:
        if scf.load in rows and scf.position == "max" and scf.side in TOE_SIDES:
            at = rows[scf.load], scf.brace - 1
            matrix[at] = np.fmax(matrix[at], abs(scf.value))
    return matrix


@styled
def carry_over(result: Result, cases: Sequence[LoadCase]) -> Figure:
    """A matrix for each action."""
    braces = len(result.modelled.layout.braces)
    by_action: dict[str, list[LoadCase]] = {}
    for case in single_brace_cases(cases):
        by_action.setdefault(case.action, []).append(case)
    if braces < 2 or not by_action:
        raise InputError("Carry-over needs two braces or more, and a load on one of them alone, such as axial-1.")
    columns = min(len(by_action), 3 if braces <= 6 else 2)
    rows = -(-len(by_action) // columns)
    height = max(map(len, by_action.values())) * _CELL + _MARGINS
    width = min(WIDTH, columns * (1.6 * braces * _CELL + _MARGINS))
    figure = Figure(figsize=(width, rows * height), layout="constrained")
    for number, (action, own) in enumerate(by_action.items(), 1):
        axes = figure.add_subplot(rows, columns, number)
        _draw_matrix(axes, carry_over_matrix(result, own), [next(iter(case.amounts)) for case in own])
        axes.set(title=action, xlabel="At the toes of brace", ylabel="Loaded brace")
    return figure


def _draw_matrix(axes: Axes, matrix: Floats, loaded: list[int]) -> None:
    top = np.nanmax(matrix)
    rows, columns = matrix.shape
    axes.pcolormesh(np.arange(columns + 1) + 0.5, np.arange(rows + 1) - 0.5, matrix, cmap="Blues", vmin=0, vmax=top)
    for (row, column), value in np.ndenumerate(matrix):
        axes.text(
            column + 1,
            row,
            f"{value:.2f}" if columns <= 6 else f"{value:.1f}",
            ha="center",
            va="center",
            fontsize=7 if columns <= 6 else 6,
            color="white" if value > _DARK * top else INK,
            fontweight="bold" if loaded[row] == column + 1 else "normal",
        )
    axes.set(xticks=range(1, columns + 1), yticks=range(rows), yticklabels=loaded, ylim=(rows - 0.5, -0.5))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
