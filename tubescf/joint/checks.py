"""What must hold between the parts of a joint for it to be built."""

from collections.abc import Sequence

from tubescf.errors import InputError
from tubescf.joint.description import GENERAL, Brace, Chord, Description, Weld
from tubescf.joint.layout import Layout, PlacedBrace, gap_between
from tubescf.joint.named_types import DEFAULT_PLANE_ANGLE, kt_entries
from tubescf.joint.rig import check_rig
from tubescf.joint.sections import RHS, Section
from tubescf.joint.walls import chord_wall

MOST_BRACES = 12
_MOST_CANS = 12
_MOST_ENTRIES = {"T": 1, "Y": 1, "X": 2, "K": 2, "KK": 2, "KT": 3, GENERAL: MOST_BRACES}
_HOW_TO_GIVE = {
    "legs": "Give a table of angle, chord_leg and brace_leg",
    "flaw_at": "Give crown-toe, crown-heel or a polar angle",
}
_SLACK = 1 + 1e-9  # for rounding, where a size may equal its limit
# A key, its value, whether it has a meaning, whether it is then required, and what gives it one.
_Rule = tuple[str, object, bool, bool, str]


def check_description(joint: Description) -> None:
    _check_members(joint)
    _check_angles(joint)
    _check_spacing_keys(joint)
    _check_near_end(joint.chord)
    _check_dependent_keys(joint)


def check_layout(joint: Description, layout: Layout) -> None:
    check_rig(layout)
    for brace in layout.braces:
        _check_on_chord(joint, layout, brace)
        _check_measured(brace)
        for number in brace.laps:
            _check_overlap(joint, layout.brace(number), brace)
    for start, end in chord_wall(joint.chord).tapers:
        for x in (layout.chord_start, layout.chord_end):
            wall = layout.chord.section_at(x).thickness
            if start < x < end or (start - wall < x < end + wall and (start, end) in layout.chord.tapers):
                raise InputError(
                    f"chord.can: the chord ends at x = {x:g}, at or on the taper from {start:g} to {end:g}. "
                    "Lengthen the chord, or run the can to its end."
                )


def _check_members(joint: Description) -> None:
    chord = joint.chord.section
    most = _MOST_ENTRIES[joint.type]
    if not 1 <= len(joint.braces) <= most:
        mend = "Leave out braces that are far from the rest." if joint.type == GENERAL else 'Use type = "general".'
        raise InputError(
            f'type = "{joint.type}" takes {"one" if most == 1 else f"1 to {most}"} [[brace]], but there are '
            f"{len(joint.braces)}. {mend if joint.braces else 'Add one.'}"
        )
    if len(joint.chord.cans) > _MOST_CANS:
        raise InputError(f"chord.can: there are {len(joint.chord.cans)} cans, and the limit is {_MOST_CANS}.")
    for can in joint.chord.cans:
        _check_butt_joint("chord.can", can.section, chord)
    for brace in joint.braces:
        if brace.stub:
            _check_butt_joint("brace.stub", brace.stub.section, brace.section)
        if isinstance(chord, RHS) and (brace.azimuth or 0) % 90:
            raise InputError(
                f"brace.azimuth = {brace.azimuth:g}: a brace stands on a face of an RHS chord. Use 0, 90, 180 or 270."
            )
    on_faces = chord.height == chord.width and joint.plane_angle in (None, 90, 180)
    if joint.type == "KK" and isinstance(chord, RHS) and not on_faces:
        raise InputError(
            f'chord.section = "{chord}" with plane_angle = {joint.plane_angle or DEFAULT_PLANE_ANGLE:g}: a KK joint '
            'on an RHS needs a square chord, and a plane_angle of 90 or 180. For an oblong one use type = "general".'
        )


def _check_butt_joint(key: str, section: Section, member: Section) -> None:
    """The two walls must meet face to face. A change of size beyond that is a cone, which is not modelled."""
    if type(section) is not type(member):
        raise InputError(f'{key}.section = "{section}" is not of the same shape as its member, {member}.')
    for own, other in ((section.height, member.height), (section.width, member.width)):
        if own / 2 - section.thickness >= other / 2 or other / 2 - member.thickness >= own / 2:
            raise InputError(
                f'{key}.section = "{section}" does not meet the wall of {member}, and cones are not modelled. '
                "Keep the outside or the inside size."
            )


