"""A sub-model's mesh: gmsh fills one section with triangles, which are bent to fit all others, and joined up."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell, nodes_between
from tubescf.mesh.mesh import Mesh, determinants, jacobians
from tubescf.mesh.numbering import merge_close
from tubescf.meshing.planar.spacing import divide
from tubescf.meshing.planar.tiling import Tangled, fill_between
from tubescf.notch.planes import Planes
from tubescf.notch.profile import Side

ORDER = 4
_TURN = np.radians(40)  # of a rounding in one element
_LEAST_ON_ROUNDING = 3
_GRADING = 1.1  # growth of an element's size with its distance from a rounding
_WIDEST_BEND = 0.6  # radians of a curved wall in one element
_CURVED = 0.02  # of a side's length: one that leaves its chord by less is straight enough
_SAMPLES = np.linspace(0, 1, 401)
_STRIDE = 20  # of those samples, for the distance from a rounding
_SAME_PLACE = 1e-6  # mm
_LEAST_VOLUME = 0.01  # anywhere in a cell, of its greatest


@dataclass(frozen=True)
class Swept:
    """Node n of the section is node n + k * nodes of the mesh, in the plane k."""

    mesh: Mesh
    planes: Planes  # of all nodes
    sections: Floats  # (planes, nodes, 2)
    triangles: Ints  # (triangles, 15)
    sides: list[Side]
    edges: list[Ints]  # of each side, in order: (edges, 5)

    def edges_at(self, *sites: str) -> Ints:
        return np.concatenate([own for side, own in zip(self.sides, self.edges, strict=True) if side.site in sites])

    def faces(self, edges: Ints) -> Ints:
        """The quads (layers, edges, 25) that some edges sweep, or the wedges of some triangles."""
        return _layered(edges, *self.sections.shape[:2])

    def outward_areas(self, edges: Ints, references: Floats) -> tuple[Floats, Floats]:
        """Points (faces, references, 3) of the faces that edges of the outline sweep, and the vector area there."""
        kind = cell("quad", ORDER)
        coordinates = self.mesh.nodes[self.faces(edges).reshape(-1, len(kind.nodes))]
        tangents = jacobians(kind, coordinates, references)
        handedness = np.sign(np.linalg.det(self.planes.bead.tube.frame))
        return kind.basis(references)[0] @ coordinates, handedness * np.cross(tangents[:, :, 1], tangents[:, :, 0])


def sweep(planes: Planes, sides: list[Side], middle: int, scale: float) -> Swept | None:
    """`middle` is the plane that is meshed, and `scale` is of the elements' size. None if a cell folds over."""
    traced = [side.curve(_SAMPLES) for side in sides]
    sizes = _Sizes(sides, [curve[middle] for curve in traced], scale)
    outlines = []
    for side, curve in zip(sides, traced, strict=True):
        shares = nodes_between(sizes.shares(side, curve, middle), ORDER)
        outlines.append(side.curve(shares.ravel()).reshape(len(planes.u), *shares.shape, 2))
    outline = np.concatenate(outlines, 1)
    try:
        filled = fill_between(outline[middle], sizes.at, lambda points: np.zeros(len(points), bool), _SAME_PLACE)
    except Tangled:
        return None
    section, numbers = merge_close(filled.reshape(-1, 2), _SAME_PLACE)
    triangles = numbers.reshape(filled.shape[:2])
    edges = KDTree(section).query(outline[middle])[1]
    sections = _bent(section, triangles, edges, outline)

    wedges = np.concatenate(_layered(triangles, *sections.shape[:2]))
    nodes = planes.in_space(sections).reshape(-1, 3)
    kind = cell("wedge", ORDER)
    volumes = determinants(jacobians(kind, nodes[wedges], kind.nodes))
    if volumes.sum() < 0:
        wedges = wedges[:, kind.turned_over]
        volumes = -volumes
    if not (volumes.min(1) > _LEAST_VOLUME * volumes.max(1)).all():
        return None
    by_side = np.split(edges, np.cumsum([own.shape[1] for own in outlines])[:-1])
    return Swept(Mesh(ORDER, nodes, {"wedge": wedges}), planes, sections, triangles, sides, by_side)


