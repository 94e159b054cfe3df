"""Solving a sub-model under the joint's displacements, and checking the forces that this takes."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.joint.description import Material
from tubescf.joint.notch_scf import SITES
from tubescf.mesh.cells import cell
from tubescf.notch.joint_field import JointField
from tubescf.notch.submodels import Submodel
from tubescf.notch.sweeping import ORDER, Swept
from tubescf.solver.assembly import Stiffness
from tubescf.solver.cholesky import Cholesky
from tubescf.solver.dissection import dissect
from tubescf.solver.space import Space
from tubescf.solver.team import Team

ALLOWANCE = 3  # of each cell's modes. One on a rounding has one more
_FACE = cell("quad", ORDER)
_MIDDLE = len(_FACE.nodes) // 2


@dataclass(frozen=True)
class Response:
    """Arrays end in an axis of the joint's fields."""

    space: Space
    displacements: Floats  # (nodes, 3, fields)
    forces: Floats  # (modes, 3, fields), which hold it


def driven(model: Submodel, joint: JointField, material: Material, allowance: int, team: Team) -> Response:
    space = Space(model.swept.mesh, allowance + _on_roundings(model))
    held = model.held
    nodes = space.mesh.nodes
    moves = joint.displacements(nodes[held], model.beside(nodes)[held])
    on_nodes = np.zeros((len(nodes), *moves.shape[1:]))
    on_nodes[held] = moves
    is_held = np.isin(space.carriers, held)
    given = space.amplitudes_of(on_nodes) * is_held[:, None, None]

    root, rank = dissect(space.incidence())
    order = np.argsort(rank)
    stiffness = Stiffness(space, rank, np.eye(3), material.youngs_modulus, material.poisson)
    amplitudes = given[order].reshape(-1, given.shape[-1])
    cholesky = Cholesky(stiffness, root, [np.repeat(is_held[order], 3)], team, lambda share: None)
    amplitudes += cholesky.solve(0, -stiffness.forces(amplitudes, is_held[order]))
    forces = stiffness.forces(amplitudes, is_held[order])
    return Response(space, space.at_nodes(amplitudes.reshape(given.shape)[rank]), forces.reshape(given.shape)[rank])


def forces_across_cuts(model: Submodel, response: Response, joint: JointField, material: Material) -> Floats:
    """(2, values, fields): the sub-model's reactions, and the joint's stress on the same faces, for each mm of weld.

    Each cut through a wall gives a force at its two surfaces, and so both its force and its moment.
    """
    stations = model.stations
    along = np.zeros(len(stations))
    first, last = (np.abs(stations[1:-1] - end).argmin() + 1 for end in model.stretch.core)
    along[first : last + 1] = 1
    swept = model.swept
    pairs = list(zip(swept.sides, swept.edges, strict=True))
    others = np.concatenate(
        [
            swept.faces(edges).reshape(-1, len(_FACE.nodes))
            for side, edges in pairs
            if not side.is_cut or side.is_of_host
        ]
    )
    covered = others[np.isin(others[:, _MIDDLE], model.held_sides)]
    own = []
    theirs = []
    for side, edges in pairs:
        # Reactions at a cut's edge cannot be told from those of a held face beside it.
        if side.is_cut and not side.is_of_host and not np.isin(swept.faces(edges), covered).any():
            weights = np.transpose([_on_cut(model, response.space, edges, along, ends) for ends in ((1, 0), (0, 1))])
            own.append(np.einsum("mw,mif->wif", weights, response.forces))
            theirs.append(_joint_forces(swept, edges, response.space.at_nodes(weights), joint, material))
    fields = response.forces.shape[-1]
    return np.reshape([own, theirs], (2, 6 * len(own), fields)) / np.trapezoid(along, stations)


def _on_cut(model: Submodel, space: Space, edges: Ints, along: Floats, ends: tuple[float, float]) -> Floats:
    """Amplitudes (modes,) of a function that has these values at the stations, and is linear across a cut."""
    sections = model.swept.sections
    vertices = np.append(edges[:, 0], edges[-1, -1])
    distances = np.linalg.norm(sections[0, vertices] - sections[0, vertices[0]], axis=1)
    values = np.zeros(sections.shape[:2])
    values[::ORDER, vertices] = np.outer(along, np.interp(distances, distances[[0, -1]], ends))
    return values.ravel()[space.carriers]


def _joint_forces(swept: Swept, edges: Ints, weights: Floats, joint: JointField, material: Material) -> Floats:
    """(weights, 3, fields): the joint's tractions on a cut, weighted by values (nodes, weights)."""
    points, shares = _FACE.quadrature
    places, areas = swept.outward_areas(edges, points)
    stress = joint.stresses(places.reshape(-1, 3), material).reshape(*areas.shape, 3, -1)
    at_points = _FACE.basis(points)[0] @ weights[np.concatenate(swept.faces(edges))] * shares[:, None]
    return np.einsum("cpw,cpif->wif", at_points, np.einsum("cpijf,cpj->cpif", stress, areas))


def _on_roundings(model: Submodel) -> Flags:
    swept = model.swept
    middles = swept.faces(swept.edges_at(*SITES))[..., _MIDDLE]
    return np.any(np.isin(swept.mesh.cells["wedge"], middles), axis=1)
