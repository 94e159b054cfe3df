"""A study: its cases and its settings."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.joint.loads import all_load_cases, load_cases, load_names, suggest_load
from tubescf.joint.model import Joint
from tubescf.study.flat import joint_from_flat
from tubescf.study.overlay import overlaid

MOST_CASES = 100_000


@dataclass(frozen=True, slots=True)
class Case:
    name: str
    given: Mapping[str, Any]  # flat keys, and any variables of the study's own
    joint: Joint | None
    reason: str = ""  # why there is no joint
    loads: tuple[str, ...] = ()


@dataclass(frozen=True)
class Study:
    cases: list[Case]
    settings: dict[str, Any] = field(default_factory=dict)  # such as loads and mesh, where the file has them
    source: Mapping[str, Any] = field(default_factory=dict)  # what the dataset records of the file
    warnings: tuple[str, ...] = ()


def make_case(
    name: str,
    given: Mapping[str, Any],
    own: Iterable[str] = (),
    where: str = "",
    base: Joint | None = None,
    folder: Path = Path(),
) -> Case:
    """`own` are keys that the joint does not read. The others change `base`, if there is one. Files are in `folder`."""
    keys = {key: value for key, value in given.items() if key not in own}
    if base and not keys:
        return Case(name, given, replace(base, name=name))
    try:
        return Case(name, given, joint_from_flat((overlaid(base, keys) if base else keys) | {"name": name}, folder))
    except InputError as error:
        return Case(name, given, None, f"{where}{error}")


def with_distinct_names(cases: list[Case]) -> list[Case]:
    """A repeated name gets a number, so that a name picks out one case."""
    taken = {case.name for case in cases}
    counts = Counter[str]()
    found = []
    for case in cases:
        counts[case.name] += 1
        name = case.name
        while counts[case.name] > 1 and (name := f"{case.name} ({counts[case.name]})") in taken:
            counts[case.name] += 1
        found.append(replace(case, name=name))
    return found


def with_loads(cases: list[Case], loads: Iterable[str] | None, forces: str = "model") -> list[Case]:
    """Each joint takes those of the study's loads that it has, or else the ones in its own row.

    A load that no joint has by default, such as a shear, goes to every joint that can carry it.
    """
    wanted = None if loads is None else load_names(loads)
    defaults = [_default_loads(case.joint, forces) if case.joint else [] for case in cases]
    usual = {name for names in defaults for name in names}
    known: dict[str, None] = {}
    found = []
    for case, own in zip(cases, defaults, strict=True):
        if case.joint is None:
            found.append(case)
            continue
        possible = dict.fromkeys([*own, *(load.name for load in all_load_cases(case.joint, forces))])
        known |= possible
        taken = [name for name in wanted or own if name in own or (name in possible and name not in usual)]
        names = case.given.get("loads") or taken or wanted
        try:
            chosen = load_cases(case.joint, names if isinstance(names, list | None) else str(names), forces)
            found.append(replace(case, loads=tuple(name for name in possible if name in {c.name for c in chosen})))
        except InputError as error:
            found.append(replace(case, joint=None, reason=str(error)))
    for name in wanted or ():
        if known and name not in known:
            hint = suggest_load(name, known)
            raise InputError(f"loads: no joint of the study has {name!r}.{hint} Choose from: {', '.join(known)}.")
    return found


def _default_loads(joint: Joint, forces: str) -> list[str]:
    try:
        return [load.name for load in load_cases(joint, None, forces)]
    except InputError:  # it has none, and says why when they are asked for
        return []
