"""Turns a delivered file into typed, validated rows with their line numbers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from fundperf_pipeline.feeds.registry import ARROW_TYPES, Feed
from fundperf_pipeline.feeds.rows import Batch, FileRefused, Problem
from fundperf_pipeline.feeds.validation import validate
from fundperf_pipeline.warehouse.settings.files import FileRule


def read_file(path: Path, name: str, feed: Feed, rule: FileRule) -> Iterator[Batch]:
    types = {column.name: ARROW_TYPES[column.kind] for column in feed.columns.values()}
    with path.open("rb") as file:
        parquet = file.read(4) == b"PAR1"
    line = 1 if parquet else 2
    try:
        if parquet:
            batches = pyarrow.parquet.ParquetFile(path).iter_batches(500_000)
        else:
            convert = pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(types, pa.string()), strings_can_be_null=True, null_values=[""]
            )
            batches = pyarrow.csv.open_csv(path, pyarrow.csv.ReadOptions(block_size=8 << 20), convert_options=convert)
        for batch in batches:
            rows = pa.table({n: _typed(batch[n], types[n]) for n in batch.schema.names if n in types})
            for column in feed.columns.values():
                if column.required and column.name in feed.key and column.name not in rows.column_names:
                    raise FileRefused(f"The file has no column {column.name}.", 1)
            rows = rows.append_column("line", pa.array(np.arange(line, line + rows.num_rows)))
            line += rows.num_rows
            refused, problems = np.zeros(rows.num_rows, bool), []
            for fault in validate(rows, feed):
                for row in rows.filter(fault.rows & ~refused).to_pylist():
                    at, value = row.pop("line"), str(row.get(fault.column))
                    message = fault.message.replace("{value}", value)
                    problems.append(Problem("error", at, fault.cause, message, value, row))
                refused |= fault.rows
            yield Batch(rows.filter(~refused), problems)
    except pa.ArrowException as error:
        raise FileRefused(f"The file cannot be read: {error}") from None


def _typed(cells: pa.Array, kind: pa.DataType) -> pa.Array:
    try:
        return cells.cast(kind)
    except pa.ArrowInvalid:
        if len(cells) == 1:
            return pa.nulls(1, kind)
        half = len(cells) // 2
        return pa.concat_arrays([_typed(cells[:half], kind), _typed(cells[half:], kind)])
