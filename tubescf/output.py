"""Writing files whole or not at all, and never over someone else's."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from tubescf.errors import AnalysisError, InputError

SIGNATURE = "Written by tubescf"  # in every page and plot, which a later run may then replace unasked
DRAFT_PREFIX = ".tubescf-draft-"


def check_free(path: str | PathLike[str], overwrite: bool) -> Path:
    path = Path(path)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} is not a file in an existing folder. Create the folder, or choose another name.")
    if path.exists() and not overwrite and not _is_signed(path):
        raise InputError(f"{path} exists. Choose another name, or replace it with --force (overwrite=True).")
    return path


@contextmanager
def writing(path: str | PathLike[str], overwrite: bool) -> Iterator[Path]:
    """A draft beside `path` to write to. It takes the place of `path` once it is complete and on the disk."""
    path = check_free(path, overwrite)
    try:
        with _draft_folder(path.parent) as folder:
            draft = folder / path.name
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file)
            draft.replace(path)
    except OSError as error:
        raise AnalysisError(f"Cannot write {path}: {error.strerror or error}.") from error


@contextmanager
def _draft_folder(parent: Path) -> Iterator[Path]:
    """Not from `tempfile`, whose folders are private. On Windows a file stays so when it is moved out of one."""
    folder = parent / f"{DRAFT_PREFIX}{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def as_text(value: object) -> object:
    """For a CSV cell: text that a spreadsheet would run as a formula gets the apostrophe that keeps it text."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def _is_signed(path: Path) -> bool:
    is_picture = path.suffix.lower() in (".html", ".htm", ".svg", ".pdf", ".png")
    return is_picture and path.is_file() and SIGNATURE.encode() in path.read_bytes()
