"""The whole joint's displacements and stresses at any points, from a solution on its meshed part."""

import numpy as np

from tubescf.arrays import Flags, Floats, Ints
from tubescf.errors import AnalysisError
from tubescf.extraction.fields import stresses
from tubescf.geometry.solid import Geometry
from tubescf.joint.description import Material
from tubescf.mesh.locating import Located, Locator
from tubescf.mesh.mesh import MEMBER, Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.solver.statics import Solution

NO_MEMBER = -1
_WITHIN = 1e-3  # of a cell, for a point between two
_ON_SURFACE = 0.1  # of a cell, by which a point of a true surface may lie outside the mesh
_TRIMMED = 0.4  # and outside one whose geometry has lost modes


class Metal:
    """Where a joint's mesh has metal."""

    def __init__(self, geometry: Geometry, mesh: Mesh) -> None:
        self._images = geometry.images
        self._members = np.concatenate([mesh.regions[kind.shape][:, MEMBER] for kind, _ in mesh.each()])
        self._mirrors = Mirrors(mesh.mirrors)
        self._locator = Locator(mesh)

    def holds(self, points: Floats) -> Flags:
        """With the points of its surface."""
        return self._locator(_folded(self._mirrors, points)[1], _ON_SURFACE).found

    def member_at(self, points: Floats) -> Ints:
        images, folded = _folded(self._mirrors, points)
        located = self._locator(folded, _WITHIN)
        return np.where(located.found, self._images[images, self._members[located.cells]], NO_MEMBER)


class JointField:
    """Values have a last axis with the fields of all symmetry classes, which `Solution.mix_in` turns into loads."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._locator = Locator(solution.space.mesh)
        self._fields = solution.fields_at(slice(None))
        counts = [len(response.mix) for response in solution.classes.values()]
        self._signs = np.repeat(solution.mirrors.characters[list(solution.classes)], counts, 0).T

    def displacements(self, points: Floats, beside: Floats) -> Floats:
        """(points, 3, fields). Each is read in the cell that holds a point `beside` it, on its own side of any slit."""
        images, located = self._located(beside)
        mirrors = self.solution.mirrors
        located = _checked(self._locator.moved(located, mirrors.reflected(points, images)), points)
        values = self._locator.values(located) @ self._fields.reshape(len(self._fields), -1)
        return mirrors.reflections[images] @ values.reshape(len(points), 3, -1) * self._signs[images, None]

    def stresses(self, points: Floats, material: Material) -> Floats:
        """(points, 3, 3, fields)"""
        images, located = self._located(points)
        gradients = self._locator.gradients(located) @ self._fields.reshape(len(self._fields), -1)
        reflections = self.solution.mirrors.reflections[images]
        gradients = np.einsum("nia,njb,nabf->nijf", reflections, reflections, gradients.reshape(len(points), 3, 3, -1))
        return stresses((gradients + gradients.swapaxes(1, 2)) / 2, material) * self._signs[images, None, None]

    def _located(self, points: Floats) -> tuple[Ints, Located]:
        images, folded = _folded(self.solution.mirrors, points)
        return images, _checked(self._locator(folded, _TRIMMED), points)


def _folded(mirrors: Mirrors, points: Floats) -> tuple[Ints, Floats]:
    images = mirrors.image_of(points)
    return images, mirrors.reflected(points, images)


def _checked(located: Located, points: Floats) -> Located:
    if not located.found.all():
        x, y, z = points[~located.found][0]
        raise AnalysisError(f"A weld's sub-model leaves the joint's mesh at x = {x:.1f}, y = {y:.1f}, z = {z:.1f} mm.")
    return located
