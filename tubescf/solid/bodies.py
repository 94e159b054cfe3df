"""The joint's metal in gmsh: OpenCASCADE cuts all solids against each other once, and each piece gets its member."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import AnalysisError
from tubescf.geometry.parts import plate_shapes
from tubescf.geometry.tube import Tube
from tubescf.joint.layout import CHORD, Layout
from tubescf.joint.parts import FILL, PILE, PLATE, RING, THROUGH
from tubescf.joint.strengthening import COLLAR
from tubescf.solid.chord_solids import ChordSolids
from tubescf.solid.lofts import Loft
from tubescf.solid.shapes import corners_of, end_faces, middle_of_longest_edge, polygon, solid_within, spline_faces

_ON_TIP = 1e-4  # of a brace's length
_IN_BORE = 0.9  # brace walls within its outer surface
_Pieces = set[int]


@dataclass(frozen=True)
class Body:
    """A member's metal, or one connected part of it."""

    member: int
    faces: list[int]  # gmsh's tags. A face between two members belongs to both
    volume: float


def cut_bodies(
    gmsh: ModuleType, layout: Layout, tubes: Mapping[int, Tube], lofts: Mapping[int, Loft], mirrors: Floats
) -> list[Body]:
    """The members on the positive side of the mirror planes: the chord, its parts, and then the braces.

    `lofts` come in the order in which they are welded on. Only the bodies' faces are left in the model.
    """
    pieces = _cut(gmsh, layout, lofts, mirrors)
    outside, bore = pieces["outside"], pieces["bore"]
    owned = {
        CHORD: outside - bore,
        RING: pieces["rings"] - (outside - bore),
        PLATE: _without_holes(gmsh, layout, tubes, pieces["plates"] - outside),
        THROUGH: pieces["through"] & bore,
        PILE: pieces["pile"] & outside & bore - pieces["pile's bore"],
        FILL: outside & bore - pieces["pile"] if layout.bonded_fill else set(),
    }
    taken = outside | pieces["plates"] | pieces["rings"]
    for number, loft in lofts.items():
        metal = pieces[number] - taken
        if loft.opening:
            metal -= {
                one for one in metal & pieces["openings"] if loft.opening.is_at(middle_of_longest_edge(gmsh, one))
            }
        owned[number] = _joined_to_tip(gmsh, layout, number, metal)
        taken |= pieces[number]
    bodies = [_body(gmsh, member, part) for member, own in owned.items() for part in _connected(gmsh, own)]
    _keep_only(gmsh, {face for body in bodies for face in body.faces})
    return bodies


def _cut(gmsh: ModuleType, layout: Layout, lofts: Mapping[int, Loft], mirrors: Floats) -> dict[str | int, _Pieces]:
    """For each kind of solid, and each brace, the pieces of it that lie in the meshed part."""
    occ = gmsh.model.occ
    chord = ChordSolids(gmsh, layout)
    plates = plate_shapes(layout)
    fill = layout.bonded_fill
    solids: dict[str | int, list[int]] = {"plates": [chord.plate(plate) for plate in plates]}
    solids |= {"outside": [chord.outside()], "bore": [chord.bore()], "kept": [_kept_part(occ, layout, mirrors)]}
    solids["rings"] = [chord.ring(ring) for ring in layout.rings]
    solids["through"] = [chord.through_plate(b) for b in layout.braces if b.through and b.azimuth < 180]
    pile = chord.pile(fill.pile) if fill and fill.pile else []
    solids |= {"pile": pile[:1], "pile's bore": pile[1:]}
    for number, loft in lofts.items():
        ends = end_faces(occ, loft.patches) if loft.is_solid else []
        solids[number] = [solid_within(occ, spline_faces(occ, loft.patches) + ends)]
    markers = [face for loft in lofts.values() for face in spline_faces(occ, loft.land_marker)]
    openings = [loft.opening for loft in lofts.values() if loft.opening]
    solids["openings"] = [solid_within(occ, spline_faces(occ, opening.patches)) for opening in openings]
    markers += [polygon(occ, corners) for opening in openings for corners in opening.planes]
    markers += chord.end_plate_markers() + [face for plate in plates for face in chord.root_markers(plate)]
    _, made_from = occ.fragment([(3, tag) for own in solids.values() for tag in own], [(2, tag) for tag in markers])
    occ.synchronize()

    made = iter(made_from)
    pieces = {name: {tag for _ in own for _, tag in next(made)} for name, own in solids.items()}
    return {name: own & pieces["kept"] for name, own in pieces.items()}


