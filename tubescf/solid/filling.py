"""gmsh's part of the work: from the solids to tetrahedra of second order. It runs in a child process."""

from dataclasses import dataclass
from types import ModuleType

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.joint.layout import Layout
from tubescf.mesh.cells import cell
from tubescf.solid.bodies import cut_bodies
from tubescf.solid.ears import swap_ears
from tubescf.solid.midpoints import bend_edges, vertex_parameters
from tubescf.solid.rings import Ring
from tubescf.solid.sizes import Sizes, set_sizes

ORDER = 2  # of the geometry
_GMSH_TYPES = {"tri": 9, "tet": 11}


@dataclass(frozen=True)
class Face:
    """One of OpenCASCADE's faces."""

    members: tuple[int, ...]  # one, or the two that it parts
    triangles: Ints  # (triangles, 6)


@dataclass(frozen=True)
class Filled:
    nodes: Floats
    tetrahedra: Ints  # (cells, 10), in the node order of `mesh.cells`
    members: Ints  # (cells,)
    faces: list[Face]
    on_edges: Ints  # the nodes on OpenCASCADE's edges
    volume: float  # of OpenCASCADE's solids


def fill(gmsh: ModuleType, layout: Layout, rings: dict[int, Ring], mirrors: Floats, sizes: Sizes) -> Filled:
    try:
        return _fill(gmsh, layout, rings, mirrors, sizes)
    except Exception as error:  # gmsh raises no narrower kind
        raise AnalysisError(str(error)) from None


def _fill(gmsh: ModuleType, layout: Layout, rings: dict[int, Ring], mirrors: Floats, sizes: Sizes) -> Filled:
    bodies = cut_bodies(gmsh, layout, rings, mirrors)
    model = gmsh.model
    # One volume for each member, so that the faces between its pieces constrain no element.
    volumes = {member: model.geo.addVolume([model.geo.addSurfaceLoop(body.faces)]) for member, body in bodies.items()}
    set_sizes(gmsh, sizes, {member: body.faces for member, body in bodies.items()})
    model.mesh.generate(2)
    swap_ears(gmsh)
    model.mesh.generate(3)
    parameters = vertex_parameters(gmsh)
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
    model.mesh.setOrder(ORDER)

    tags, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    nodes = np.zeros((int(tags.max()) + 1, 3))
    nodes[tags] = coordinates.reshape(-1, 3)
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
