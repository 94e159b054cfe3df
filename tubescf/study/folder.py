"""A sweep's folder: its lock, its record, and a stored result for each case."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from tubescf.errors import AnalysisError, InputError
from tubescf.output import DRAFT_PREFIX, writing
from tubescf.release import FORMAT
from tubescf.storage import read_result

TABLES = ("results", "formulae", "cases", "toes")
_RECORD = "dataset.json"


def case_path(folder: Path, key: str) -> Path:
    return folder / "cases" / f"{key}.npz"


def is_stored(folder: Path, key: str) -> bool:
    """A damaged file counts as missing, and is solved again."""
    try:
        return bool(read_result(case_path(folder, key)).scf)
    except InputError:
        return False


def store(folder: Path, key: str, result: bytes) -> None:
    with writing(case_path(folder, key), overwrite=True) as draft:
        draft.write_bytes(result)


def read_record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        found = record["format"]
        if "tubescf" not in record["versions"]:
            raise KeyError("tubescf")
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{folder} is not the folder of a sweep. Give one that `tubescf sweep -o` wrote.") from None
    if found != FORMAT:
        raise InputError(f"{folder} has format {found}, and this release reads {FORMAT}. Upgrade tubescf.")
    return record


def write_record(folder: Path, record: dict[str, Any]) -> None:
    with writing(folder / _RECORD, overwrite=True) as draft:
        draft.write_text(json.dumps(record, indent=1, default=str), "utf-8")


def check_folder(folder: Path) -> None:
    """A folder is ours if it has our record, or none of the files that we write."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    if (folder / _RECORD).exists():
        read_record(folder)
        return
    for path in (folder / f"{name}{ending}" for name in TABLES for ending in (".csv", ".parquet")):
        if path.exists():
            raise InputError(f"{path} exists, and no sweep wrote it. Give -o another folder.")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system holds the lock, so it goes when its process is killed."""
    check_folder(folder)
    lock = FileLock(folder / ".lock")
    try:
        (folder / "cases").mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(f"Another sweep is writing to {folder}. Wait for it, or give -o another folder.") from None
    except NotImplementedError:  # as on Lustre, unless it is mounted with flock
        raise InputError(f"The file system of {folder} has no locks. Give -o a folder on another one.") from None
    except OSError as error:
        raise AnalysisError(f"Cannot write to {folder}: {error.strerror}.") from None
    try:
        for draft in (*folder.glob(f"{DRAFT_PREFIX}*"), *folder.glob(f"cases/{DRAFT_PREFIX}*")):
            shutil.rmtree(draft, ignore_errors=True)
        yield
    finally:
        lock.release()
