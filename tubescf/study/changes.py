"""A joint's values as text, and those in which the joint that was solved differs from the one that was given."""

from collections.abc import Iterator
from typing import Any

from tubescf.joint.files import joint_to_dict
from tubescf.joint.model import Joint


def values_by_table(joint: Joint) -> dict[str, dict[str, str]]:
    """Of each table of its file, such as "chord", "brace 2" or "brace 2 stub". The top level is "joint"."""
    tables: dict[str, dict[str, str]] = {}

    def add(name: str, values: dict[str, Any]) -> None:
        own = tables.setdefault(name or "joint", {})
        for key, value in values.items():
            inner = f"{name} {key}".strip()
            if isinstance(value, dict):
                add(inner, value)
            elif isinstance(value, list) and isinstance(value[0], dict):
                for number, entry in enumerate(value, 1):
                    add(f"{inner} {number}", entry)
            elif key != "name":
                own[key] = _text(value)

    add("", joint_to_dict(joint))
    return tables


def changes(given: Joint, solved: Joint) -> Iterator[tuple[str, str, str]]:
    """The name of each value that differs, as it was given and as it was solved."""
    before = _values(given)
    after = _values(solved)
    for name in before | after:
        if before.get(name) != after.get(name):
            yield name, before.get(name, "none"), after.get(name, "none")


def _values(joint: Joint) -> dict[str, str]:
    return {
        key if table == "joint" else f"{table} {key}": text
        for table, values in values_by_table(joint).items()
        for key, text in values.items()
    }


def _text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
