"""An Abaqus and CalculiX input deck of the whole joint, in N, mm and MPa."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.linalg import qr

from tubescf.arrays import Floats, Ints
from tubescf.exports.quadratic import QuadraticModel
from tubescf.joint.loads import LoadCase
from tubescf.release import VERSION
from tubescf.solver import actions
from tubescf.solver.assembly import surface_quadrature
from tubescf.solver.loading import Load
from tubescf.solver.statics import Support

_COMMENT_WIDTH = 110  # CalculiX reads lines of up to 132 characters
_TERMS_IN_LINE = 4  # of an equation
_NIL_FACTOR = 1e-9
_ELEMENTS = {"hex": "C3D20R", "wedge": "C3D15", "tet": "C3D10"}


def deck_lines(model: QuadraticModel, cases: Sequence[LoadCase], remarks: Sequence[str]) -> Iterator[str]:
    """`remarks` are lines of ASCII text, for the deck's head."""
    joint = model.geometry.joint
    yield "*HEADING"
    yield f"tubescf {VERSION}, {joint.type} joint: {re.sub(r'[^A-Za-z0-9 ._()+-]', '_', joint.name)[:40]}"
    yield "** Units: N, mm, MPa. Each step is one load case, of 1 kN or 1 kNm on its first member."
    for remark in remarks:  # broken at spaces, so that its lines can be joined again
        yield from (f"** {line}" for line in textwrap.wrap(remark, _COMMENT_WIDTH, break_on_hyphens=False))

    # Each supported end moves rigidly with two spare nodes: one carries its translation, one its rotation,
    # both in the support's own axes.
    # They come first, since meshio keeps only the last *NODE card.
    supports = actions.supports(model.geometry, model.mesh)
    spare = {support: len(model.nodes) + 1 + 2 * n for n, support in enumerate(supports)}
    for support, node in spare.items():
        yield f"*NODE, NSET={_label(support.face)}_MOTION"
        yield from _node_lines(np.array([support.centre] * 2), node)
    yield "*NODE, NSET=NALL"
    yield from _node_lines(model.nodes, 1)
    first = 1
    for shape, block in model.cells.items():
        yield f"*ELEMENT, TYPE={_ELEMENTS[shape]}, ELSET=EALL"
        for row in np.column_stack([np.arange(first, first + len(block)), block + 1]).tolist():
            yield ",\n".join(_wrapped(row))
        first += len(block)
    for keyword, sets in (("NSET", model.node_sets()), ("ELSET", model.cell_sets())):
        for name, numbers in sets.items():
            yield f"*{keyword}, {keyword}={_label(name)}"
            yield from _wrapped((numbers + 1).tolist())
    for support, node in spare.items():
        yield from _rigid_face(model, support, node)
    yield "*MATERIAL, NAME=STEEL"
    yield "*ELASTIC"
    yield f"{joint.material.youngs_modulus:.10g}, {joint.material.poisson:.10g}"
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"
    for case, load in zip(cases, actions.loads(model.geometry, model.mesh, cases), strict=True):
        yield from _step(model, case, load, spare)


def _step(model: QuadraticModel, case: LoadCase, load: Load, spare: dict[Support, int]) -> Iterator[str]:
    forces = np.zeros_like(model.mesh.nodes)
    for face in load.faces:
        points, to_nodes = surface_quadrature(model.mesh, model.mesh.faces[face])
        forces += to_nodes @ load.traction(points)
    forces = model.without_face_centres(forces)

    yield f"** Load case {case.name}"
    yield f"*STEP, NAME={_label(case.name)}"
    yield "*STATIC"
    yield "*BOUNDARY, OP=NEW"
    on_spare: list[tuple[int, Floats]] = []
    for n, (support, node) in enumerate(spare.items()):
        nodes = model.nodes_of(support.face)
        # Under a load that balances itself, the first support only stops the joint drifting.
        free = np.full(6, n > 0) if load.floating else support.free
        moments = np.cross(model.nodes[nodes] - support.centre, forces[nodes])
        resultants = np.array([forces[nodes].sum(0), moments.sum(0)]) @ support.axes.T
        on_spare += zip((node, node + 1), resultants * free.reshape(2, 3), strict=True)
        yield from (f"{node + dof // 3}, {dof % 3 + 1}, {dof % 3 + 1}" for dof in np.flatnonzero(~free).tolist())
        forces[nodes] = 0
    if not spare:
        yield from (f"{dof // 3 + 1}, {dof % 3 + 1}, {dof % 3 + 1}" for dof in _pins(model.nodes).tolist())
    yield "*CLOAD, OP=NEW"
    loaded = np.flatnonzero(forces.any(1))
    for node, force in [*zip((loaded + 1).tolist(), forces[loaded], strict=True), *on_spare]:
        yield from (f"{node}, {i}, {value:.10e}" for i, value in enumerate(force, 1) if value)
    yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")


def _rigid_face(model: QuadraticModel, support: Support, spare: int) -> Iterator[str]:
    """Linear equations, since the two programs write rigid bodies differently."""
    yield "*EQUATION"
    for node in model.nodes_of(support.face).tolist():
        motions = np.vstack([support.axes, np.cross(support.axes, model.nodes[node] - support.centre)])
        for i in range(3):
            terms = [(node + 1, i + 1, 1.0)]
            terms += [(spare + k // 3, k % 3 + 1, -c) for k, c in enumerate(motions[:, i]) if abs(c) > _NIL_FACTOR]
            yield str(len(terms))
            written = [f"{n}, {dof}, {factor:.9e}" for n, dof, factor in terms]
            yield from (", ".join(written[at : at + _TERMS_IN_LINE]) for at in range(0, len(written), _TERMS_IN_LINE))


def _pins(nodes: Floats) -> Ints:
    """Six unknowns, far apart, that stop a free body drifting without loading it."""
    motions = [np.broadcast_to(axis, nodes.shape) * np.ptp(nodes) for axis in np.eye(3)]
    motions += [np.cross(axis, nodes) for axis in np.eye(3)]
    return qr(np.reshape(motions, (6, -1)), mode="r", pivoting=True)[1][:6]


def _node_lines(nodes: Floats, first: int) -> Iterator[str]:
    return (f"{n}, {x:.9f}, {y:.9f}, {z:.9f}" for n, (x, y, z) in enumerate(nodes.tolist(), first))


def _wrapped(numbers: list[int]) -> Iterable[str]:
    return (", ".join(map(str, numbers[start : start + 16])) for start in range(0, len(numbers), 16))


def _label(name: str) -> str:
    return name.upper().replace("-", "_")
