import io
from dataclasses import replace

import numpy as np
import pytest
from numpy.linalg import norm
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser import PATIENCE, PEAK_COLOUR, Viewer, opened
from tests.helpers import joint, scf, with_startup_code
from tubescf import InputError, analyse, fatigue, read_result
from tubescf.cli import main

NAME = "<script>document.title = 'ran'</script> $x$ & co"


@pytest.fixture(scope="module")
def result():
    return analyse(joint("T", name=NAME), ["axial-1", "ipb-1"], mesh="coarse", scene=True)


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "r.html"
    result.report(path, fatigue=fatigue(result, {"axial-1": 100}))
    return path


def test_the_report_reads_without_script(result, report):
    with opened(report, java_script_enabled=False) as page:
        assert page.inner_text("h1") == NAME
        assert page.inner_text("h2") == "Governing SCFs"
        assert f"{scf(result, 'axial-1', 'chord', 'max').value:.2f}" in page.inner_text("table")
        # Sketch, mesh, cuts, two contours, toes, extrapolation, wall, parity and damage.
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 100)") == [True] * 10
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
        assert page.locator("#viewer").is_hidden()


def test_the_joint_turns_and_zooms_offline_and_the_page_still_prints(result, report):
    with opened(report) as page:
        assert page.title().startswith(NAME) and page.evaluate("typeof Plotly") == "undefined"
        viewer = Viewer(page)
        peak = scf(result, "axial-1", "chord", "max")
        assert f"SCF {peak.value:.2f} ± {peak.error:.2f} at brace 1, chord side" in page.inner_text("#viewer output")
        first = viewer.picture()
        start = viewer.sight()
        page.mouse.move(*viewer.find(first, PEAK_COLOUR))
        expect(page.locator(".hovertext")).to_contain_text("at brace 1, chord side, 2", timeout=PATIENCE)

        page.mouse.wheel(0, -1)  # before a click, the wheel is the page's
        viewer.drag(30)
        turned = viewer.sight()
        assert norm(turned) == pytest.approx(norm(start), rel=1e-3) and turned @ start < 0.99 * start @ start
        page.mouse.wheel(0, -200)
        zoomed = viewer.sight(other_than=turned)
        assert zoomed == pytest.approx(0.74 * turned, rel=0.01)
        assert (viewer.picture() != first).any(-1).mean() > 0.2

        viewer.choose("ipb-1")
        assert viewer.sight() == pytest.approx(zoomed)
        page.click("#viewer button")
        assert viewer.sight(other_than=zoomed) == pytest.approx(start)

        # Beam theory: far up the brace, the stress is the nominal stress times the share of the radius.
        x, z, stress = map(viewer.surface, ("x", "z", "intensity"))
        far = z > 0.9 * z.max()
        assert stress[far] == pytest.approx(np.abs(x[far]) / (139.7 / 2), abs=0.03)
        assert x[far].min() == pytest.approx(-139.7 / 2, abs=0.01)

        printed = PdfReader(io.BytesIO(page.pdf(format="A4")))
        text = "".join(sheet.extract_text() for sheet in printed.pages)
        assert "Stress contours" in text and "Reset the view" not in text
        assert sum(len(sheet.images) for sheet in printed.pages) == 3  # the mesh and two contours


def test_without_webgl_the_page_says_so_and_keeps_its_pictures(report):
    with opened(report, "--disable-3d-apis") as page:
        page.locator("#viewer").scroll_into_view_if_needed()
        expect(page.locator("#viewer")).to_contain_text("it has no WebGL")
        assert page.locator("#viewer .stage").is_hidden() and page.get_by_alt_text("axial-1").is_visible()


def test_without_opengl_the_report_has_the_rest_and_says_what_to_install(result, tmp_path, monkeypatch):
    code = "import os, sys, types\nsys.modules['pyvista'] = types.SimpleNamespace(Plotter=lambda **options: os.abort())"
    monkeypatch.setenv("PYTHONPATH", with_startup_code(tmp_path, code)["PYTHONPATH"])
    result.report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "libosmesa6" in page and page.count("<img") == 6 and 'id="viewer"' in page


def test_a_page_replaces_our_own_but_no_other_file(tmp_path):
    from tubescf import Result

    bare, path = Result(joint("T")), tmp_path / "r.html"
    bare.report(path)
    replace(bare, warnings=["second"]).report(path)
    assert "second" in path.read_text("utf-8")
    path.write_text("mine")
    with pytest.raises(InputError, match="exists"):
        bare.report(path)
    assert path.read_text() == "mine"


def test_plots_show_the_results_own_numbers(result, tmp_path):
    peak = scf(result, "axial-1", "chord", "max").value
    line = next(line for line in result.plot("toe", "axial-1").axes[0].lines if line.get_label() == "FE, chord")
    assert np.nanmax(line.get_ydata()) == pytest.approx(peak)
    figure = result.plot("extrapolation", "axial-1")
    assert figure.axes[0].lines[0].get_xydata()[0] == pytest.approx([0, peak])
    figure.savefig(tmp_path / "f.pdf")
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")


def test_contours_have_the_nominal_stress_far_from_the_weld(result):
    scene = result.scene
    far = scene.points[:, 2] > 0.9 * scene.points[:, 2].max()
    assert scene.stress[0][:, far] == pytest.approx(1e3 / result.joint.braces[0].section.area, rel=0.02)


def test_a_saved_result_loads_whole(result, tmp_path, capsys):
    result.save(tmp_path / "r.npz")
    loaded = read_result(tmp_path / "r.npz")
    assert loaded.to_dict() == result.to_dict() and loaded.scf == result.scf
    assert (loaded.toes[1].readings == result.toes[1].readings).all() and (
        loaded.scene.stress == result.scene.stress
    ).all()
    assert loaded.flexibility().equals(result.flexibility())
    assert main(["show", str(tmp_path / "r.npz")]) == 0 and "Efthymiou" in capsys.readouterr().out
    (tmp_path / "r.npz").write_bytes(b"type = 'T'")
    assert main(["show", str(tmp_path / "r.npz")]) == 2


def test_a_notebook_gets_escaped_tables(result):
    shown = result._repr_html_()
    assert shown.count("<table>") == 4 and "&lt;script&gt;" in shown and "<script>" not in shown


def test_view_names_the_loads_that_it_has(result, monkeypatch):
    monkeypatch.setattr("tubescf.report.viewer.in_notebook", lambda: True)
    with pytest.raises(InputError, match="not solved.* axial-1, ipb-1"):
        result.view("opb-1")


def test_view_without_a_display_says_so_before_solving(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert main(["view", "any.toml"]) == 1 and "no display" in capsys.readouterr().err
