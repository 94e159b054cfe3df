"""A joint's supports and load cases, as rigid faces and tractions."""

from collections.abc import Callable

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.joint.loads import CHORD, LoadCase, unit_stress
from tubescf.mesh.mesh import Mesh
from tubescf.solver.assembly import Traction
from tubescf.solver.statics import Load, Support


def supports(geometry: Geometry, mesh: Mesh) -> list[Support]:
    layout = geometry.layout
    if layout.ends == "free":
        return []
    hinges = tuple(np.eye(3)[1:]) if layout.ends == "pinned" else ()
    ends = {"chord-start": layout.chord_start, "chord-end": layout.chord_end}
    return [Support(name, np.array([x, 0, 0]), hinges) for name, x in ends.items() if name in mesh.faces]


def load(geometry: Geometry, mesh: Mesh, case: LoadCase) -> Load:
    """Beam-theory normal stress on the end of each loaded member: a pure force or a pure moment."""
    layout = geometry.layout
    if CHORD in case.amounts:
        stress = case.amounts[CHORD] * unit_stress(geometry.joint.chord.section, case.action)
        ends = [
            _end_traction(geometry.chord, s, case.action, sign * stress)
            for s, sign in ((layout.chord_start, -1), (layout.chord_end, 1))
        ]
    else:
        ends = []
        for number, amount in case.amounts.items():
            brace = geometry.braces[number - 1]
            stress = amount * unit_stress(brace.placed.section, case.action)
            ends.append(_end_traction(brace.tube, brace.placed.length, case.action, stress))
    member = "chord" if CHORD in case.amounts else "brace"
    faces = tuple(name for name in mesh.faces if name.startswith(member))
    return Load(faces, _sum_of(ends), floating=CHORD in case.amounts)


def _end_traction(tube: Tube, s: float, action: str, stress: float) -> Traction:
    def traction(points: Floats) -> Floats:
        local = tube.local(points)
        share = {
            "axial": np.ones(points.shape[:-1]),
            "ipb": local[..., 0] / tube.outline.half_height,
            "opb": local[..., 1] / tube.outline.half_width,
        }[action]
        on_end = (np.abs(local[..., 2] - s) < 1e-6 * abs(s)) & (tube.locate(points)[2] < 0.5 * tube.thickness)
        return (stress * share * on_end)[..., None] * tube.axis

    return traction


def _sum_of(tractions: list[Traction]) -> Callable[[Floats], Floats]:
    return lambda points: np.sum([traction(points) for traction in tractions], 0)
