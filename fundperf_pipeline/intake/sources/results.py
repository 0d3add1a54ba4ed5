"""A query's result on its way to Parquet, in parts and within limits, so that its size does not change the memory."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import sqlalchemy as sa
from pyarrow import feather

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources.rows import table_of

# Those of a file. Importing them from `reading` would cost each fetch the loading of Pandera.
MOST_ROWS, MOST_BYTES, CELL_LENGTH = 500_000_000, 16_000_000_000, 32_767
# A row group is about what intake reads at once.
GROUP_CELLS, GROUP_BYTES = 2_000_000, 100_000_000
_PART_CELLS, _PART_BYTES = 40_000, 4_000_000


class SpooledResult:
    """The parts wait on disk, as a column's type is known only after its last row."""

    def __init__(self, names: list[str], folder: Path) -> None:
        self.rows = 0
        self._names, self._folder, self._schema = names, folder, table_of(names, [[]] * len(names)).schema
        self._groups: list[list[Path]] = []
        self._bytes = self._group_bytes = self._group_cells = 0

    def read(self, result: sa.Result[Any]) -> Iterator[Sequence[Any]]:
        """Yield each row. The first part is one row, and each tells how many the next may have."""
        size = 1
        while rows := result.fetchmany(size):
            part = table_of(self._names, list(zip(*rows, strict=True)))
            self._add(part)
            size = 1 + min(4 * size, _PART_CELLS // len(self._names), _PART_BYTES * len(part) // (part.nbytes + 1))
            yield from rows

    def write(self, target: Path, metadata: dict[bytes, str]) -> None:
        with pq.ParquetWriter(target, schema := self._schema.with_metadata(metadata)) as writer:
            for files in self._groups:
                writer.write_table(pa.concat_tables(feather.read_table(file).cast(schema) for file in files))

    def _add(self, part: pa.Table) -> None:
        if not self._groups or self._group_cells >= GROUP_CELLS:
            self._groups.append([])
            self._group_bytes = self._group_cells = 0
        self.rows += len(part)
        self._bytes += part.nbytes
        self._group_bytes += part.nbytes
        self._group_cells += len(part) * len(self._names)
        _check(self.rows, MOST_ROWS, "rows")
        _check(self._bytes, MOST_BYTES, "bytes")
        _check(self._group_bytes, GROUP_BYTES, f"bytes in {GROUP_CELLS:,} cells")
        for name, column in zip(self._names, part.columns, strict=True):
            if column.type in (pa.string(), pa.binary()):
                _check(pc.max(pc.binary_length(column)).as_py() or 0, CELL_LENGTH, f"characters in a cell, in {name}")
        if part.schema != self._schema:
            self._schema = pa.schema(map(_common, self._schema, part.schema))
        self._groups[-1].append(file := self._folder / f"part-{self.rows}")
        feather.write_feather(part, file)


def _common(one: pa.Field, other: pa.Field) -> pa.Field:
    """Return a field that holds both. A column of mixed kinds becomes text, as within a part."""
    with suppress(pa.ArrowException):
        return pa.unify_schemas([pa.schema([one]), pa.schema([other])], promote_options="permissive").field(0)
    return one.with_type(pa.string())


def _check(found: int, most: int, what: str) -> None:
    if found > most:
        raise FundperfError(f"its result is past the limit of {most:,} {what}. Select only what the feed needs")
