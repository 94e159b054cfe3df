"""Joints in the non-dimensional parameters of the literature."""

from dataclasses import dataclass
from typing import Any

from tubescf.joint.layout import PlacedBrace, lay_out
from tubescf.joint.model import Brace, Chord, Joint
from tubescf.joint.sections import CHS, RHS, Section
from tubescf.reading.values import choice, within


@dataclass(frozen=True)
class Ratios:
    """Of one brace. For an RHS, D and d are the widths."""

    beta: float  # d / D
    gamma: float  # D / 2T
    tau: float  # t / T
    theta: float  # degrees
    alpha: float  # 2L / D


def ratios_of(joint: Joint, brace: PlacedBrace) -> Ratios:
    chord = joint.chord.section
    return Ratios(
        brace.section.width / chord.width,
        chord.width / (2 * chord.thickness),
        brace.section.thickness / chord.thickness,
        brace.angle,
        2 * lay_out(joint).chord_length / chord.width,
    )


def parameters(joint: Joint) -> dict[str, Any]:
    """Everything derived from the input that a reader compares joints by."""
    layout = lay_out(joint)
    ratios = [ratios_of(joint, brace) for brace in layout.braces]
    found: dict[str, Any] = {
        "gamma": ratios[0].gamma,
        "alpha": ratios[0].alpha,
        "braces": [{"brace": n, "beta": r.beta, "tau": r.tau, "theta": r.theta} for n, r in enumerate(ratios, 1)],
    }
    if layout.gaps:
        gap = min(layout.gaps)
        lapping = [brace for brace in layout.braces if brace.laps]
        found |= {
            "gap": gap,
            "zeta": gap / joint.chord.section.width,
            "overlap": -gap / lapping[0].contact if lapping else 0.0,
            "eccentricity": layout.eccentricity,
        }
    return found


def joint_from_ratios(
    type: str,
    *,
    diameter: float,
    beta: float,
    gamma: float,
    tau: float,
    theta: float = 90.0,
    alpha: float | None = None,
    zeta: float | None = None,
    shape: str = "CHS",
    ends: str | None = None,
    **options: Any,
) -> Joint:
    """A joint with equal braces. For shape "RHS" the sections are square and `diameter` is the chord's width.

    `zeta` is the gap over the diameter. Other keywords, such as `overlap` or `weld`, go to `Joint`.
    """
    diameter = within("diameter", diameter, 1)
    wall = diameter / (2 * within("gamma", gamma, 1.5, 500, ""))
    is_round = choice("shape", shape, ("CHS", "RHS", "SHS")) == "CHS"

    def section(width: float, thickness: float) -> Section:
        return CHS(width, thickness) if is_round else RHS(width, width, thickness)

    length = None if alpha is None else within("alpha", alpha, 0.1, unit="") * diameter / 2
    brace = section(within("beta", beta, 0.01, 1, "") * diameter, within("tau", tau, 0.01, 10, "") * wall)
    gap: dict[str, Any] = {} if zeta is None else {"gap": within("zeta", zeta, -10, 100, "") * diameter}
    return Joint(type, Chord(section(diameter, wall), length, ends=ends), [Brace(brace, theta)], **gap, **options)
