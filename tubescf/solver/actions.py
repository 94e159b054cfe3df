"""A joint's supports and load cases, as rigid faces and tractions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.equilibrium import brace_wrenches, chord_end_wrenches, section_forces
from tubescf.geometry.outline import Outline
from tubescf.geometry.solid import Geometry
from tubescf.geometry.tube import Tube
from tubescf.joint.layout import CHORD
from tubescf.joint.loads import LoadCase
from tubescf.joint.supports import FREE, HINGED, SLIDING
from tubescf.mesh.mesh import Mesh
from tubescf.mesh.mirrors import Mirrors
from tubescf.solver.assembly import surface_quadrature
from tubescf.solver.loading import Load
from tubescf.solver.statics import Support

_FLOW_SAMPLES = 2001  # round a section, for its shear flow
_ON_END = 1e-6  # of an end's distance along its member


def supports(geometry: Geometry, mesh: Mesh) -> list[Support]:
    """The chord's come first. Each one's axes are its member's, then those towards polar angles 90 and 0."""
    found = []
    for end in sorted(geometry.layout.member_ends, key=lambda end: end.member):
        if end.support != FREE and end.face in mesh.faces:
            axes = np.array(end.frame[::-1])
            hinges = tuple(axes[1:]) if end.support in HINGED else ()
            slides = tuple(axes[:1]) if end.support in SLIDING else ()
            found.append(Support(end.face, np.array(end.centre), hinges, slides, axes))
    return found


def loads(geometry: Geometry, mesh: Mesh, cases: Sequence[LoadCase]) -> list[Load]:
    """Beam-theory stresses on the members' ends, which give each case's section forces at the joint."""
    layout = geometry.layout
    faces = tuple(name for name in mesh.faces if name.endswith(("-start", "-end")))
    points, areas = _whole_faces(mesh, faces)
    ends = [_End.of(geometry.tube_of(end.member), end.at, points, areas) for end in layout.member_ends]
    found = []
    for case in cases:
        forces = section_forces(layout, case)
        floating = case.at_joint or CHORD in case.amounts
        wrenches = [brace_wrenches(brace) @ forces[brace.number] for brace in layout.braces]
        if floating:
            wrenches += list(chord_end_wrenches(layout, case))
        loaded = [(end, wrench) for end, wrench in zip(ends, wrenches, strict=False) if wrench.any()]
        found.append(Load(faces, partial(_traction, loaded), floating))
    return found


@dataclass(frozen=True)
class _End:
    tube: Tube  # with the end's section all along
    at: float
    amplitudes: Floats  # (patterns, 6): how much of each stress pattern gives a unit of each part of a wrench

    @classmethod
    def of(cls, tube: Tube, at: float, points: Floats, areas: Floats) -> "_End":
        """The patterns are scaled on the mesh's own faces, so that a floating load balances to rounding error."""
        tube = tube.uniform_at(at)
        here = _is_on_end(tube, at, points)
        forces = _patterns(tube, points[here]) * areas[here, None]
        resultants = np.hstack([forces.sum(1), np.cross(points[here], forces).sum(1)])
        return cls(tube, at, np.linalg.inv(resultants.T))


def _traction(loaded: Sequence[tuple[_End, Floats]], points: Floats) -> Floats:
    traction = np.zeros_like(points)
    for end, wrench in loaded:
        here = _is_on_end(end.tube, end.at, points)
        if here.any():
            traction[here] = np.tensordot(end.amplitudes @ wrench, _patterns(end.tube, points[here]), 1)
    return traction


def _whole_faces(mesh: Mesh, names: Sequence[str]) -> tuple[Floats, Floats]:
    """Quadrature points of some faces and their mirror images, and the area that each stands for."""
    rules = [surface_quadrature(mesh, mesh.faces[name]) for name in names]
    reflections = Mirrors(mesh.mirrors).reflections
    points = np.concatenate([points for points, _ in rules]) @ reflections
    areas = np.concatenate([to_nodes.sum(0) for _, to_nodes in rules])
    return points.reshape(-1, 3), np.tile(areas, len(reflections))


def _is_on_end(tube: Tube, at: float, points: Floats) -> Flags:
    here = np.abs(tube.local(points)[:, 2] - at) < _ON_END * max(abs(at), tube.thickness)
    if here.any():
        here[here] = tube.locate(points[here])[2] < 0.5 * tube.thickness
    return here


def _patterns(tube: Tube, points: Floats) -> Floats:
    """Tractions (6, points, 3) of stretching, bending both ways, shear both ways and torsion, to any scale."""
    outline = tube.outline
    local = tube.local(points)
    u, offset = outline.locate(local[:, 0], local[:, 1])
    around = tube.direction(u, 0.0, np.array([1.0, 0.0]))
    twist = 1 + offset / outline.radius if outline.is_round else np.ones_like(u)
    normal = np.array([np.ones_like(u), local[:, 0], local[:, 1]])
    tangential = np.array([*_shear_flows(outline, u), twist])
    return np.concatenate([normal[..., None] * tube.axis, tangential[..., None] * around])


def _shear_flows(outline: Outline, u: Floats) -> list[Floats]:
    """Of a thin wall under each shear force: the first moment of the outline up to u, less its mean."""
    samples = np.linspace(-2, 2, _FLOW_SAMPLES) * outline.quarter
    middles = (samples[1:] + samples[:-1]) / 2
    moments = np.cumsum(outline.point_and_normal(middles)[0], 0)
    return [np.interp(u, samples[1:], moment - moment.mean(), period=4 * outline.quarter) for moment in moments.T]
