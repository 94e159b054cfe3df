"""Named joints written out as general ones, turned about the chord or mirrored."""

from dataclasses import replace

from tubescf import Brace, Joint


def spelled_out(joint, turn=0.0, mirror_x=False, mirror_y=False):
    """Mirrored first, and then turned. An oblong chord turns with its braces."""
    along = -1 if mirror_x else 1
    around = -1 if mirror_y else 1
    braces = [
        Brace(
            brace.section,
            brace.angle if along * brace.lean < 0 else 180 - brace.angle,
            azimuth=(around * brace.azimuth + turn) % 360,
            x=along * brace.node_x,
            weld=brace.weld,
        )
        for brace in joint.layout.braces
    ]
    chord = replace(
        joint.chord,
        section=joint.layout.chord.turned(turn).section_at(0),
        length=joint.layout.chord_length,
        ends=joint.layout.ends,
    )
    return Joint("general", chord, braces, material=joint.material)
