"""Bowing the free sides of triangles, so that a thin triangle can follow a curved neighbour."""

from collections.abc import Container

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.mesh.cells import cell

_EVEN = 0.5  # least Jacobian over the mean, below which a triangle is worth mending
_SWEEPS = 8  # over all free sides, at most
_LARGEST_BOW = 0.25  # side lengths
_BOW_RATIO = 0.6  # of each bow that is tried to the one before
_BOWS = 14  # to each side
_TRIALS = np.concatenate([[0], np.outer(_LARGEST_BOW * _BOW_RATIO ** np.arange(_BOWS), [1, -1]).ravel()])
_BADNESS_POWER = 4  # weights the worse of the two triangles on a side


def bow_free_sides(nodes: Floats, triangles: Ints, fixed: Container[tuple[int, int]], order: int) -> None:
    """Change `nodes` (triangles, nodes, 2) in place. Sides in `fixed` stay as they are."""
    kind = cell("tri", order)
    gradients = kind.basis(cell("tri", order + 2).nodes)[1]
    shares = np.column_stack([1 - kind.nodes.sum(1), kind.nodes])
    users: dict[tuple[int, int], list[tuple[int, int, int]]] = {}
    for n, corners in enumerate(triangles.tolist()):
        for i, j in ((0, 1), (1, 2), (2, 0)):
            i, j = (i, j) if corners[i] < corners[j] else (j, i)
            if (corners[i], corners[j]) not in fixed:
                users.setdefault((corners[i], corners[j]), []).append((n, i, j))

    def evenness(points: Floats) -> Floats:
        d = gradients @ points[..., None, :, :]
        areas = d[..., 0, 0] * d[..., 1, 1] - d[..., 0, 1] * d[..., 1, 0]
        return areas.min(-1) / np.abs(areas).mean(-1)

    scores = evenness(nodes)
    for _ in range(_SWEEPS):
        before = scores.copy()
        for sides in users.values():
            pair = [n for n, _, _ in sides]
            if scores[pair].min() > _EVEN:
                continue
            n, i, j = sides[0]
            x, y = nodes[n, shares[:, j].argmax()] - nodes[n, shares[:, i].argmax()]
            for power in (0, 1):  # an arch, then an S
                bows = np.array(
                    [4 * shares[:, i] * shares[:, j] * (shares[:, j] - shares[:, i]) ** power for _, i, j in sides]
                )
                offers = nodes[pair] + _TRIALS[:, None, None, None] * bows[..., None] * (-y, x)
                offered = evenness(offers)
                best = np.sum(np.maximum(1 - offered, 0) ** _BADNESS_POWER, 1).argmin()
                nodes[pair] = offers[best]
                scores[pair] = offered[best]
        if np.array_equal(scores, before):
            return
