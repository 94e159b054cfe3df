import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.helpers import joint, scf, with_startup_code
from tubescf import InputError, analyse, fatigue, read_result
from tubescf.cli import main

NAME = "<script>document.title = 'ran'</script> $x$ & co"


@pytest.fixture(scope="module")
def result():
    return analyse(joint("T", name=NAME), ["axial-1", "ipb-1"], mesh="coarse", scene=True)


def test_the_report_works_offline_in_a_browser(result, tmp_path):
    from playwright.sync_api import sync_playwright

    result.report(tmp_path / "r.html", fatigue=fatigue(result, {"axial-1": 100}))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests = browser.new_page(offline=True, viewport={"width": 700, "height": 900}), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "r.html").as_uri())
        assert page.inner_text("h1") == NAME and page.locator("script").count() == 0
        assert page.inner_text("h2") == "Governing SCFs"
        assert f"{scf(result, 'axial-1', 'chord', 'max').value:.2f}" in page.inner_text("table")
        # Sketch, mesh, cuts, two contours, toes, extrapolation, wall, parity and damage.
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 100)") == [True] * 10
        assert page.evaluate("document.documentElement.scrollWidth") <= 700
        assert [url for url in requests if not url.startswith("data:")] == [(tmp_path / "r.html").as_uri()]
        browser.close()


def test_without_opengl_the_report_has_the_rest_and_says_what_to_install(result, tmp_path, monkeypatch):
    code = "import os, sys, types\nsys.modules['pyvista'] = types.SimpleNamespace(Plotter=lambda **options: os.abort())"
    monkeypatch.setenv("PYTHONPATH", with_startup_code(tmp_path, code)["PYTHONPATH"])
    result.report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "libosmesa6" in page and page.count("<img") == 6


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


def test_view_without_a_display_says_so_before_solving(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert main(["view", "any.toml"]) == 1 and "no display" in capsys.readouterr().err
