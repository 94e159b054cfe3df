"""What each peak depends on, with the greatest effect on top."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tubescf.errors import InputError
from tubescf.joint.scf import Scf
from tubescf.reading.values import suggest
from tubescf.report.figures import COLOURS, INK, legend_below, panels, styled
from tubescf.report.plots.extrapolation import ZONE_COLOUR
from tubescf.report.sensitivity_tables import NAMES, highest_by
from tubescf.variation.effects import Effect, Sensitivity
from tubescf.variation.variants import BRACE_WALL, CHORD_WALL, WELD

_MOST_PANELS = 8
_ROW = 0.76  # of the distance between rows, that a factor's bars fill
_LESS_AND_MORE = {WELD: ("shorter", "longer")} | dict.fromkeys((CHORD_WALL, BRACE_WALL), ("thinner", "thicker"))
_LABEL_ROOM = 0.42  # of the bars' range, on each side


@styled
def tornadoes(found: Sensitivity, load: str | None) -> Figure:
    loads = list(dict.fromkeys(peak.load for peak in found.peaks))
    if load is not None and load not in loads:
        raise InputError(f"load = {load!r} was not solved.{suggest(str(load), loads)} Use: {', '.join(loads)}.")
    peaks = [peak for peak in found.peaks if load in (None, peak.load)]
    if not peaks:
        raise InputError("Every SCF is nil within its error, so there is nothing to plot.")
    for keys in (("load", "side"), ("load",)):
        if load is None and len(peaks) > _MOST_PANELS:
            peaks = highest_by(peaks, *keys)
    shown = sorted(peaks, key=lambda peak: -abs(peak.value))[:_MOST_PANELS]
    figure, grid = panels(len(shown), 2.1, columns=2)
    for axes, peak in zip(grid, (peak for peak in peaks if peak in shown), strict=True):
        _draw(axes, found, peak)
    if len(shown) < len(peaks):
        figure.suptitle(f"The {len(shown)} highest of {len(peaks)}", fontsize=8)
    legend_below(figure)
    return figure


def _label(effect: Effect) -> str:
    """In words, since a signed percentage at a bar's end would be taken for the bar's length."""
    if effect.factor not in _LESS_AND_MORE:
        return effect.variant
    less, more = _LESS_AND_MORE[effect.factor]
    return f"{effect.variant[1:]}\n{less if effect.variant.startswith('-') else more}"


def _draw(axes: Axes, found: Sensitivity, peak: Scf) -> None:
    error = 100 * peak.error / abs(peak.value)
    rows = {NAMES[f]: [(_label(row), 100 * row.change) for row in found.on(peak, f)] for f in found.factors}
    ends = {name: [0.0, *(change for _, change in bars)] for name, bars in rows.items()}
    ends["Mesh error"] = [-error, error]
    order = sorted(ends, key=lambda name: max(ends[name]) - min(ends[name]))
    axes.axvspan(-error, error, color=ZONE_COLOUR, linewidth=0)
    axes.barh(order.index("Mesh error"), 2 * error, _ROW / 2, -error, color=INK, label="Mesh error")
    for name, bars in rows.items():
        # Bars that point the same way share their row's height.
        is_split = len({change > 0 for _, change in bars}) < len(bars)
        for number, (label, change) in enumerate(bars):
            height = _ROW / len(bars) if is_split else _ROW
            y = order.index(name) + (_ROW / 2 - (number + 0.5) * height if is_split else 0)
            colour, meaning = (COLOURS[1], "Higher SCF") if change > 0 else (COLOURS[0], "Lower SCF")
            axes.barh(y, change, 0.94 * height, color=colour, label=meaning)
            offset, side = (2, "left") if change > 0 else (-2, "right")
            label = label.replace("\n", " ") if is_split else label
            axes.annotate(label, (change, y), (offset, 0), textcoords="offset points", ha=side, va="center", size=6)
    axes.axvline(0, color=INK, linewidth=0.6)
    low = min(map(min, ends.values()))
    high = max(map(max, ends.values()))
    axes.set_xlim(low - _LABEL_ROOM * (high - low), high + _LABEL_ROOM * (high - low))
    axes.set_yticks(range(len(order)), order)
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel("Change in the SCF, %", fontsize=7)
    axes.set_title(f"{peak.load}: brace {peak.brace}, {peak.side} side, SCF {peak.value:.2f}")
