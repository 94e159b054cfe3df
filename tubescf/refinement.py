"""Where to raise the order of the elements, when a result is not yet within its tolerance."""

import numpy as np

from tubescf.arrays import Flags
from tubescf.extraction.scfs import values_along
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.result import Result

_NEAR_PEAK = 0.9  # of a governing peak: a point this high may turn out to be the peak
_REACH = 6.0  # wall thicknesses round such a point: its zone, and the cells that feed it


def cells_to_raise(mesh: Mesh, result: Result) -> Flags:
    """The cells, shape after shape, round each governing peak whose error is too large."""
    from scipy.spatial import KDTree  # slow to import, and most runs have no tolerance

    assert result.tolerance is not None
    cases = result.cases
    names = [case.name for case in cases]
    missed = [row for row in result.governing if row.error > result.tolerance * abs(row.value)]
    nodes = KDTree(mesh.nodes)
    near = np.zeros(len(mesh.nodes), bool)
    for toe in result.toes:
        values = np.abs(values_along(result.modelled, cases, toe)["value"])
        high = np.zeros(len(toe.angle), bool)
        for row in (row for row in missed if (row.brace, row.side) == (toe.brace, toe.side)):
            high |= values[names.index(row.load)] >= _NEAR_PEAK * abs(row.value)
        images = (toe.points[high] @ Mirrors(mesh.mirrors).reflections).reshape(-1, 3)
        for found in nodes.query_ball_point(images, _REACH * toe.thickness):
            near[found] = True
    return np.concatenate([near[block].any(1) for _, block in mesh.each()])
