"""The whole joint in the 20-node bricks that other programs read, or in those and 15-node wedges."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from tubescf.arrays import Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.exports.bricks import as_bricks
from tubescf.exports.whole import as_quadratic, serendipity_nodes, unfold
from tubescf.geometry.solid import Geometry
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import MEMBER, Blocks, Mesh, determinants, jacobians
from tubescf.meshing.labels import named_faces


class QuadraticModel:
    """`mesh` has full quadratic cells. `nodes` and `cells` leave out their face and body centres.

    `interpolation` takes values at the nodes of the given mesh to the nodes of one of the mirror `images`.
    """

    def __init__(self, geometry: Geometry, mesh: Mesh, wedges: bool = False) -> None:
        if wedges:
            part = as_quadratic(mesh)
            self.interpolation = sparse.eye_array(len(mesh.nodes), format="csr")
        else:
            part, self.interpolation = as_bricks(mesh)
        self.geometry, self.mesh, self.images = unfold(geometry, part)
        if not wedges:
            self.mesh = replace(self.mesh, faces=self._faces_by_given_nodes())
        for kind, block in self.mesh.each():
            if not (determinants(jacobians(kind, self.mesh.nodes[block], kind.quadrature[0])) > 0).all():
                raise AnalysisError("A quadratic element of the export folds over. Use a finer mesh.")
        cells = {kind.shape: block[:, serendipity_nodes(kind.shape)] for kind, block in self.mesh.each()}
        self.kept = np.unique(np.concatenate([block.ravel() for block in cells.values()]))
        self.nodes = self.mesh.nodes[self.kept]
        self.cells = {shape: np.searchsorted(self.kept, block) for shape, block in cells.items()}

    def _faces_by_given_nodes(self) -> dict[str, Blocks]:
        """An interpolated node lies slightly off a curved wall, so the given node with most weight in it stands in."""
        heaviest = np.ravel(self.interpolation.argmax(1))
        stand_ins = self.mesh.nodes.copy()
        stand_ins[self.images] = self.mesh.nodes[self.images[:, heaviest]]
        return named_faces(self.geometry, replace(self.mesh, nodes=stand_ins))

    def nodes_of(self, face: str) -> Ints:
        return np.flatnonzero(np.isin(self.kept, self.mesh.nodes_of(face)))

    def without_face_centres(self, forces: Floats) -> Floats:
        """Forces on `nodes` that do the same work as these on the nodes of `mesh`."""
        forces, quad = forces.copy(), cell("quad", 2)
        is_middle = (quad.lattice == 1).sum(1)
        shares = np.array([-0.25, 0.5, 0.0])[is_middle]
        for blocks in self.mesh.faces.values():
            faces = blocks["quad"]
            np.add.at(forces, faces, shares[:, None] * forces[faces[:, is_middle == 2]])
        return forces[self.kept]

    def node_sets(self) -> dict[str, Ints]:
        sets = {face: self.nodes_of(face) for face in self.mesh.faces}
        walls = sets["walls"]
        for brace in self.geometry.braces:
            u, s, offset = brace.tube.locate(self.nodes[walls])
            on_brace = np.hypot(s - brace.brace_toe(u), offset) < 1e-4 * brace.t
            on_host = np.abs(brace.depth_under(self.nodes[walls]) - 1) < 1e-4
            sets[f"brace-{brace.number}-outer-toe"] = walls[on_host]
            if brace.placed.weld.profile != "none":
                sets[f"brace-{brace.number}-brace-toe"] = walls[on_brace]
        return sets

    def cell_sets(self) -> dict[str, Ints]:
        """The chord with any cap, and each brace with its weld."""
        members = np.concatenate([self.mesh.regions[kind.shape][:, MEMBER] for kind, _ in self.mesh.each()])
        names = ["chord", *(f"brace-{brace.number}" for brace in self.geometry.braces)]
        return {name: np.flatnonzero(members == number) for number, name in enumerate(names)}
