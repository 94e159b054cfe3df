"""What an analysis returns, and its JSON form."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from tubescf import __version__
from tubescf.errors import InputError
from tubescf.joint.files import FORMAT, joint_to_dict
from tubescf.joint.model import Joint
from tubescf.joint.ratios import parameters
from tubescf.joint.scf import Scf
from tubescf.output import writing
from tubescf.reading.values import suggest
from tubescf.validation.rows import FormulaValue

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from tubescf.arrays import Floats
    from tubescf.assessment.fatigue.life import Fatigue
    from tubescf.assessment.static.resistance import Static
    from tubescf.extraction.hotspot import ToeStress
    from tubescf.extraction.scene import Scene


@dataclass(frozen=True)
class MeshSummary:
    preset: str
    order: int
    dofs: int  # of the meshed part
    elements: int
    mirror_planes: int  # the whole joint is 2 ** mirror_planes times the meshed part
    min_scaled_jacobian: float
    volume: float  # of the whole joint, mm^3


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    joint: Joint
    scf: Sequence[Scf] = ()
    formulae: Sequence[FormulaValue] = ()
    warnings: Sequence[str] = ()
    toes: Sequence["ToeStress"] = field(default=())
    mesh: MeshSummary | None = None
    imbalance: float | None = None  # the largest share of a load that the equilibrium check found left over
    tolerance: float | None = None
    work: "Floats | None" = None  # (loads, loads), N mm: each load case through each one's displacements
    scene: "Scene | None" = None
    version: str = __version__  # of the release that solved it

    def __repr__(self) -> str:
        return f"<Result of {self.joint.name or self.joint.type + ' joint'}: {len(self.scf)} SCFs>"

    @property
    def governing(self) -> list[Scf]:
        """For each load, the toe peaks that reach at least half of its highest."""
        peaks = [row for row in self.scf if row.position == "max"]
        highest = {row.load: abs(row.value) for row in sorted(peaks, key=lambda row: abs(row.value))}
        return [row for row in peaks if abs(row.value) >= highest[row.load] / 2]

    @property
    def relative_error(self) -> float:
        """The largest estimated error of a governing SCF, as a share of its value."""
        return max((row.error / abs(row.value) for row in self.governing if row.value), default=0.0)

    @property
    def tolerance_met(self) -> bool | None:
        return None if self.tolerance is None else self.relative_error <= self.tolerance

    def superpose(self, loads: Mapping[str, float]) -> list["Floats"]:
        """Hot-spot stress components (points, 3) in MPa on each of `toes`, under multiples of the load cases."""
        solved = self.toes[0].loads
        for name in loads:
            if name not in solved:
                raise InputError(f"{name!r} was not solved.{suggest(name, solved)} Use: {', '.join(solved)}.")
        factors = [loads.get(name, 0.0) for name in solved]
        return [toe.hot_spot.transpose(1, 2, 0) @ factors for toe in self.toes]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each FE SCF."""
        import pandas as pd

        return pd.DataFrame([asdict(row) | {"notes": "; ".join(row.notes)} for row in self.scf])

    def influence(self) -> "pd.DataFrame":
        """Hot-spot stress in MPa at every point, for 1 kN or 1 kNm of each load."""
        from tubescf.assessment.frames import influence

        return influence(self)

    def flexibility(self) -> "pd.DataFrame":
        """Local joint flexibility of the braces, with that of the beams taken away."""
        from tubescf.assessment.frames import flexibility

        return flexibility(self)

    def plot(self, kind: str = "toe", load: str | None = None, brace: int | None = None) -> "Figure":
        """A matplotlib figure: `toe`, `extrapolation`, `formulae`, `sketch` or `cut`."""
        from tubescf.report.plots import plot

        return plot(self, kind, load, brace)

    def view(self, load: str | None = None) -> None:
        """The mesh and its stresses in a window."""
        from tubescf.report.views import view

        view(self, load)

    def report(
        self,
        path: str | PathLike[str],
        *,
        fatigue: "Fatigue | None" = None,
        static: "Static | None" = None,
        overwrite: bool = False,
    ) -> None:
        """Write one self-contained HTML page."""
        from tubescf.report.joint_page import joint_page

        with writing(path, overwrite) as draft:
            draft.write_text(joint_page(self, fatigue, static), "utf-8")

    def _repr_html_(self) -> str:
        from tubescf.report.html import notebook_view

        return notebook_view(self)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Store everything, for `read_result`. The file is a NumPy .npz archive."""
        from tubescf.storage import to_bytes

        with writing(path, overwrite) as draft:
            draft.write_bytes(to_bytes(self))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        found: dict[str, Any] = {
            "format": FORMAT,
            "version": self.version,
            "input": joint_to_dict(self.joint),
            "parameters": parameters(self.joint),
            "scf": [asdict(row) | {"notes": list(row.notes)} for row in self.scf],
            "formulae": [asdict(row) | {"notes": list(row.notes)} for row in self.formulae],
            "warnings": list(self.warnings),
        }
        if self.mesh is not None:
            summary = asdict(self.mesh)
            found |= {"mesh": summary.pop("preset")} | summary
        if self.scf:
            names = ("imbalance", "relative_error", "tolerance", "tolerance_met")
            found |= {name: getattr(self, name) for name in names}
        return found
