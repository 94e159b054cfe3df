"""A joint from one flat row of values: sections, dimensions or ratios, and any dotted key of a joint file."""

import re
from collections.abc import Mapping
from typing import Any

from tubescf.errors import InputError
from tubescf.joint.files import KEYS, joint_from_dict
from tubescf.joint.model import Joint
from tubescf.joint.ratios import parameters
from tubescf.joint.sections import Section, as_section
from tubescf.reading.tables import REMARKS
from tubescf.reading.values import choice, number, plain, within
from tubescf.study.expressions import GREEK

_AGREEMENT = 0.02  # a ratio beside the sizes that it follows from may be rounded
CONDITIONS = ("ends", "near_end", "weld", "rule", "stress")  # the choices among the `described` parameters
_TOP = ("name", "type", "gap", "overlap", "eccentricity", "plane_angle")
_BRACES = {"brace": "", "brace2": "2", "brace3": "3"}  # and the ending of their ratios' names
_SIZES = ("shape", "diameter", "height", "thickness")
FLAT_KEYS = [
    *(*_TOP, "loads", "gamma", "two_gamma", "alpha", "zeta", "end_ratio"),
    *(f"{ratio}{n}" for n in _BRACES.values() for ratio in ("beta", "tau")),
    *(f"{table}.{key}" for table in ("chord", "weld", "extrapolation", "material") for key in KEYS[table]),
    *(f"{brace}.{key}" for brace in _BRACES for key in KEYS["brace"]),
    *(f"{member}.{size}" for member in ("chord", *_BRACES) for size in _SIZES),
]
_ALIASES = {
    **dict.fromkeys(("d", "d0", "b0", "diameter", "width", "chord.width"), "chord.diameter"),
    **dict.fromkeys(("id", "label", "joint", "case", "specimen", "joint_name"), "name"),
    **{word: f"tag.{word}" for word in (*REMARKS, "group")},
    **{"h0": "chord.height", "t0": "chord.thickness", "shape": "chord.shape", "chord": "chord.section"},
    **{"ends": "chord.ends", "weld": "weld.profile", "joint_type": "type", "2gamma": "two_gamma"},
    **{"g": "gap", "ov": "overlap", "e/b0": "end_ratio", "end_distance": "chord.end_distance"},
}
for _brace, _n in _BRACES.items():
    _ALIASES |= {_brace: f"{_brace}.section", f"{_brace}.width": f"{_brace}.diameter"}
    _ALIASES |= dict.fromkeys((f"angle{_n}", f"theta{_n}"), f"{_brace}.angle")
    _ALIASES |= {
        f"{letter}{_n or 1}": f"{_brace}.{size}" for letter, size in zip("bdht", ("diameter", *_SIZES[1:]), strict=True)
    }
_SPELLINGS = {
    re.sub(r"[._]", "", name): key for name, key in (dict(zip(FLAT_KEYS, FLAT_KEYS, strict=True)) | _ALIASES).items()
}
NAMES = [*FLAT_KEYS, *_ALIASES]


def flat_key(written: str) -> str | None:
    """The key that a header or a study's key stands for, in any case, spacing or alphabet."""
    text = plain(written).translate(GREEK)
    if text.startswith("tag."):
        return text
    return _SPELLINGS.get(re.sub(r"(brace|beta|tau|theta|angle)1", r"\1", re.sub(r"[\s._-]", "", text)))


def joint_from_flat(given: Mapping[str, Any]) -> Joint:
    data: dict[str, Any] = {key: given[key] for key in _TOP if key in given}
    tables: dict[str, dict[str, Any]] = {"chord": {}, "brace": {}}
    for key, value in given.items():
        if "." in key and not key.startswith("tag."):
            tables.setdefault(key.partition(".")[0], {})[key.partition(".")[2]] = value
    ratios = {key: number(key, value) for key, value in given.items() if "." not in key and key not in (*_TOP, "loads")}
    if "two_gamma" in ratios:
        ratios["gamma"] = _settled("gamma", ratios.get("gamma"), "two_gamma", ratios["two_gamma"] / 2)

    own = tables["chord"]
    if "section" not in own and "diameter" in own and "gamma" in ratios:
        wall = within("chord.diameter", own["diameter"], 1) / (2 * within("gamma", ratios["gamma"], 1.5, 500, ""))
        own.setdefault("thickness", wall)
    chord = _section("chord", own, "CHS", "diameter with gamma")
    _settled("gamma", ratios.get("gamma"), "the chord", chord.width / (2 * chord.thickness))
    for table, key, ratio, unit in (
        (own, "length", "alpha", chord.width / 2),
        (own, "end_distance", "end_ratio", chord.width),
        (data, "gap", "zeta", chord.width),
    ):
        if ratio in ratios:
            length = number(key, table.setdefault(key, ratios[ratio] * unit), "mm")
            _settled(ratio, ratios[ratio], key, length / unit)

    data["brace"] = []
    for name, n in _BRACES.items():
        if name in tables or {f"beta{n}", f"tau{n}"} & ratios.keys():
            first = data["brace"][0] if data["brace"] else {}
            data["brace"].append(_brace_table(name, tables.pop(name, {}), chord, ratios, first))
    return joint_from_dict(data | tables)


