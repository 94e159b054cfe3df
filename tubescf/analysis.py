"""The pipeline: mesh, solve, extract, compare."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike

from tubescf.blas import single_threaded_blas
from tubescf.errors import AnalysisError
from tubescf.extraction.hotspot import ReadOut
from tubescf.extraction.scene import scene_of
from tubescf.extraction.scfs import scf_rows, zone_warnings
from tubescf.geometry.remarks import weld_warnings
from tubescf.joint.files import as_joint
from tubescf.joint.loads import LoadCase, load_cases
from tubescf.joint.model import Joint
from tubescf.mesh.mesh import Mesh
from tubescf.meshing.density import PRESETS, REFINEMENTS, Density
from tubescf.model import Model
from tubescf.reading.values import choice, optional_tolerance, within
from tubescf.result import MeshSummary, Result
from tubescf.validation.formulae import compare, formulae

Progress = Callable[[str, float], None]  # the stage, and the share of it that is done


def analyse(
    joint: Joint | str | PathLike[str],
    loads: Iterable[str] | None = None,
    *,
    mesh: str = "normal",
    tolerance: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    scene: bool = False,
) -> Result:
    """FE SCFs of a joint or a joint file, beside the formulae.

    With a `tolerance`, the mesh is refined until the governing SCFs' estimated errors are within that share of
    their values. The result says whether they are. With `scene`, it keeps the surface stresses for pictures.
    """
    joint = as_joint(joint)
    cases = load_cases(joint, loads)
    names = list(REFINEMENTS)
    first, *finer = names[names.index(choice("mesh", mesh, PRESETS)) :]
    tolerance = optional_tolerance(tolerance)
    threads = None if threads is None else int(within("threads", threads, 1, 1024, ""))

    def on_mesh(name: str) -> Result:
        result = analyse_once(joint, cases, name, REFINEMENTS[name], threads, progress, scene)
        return replace(result, tolerance=tolerance)

    result, obstacle = on_mesh(first), "There is no finer mesh."
    for name in finer:
        if result.tolerance_met is False:
            try:
                result = on_mesh(name)
            except AnalysisError as error:
                obstacle = f"The {name} mesh failed: {error}"
                break
    if result.tolerance_met is False:
        missed = f"The tolerance of {tolerance:g} was not met: the estimated error is {result.relative_error:.2g}."
        result = replace(result, warnings=[f"{missed} {obstacle}", *result.warnings])
    return result


def analyse_once(
    joint: Joint,
    cases: list[LoadCase],
    name: str,
    density: Density,
    threads: int | None = None,
    progress: Progress | None = None,
    scene: bool = False,
) -> Result:
    report = progress or (lambda stage, share: None)
    # The solver runs threads of its own, which BLAS's would only fight.
    with single_threaded_blas():
        report(f"Meshing ({name})", 0)
        model = Model.of(joint, density)
        report("Solving", 0)
        solution = model.solve(model.mesh, cases, threads, partial(report, "Solving"))
        report("Estimating errors", 0)
        lower = model.mesh.with_order(density.order - 1)
        companion = model.solve(lower, cases, threads, partial(report, "Estimating errors"))
        report("Reading stresses", 0)
        read_out = ReadOut(model.mesh, model.toes, model.zones)
        toes = read_out.extrapolate(
            [case.name for case in cases],
            read_out.readings(model.mesh, solution, joint.material),
            read_out.readings(lower, companion, joint.material),
        )
        summary = summarise(name, model.mesh)
        pictured = scene_of(model.geometry, model.mesh, solution) if scene else None
    incomplete = {(t.brace, t.side) for t, z in zip(model.toes, model.zones, strict=True) if not z.readable.all()}
    scf = scf_rows(joint, cases, toes, incomplete)
    compared = compare(formulae(joint, [case.name for case in cases]), scf)
    return Result(
        joint, scf, compared, _warnings(model), toes, summary, solution.imbalance, None, solution.work, pictured
    )


def mesh_only(joint: Joint, preset: str) -> Result:
    name = choice("mesh", preset, PRESETS)
    with single_threaded_blas():
        model = Model.of(joint, PRESETS[name])
        return Result(joint, warnings=_warnings(model), mesh=summarise(name, model.mesh))


def summarise(name: str, mesh: Mesh) -> MeshSummary:
    elements = sum(len(block) for block in mesh.cells.values())
    return MeshSummary(
        name, mesh.order, mesh.dofs, elements, len(mesh.mirrors), mesh.min_scaled_jacobian(), mesh.volume()
    )


def _warnings(model: Model) -> list[str]:
    return [*weld_warnings(model.geometry), *zone_warnings(model.toes, model.zones)]
