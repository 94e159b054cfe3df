"""Whether a mesh's surface is that of the nominal body. It reads the nodes of boundary faces, and no tags."""

from dataclasses import dataclass

import numpy as np

from tubescf.arrays import Flags, Floats
from tubescf.mesh.mesh import Mesh
from verification.body import Bead, Body, Brace, Place, Tube, round_the_brace

ON_WALL = 0.02  # wall thicknesses by which a node may miss a surface
ON_FACE = 0.1  # throats by which it may miss a weld's face, besides that
_ON_MIRROR = 100  # times the mesh's tolerance
_DEEPEST_CUT_BACK = 0.35  # brace walls: a toe that is held back from the host's edge tapers the wall
_LOOSE_HEIGHT = 3.0  # weld sizes above its host that a weld may reach where its face is not nominal
_LOOSE_OFFSET = 1.2  # and weld sizes out from the brace


@dataclass(frozen=True)
class Faults:
    stray: Floats  # nodes on no surface of the body: metal is missing, or there is too much
    buried: Floats  # nodes inside a weld or a fused wall: it is too small, absent, or not joined
    fused_fillets: list[int]  # braces that should have an unfused root, and have none

    def __str__(self) -> str:
        """Empty if there are none."""
        kinds = {"lie on no surface of the joint": self.stray, "lie inside a weld or a fused wall": self.buried}
        found = [
            f"{len(nodes)} surface nodes {words}, as at {nodes[len(nodes) // 2].round(1).tolist()}."
            for words, nodes in kinds.items()
            if len(nodes)
        ]
        return " ".join(found + [f"The fillet of brace {n} has no unfused root." for n in self.fused_fillets])


def surface_faults(body: Body, mesh: Mesh) -> Faults:
    nodes = mesh.nodes[np.unique(np.concatenate([faces.ravel() for faces in mesh.boundary().values()]))]
    nodes = nodes[(np.abs(nodes @ mesh.mirrors.T) > _ON_MIRROR * mesh.tolerance).all(1)]
    places = {tube: tube.place(nodes) for tube in {host for brace in body.braces for host in brace.hosts}}
    on_surface = _on_chord(body, places[body.chord])
    buried, in_a_slit = np.zeros((2, len(nodes)), bool)
    in_bores = {brace: _in_bore(brace, nodes) for brace in body.braces}
    fused_fillets = []
    for brace in body.braces:
        place = brace.tube.place(nodes)
        slack = ON_WALL * place.wall
        clear = _clear_of_hosts(brace, nodes, places) & (place.along < brace.placed.length + slack)
        neighbours = [other for other in body.braces if other is not brace and other not in body.guests(brace)]
        is_cut_off = clear & np.any([in_bores[other] for other in neighbours], 0)
        within = (place.offset < slack) & (place.offset > -place.wall - slack)
        on_end = clear & within & (place.along > brace.placed.length - slack)
        on_surface |= on_end | (clear & _on_either_face(place))
        in_wall = clear & within & ~on_end & ~_on_either_face(place)
        # A fibre that passes through a host starts beyond it, and not on the chord behind.
        fibres = nodes[in_wall] - np.outer(place.along[in_wall], brace.tube.axis)
        in_wall[in_wall] = place.along[in_wall] > brace.foot(fibres) - brace.t

        may_be_open = _has_fillet(brace) or (brace.placed.weld.hidden_toe == "unwelded" and bool(body.guests(brace)))
        near = np.flatnonzero(clear & (np.abs(place.offset) < 2 * brace.weld_size))
        at_weld = brace.stub.place(nodes[near])
        for bead in (bead for bead in body.beads if bead.brace is brace):
            on_face, loose, in_bead = _against_bead(bead, at_weld, places[bead.host].offset[near], may_be_open)
            on_surface[near] |= on_face | loose
            in_wall[near] &= ~loose
            buried[near] |= in_bead & ~is_cut_off[near]
            is_unwelded = round_the_brace(at_weld.polar, bead.polar, bead.unwelded) > 0
            in_a_slit[near] |= is_unwelded & (np.abs(places[bead.host].offset[near]) < slack[near])
        if may_be_open:
            in_a_slit |= clear & within & np.any([np.abs(places[host].offset) < slack for host in brace.hosts], 0)
        else:
            buried |= in_wall & ~is_cut_off
        if _has_fillet(brace) and on_end.any() and not in_wall.any():
            fused_fillets.append(brace.placed.number)
    return Faults(nodes[~on_surface], nodes[buried & ~in_a_slit], fused_fillets)


