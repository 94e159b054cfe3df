"""Displacements and stresses at the nodes of an exported mesh."""

from collections.abc import Sequence

import numpy as np

from tubescf.arrays import Floats
from tubescf.exports.quadratic import QuadraticModel
from tubescf.extraction.fields import nodal_strains, stresses
from tubescf.joint.loads import LoadCase
from tubescf.model import Model


def fields(model: Model, whole: QuadraticModel, cases: Sequence[LoadCase]) -> dict[str, Floats]:
    """Displacement, stress (xx, yy, zz, xy, yz, xz) and von Mises stress at the nodes, for each load case."""
    solution = model.solve(cases)
    count = len(whole.mesh.nodes)
    u, strain, shares = np.zeros((count, 3, len(cases))), np.zeros((count, 3, 3, len(cases))), np.zeros(count)
    for image, (numbers, reflection) in enumerate(zip(whole.images, solution.mirrors.reflections, strict=True)):
        part = solution.in_image(image)
        u[numbers] = reflection @ _interpolated(whole, part)
        in_part = _interpolated(whole, nodal_strains(solution.space.mesh, part))
        strain[numbers] += np.einsum("ia,nabl,jb->nijl", reflection, in_part, reflection, optimize=True)
        shares[numbers] += 1
    stress = stresses(strain / shares[:, None, None, None], model.geometry.joint.material)[whole.kept]
    found = {}
    for n, case in enumerate(cases):
        voigt = stress[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2], n]
        deviator = voigt[:, :3] - voigt[:, :3].mean(1, keepdims=True)
        found[f"displacement {case.name}"] = u[whole.kept, :, n]
        found[f"stress {case.name}"] = voigt
        found[f"von Mises {case.name}"] = np.sqrt(1.5 * np.sum(deviator**2, 1) + 3 * np.sum(voigt[:, 3:] ** 2, 1))
    return found


def _interpolated(whole: QuadraticModel, values: Floats) -> Floats:
    """From the nodes of the solved mesh to those of its quadratic cells."""
    return (whole.interpolation @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])
