"""A study of joint files: those in a folder, or those that a study file names."""

import re
from collections.abc import Iterable
from glob import glob
from pathlib import Path

from tubescf.errors import InputError
from tubescf.joint.files import read_joint
from tubescf.reading.toml_files import as_key, toml_file
from tubescf.study.cases import MOST_CASES, Case, Study, with_distinct_names

JOINT_FILE = "joint_file"  # the column that says which file a case came from


def study_from_folder(folder: Path) -> Study:
    """Every .toml file in the folder itself."""
    paths = [path for path in folder.iterdir() if path.suffix.lower() == ".toml" and not path.name.startswith(".")]
    studies = [path for path in paths if _is_study(path)]
    cases = _cases(folder, (path for path in paths if path not in studies))
    if not cases:
        mend = f"To run the study in it, give {studies[0]}." if studies else "Give a folder of .toml files."
        raise InputError(f"{folder} has no joint files. {mend}")
    warnings = tuple(f"{path.name} is a study and not a joint, and was passed over." for path in sorted(studies))
    return Study(cases, source={"file": folder.resolve().name, "joints": _files(cases)}, warnings=warnings)


def cases_from_patterns(folder: Path, patterns: object) -> list[Case]:
    """A study's `joints`: names or patterns, from the study's own folder. A pattern passes over studies."""
    listed = patterns if isinstance(patterns, list) else [patterns]
    if not listed or not all(isinstance(pattern, str) for pattern in listed):
        raise InputError(f'joints = {patterns!r} must be a list of joint files, such as ["*.toml"].')
    paths: list[Path] = []
    for pattern in map(str, listed):
        # Path.glob takes no absolute pattern, and a plain name may hold brackets.
        names = [pattern] if (folder / pattern).is_file() else glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        found = [folder / name for name in names if (folder / name).is_file() and not _is_study(folder / name)]
        if not found:
            raise InputError(f"joints: {pattern!r} matches no joint file. Paths start from the study's folder.")
        paths += found
    return _cases(folder, paths)


def _cases(folder: Path, paths: Iterable[Path]) -> list[Case]:
    """A file that cannot be read is an impossible case, so that the others still run."""
    ordered = sorted(set(paths), key=_in_counting_order)
    if len(ordered) > MOST_CASES:
        raise InputError(f"There are {len(ordered):,} joint files, and the limit is {MOST_CASES:,}. Split them.")
    cases = []
    for path in ordered:
        given = {JOINT_FILE: (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()}
        try:
            joint = read_joint(path)
            cases.append(Case(joint.name, given, joint))
        except InputError as error:
            cases.append(Case(path.stem, given, None, str(error)))
    return with_distinct_names(cases)


def _files(cases: list[Case]) -> list[str]:
    return [case.given[JOINT_FILE] for case in cases]


def _is_study(path: Path) -> bool:
    try:
        with toml_file(path) as data:
            return bool({"vary", "joints"} & set(map(as_key, data)))
    except InputError:
        return False


def _in_counting_order(path: Path) -> list[str | int]:
    """So that k-2 comes before k-10."""
    parts = re.split(r"([0-9]+)", path.with_suffix("").as_posix())
    return [int(part) if number % 2 else part for number, part in enumerate(parts)]
