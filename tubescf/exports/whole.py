"""The whole joint from its meshed part, and quadratic cells from high-order ones."""

from dataclasses import replace

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.geometry.solid import Geometry
from tubescf.geometry.symmetry import NO_SYMMETRY
from tubescf.mesh.cells import cell
from tubescf.mesh.mesh import MEMBER, STRETCH, WELD, Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.meshing.labels import named_faces


def unfold(geometry: Geometry, mesh: Mesh) -> tuple[Geometry, Mesh, Ints]:
    """The whole geometry and mesh, and the new number (images, nodes) of each node in each mirror image."""
    mirrors = Mirrors(mesh.mirrors)
    on_plane = np.abs(mesh.nodes @ mesh.mirrors.T) < mesh.tolerance
    mirrored = (mirrors.signs[:, None] < 0) & ~on_plane
    keys = mirrored @ 2 ** np.arange(len(mesh.mirrors)) * len(mesh.nodes) + np.arange(len(mesh.nodes))
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    numbers = numbers.reshape(keys.shape)
    nodes = (mesh.nodes @ mirrors.reflections).reshape(-1, 3)[first]
    cells = {
        kind.shape: np.concatenate(
            [
                image[block if signs.prod() > 0 else block[:, kind.turned_over]]
                for image, signs in zip(numbers, mirrors.signs, strict=True)
            ]
        )
        for kind, block in mesh.each()
    }
    regions = {
        shape: np.concatenate(
            [np.column_stack([new[own[:, [MEMBER, WELD]]], own[:, STRETCH]]) for new in geometry.images]
        )
        for shape, own in mesh.regions.items()
    }
    geometry = replace(geometry, symmetry=NO_SYMMETRY)
    whole = Mesh(mesh.order, nodes, cells, regions=regions)
    return geometry, replace(whole, faces=named_faces(geometry, whole)), numbers


def as_quadratic(mesh: Mesh) -> Mesh:
    """Cut each cell of an even order into quadratic cells on the same nodes. Faces are not kept."""
    cells = {kind.shape: block[:, _pieces(kind.shape, mesh.order)] for kind, block in mesh.each()}
    regions = {s: np.repeat(mesh.regions[s], cells[s].shape[1], 0) for s in cells.keys() & mesh.regions.keys()}
    cells = {shape: pieces.reshape(-1, pieces.shape[-1]) for shape, pieces in cells.items()}
    return Mesh(2, mesh.nodes, cells, mirrors=mesh.mirrors, regions=regions)


def serendipity_nodes(shape: str) -> Ints:
    """The nodes of a quadratic cell that C3D20 and C3D15 have, in their order, which is also VTK's."""
    ring: Floats = np.array([[0, 0], [2, 0], [2, 2], [0, 2]] if shape == "hex" else [[0, 0], [2, 0], [0, 2]])
    middles = (ring + np.roll(ring, -1, 0)) // 2
    layers = [(ring, 0), (ring, 2), (middles, 0), (middles, 2), (ring, 1)]
    return cell(shape, 2).find(np.concatenate([np.insert(xy, 2, z, axis=1) for xy, z in layers]))


def _pieces(shape: str, order: int) -> Ints:
    small, steps = cell(shape, 2).lattice, range(0, order, 2)
    pieces = []
    for i, j, k in ((i, j, k) for i in steps for j in steps for k in steps):
        if shape == "hex" or i + j < order:
            pieces.append(small + (i, j, k))
        if shape == "wedge" and i + j < order - 2:
            pieces.append(small * (-1, -1, 1) + (i + 2, j + 2, k))
    return cell(shape, order).find(np.array(pieces))
