"""The element faces that cut through a wall under a line, and the forces that cross them."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.lines import Line, LineKind
from tubescf.geometry.solid import Geometry
from tubescf.geometry.welded import FUSION_LINE
from tubescf.mesh.mesh import MEMBER, PLAIN, STRETCH, WELD, Blocks, Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.solver.assembly import nodal_forces
from tubescf.solver.statics import Solution


@dataclass(frozen=True)
class Cut:
    """Of the whole joint. A node on a mirror plane is listed once for each image."""

    nodes: Floats
    faces: Blocks
    shared: Flags  # (nodes,): on another cut too, whose forces it also carries
    forces: Floats  # (nodes, 3, loads): on the wall that lies away from the weld
    displacements: Floats  # (nodes, 3, loads)


@dataclass(frozen=True)
class _Piece:
    """The part of a cut in one mirror image, in the meshed part's node numbers."""

    image: int
    side: tuple[int, int]  # the cells that it bounds: a member's plain wall, or one stretch of its wall
    faces: Blocks
    others: Ints  # nodes of the other faces that bound those cells


_PLAIN_WALL = -1  # in place of a stretch


class Cuts:
    def __init__(self, geometry: Geometry, mesh: Mesh, solution: Solution) -> None:
        self._geometry = geometry
        self._mesh = mesh
        self._solution = solution
        self._reflections = Mirrors(mesh.mirrors).reflections
        self._interfaces = mesh.interfaces()
        self._forces: dict[tuple[int, int], tuple[Ints, Floats]] = {}

    def under(self, line: Line) -> Cut | None:
        pieces = [self._piece(line, image) for image in range(len(self._reflections))]
        parts = [self._in_whole_joint(piece) for piece in pieces if any(map(len, piece.faces.values()))]
        if not parts:
            return None
        starts = np.cumsum([0, *(len(part.nodes) for part in parts)])
        faces = {
            shape: np.concatenate([part.faces[shape] + start for part, start in zip(parts, starts, strict=False)])
            for shape in parts[0].faces
        }
        nodes, shared, forces, displacements = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("nodes", "shared", "forces", "displacements")
        )
        return Cut(nodes, faces, shared, forces, displacements)

    def _piece(self, line: Line, image: int) -> _Piece:
        numbers = self._geometry.images[image]
        reflection = self._reflections[image]
        member = int(numbers[line.member])
        stretch = _PLAIN_WALL
        if line.kind is LineKind.GIRTH:
            middle = line.frames(np.zeros(1))
            just_inside = (middle.points + 0.5 * line.surface.thickness * middle.away) @ reflection
            tube = self._geometry.tube_of(member)
            stretch = int(tube.stretch_at(tube.local(just_inside)[0, 2]))

        faces = {}
        others = []
        for shape, (block, own, beyond) in self._interfaces.items():
            bounding = _belongs(own, member, stretch) & ~_belongs(beyond, member, stretch)
            on_line = bounding & (beyond[:, MEMBER] == member)
            on_line &= own[:, WELD] == PLAIN if line.kind is LineKind.GIRTH else beyond[:, WELD] == numbers[line.weld]
            on_line[on_line] = self._is_under(line, self._mesh.nodes[block[on_line]] @ reflection)
            faces[shape] = block[on_line]
            others.append(block[bounding & ~on_line].ravel())
        return _Piece(image, (member, stretch), faces, np.concatenate(others))

    def _is_under(self, line: Line, faces: Floats) -> Flags:
        """Tells a toe's faces (faces, nodes, 3) from the root's, and a girth weld's from any others."""
        if line.kind is LineKind.GIRTH:
            at = line.surface.local(line.trace(np.zeros(1)))[0, 2]
            return np.abs(line.surface.local(faces)[..., 2] - at).max(1) < 100 * self._mesh.tolerance
        if line.member == line.weld:
            return np.ones(len(faces), bool)
        u, s, offset = line.surface.locate(faces)
        top = np.arange(len(faces)), offset.argmax(1)
        w = self._geometry.braces[line.weld - 1].band_coordinates(line.surface.point(u[top], s[top]))[1]
        return (w > FUSION_LINE) == (line.kind is LineKind.TOE)

    def _in_whole_joint(self, piece: _Piece) -> Cut:
        nodes = np.unique(np.concatenate([block.ravel() for block in piece.faces.values()]))
        reflection = self._reflections[piece.image]
        bounding, by_class = self._forces_on(piece.side)
        characters = self._solution.mirrors.characters[list(self._solution.classes), piece.image]
        forces = np.tensordot(characters, by_class[:, np.searchsorted(bounding, nodes)], 1)
        displacements = np.tensordot(characters, [u[nodes] for u in self._solution.classes.values()], 1)
        return Cut(
            self._mesh.nodes[nodes] @ reflection,
            {shape: np.searchsorted(nodes, block) for shape, block in piece.faces.items()},
            np.isin(nodes, piece.others),
            reflection @ forces,
            reflection @ displacements,
        )

    def _forces_on(self, side: tuple[int, int]) -> tuple[Ints, Floats]:
        """The nodes at which some cells join the rest, and the forces (classes, nodes, 3, loads) on the cells there."""
        if side not in self._forces:
            joining = np.zeros(len(self._mesh.nodes), bool)
            for block, own, beyond in self._interfaces.values():
                joining[block[_belongs(own, *side) & ~_belongs(beyond, *side)]] = True
            cells = {
                kind.shape: block[_belongs(self._mesh.regions[kind.shape], *side) & joining[block].any(1)]
                for kind, block in self._mesh.each()
            }
            material = self._geometry.joint.material
            nodes = np.flatnonzero(joining)
            fields = list(self._solution.classes.values())
            forces = nodal_forces(self._mesh, cells, material.youngs_modulus, material.poisson, fields, nodes)
            self._forces[side] = nodes, forces
        return self._forces[side]


def _belongs(regions: Ints, member: int, stretch: int) -> Flags:
    within = regions[:, WELD] == PLAIN if stretch == _PLAIN_WALL else regions[:, STRETCH] == stretch
    return within & (regions[:, MEMBER] == member)
