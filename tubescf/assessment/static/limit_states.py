"""Which of DG3's limit states apply to a brace, and their resistances in N and N mm."""

from collections.abc import Callable
from itertools import product

from tubescf.assessment.static import dg3
from tubescf.assessment.static.arrangement import stagger
from tubescf.assessment.static.case import StaticCase
from tubescf.joint.layout import Group, PlacedBrace

States = dict[str, float]
FACE = "chord face plastification"
SIDE_WALL = "chord side wall failure"
YIELDING = "local yielding of the brace"
SAME_NODE = 0.25  # chord widths by which the nodes of two planes may miss each other. Our limit; DG3 draws none
_X_BUCKLING = 0.8  # on the side wall's buckling stress: Tables 4.1 and 5.1
_SHEAR_OVERLAPS = {"welded": 0.8, "unwelded": 0.6}  # beyond which brace shear is checked, by the hidden seam
_ROUNDING = 1e-9


def axial_states(case: StaticCase, number: int) -> States:
    group = case.layout.group_of(number)
    if group.gaps:
        return _gapped(case, number) if group.gaps[0] >= 0 else _overlapped(case, number)
    states = single_states(case, number, group.kind == "X")
    factor = multiplanar_factor(case)
    # The other plane can help the chord's face, but not the brace or the wall in punching.
    return {name: value * (factor if name == FACE else min(factor, 1)) for name, value in states.items()}


def single_states(case: StaticCase, number: int, cross: bool) -> States:
    """As a T, Y or X joint: Table 4.1."""
    chord = case.chords[number]
    brace = case.braces[number]
    f_k = chord.fy
    if case.is_compressed(number):
        f_k *= _chi(case, number, brace.sin) * (_X_BUCKLING * brace.sin if cross else 1)
    wall = dg3.side_wall(chord, brace, f_k)
    states = _face_or_wall(case, number, lambda beta: dg3.face_t_x(chord, brace, beta), wall)
    states |= _local(case, number, gapped=False)
    if cross and (brace.cos > brace.h / chord.h or _misses_opposite(case, number)):
        states["chord shear"] = dg3.shear_resistance(chord, dg3.shear_area(chord, None)) / brace.sin
    return states


def moment_states(case: StaticCase, number: int, action: str) -> States:
    """Table 5.1, which has only RHS braces of T, Y and X joints."""
    chord = case.chords[number]
    brace = case.braces[number]
    group = case.layout.group_of(number)
    in_plane = action == "ipb"
    if group.gaps or brace.is_round:
        return {}
    f_k = chord.fy
    if group.kind == "X":
        f_k *= _X_BUCKLING * _chi(case, number, 1)
    elif not in_plane:
        f_k *= _chi(case, number, 1)
    wall = dg3.side_wall_moment(chord, brace, f_k, in_plane)
    states = _face_or_wall(case, number, lambda beta: dg3.face_moment(chord, brace, beta, in_plane), wall)
    if brace.b / chord.b > dg3.FULL_FACE:
        states[YIELDING] = dg3.brace_yielding_moment(chord, brace, in_plane)
    return states


def multiplanar_factor(case: StaticCase) -> float:
    """mu of Table 6.1, for the worst pair of braces. It is 1 except in an XX joint."""
    if case.arrangement != "XX":
        return 1.0
    if not any(case.force("axial", number) for number in case.braces):
        return dg3.xx_factor(-1.0)
    ratios = []
    for pair in product(*(group.braces for group in case.layout.groups)):
        lesser, greater = sorted((case.normal_force(brace.number) for brace in pair), key=abs)
        ratios.append(lesser / greater if greater else 0.0)
    factor = dg3.xx_factor(min(ratios))
    is_narrow = all(brace.b / case.chords[n].b <= dg3.FULL_FACE + _ROUNDING for n, brace in case.braces.items())
    return factor if is_narrow and relative_stagger(case) <= SAME_NODE else min(factor, 1.0)


def relative_stagger(case: StaticCase) -> float:
    return stagger(case.layout) / min(chord.b for chord in case.chords.values())


def mean_beta(case: StaticCase, group: Group) -> float:
    return sum(brace.section.width + brace.section.height for brace in group.braces) / (4 * case.chord_of(group).b)


