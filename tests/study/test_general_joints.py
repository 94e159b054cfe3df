import json

import numpy as np
import pandas as pd
import pytest

import tubescf
from tests.helpers import EXAMPLES
from tubescf import Brace, Chord, InputError, Joint, Weld, read_joint
from tubescf.cli import main
from tubescf.joint.description import Can, Stub
from tubescf.joint.files import joint_from_dict, joint_to_dict
from tubescf.joint.templates import template
from tubescf.study.flat import described, joint_from_flat
from tubescf.study.keys import flat_key
from tubescf.study.overlay import overlaid
from tubescf.study.sweep import plan_sweep

TIGHT = """type = "K"
gap = 17.6
chord.section = "CHS 273x12.5"
brace = { section = "CHS 139.7x8", angle = 45 }
weld.profile = "fillet"
"""
WITH_CAN = """type = "T"
name = "<b>can</b>"
chord = { section = "CHS 273x12.5", can = [{ section = "CHS 273x20", start = -300, end = 300 }] }
brace = { section = "CHS 139.7x8" }
"""


def planned(path, text=None, loads=None, **settings):
    if text is not None:
        path.write_text(text, "utf-8")
    return plan_sweep(path, loads, None, None, 10, None, **settings)


@pytest.mark.parametrize(
    ("written", "key"),
    [
        ("Brace 1", "brace.section"),
        ("brace 11", "brace11.section"),
        ("θ10", "brace10.angle"),
        ("beta12", "beta12"),
        ("t10", "brace10.thickness"),
        ("Azimuth 1", "brace.azimuth"),
        ("x1", "brace.x"),
        ("x12", "brace12.x"),
        ("stub 2 length", "brace2.stub.length"),
        ("weld", "weld.profile"),
        ("weld1", "brace.weld.profile"),
        ("can 1 start", "chord.can.start"),
        ("chord.can2", "chord.can2.section"),
        ("brace13", None),
    ],
)
def test_keys(written, key):
    assert flat_key(written) == key


def test_a_table_spells_out_a_general_joint_and_a_kt_with_two_gaps(tmp_path):
    text = "type,chord,can thickness,can start,can end,brace,angle,azimuth,x1 (in),stub,stub length,angle2,weld2,gap,"
    text += """gap2 (m)
    general,CHS 273x12.5,20,-400,400,CHS 88.9x5,50,90,1,CHS 88.9x8,250,130,fillet,0,0
    KT,CHS 273x12.5,,,,CHS 88.9x5,45,0,0,,,,,30,0.05"""
    general, kt = (case.joint for case in planned(tmp_path / "t.csv", text).cases)
    # The second brace takes the first's section, but not its place or its stub.
    braces = [
        Brace("CHS 88.9x5", 50, azimuth=90, x=25.4, stub=Stub("CHS 88.9x8", 250)),
        Brace("CHS 88.9x5", 130, weld=Weld("fillet")),
    ]
    assert general == Joint("general", Chord("CHS 273x12.5", cans=[Can("CHS 273x20", -400, 400)]), braces, name="row 2")
    assert kt.layout.groups[0].gaps == pytest.approx((30, 50))
    assert [described(general, 1)[key] for key in ("gamma", "tau", "azimuth")] == [273 / 40, 8 / 20, 90]


def test_braces_are_numbered_without_a_gap():
    with pytest.raises(InputError, match="brace3 is given, but brace2 is not"):
        joint_from_flat(
            {"type": "general", "chord.section": "CHS 273x10", "brace.section": "CHS 99x5", "brace3.azimuth": 90}
        )


def test_x_is_a_place_in_a_general_joint_and_else_a_variable_of_ones_own(tmp_path):
    text = '[joint]\ntype = "{}"\nchord = "CHS 273x10"\nbeta = "= x / 100"\ntau = 0.5\n[vary]\nx = [40]'
    named, general = (planned(tmp_path / "s.toml", text.format(kind)).cases[0].joint for kind in ("T", "general"))
    assert (described(named)["beta"], described(named)["node_x"]) == (0.4, 0)
    assert (described(general)["beta"], described(general)["node_x"]) == (0.4, 40)


