"""From a joint and the definitions of its welds to a checked mesh of tetrahedra."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import AnalysisError, ModelTooLarge, NoValidMesh
from tubescf.geometry.bead import Bead
from tubescf.geometry.parts import pile_of
from tubescf.geometry.tube import Tube
from tubescf.gmsh_session import run_in_gmsh
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.parts import PART_NAMES, PILE
from tubescf.mesh.mesh import PLAIN, Blocks, Mesh, of_tetrahedra
from tubescf.mesh.numbering import node_keys
from tubescf.solid.filling import fill
from tubescf.solid.grading import graded
from tubescf.solid.labels import named_triangles
from tubescf.solid.lofts import Burial, loft_of
from tubescf.solid.sizes import Sizes
from tubescf.solid.slits import parted, renumbered, unfused_triangles
from tubescf.solid.soundness import check_toes, check_volume, check_walls
from tubescf.solid.splitting import Cells

_log = logging.getLogger(__name__)
_SECONDS = 60.0  # for one attempt, and as many again for each brace, ring and plate
_MOST_SOURCES = 60_000  # of size. Each stands for some ten cells
_SLITS = "slits"
_OPTIONS = {
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MinimumCurvePoints": 2,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.Renumber": 0,
}
# With its own threshold, HXT would labour for minutes on the flat cells of a thin wall.
_HXT = {"Mesh.Algorithm3D": 10, "Mesh.OptimizeThreshold": 0.1}
_NETGEN = {"Mesh.OptimizeNetgen": 1}
_MESH_ADAPT = {"Mesh.Algorithm": 1}


@dataclass(frozen=True)
class _Attempt:
    """Attempts differ in the mesh, and in buried parts that are cut away. The joint is the same in all."""

    burial: Burial
    scale: float = 1.0  # of all sizes
    options: Mapping[str, float] = field(default_factory=dict)


_ATTEMPTS = (
    _Attempt(Burial(0.2, 0.35), options=_HXT),
    _Attempt(Burial(0.11, 0.23), 0.93, _NETGEN),
    _Attempt(Burial(0.31, 0.47), 0.85, _HXT | _MESH_ADAPT | {"Geometry.ToleranceBoolean": 1e-5}),
    _Attempt(Burial(0.06, 0.29), 0.75, _NETGEN | _MESH_ADAPT | {"Geometry.ToleranceBoolean": 1e-3}),
)


def mesh_solids(layout: Layout, chord: Tube, beads: Sequence[Bead], mirrors: Floats, order: int, sizes: Sizes) -> Mesh:
    """Mesh the positive side of the mirror planes, on which `beads` lie.

    Raises `NoValidMesh`, with the cause of each failure, when the attempts run out.
    """
    by_number = {bead.number: bead for bead in sorted(beads, key=_depth_of)}
    if len(sizes.sources) > _MOST_SOURCES:
        raise ModelTooLarge("The welds are too long, for their walls, to be meshed in tetrahedra. Use a coarser mesh.")
    tubes = {CHORD: chord} | dict.fromkeys(PART_NAMES, chord) | {PILE: pile_of(layout) or chord}
    tubes |= {number: bead.tube for number, bead in by_number.items()}
    causes = []
    for attempt in _ATTEMPTS:
        try:
            return replace(_attempted(attempt, layout, tubes, by_number, mirrors, sizes, order), mirrors=mirrors)
        except AnalysisError as error:
            causes.append(str(error).strip().rstrip("."))
            _log.info("A solid mesh was given up: %s", error)
    raise NoValidMesh(f"The solid mesher failed {len(causes)} times: {'; '.join(dict.fromkeys(causes))}.")


def _attempted(
    attempt: _Attempt,
    layout: Layout,
    tubes: Mapping[int, Tube],
    beads: Mapping[int, Bead],
    mirrors: Floats,
    sizes: Sizes,
    order: int,
) -> Mesh:
    sizes = sizes.scaled(attempt.scale)
    lofts = {
        bead.number: loft_of(bead, attempt.burial.deeper(n), layout.plate_under(bead.placed))
        for n, bead in enumerate(beads.values())
    }
    work = partial(fill, layout=layout, tubes=tubes, lofts=lofts, mirrors=mirrors, sizes=sizes)
    filled = run_in_gmsh(work, _OPTIONS | dict(attempt.options), _SECONDS * (1 + len(beads) + len(layout.parts)))
    check_toes(filled, layout, list(beads.values()), mirrors)
    triangles = named_triangles(filled, layout, tubes) | {_SLITS: unfused_triangles(filled, layout, beads)}
    mesh = _mesh_of(graded(Cells.of(filled, triangles), filled, sizes), beads, tubes, order)
    check_volume(mesh, filled)
    check_walls(mesh, layout, tubes[CHORD], list(beads.values()), mirrors)
    return mesh


def _depth_of(bead: Bead) -> int:
    return 1 + max(map(_depth_of, bead.hosts), default=0)


def _mesh_of(cells: Cells, beads: Mapping[int, Bead], tubes: Mapping[int, Tube], order: int) -> Mesh:
    vertices, bodies = parted(cells.vertices, cells.triangles[_SLITS])
    if bodies > 1:
        raise AnalysisError(f"the mesh is in {bodies} pieces")
    nodes, block, keys = of_tetrahedra(order, vertices, cells.points)
    faces: dict[str, Blocks] = {
        name: {"tri": np.searchsorted(keys, node_keys("tri", order, renumbered(own, cells.vertices, vertices)))}
        for name, own in cells.triangles.items()
        if name != _SLITS
    }
    regions = _regions(cells.points.mean(1), cells.members, beads, tubes)
    return Mesh(order, nodes, {"tet": block}, faces, regions={"tet": regions})


def _regions(centres: Floats, members: Ints, beads: Mapping[int, Bead], tubes: Mapping[int, Tube]) -> Ints:
    """No faces part a weld from its wall, or a taper from the rest, so a cell goes by its centre."""
    welds = np.full(len(members), PLAIN)
    stretches = np.zeros(len(members), np.int64)
    for member, tube in tubes.items():
        own = members == member
        u, s, _ = tube.locate(centres[own])
        stretches[own] = tube.stretch_at(s)
        if member in beads:
            welds[own] = np.where(s < beads[member].brace_toe(u), member, PLAIN)
    return np.column_stack([members, welds, stretches])