class _Sizes:
    def __init__(self, sides: Sequence[Side], curves: Sequence[Floats], scale: float) -> None:
        self._scale = scale
        pairs = [(side, curve) for side, curve in zip(sides, curves, strict=True) if side.site]
        self._points = np.concatenate([curve[::_STRIDE] for _, curve in pairs])
        sizes = [_length(curve) / self._count(side) for side, curve in pairs]
        self._sizes = np.repeat(sizes, len(self._points) // len(pairs))

    def at(self, x: float, y: float) -> float:
        return float(self._all(np.array([[x, y]]))[0])

    def shares(self, side: Side, curves: Floats, middle: int) -> Floats:
        """Where a side is divided."""
        if side.site:
            return np.linspace(0, 1, self._count(side) + 1)
        sizes = self._all(curves[middle])
        bows = np.linalg.norm(curves[:, len(_SAMPLES) // 2] - (curves[:, 0] + curves[:, -1]) / 2, axis=1)
        if bows.max() > _CURVED * _length(curves[middle]):
            sizes = np.minimum(sizes, _WIDEST_BEND * side.bend)
        return divide(_SAMPLES, sizes / _length(curves[middle]))

    def _all(self, points: Floats) -> Floats:
        distances = np.linalg.norm(points[:, None] - self._points, axis=2)
        return (self._sizes + self._scale * _GRADING * distances).min(1)

    def _count(self, side: Side) -> int:
        return ceil(max(side.turn / _TURN, _LEAST_ON_ROUNDING) / self._scale)


def _length(curve: Floats) -> float:
    return float(np.linalg.norm(np.diff(curve, axis=0), axis=1).sum())


def _layered(block: Ints, planes: int, nodes: int) -> Ints:
    """(layers, cells, nodes) of what cells of the section sweep."""
    levels = np.arange(0, planes - 1, ORDER)[:, None] + np.arange(ORDER + 1)
    return (block[None, :, :, None] + nodes * levels[:, None, None]).reshape(len(levels), len(block), -1)


def _bent(section: Floats, triangles: Ints, edges: Ints, outlines: Floats) -> Floats:
    """The section's nodes (planes, nodes, 2) within each outline.

    What an affine map leaves of the outline's move spreads as heat does, and fastest in small cells, so that those keep
    their shape.
    """
    kind = cell("tri", ORDER)
    matrices = jacobians(kind, section[triangles], kind.quadrature[0])
    areas = np.abs(np.linalg.det(matrices)) * kind.quadrature[1]
    slopes = np.linalg.solve(matrices, kind.quadrature_gradients)
    blocks = np.einsum("cp,cpia,cpib->cab", areas / np.sqrt(areas.sum(1, keepdims=True)), slopes, slopes, optimize=True)
    rows, columns = np.broadcast_arrays(triangles[:, :, None], triangles[:, None])
    conduction = sparse.csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())))

    on_outline, first = np.unique(edges, return_index=True)
    within = np.setdiff1d(np.arange(len(section)), on_outline)
    targets = outlines.reshape(len(outlines), -1, 2)[:, first].swapaxes(0, 1).reshape(len(first), -1)
    homogeneous = np.column_stack([section, np.ones(len(section))])
    moved = homogeneous @ np.linalg.lstsq(homogeneous[on_outline], targets)[0]
    pull = conduction[within][:, on_outline] @ (moved[on_outline] - targets)
    moved[within] += splu(conduction[within][:, within].tocsc()).solve(pull)
    moved[on_outline] = targets
    return moved.reshape(len(section), -1, 2).swapaxes(0, 1)
