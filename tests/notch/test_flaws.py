from dataclasses import replace
from math import cos, pi, radians, sin

import numpy as np
import pytest

from tests.helpers import joint
from tubescf import InputError, Weld, joint_from_dict, lack_of_penetration, root_opening
from tubescf.geometry.solid import build_geometry
from tubescf.joint.files import joint_to_dict
from tubescf.mesh.cells import cell
from tubescf.meshing.density import PRESETS
from tubescf.model import Model


def on_a_flat_face(weld, angle=90):
    return joint("Y", "SHS 240x12", "CHS 100x10", angle, weld=weld)


@pytest.mark.parametrize(("arc", "share"), [({}, 1), ({"flaw_at": 30, "flaw_arc": 90}, 0.25)])
def test_a_root_opening_takes_a_ring_from_the_end_of_the_wall(arc, share):
    closed, opened = (Weld("fillet", root_opening=s, **arc) for s in (0, 4))
    volumes = [Model.of(on_a_flat_face(weld), PRESETS["coarse"]).mesh.volume() for weld in (closed, opened)]
    assert volumes[0] - volumes[1] == pytest.approx(share * 4 * pi * 90 * 10, rel=0.01)


def test_the_solid_mesher_has_the_same_opening():
    """Its roof, 4 mm above a flat face, is a quarter of the wall's section."""
    made = joint("T", "SHS 200x20", "CHS 100x12", weld=Weld("fillet", root_opening=4, flaw_at=0, flaw_arc=90))
    mesh = Model.of(made, PRESETS["coarse"], mesher="solid").mesh
    corners = mesh.nodes[mesh.boundary()["tri"][:, cell("tri", mesh.order).vertices]]
    roof = corners[np.isclose(corners[..., 2], 104).all(1)]
    area = np.linalg.norm(np.cross(roof[:, 1] - roof[:, 0], roof[:, 2] - roof[:, 0]), axis=1).sum() / 2
    assert area * 2 ** len(mesh.mirrors) == pytest.approx(pi * 88 * 12 / 4, rel=0.03) and roof[..., 0].min() > 0


def test_lack_of_penetration_runs_along_the_chord_from_the_bore():
    weld = Weld("butt", lack_of_penetration=6, flaw_at="crown-toe", flaw_arc=80)
    (brace,) = build_geometry(on_a_flat_face(weld, 50)).braces
    u = np.radians([0.0, 38.0, 42.0, 180.0]) * 50
    assert brace.has_open_root(u).tolist() == [True, True, False, False]
    lengths = np.linalg.norm(brace.base(u[:1], 0.5)[0] - brace.base(u[:1], 0.0)[0], axis=1)
    assert lengths == pytest.approx(6)


def test_a_flaw_keeps_only_the_mirror_planes_that_it_has():
    def planes(at):
        weld = Weld("butt", lack_of_penetration=4, flaw_at=at, flaw_arc=60)
        return len(build_geometry(joint("K", angle=45, gap=40, weld=weld)).mirrors)

    assert [planes(at) for at in ("crown-toe", 0, 90, 40)] == [2, 1, 1, 0]


def test_a_flaw_is_written_and_read_back():
    made = on_a_flat_face(Weld("butt-fillet", lack_of_penetration=3, root_opening=2, flaw_at=180, flaw_arc=200))
    assert joint_from_dict(joint_to_dict(made)).weld == made.weld


@pytest.mark.parametrize(
    ("weld", "words"),
    [
        (Weld("butt", lack_of_penetration=10.5), "deeper than the wall of brace 1 .* at most 10 mm"),
        (Weld("fillet", lack_of_penetration=3), "needs a fused root"),
        (Weld("butt", root_opening=3), "needs a fillet or a lack_of_penetration"),
        (Weld("fillet", throat=4, root_opening=5), "next to nothing of the weld's leg"),
        (Weld("butt-fillet", root_opening=3, flaw_at="crown-toe", flaw_arc=60), "fused all along the flaw"),
        (Weld("butt-fillet", lack_of_penetration=3, flaw_at="crown-heel", flaw_arc=60), "fillet all along the flaw"),
        (Weld("butt", lack_of_penetration=3, flaw_arc=60), "flaw_at is missing"),
    ],
)
def test_a_flaw_that_cannot_be_is_refused(weld, words):
    with pytest.raises(InputError, match=words):
        build_geometry(replace(on_a_flat_face(Weld()), weld=weld))


def test_an_indication_gives_back_the_lack_of_penetration_that_caused_it():
    weld = Weld("butt", lack_of_penetration=6)
    (brace,) = build_geometry(on_a_flat_face(weld, 50)).braces
    depth = -float(brace.fusion_offset(np.array(0.0)))
    assert lack_of_penetration(thickness=10, angle=50, depth=depth) == pytest.approx(6)


def test_a_beam_square_to_the_chord_measures_the_opening_under_its_probe():
    """By geometry: the probe stands (leg + distance) sin(angle) above the chord, on the heel's outer surface."""
    angle, wall, along, opening = radians(60), 12.5, 30.0, 3.0
    path = along * sin(angle) + wall * (cos(angle) + cos(angle)) - opening
    found = root_opening(thickness=wall, angle=60, beam_angle=60, leg=10, distance=20, path=path)
    assert found == pytest.approx(opening)
    with pytest.raises(InputError, match="longer than that with no opening"):
        root_opening(thickness=wall, angle=60, beam_angle=60, leg=10, distance=20, path=path + 4)