def _without_holes(gmsh: ModuleType, layout: Layout, tubes: Mapping[int, Tube], pieces: _Pieces) -> _Pieces:
    """A collar has no metal within the bore of a brace."""
    for brace in layout.braces:
        plate = layout.plate_under(brace)
        if plate and plate.kind == COLLAR and brace.number in tubes:
            pieces = {piece for piece in pieces if not _is_in_bore(tubes[brace.number], corners_of(gmsh, piece))}
    return pieces


def _is_in_bore(tube: Tube, points: Floats) -> bool:
    _, s, offset = tube.locate(points)
    return bool(offset.max() < -_IN_BORE * tube.thickness and s.max() > -tube.outline.half_width)


def _kept_part(occ: ModuleType, layout: Layout, mirrors: Floats) -> int:
    """A box round the joint, with a side on each mirror plane."""
    reach = 2 * (layout.chord_length + layout.chord_end + max(brace.length for brace in layout.braces))
    across = [normal for normal in mirrors if abs(normal[0]) < 0.5]
    first = across[0] if across else np.array([0.0, 1.0, 0.0])
    second = across[1] if len(across) > 1 else np.cross([1.0, 0.0, 0.0], first)
    x, a, b = (0.0 if is_cut else -reach for is_cut in (len(mirrors) > len(across), across, len(across) > 1))
    corners = [[x, 0, 0] + i * first + j * second for i, j in ((a, b), (reach, b), (reach, reach), (a, reach))]
    side = polygon(occ, np.array(corners))
    return next(tag for dimension, tag in occ.extrude([(2, side)], reach - x, 0, 0) if dimension == 3)


def _joined_to_tip(gmsh: ModuleType, layout: Layout, number: int, pieces: set[int]) -> set[int]:
    """Without the pieces that came through into a host's bore."""
    brace = layout.brace(number)

    def has_tip(piece: int) -> bool:
        heights = (corners_of(gmsh, piece) - brace.origin) @ brace.frame[2]
        return bool(np.any(heights > brace.length * (1 - _ON_TIP)))

    joined = {piece for part in _connected(gmsh, pieces) if any(map(has_tip, part)) for piece in part}
    if not joined:
        raise AnalysisError(f"OpenCASCADE lost brace {number}.")
    return joined


def _connected(gmsh: ModuleType, pieces: _Pieces) -> list[_Pieces]:
    """In groups that are joined by faces."""
    faces = {piece: set(_faces_of(gmsh, piece)) for piece in pieces}
    groups = []
    while pieces:
        joined = {min(pieces)}
        while more := {piece for piece in pieces - joined if any(faces[piece] & faces[other] for other in joined)}:
            joined |= more
        groups.append(joined)
        pieces = pieces - joined
    return groups


def _faces_of(gmsh: ModuleType, piece: int) -> Sequence[int]:
    return [tag for _, tag in gmsh.model.getBoundary([(3, piece)], oriented=False)]


def _body(gmsh: ModuleType, member: int, pieces: set[int]) -> Body:
    counts = Counter(face for piece in sorted(pieces) for face in _faces_of(gmsh, piece))
    volume = sum(gmsh.model.occ.getMass(3, piece) for piece in pieces)
    return Body(member, [face for face, count in counts.items() if count == 1], volume)


def _keep_only(gmsh: ModuleType, faces: set[int]) -> None:
    model = gmsh.model
    model.occ.remove(model.getEntities(3))
    model.occ.remove([entity for entity in model.getEntities(2) if entity[1] not in faces])
    model.occ.synchronize()
    for dimension in (1, 0):
        model.occ.remove(
            [entity for entity in model.getEntities(dimension) if not len(model.getAdjacencies(*entity)[0])]
        )
        model.occ.synchronize()