def exact_share(body: Body) -> float:
    """Of the stations round the welds, those at which the face is held to `ON_FACE`."""
    return sum(bead.exact.sum() for bead in body.beads) / sum(bead.exposed.sum() for bead in body.beads)


def _has_fillet(brace: Brace) -> bool:
    return "fillet" in brace.placed.weld.profile


def _in_bore(brace: Brace, nodes: Floats) -> Flags:
    """A neighbour that is welded against this brace stops at its wall."""
    place = brace.stub.place(nodes)
    return brace.faces(nodes) & (place.offset < (ON_WALL - 1) * place.wall)


def _clear_of_hosts(brace: Brace, nodes: Floats, places: dict[Tube, Place]) -> Flags:
    outside = [
        (places[host].offset > -ON_WALL * places[host].wall) | host.is_behind_chord(nodes) for host in brace.hosts
    ]
    return brace.faces(nodes) & np.all(outside, 0)


def _on_either_face(place: Place) -> Flags:
    return np.minimum(np.abs(place.offset), np.abs(place.offset + place.wall)) < ON_WALL * place.wall


def _on_chord(body: Body, place: Place) -> Flags:
    layout = body.layout
    slack = ON_WALL * place.wall
    ends = np.array([layout.chord_start, layout.chord_end])
    tips = ends + np.multiply(layout.end_plates, (-1, 1))

    def at(x: float) -> Flags:
        return (np.abs(place.along - x) < slack) & (place.offset < slack)

    def between(first: float, last: float) -> Flags:
        return (place.along > first - slack) & (place.along < last + slack)

    in_wall = place.offset > -place.wall - slack
    found = (between(*ends) & _on_either_face(place)) | (between(*tips) & (np.abs(place.offset) < slack))
    for end, tip, plate in zip(ends, tips, layout.end_plates, strict=True):
        found |= at(tip) | (at(end) & ~in_wall) if plate else at(end) & in_wall
    return found


def _against_bead(bead: Bead, place: Place, above_host: Floats, may_be_open: bool) -> tuple[Flags, Flags, Flags]:
    """Which nodes are on its face, which are where its shape is not known, and which are inside it."""
    brace = bead.brace
    slack = ON_WALL * brace.t

    def here(values: Floats | Flags) -> Floats:
        return round_the_brace(place.polar, bead.polar, values)

    seam, brace_toe, toe_offset = here(bead.seam), here(bead.brace_toe), here(bead.toe_offset)
    toe_height = here(bead.toe_height)
    rise = brace_toe - toe_height
    face = np.maximum(np.hypot(toe_offset, rise), slack)
    throat = toe_offset * (brace_toe - seam) / face
    depth = (toe_offset * (brace_toe - place.along) - rise * place.offset) / face
    allowed = ON_FACE * throat + slack

    over_bead = (place.offset > -slack) & (place.offset < toe_offset + allowed)
    over_bead &= place.along > np.minimum(seam, toe_height) - allowed
    on_face = over_bead & (np.abs(depth) < allowed) & (here(bead.exposed) > 0)
    loose = (here(bead.exposed & ~bead.exact) > 0) & (above_host < _LOOSE_HEIGHT * brace.weld_size)
    loose &= (place.offset > -_DEEPEST_CUT_BACK * brace.t) & (place.offset < _LOOSE_OFFSET * brace.weld_size)
    fill = here(bead.least_fill)
    in_bead = over_bead & (fill > 0) & (depth > (1 - fill) * throat + allowed)
    if may_be_open:  # the slit ends at the brace's outer surface
        in_bead &= place.offset > slack
    return on_face, loose, in_bead
