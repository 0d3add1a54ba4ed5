"""Parquet. Its columns keep their types, and a row's line is its number, from 1."""

from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fundperf_pipeline.feeds.rows import SINCE_COLUMN, FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import CHUNK_CELLS, HEAD_ROWS, Chunk, InputSheet, Row, cell_text, head_of

_PART_BYTES = 50 * limits.MB


class ParquetSheet(InputSheet):
    form = "Parquet"
    favours_point = True

    def __init__(self, path: Path, name: str) -> None:
        self.name, self._path = name, path
        metadata = pq.read_metadata(path)
        limits.COLUMNS.check(metadata.num_columns)
        limits.ROWS.check(metadata.num_rows)
        unpacked = sum(metadata.row_group(n).total_byte_size for n in range(metadata.num_row_groups))
        limits.FILE_BYTES.check(unpacked)
        if unpacked > 10 * limits.SMALL_UNPACKED:
            limits.PACKING_RATIO.check(unpacked / path.stat().st_size)
        self.since_column = (metadata.metadata or {}).get(SINCE_COLUMN, b"").decode(errors="replace")
        schema = metadata.schema.to_arrow_schema()
        self._names: list[str] = schema.names
        # A list is no cell, and a few bytes of one can stand for millions of values. So it is not even unpacked.
        self._is_read = [
            not (pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType)) for kind in schema.types
        ]
        self._fixed_bytes = sum(max(column.length, 0) for column in metadata.schema)
        self._texts = [column.path for column in metadata.schema if column.physical_type == "BYTE_ARRAY"]

    @cached_property
    def head(self) -> list[Row]:
        rows = [Row(0, self._names)]
        for columns in self._parts(HEAD_ROWS):
            cells = zip(*(column.to_pylist() for column in columns), strict=True)
            rows += [Row(line, [cell_text(cell) for cell in row]) for line, row in enumerate(cells, 1)]
            break
        return head_of(rows)

    def chunks(self, after: int, width: int) -> Iterator[Chunk]:
        line = 1
        for columns in self._parts(2 * CHUNK_CELLS // max(len(self._names), 4)):
            lines = np.arange(line, line + len(columns[0]), dtype=np.int64)
            line += len(lines)
            yield Chunk(lines, columns[:width]).where(lines > after)

    def _parts(self, rows: int) -> Iterator[list[pa.Array]]:
        rows = min(rows, _PART_BYTES // (self._fixed_bytes + 1) + 1)
        names = list(compress(self._names, self._is_read))
        # As dictionaries, long texts can be measured before they are repeated for each row.
        with pq.ParquetFile(self._path, read_dictionary=self._texts, buffer_size=1 << 20, pre_buffer=False) as file:
            for batch in file.iter_batches(rows, columns=None if all(self._is_read) else names, use_threads=False):
                if batch.schema.names != names:
                    raise FileRefused("Two columns have the same name. Rename one of them.")
                limits.REPEATED_TEXT.check(size := sum(map(_text_bytes, batch.columns)))
                stride = len(batch) * _PART_BYTES // (size + 1) + 1
                for part in (batch.slice(start, stride) for start in range(0, len(batch), stride)):
                    columns, empty = map(_plain, part.columns), pa.nulls(len(part), pa.string())
                    yield [next(columns) if is_read else empty for is_read in self._is_read]


def _text_bytes(column: pa.Array) -> int:
    if not pa.types.is_dictionary(column.type) or (values := _plain(column.dictionary)).type != pa.string():
        return 0
    lengths = pc.binary_length(values)
    limits.CELL_LENGTH.check(pc.max(lengths).as_py() or 0)
    return pc.sum(lengths.take(column.indices)).as_py() or 0


def _plain(column: pa.Array) -> pa.Array:
    """Return the column as text, double, integer, boolean, date or timestamp."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _plain(column.dictionary).take(column.indices)
    if pa.types.is_null(kind):
        return pa.nulls(len(column), pa.string())
    if pa.types.is_decimal(kind) or kind == pa.float32():
        # By way of its digits: a float32 of 100.1 widens to 100.0999985, and a decimal's cast is not correctly rounded.
        return column.cast(pa.string()).cast(pa.float64())
    typed = (pa.types.is_float64, pa.types.is_integer, pa.types.is_boolean, pa.types.is_timestamp, pa.types.is_date32)
    return column if any(is_kind(kind) for is_kind in typed) else column.cast(pa.string())
