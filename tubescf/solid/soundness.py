"""Checks that the booleans gave the joint that was asked for. Each raises `AnalysisError`."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from tubescf.arrays import Floats
from tubescf.errors import AnalysisError
from tubescf.geometry.bead import Bead
from tubescf.geometry.lines import LineKind
from tubescf.geometry.part_toes import part_lines
from tubescf.geometry.tube import Tube
from tubescf.joint.layout import Layout
from tubescf.mesh.cells import cell
from tubescf.mesh.locating import Locator
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.solid.filled import ORDER, Filled

_MOST_VOLUME_ERROR = 3e-3
_MOST_TOE_MISS = 0.15  # brace walls. Where toes cross, an element may round off a crease in a weld's face
_STRIDE = 8  # of a weld's samples
_WALL_STRIDE = 24
_POINTS_ROUND = 16  # the chord
_POINTS_ALONG = 30
_IN_BORE = 1.5  # walls under the chord's outer surface
_STEPS_ON_EDGE = 25


def check_volume(mesh: Mesh, filled: Filled) -> None:
    """The mesh must fill the solids, and nothing else."""
    error = mesh.volume() / filled.volume - 1
    if not abs(error) < _MOST_VOLUME_ERROR:
        raise AnalysisError(f"the mesh misses the volume of the solids by {error:.1%}")


def check_walls(mesh: Mesh, layout: Layout, chord: Tube, beads: Sequence[Bead], mirrors: Floats) -> None:
    """A boolean that fails may lose a piece of a wall, or fill the chord, and report nothing."""
    around = np.linspace(-2, 2, _POINTS_ROUND, endpoint=False) * chord.outline.quarter
    along = np.linspace(layout.chord_start, layout.chord_end, _POINTS_ALONG + 2)[1:-1]
    on_grid = chord.point(*np.meshgrid(around, along)).reshape(-1, 3)
    in_braces = []
    feet = []
    for bead in beads:
        u = bead.samples[::_WALL_STRIDE]
        start = bead.stub.point(u, 0.0, -bead.t / 2)
        in_braces.append(start + np.outer(bead.drop(start)[0] + bead.lift(u) + bead.t, bead.tube.axis))
        feet.append(start + np.outer(bead.chord.exit_distance(start, bead.tube.axis), bead.tube.axis))
    u, s, _ = chord.locate(np.concatenate([on_grid, *feet]))
    wall = chord.thickness_at(s)
    in_chord = chord.point(u, s, -wall / 2)
    half_size = min(chord.outline.half_height, chord.outline.half_width)
    in_bore = chord.point(u, s, -np.minimum(_IN_BORE * wall, (half_size + wall) / 2))

    locator = Locator(mesh)
    folding = Mirrors(mirrors)

    def require(points: Floats, is_metal: bool, fault: str) -> None:
        found = locator(folding.reflected(points, folding.image_of(points))).found
        if (found != is_metal).any():
            x, y, z = points[found != is_metal][0]
            raise AnalysisError(f"the solids {fault} at x = {x:.0f}, y = {y:.0f}, z = {z:.0f} mm")

    require(np.concatenate([in_chord, *in_braces]), True, "lack a wall")
    if not layout.features:
        require(in_bore, False, "fill the chord")


def check_toes(filled: Filled, layout: Layout, beads: Sequence[Bead], mirrors: Floats) -> None:
    """Wherever a weld's definition has a toe, the solids must have an edge. They found it by their own intersection."""
    edges = KDTree(_points_on_edges(filled))
    for name, toes, wall in _toes(layout, beads):
        toes = toes[(toes @ mirrors.T > 0).all(1)]
        misses = edges.query(toes)[0]
        if misses.max(initial=0) > _MOST_TOE_MISS * wall:
            x, y, z = toes[misses.argmax()]
            raise AnalysisError(
                f"the solids miss a toe of {name} by {misses.max():.1f} mm, at x = {x:.0f}, y = {y:.0f}, z = {z:.0f} mm"
            )


def _toes(layout: Layout, beads: Sequence[Bead]) -> Iterator[tuple[str, Floats, float]]:
    """For each weld: whose it is, points of its exposed toes, and the wall that a miss is measured in."""
    for bead in beads:
        u = bead.samples[::_STRIDE]
        u = u[~bead.is_hidden_and_unwelded(u)]
        offset = bead.toe_offset(u)
        on_host = bead.stub.point(u, bead.drop(bead.stub.point(u, 0.0, offset))[0], offset)
        toes = np.concatenate([on_host, bead.stub.point(u, bead.brace_toe(u))])
        for guest in (other for other in beads if bead in other.hosts):
            toes = toes[~guest.encloses(toes)]
        yield f"brace {bead.number}", toes, bead.t
    for _, line in part_lines(layout):
        if line.kind is not LineKind.EDGE:
            yield f"plate {line.weld}", line.trace(line.samples), line.surface.thickness


def _points_on_edges(filled: Filled) -> Floats:
    triangle = cell("tri", ORDER)
    sides = triangle.find(np.array([[(0, 0), (0, 1), (0, 2)], [(0, 0), (1, 0), (2, 0)], [(2, 0), (1, 1), (0, 2)]]))
    edges = np.concatenate([face.triangles[:, sides].reshape(-1, ORDER + 1) for face in filled.faces])
    edges = edges[np.isin(edges[:, 1], filled.on_edges)]
    shapes = cell("line", ORDER).basis(np.linspace(0, 1, _STEPS_ON_EDGE)[:, None])[0]
    return (shapes @ filled.nodes[edges]).reshape(-1, 3)