def _brace_table(
    name: str, own: dict[str, Any], chord: Section, ratios: Mapping[str, float], first: Mapping[str, Any]
) -> dict[str, Any]:
    """What a further brace does not state, it takes from the first."""
    links = [(f"beta{_BRACES[name]}", "diameter", "width"), (f"tau{_BRACES[name]}", "thickness", "thickness")]
    like = as_section("brace", first["section"]) if first else chord
    if first and "section" not in own and not own.keys() & _SIZES and not any(link[0] in ratios for link in links):
        return {**first, **own}
    if "section" not in own:
        for ratio, size, attribute in links:
            if ratio in ratios:
                own.setdefault(size, ratios[ratio] * getattr(chord, attribute))
            elif first:
                own.setdefault(size, getattr(like, attribute))
    section = _section(name, own, type(like).__name__, "beta with tau")
    for ratio, _, attribute in links:
        _settled(ratio, ratios.get(ratio), "the sections", getattr(section, attribute) / getattr(chord, attribute))
    return {key: value for key, value in first.items() if key == "angle"} | own


def _section(name: str, table: dict[str, Any], shape: str, other_way: str) -> Section:
    """Turns the sizes in `table` into its section."""
    sizes = {size: table.pop(size) for size in _SIZES if size in table}
    if "section" in table and sizes:
        raise InputError(f"{name}.{next(iter(sizes))} is given beside {name}.section. Remove one.")
    if "section" not in table:
        if not {"diameter", "thickness"} <= sizes.keys():
            raise InputError(f'{name} is missing. Give a section such as "CHS 273x12.5", or {other_way}.')
        width, wall = (within(f"{name}.{size}", sizes[size], 0.1) for size in ("diameter", "thickness"))
        shape = choice(
            f"{name}.shape", sizes.get("shape", "RHS" if "height" in sizes else shape), ("CHS", "RHS", "SHS")
        )
        if shape == "CHS" and "height" in sizes:
            raise InputError(f"{name}.height has no meaning for a CHS. Remove it.")
        height = within(f"{name}.height", sizes.get("height", width), 0.1)
        table["section"] = f"{shape} " + "x".join(f"{size:.12g}" for size in (height, width, wall)[shape == "CHS" :])
    radius = table.get("corner_radius")
    return as_section(name, table["section"], radius and within(f"{name}.corner_radius", radius, 0.1))


def _settled(key: str, stated: float | None, source: str, derived: float) -> float:
    if stated is not None and abs(stated - derived) > max(_AGREEMENT * abs(derived), 0.0051):
        raise InputError(f"{key} = {stated:g} disagrees with {source}, which gives {derived:.4g}. Remove one.")
    return derived


def described(joint: Joint, brace: int = 1) -> dict[str, Any]:
    """The parameters that a dataset lists beside the values of one brace."""
    derived, layout, chord = parameters(joint), joint.layout, joint.chord
    section, own = layout.braces[brace - 1].section, derived["braces"][brace - 1]
    found = {
        "type": joint.type,
        "shape": " on ".join(dict.fromkeys(type(s).__name__ for s in (section, chord.section))),
        "chord_section": str(chord.section),
        "brace_section": str(section),
        "diameter": chord.section.width,
        "beta": own["beta"],
        "gamma": derived["gamma"],
        "tau": own["tau"],
        "theta": own["theta"],
        "alpha": derived["alpha"],
        "default_length": chord.length is None,
        **{key: derived.get(key) for key in ("gap", "zeta", "overlap", "eccentricity")},
        "end_ratio": chord.end_distance and chord.end_distance / chord.section.width,
        "ends": layout.ends,
        "near_end": layout.near_end,
        "weld": joint.weld.profile,
        "rule": joint.extrapolation.rule,
        "stress": joint.extrapolation.stress,
    }
    return {key: float(f"{value:.10g}") if isinstance(value, float) else value for key, value in found.items()}
