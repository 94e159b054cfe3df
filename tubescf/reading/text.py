"""Text as people type and save it: typography and encodings."""

import codecs
import re
import unicodedata

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = re.compile("[\u200b-\u200f\ufeff]")
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_LONGEST_QUOTE = 80


def normalised(text: str) -> str:
    """Without typographic spaces, dashes and widths."""
    if text.isascii():
        return text.strip()
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    return _DASHES.sub("-", _INVISIBLE.sub("", text)).strip()


def plain(text: str) -> str:
    """Lower case, without typographic spaces, dashes and widths."""
    return normalised(text).lower()


def quoted(value: object) -> str:
    """A value for a message, cut short if it is long."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def decode(content: bytes) -> str:
    """Text with plain line ends, from Unicode of any width or from the Western Windows code page."""
    try:
        text = content.decode(unicode_encoding(content))
    except UnicodeDecodeError:
        # Two editors may have left UTF-8 and Windows-1252 in one file.
        text = _STRAY_BYTE.sub(_as_western, content.decode("utf-8", "surrogateescape"))
    return re.sub(r"\r+\n?", "\n", text.replace("\ufeff", "")).rstrip("\x1a\0")


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def unicode_encoding(start: bytes) -> str:
    """The kind of Unicode that a file's first bytes suggest."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return encoding
