"""The sub-models' roundings, mesh and read-out on prisms, against plane solutions. Poisson's ratio is nil."""

from dataclasses import dataclass, replace
from math import sqrt
from types import SimpleNamespace

import numpy as np
import pytest

from tubescf import Material
from tubescf.notch.driving import Response
from tubescf.notch.profile import Side, line_between, straight_from
from tubescf.notch.roundings import Fillet, Keyhole, Slant
from tubescf.notch.stress import greatest_principal
from tubescf.notch.surfaces import on_rounding
from tubescf.notch.sweeping import sweep
from tubescf.solver.loading import Load
from tubescf.solver.space import Space
from tubescf.solver.statics import Problem

PLANES = 5
SQUARE = Slant(np.tile(np.eye(2), (PLANES, 1, 1)))


@dataclass
class Prism:
    u = np.linspace(0, 4, PLANES)

    def in_space(self, points):
        return np.concatenate([points, np.broadcast_to(self.u[:, None, None], (*points.shape[:2], 1))], -1)


def at(x, y):
    return np.tile([float(x), float(y)], (PLANES, 1))


def path(*points):
    return [line_between(start, end) for start, end in zip(points, points[1:], strict=False)]


def arc(start, stop):
    def curve(shares):
        angles = np.radians(start + (stop - start) * shares)
        return np.tile(np.column_stack([np.cos(angles), np.sin(angles)]), (PLANES, 1, 1))

    return Side(curve, "root", abs(np.radians(stop - start)))


def peak(sides, mirrors, stress):
    """The notch stress when the end at the greatest x, and its mirror image, carry `stress(y)`."""
    swept = sweep(Prism(), sides, 2, 1.0)
    nodes = swept.mesh.nodes
    faces = swept.faces(np.concatenate(swept.edges))[0]
    end = faces[np.isclose(nodes[faces, 0], nodes[:, 0].max()).all(1)]
    space = Space(replace(swept.mesh, faces={"end": {"quad": end}}, mirrors=np.eye(3)[mirrors]))
    load = Load(("end",), lambda p: (np.sign(p[:, 0]) * stress(p[:, 1]))[:, None] * (1.0, 0, 0), True)
    moves = Problem(space, 210e3, 0.0, [], [load]).solve().in_image(0)
    model = SimpleNamespace(swept=swept, stations=Prism.u[[0, -1]])
    found = on_rounding(model, Response(space, moves, moves), "root", np.array([2.0]), Material(poisson=0))[1]
    return greatest_principal(found[0, ..., 0])


def test_a_hole_in_a_wide_plate_has_kirschs_three():
    sides = [*path(at(1, 0), at(200, 0), at(200, 200), at(0, 200), at(0, 1)), arc(90, 0)]
    assert peak(sides, [0, 1], np.ones_like) == pytest.approx(3, rel=0.01)


def test_a_semicircular_notch_in_a_half_plane_has_lings_value():
    """3.065: Ling (1947), as Peterson's handbook gives it."""
    sides = [*path(at(1, 0), at(400, 0), at(400, 400), at(0, 400), at(0, 1)), arc(90, 0)]
    assert peak(sides, [0], np.ones_like) == pytest.approx(3.065, rel=0.01)


@pytest.mark.parametrize("throat", [2.7, 7.0])
def test_a_cruciform_in_bending_has_the_published_notch_stress(throat):
    """1.83 to 1.86 for plates of 10 mm, by Abaqus: JohannesKrautheimer's public data, which is not peer reviewed."""
    leg = throat * sqrt(2)
    toe = at(5 + leg, 5)
    flanks = straight_from(toe, np.array([1.0, 0])), straight_from(toe, np.array([-1.0, 1]))
    fillet = Fillet(toe, flanks, SQUARE, 1.0)
    sides = [
        *path(at(0, 0), at(60, 0), at(60, 5), fillet.ends[0]),
        Side(fillet, "root", fillet.turn.max()),
        *path(fillet.ends[1], at(5, 5 + leg), at(5, 50), at(0, 50), at(0, 0)),
    ]
    assert 1.83 * 0.985 < peak(sides, [0, 1], lambda y: y / 5) < 1.86 * 1.03


@pytest.mark.parametrize("kind", ["fillet", "keyhole"])
def test_a_rounding_is_a_circle_square_to_a_line_that_its_plane_cuts_at_a_slant(kind):
    line = np.array([0.3, 0.6, 0.74])
    line /= np.linalg.norm(line)
    slant = Slant.of(np.tile(np.eye(3)[:2], (PLANES, 1, 1)), np.tile(line, (PLANES, 1)))
    corner = at(0, 0)
    floor = straight_from(corner, np.array([-1.0, 0.4]))
    if kind == "fillet":
        rounding = Fillet(corner, (straight_from(corner, np.array([0.0, 1])), floor), slant, 2.0)
    else:
        rounding = Keyhole(corner, floor, at(0, 0.4), slant, 2.0)
    points = np.pad(rounding(np.linspace(0, 1, 9))[0], ((0, 0), (0, 1)))
    seen = points - np.outer(points @ line, line)
    first, second, third = np.linalg.norm([seen[:-2] - seen[1:-1], seen[1:-1] - seen[2:], seen[2:] - seen[:-2]], axis=2)
    areas = np.linalg.norm(np.cross(seen[:-2] - seen[1:-1], seen[2:] - seen[1:-1]), axis=1) / 2
    assert first * second * third / (4 * areas) == pytest.approx(2.0, rel=1e-6)
