"""The element faces that cut through a wall under a line."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.geometry.bead import FUSION_LINE
from tubescf.geometry.lines import Line, LineKind
from tubescf.geometry.solid import Geometry
from tubescf.mesh.mesh import MEMBER, PLAIN, STRETCH, WELD, Blocks, Mesh
from tubescf.mesh.mirrors import Mirrors

_PLAIN_WALL = -1  # in place of a stretch
Side = tuple[int, int]  # the cells that a cut bounds: a member's plain wall, or one stretch of its wall


@dataclass(frozen=True)
class Piece:
    """The part of a cut in one mirror image, in the meshed part's node numbers."""

    image: int
    side: Side
    faces: Blocks
    nodes: Ints
    shared: Flags


@dataclass(frozen=True)
class Cut:
    """Of the whole joint, piece after piece. A node on a mirror plane is listed once for each image."""

    nodes: Floats
    faces: Blocks
    shared: Flags  # (nodes,): on another cut too, whose forces it also carries
    pieces: list[Piece]


class Cuts:
    def __init__(self, geometry: Geometry, mesh: Mesh) -> None:
        self._geometry = geometry
        self._mesh = mesh
        self._reflections = Mirrors(mesh.mirrors).reflections
        self._interfaces = mesh.interfaces()

    def under(self, line: Line) -> Cut | None:
        pieces = [self._piece(line, image) for image in range(len(self._reflections))]
        pieces = [piece for piece in pieces if len(piece.nodes)]
        if not pieces:
            return None
        starts = np.cumsum([0, *(len(piece.nodes) for piece in pieces)])
        faces = {
            shape: np.concatenate(
                [np.searchsorted(p.nodes, p.faces[shape]) + n for p, n in zip(pieces, starts, strict=False)]
            )
            for shape in self._interfaces
        }
        nodes = np.concatenate([self._mesh.nodes[piece.nodes] @ self._reflections[piece.image] for piece in pieces])
        return Cut(nodes, faces, np.concatenate([piece.shared for piece in pieces]), pieces)

    def cells_along(self, side: Side) -> tuple[Flags, dict[str, Flags]]:
        """The nodes at which a side's cells join the rest of the mesh, and those of its cells that have any."""
        joining = np.zeros(len(self._mesh.nodes), bool)
        for block, own, beyond in self._interfaces.values():
            joining[block[_belongs(own, *side) & ~_belongs(beyond, *side)]] = True
        regions = self._mesh.regions
        return joining, {k.shape: _belongs(regions[k.shape], *side) & joining[b].any(1) for k, b in self._mesh.each()}

    def _piece(self, line: Line, image: int) -> Piece:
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
        nodes = np.unique(np.concatenate([block.ravel() for block in faces.values()]))
        return Piece(image, (member, stretch), faces, nodes, np.isin(nodes, np.concatenate(others)))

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


def _belongs(regions: Ints, member: int, stretch: int) -> Flags:
    within = regions[:, WELD] == PLAIN if stretch == _PLAIN_WALL else regions[:, STRETCH] == stretch
    return within & (regions[:, MEMBER] == member)
