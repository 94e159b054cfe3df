"""The notebooks, as they are, in a real Jupyter kernel."""

import json
import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.browser import Viewer, opened
from tests.helpers import EXAMPLES, ROOT

TUTORIALS = EXAMPLES / "tutorials"


def run(name, folder, figures):
    """Every output, and the value of the expression `figures` after the last cell."""
    notebook = nbformat.read(TUTORIALS / name, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(f"import json; print(json.dumps({figures}))"))
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": folder}}).execute()
    *outputs, last = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    return outputs, json.loads(last.text)


def shown(outputs, kind):
    return [output.data[kind] for output in outputs if kind in output.get("data", ())]


@pytest.fixture(autouse=True)
def own_profile(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))


def test_a_sweep_leads_to_a_formula_and_the_joint_is_drawn_offline(tmp_path):
    figures = "[dataset.counts, power.held_out.cov, fit.held_out.cov, fit(**ratios), solved.value]"
    outputs, (counts, power_cov, cov, predicted, solved) = run("sweep-to-formula.ipynb", tmp_path, figures)
    assert counts == {"solved": 16}
    assert cov < power_cov  # as the text claims
    efthymiou = 16 * 0.6**1.1 * (1.11 - 3 * (0.55 - 0.52) ** 2)  # chord saddle; ISO 19902, A.16.10
    assert predicted == pytest.approx(solved, rel=2 * cov) and predicted == pytest.approx(efthymiou, rel=0.1)
    assert len(shown(outputs, "image/png")) == 3
    *tables, frame = shown(outputs, "text/html")
    assert "the fit, held out" in tables[-1]

    (tmp_path / "output.html").write_text(frame, "utf-8")
    with opened(tmp_path / "output.html") as page:
        viewer = Viewer(page, page.frames[1])
        assert f"SCF {solved:.2f}" in viewer.frame.inner_text("output")
        assert viewer.red_share() > 0.001
        viewer.choose("Mesh")
        assert viewer.red_share() == 0


def test_the_specimen_as_built_explains_its_synthetic_readings(tmp_path):
    forces = "{row.action: row.measured / row.force for row in first.brace_forces}"
    walls = "max((e for e in varied.effects if e.factor != 'zone'), key=lambda e: abs(e.change)).factor"
    outputs, (first_cov, mean, cov, shown_forces, greatest) = run(
        "joint-to-validated-model.ipynb", tmp_path, f"[first.cov, final.mean, final.cov, {forces}, {walls}]"
    )
    # The notebook puts in 1 % of noise, and 96 % of the force at 5 mm.
    assert mean == pytest.approx(1, abs=0.015) and cov < 0.02 < first_cov / 2
    assert shown_forces["axial"] == pytest.approx(0.96, abs=0.015)
    assert shown_forces["opb"] == pytest.approx(0.96 * 0.005, abs=0.001)
    assert greatest == "chord-wall"
    assert len(shown(outputs, "image/png")) == 3


@pytest.mark.parametrize("path", sorted(TUTORIALS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_stored_without_outputs_and_its_links_lead_somewhere(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    links = re.findall(r"\]\(([^)#]+)", "".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown"))
    assert links and all((TUTORIALS / link).exists() for link in links)
    assert path.name in (ROOT / "docs" / "notebooks.md").read_text("utf-8")