def gap_shear_area(case: StaticCase, group: Group) -> float:
    is_round = any(case.braces[brace.number].is_round for brace in group.braces)
    return dg3.shear_area(case.chord_of(group), None if is_round else group.gaps[0])


def overlap_of(group: Group) -> float:
    return round(group.overlap, 9)


def through_and_lapping(group: Group) -> tuple[PlacedBrace, PlacedBrace]:
    first, second = group.braces
    return (second, first) if second.number in first.laps else (first, second)


def overlap_shear(case: StaticCase, group: Group) -> float | None:
    """N*_s, where Table 4.3 asks for it."""
    pair = through_and_lapping(group)
    seam = "welded" if all(brace.weld.hidden_toe == "welded" for brace in pair) else "unwelded"
    through, lapping = (case.braces[brace.number] for brace in pair)
    if overlap_of(group) > _SHEAR_OVERLAPS[seam] or any(brace.h < brace.b for brace in (through, lapping)):
        return dg3.brace_shear(case.chord_of(group), through, lapping, overlap_of(group), seam == "welded")
    return None


def _misses_opposite(case: StaticCase, number: int) -> bool:
    """Whether the side walls must carry an X brace's force along the chord to reach the other brace."""
    group = case.layout.group_of(number)
    return group.kind == "X" and abs(group.braces[0].x - group.braces[1].x) > case.layout.brace(number).contact


def _gapped(case: StaticCase, number: int) -> States:
    chord = case.chords[number]
    brace = case.braces[number]
    group = case.layout.group_of(number)
    beta = mean_beta(case, group)
    states = {FACE: dg3.face_k(chord, brace, beta) * _q_f(case, number, beta, True)} | _local(case, number, True)
    states["chord shear"] = dg3.shear_resistance(chord, gap_shear_area(case, group)) / brace.sin
    if case.arrangement == "KK":
        states["chord shear, both planes"] = dg3.shear_resistance(chord, dg3.shear_area_of_plane(chord)) / brace.sin
    if group.gaps[0] / chord.b > 1.5 * (1 - beta):
        states |= {f"{name}, as a Y joint": value for name, value in single_states(case, number, False).items()}
    return states


def _overlapped(case: StaticCase, number: int) -> States:
    """Table 4.3. The through brace may be no more efficient than the overlapping one."""
    group = case.layout.group_of(number)
    brace = case.braces[number]
    through, lapping = (case.braces[placed.number] for placed in through_and_lapping(group))
    efficiency = dg3.overlapping_brace(case.chords[number], through, lapping, overlap_of(group)) / lapping.squash_load
    states = {"local yielding of the overlapping brace": efficiency * brace.squash_load}
    if shear := overlap_shear(case, group):
        along_chord = through.cos / through.sin + lapping.cos / lapping.sin
        states["brace shear, forces in balance"] = shear / along_chord / brace.sin
    return states


def _face_or_wall(case: StaticCase, number: int, face: Callable[[float], float], wall: float) -> States:
    beta = case.braces[number].b / case.chords[number].b
    if beta <= dg3.FULL_FACE + _ROUNDING:
        return {FACE: face(beta) * _q_f(case, number, beta, False)}
    high = wall * _q_f(case, number, 1, False)
    if beta >= 1:
        return {SIDE_WALL: high}
    low = face(dg3.FULL_FACE) * _q_f(case, number, dg3.FULL_FACE, False)
    return {f"{FACE} to side wall failure": low + (high - low) * (beta - dg3.FULL_FACE) / (1 - dg3.FULL_FACE)}


def _local(case: StaticCase, number: int, gapped: bool) -> States:
    chord = case.chords[number]
    brace = case.braces[number]
    states = {YIELDING: dg3.brace_yielding(chord, brace, gapped)}
    if brace.b <= chord.b - 2 * chord.t:
        states["chord punching shear"] = dg3.punching_shear(chord, brace, gapped)
    return states


def _q_f(case: StaticCase, number: int, beta: float, gapped: bool) -> float:
    return min(dg3.chord_stress_function(n, beta, gapped) for n in case.stress_ratios(number))


def _chi(case: StaticCase, number: int, sine: float) -> float:
    return dg3.buckling_reduction(case.chords[number], sine, case.joint.material.youngs_modulus, case.imperfection)
