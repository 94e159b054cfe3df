"""Which of DG3's limit states apply to a brace, and their resistances in N and N mm."""

from collections.abc import Callable

from tubescf.assessment.static import dg3
from tubescf.assessment.static.case import StaticCase

States = dict[str, float]
FACE, SIDE_WALL, YIELDING = "chord face plastification", "chord side wall failure", "local yielding of the brace"


def axial_states(case: StaticCase, number: int) -> States:
    if not case.layout.groups[0].gaps:
        return single_states(case, number, case.joint.type == "X")
    return _gapped(case, number) if case.layout.groups[0].gaps[0] >= 0 else _overlapped(case, number)


def single_states(case: StaticCase, number: int, cross: bool) -> States:
    """As a T, Y or X joint: Table 4.1."""
    chord, brace = case.chord, case.braces[number - 1]
    f_k = chord.fy
    if case.is_compressed(number):
        f_k *= _chi(case, brace.sin) * (0.8 * brace.sin if cross else 1)
    states = _face_or_wall(
        case, number, lambda beta: dg3.face_t_x(chord, brace, beta), dg3.side_wall(chord, brace, f_k)
    )
    states |= _local(case, number, gapped=False)
    if cross and brace.cos > brace.h / chord.h:
        states["chord shear"] = 0.58 * chord.fy * dg3.shear_area(chord, None) / brace.sin
    return states


def moment_states(case: StaticCase, number: int, action: str) -> States:
    """Table 5.1, which has only RHS braces of T, Y and X joints."""
    chord, brace, in_plane = case.chord, case.braces[number - 1], action == "ipb"
    if case.layout.groups[0].gaps or brace.is_round:
        return {}
    f_k = chord.fy * (0.8 * _chi(case, 1) if case.joint.type == "X" else 1 if in_plane else _chi(case, 1))
    wall = dg3.side_wall_moment(chord, brace, f_k, in_plane)
    states = _face_or_wall(case, number, lambda beta: dg3.face_moment(chord, brace, beta, in_plane), wall)
    if brace.b / chord.b > dg3.FULL_FACE:
        states[YIELDING] = dg3.brace_yielding_moment(chord, brace, in_plane)
    return states


def mean_beta(case: StaticCase) -> float:
    return sum(brace.b + brace.h for brace in case.braces[:2]) / (4 * case.chord.b)


def gap_shear_area(case: StaticCase) -> float:
    return dg3.shear_area(case.chord, None if any(b.is_round for b in case.braces) else case.layout.groups[0].gaps[0])


def overlap_of(case: StaticCase) -> float:
    return round(-case.layout.groups[0].gaps[0] / case.layout.braces[1].contact, 9)


def overlap_shear(case: StaticCase) -> float | None:
    """N*_s, where Table 4.3 asks for it."""
    welded, overlap = case.joint.weld.hidden_toe == "welded", overlap_of(case)
    if overlap > (0.8 if welded else 0.6) or any(brace.h < brace.b for brace in case.braces):
        return dg3.brace_shear(case.chord, case.braces[0], case.braces[1], overlap, welded)
    return None


def _gapped(case: StaticCase, number: int) -> States:
    chord, brace, beta = case.chord, case.braces[number - 1], mean_beta(case)
    states = {FACE: dg3.face_k(chord, brace, beta) * _q_f(case, number, beta, True)} | _local(case, number, True)
    states["chord shear"] = 0.58 * chord.fy * gap_shear_area(case) / brace.sin
    if case.joint.type == "KK":  # Table 6.1: two walls carry the shear of each plane
        states["chord shear, both planes"] = 0.58 * chord.fy * 0.5 * chord.section.area / brace.sin
    if case.layout.groups[0].gaps[0] / chord.b > 1.5 * (1 - beta):
        states |= {f"{name}, as a Y joint": value for name, value in single_states(case, number, False).items()}
    return states


def _overlapped(case: StaticCase, number: int) -> States:
    """Table 4.3. The through brace may be no more efficient than the overlapping one."""
    through, lapping, brace = *case.braces[:2], case.braces[number - 1]
    efficiency = dg3.overlapping_brace(case.chord, through, lapping, overlap_of(case)) / lapping.squash_load
    states = {"local yielding of the overlapping brace": efficiency * brace.squash_load}
    if shear := overlap_shear(case):
        states["brace shear, forces in balance"] = (
            shear / (through.cos / through.sin + lapping.cos / lapping.sin) / brace.sin
        )
    return states


def _face_or_wall(case: StaticCase, number: int, face: Callable[[float], float], wall: float) -> States:
    beta = case.braces[number - 1].b / case.chord.b
    if beta <= dg3.FULL_FACE + 1e-9:
        return {FACE: face(beta) * _q_f(case, number, beta, False)}
    low, high = face(dg3.FULL_FACE) * _q_f(case, number, dg3.FULL_FACE, False), wall * _q_f(case, number, 1, False)
    name = SIDE_WALL if beta == 1 else "chord face plastification to side wall failure"
    return {name: low + (high - low) * (beta - dg3.FULL_FACE) / (1 - dg3.FULL_FACE)}


def _local(case: StaticCase, number: int, gapped: bool) -> States:
    chord, brace = case.chord, case.braces[number - 1]
    states = {YIELDING: dg3.brace_yielding(chord, brace, gapped)}
    if brace.b <= chord.b - 2 * chord.t:
        states["chord punching shear"] = dg3.punching_shear(chord, brace, gapped)
    return states


def _q_f(case: StaticCase, number: int, beta: float, gapped: bool) -> float:
    return min(dg3.chord_stress_function(n, beta, gapped) for n in case.stress_ratios(number))


def _chi(case: StaticCase, sine: float) -> float:
    return dg3.buckling_reduction(case.chord, sine, case.joint.material.youngs_modulus, case.imperfection)
