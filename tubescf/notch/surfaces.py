"""Reading a solved sub-model: the stress on its roundings, and over one of its sections."""

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.extraction.fields import stresses
from tubescf.extraction.gauges import plane_stress
from tubescf.joint.description import Material
from tubescf.joint.notch_scf import WELD_ROOT
from tubescf.mesh.cells import cell
from tubescf.notch.driving import Response
from tubescf.notch.submodels import Submodel
from tubescf.notch.sweeping import ORDER

_STEPS_ON_TOE = 11
_STEPS_ON_ROOT = 33


def on_rounding(model: Submodel, response: Response, site: str, u: Floats, material: Material) -> tuple[Floats, Floats]:
    """Points (u, steps, 3) round a site's rounding, and the plane stress (u, steps, 3, fields) there."""
    faces = model.swept.faces(model.swept.edges_at(site))
    count = faces.shape[1]
    layers, along = _within(model.stations, u)
    edges, across = _within(
        np.arange(count + 1), np.linspace(0, count, _STEPS_ON_ROOT if site == WELD_ROOT else _STEPS_ON_TOE)
    )
    references = np.stack(np.broadcast_arrays(across, along[:, None]), -1).reshape(-1, 2)
    nodes = faces[layers[:, None], edges].reshape(len(references), -1)
    values, slopes = cell("quad", ORDER).basis(references)

    coordinates = response.space.mesh.nodes[nodes]
    tangents = slopes @ coordinates
    second = _unit(tangents[:, 1])
    first = _unit(tangents[:, 0] - np.sum(tangents[:, 0] * second, 1, keepdims=True) * second)
    axes = np.stack([first, second], 1)
    by_axis = np.linalg.solve(tangents @ axes.swapaxes(1, 2), slopes)
    moves = response.displacements[nodes]
    gradient = axes[:, None] @ (by_axis @ moves.reshape(*nodes.shape, -1)).reshape(len(nodes), 2, 3, -1)
    strain = np.stack([gradient[:, 0, 0], gradient[:, 1, 1], (gradient[:, 0, 1] + gradient[:, 1, 0]) / 2], -1)
    stress = plane_stress(strain, material.youngs_modulus, material.poisson).swapaxes(1, 2)
    return (values[:, None] @ coordinates).reshape(len(u), -1, 3), stress.reshape(len(u), len(edges), 3, -1)


def over_section(
    model: Submodel, response: Response, u: float, mix: Floats, material: Material
) -> tuple[Floats, Floats]:
    """The nodes (triangles, 15, 2) of a section, and the principal stress of greatest magnitude at each."""
    (layer,), (along,) = _within(model.stations, np.array([u]))
    triangle = cell("tri", ORDER)
    values, slopes = cell("wedge", ORDER).basis(np.column_stack([triangle.nodes, np.full(len(triangle.nodes), along)]))
    nodes = model.swept.faces(model.swept.triangles)[layer]
    coordinates = response.space.mesh.nodes[nodes][:, None]
    gradient = np.linalg.solve(slopes @ coordinates, slopes @ (response.displacements @ mix)[nodes][:, None])
    strain = ((gradient + gradient.swapaxes(2, 3)) / 2).reshape(-1, 3, 3, 1)
    least, _, greatest = np.linalg.eigvalsh(stresses(strain, material)[..., 0]).T
    points = values @ model.swept.sections.reshape(-1, 2)[nodes]
    return points, np.where(greatest >= -least, greatest, least).reshape(points.shape[:2])


def _within(bounds: Floats, places: Floats) -> tuple[Ints, Floats]:
    """The interval that each place lies in, and how far along it."""
    intervals = np.clip(np.searchsorted(bounds, places) - 1, 0, len(bounds) - 2)
    return intervals, (places - bounds[intervals]) / np.diff(bounds)[intervals]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
