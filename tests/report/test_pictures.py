import numpy as np
import pytest
import shapely

from tests.helpers import DATA, scf
from tubescf import Brace, Chord, Extrapolation, InputError, Joint, Result, Weld, analyse, fatigue, read_result
from tubescf.errors import AnalysisError
from tubescf.extraction.scene import scene_of
from tubescf.extraction.slices import Plane
from tubescf.extraction.wall_profiles import DEPTHS
from tubescf.joint.description import Can, Stub
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.report import views
from tubescf.report.plots import fatigue_around_toes


@pytest.fixture(scope="module")
def result():
    """Two planes with a can and stubs, and every toe linearised."""
    braces = [Brace("CHS 114.3x5", azimuth=azimuth, stub=Stub("CHS 114.3x8", 200)) for azimuth in (0, 90)]
    chord = Chord("CHS 273x12.5", cans=[Can("CHS 273x16", -250, 250)])
    joint = Joint("general", chord, braces, extrapolation=Extrapolation("linearised"))
    return analyse(joint, ["axial-1", "chord-axial"], mesh="coarse", scene=True, root=True, forces="frame", threads=1)


@pytest.fixture
def no_opengl(monkeypatch):
    def pictures(*arguments):
        raise AnalysisError("None here.")

    monkeypatch.setattr(views, "pictures", pictures)


def labelled(axes, label):
    return next(line for line in axes.lines if line.get_label() == label)


def test_a_cut_in_a_braces_own_plane_has_the_area_of_its_walls():
    """The plane is no mirror plane. It cuts the chord's wall twice, and the brace's twice with a triangle of weld."""
    brace = Brace("CHS 100x8", length=300, azimuth=90, offset=20)
    joint = Joint("general", Chord("RHS 250x150x10", 900), [brace], weld=Weld("custom", 6, 9))
    model = Model.of(joint, PRESETS["coarse"])
    scene = scene_of(model.geometry, model.mesh)
    plane = Plane.through_crowns(joint.layout.brace(1))
    outlines = np.concatenate([scene.cut @ reflection for reflection in scene.reflections])
    is_weld = np.tile(scene.cut_is_weld, len(scene.reflections))
    on_plane = plane.holds(outlines).all(1)
    polygons = shapely.polygons(plane.flatten(outlines[on_plane]))
    assert shapely.area(polygons).sum() == pytest.approx(2 * 900 * 10 + 2 * 300 * 8 + 6 * 9, rel=1e-4)
    bounds = shapely.total_bounds(polygons[is_weld[on_plane]])
    assert bounds == pytest.approx([-56, 75, 56, 84], abs=0.01)
    assert len(Result(joint, scene=scene).plot("cut").axes) == 4  # two crowns, and two saddles that differ


def test_the_stress_in_the_wall_has_the_force_that_the_nodal_forces_give(result):
    """Two ways to the membrane stress: strains inside the cells, and equilibrium. The notch blurs the first."""
    peak = scf(result, "chord-axial", "chord", "max")
    axes = result.plot("through-wall", "chord-axial", 1).axes[0]
    profile = labelled(axes, "FE, with the notch")
    assert np.trapezoid(profile.get_xdata(), DEPTHS) == pytest.approx(peak.membrane, rel=0.1)
    assert labelled(axes, "Linearised").get_xydata().tolist() == [
        [peak.membrane + peak.bending, 0],
        [peak.membrane - peak.bending, 16],
    ]
    assert np.isfinite(result.scene.wall_stress).all()


def test_linearised_roots_and_girth_welds_are_drawn_as_such(result):
    figure = result.plot("toe", "chord-axial")
    assert [axes.get_title().split(", ")[1] for axes in figure.axes] == ["brace 1", "brace 2", "chord"]
    assert labelled(figure.axes[0], "FE, chord").is_dashed()
    assert not labelled(figure.axes[0], "FE, root, on the bore").is_dashed()
    girth = next(row for row in result.girth if (row.load, row.brace, row.side) == ("chord-axial", 0, "girth-1-inner"))
    assert np.nanmax(labelled(figure.axes[2], "FE, girth 1 inner").get_ydata()) == pytest.approx(girth.value)
    hot_spot = labelled(result.plot("extrapolation", "axial-1").axes[0], "Hot spot, linearised")
    assert hot_spot.get_ydata() == pytest.approx([scf(result, "axial-1", "chord", "max").value])


def test_carry_over_shows_the_peaks_of_the_toes(result):
    peaks = [max(abs(scf(result, "axial-1", side, "max", n).value) for side in ("chord", "brace")) for n in (1, 2)]
    assert [text.get_text() for text in result.plot("carry-over").axes[0].texts] == [f"{peak:.2f}" for peak in peaks]
    with pytest.raises(InputError, match="one of them alone"):
        result.plot("carry-over", "chord-axial")


@pytest.mark.parametrize("root", [False, True])
def test_the_plot_of_damage_has_the_verdicts_peak_on_its_weld(result, root):
    life = fatigue(result, {"axial-1": 100}, forces="frame", root=root)
    axes = fatigue_around_toes(life.result, life.verdicts[0]).axes
    of_brace = next(panel for panel in axes if panel.get_title() == "Brace 1")
    lines = [line for line in of_brace.lines if line.get_label().lower().startswith(life.governing.side)]
    assert max(np.nanmax(line.get_ydata()) for line in lines) == pytest.approx(life.governing.stress_range)


def test_the_report_has_the_joint_as_solved_and_the_tables_that_were_read(result, tmp_path, no_opengl):
    (tmp_path / "<i>.csv").write_text("time,axial-1 (kips)\n0,0\n1,20\n2,0\n")
    life = fatigue(result, {"history": tmp_path / "<i>.csv"}, forces="frame")
    result.report(tmp_path / "r.html", fatigue=life)
    page = (tmp_path / "r.html").read_text("utf-8")
    for heading in ("The joint as solved", "Weld roots", "Girth welds", "Carry-over", "Through the wall"):
        assert f"<h2>{heading}</h2>" in page
    assert f"<td>{result.modelled.layout.chord_length:g}</td>" in page
    assert "&lt;i&gt;.csv" in page and "kip" in page and "<i>" not in page


def test_a_sketch_has_a_view_of_each_plane_and_a_line_for_each_brace():
    braces = [Brace("CHS 88.9x5", 60 + 5 * n, azimuth=90 * n % 360, x=150 * n - 800) for n in range(12)]
    figure = Result(Joint("general", Chord("CHS 273x12.5"), braces)).plot("sketch")
    titles = [axes.get_title() for axes in figure.axes]
    assert titles[:3] == ["Azimuth 0° above, 180° below", "Seen from +x", "Azimuth 90° above, 270° below"]
    cells = figure.axes[-1].tables[0].get_celld()
    assert [cells[12, column].get_text().get_text() for column in range(5)] == [
        "12",
        "CHS 88.9x5",
        "65°",
        "270°",
        "850",
    ]


def test_a_result_of_an_earlier_release_opens_and_reports(tmp_path, no_opengl):
    stored = read_result(DATA / "result-7a098d9.npz")
    stored.report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert f"{max((row.value for row in stored.governing), key=abs):.2f}" in page and "Through the wall" not in page
    assert stored.scene and len(stored.plot("cut").axes) >= 2
    with pytest.raises(InputError, match="Solve it again"):
        stored.plot("through-wall")
