"""Numbers from running other people's implementations, at parameters where no term is 1 or 0.

OFFSHORE is github samuelakosaonyejekwe/offshoreanalyses, src/engine/structural/scf.js at a02acc4.
OSW is github willwhitearup/oswdesigntools: efthymiou/scf.py at af98db8, efthymiou/influence.py at be63d57, and
rrfs/requations.py at ad957ca.
"""

import pytest

from tubescf import Brace, Chord, Joint, formulae
from tubescf.joint.ratios import Ratios
from tubescf.validation.root_factors import root_factor

A = Brace("CHS 600x20", 50)
B = Brace("CHS 400x15", 65)


def chord(alpha):
    return Chord("CHS 1000x25", 500 * alpha, ends="fixed", fixity=0.7)


JOINTS = {
    "short Y": Joint("Y", chord(9), [A]),
    "short X": Joint("X", chord(9), [A]),
    "short K": Joint("K", chord(9), [A], gap=100),
    "X": Joint("X", chord(16), [A]),
    "K": Joint("K", chord(16), [A, B], gap=100),
    "lapped K": Joint("K", chord(16), [A, B], gap=-200),
    "KT": Joint("KT", chord(16), [A, Brace("CHS 400x15", 84), Brace("CHS 500x12.5", 40)], gap=(75, 120)),
    "two planes": Joint("general", chord(16), [A, Brace("CHS 400x15", 65, azimuth=70)]),
}
# The equation, the joint, load, brace and position, and the values on the chord and on the brace.
OFFSHORE = [
    ("T5 T3 F2", "short Y", "axial-1", 1, "saddle", 10.8667, 5.9967),
    ("T6 T7", "short Y", "axial-1", 1, "crown", 3.9330, 1.9309),
    ("T8 T9", "short Y", "ipb-1", 1, "crown", 3.5183, 3.3159),
    ("T10 T11 F3", "short Y", "opb-1", 1, "saddle", 8.6803, 6.0557),
    ("X1 X3 F2", "short X", "balanced-axial", 1, "saddle", 15.9978, 8.1040),
    ("X2 X4", "short X", "balanced-axial", 1, "crown", 2.7747, 1.9021),
    ("X5 X6 F3", "short X", "balanced-opb", 2, "saddle", 8.1685, 5.6986),
    ("K4 K5 F4", "short K", "unbalanced-opb", 1, "saddle", 9.9537, 6.9440),
    ("K1 K2", "K", "balanced-axial", 1, "max", 6.2876, 4.1664),
    ("K1 K2", "K", "balanced-axial", 2, "max", 5.6765, 5.1060),
    ("K4 K5", "K", "unbalanced-opb", 1, "saddle", 10.5640, 7.3698),
    ("K4 K5", "K", "unbalanced-opb", 2, "saddle", 8.7242, 7.9571),
    ("K1 K2 through", "lapped K", "balanced-axial", 1, "max", 4.2984, 3.5166),
    ("K1 K2 overlapping", "lapped K", "balanced-axial", 2, "max", 3.6247, 3.8002),
    ("K4 K5", "lapped K", "unbalanced-opb", 2, "saddle", 11.6473, 10.6232),
]
OSW = [
    ("X7 X8", "X", "axial-1", 1, "saddle", 11.0903, 6.2262),
    ("K3", "lapped K", "unbalanced-ipb", 1, "crown", None, 3.7801),
    ("K6 K7", "K", "opb-1", 1, "saddle", 8.3853, 5.8499),
    ("K1 diagonal", "KT", "balanced-axial", 1, "max", 7.6952, None),
    ("K1 centre", "KT", "balanced-centre", 2, "max", 6.8817, None),
    ("KT1", "KT", "unbalanced-opb", 1, "saddle", 11.0530, None),
    ("KT2", "KT", "unbalanced-opb", 2, "saddle", 9.1035, None),
    ("KT3", "KT", "opb-3", 3, "saddle", 3.2823, None),
    ("KT4", "KT", "opb-2", 2, "saddle", 5.1979, None),
    ("IM1", "two planes", "axial-2", 1, "saddle", -2.1709, None),
    ("IM2 IM4", "two planes", "axial-2", 1, "crown", 0.4148, 0.1659),
]


@pytest.mark.parametrize("given", OFFSHORE + OSW, ids=lambda row: f"{row[0]}, {row[1]}, brace {row[3]}")
def test_efthymious_equations(given):
    _, name, load, brace, position, *expected = given
    found = {
        row.side: row.sign * row.value
        for row in formulae(JOINTS[name], [load])
        if (row.source, row.brace, row.position) == ("efthymiou", brace, position)
    }
    for side, value in zip(("chord", "brace"), expected, strict=True):
        if value is not None:
            assert found[side] == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("X", (0.5070, 0.5859, 0.4991)), ("Y", (0.4430, 0.4730, 0.5280)), ("K", (0.6207, 0.4651, 0.5148))],
)
def test_dnvs_root_factors(kind, expected):
    """From OSW."""
    found = [root_factor(Ratios(0.6, 20, 0.6, 50, 16), kind, action, 0.1) for action in ("axial", "ipb", "opb")]
    assert [factor.value for factor in found] == pytest.approx(expected, abs=1e-4)
    assert all(factor.valid for factor in found)


def test_root_factors_name_their_limits():
    wide = Ratios(0.95, 20, 0.6, 50, 16)
    assert root_factor(wide, "X", "axial").notes == ("beta = 0.95 is above its limit of 0.85",)
    assert root_factor(wide, "K", "axial", zeta=-0.1) is root_factor(wide, "KT", "axial", 0.1) is None
