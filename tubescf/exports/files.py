"""Files for other programs."""

import json
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from tubescf.analysis import analyse
from tubescf.arrays import Floats
from tubescf.blas import single_threaded_blas
from tubescf.errors import InputError
from tubescf.exports.cards import mesh_nodes_last
from tubescf.exports.deck import deck_lines
from tubescf.exports.quadratic import QuadraticModel
from tubescf.extraction.fields import nodal_strains, stresses
from tubescf.joint.files import as_joint
from tubescf.joint.loads import LoadCase, load_cases
from tubescf.joint.model import Joint
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.output import writing
from tubescf.reading.values import choice
from tubescf.result import Result

_MESHIO_CELLS = {"hex": "hexahedron20", "wedge": "wedge15"}


def export(
    joint: Joint | str | PathLike[str],
    path: str | PathLike[str],
    loads: Iterable[str] | None = None,
    *,
    mesh: str = "normal",
    overwrite: bool = False,
    wedges: bool = False,
) -> None:
    """Write the whole joint as a deck (.inp), with displacements and stresses (.vtu), or as a mesh (.msh).

    For frame analysis, .csv has the influence matrix, and .json has that and the local joint flexibility.
    Meshes have only 20-node bricks. With `wedges` they also have 15-node wedges, which fewer programs read.
    """
    joint, path = as_joint(joint), Path(path)
    suffix, cases, density = path.suffix.lower(), load_cases(joint, loads), PRESETS[choice("mesh", mesh, PRESETS)]
    if suffix not in (".inp", ".vtu", ".msh", ".csv", ".json"):
        raise InputError(f"{path}: cannot export this kind of file. End the name with .csv, .json, .inp, .vtu or .msh.")
    with writing(path, overwrite) as draft, single_threaded_blas():
        if suffix in (".csv", ".json"):
            _write_for_frames(draft, analyse(joint, [case.name for case in cases], mesh=mesh))
        else:
            _write(draft, Model.of(joint, density), cases, wedges)


def _write_for_frames(path: Path, result: Result) -> None:
    if path.suffix.lower() == ".csv":
        result.influence().to_csv(path, index=False, float_format="%.7g")
        return
    content = {
        key: value for key, value in result.to_dict().items() if key in ("format", "version", "input", "warnings")
    }
    content |= {
        "flexibility": result.flexibility().to_dict("records"),
        "influence": result.influence().to_dict("records"),
    }
    path.write_text(json.dumps(content, indent=1), "utf-8")


def _write(path: Path, model: Model, cases: Sequence[LoadCase], wedges: bool) -> None:
    whole = QuadraticModel(model.geometry, model.mesh, wedges)
    if path.suffix.lower() == ".inp":
        with path.open("w", encoding="ascii", newline="\n") as file:
            file.writelines(f"{line}\n" for line in mesh_nodes_last(deck_lines(whole, cases)))
        return
    import meshio

    if wedges:
        meshio._mesh.topological_dimension.setdefault("wedge15", 3)  # missing from meshio 5.3.5
    cells = [(_MESHIO_CELLS[shape], block) for shape, block in whole.cells.items()]
    members = np.zeros(sum(len(block) for _, block in cells), np.int32)
    for number, chosen in enumerate(sets := whole.cell_sets().values()):
        members[chosen] = number
    by_block = np.split(members, np.cumsum([len(block) for _, block in cells])[:-1])
    if path.suffix.lower() == ".vtu":
        meshio.Mesh(whole.nodes, cells, fields(model, whole, cases), {"member": by_block}).write(path)
    else:
        tags = dict.fromkeys(("gmsh:physical", "gmsh:geometrical"), [block + 1 for block in by_block])
        names = {(f"brace-{n}" if n else "chord"): np.array([n + 1, 3]) for n in range(len(sets))}
        meshio.Mesh(whole.nodes, cells, cell_data=tags, field_data=names).write(path, "gmsh22", binary=False)


def fields(model: Model, whole: QuadraticModel, cases: Sequence[LoadCase]) -> dict[str, Floats]:
    """Displacement, stress (xx, yy, zz, xy, yz, xz) and von Mises stress at the nodes, for each load case."""
    solution = model.solve(model.mesh, cases)
    count = len(whole.mesh.nodes)
    u, strain, shares = np.zeros((count, 3, len(cases))), np.zeros((count, 3, 3, len(cases))), np.zeros(count)
    for image, (numbers, reflection) in enumerate(zip(whole.images, solution.mirrors.reflections, strict=True)):
        part = solution.in_image(image)
        u[numbers] = reflection @ _interpolated(whole, part)
        in_part = _interpolated(whole, nodal_strains(model.mesh, part))
        strain[numbers] += np.einsum("ia,nabl,jb->nijl", reflection, in_part, reflection, optimize=True)
        shares[numbers] += 1
    stress = stresses(strain / shares[:, None, None, None], model.geometry.joint.material)[whole.kept]
    found = {}
    for n, case in enumerate(cases):
        voigt = stress[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2], n]
        deviator = voigt[:, :3] - voigt[:, :3].mean(1, keepdims=True)
        found[f"displacement {case.name}"] = u[whole.kept, :, n]
        found[f"stress {case.name}"] = voigt
        found[f"von Mises {case.name}"] = np.sqrt(1.5 * np.sum(deviator**2, 1) + 3 * np.sum(voigt[:, 3:] ** 2, 1))
    return found


def _interpolated(whole: QuadraticModel, values: Floats) -> Floats:
    """From the nodes of the solved mesh to those of its quadratic cells."""
    return (whole.interpolation @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])