def _check_angles(joint: Description) -> None:
    if joint.type == GENERAL:
        return
    acute: Sequence[Brace] = joint.braces
    if joint.type == "KT":
        acute = [brace for _, brace in kt_entries(joint)[::2]]
    for brace in acute:
        if brace.angle > 90:
            raise InputError(
                f"brace.angle = {brace.angle:g} is out of range for a {joint.type} joint. Use 20 to 90 degrees, "
                'or type = "general".'
            )
    if joint.type == "T" and joint.braces[0].angle != 90:
        raise InputError(f'brace.angle = {joint.braces[0].angle:g} is not a T joint. Use type = "Y", or 90.')


def _check_spacing_keys(joint: Description) -> None:
    if joint.type not in ("K", "KK", "KT"):
        if joint.spacing:
            mend = "Place each brace with its x." if joint.type == GENERAL else "Remove it."
            raise InputError(f"{_spacing_text(joint)} has no meaning in a {joint.type} joint. {mend}")
        return
    if len(joint.spacing) != 1:
        raise InputError(
            f"A {joint.type} joint takes exactly one of gap, overlap and eccentricity, above [chord]; found "
            f"{_spacing_text(joint) or 'none'}."
        )
    if joint.type == "KT":
        return
    if any(isinstance(value, tuple) for value in joint.spacing.values()):
        raise InputError(f"{_spacing_text(joint)}: only a KT joint has two. Give one value.")
    if all(brace.angle == 90 for brace in joint.braces) and joint.spacing.get("gap", 0) <= 0:
        raise InputError(
            f"{_spacing_text(joint)}: braces that are both at 90 degrees never meet. "
            "Give a positive gap, or set brace.angle."
        )


def _check_near_end(chord: Chord) -> None:
    """A plate on an end at the joint is a cap, and one on a supported end is an end plate."""
    if chord.ends_at_joint and isinstance(chord.end_plate, tuple) and chord.end_plate[1]:
        raise InputError(
            "chord.end_plate: the +x end lies at the joint, with no support. Give its plate as "
            f'near_end = "capped" and cap_thickness = {chord.end_plate[1]:g}.'
        )
    if chord.near_end and chord.end_distance and not chord.ends_at_joint:
        raise InputError(
            f'chord.near_end = "{chord.near_end}" is for an end with no support, and chord.ends gives it one. '
            "Remove it, and give any plate as end_plate."
        )


def _check_dependent_keys(joint: Description) -> None:
    chord = joint.chord
    zone = joint.extrapolation
    rules: list[_Rule] = [
        ("plane_angle", joint.plane_angle, joint.type == "KK", False, 'type = "KK"'),
        ("chord.near_end", chord.near_end, chord.end_distance is not None, False, "chord.end_distance"),
        ("chord.cap_thickness", chord.cap_thickness, chord.near_end == "capped", False, 'near_end = "capped"'),
        ("extrapolation.l_min", zone.l_min, zone.rule == "custom", True, 'rule = "custom"'),
        ("extrapolation.l_max", zone.l_max, zone.rule == "custom", True, 'rule = "custom"'),
        ("extrapolation.fit", zone.fit, zone.rule != "linearised", False, "a rule with a zone"),
        *_weld_rules("weld", joint.weld),
    ]
    for brace in joint.braces:
        for key in ("azimuth", "x", "offset"):
            rules.append((f"brace.{key}", getattr(brace, key), joint.type == GENERAL, False, 'type = "general"'))
        if brace.weld:
            rules += _weld_rules("brace.weld", brace.weld)
    for key, value, applies, required, condition in rules:
        if value is not None and not applies:
            raise InputError(f"{key} = {value!r} would be ignored: it needs {condition}. Add that, or remove it.")
        if value is None and applies and required:
            mend = _HOW_TO_GIVE.get(key.rpartition(".")[2], "Give it in mm")
            raise InputError(f"{key} is missing, and {condition} needs it. {mend}.")


