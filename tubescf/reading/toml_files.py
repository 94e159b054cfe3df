"""TOML files as people save them, and their keys."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, time
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.reading.text import decode, plain, quoted, unicode_encoding
from tubescf.reading.values import suggest

MOST_BYTES = 10_000_000
DEEPEST = 32  # levels of lists and tables; a joint file has four
_MOST_BITS = 1000  # of a whole number, which must fit a float

_TYPOGRAPHY = str.maketrans("“”„‘’\u00a0\u202f\u2009\u2212\u2013", '"""\'\'   --', "\u200b")
_TEXT_OR_COMMENT = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*""")
_LONG_DOTTED_KEY = re.compile(rf"(?m)(?:^|[\[{{,])[ \t]*+(?:[\w-]++[ \t]*+\.[ \t]*+){{{DEEPEST}}}")
_TOO_DEEP = f"lists or tables are nested more than {DEEPEST} deep, which is the limit. Flatten them."
_TOO_LONG = "a whole number has more than 300 digits. Shorten it."


@contextmanager
def toml_file(path: str | PathLike[str]) -> Iterator[dict[str, Any]]:
    """The keys and tables of a file. An error in reading or using them names the file."""
    content = _content(path)
    try:
        yield _parse(decode(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def code_page_warning(path: str | PathLike[str], name: str) -> str:
    """Empty, unless a name that was read from this file depends on a guess at its code page."""
    if name.isascii():
        return ""
    content = _content(path)
    if _is_unicode(content):
        return ""
    return (
        f"{Path(path).name} is not Unicode, and was read in the Western code page. If {quoted(name)} is not the name "
        "that you wrote, save the file as UTF-8."
    )


def _is_unicode(content: bytes) -> bool:
    try:
        content.decode(unicode_encoding(content))
    except UnicodeDecodeError:
        return False
    return True


def _content(path: str | PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot read {path}: {cause}. Give the path of a TOML file.") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is larger than {MOST_BYTES / 1e6:g} MB, the limit for a TOML file. Is it a table?")
    return content


def _parse(text: str) -> dict[str, Any]:
    try:
        return _load(text)
    except tomllib.TOMLDecodeError:
        # Word processors and web pages bring curly quotes, odd spaces and long dashes.
        text = text.translate(_TYPOGRAPHY)
    try:
        return _load(text)
    except tomllib.TOMLDecodeError as error:
        where = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        line = text.split("\n")[int(where[1]) - 1] if where else text.strip().rpartition("\n")[2]
        mend = 'Write each line as key = value, with text in "quotes" and a point for decimals.'
        if "twice" in str(error) or "overwrite" in str(error):
            mend = "Give each key and table once; each brace starts with [[brace]]."
        elif "\ufffd" in line:
            mend = "Save the file as UTF-8."
        elif line.count('"') % 2:
            mend = 'Close the quotes. For inches write in, as in "24x0.75 in".'
        elif "\\" in line:
            mend = "Write a path with / in place of \\."
        raise InputError(f"cannot read {line.strip()[:60]!r}: {error}. {mend}") from None


def _load(text: str) -> dict[str, Any]:
    if _LONG_DOTTED_KEY.search(_TEXT_OR_COMMENT.sub("x", text)):  # tomllib's time goes with its length squared
        raise InputError(_TOO_DEEP)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:
        raise InputError(_TOO_LONG) from None
    return _checked(data, 0)


def _checked(value: Any, depth: int) -> Any:
    """The value within the limits, with its dates as text, which any message or JSON file can hold."""
    if depth > DEEPEST:
        raise InputError(_TOO_DEEP)
    if isinstance(value, dict):
        return {key: _checked(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_checked(item, depth + 1) for item in value]
    if isinstance(value, int) and value.bit_length() > _MOST_BITS:
        raise InputError(_TOO_LONG)
    return str(value) if isinstance(value, date | time) else value


def as_key(written: object) -> str:
    return re.sub(r"[\s-]+", "_", plain(str(written)))


def known_keys(
    table: str, data: object, keys: Sequence[str], other_tables: Mapping[str, Sequence[str]] | None = None
) -> dict[str, Any]:
    """A table's values under tidied keys, which must be among `keys`.

    A misplaced key is looked for in `other_tables`, so that the error can say where it belongs.
    """
    if not isinstance(data, Mapping):
        header = f"[[{table}]]" if table in ("brace", "load") else f"[{table}]"
        raise InputError(f"{table} = {quoted(data)} must be a table. Write {header} on a line, with its keys below.")
    known = {as_key(key): key for key in keys}
    values = {}
    for written, value in data.items():
        key, label = as_key(written), f"{table}{table and '.'}{written}"
        if key not in known:
            homes = [
                f"in [{t}]" if t else "above the first table" for t, own in (other_tables or {}).items() if key in own
            ]
            mend = f" It belongs {' or '.join(homes)}." if homes else suggest(key, known.values())
            shown = label if isinstance(value, Mapping | list) else f"{label} = {quoted(value)}"
            raise InputError(f"{shown}: unknown key.{mend or ' Use: ' + ', '.join(known.values()) + '.'}")
        if known[key] in values:
            raise InputError(f"{label} is given twice. Remove one.")
        values[known[key]] = value
    return values


def overridden(table: object, given: Mapping[str, Any]) -> Any:
    """A file's table, with the keys that the caller gives in place of its own."""
    if not isinstance(table, Mapping):
        return table
    given = {key.removesuffix("_"): value for key, value in given.items()}  # lambda_, since Python keeps the word
    return {key: value for key, value in table.items() if as_key(key) not in map(as_key, given)} | given
