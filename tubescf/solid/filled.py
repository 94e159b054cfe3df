"""What gmsh gives back: tetrahedra of second order, and the faces of the solids that they fill."""

from dataclasses import dataclass

from tubescf.arrays import Floats, Ints

ORDER = 2  # of the geometry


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
