"""Displacements of a linear elastic body under many loads, with one factorisation for each symmetry class."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from operator import call

import numpy as np
from scipy.linalg import qr

from tubescf.arrays import Flags, Floats
from tubescf.errors import AnalysisError
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.solver.assembly import Stiffness, Traction, surface_quadrature
from tubescf.solver.cholesky import Cholesky
from tubescf.solver.dissection import dissect
from tubescf.solver.memory import batches
from tubescf.solver.ties import tie_wall_lines

EQUILIBRIUM_TOLERANCE = 2e-3  # of the load; curved faces of a coarse mesh carry it only this exactly
RESIDUAL_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Support:
    """A face that stays rigid. It is held, except that it may turn about its centre around `hinges`."""

    face: str
    centre: Floats
    hinges: tuple[Floats, ...] = ()


@dataclass(frozen=True)
class Load:
    """`traction` is defined on the whole body, and acts on `faces` and their mirror images.

    A `floating` load balances itself, and the supports then only keep their faces rigid.
    """

    faces: tuple[str, ...]
    traction: Traction
    floating: bool = False


@dataclass(frozen=True)
class Solution:
    mirrors: Mirrors
    classes: dict[int, Floats]  # class number -> displacements (nodes, 3, loads); unloaded classes are absent
    imbalance: float  # the largest force or moment left over, as a share of the load
    work: Floats | None = None  # (loads, loads), N mm: each load's forces through each load's displacements

    @property
    def load_count(self) -> int:
        return int(next(iter(self.classes.values())).shape[-1])

    def in_image(self, image: int) -> Floats:
        """Displacements (nodes, 3, loads) of one mirror image, reflected back onto the meshed part."""
        return np.sum([self.mirrors.characters[c, image] * u for c, u in self.classes.items()], 0)


def solve(
    mesh: Mesh,
    youngs_modulus: float,
    poisson: float,
    supports: Sequence[Support],
    loads: Sequence[Load],
    threads: int = 1,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Solution:
    mirrors = Mirrors(mesh.mirrors)
    forces = _forces_by_class(mesh, mirrors, loads)
    scale = np.abs(forces).sum((0, 1, 2))
    loaded = [c for c, f in enumerate(forces) if (np.abs(f).sum((0, 1)) > 1e-9 * scale).any()]

    model = _Model(mesh, mirrors, youngs_modulus, poisson, supports)
    held = [model.held(mirrors.signs[c]) for c in loaded]
    floating = np.array([load.floating or not supports for load in loads])
    classes, imbalance = {}, 0.0
    for batch in batches(model.root, held, threads):

        def report(share: float, batch: list[int] = batch) -> None:
            on_progress((batch[0] + share * len(batch)) / len(loaded))

        cholesky = Cholesky(model.stiffness, model.root, [held[i] for i in batch], threads, report)
        chosen = [loaded[i] for i in batch]
        jobs = [
            partial(model.respond, mirrors.signs[c], partial(cholesky.solve, which), forces[c] / scale, floating)
            for which, c in enumerate(chosen)
        ]
        with ThreadPoolExecutor(threads) as pool:
            for c, (u, left_over) in zip(chosen, pool.map(call, jobs), strict=True):
                classes[c], imbalance = u * scale, max(imbalance, left_over)
        del cholesky, jobs  # before the next batch is factorised
    work = len(forces) * np.sum([np.tensordot(forces[c], u, ((0, 1), (0, 1))) for c, u in classes.items()], 0)
    return Solution(mirrors, classes, imbalance, work)


def _forces_by_class(mesh: Mesh, mirrors: Mirrors, loads: Sequence[Load]) -> Floats:
    """Nodal forces (classes, nodes, 3, loads) on the meshed part."""
    names = {name for load in loads for name in load.faces}
    rules = {name: surface_quadrature(mesh, mesh.faces[name]) for name in names}
    forces = np.zeros((len(mirrors.signs), len(mesh.nodes), 3, len(loads)))
    for n, load in enumerate(loads):
        for points, to_nodes in (rules[name] for name in load.faces):
            images = np.array([to_nodes @ (load.traction(points @ g) @ g) for g in mirrors.reflections])
            forces[..., n] += np.tensordot(mirrors.characters, images, 1) / len(images)
    return forces


class _Model:
    """The mesh turned so that its mirror planes are coordinate planes, with unknowns in the solver's order."""

    def __init__(
        self, mesh: Mesh, mirrors: Mirrors, youngs_modulus: float, poisson: float, supports: Sequence[Support]
    ) -> None:
        self.mirrors, self.frame = mirrors, mirrors.frame
        independent, ties = tie_wall_lines(mesh)
        self.root, rank = dissect((mesh.incidence() @ abs(ties) > 0).astype(np.int64))
        independent, self.ties = independent[np.argsort(rank)], ties[:, np.argsort(rank)]
        turned = replace(mesh, nodes=mesh.nodes @ self.frame.T)
        self.nodes = turned.nodes[independent]
        self.stiffness = Stiffness(turned, self.ties, youngs_modulus, poisson)
        self.on_plane = np.abs(self.nodes[:, : len(mirrors.normals)]) < mesh.tolerance
        self.size = float(np.ptp(self.nodes, axis=0).max())

        self.supported = np.zeros(len(self.nodes), bool)
        motions, hinged, self.cuts = [np.empty((self.nodes.size, 0))], [], []
        for support in supports:
            on_face = np.isin(independent, mesh.nodes_of(support.face))
            self.supported |= on_face
            self.cuts.append(np.atleast_1d(self.on_plane[on_face].any(0)))
            motions.append(self._rigid_motions(self.frame @ support.centre) * np.repeat(on_face, 3)[:, None])
            turns = sum(((self.frame @ axis) ** 2 for axis in support.hinges), np.zeros(3))
            hinged += [False] * 3 + list(turns > 0.999)
        self.motions, self.hinged = np.hstack(motions), np.array(hinged, bool)
        self.pushed = self.stiffness.forces(self.motions, self.supported)

    def held(self, parities: Floats) -> Flags:
        """The unknowns fixed in one class. A body with no supports is pinned just enough to stop it drifting."""
        mirrored = self.mirrors.held(self.on_plane, parities).ravel()
        rigid = self._whole_body_motions(parities)
        held = mirrored | np.repeat(self.supported, 3)
        if not self.supported.any() and rigid.size:
            held[qr(rigid.T, mode="r", pivoting=True)[1][: rigid.shape[1]]] = True
        return held

    def respond(
        self, parities: Floats, inverse: Callable[[Floats], Floats], forces: Floats, floating: Flags
    ) -> tuple[Floats, float]:
        """Displacements under one class of forces that sum to about one, and what is left unbalanced."""
        f = (self.ties.T @ (self.frame @ forces).reshape(len(forces), -1)).reshape(-1, forces.shape[-1])

        # Solve with the supported faces held, and for each of their motions; then let the free motions settle.
        in_class = np.array([self.mirrors.rigid_motions_in(parities, cut) for cut in self.cuts], bool).ravel()
        moving = in_class & (self.hinged | floating.any())
        motions, pushed, hinged = self.motions[:, moving], self.pushed[:, moving], self.hinged[moving]
        u, shapes = np.hsplit(inverse(np.hstack([f, -pushed])), [f.shape[1]])
        shapes = shapes + motions
        for free, chosen in ((hinged, ~floating), (np.ones_like(hinged), floating)):
            if free.any() and chosen.any():
                u[:, chosen] += _settle(shapes[:, free], pushed[:, free], motions[:, free], f[:, chosen])

        reactions = (self.stiffness.forces(u, self.supported) - f) * np.repeat(self.supported, 3)[:, None]
        on_body = self._whole_body_motions(parities).T @ (f + reactions)
        on_free_motions = motions.T @ reactions * (hinged[:, None] | floating)
        imbalance = np.abs(np.vstack([on_body, on_free_motions])).max(initial=0)
        mix = np.sqrt(np.arange(1, f.shape[1] + 1))[:, None]  # one product checks every load
        residual = np.abs(self.stiffness.forces(u @ mix) - f @ mix)[~self.held(parities)].sum()
        if not (residual < RESIDUAL_TOLERANCE and imbalance < EQUILIBRIUM_TOLERANCE):
            raise AnalysisError(
                f"The solution is not in equilibrium: {imbalance:.1e} of the load is not carried by the "
                f"supports, and {residual:.1e} of it is left over at the nodes."
            )
        everywhere = (self.ties @ u.reshape(len(self.nodes), -1)).reshape(forces.shape)
        return self.frame.T @ everywhere, float(max(imbalance, residual))

    def _whole_body_motions(self, parities: Floats) -> Floats:
        cut_by = np.atleast_1d(self.on_plane.any(0))
        return self._rigid_motions(np.zeros(3))[:, self.mirrors.rigid_motions_in(parities, cut_by)]

    def _rigid_motions(self, centre: Floats) -> Floats:
        """Three translations and three rotations (unknowns, 6), none much larger than one."""
        arms = (self.nodes - centre) / self.size
        moves = [np.broadcast_to(axis, arms.shape) for axis in np.eye(3)]
        return np.stack(moves + [np.cross(axis, arms) for axis in np.eye(3)], -1).reshape(-1, 6)


def _settle(shapes: Floats, pushed: Floats, motions: Floats, forces: Floats) -> Floats:
    """The mix of `shapes` that leaves no net force on the faces. Motions of the whole body are left out."""
    unit = np.sqrt(np.sum(pushed * motions, 0))
    values, vectors = np.linalg.eigh(pushed.T @ shapes / np.outer(unit, unit))
    modes = shapes / unit @ vectors[:, values > 1e-10]
    return modes @ (modes.T @ forces / values[values > 1e-10, None])
