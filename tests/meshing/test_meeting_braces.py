"""The welds of braces that meet. Away from where they do, a weld is what it would be alone."""

import numpy as np
import pytest

from tests.helpers import general, joint
from tubescf import Brace, Chord, InputError, Joint, Weld
from tubescf.extraction.gauges import locate
from tubescf.geometry.solid import build_geometry
from tubescf.meshing.density import PRESETS
from tubescf.model import Model


@pytest.mark.parametrize("hidden_toe", ["welded", "unwelded"])
def test_a_brace_does_not_run_on_through_the_chord_to_meet_another(hidden_toe):
    def braces(type, **options):
        made = joint(type, "CHS 283x13", "CHS 250x7", 60, gap=72, weld=Weld(hidden_toe=hidden_toe), **options)
        return build_geometry(made).braces

    alone = braces("K")[0]
    host, _, guest, _ = braces("KK", plane_angle=122)
    assert guest.laps == (1,)
    for brace, other in ((host, guest), (guest, host)):
        u = brace.samples[~other.faces(brace.base(brace.samples, 1.0)[0])]
        assert len(u) > len(brace.samples) / 3
        assert brace.toe_offset(u) == pytest.approx(alone.toe_offset(u), abs=1e-3)
        assert brace.brace_toe(u) == pytest.approx(alone.brace_toe(u), abs=1e-3)
        assert not brace.region(u, 1.0).any() and not brace.is_hidden_and_unwelded(u).any()


def test_a_centre_brace_has_the_same_weld_on_two_equal_diagonals():
    made = Joint("KT", Chord("CHS 122x8"), [Brace("CHS 111x7", 51), Brace("CHS 106x6")], overlap=0.9)
    centre = build_geometry(made).braces[2]
    u = np.linspace(-0.5, 0.5, 11) * centre.tube.outline.quarter
    assert centre.toe_offset(u) == pytest.approx(centre.toe_offset(2 * centre.tube.outline.quarter - u), abs=1e-3)


def test_a_brace_that_hangs_over_another_keeps_its_wall():
    braces = Brace("CHS 61.9x4.5", 59, x=-4.5), Brace("CHS 53.9x3", 40, azimuth=50.5, x=27)
    guest = build_geometry(general(*braces, chord="CHS 95.2x6")).braces[1]
    assert guest.seats[1].overhang.max() > guest.t
    assert guest.toe_offset(guest.samples).min() > -0.11 * guest.t


def test_a_brace_may_pass_another_high_above_the_chord_only_within_a_third():
    third = Brace("CHS 270x11", 47, x=96)
    pair = Brace("CHS 216x9", 142, x=-171), Brace("CHS 293x15", 99, azimuth=46)
    assert set(build_geometry(general(third, *pair, chord="CHS 376x16")).braces[1].laps) == {1, 3}
    with pytest.raises(InputError, match="hangs over its side"):
        build_geometry(general(*pair, chord="CHS 376x16"))


def test_full_width_braces_on_two_faces_of_an_rhs_land_on_each_other():
    guest = build_geometry(joint("KK", "SHS 100x10", "SHS 100x8", 50, gap=30, plane_angle=90)).braces[2]
    assert [host.number for host in guest.hosts] == [1] and not guest.laps
    assert (np.abs(guest.region(guest.samples, 0.0)) == 1).any()


def test_a_toe_on_the_chord_has_its_rows_where_the_weld_behind_it_stands_on_another():
    braces = [Brace("CHS 81x4.2", 60), Brace("CHS 74x7", 38)]
    made = Joint("K", Chord("RHS 197x154x8.3"), braces, overlap=1.0, weld=Weld("fillet"))
    model = Model.of(made, PRESETS["coarse"], mesher="sweep")
    toe = next(toe for toe in model.toes if (toe.brace, toe.side) == (2, "chord"))
    assert len(locate(model.mesh, "walls", toe.tube.point(*(toe.start[1:4] + 4 * toe.away[1:4]).T))["quad"].faces) == 3
