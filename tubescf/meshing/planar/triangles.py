"""Turning straight triangles into curved ones that follow the given edges."""

from math import atan2, cos, hypot, pi, sin

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell
from tubescf.meshing.planar.bowing import bow_free_sides

_POOR = 0.3  # radians; see `_quality`. Below it, diagonals are swapped
_VERY_POOR = _POOR / 2  # below this, points are moved or added too
_LEAST_GAIN = 1e-6  # radians by which a swap must help, so that swapping ends
_MOVE_ROUNDS = 2  # over the free corners of very poor triangles
_MOVES = (0.2, 0.45)  # shares of the way to each neighbour, at which a moved point is tried
_NEW_POINT_REACHES = (0.4, 0.8, 1.6)  # of a corner's shorter side: how far from it a new point is tried
_BADNESS_POWER = 4  # weights the worst triangles
_BLUNT_WEIGHT = 3  # see `_quality`
_Triangle = tuple[int, int, int]
_Opposite = dict[tuple[int, int], int]  # each anticlockwise side of a triangle -> its third corner


class CurvedTriangles:
    def __init__(self, points: Floats, ends: Ints, edges: Floats) -> None:
        """`edges` (edges, order + 1, 2) are curved, and run between the points numbered in `ends`."""
        self.points = points
        self.order = edges.shape[1] - 1
        self._edges = {(a, b): edge for (a, b), edge in zip(ends.tolist(), edges, strict=True)}
        self._edges |= {(b, a): edge[::-1] for (a, b), edge in self._edges.items()}
        self._qualities: dict[_Triangle, float] = {}
        self._slope = cell("line", self.order).basis(np.zeros((1, 1)))[1][0, 0]

    def improved(self, triangles: Ints) -> Ints:
        """Mend triangles that were fair when straight but are poor once their sides are curved."""
        found = [(a, b, c) for a, b, c in triangles.tolist()]
        opposite = {side: third for t in found for side, third in _sides(t)}
        self._swap_diagonals(opposite, found)
        for _ in range(_MOVE_ROUNDS):
            poor = {corner for t in _listed(opposite) if self._quality(t) < _VERY_POOR for corner in t}
            for corner in sorted(poor - {a for a, _ in self._edges}):
                self._move(opposite, corner)
        for triangle in [t for t in _listed(opposite) if self._quality(t) < _VERY_POOR]:
            if opposite.get(triangle[:2]) == triangle[2]:
                trials = [self._with_point(opposite, triangle, reach) for reach in _NEW_POINT_REACHES]
                opposite = min([opposite, *trials], key=self._badness)
        return np.array(_listed(opposite), int).reshape(-1, 3)

    def nodes(self, triangles: Ints) -> Floats:
        """Nodes of each triangle, with the bow of any curved side blended into its interior."""
        xy = cell("tri", self.order).nodes
        shares = np.column_stack([1 - xy.sum(1), xy])
        nodes = shares @ self.points[triangles]
        along = np.linspace(0, 1, self.order + 1)[1:-1, None]
        for i, j in ((0, 1), (1, 2), (2, 0)):
            at = np.vander((1 + shares[:, j] - shares[:, i]) / 2, self.order - 1)
            blend = (shares[:, i] * shares[:, j])[:, None] * (at @ np.linalg.inv(np.vander(along[:, 0])))
            for n, (a, b) in enumerate(triangles[:, [i, j]].tolist()):
                if (edge := self._edges.get((a, b))) is not None:
                    bow = edge[1:-1] - edge[0] - along * (edge[-1] - edge[0])
                    nodes[n] += blend @ (bow / (along * (1 - along)))
        bow_free_sides(nodes, triangles, self._edges, self.order)
        return nodes

    def _swap_diagonals(self, opposite: _Opposite, waiting: list[_Triangle]) -> None:
        while waiting:
            triangle = waiting.pop()
            if opposite.get(triangle[:2]) != triangle[2] or (quality := self._quality(triangle)) > _POOR:
                continue
            for (a, b), c in _sides(triangle):
                if (a, b) in self._edges or (d := opposite.get((b, a))) is None or (c, d) in opposite:
                    continue
                swapped = [(c, a, d), (d, b, c)]
                if min(map(self._quality, swapped)) > min(quality, self._quality((b, a, d))) + _LEAST_GAIN:
                    del opposite[a, b], opposite[b, a]
                    opposite |= {side: third for t in swapped for side, third in _sides(t)}
                    waiting += [*swapped, *((q, p, opposite[q, p]) for p, q in _rim(c, a, d, b) if (q, p) in opposite)]
                    break

    def _move(self, opposite: _Opposite, corner: int) -> None:
        """Shift a free point to wherever nearby its worst triangle is best. It gets a new number."""
        rim = [(b, c) for (a, b), c in opposite.items() if a == corner]
        arms = self.points[[b for b, _ in rim]] - self.points[corner]
        moves = [share * arms for share in _MOVES] + [arms.mean(0, keepdims=True)]
        offers = self.points[corner] + np.concatenate(moves)
        numbers = range(len(self.points), len(self.points) + len(offers))
        self.points = np.vstack([self.points, offers])
        best = max([corner, *numbers], key=lambda n: min(self._quality((n, b, c)) for b, c in rim))
        for b, c in rim:
            del opposite[corner, b], opposite[c, corner]
        star = [(best, b, c) for b, c in rim]
        opposite |= {side: third for t in star for side, third in _sides(t)}
        self._swap_diagonals(opposite, star)

    def _with_point(self, opposite: _Opposite, triangle: _Triangle, reach: float) -> _Opposite:
        """The triangulation with a new point on the bisector of the triangle's widest corner."""
        (a, b), c = max(_sides(triangle), key=lambda corner: self._angle(corner[0][0], corner[0][1], corner[1]))
        x, y = self._tangent(a, b)
        half = self._angle(a, b, c) % (2 * pi) / 2
        direction = np.array([x * cos(half) - y * sin(half), x * sin(half) + y * cos(half)]) / hypot(x, y)
        shorter_side = np.linalg.norm(self.points[[b, c]] - self.points[a], axis=1).min()
        point = self.points[a] + reach * shorter_side * direction
        listed = np.array(_listed(opposite))
        arms = self.points[listed] - point
        holders = listed[(np.linalg.det(np.stack([arms, np.roll(arms, -1, 1)], -2)) > 0).all(1)].tolist()
        if not holders:
            return opposite
        self.points = np.vstack([self.points, point])
        pieces = [(p, q, len(self.points) - 1) for (p, q), _ in _sides(holders[0])]
        trial = opposite | {side: third for t in pieces for side, third in _sides(t)}
        self._swap_diagonals(trial, [triangle, *pieces])
        return trial

    def _badness(self, opposite: _Opposite) -> float:
        return sum(max(_POOR - self._quality(t), 0) ** _BADNESS_POWER for t in _listed(opposite))

    def _quality(self, triangle: _Triangle) -> float:
        """The least margin of a corner angle. A blunt corner spoils gradients, so it counts threefold."""
        if triangle not in self._qualities:
            angles = [self._angle(a, b, c) for (a, b), c in _sides(triangle)]
            bulges = [self._room_for_bulge(*side, c) for side, c in _sides(triangle) if side in self._edges]
            self._qualities[triangle] = min(*angles, (pi - max(angles)) / _BLUNT_WEIGHT, *bulges)
        return self._qualities[triangle]

    def _room_for_bulge(self, a: int, b: int, apex: int) -> float:
        """A triangle folds in the middle of a side unless its apex is over twice as far in as the side bows."""
        edge = self._edges[a, b]
        x, y = edge[-1] - edge[0]
        p, q = self.points[apex] + edge[0] - 2 * edge[self.order // 2]
        return 2 * (x * q - y * p) / (x * x + y * y)

    def _angle(self, at: int, first: int, second: int) -> float:
        """Between the curved sides at a corner, from -90 to 270 degrees."""
        x1, y1 = self._tangent(at, first)
        x2, y2 = self._tangent(at, second)
        return (atan2(x1 * y2 - y1 * x2, x1 * x2 + y1 * y2) + pi / 2) % (2 * pi) - pi / 2

    def _tangent(self, a: int, b: int) -> Floats:
        edge = self._edges.get((a, b))
        return self.points[b] - self.points[a] if edge is None else self._slope @ edge


def _sides(triangle: _Triangle) -> list[tuple[tuple[int, int], int]]:
    a, b, c = triangle
    return [((a, b), c), ((b, c), a), ((c, a), b)]


def _rim(*corners: int) -> list[tuple[int, int]]:
    return list(zip(corners, corners[1:] + corners[:1], strict=True))


def _listed(opposite: _Opposite) -> list[_Triangle]:
    return [(a, b, c) for (a, b), c in opposite.items() if a < b and a < c]
