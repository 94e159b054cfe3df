"""gmsh's part of the work: from the solids to tetrahedra of second order. It runs in a child process."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from types import ModuleType

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.geometry.tube import Tube
from tubescf.gmsh_session import nodes_by_tag
from tubescf.joint.layout import Layout
from tubescf.mesh.cells import cell
from tubescf.solid.bodies import Body, cut_bodies
from tubescf.solid.curving import curved
from tubescf.solid.ears import swap_ears
from tubescf.solid.filled import ORDER, Face, Filled
from tubescf.solid.lofts import Loft
from tubescf.solid.midpoints import bend_edges, vertex_parameters
from tubescf.solid.sizes import Sizes, set_sizes

_GMSH_TYPES = {"tri": 9, "tet": 11}
_REFINED_TO = 0.25  # of a folded cell's extent
_MOST_MESHES = 5  # of one set of solids
_SMALLER = 0.88
_MESH_ADAPT = 1  # gmsh's slow and sturdy way to mesh surfaces


def fill(
    gmsh: ModuleType, layout: Layout, tubes: Mapping[int, Tube], lofts: dict[int, Loft], mirrors: Floats, sizes: Sizes
) -> Filled:
    try:
        bodies = cut_bodies(gmsh, layout, tubes, lofts, mirrors)
        # One volume for each body, so that the faces between its pieces constrain no element.
        geo = gmsh.model.geo
        volumes = [geo.addVolume([geo.addSurfaceLoop(body.faces)]) for body in bodies]
        return _soundly_meshed(gmsh, partial(_meshed, gmsh, bodies, volumes), tubes, mirrors, sizes)
    except Exception as error:  # gmsh raises no narrower kind
        raise AnalysisError(str(error)) from None


def _soundly_meshed(
    gmsh: ModuleType, meshed: Callable[[Sizes], Filled], tubes: Mapping[int, Tube], mirrors: Floats, sizes: Sizes
) -> Filled:
    """Cutting takes longer than meshing, so the same solids are meshed again where that fails."""
    gmsh.option.setNumber("General.AbortOnError", 1)  # an exception would leave gmsh locked
    for number in range(_MOST_MESHES):
        try:
            filled = meshed(sizes)
        except AnalysisError as error:  # as when the triangles on the two sides of a thin edge cross
            cause = str(error)
            if number > 0:
                gmsh.option.setNumber("Mesh.Algorithm", _MESH_ADAPT)
            sizes = sizes.scaled(_SMALLER)
            continue
        filled, folded = curved(filled, tubes, mirrors)
        if not len(folded):
            return filled
        cells = filled.nodes[filled.tetrahedra[folded]]
        x, y, z = cells[0].mean(0)
        cause = f"{len(cells)} elements fold over, as near x = {x:.0f}, y = {y:.0f}, z = {z:.0f} mm"
        sizes = sizes.smaller_at(np.column_stack([cells.mean(1), _REFINED_TO * np.ptp(cells, axis=1).max(1)]))
    raise AnalysisError(cause)


def _meshed(gmsh: ModuleType, bodies: Sequence[Body], volumes: Sequence[int], sizes: Sizes) -> Filled:
    model = gmsh.model
    model.mesh.clear()
    set_sizes(gmsh, sizes, [(body.member, body.faces) for body in bodies])
    model.mesh.generate(2)
    swap_ears(gmsh)
    model.mesh.generate(3)
    if not all(len(model.mesh.getElementTypes(3, volume)) for volume in volumes):
        raise AnalysisError("gmsh could not fill a solid")
    parameters = vertex_parameters(gmsh)
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
    model.mesh.setOrder(ORDER)

    nodes = nodes_by_tag(gmsh)
    bend_edges(gmsh, nodes, parameters)
    blocks = [elements_of(gmsh, "tet", volume) for volume in volumes]
    faces = [
        Face(tuple(body.member for body in bodies if tag in body.faces), elements_of(gmsh, "tri", tag))
        for _, tag in model.getEntities(2)
    ]
    on_edges = model.mesh.getNodes(1, -1, includeBoundary=True, returnParametricCoord=False)[0].astype(np.int64)
    members = np.repeat([body.member for body in bodies], [len(block) for block in blocks])
    volume = sum(body.volume for body in bodies)
    return Filled(nodes, np.concatenate(blocks), members, faces, np.unique(on_edges), volume)


def elements_of(gmsh: ModuleType, shape: str, entity: int) -> Ints:
    kind = cell(shape, ORDER)
    places = gmsh.model.mesh.getElementProperties(_GMSH_TYPES[shape])[4].reshape(kind.lattice.shape)
    nodes = gmsh.model.mesh.getElementsByType(_GMSH_TYPES[shape], entity)[1].astype(np.int64)
    if not len(nodes):
        raise AnalysisError("gmsh left a face or a solid empty.")
    return nodes.reshape(-1, len(places))[:, np.argsort(kind.find(np.rint(places * ORDER)))]
