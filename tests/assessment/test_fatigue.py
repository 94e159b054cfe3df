import json
from dataclasses import replace
from math import log10

import numpy as np
import pytest

from tests.helpers import EXAMPLES, joint, scf
from tubescf import Extrapolation, InputError, Weld, analyse, fatigue, formulae
from tubescf.assessment.fatigue.counting import Rainflow
from tubescf.cli import main
from tubescf.joint.loads import load_cases
from tubescf.meshing.density import PRESETS
from tubescf.model import Model
from tubescf.solver import actions, statics
from tubescf.solver.space import Space

T = joint("T")
K = joint("K", angle=45, gap=40)
AREA, MODULUS = T.braces[0].section.area, T.braces[0].section.modulus_in_plane
ASTM = np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])  # the example of ASTM E1049, figure 6


@pytest.fixture(scope="module")
def solved():
    return analyse(T, mesh="coarse")


def cidect_life(stress, wall):
    return 10 ** ((12.476 - 3 * log10(stress)) / (1 - 0.18 * log10(16 / wall)))


def test_life_follows_from_the_scf_and_the_curve(solved):
    life = fatigue(solved, {"axial-1": 100, "cycles": 1e5})
    stress = scf(solved, "axial-1", "chord", "max").value * 100e3 / AREA
    assert life.governing.thickness == 12.5 and abs(life.governing.angle % 180 - 90) <= 3  # at the saddle
    assert life.governing.stress_range == pytest.approx(stress)
    assert life.life_cycles == pytest.approx(cidect_life(stress, 12.5)) == pytest.approx(1e5 / life.damage)
    assert fatigue(solved, {"axial-1": 100 / life.utilisation, "cycles": 1e5}).damage == pytest.approx(1)
    assert fatigue(solved, {"axial-1": 10}).life_cycles is None


def test_superposition_equals_a_direct_solve_of_the_combined_load():
    amounts = {"axial-1": 120, "axial-2": -70, "ipb-1": 4, "opb-2": -3}
    model = Model.of(K, PRESETS["coarse"])
    parts = actions.loads(model.geometry, Space(model.mesh, model.allowances).mesh, load_cases(K, amounts))
    combined = statics.Load(
        parts[0].faces, lambda x: sum(a * p.traction(x) for a, p in zip(amounts.values(), parts, strict=True))
    )
    space = Space(model.mesh, model.allowances)
    solution = statics.Problem(space, 210_000, 0.3, actions.supports(model.geometry, space.mesh), [combined]).solve()
    read_out = model.read_out
    readings = read_out.read(solution)
    direct = np.concatenate([toe.hot_spot[0, :, 0] for toe in read_out.stresses(["all"], readings, readings)])
    assert fatigue(K, amounts, mesh="coarse").verdicts[0].stress_ranges == pytest.approx(np.abs(direct), abs=1e-5)


def test_damage_is_summed_point_by_point(solved):
    blocks = [{"axial-1": 100, "cycles": 1e5}, {"ipb-1": 8, "cycles": 1e5}]  # they peak at the saddle and at the crown
    apart = [fatigue(solved, [block], curve="dnv-air").verdicts[0] for block in blocks]
    together = fatigue(solved, blocks, curve="dnv-air")
    assert together.damage == pytest.approx((apart[0].damages + apart[1].damages).max())
    assert together.damage < 0.8 * (apart[0].damage + apart[1].damage)


def test_factors_apply_as_in_fosta_equations_10_to_13(solved):
    factors = {"lambda_": [1.2, 0.5], "gamma_ff": 1.1, "gamma_mf": 1.35, "k1_brace": 1.3}
    life = fatigue(solved, {"axial-1": 40}, curve="dast", **factors)
    equivalent = 0.6 * scf(solved, "axial-1", "chord", "max").value * 1.3 * 40e3 / AREA
    assert life.utilisation == pytest.approx(1.1 * equivalent / (100 / 1.35))


def test_a_users_own_curve(solved):
    life = fatigue(solved, {"axial-1": 100}, category=90, slope=4, thickness_exponent=0.2, reference_thickness=10)
    assert life.life_cycles == pytest.approx(2e6 * (90 * (10 / 12.5) ** 0.2 / life.governing.stress_range) ** 4)


def test_a_category_lies_on_the_curve_when_the_knee_comes_before_it(solved):
    # DNV-RP-C203's curve D with cathodic protection: log a = 11.764 and 15.606, with 72.6 MPa at 2e6 cycles.
    for force, log_a, slope in ((200, 11.764, 3), (20, 15.606, 5)):
        life = fatigue(solved, {"axial-1": force}, category=72.6, knee=1e6, slope_beyond=5)
        assert life.life_cycles == pytest.approx(10**log_a / life.governing.stress_range**slope, rel=0.005)


def test_the_design_fatigue_factor_multiplies_damage(solved):
    plain, factored = (fatigue(solved, {"axial-1": 100, "cycles": 1e5}, curve="dnv-air", dff=dff) for dff in (1, 3))
    assert factored.damage == pytest.approx(3 * plain.damage)
    assert factored.utilisation == pytest.approx(3 ** (1 / 3) * plain.utilisation)  # all on the line of slope 3


def test_formulae_add_magnitudes_and_use_the_design_minimum():
    rows = {(r.load, r.side, r.position): r.value for r in formulae(T) if r.source == "efthymiou"}
    life = fatigue(T, {"axial-1": 50, "opb-1": -3}, source="efthymiou")
    expected = rows["axial-1", "chord", "saddle"] * 50e3 / AREA + rows["opb-1", "chord", "saddle"] * 3e6 / MODULUS
    assert life.governing.stress_range == pytest.approx(expected)
    chord_load = fatigue(K, {"chord-axial": 1000}, source="cidect")  # the equation gives 1.77
    assert chord_load.governing.stress_range == pytest.approx(2.0 * 1e6 / K.chord.section.area)


