"""Which lengths of each weld get a sub-model, and the layers of elements along them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

import numpy as np

from tubescf.arrays import Floats, Ints
from tubescf.geometry.smooth import changes
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.geometry.welded import WeldedBrace
from tubescf.joint.description import Notch
from tubescf.joint.layout import CHORD
from tubescf.meshing.planar.spacing import divide
from tubescf.notch.profile import root_kinds

_TURN = 0.3  # radians round the brace in one layer
_GRADING = 0.7  # growth of a layer's length with distance from a corner
_LAYERS = 6  # that one sub-model gives values for
_MARGIN = 5.0  # brace walls by which it runs on at each end, so that its held ends are not felt,
_LEAST_MARGIN = 10.0  # and at least this many notch radii
_IN_MARGIN = 1.8  # times the usual length of a layer, far from where values are read
_LAST_LAYER = 0.6  # brace walls, where the held end makes stress change quickly
_LEAST_LAYER = 0.25  # of its neighbour or its wanted length
_SHORTER = 0.6
_SHORTEST = 1.0  # brace walls, of a length of weld that is modelled
_HAIR = 1e-4  # brace walls
_STRIDE = 4  # of a weld's dense samples
_SAMPLES = 200
_NONE = -1  # as a host: the weld crosses another, or is left out


@dataclass(frozen=True, eq=False)
class Stretch:
    """A length of one weld that lies on one host, and has one kind of root. u may pass the brace's seam."""

    brace: WeldedBrace
    member: int  # the host's number
    host: Tube
    core: tuple[float, float]  # the u between which it gives values
    limits: tuple[float, float]  # beyond which it cannot run on
    margin: float

    @property
    def middle(self) -> float:
        return sum(self.core) / 2

    def halves(self) -> list["Stretch"]:
        """With shorter margins too, since their sections then differ less."""
        return [
            replace(self, core=core, margin=_SHORTER * self.margin)
            for core in pairwise([self.core[0], self.middle, self.core[1]])
        ]

    def stations(self, scale: float) -> Floats:
        """The u between its layers, whose lengths are `scale` times the usual."""
        start = max(self.core[0] - self.margin, self.limits[0])
        end = min(self.core[1] + self.margin, self.limits[1])
        last = min(_LAST_LAYER * self.brace.t, (end - start) / 4)
        return np.concatenate([[start], _divided(self.brace, start + last, end - last, scale, self.core), [end]])


def stretches(geometry: Geometry, notch: Notch) -> Iterator[Stretch]:
    """Of the meshed part of the joint."""
    for brace in geometry.meshed:
        hosts = dict(
            zip([CHORD, *(h.number for h in brace.hosts if h.number in brace.laps)], brace.host_tubes, strict=True)
        )
        margin = max(_MARGIN * brace.t, _LEAST_MARGIN * notch.radius)
        low, high = geometry.span(brace)
        for start, end in _uniform_lengths(brace, notch):
            core = max(start, low), min(end, high)
            if core[1] - core[0] < _HAIR * brace.t or end - start < _SHORTEST * brace.t:
                continue
            member = int(_hosts_at(brace, np.array([sum(core) / 2]))[0])
            if member not in hosts:
                continue
            layers = _divided(brace, *core, 1.0, core)
            bounds = np.linspace(0, len(layers) - 1, ceil((len(layers) - 1) / _LAYERS) + 1).round().astype(int)
            limits = start + _HAIR * brace.t, end - _HAIR * brace.t
            yield from (Stretch(brace, member, hosts[member], own, limits, margin) for own in pairwise(layers[bounds]))


def _hosts_at(brace: WeldedBrace, u: Floats) -> Ints:
    u = brace.tube.outline.wrap(u)
    toe, root = (brace.region(u, w) for w in (1.0, 0.0))
    return np.where((toe == root) & (toe >= 0) & ~brace.is_hidden_and_unwelded(u), toe, _NONE)


def _uniform_lengths(brace: WeldedBrace, notch: Notch) -> Iterator[tuple[float, float]]:
    """Those that cross the brace's seam come twice, a perimeter apart."""
    samples = np.append(brace.samples[:-1:_STRIDE], brace.samples[-1])
    states = (lambda u: _hosts_at(brace, u)), (lambda u: root_kinds(brace, notch, u))
    breaks = np.sort(np.concatenate([changes(state, samples) for state in states]))
    perimeter = 4 * brace.tube.outline.quarter
    bounds = [breaks[-1] - perimeter, *breaks, breaks[0] + perimeter] if len(breaks) else [-np.inf, np.inf]
    return pairwise(bounds)


def _divided(brace: WeldedBrace, start: float, end: float, scale: float, core: tuple[float, float]) -> Floats:
    """An RHS corner starts and ends between two layers."""
    outline = brace.tube.outline
    shortest = scale * _TURN * outline.radius
    turns = 4 * outline.quarter * np.arange(-1, 2)[:, None]
    corners = np.sort((outline.in_all_quadrants(np.array(outline.corner)) + turns).ravel())
    is_within = (corners > start + _LEAST_LAYER * shortest) & (corners < end - _LEAST_LAYER * shortest)
    bounds = [start, *([] if outline.is_round else corners[is_within]), end]
    pieces = []
    for first, last in pairwise(bounds):
        u = np.linspace(first, last, _SAMPLES)
        folded = outline.folded(u)
        from_corner = np.abs(folded - np.clip(folded, *outline.corner))
        sizes = shortest + scale * _GRADING * from_corner
        pieces.append(divide(u, np.minimum(sizes + np.abs(u - np.clip(u, *core)), _IN_MARGIN * sizes))[:-1])
    return np.append(np.concatenate(pieces), end)
