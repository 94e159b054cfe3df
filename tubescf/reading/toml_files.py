"""TOML files as people save them, and their keys."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from tubescf.errors import InputError
from tubescf.reading.values import plain, suggest

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@contextmanager
def toml_file(path: str | PathLike[str]) -> Iterator[dict[str, Any]]:
    """The keys and tables of a file. An error in reading or using them names the file."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give the path of a TOML file.") from None
    try:
        yield _parse(decode(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def decode(content: bytes) -> str:
    """Text with plain line ends, from Unicode of any width or from the Western Windows code page."""
    try:
        text = content.decode(unicode_encoding(content))
    except UnicodeDecodeError:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a\0")


def unicode_encoding(start: bytes) -> str:
    """The kind of Unicode that a file's first bytes suggest."""
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return encoding


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # Word processors and web pages bring curly quotes, odd spaces and long dashes.
        text = text.translate(str.maketrans("“”„‘’\u00a0\u202f\u2009\u2212\u2013", '"""\'\'   --', "\u200b"))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        where = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(where[1]) - 1] if where else text.strip().rpartition("\n")[2]
        mend = 'Write each line as key = value, with text in "quotes" and a point for decimals.'
        if "twice" in str(error) or "overwrite" in str(error):
            mend = "Give each key and table once; each brace starts with [[brace]]."
        raise InputError(f"cannot read {line.strip()[:60]!r}: {error}. {mend}") from None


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
        raise InputError(f"{table} = {data!r} must be a table. Write {header} on a line, with its keys below.")
    known = {as_key(key): key for key in keys}
    values = {}
    for written, value in data.items():
        key, label = as_key(written), f"{table}{table and '.'}{written}"
        if key not in known:
            homes = [
                f"in [{t}]" if t else "above the first table" for t, own in (other_tables or {}).items() if key in own
            ]
            mend = f" It belongs {' or '.join(homes)}." if homes else suggest(key, known.values())
            shown = label if isinstance(value, Mapping | list) else f"{label} = {value!r}"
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