def test_member_forces_are_matched_to_a_formulas_load_case_or_refused():
    named, forces = (
        fatigue(K, load, source="efthymiou") for load in ({"balanced-axial": 200}, {"axial-1": 200, "axial-2": -200})
    )
    assert forces.life_cycles == pytest.approx(named.life_cycles)
    with pytest.raises(InputError, match="cannot make up these loads"):
        fatigue(K, {"axial-1": 200, "axial-2": -100}, source="cidect")


def test_nominal_stress_checks_each_member_and_its_conditions():
    life = fatigue(K, {"balanced-axial": 200, "ipb-1": 1}, curve="dast-nominal", k1_brace=1.3)
    assert life.utilisation == pytest.approx((1.3 * 200e3 / AREA + 1e6 / MODULUS) / 63) and life.verdicts[0].valid
    chord = fatigue(K, {"balanced-axial": 20, "chord-axial": 500}, curve="dast-nominal").governing
    assert (chord.side, chord.stress_range) == (
        "chord",
        pytest.approx((500e3 + 20e3 * 0.5**0.5) / K.chord.section.area),
    )
    large = fatigue(joint("K", "CHS 406.4x25", angle=45, gap=40), {"axial-1": 1}, curve="dast-nominal").verdicts[0]
    assert not large.valid and "chord diameter = 406.4 is above its limit of 325" in large.notes


def test_the_recommended_ranges_and_open_roots_are_flagged():
    def warnings(subject):
        return " ".join(fatigue(subject, {"balanced-axial": 100}, source="efthymiou").warnings)

    assert warnings(K) == ""
    assert "outside its range" in warnings(joint("K", "CHS 273x20", angle=45, gap=40))
    assert "theta = 35 is below its limit of 45" in warnings(joint("K", angle=35, gap=40))
    assert warnings(joint("K", "CHS 273x10", angle=35, gap=40)) == ""  # gamma is above 12
    assert "Root cracking is not assessed" in warnings(replace(K, weld=Weld("fillet")))


@pytest.mark.parametrize("chunk", [9, 4, 1])
def test_rainflow_gives_the_counts_of_astm_e1049_in_chunks_of_any_size(chunk):
    rainflow = Rainflow(np.array([[1.0]]))
    for start in range(0, len(ASTM), chunk):
        rainflow.add(ASTM[start : start + chunk, None])
    ranges, counts, greatest = rainflow.finish(1)
    assert (
        ranges[0] == pytest.approx([3, 4, 6, 8, 9]) and counts[0].tolist() == [0.5, 1.5, 0.5, 1, 0.5] and greatest == 9
    )


def test_a_repeated_history_equals_one_written_out(solved, tmp_path):
    forces = np.random.default_rng(0).normal(0, [40, 2], (300, 2))
    for name, rows in (("once", forces), ("thrice", np.tile(forces, (3, 1)))):
        np.savetxt(tmp_path / f"{name}.csv", rows, delimiter=",", header="axial-1,ipb-1", comments="")
    repeated = fatigue(solved, {"history": tmp_path / "once.csv", "repeat": 3})
    assert repeated.damage == pytest.approx(fatigue(solved, {"history": tmp_path / "thrice.csv"}).damage, rel=1e-6)
    with pytest.raises(InputError, match="no sound range"):
        turning = replace(solved, joint=replace(T, extrapolation=Extrapolation(stress="principal")))
        fatigue(turning, {"history": tmp_path / "once.csv"})


@pytest.mark.parametrize(
    ("loads", "settings", "words"),
    [
        (None, {}, "load is missing"),
        ({"axial1": 5}, {}, "Did you mean axial-1?"),
        ({"cycles": 5}, {}, "no range is given"),
        ([{"axial-1": 5}, {"axial-1": 6}], {}, "cycles is missing"),
        ({"axial-1": 5, "cycles": 1e3}, {"lambda": 1.2}, "stands for the whole spectrum"),
        ({"axial-1": 5}, {"dff": 0.5}, "out of range"),
        ({"axial-1": 5}, {"root": "maybe"}, "true, false"),
        ({"axial-1": 5}, {"root_curve": "dnv-f3"}, "Did you mean dnv-f3-air"),
        ({"axial-1": 5}, {"girth_curve": {"slope": 3}}, "girth_curve.category is missing"),
        ({"axial-1": 5}, {"slope": 4}, "would be ignored"),
        ({"axial-1": 5}, {"curve": "dast-nominal"}, "gapped CHS K and KK joints only"),
    ],
)
def test_wrong_input_is_refused(loads, settings, words):
    with pytest.raises(InputError, match=words):
        fatigue(T, loads, **settings)


def test_two_designs_are_compared_by_lees_differences(tmp_path, capsys):
    first, second = EXAMPLES / "chs-k-fatigue.toml", tmp_path / "thick.toml"
    second.write_text((EXAMPLES / "chs-k-gap.toml").read_text().replace("12.5", "14.2"))
    arguments = ["fatigue", str(first), "--compare", str(second), "--source", "cidect", "--curve", "dnv-air"]
    assert main([*arguments, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    lives = found["life_cycles"], found["compared"]["life_cycles"]
    assert found["differences"]["life"] == pytest.approx(100 * (lives[0] - lives[1]) / lives[0]) and lives[1] > lives[0]
    chord = found["differences"]["scf"][0]  # CIDECT's chord SCF goes with T^-1.5
    assert chord["difference"] == pytest.approx(100 * (1 - (12.5 / 14.2) ** 1.5))
    assert main(arguments) == 0 and "Hot-spot range" in capsys.readouterr().out
