"""Our mesh, supports and loads in NGSolve, with its own fourth-order elements."""

from collections.abc import Iterator, Sequence

import netgen.meshing as netgen
import ngsolve
import numpy as np
from scipy import sparse

from tubescf.arrays import Flags, Floats, Ints
from tubescf.joint.loads import LoadCase
from tubescf.mesh.cells import Cell
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.model import Model
from tubescf.solver import actions
from tubescf.solver.loading import ClassLoads, loads_by_class
from tubescf.solver.space import Space

_CORNERS = {  # of NGSolve's reference cells, in its order
    "hex": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
    "wedge": [(1, 0, 0), (0, 1, 0), (0, 0, 0), (1, 0, 1), (0, 1, 1), (0, 0, 1)],
}
_Rows = dict[int, tuple[Ints, Floats]]  # of a sparse matrix: columns and entries
_NIL = 1e-10  # a shape function's value


class PeerModel:
    """The part between the mirror planes. Chord loads meet held ends here, which costs the same as free ones."""

    def __init__(self, model: Model, cases: Sequence[LoadCase]) -> None:
        own = model.mesh
        self._material = model.geometry.joint.material
        self._mirrors = Mirrors(own.mirrors)
        nodes = own.nodes @ self._mirrors.frame.T
        self._mesh = _straight_mesh(own, nodes)
        self._space = ngsolve.VectorH1(self._mesh, order=own.order)
        self._at_nodes, self._from_nodes = _interpolation(own, self._space.components[0])
        self._curve(nodes)

        supports = actions.supports(model.geometry, own)
        assert supports and not any(support.hinges for support in supports), "the chord's ends must be fixed"
        self._supported = self._modes_on(np.concatenate([own.nodes_of(support.face) for support in supports]))
        on_plane = np.abs(own.nodes @ self._mirrors.normals.T) < own.tolerance
        self._on_plane = np.column_stack([self._modes_on(np.flatnonzero(plane)) for plane in on_plane.T])
        self._classes = loads_by_class(Space(own), self._mirrors, actions.loads(model.geometry, own, cases), True)

    def solve(self, inverse: str) -> Floats:
        """Each load's work, N mm. One assembly with static condensation, and a factorisation for each class."""
        form = self._stiffness().Assemble()
        work = np.zeros(self._classes[0].mix.shape[1])
        for loads in self._classes:
            forces = self._forces(loads)
            factor = form.mat.Inverse(self._free(loads), inverse=inverse)
            moved = np.array([_respond(form, factor, column) for column in forces])
            work += np.diag(loads.mix.T @ forces @ moved.T @ loads.mix)
            del factor
        return len(self._mirrors.signs) * work

    def _stiffness(self) -> ngsolve.BilinearForm:
        modulus, poisson = self._material.youngs_modulus, self._material.poisson
        shear = modulus / (2 * (1 + poisson))
        lame = 2 * shear * poisson / (1 - 2 * poisson)
        trial, test = (ngsolve.Sym(ngsolve.Grad(field)) for field in self._space.TnT())
        stress = 2 * shear * trial + lame * ngsolve.Trace(trial) * ngsolve.Id(3)
        energy = ngsolve.InnerProduct(stress, test).Compile() * ngsolve.dx
        return ngsolve.BilinearForm(energy, symmetric=True, condense=True)

    def _curve(self, nodes: Floats) -> None:
        straight = ngsolve.GridFunction(self._space)
        straight.Set(ngsolve.CF((ngsolve.x, ngsolve.y, ngsolve.z)))
        self._bow = ngsolve.GridFunction(self._space)
        self._bow.vec.FV().NumPy()[:] = (self._from_nodes @ nodes).T.ravel() - straight.vec.FV().NumPy()
        self._mesh.SetDeformation(self._bow)

    def _modes_on(self, nodes: Ints) -> Flags:
        return np.asarray(abs(self._at_nodes[nodes]).sum(0) > 0)

    def _free(self, loads: ClassLoads) -> ngsolve.BitArray:
        held = self._mirrors.held(self._on_plane, loads.parities) | self._supported[:, None]
        return ngsolve.BitArray((~held.T.ravel()).tolist()) & self._space.FreeDofs(coupling=True)

    def _forces(self, loads: ClassLoads) -> Floats:
        """(fields, unknowns), component after component."""
        turned = self._mirrors.frame @ loads.forces
        on_modes = self._at_nodes[loads.nodes].T @ turned.reshape(len(turned), -1)
        return on_modes.reshape(len(on_modes), 3, -1).T.reshape(turned.shape[-1], -1)


def _respond(form: ngsolve.BilinearForm, factor: ngsolve.BaseMatrix, forces: Floats) -> Floats:
    """The loads act on faces, so the condensed modes carry none and do no work."""
    right = form.mat.CreateColVector()
    right.FV().NumPy()[:] = forces
    moved = (factor * right).Evaluate()
    moved.data += form.harmonic_extension * moved
    return moved.FV().NumPy().copy()


def _straight_mesh(own: Mesh, nodes: Floats) -> ngsolve.Mesh:
    corners = [block[:, kind.find(np.array(_CORNERS[kind.shape]) * own.order)] for kind, block in own.each()]
    vertices = np.unique(np.concatenate([block.ravel() for block in corners]))
    mesh = netgen.Mesh(dim=3)
    points = [mesh.Add(netgen.MeshPoint(netgen.Pnt(*point))) for point in nodes[vertices]]
    steel = mesh.AddRegion("steel", dim=3)
    for block in corners:
        for row in np.searchsorted(vertices, block):
            mesh.Add(netgen.Element3D(steel, [points[n] for n in row]))
    return ngsolve.Mesh(mesh)


def _interpolation(own: Mesh, space: ngsolve.H1) -> tuple[sparse.csr_array, sparse.csr_array]:
    """From NGSolve's modes to values at our nodes, and back."""
    to_nodes: _Rows = {}
    to_modes: _Rows = {}
    for number, (kind, nodes) in enumerate(_cells(own)):
        element = ngsolve.ElementId(ngsolve.VOL, number)
        shape_functions = space.GetFE(element)
        values = np.array([shape_functions.CalcShape(*point).NumPy().copy() for point in kind.nodes])
        modes = np.array(space.GetDofNrs(element))
        to_nodes |= {node: (modes, row) for node, row in zip(nodes, values, strict=True)}
        to_modes |= {mode: (nodes, row) for mode, row in zip(modes, np.linalg.inv(values), strict=True)}
    return _matrix(to_nodes), _matrix(to_modes)


def _cells(own: Mesh) -> Iterator[tuple[Cell, Ints]]:
    return ((kind, nodes) for kind, block in own.each() for nodes in block)


def _matrix(rows: _Rows) -> sparse.csr_array:
    columns, values = zip(*(rows[n] for n in range(len(rows))), strict=True)
    entries = np.concatenate(values)
    starts = np.cumsum([0, *map(len, columns)])
    matrix = sparse.csr_array((entries * (np.abs(entries) > _NIL), np.concatenate(columns), starts))
    matrix.eliminate_zeros()
    return matrix