@pytest.mark.parametrize(
    "path", sorted([*EXAMPLES.glob("*.toml"), *EXAMPLES.glob("oc4/*.toml")]), ids=lambda path: path.stem
)
def test_a_joint_survives_as_flat_keys(path):
    joint = read_joint(path)
    assert joint_from_flat(overlaid(joint, {"name": joint.name})) == joint


def test_a_study_varies_joint_files(tmp_path):
    (tmp_path / "k-10.toml").write_text(TIGHT)
    (tmp_path / "k-9.toml").write_text(TIGHT.replace("273", "300"))
    text = 'joints = ["*.toml"]\nroot = true\n[joint]\noverlap = 0.3\nt1 = "= t0 / 2"\n[vary]\nt0 = [10, 16]'
    plan = planned(tmp_path / "study.toml", text)
    assert [case.name for case in plan.cases] == ["k-9-1", "k-9-2", "k-10-1", "k-10-2"]
    last = plan.cases[-1].joint
    assert last == Joint(
        "K", Chord("CHS 273x16"), [Brace("CHS 139.7x8", 45)], overlap=0.3, weld=Weld("fillet"), name="k-10-2"
    )
    assert plan.record["settings"]["root"] and "study.toml is a study" in planned(tmp_path).record["warnings"][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('joints = ["none*.toml"]', "matches no joint file"),
        ("joints = 3", "must be a list of joint files"),
        ('joints = ["k.toml"]\nroot = "no"', "must be true or false"),
        ('joints = ["k.toml"]\nforces = "frames"', "frame"),
        ('joints = ["k.toml"]\nsampling = "lhs"', "nothing to sample"),
    ],
)
def test_bad_studies_say_why(text, message, tmp_path):
    (tmp_path / "k.toml").write_text(TIGHT)
    with pytest.raises(InputError, match=message):
        planned(tmp_path / "study.toml", text)


def test_only_a_load_that_no_joint_has_by_default_goes_to_all(tmp_path):
    text = "type,chord,brace\nT,CHS 273x10,CHS 99x5\nX,CHS 273x10,CHS 99x5"
    plan = planned(tmp_path / "t.csv", text, ["axial-1", "balanced-axial", "torsion-1"])
    assert [case.loads for case in plan.cases] == [("axial-1", "torsion-1"), ("balanced-axial", "torsion-1")]


def test_every_row_of_a_folders_sweep_has_the_joint_as_solved_and_its_warnings(tmp_path, capsys):
    (tmp_path / "tight.toml").write_text(TIGHT)
    (tmp_path / "can.toml").write_text(WITH_CAN)
    (tmp_path / "broken.toml").write_text("type =")
    out = tmp_path / "out"
    flags = ["--loads", "axial-1", "--mesh", "coarse", "--workers", "1", "--forces", "frame", "--root"]
    assert main(["sweep", str(tmp_path), "-o", str(out), *flags, "--report", str(out / "r.html")]) == 1
    assert "broken: impossible" in capsys.readouterr().out
    dataset = tubescf.read_dataset(out)
    tight = dataset.result("tight")
    assert tight.modelled.gap == 17.6
    for table in ("results", "formulae", "cases", "toes"):
        rows = dataset.to_frame(table).query("name == 'tight'")
        assert set(rows["warnings"]) == {" ".join(tight.warnings)} and set(rows["forces"]) == {"frame"}
        assert not rows["changes"].fillna("").str.contains("gap").any()
        if table == "toes":
            solved = joint_from_dict(json.loads(rows["geometry"].iloc[0]) | {"name": "tight"})
            assert joint_to_dict(solved) == joint_to_dict(tight.modelled)
        else:
            assert set(rows["gap"]) == {tight.modelled.gap} and rows["default_length"].all()

    can = dataset.result("<b>can</b>")
    rows = dataset.to_frame().query("name == '<b>can</b>'")
    every = [*can.scf, *can.girth]
    assert {"root", "girth-2-inner"} <= set(rows["side"]) and rows["method"].tolist() == [row.method for row in every]
    assert rows["dob"].dropna().tolist() == [row.dob for row in every if row.dob is not None]
    assert rows.query("brace == 0")["beta"].isna().all()
    peaks = dataset.to_frame("toes").query("name == '<b>can</b>'").groupby("side")["value"].agg(lambda v: v.abs().max())
    for row in every:
        assert row.position != "max" or peaks[row.side] == pytest.approx(abs(row.value))

    page = (out / "r.html").read_text("utf-8")
    top = max((row for row in can.scf if row.side != "root"), key=lambda row: abs(row.value))
    published = tubescf.formulae(can.joint, ["axial-1"], forces="frame")
    formula = max(row.value for row in published if (row.source, row.side) == ("efthymiou", top.side))
    assert f'Efthymiou {formula:.2f}</td><td class="number">{abs(top.value) / formula:.2f}' in page
    assert "(given: 17.6)" not in page and "<b>" not in page


