"""Which of Efthymiou's equations gives which SCF at one brace."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import cos, radians, sin
from typing import NamedTuple

from tubescf.joint.layout import PlacedBrace
from tubescf.joint.loads import group_cases, unit_name, unit_stress
from tubescf.joint.ratios import Ratios
from tubescf.validation import efthymiou as ef
from tubescf.validation.planar import FIXED, FRAME_ALPHA, PlanarJoint
from tubescf.validation.rows import ROUNDING

_LARGE_OVERLAP = 0.3  # beyond which the chord's in-plane SCF is raised: API RP 2A, Table B.8.3
_LARGE_OVERLAP_FACTOR = 1.2
_THROUGH = 1.0  # C of equation K2
_OVERLAPPING = 0.5
_PLACES = (("chord", "saddle"), ("chord", "crown"), ("brace", "saddle"), ("brace", "crown"))

_AtPlaces = tuple[float, float, float, float]  # in the order of _PLACES


class Value(NamedTuple):
    load: str
    side: str
    position: str
    scf: float


@dataclass(frozen=True)
class Equations:
    planar: PlanarJoint
    brace: PlacedBrace
    at_limits: bool = False  # each parameter is moved into its range
    short_chord_relief: bool = True  # F3 and F4 are applied

    def own_values(self) -> Iterator[Value]:
        """Under this brace's own loads, and under its group's combined ones."""
        number = self.brace.number
        yield from _axial(f"axial-{number}", self._axial_alone())
        yield from _in_plane(f"ipb-{number}", ef.t8(self._p), ef.t9(self._p))
        yield from self._out_of_plane(f"opb-{number}", self._opb_alone())
        if self._kind == "X":
            yield from self._balanced_x()
        elif self._kind != "Y":
            yield from self._combined_k()

    def carry_over(self, loaded: PlacedBrace) -> Iterator[Value]:
        """The influence functions: signed stress at this brace, over the nominal stress in the loaded one."""
        normal = _lift(loaded) * loaded.section.area / (_lift(self.brace) * self.brace.section.area)
        if loaded.number not in self.planar.ratios:
            values = self._from_another_plane(loaded)
        elif self._kind == "X":
            values = _less(self._axial_through(), self._axial_alone())
            yield from self._opb_from_opposite(loaded)
        else:
            chord, brace = self._axial_against(loaded)
            values = _less(self._axial_alone(), (chord, chord, brace, brace))
            yield from self._out_of_plane(f"opb-{loaded.number}", self._opb_from(loaded) * self._relief_of_row())
        for value in _axial(f"axial-{loaded.number}", values):
            yield value._replace(scf=normal * value.scf)

    @property
    def governing_zeta(self) -> float:
        """That of the balanced axial load: across the centre for a KT's diagonal, and the wider for its centre."""
        if self._is_centre:
            return max(self._zeta(other) for other in self._others)
        return self._zeta(self._far_brace)

    @property
    def _kind(self) -> str:
        return self.planar.group.kind

    @property
    def _p(self) -> Ratios:
        return self._ratios(self.brace)

    @property
    def _spanning(self) -> Ratios:
        """For the terms that hold the bending of the chord's span."""
        return self._p if self.planar.has_span else replace(self._p, alpha=FRAME_ALPHA)

    @property
    def _others(self) -> list[PlacedBrace]:
        return [brace for brace in self.planar.group.braces if brace.number != self.brace.number]

    @property
    def _is_centre(self) -> bool:
        return self._kind == "KT" and self.brace == self.planar.group.braces[1]

    @property
    def _far_brace(self) -> PlacedBrace:
        braces = self.planar.group.braces
        return braces[-1] if self.brace == braces[0] else braces[0]

    def _ratios(self, brace: PlacedBrace) -> Ratios:
        p = self.planar.ratios[brace.number]
        if self.at_limits:
            return replace(p, **{name: _clip(getattr(p, name), span) for name, span in ef.LIMITS.items()})
        return p

    def _zeta(self, other: PlacedBrace) -> float:
        group = self.planar.group
        first, last = sorted(group.braces.index(brace) for brace in (self.brace, other))
        between = sum(brace.section.width for brace in group.braces[first + 1 : last])
        zeta = (sum(group.gaps[first:last]) + between) / self.brace.chord_section.width
        return _clip(zeta, ef.zeta_limits(self.planar.ratios[self.brace.number])) if self.at_limits else zeta

    def _axial_short_chord(self) -> float:
        """On the saddles. ISO 19902, A.16.10.2.2.2 c) divides by F2 where the ends are free."""
        if self.planar.has_free_ends:
            return 1 / ef.f2(self._p)
        if self._kind == "KT":
            return 1.0
        return ef.f1(self._p) if self.planar.fixity == FIXED and self._kind != "X" else ef.f2(self._p)

    def _relief_of_one(self) -> float:
        return ef.f3(self._p) if self.short_chord_relief and self._kind != "KT" else 1.0

    def _relief_of_row(self) -> float:
        return ef.f4(self._p) if self.short_chord_relief else 1.0

    def _axial_alone(self) -> _AtPlaces:
        p = self._spanning
        c = self.planar.fixity
        short = self._axial_short_chord()
        if self._kind == "X":
            return ef.x7(p, c) * short, ef.t6(p, c), ef.x8(p) * short, ef.t7(p, c)
        return ef.t5(p, c) * short, ef.t6(p, c), ef.t3(p) * short, ef.t7(p, c)

    def _axial_through(self) -> _AtPlaces:
        p = self._p
        short = self._axial_short_chord()
        return ef.x1(p) * short, ef.x2(p), ef.x3(p) * short, ef.x4(p)

    def _axial_against(self, other: PlacedBrace) -> tuple[float, float]:
        """K1 and K2, when `other` balances this brace."""
        if self._is_centre or other == self._far_brace:
            braces = [self._ratios(brace) for brace in self.planar.group.braces]
            zeta = self.governing_zeta
        else:
            braces = [self._p, self._ratios(other)]
            zeta = self._zeta(other)
        lap = 0.0
        if self.brace.laps:
            lap = _OVERLAPPING
        elif any(self.brace.number in brace.laps for brace in self._others):
            lap = _THROUGH
        return ef.k1(self._p, braces, zeta), ef.k2(self._p, braces, zeta, lap)

    def _from_another_plane(self, loaded: PlacedBrace) -> _AtPlaces:
        """IM1 to IM4. The saddles feel the chord's ovalisation, and the crowns the bending of its span."""
        p = self._spanning
        c = self.planar.fixity
        angle = radians(loaded.azimuth - self.brace.azimuth)
        oval = cos(2 * angle) * self._axial_short_chord()
        span = cos(angle) * _lift(self.brace) if self.planar.has_span else 0.0
        return (ef.x1(p) - ef.t5(p, c)) * oval, ef.im2(p, c) * span, (ef.x3(p) - ef.t3(p)) * oval, ef.im4(p, c) * span

    def _balanced_x(self) -> Iterator[Value]:
        yield from _axial("balanced-axial", self._axial_through())
        yield from _in_plane("balanced-ipb", ef.t8(self._p), ef.t9(self._p))
        yield from self._out_of_plane("balanced-opb", ef.x5(self._p) * self._relief_of_one())

    def _combined_k(self) -> Iterator[Value]:
        p = self._p
        load = "balanced-centre" if self._is_centre else "balanced-axial"
        for side, scf in zip(("chord", "brace"), self._axial_against(self._far_brace), strict=True):
            yield Value(load, side, "max", scf)

        overlap = self.planar.group.overlap if self._kind == "K" else 0.0  # Table B.8.4 has no factors for a KT
        on_chord = ef.t8(p) * (_LARGE_OVERLAP_FACTOR if overlap > _LARGE_OVERLAP + ROUNDING else 1)
        yield from _in_plane("unbalanced-ipb", on_chord, ef.k3(p) if overlap > 0 else ef.t9(p))

        saddle = self._opb_beside_others() + sum(self._opb_from(other) for other in self._others)  # K4, KT1 or KT2
        yield from self._out_of_plane("unbalanced-opb", saddle * self._relief_of_row())

    def _opb_alone(self) -> float:
        saddle = self._opb_beside_others() if self.planar.group.gaps else ef.t10(self._p)
        return saddle * self._relief_of_one()

    def _opb_beside_others(self) -> float:
        ratios = [self._ratios(other) for other in self._others]
        zetas = [self._zeta(other) for other in self._others]
        if self._kind == "K":
            return ef.k6(self._p, ratios[0], zetas[0])
        equation = ef.kt4 if self._is_centre else ef.kt3
        return equation(self._p, ratios[0], ratios[1], zetas[0], zetas[1])

    def _opb_from(self, other: PlacedBrace) -> float:
        beta_max = max(self._ratios(brace).beta for brace in self.planar.group.braces)
        return ef.opb_carry_over(self._p, self._ratios(other), self._zeta(other), beta_max)

    def _opb_from_opposite(self, loaded: PlacedBrace) -> Iterator[Value]:
        balanced = next(case for case in group_cases(self.planar.group) if case.action == "opb")
        here, there = (balanced.amounts[b.number] * unit_stress(b.section, "opb") for b in (self.brace, loaded))
        saddle = (ef.x5(self._p) - ef.t10(self._p)) * self._relief_of_one()
        return self._out_of_plane(unit_name("opb", loaded.number), saddle * here / there)

    def _out_of_plane(self, load: str, chord_saddle: float) -> Iterator[Value]:
        yield Value(load, "chord", "saddle", chord_saddle)
        yield Value(load, "brace", "saddle", chord_saddle * ef.rho(self._p))


def _axial(load: str, values: _AtPlaces) -> Iterator[Value]:
    return (Value(load, side, position, scf) for (side, position), scf in zip(_PLACES, values, strict=True))


def _in_plane(load: str, on_chord: float, on_brace: float) -> Iterator[Value]:
    yield Value(load, "chord", "crown", on_chord)
    yield Value(load, "brace", "crown", on_brace)


def _less(first: _AtPlaces, second: _AtPlaces) -> _AtPlaces:
    return first[0] - second[0], first[1] - second[1], first[2] - second[2], first[3] - second[3]


def _lift(brace: PlacedBrace) -> float:
    return sin(radians(brace.angle))


def _clip(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])
