import os
import shutil
from dataclasses import replace

import meshio
import numpy as np
import pytest
import pyvista

from tests.helpers import DATA, joint
from tubescf import InputError, export, read_joint
from verification.calculix import compare
from verification.volume import tube_and_weld_volumes

needs_calculix = pytest.mark.skipif(
    not shutil.which("ccx") and "CI" not in os.environ, reason="CalculiX is not installed"
)


@needs_calculix
@pytest.mark.parametrize(
    ("made", "loads"),
    [
        (joint("K", brace="CHS 168.3x10", angle=50, overlap=0.5), ["balanced-axial"]),
        (joint("T", chord_options={"ends": "pinned"}), ["axial-1", "chord-ipb", "opb-1"]),
        (read_joint(DATA / "rhs-x-open-end.toml"), ["balanced-axial"]),
    ],
    ids=["overlap", "CHS", "RHS"],
)
def test_calculix_solves_the_deck_and_agrees(made, loads):
    """Its elements are quadratic and ours quartic, so the two differ by the deck's discretisation error."""
    for agreement in compare(made, loads):
        assert agreement.displacement < 0.015, agreement
        assert agreement.peak < 0.03, agreement
        assert agreement.nodal_peak < 0.06, agreement


def test_vtu_has_the_whole_joint_and_beam_stress_in_the_chord(tmp_path):
    made = joint("T", chord_options={"length": 6000})
    export(made, tmp_path / "t.vtu", ["chord-ipb"], mesh="coarse")
    grid = pyvista.read(tmp_path / "t.vtu")
    volumes = grid.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(
        sum(tube_and_weld_volumes(made, made.layout)), rel=0.03
    )  # VTK straightens cells
    x, _, z = grid.points.T
    plain = (np.abs(x) > 1500) & (np.abs(x) < 2000)
    expected = 1e6 / made.chord.section.modulus_in_plane * z[plain] / 136.5
    assert grid["stress chord-ipb"][plain, 0] == pytest.approx(expected, abs=0.03)


def test_msh_names_its_members(tmp_path):
    export(joint("X"), tmp_path / "x.msh", mesh="coarse")
    mesh = meshio.read(tmp_path / "x.msh", "gmsh")
    assert list(mesh.field_data) == ["chord", "brace-1", "brace-2"]
    members = np.bincount(np.concatenate(mesh.cell_data["gmsh:physical"]))
    assert members[2] == members[3] > 0


def test_a_name_cannot_add_cards_to_a_deck(tmp_path):
    export(replace(joint("T"), name="é\n*INCLUDE, INPUT=x"), tmp_path / "t.inp", ["axial-1"], mesh="coarse")
    lines = (tmp_path / "t.inp").read_text("ascii").splitlines()
    assert not [line for line in lines if line.startswith("*INCLUDE")]
    assert "*NSET, NSET=BRACE_1_OUTER_TOE" in lines and max(map(len, lines)) <= 132


def test_nothing_is_overwritten_unasked(tmp_path):
    path = tmp_path / "t.inp"
    path.write_text("mine")
    with pytest.raises(InputError, match="exists"):
        export(joint("T"), path)
    with pytest.raises(InputError, match="leaves no room"):
        export(joint("T", chord_options={"end_distance": 1}), path, overwrite=True)
    assert path.read_text() == "mine" and list(tmp_path.iterdir()) == [path]
