"""Warnings, with those that several braces share said once."""

import re
from collections.abc import Iterable, Iterator

from rich.console import RenderableType
from rich.text import Text

from tubescf.report.terminal.text import in_words, printable

_OF_A_BRACE = re.compile(
    r"Brace (?P<brace>\d+)(?P<where>, [^:]+)?: (?:at (?P<angles>[^,]+ degrees|every angle), )?(?P<what>.+)"
)


def warning_lines(warnings: Iterable[str]) -> Iterator[RenderableType]:
    gap = "\n"
    for warning in merged_warnings(warnings):
        yield Text.assemble((f"{gap}Warning: ", "bold yellow"), printable(warning))
        gap = ""


def merged_warnings(warnings: Iterable[str]) -> list[str]:
    alike: dict[object, list[str]] = {}
    for warning in dict.fromkeys(warnings):
        parts = _OF_A_BRACE.fullmatch(warning)
        key = (parts["where"], parts["what"], bool(parts["angles"])) if parts else warning
        alike.setdefault(key, []).append(warning)
    return [_merged(group) if len(group) > 1 else group[0] for group in alike.values()]


def _merged(warnings: list[str]) -> str:
    found = [parts for parts in map(_OF_A_BRACE.fullmatch, warnings) if parts]
    first = found[0]
    subject = f"Braces {in_words(parts['brace'] for parts in found)}{first['where'] or ''}"
    if not first["angles"]:
        return f"{subject}: {first['what']}"
    if all(parts["angles"] == first["angles"] for parts in found):
        return f"{subject}: at {first['angles']}, {first['what']}"
    angles = "; ".join(f"{parts['brace']} at {parts['angles']}" for parts in found)
    return f"{subject}: {first['what'].removesuffix('.')} (brace {angles})."
