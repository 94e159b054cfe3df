"""The default mesh's gauge strains and their error estimates, against those of the finest mesh, at random gauges."""

from contextlib import suppress

import numpy as np

from tubescf import CHS, RHS, Brace, Chord, Joint, Weld
from tubescf.analysis import Request, meshed
from tubescf.arrays import Floats
from tubescf.geometry.solid import build_geometry
from tubescf.geometry.toes import find_toes
from tubescf.laboratory.fe_strains import FeStrains, density_for, solve_for
from tubescf.laboratory.gauge import INNER, OUTER, Gauge
from tubescf.laboratory.placing import Misplaced, Place, place
from tubescf.meshing.density import REFINEMENTS

JOINTS = {
    "CHS T": Joint("T", Chord(CHS(508, 10)), [Brace(CHS(323.9, 8))]),
    "CHS Y": Joint("Y", Chord(CHS(273, 12.5)), [Brace(CHS(139.7, 8), 50)]),
    "CHS X": Joint("X", Chord(CHS(193.7, 16)), [Brace(CHS(139.7, 8))], weld=Weld("fillet")),
    "RHS X": Joint("X", Chord(RHS(150, 150, 10)), [Brace(RHS(90, 90, 6))]),
}
GAUGES = 300  # on each joint
NEAREST, FARTHEST = 0.4, 40  # wall thicknesses from the toe
IN_ZONES = 2.0  # wall thicknesses
LEAST_COVERED = 0.95


def random_places(joint: Joint) -> list[Place]:
    geometry = build_geometry(joint)
    toes = find_toes(geometry)
    random = np.random.default_rng(0)
    places: list[Place] = []
    while len(places) < GAUGES:
        side = str(random.choice(["chord", "brace"]))
        wall = (joint.chord if side == "chord" else joint.braces[0]).section.thickness
        distance = wall * NEAREST * (FARTHEST / NEAREST) ** random.random()
        angle, direction = random.uniform(0, 360, 2)
        surface = OUTER if random.random() < 0.75 else INNER
        with suppress(Misplaced):
            places.append(place(Gauge("", 1, side, angle, distance, direction, 0.2 * wall, surface), geometry, toes))
    return places


def strains(joint: Joint, places: list[Place], preset: str) -> FeStrains:
    loads = ["balanced-axial", "balanced-ipb"] if joint.type == "X" else ["axial-1", "ipb-1", "opb-1"]
    request = Request(joint, loads)
    return solve_for(
        [own.patch for own in places],
        request,
        preset,
        meshed(request, preset, density_for(places, REFINEMENTS[preset])),
    )[1]


def percent(shares: Floats) -> str:
    return " | ".join(f"{100 * value:.2f} %" for value in np.quantile(shares, [0.5, 1]))


def main() -> int:
    print("Differences and estimates are shares of each load's greatest strain.")
    print("| Joint | Gauges | Difference: median | Worst | Estimate: median | Worst | Covered |")
    covered = []
    for name, joint in JOINTS.items():
        places = random_places(joint)
        default, finest = (strains(joint, places, preset) for preset in ("normal", "finest"))
        greatest = np.abs(finest.own[..., 0]).max(1, keepdims=True)
        difference = np.abs(default.own - finest.own)[..., 0] / greatest
        estimate = default.error / greatest
        is_near = np.array([own.gauge.distance < IN_ZONES * own.tube.thickness for own in places])
        for label, chosen in (("near", is_near), ("far", ~is_near)):
            inside = difference[:, chosen] <= estimate[:, chosen]
            covered += list(inside.ravel())
            figures = f"{percent(difference[:, chosen])} | {percent(estimate[:, chosen])} | {inside.mean():.0%}"
            print(f"| {name} | {label} | {figures} |", flush=True)
    print(f"The estimate covers {np.mean(covered):.1%} of {len(covered)} strains.")
    return int(np.mean(covered) < LEAST_COVERED)


if __name__ == "__main__":
    raise SystemExit(main())
