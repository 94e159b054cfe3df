"""gmsh's part of the work: from the solids to tetrahedra of second order. It runs in a child process."""

from collections.abc import Mapping
from dataclasses import replace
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
from tubescf.solid.midpoints import bend_edges, vertex_parameters
from tubescf.solid.rings import Ring
from tubescf.solid.sizes import Sizes, set_sizes

_GMSH_TYPES = {"tri": 9, "tet": 11}
_REFINED_TO = 0.25  # of a folded cell's extent
_MOST_REFINEMENTS = 4


def fill(
    gmsh: ModuleType, layout: Layout, tubes: Mapping[int, Tube], rings: dict[int, Ring], mirrors: Floats, sizes: Sizes
) -> Filled:
    """Where cells are too large for the curves of their faces, and fold, the solids are meshed again more finely."""
    try:
        bodies = cut_bodies(gmsh, layout, rings, mirrors)
        # One volume for each member, so that the faces between its pieces constrain no element.
        geo = gmsh.model.geo
        volumes = {member: geo.addVolume([geo.addSurfaceLoop(body.faces)]) for member, body in bodies.items()}
        for _ in range(1 + _MOST_REFINEMENTS):
            filled = _meshed(gmsh, bodies, volumes, sizes)
            nodes, folded = curved(filled, tubes, mirrors)
            if not len(folded):
                return replace(filled, nodes=nodes)
            cells = nodes[filled.tetrahedra[folded]]
            sizes = sizes.smaller_at(np.column_stack([cells.mean(1), _REFINED_TO * np.ptp(cells, axis=1).max(1)]))
    except Exception as error:  # gmsh raises no narrower kind
        raise AnalysisError(str(error)) from None
    x, y, z = cells[0].mean(0)
    raise AnalysisError(f"{len(cells)} elements fold over, as near x = {x:.0f}, y = {y:.0f}, z = {z:.0f} mm")


def _meshed(gmsh: ModuleType, bodies: Mapping[int, Body], volumes: Mapping[int, int], sizes: Sizes) -> Filled:
    model = gmsh.model
    model.mesh.clear()
    set_sizes(gmsh, sizes, {member: body.faces for member, body in bodies.items()})
    model.mesh.generate(2)
    swap_ears(gmsh)
    model.mesh.generate(3)
    parameters = vertex_parameters(gmsh)
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
    model.mesh.setOrder(ORDER)

    nodes = nodes_by_tag(gmsh)
    bend_edges(gmsh, nodes, parameters)
    blocks = [_elements(gmsh, "tet", volume) for volume in volumes.values()]
    faces = [
        Face(tuple(member for member, body in bodies.items() if tag in body.faces), _elements(gmsh, "tri", tag))
        for _, tag in model.getEntities(2)
    ]
    on_edges = model.mesh.getNodes(1, -1, includeBoundary=True, returnParametricCoord=False)[0].astype(np.int64)
    members = np.repeat(list(volumes), [len(block) for block in blocks])
    volume = sum(body.volume for body in bodies.values())
    return Filled(nodes, np.concatenate(blocks), members, faces, np.unique(on_edges), volume)


def _elements(gmsh: ModuleType, shape: str, entity: int) -> Ints:
    kind = cell(shape, ORDER)
    places = gmsh.model.mesh.getElementProperties(_GMSH_TYPES[shape])[4].reshape(kind.lattice.shape)
    nodes = gmsh.model.mesh.getElementsByType(_GMSH_TYPES[shape], entity)[1].astype(np.int64)
    if not len(nodes):
        raise AnalysisError("gmsh left a face or a solid empty.")
    return nodes.reshape(-1, len(places))[:, np.argsort(kind.find(np.rint(places * ORDER)))]
