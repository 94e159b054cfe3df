"""Solving a sub-model under the joint's displacements, and checking the forces that this takes."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.joint.description import Material
from tubescf.joint.notch_scf import SITES
from tubescf.mesh.cells import cell
from tubescf.notch.joint_field import JointField
from tubescf.notch.submodels import Submodel
from tubescf.notch.sweeping import ORDER
from tubescf.solver.assembly import Stiffness
from tubescf.solver.cholesky import Cholesky
from tubescf.solver.dissection import dissect
from tubescf.solver.space import Space
from tubescf.solver.team import Team

ALLOWANCE = 3  # of each cell's modes. One on a rounding has one more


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
    space = response.space
    swept = model.swept
    weights, length = _weights(model, space)
    own = np.einsum("mw,mif->wif", weights, response.forces)
    on_nodes = space.at_nodes(weights)
    face = cell("quad", ORDER)
    points, shares = face.quadrature
    theirs = np.zeros_like(own)
    for edges in swept.edges:
        faces = swept.faces(edges).reshape(-1, len(face.nodes))
        counts = np.isin(faces[:, len(face.nodes) // 2], model.held_sides) & on_nodes[faces].any((1, 2))
        if counts.any():
            places, areas = (part[counts] for part in swept.outward_areas(edges, points))
            stress = joint.stresses(places.reshape(-1, 3), material).reshape(*areas.shape, 3, -1)
            at_points = face.basis(points)[0] @ on_nodes[faces[counts]] * shares[:, None]
            theirs += np.einsum("cpw,cpif->wif", at_points, np.einsum("cpijf,cpj->cpif", stress, areas))
    return np.array([own, theirs]).reshape(2, -1, own.shape[-1]) / length


def _weights(model: Submodel, space: Space) -> tuple[Floats, float]:
    """Amplitudes (modes, weights) of functions that are linear across each cut, and nil at the ends; and their length."""
    swept = model.swept
    stations = model.stations
    along = np.zeros(len(stations))
    first, last = (np.abs(stations[1:-1] - end).argmin() + 1 for end in model.stretch.core)
    along[first : last + 1] = 1
    nodes = swept.sections.shape[1]
    weights = []
    for side, edges in zip(swept.sides, swept.edges, strict=True):
        if side.is_cut and not side.is_of_host:
            vertices = np.append(edges[:, 0], edges[-1, -1])
            across = np.linalg.norm(swept.sections[0, vertices] - swept.sections[0, vertices[0]], axis=1)
            for shares in (across / across[-1], 1 - across / across[-1]):
                values = np.zeros(len(swept.mesh.nodes))
                values[vertices + nodes * ORDER * np.arange(len(stations))[:, None]] = np.outer(along, shares)
                weights.append(values[space.carriers])
    return np.transpose(weights), float(np.trapezoid(along, stations))


def _on_roundings(model: Submodel) -> Flags:
    swept = model.swept
    middles = swept.faces(swept.edges_at(*SITES))[..., (ORDER + 1) ** 2 // 2]
    return np.isin(swept.mesh.cells["wedge"], middles).any(1)
