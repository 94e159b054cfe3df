"""Solving a sub-model under the joint's displacements, and checking the forces that this takes."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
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
_NIL = 1e-9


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
    cuts = [edges for side, edges in zip(swept.sides, swept.edges, strict=True) if side.is_cut and not side.is_of_host]
    space = response.space
    weights = np.transpose([_on_cut(model, space, cut, along, ends) for cut in cuts for ends in ((1, 0), (0, 1))])
    own = np.einsum("mw,mif->wif", weights, response.forces)
    both = np.array([own, _joint_forces(model, space, weights, joint, material)])
    return both.reshape(2, -1, own.shape[-1]) / np.trapezoid(along, stations)


def _on_cut(model: Submodel, space: Space, edges: Ints, along: Floats, ends: tuple[float, float]) -> Floats:
    """Amplitudes (modes,) of a function that has these values at the stations, and is linear across a cut."""
    sections = model.swept.sections
    vertices = np.append(edges[:, 0], edges[-1, -1])
    distances = np.linalg.norm(sections[0, vertices] - sections[0, vertices[0]], axis=1)
    values = np.zeros(sections.shape[:2])
    values[::ORDER, vertices] = np.outer(along, np.interp(distances, distances[[0, -1]], ends))
    return values.ravel()[space.carriers]


def _joint_forces(model: Submodel, space: Space, weights: Floats, joint: JointField, material: Material) -> Floats:
    """(weights, 3, fields): the joint's tractions on the held sides, weighted by some amplitudes (modes, weights)."""
    swept = model.swept
    on_nodes = space.at_nodes(weights)
    face = cell("quad", ORDER)
    points, shares = face.quadrature
    edges = np.concatenate(swept.edges)
    faces = swept.faces(edges).reshape(-1, len(face.nodes))
    middles = faces[:, len(face.nodes) // 2]
    counts = np.isin(middles, model.held_sides) & (np.abs(on_nodes[middles]) > _NIL).any(1)
    places, areas = (part[counts] for part in swept.outward_areas(edges, points))
    stress = joint.stresses(places.reshape(-1, 3), material).reshape(*areas.shape, 3, -1)
    at_points = face.basis(points)[0] @ on_nodes[faces[counts]] * shares[:, None]
    return np.einsum("cpw,cpif->wif", at_points, np.einsum("cpijf,cpj->cpif", stress, areas))


def _on_roundings(model: Submodel) -> Flags:
    swept = model.swept
    middles = swept.faces(swept.edges_at(*SITES))[..., (ORDER + 1) ** 2 // 2]
    return np.any(np.isin(swept.mesh.cells["wedge"], middles), axis=1)
