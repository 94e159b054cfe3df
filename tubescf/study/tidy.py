"""A dataset's tables, written case by case so that memory does not grow with their length."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from tubescf.extraction.errors import estimated_errors
from tubescf.extraction.hotspot import stress_measure
from tubescf.joint.loads import load_cases
from tubescf.output import as_text, writing
from tubescf.release import FORMAT
from tubescf.result import Result
from tubescf.storage import read_result
from tubescf.study.cases import Case
from tubescf.study.flat import CONDITIONS, described
from tubescf.study.folder import case_path
from tubescf.study.jobs import Outcome
from tubescf.validation.formulae import SOURCES, compare, formulae, is_at
from tubescf.validation.rhs_rows import PSI_WARNING

Row = dict[str, Any]
_BATCH = 20_000
_LABELS = ["type", "shape", "chord_section", "brace_section"]
_RATIOS = ["diameter", "beta", "gamma", "tau", "theta", "alpha", "default_length"]
_SPACING = ["gap", "zeta", "overlap", "eccentricity", "end_ratio"]
_PARAMETERS = [*_LABELS, *_RATIOS, *_SPACING, *CONDITIONS]
_PLACE = ["load", "brace", "side", "position"]
_TEXT = ["name", *_LABELS, *CONDITIONS, *_PLACE, "notes", "source", "status", "reason", "warnings", "file", "mesh"]
_TEXT += ["formula_warning"]
_TYPES = dict.fromkeys(_TEXT, pa.string()) | {"brace": pa.int64(), "dofs": pa.int64()}
_TYPES |= dict.fromkeys(
    ("default_length", "valid", "shortened", "hidden", *(f"{source}_valid" for source in SOURCES)), pa.bool_()
)
_SAID = ("chord.section", "brace.section", "brace.angle", "chord.diameter", "chord.shape", "weld.profile", "chord.ends")
_COLUMNS = {
    "results": [
        *(*_PLACE, "angle", "value", "error", "sncf", "notes"),
        *(f"{source}{ending}" for source in SOURCES for ending in ("", "_ratio", "_valid")),
        "formula_warning",
    ],
    "formulae": ["source", *_PLACE, "value", "valid", "minimum", "fe", "ratio", "notes"],
    "cases": ["status", "reason", "warnings", "mesh", "dofs", "relative_error", "file"],
    "toes": [*_PLACE, "angle", "value", "error", "normal", "parallel", "shear", "shortened", "hidden"],
}


def write_tables(folder: Path, cases: Sequence[Case], keys: Sequence[str], failures: Mapping[str, Outcome]) -> None:
    """Formula values are computed afresh, so that a mended formula needs no new solve."""
    extra = _given_columns(cases)
    types = _TYPES | dict(extra.values())
    head = ["name", *_PARAMETERS, *(column for column, _ in extra.values())]
    with ExitStack() as stack:
        add = {
            name: stack.enter_context(_table(folder, name, [*(head[:1] if name == "toes" else head), *own], types))
            for name, own in _COLUMNS.items()
        }
        for case, key in zip(cases, keys, strict=True):
            label = {"name": case.name} | {
                column: str(case.given[given]) if kind == pa.string() else case.given[given]
                for given, (column, kind) in extra.items()
                if given in case.given
            }
            if case.joint is None or key in failures:
                outcome = failures.get(key, Outcome("impossible", case.reason))
                known = described(case.joint) if case.joint else {}
                add["cases"]([label | known | {"status": outcome.status, "reason": outcome.reason}])
                continue
            result = read_result(case_path(folder, key))
            of_brace = {n: label | described(case.joint, n) for n in {1, *(row.brace for row in result.scf)}}
            published = compare(formulae(case.joint, case.loads), result.scf)
            add["cases"]([of_brace[1] | _summary(result) | {"file": f"cases/{key}.npz"}])
            add["results"](of_brace[row.brace] | _noted(row) | _beside(row, published) for row in result.scf)
            add["formulae"](of_brace.get(row.brace, label) | _noted(row) for row in published)
            add["toes"](label | row for row in _around_toes(result))


def _given_columns(cases: Sequence[Case]) -> dict[str, tuple[str, pa.DataType]]:
    """The column and type of each input that the parameters do not already state."""
    taken = {"name", *(column for columns in _COLUMNS.values() for column in columns)}
    numeric: dict[str, bool] = {}
    for case in cases:
        for key, value in case.given.items():
            if key not in (*_PARAMETERS, *_SAID, "loads"):
                numeric[key] = numeric.get(key, True) and type(value) in (int, float)
    return {
        key: (f"tag.{key}" if key in taken else key, pa.float64() if n else pa.string()) for key, n in numeric.items()
    }


def _summary(result: Result) -> Row:
    assert result.mesh is not None
    sizes = {"mesh": result.mesh.preset, "dofs": result.mesh.dofs, "relative_error": result.relative_error}
    return {"status": "solved", "reason": "", "warnings": " ".join(result.warnings)} | sizes


def _noted(row: Any) -> Row:
    return asdict(row) | {"notes": "; ".join(row.notes)}


def _beside(scf: Any, published: Iterable[Any]) -> Row:
    found: Row = {}
    for row in (row for row in published if is_at(row, scf)):
        ratio = abs(scf.value) / row.value if row.value > 0 else None
        if PSI_WARNING in row.notes:
            found["formula_warning"] = PSI_WARNING
        found |= {row.source: row.value, f"{row.source}_ratio": ratio, f"{row.source}_valid": row.valid}
    return found


def _around_toes(result: Result) -> Iterator[Row]:
    kind = result.joint.extrapolation.stress
    for n, load in enumerate(load_cases(result.joint, result.toes[0].loads)):
        for toe in result.toes:
            nominal = load.nominal_stress(result.joint, toe.brace)
            components = toe.hot_spot[n] / nominal
            values, errors = stress_measure(components, kind), estimated_errors(toe, n, kind) / abs(nominal)
            arrays = toe.angle, values, errors, *components.T, toe.shortened, toe.hidden
            for point in zip(toe.position, *(array.tolist() for array in arrays), strict=True):
                yield dict(zip(_COLUMNS["toes"], (load.name, toe.brace, toe.side, *point), strict=True))


@contextmanager
def _table(folder: Path, name: str, columns: list[str], types: Mapping[str, pa.DataType]) -> Iterator[Any]:
    """A function that appends rows to the Parquet file and, but for the long table of toes, to the CSV file."""
    schema = pa.schema([(column, types.get(column, pa.float64())) for column in columns], {"format": str(FORMAT)})
    batch: list[Row] = []
    with ExitStack() as stack:
        draft = stack.enter_context(writing(folder / f"{name}.parquet", overwrite=True))
        file = stack.enter_context(draft.open("wb"))  # pyarrow would take a path with a colon for a URI
        parquet = stack.enter_context(pq.ParquetWriter(file, schema, compression="zstd"))
        text = None
        if name != "toes":
            draft = stack.enter_context(writing(folder / f"{name}.csv", overwrite=True))
            text = csv.writer(stack.enter_context(draft.open("w", encoding="utf-8", newline="")))
            text.writerow(columns)

        def flush() -> None:
            parquet.write_table(pa.Table.from_pylist(batch, schema))
            if text:
                text.writerows([as_text(row.get(column)) for column in columns] for row in batch)
            batch.clear()

        def add(rows: Iterable[Row]) -> None:
            batch.extend(rows)
            if len(batch) >= _BATCH:
                flush()

        yield add
        flush()
