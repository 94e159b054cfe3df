"""A table on disk, written in batches so that memory does not grow with its length."""

import csv
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from tubescf.output import as_text, writing
from tubescf.release import FORMAT

Row = dict[str, Any]
_BATCH = 20_000


@contextmanager
def table_files(
    stem: Path, columns: Mapping[str, pa.DataType], with_csv: bool
) -> Iterator[Callable[[Iterable[Row]], None]]:
    """A function that appends rows to a Parquet file, and perhaps to a CSV file. Other keys of a row are left out."""
    schema = pa.schema(list(columns.items()), {"format": str(FORMAT)})
    batch: list[Row] = []
    with ExitStack() as stack:
        draft = stack.enter_context(writing(stem.with_suffix(".parquet"), overwrite=True))
        file = stack.enter_context(draft.open("wb"))  # pyarrow would take a path with a colon for a URI
        parquet = stack.enter_context(pq.ParquetWriter(file, schema, compression="zstd"))
        text = None
        if with_csv:
            draft = stack.enter_context(writing(stem.with_suffix(".csv"), overwrite=True))
            text = csv.writer(stack.enter_context(draft.open("w", encoding="utf-8", newline="")))
            text.writerow(columns)

        def flush() -> None:
            parquet.write_table(pa.Table.from_pylist(batch, schema))
            if text:
                text.writerows([as_text(row.get(column)) for column in columns] for row in batch)
            batch.clear()

        def add(rows: Iterable[Row]) -> None:
            for row in rows:
                batch.append(row)
                if len(batch) >= _BATCH:
                    flush()

        yield add
        flush()
