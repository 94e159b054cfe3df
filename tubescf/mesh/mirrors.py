"""Mirror symmetry. Any load is a sum of classes that are each even or odd about every mirror plane."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from tubescf.arrays import Flags, Floats, Ints

_INDEPENDENT = 0.1  # the least length of a unit axis outside the span of the rows so far, for it to give another


@dataclass(frozen=True, eq=False)
class Mirrors:
    normals: Floats  # (planes, 3), mutually perpendicular

    @property
    def signs(self) -> Floats:
        """Every choice of +1 or -1 for each plane. A row names an image (-1: mirrored) or a class (-1: odd)."""
        return np.array(list(product((1.0, -1.0), repeat=len(self.normals))))

    @property
    def reflections(self) -> Floats:
        """The matrix (images, 3, 3) that maps the meshed part to each image. Each is its own inverse."""
        return np.eye(3) + np.einsum("gk,ki,kj->gij", self.signs - 1, self.normals, self.normals)

    @property
    def characters(self) -> Floats:
        """The sign (classes, images) with which each class appears in each image."""
        return np.where((self.signs[:, None] < 0) & (self.signs < 0), -1.0, 1.0).prod(-1)

    @property
    def frame(self) -> Floats:
        """A rotation whose first rows are the plane normals."""
        rows = list(self.normals)
        for axis in np.eye(3):
            rest = axis - sum((row * (row @ axis) for row in rows), np.zeros(3))
            if np.linalg.norm(rest) > _INDEPENDENT:
                rows.append(rest / np.linalg.norm(rest))
        rows[2] = rows[2] * np.linalg.det(rows)
        return np.array(rows)

    def image_of(self, points: Floats) -> Ints:
        """The image that each point lies in. On a plane, it is the first."""
        return np.all(self.signs[:, None] * (points @ self.normals.T) >= 0, -1).argmax(0)

    def reflected(self, vectors: Floats, images: Ints) -> Floats:
        """Each vector by the reflection of its own image."""
        return np.einsum("nij,nj->ni", self.reflections[images], vectors)

    def held(self, on_plane: Flags, parities: Floats) -> Flags:
        """The components (nodes, 3), in `frame`, that are zero in one class. `on_plane` is (nodes, planes)."""
        held = np.zeros((len(on_plane), 3), bool)
        for k, parity in enumerate(parities):
            held[on_plane[:, k]] |= (np.arange(3) == k) == (parity > 0)
        return held

    def rigid_motions_in(self, parities: Floats, cut_by: Flags) -> Flags:
        """Which of three translations and three rotations, in `frame`, a part cut by some planes has in a class."""
        is_normal = np.arange(3)[:, None] == np.arange(len(parities))
        is_odd = np.vstack([is_normal, ~is_normal])
        return ((is_odd == (parities < 0)) | ~cut_by).all(1)