def _weld_rules(table: str, weld: Weld) -> list[_Rule]:
    has_flaw = weld.lack_of_penetration is not None or weld.root_opening is not None
    is_partly_unfused = weld.has_fillet or weld.lack_of_penetration is not None
    return [
        (f"{table}.lack_of_penetration", weld.lack_of_penetration, not weld.is_fillet, False, "a fused root"),
        (f"{table}.root_opening", weld.root_opening, is_partly_unfused, False, "a fillet or a lack_of_penetration"),
        (f"{table}.flaw_arc", weld.flaw_arc, has_flaw, False, "lack_of_penetration or root_opening"),
        (f"{table}.flaw_at", weld.flaw_at, weld.flaw_arc is not None, True, "flaw_arc"),
        (f"{table}.chord_leg", weld.chord_leg, weld.profile == "custom", True, 'profile = "custom"'),
        (f"{table}.brace_leg", weld.brace_leg, weld.profile == "custom", True, 'profile = "custom"'),
        (f"{table}.legs", weld.legs and "...", weld.profile == "measured", True, 'profile = "measured"'),
        (f"{table}.root", weld.root, weld.profile in ("custom", "measured"), False, 'profile = "custom" or "measured"'),
        (f"{table}.throat", weld.throat, "fillet" in weld.profile, False, 'profile = "fillet" or "butt-fillet"'),
    ]


def _check_on_chord(joint: Description, layout: Layout, brace: PlacedBrace) -> None:
    under = layout.chord.turned(brace.azimuth).sections_between(*brace.footprint)
    chord = min([brace.chord_section, *under], key=lambda section: section.width)
    if brace.section.width > chord.width:
        raise InputError(
            f'brace.section = "{brace.section}" is wider than the chord, {chord} (beta = '
            f"{brace.section.width / chord.width:.3f}). Use a brace at most {chord.width:g} mm wide."
        )
    room = (chord.width - brace.section.width) / 2
    if abs(brace.offset) > room * _SLACK:
        raise InputError(
            f"brace.offset = {brace.offset:g} puts brace {brace.number} over the side of the chord. "
            f"Use at most {room:g} mm."
        )
    reach = -brace.footprint[0] if joint.chord.end_distance else max(map(abs, brace.footprint))
    if reach >= layout.chord_length / 2:
        raise InputError(
            f"chord.length = {layout.chord_length:g} is too short to hold brace {brace.number}. "
            f"Use well over {2 * reach:.0f} mm."
        )
    for _, end in brace.wall.tapers:
        if brace.length < end + brace.section.thickness:
            raise InputError(
                f"brace.length = {brace.length:g} ends brace {brace.number} before the taper of its stub does. "
                f"Use well over {end:.0f} mm, or give the stub's section as the brace's."
            )


def _check_measured(brace: PlacedBrace) -> None:
    if brace.weld.legs and not brace.measurements:
        numbers = ", ".join(map(str, sorted(brace.weld.legs.braces)))
        raise InputError(
            f"weld.legs has no row for brace {brace.number}, only for {numbers}. Add its rows, or give it a weld of "
            "its own."
        )


def _check_overlap(joint: Description, through: PlacedBrace, lapping: PlacedBrace) -> None:
    pair = f"braces {through.number} and {lapping.number}"
    cause = _spacing_text(joint) or "brace.x"
    left, right = sorted((through, lapping), key=lambda brace: brace.slant)
    if right.slant - left.slant < 1e-9:
        raise InputError(f"{cause}: {pair} are parallel, and run through each other. Move them apart.")
    overlap = -gap_between(left, right) / lapping.contact
    if overlap > _SLACK:
        mend = "Keep the overlap to 100 % at most."
        if joint.type == GENERAL:
            mend += " Braces that lean towards each other cannot overlap."
        raise InputError(f"{cause} overlaps brace {lapping.number} by {overlap:.0%}. {mend}")
    if lapping.section.width > through.section.width:
        raise InputError(
            f'brace.section = "{lapping.section}" is wider than the through brace that it overlaps, '
            f"{through.section}. Make the wider one the through brace, by listing it first."
        )
    room = (through.section.width - lapping.section.width) / 2
    if abs(lapping.offset - through.offset) > room * _SLACK:
        raise InputError(
            f"brace.offset: {pair} overlap, but one hangs over the side of the other. "
            f"Keep their offsets within {room:g} mm of each other, or move them apart."
        )


def _spacing_text(joint: Description) -> str:
    def text(value: float | tuple[float, ...]) -> str:
        return f"[{value[0]:g}, {value[1]:g}]" if isinstance(value, tuple) else f"{value:g}"

    return " and ".join(f"{key} = {text(value)}" for key, value in joint.spacing.items())
