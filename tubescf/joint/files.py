"""Joint files, and the same content as plain dictionaries."""

from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.joint.layout import lay_out
from tubescf.joint.model import Brace, Chord, Extrapolation, Joint, Material, Weld
from tubescf.joint.sections import RHS, as_section
from tubescf.reading.toml_files import known_keys, toml_file
from tubescf.reading.values import within

FORMAT = 1
_TABLES = {"chord": Chord, "brace": Brace, "weld": Weld, "extrapolation": Extrapolation, "material": Material}
ASSESSMENT_TABLES = ("load", "fatigue", "static")  # they share the file, but are no part of the joint
KEYS = {
    name: [f.name for f in fields(kind)] + ["corner_radius"] * (kind in (Chord, Brace))
    for name, kind in _TABLES.items()
} | {"": ["format", "name", "type", "gap", "overlap", "eccentricity", "plane_angle", *_TABLES, *ASSESSMENT_TABLES]}


def read_joint(path: str | PathLike[str]) -> Joint:
    """Read a joint file. Its name, unless it gives one, is the file's."""
    with toml_file(path) as data:
        joint = joint_from_dict(data)
    return joint if joint.name else replace(joint, name=Path(path).stem)


def as_joint(joint: Joint | str | PathLike[str]) -> Joint:
    return joint if isinstance(joint, Joint) else read_joint(joint)


def joint_from_dict(data: Mapping[str, Any]) -> Joint:
    """Build a joint from the keys and tables of a joint file."""
    top = {key: value for key, value in joint_keys("", data).items() if key not in ASSESSMENT_TABLES}
    take_format(top)
    for key, example in (("type", 'type = "K"'), ("chord", "a [chord] table"), ("brace", "a [[brace]] table")):
        if key not in top:
            raise InputError(f"{key} is missing. Add {example}.")
    braces = top.pop("brace")
    top["braces"] = [_record("brace", b) for b in (braces if isinstance(braces, list | tuple) else [braces])]
    return Joint(**top | {name: _record(name, top[name]) for name in _TABLES if name in top})


def take_format(top: dict[str, Any]) -> None:
    """Removes a file's `format` key, which must be one that this release reads."""
    if top.pop("format", FORMAT) != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT} only. Upgrade tubescf.")


def joint_to_dict(joint: Joint) -> dict[str, Any]:
    """The joint with its defaults filled in. `joint_from_dict` reads it back."""
    layout = lay_out(joint)

    def table(record: Any) -> dict[str, Any]:
        values = {f.name: getattr(record, f.name) for f in fields(record)}
        if isinstance(section := values.get("section"), RHS):
            values["corner_radius"] = section.radius
        return {k: str(v) if k == "section" else v for k, v in values.items() if v is not None}

    chord = replace(
        joint.chord,
        length=layout.chord_length,
        ends=layout.ends,
        near_end=layout.near_end,
        cap_thickness=layout.cap_thickness,
    )
    braces = [Brace(b.section, b.angle, b.length) for b in layout.braces[: 2 if joint.type == "KK" else None]]
    spacing = {key: getattr(joint, key) for key in ("gap", "overlap", "eccentricity")}
    spacing["plane_angle"] = layout.braces[-1].roll if joint.type == "KK" else None
    return {
        "name": joint.name,
        "type": joint.type,
        **{key: value for key, value in spacing.items() if value is not None},
        "chord": table(chord),
        "brace": [table(brace) for brace in braces],
        "weld": table(joint.weld),
        "extrapolation": table(joint.extrapolation),
        "material": asdict(joint.material),
    }


def _record(name: str, data: object) -> Any:
    values = joint_keys(name, data)
    if name in ("chord", "brace"):
        if "section" not in values:
            raise InputError(f'{name}.section is missing. Add one, such as section = "CHS 273x12.5".')
        radius = values.pop("corner_radius", None)
        radius = None if radius is None else within(f"{name}.corner_radius", radius, 0.1)
        values["section"] = as_section(f"{name}.section", values["section"], radius)
    return _TABLES[name](**values)


def joint_keys(table: str, data: object) -> dict[str, Any]:
    """The values of one table of a joint file, under tidied keys."""
    return known_keys(table, data, KEYS[table], KEYS)


def table_of(path: str | PathLike[str], name: str) -> Any:
    """One of a joint file's tables as it is written, or None."""
    with toml_file(path) as data:
        return joint_keys("", data).get(name)
