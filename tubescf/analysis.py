"""The pipeline: mesh, solve, extract, compare."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil
from operator import call
from os import PathLike

import numpy as np

from tubescf.arrays import Ints
from tubescf.blas import single_threaded_blas
from tubescf.errors import AnalysisError, InputError
from tubescf.extraction.remarks import unread_angles, zone_warnings
from tubescf.extraction.scfs import scf_rows
from tubescf.geometry.remarks import ROOT_NOT_ASSESSED, weld_warnings
from tubescf.joint.files import as_joint
from tubescf.joint.loads import BASES, load_cases
from tubescf.joint.meshers import AUTO
from tubescf.joint.model import Joint
from tubescf.joint.place_names import weld_name
from tubescf.joint.remarks import frame_warnings, joint_warnings
from tubescf.joint.scf import girth_number
from tubescf.joint.variants import bonded_twin, running_on
from tubescf.machine import cores
from tubescf.meshing.density import PRESETS, REFINEMENTS, Density
from tubescf.model import Model
from tubescf.notch.stress import notch_rows
from tubescf.reading.values import choice, optional_tolerance, whole_number
from tubescf.refinement import cells_to_raise
from tubescf.result import MeshSummary, Result
from tubescf.solver.statics import Solution
from tubescf.solver.team import Team
from tubescf.validation.formulae import compare, formulae

Progress = Callable[[str, float], None]  # the stage, and the share of it that is done
LARGE_ERROR = 0.05  # of a governing SCF: about a sixth of the fatigue life
_MOST_THREADS = 8
_MOST_RAISES = 3  # of the order on one mesh
_WORTH_RAISING = 0.8  # a raise that leaves more than this share of the error is the last on its mesh
_NEGLIGIBLE_ERROR = 0.05  # of the nominal stress


@dataclass(frozen=True)
class Request:
    """What to solve and to read, on any mesh."""

    joint: Joint
    loads: Sequence[str]
    forces: str = "model"
    root: bool = False
    scene: bool = False
    threads: int | None = None
    progress: Progress = lambda stage, share: None
    mesher: str = AUTO
    notch: bool = False


def analyse(
    joint: Joint | str | PathLike[str],
    loads: Iterable[str] | None = None,
    *,
    mesh: str = "normal",
    tolerance: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    scene: bool = False,
    forces: str = "model",
    root: bool = False,
    mesher: str = AUTO,
    notch: bool = False,
) -> Result:
    """FE SCFs of a joint or a joint file, beside the formulae.

    With a plate or a fill the result is the separated answer, and its `bonded` is the other.

    Parameters
    ----------
    loads
        Names of load cases. By default, axial force and both moments on each member, and their usual combinations.
    mesh
        `coarse`, `normal` or `fine`.
    tolerance
        Refine until the governing SCFs' estimated errors are within this share. The result says whether they are.
    progress
        Called with the stage and the share of it that is done, perhaps from other threads.
    scene
        Keep the surface stresses, for pictures.
    forces
        `model`: the model's chord carries the braces' forces to its supports. `frame`: each load is a section force
        at the joint, and the chord runs on.
    root
        Also read the inner surfaces at each fused weld root.
    mesher
        `sweep`, `solid`, or `auto`, which takes the solid mesher where the quicker sweep mesher fails.
    notch
        Also give the effective notch stress at toes and roots, rounded as the joint's own `notch` says.
    """
    joint = as_joint(joint)
    forces = choice("forces", forces, BASES)
    names = list(REFINEMENTS)
    first, *finer = names[names.index(choice("mesh", mesh, PRESETS)) :]
    tolerance = optional_tolerance(tolerance)
    request = Request(
        joint,
        [case.name for case in load_cases(joint, loads, forces)],
        forces,
        bool(root),
        scene,
        None if threads is None else whole_number("threads", threads, 1, 1024),
        progress or Request.progress,
        mesher,
        bool(notch),
    )
    if notch and joint.layout.features:
        raise InputError(
            f"notch: the welds' sub-models are for plain joints, and this one has {joint.layout.features[0]}. "
            "Leave it out."
        )
    result = _refined(request, [first, *finer], tolerance)
    twin = bonded_twin(joint)
    if twin is None:
        return result
    bonded = _refined(replace(request, joint=twin), [first, *finer], tolerance)
    usual = {*result.warnings, *joint_warnings(twin)}
    own = [f"Bonded: {text}" for text in bonded.warnings if text not in usual]
    return replace(result, bonded=bonded, warnings=[*result.warnings, *own])


def _refined(request: Request, meshes: Sequence[str], tolerance: float | None) -> Result:
    steps = _refinements(request, meshes, tolerance)
    result = next(steps)
    obstacle = "There is no finer mesh."
    try:
        while result.tolerance_met is False:
            result = next(steps)
    except StopIteration:
        pass
    except AnalysisError as error:
        obstacle = f"A finer model failed: {error}"
    return replace(result, warnings=[*_error_warnings(result, obstacle), *result.warnings])


def _refinements(request: Request, meshes: Sequence[str], tolerance: float | None) -> Iterator[Result]:
    """Ever better results. On each mesh, the order rises where the error is, for as long as that helps."""
    for name in meshes:
        model = meshed(request, name, REFINEMENTS[name])
        allowances = model.allowances
        last_error = np.inf
        for _ in range(_MOST_RAISES + 1):
            result = replace(solved(request, name, model, allowances), tolerance=tolerance)
            yield result
            if result.relative_error > _WORTH_RAISING * last_error:
                break
            last_error = result.relative_error
            raised = model.raised(allowances, cells_to_raise(model.mesh, result))
            if np.array_equal(raised, allowances):
                break
            allowances = raised


def meshed(request: Request, name: str, density: Density) -> Model:
    request.progress(f"Meshing ({name})", 0)
    with single_threaded_blas():
        return Model.of(modelled_for(request.joint, request.forces), density, request.root, request.mesher)


def solved(
    request: Request,
    name: str,
    model: Model,
    allowances: Ints,
    also_read: Callable[[Solution, Solution], None] = lambda solution, companion: None,
) -> Result:
    """The companion, for the error estimate, has an allowance of one less in every cell."""
    joint = model.geometry.joint
    cases = load_cases(joint, request.loads, request.forces)
    read_out = model.read_out
    with single_threaded_blas():
        notch_read_out = model.notch_read_out if request.notch else None
    request.progress("Solving", 0)
    with single_threaded_blas(), Team(request.threads or min(cores(), _MOST_THREADS)) as team:
        # The companion comes first, so that the two factors are never in memory together. Lighter work runs beside.
        first = [lambda: model.problem(cases, allowances), lambda: model.problem(cases, allowances - 1).solve(team)]
        problem, companion = team.map(call, first)
        on_progress = partial(request.progress, "Solving")
        second = [
            lambda: problem.solve(team, on_progress),
            lambda: read_out.read(companion),
            lambda: summarise(name, model),
        ]
        solution, lower, summary = team.map(call, second)
        request.progress("Reading stresses", 0)
        toes = read_out.stresses(request.loads, read_out.read(solution, team), lower)
        also_read(solution, companion)
        on_progress = partial(request.progress, "Solving the welds")
        notches = notch_read_out and notch_read_out.read(request.loads, solution, companion, team, on_progress)
        summary = replace(summary, unknowns=3 * len(solution.space.carriers))
        scene = None
        if request.scene:
            from tubescf.extraction.scene import scene_of  # its imports would slow every start

            scene = scene_of(model.geometry, model.mesh, solution)

    unread = unread_angles(model.toes, model.read_out.unread())
    rows = scf_rows(joint, cases, toes, set(unread))
    scf = [row for row in rows if girth_number(row.side) is None]
    warnings = model_warnings(request.joint, replace(model, zones=list(read_out.zones)))
    for (brace, side), angles in unread.items():
        where = weld_name(brace, side).capitalize()
        warnings.append(f"{where}: no SCF is given at {angles}, and the peak may lie there.")
    result = Result(
        joint=request.joint,
        changed=None if joint is request.joint else joint,
        forces=request.forces,
        scf=scf,
        girth=[row for row in rows if girth_number(row.side) is not None],
        formulae=compare(formulae(joint, request.loads, forces=request.forces), scf),
        warnings=warnings,
        toes=toes,
        mesh=summary,
        imbalance=solution.imbalance,
        work=solution.work,
        scene=scene,
    )
    if not notches:
        return result
    return replace(
        result,
        notch=list(notch_rows(joint, cases, notches.along)),
        notches=notches.along,
        notch_sections=notches.sections,
        warnings=[*(text for text in warnings if text != ROOT_NOT_ASSESSED), *notches.warnings],
    )


def mesh_only(joint: Joint, preset: str, mesher: str = AUTO) -> Result:
    name = choice("mesh", preset, PRESETS)
    model = meshed(Request(joint, (), mesher=mesher), name, PRESETS[name])
    return Result(joint, warnings=model_warnings(joint, model), mesh=summarise(name, model))


def modelled_for(joint: Joint, forces: str) -> Joint:
    return running_on(joint) if forces == "frame" else joint


def summarise(name: str, model: Model) -> MeshSummary:
    mesh = model.mesh
    elements = sum(len(block) for block in mesh.cells.values())
    return MeshSummary(
        name,
        mesh.order,
        mesh.dofs,
        elements,
        len(mesh.mirrors),
        mesh.min_scaled_jacobian(),
        mesh.volume(),
        mesher=model.mesher,
    )


def model_warnings(given: Joint, model: Model) -> list[str]:
    changes = frame_warnings(given, model.geometry.joint)
    of_zones = zone_warnings(model.toes, model.zones)
    return [*changes, *joint_warnings(given), *weld_warnings(model.geometry), *of_zones]


def _error_warnings(result: Result, obstacle: str) -> Iterator[str]:
    if result.tolerance_met is False:
        yield (
            f"The tolerance of {result.tolerance:g} was not met: the estimated error is "
            f"{result.relative_error:.2g}. {obstacle}"
        )
        return
    doubtful = [row for row in result.governing if row.error > max(LARGE_ERROR * abs(row.value), _NEGLIGIBLE_ERROR)]
    if doubtful:
        worst = max(doubtful, key=lambda row: row.error / abs(row.value))
        yield (
            f"A governing SCF has a large mesh error: {worst.value:.2f} ±{ceil(100 * worst.error) / 100:.2f} "
            f"under {worst.load}, at {weld_name(worst.brace, worst.side)}. Use --tolerance, or a finer --mesh."
        )
