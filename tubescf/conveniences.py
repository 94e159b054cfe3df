"""The methods of `Result`, `Dataset` and other results that plot, save or report.

They reach layers above their classes, and load heavy libraries, so each imports when it is called. This is the only
module that may import upwards.
"""

from os import PathLike
from typing import TYPE_CHECKING, Any

from tubescf.output import writing

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from tubescf.assessment.fatigue.life import Fatigue
    from tubescf.assessment.static.resistance import Static
    from tubescf.second_opinion import Verification


class ResultMethods:
    def influence(self: Any) -> "pd.DataFrame":
        """Hot-spot stress in MPa at every point, for 1 kN or 1 kNm of each load."""
        from tubescf.assessment.frames import influence

        return influence(self)

    def flexibility(self: Any) -> "pd.DataFrame":
        """Local joint flexibility of the braces, with that of the beams taken away."""
        from tubescf.assessment.frames import flexibility

        return flexibility(self)

    def plot(self: Any, kind: str = "toe", load: str | None = None, brace: int | None = None) -> "Figure":
        """A matplotlib figure.

        `kind` is `toe`, `extrapolation`, `through-wall`, `carry-over`, `formulae`, `sketch`, `cut`, `notch` or
        `notch-section`.
        """
        from tubescf.report.plots import plot

        return plot(self, kind, load, brace)

    def view(self: Any, load: str | None = None, *, window: bool = False) -> None:
        """The mesh and its stresses in 3D: in a window, or in a notebook under the cell unless `window` is set."""
        from tubescf.report import viewer, views

        if viewer.in_notebook() and not window:
            viewer.show_in_notebook(self, load)
        else:
            views.view(self, load)

    def report(
        self: Any,
        path: str | PathLike[str],
        *,
        fatigue: "Fatigue | None" = None,
        static: "Static | None" = None,
        verification: "Verification | None" = None,
        overwrite: bool = False,
    ) -> None:
        """Write one self-contained HTML page."""
        from tubescf.report.joint_page import joint_page

        with writing(path, overwrite) as draft:
            draft.write_text(joint_page(self, fatigue, static, verification), "utf-8")

    def _repr_html_(self: Any) -> str:
        from tubescf.report.html import notebook_view

        return notebook_view(self)

    def save(self: Any, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Store everything, for `read_result`. The file is a NumPy .npz archive."""
        from tubescf.storage import to_bytes

        with writing(path, overwrite) as draft:
            draft.write_bytes(to_bytes(self))


class ComparisonMethods:
    def plot(self: Any, kind: str | None = None, load: str | None = None, brace: int | None = None) -> "Figure":
        """A matplotlib figure: `parity`, or `extrapolation`, which is the default where nothing was measured."""
        from tubescf.report.plots.gauges import plot_gauges

        return plot_gauges(self, kind, load, brace)

    def template(self: Any, path: str | PathLike[str], *, paper: str = "A4", overwrite: bool = False) -> list[str]:
        """Write a PDF to print at full size, on `A4`, `A3`, `letter` or `tabloid`. Returns any warnings."""
        from tubescf.report.gauge_template import write_template

        return write_template(self, path, paper, overwrite)

    def report(self: Any, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write one self-contained HTML page."""
        from tubescf.report.gauge_page import gauge_page

        with writing(path, overwrite) as draft:
            draft.write_text(gauge_page(self), "utf-8")

    def _repr_html_(self: Any) -> str:
        from tubescf.report.gauge_tables import gauge_summary
        from tubescf.report.html import blocks, render

        return render("notebook.html", parts=blocks(gauge_summary(self)))


class VerificationMethods:
    def report(self: Any, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the joint's report, with both meshers' peaks in it."""
        self.sweep.report(path, verification=self, overwrite=overwrite)

    def _repr_html_(self: Any) -> str:
        from tubescf.report.html import blocks, render
        from tubescf.report.verification_tables import verification_summary

        return render("notebook.html", parts=blocks(verification_summary(self)))


class SensitivityMethods:
    def plot(self: Any, load: str | None = None) -> "Figure":
        """A matplotlib figure: a tornado for each governing SCF, or for the highest where they are many."""
        from tubescf.report.plots.tornado import tornadoes

        return tornadoes(self, load)

    def report(
        self: Any,
        path: str | PathLike[str],
        *,
        fatigue: "Fatigue | None" = None,
        static: "Static | None" = None,
        overwrite: bool = False,
    ) -> None:
        """Write the joint's HTML page, with a section on what its SCFs depend on."""
        from tubescf.report.joint_page import joint_page
        from tubescf.report.sensitivity_section import sensitivity_section

        with writing(path, overwrite) as draft:
            draft.write_text(joint_page(self.result, fatigue, static, sensitivity=sensitivity_section(self)), "utf-8")

    def _repr_html_(self: Any) -> str:
        from tubescf.report.html import blocks, render
        from tubescf.report.sensitivity_tables import sensitivity_summary

        return render("notebook.html", parts=blocks(sensitivity_summary(self, everything=True)))


class DatasetMethods:
    def report(self: Any, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write one self-contained HTML page."""
        from tubescf.report.study_page import study_page

        with writing(path, overwrite) as draft:
            draft.write_text(study_page(self), "utf-8")


class FitMethods:
    def plot(self: Any) -> "Figure":
        """A matplotlib figure of FE against the fit's held-out predictions, and against published formulae."""
        from tubescf.report.study_plots import parity_of_fits

        return parity_of_fits([self])

    def _repr_html_(self: Any) -> str:
        from tubescf.report.html import blocks, render
        from tubescf.report.study_tables import fit_summary

        return render("notebook.html", parts=blocks(fit_summary(self)))
