"""For frame analysis: the influence matrix, and each brace's local joint flexibility."""

from collections.abc import Sequence
from math import cos, pi, radians, sin

import numpy as np
import pandas as pd
from scipy.linalg import null_space

from tubescf.arrays import Floats
from tubescf.joint.layout import CHORD, PlacedBrace
from tubescf.joint.loads import ACTIONS, LoadCase, load_cases
from tubescf.joint.model import Joint
from tubescf.joint.sections import CHS, Section
from tubescf.result import Result

COMPONENTS = ("normal", "parallel", "shear")


def influence(result: Result) -> pd.DataFrame:
    """Hot-spot stress in MPa for 1 kN or 1 kNm: a row for each point and component, a column for each load."""
    frames = [
        pd.DataFrame(
            {"brace": toe.brace, "side": toe.side, "angle": toe.angle, "position": toe.position}
            | dict(zip("xyz", toe.points.T, strict=True))
            | {"thickness": toe.thickness, "shortened": toe.shortened, "hidden": toe.hidden, "component": component}
            | dict(zip(toe.loads, toe.hot_spot[..., n], strict=True))
        )
        for n, component in enumerate(COMPONENTS)
        for toe in result.toes
    ]
    return pd.concat(frames, ignore_index=True)


def flexibility(result: Result) -> pd.DataFrame:
    """The solid's flexibility less that of a frame of beams, in mm, rad, kN and kNm. docs/assessment.md defines it."""
    assert result.work is not None
    joint, solved = result.joint, load_cases(result.joint, result.toes[0].loads)
    alone = joint.layout.ends != "free"
    chosen = [n for n, case in enumerate(solved) if CHORD not in case.amounts and (len(case.amounts) == 1) == alone]
    cases = [solved[n] for n in chosen]
    local = [result.work[np.ix_(chosen, chosen)] - beam_work(joint, cases, shear) for shear in (True, False)]
    rows = []
    for i, case in enumerate(cases):
        # Work over the forces that do it is displacement. In a balanced case the two braces share it.
        per = (1e3 if case.action == "axial" else 1e6) * sum(amount**2 for amount in case.amounts.values())
        for j, load in enumerate(cases):
            unit = f"{'mm' if case.action == 'axial' else 'rad'}/{'kN' if load.action == 'axial' else 'kNm'}"
            if (case.action == "opb") == (load.action == "opb") or joint.type == "KK":
                rows.append((case.name, load.name, local[0][i, j] / per, local[1][i, j] / per, unit))
    return pd.DataFrame(rows, columns=["response", "load", "value", "without_shear", "unit"])


def beam_work(joint: Joint, cases: Sequence[LoadCase], shear: bool) -> Floats:
    """(cases, cases) in N mm, by least complementary energy. Each brace is rigid from the chord's axis to its face."""
    layout, count = joint.layout, len(cases)
    work, wrenches = np.zeros((count, count)), []  # where along the chord, and force with moment about the origin
    for brace in layout.braces:
        amounts = np.array(
            [[case.amounts.get(brace.number, 0) * (case.action == a) for case in cases] for a in ACTIONS]
        )
        amounts = amounts * np.array([[1e3], [1e6], [1e6]])
        work += amounts.T @ (brace.length * _compliances(joint, brace.section, shear)[[0, 4, 5], None] * amounts)
        x, unit_wrenches = _on_chord(joint, brace)
        wrenches.append((np.clip(x, layout.chord_start, layout.chord_end), unit_wrenches @ amounts))

    def internal(x: float) -> Floats:
        """Section forces (6, cases + 6) from all that acts beyond x, the +x end's reactions last."""
        beyond = np.hstack([sum((w for at, w in wrenches if at > x), np.zeros((6, count))), np.eye(6)])
        return np.vstack([beyond[:3], beyond[3:] - np.cross([x, 0, 0], beyond[:3], axis=0)])

    stations = np.unique([layout.chord_start, layout.chord_end, *(x for x, _ in wrenches)])
    compliances, energy = _compliances(joint, joint.chord.section, shear)[:, None], np.zeros((count + 6, count + 6))
    for middle, half in zip((stations[1:] + stations[:-1]) / 2, np.diff(stations) / 2, strict=True):
        for forces in (internal(middle + half * gauss / 3**0.5) for gauss in (-1, 1)):
            energy += half * forces.T @ (compliances * forces)

    state = np.eye(count + 6, count)
    if layout.ends != "free" and layout.near_end is None:
        free = np.eye(6)
        if layout.ends == "pinned":
            hinges = np.vstack([internal(x)[4:] for x in (layout.chord_start, layout.chord_end)])
            state[count:] = -np.linalg.lstsq(hinges[:, count:], hinges[:, :count])[0]
            free = null_space(hinges[:, count:])
        redundant = np.vstack([np.zeros((count, free.shape[1])), free])
        state -= redundant @ np.linalg.solve(redundant.T @ energy @ redundant, redundant.T @ energy @ state)
    return work + state.T @ energy @ state


def _on_chord(joint: Joint, brace: PlacedBrace) -> tuple[float, Floats]:
    """Where the brace's axis meets the chord's, and the wrenches (6, 3) of its unit loads."""
    along, up = brace.lean * cos(radians(brace.angle)), sin(radians(brace.angle))
    outwards = np.array([0, sin(radians(brace.azimuth)), cos(radians(brace.azimuth))])
    axis, x = along * np.eye(3)[0] + up * outwards, brace.x - joint.chord.section.height / 2 * along / up
    first = up * np.eye(3)[0] - along * outwards  # towards angle 0
    second = np.cross(axis, first)
    columns = [(axis, np.cross([x, 0, 0], axis)), *((np.zeros(3), np.cross(side, axis)) for side in (first, second))]
    return x, np.array([np.concatenate(column) for column in columns]).T


def _compliances(joint: Joint, section: Section, shear: bool) -> Floats:
    """For a unit length: stretch, two shears, twist, and bending in and out of plane. Shear areas are Cowper's."""
    nu, modulus = joint.material.poisson, joint.material.youngs_modulus
    h, b, r = (
        section.height - section.thickness,
        section.width - section.thickness,
        section.radius - section.thickness / 2,
    )
    inertias = section.modulus_in_plane * section.height / 2, section.modulus_out_of_plane * section.width / 2
    if isinstance(section, CHS):
        factors, torsion = [2 * (1 + nu) / (4 + 3 * nu)] * 2, sum(inertias)
    else:
        factors = [_box_shear_factor(m, nu) for m in (h / b, b / h)]
        torsion = 4 * (h * b - (4 - pi) * r**2) ** 2 * section.thickness / (2 * (h + b) - (8 - 2 * pi) * r)
    rigidity = modulus / (2 * (1 + nu))
    shears = [shear / (rigidity * factor * section.area) for factor in factors]
    return np.array(
        [1 / (modulus * section.area), *shears, 1 / (rigidity * torsion), *(1 / (modulus * i) for i in inertias)]
    )


def _box_shear_factor(m: float, nu: float) -> float:
    """m is the flanges' width over the webs' depth."""
    terms = np.polyval([90, 150, 72, 12], m) + nu * np.polyval([90, 135, 66, 11], m) + 10 * m**3 * (3 + nu + 3 * m)
    return float(10 * (1 + nu) * (1 + 3 * m) ** 2 / terms)
