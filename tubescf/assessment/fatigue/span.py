"""The bending moment that the model's own chord takes on between its supports."""

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.members import BENDING
from tubescf.equilibrium import brace_wrenches, chord_wrenches
from tubescf.joint.layout import Layout
from tubescf.joint.loads import ALL_ACTIONS
from tubescf.joint.supports import FREE, HINGED

SPAN_CASES = ("chord-ipb", "chord-opb")
_STATIONS = 1000  # along the chord; the moment is then within about 0.2 %
_HINGE_STIFFNESS = 1e-14  # of the chord's


def has_span(layout: Layout, forces: str) -> bool:
    return forces == "model" and FREE not in layout.supports and not layout.supported_braces


def span_moments(layout: Layout) -> Floats:
    """(members, actions, 2): the chord's two moments at the joint, in kNm, for a unit of each brace force.

    They are the mean of the joint's two sides, in an Euler-Bernoulli beam. With frame forces that mean is zero.
    """
    start, end = layout.member_ends[-2:]
    length = end.at - start.at
    middles = start.at + length * (np.arange(_STATIONS) + 0.5) / _STATIONS
    first, last = layout.node_span
    # The supports leave the least strain energy. A hinge is a station so soft that no moment remains there.
    hinges = [own.at for own in (start, end) if own.support in HINGED]
    stations = np.concatenate([hinges, middles])
    sections = [layout.chord.section_at(x) for x in stations]
    inertias = np.array([[s.modulus_in_plane * s.height, s.modulus_out_of_plane * s.width] for s in sections])
    inertias[: len(hinges)] *= _HINGE_STIFFNESS

    moments = np.zeros((len(layout.braces) + 1, len(ALL_ACTIONS), len(BENDING)))
    for brace in layout.braces:
        # As a cantilever from the -x end, to which the supports add a linear moment.
        far_off, at_first = (np.linalg.solve(chord_wrenches(x), brace_wrenches(brace)) for x in (first - length, first))
        for plane, action in enumerate(BENDING):
            slope = (at_first[action] - far_off[action]) / length
            held = at_first[action] + np.outer(stations - first, slope)
            held[stations > brace.node_x] = 0
            rate, level = np.polyfit(stations, held, 1, w=inertias[:, plane] ** -0.5)
            moments[brace.number, :, plane] = at_first[action] / 2 - (level + rate * (first + last) / 2)
    return moments
