"""Loads split into symmetry classes. A class has few independent ones, and only those are solved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr

from tubescf.arrays import Flags, Floats, Ints
from tubescf.mesh.mirrors import Mirrors
from tubescf.solver.assembly import Traction, surface_quadrature
from tubescf.solver.space import Space

_NEGLIGIBLE = 1e-9  # of a load


@dataclass(frozen=True)
class Load:
    """`traction` is defined on the whole body, and acts on `faces` and their mirror images.

    A `floating` load balances itself, and the supports then only keep their faces rigid.
    """

    faces: tuple[str, ...]
    traction: Traction
    floating: bool = False


@dataclass(frozen=True)
class ClassLoads:
    number: int
    parities: Floats
    nodes: Ints  # that are loaded
    forces: Floats  # (nodes, 3, fields); the magnitudes in each field sum to one
    floating: Flags  # (fields,)
    mix: Floats  # (fields, loads): how much of each field a load has


def loads_by_class(space: Space, mirrors: Mirrors, loads: Sequence[Load], is_supported: bool) -> list[ClassLoads]:
    nodes, forces = _nodal_forces(space, mirrors, loads)
    scale = np.abs(forces).sum((0, 1, 2))
    floating = np.array([load.floating or not is_supported for load in loads])
    found = []
    for number, own in enumerate(forces):
        columns = own.reshape(-1, len(loads)) / scale
        groups = [np.flatnonzero(floating == floats) for floats in (False, True)]
        chosen = [group[_independent(columns[:, group])] for group in groups]
        fields = np.concatenate(chosen)
        if not len(fields):
            continue
        basis = columns[:, fields] / np.abs(columns[:, fields]).sum(0)
        mix = np.zeros((len(fields), len(loads)))
        for group in groups:
            rows = np.flatnonzero(np.isin(fields, group))
            if len(rows):
                mix[np.ix_(rows, group)] = np.linalg.lstsq(basis[:, rows], columns[:, group])[0] * scale[group]
        basis = basis.reshape(len(nodes), 3, -1)
        found.append(ClassLoads(number, mirrors.signs[number], nodes, basis, floating[fields], mix))
    return found


def _independent(columns: Floats) -> Ints:
    if not columns.size:
        return np.empty(0, np.int64)
    triangle, pivots = qr(columns, mode="r", pivoting=True)
    return np.sort(pivots[: np.sum(np.abs(triangle.diagonal()) > _NEGLIGIBLE / np.sqrt(len(columns)))])


def _nodal_forces(space: Space, mirrors: Mirrors, loads: Sequence[Load]) -> tuple[Ints, Floats]:
    """The loaded nodes of the meshed part, and the forces (classes, nodes, 3, loads) on them."""
    mesh = space.mesh
    names = {name: None for load in loads for name in load.faces}
    nodes = np.unique(np.concatenate([mesh.nodes_of(name) for name in names]))
    forces = np.zeros((len(mirrors.signs), len(nodes), 3, len(loads)))
    reflections = mirrors.reflections
    to_classes = mirrors.characters / len(reflections)
    for faces in dict.fromkeys(load.faces for load in loads):
        blocks = {shape: np.concatenate([mesh.faces[name][shape] for name in faces]) for shape in mesh.faces[faces[0]]}
        points, to_nodes = surface_quadrature(mesh, blocks)
        to_nodes = to_nodes[nodes]
        for number in (n for n, load in enumerate(loads) if load.faces == faces):
            tractions = loads[number].traction((points @ reflections).reshape(-1, 3))
            images = tractions.reshape(len(reflections), -1, 3) @ reflections
            forces[..., number] = [to_nodes @ part for part in np.tensordot(to_classes, images, 1)]
    return nodes, forces