@pytest.fixture
def power_laws():
    """Brace 1 is a Y that the load does not act on. Each quantity is gamma to a power of its own."""
    gamma = np.linspace(8, 30, 8)
    common = {"name": list("abcdefgh"), "gamma": gamma, "load": "balanced-axial", "position": "max"}
    powers = {(1, "chord"): 0.1, (2, "chord"): 0.9, (2, "root"): 0.5, (0, "girth-1-outer"): 0.2}
    return pd.concat(
        pd.DataFrame(common).assign(
            brace=brace, side=side, loaded=brace != 1, value=-(gamma**power), dob=0.3 * gamma ** (power / 3)
        )
        for (brace, side), power in powers.items()
    )


@pytest.mark.parametrize(
    ("options", "power"),
    [({}, 0.9), ({"side": "root"}, 0.5), ({"quantity": "dob"}, 0.3), ({"side": "girth-1-outer"}, 0.2)],
)
def test_a_fit_takes_roots_girths_and_dob_only_when_asked(power_laws, options, power):
    (found,) = tubescf.fit(power_laws, **options)
    assert found.coefficients["c1"] == pytest.approx(power)


def test_a_dob_that_is_negative_or_missing_is_left_out_and_counted(power_laws):
    power_laws["dob"] *= power_laws["name"].map({"a": -1, "b": np.nan}).where(power_laws["name"] < "c", 1)
    (found,) = tubescf.fit(power_laws, quantity="dob")
    assert len(found.fe) == 6 and "2 of the 8 cases have no positive dob there, and are left out" in found.notes


@pytest.mark.parametrize("shape", ["CHS", "RHS"])
@pytest.mark.parametrize("kind", ["general", "K"])
def test_a_template_is_sound_with_its_can_and_stub_too(kind, shape, tmp_path):
    text = template(kind, shape, False)
    assert '\n[fatigue]\nforces = "frame"' in text
    for start in ("[[chord.can]]", "section", "start", "end =", "stub", "weld ="):
        text = text.replace(f"\n# {start}", f"\n{start}")
    (tmp_path / "j.toml").write_text(text)
    layout = read_joint(tmp_path / "j.toml").layout
    assert len(layout.chord.girths) == 2 and layout.groups[0].gaps[0] > 0 and layout.brace(1).wall.girths


def test_the_oc4_joints_have_the_gaps_of_the_jacket():
    """In mm on the chord's face, as worked out from the SubDyn model's node coordinates."""
    joints = {case.name: case.joint for case in planned(EXAMPLES / "oc4").cases}
    gaps = [joints[f"kk-{number}"].layout.groups[1].gaps[0] for number in (1, 2, 3)]
    assert len(joints) == 9 and gaps == pytest.approx([408, 356, 300], abs=0.5)


def test_the_synthetic_history_is_in_equilibrium():
    (balance,) = tubescf.fatigue(EXAMPLES / "oc4" / "leg-fatigue" / "kk-2.toml", source="efthymiou").balances
    assert balance.share < 1e-3 and len(balance.left_over) == 6
