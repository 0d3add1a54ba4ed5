"""A query's rows, unless they are those of the last time."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import sqlalchemy as sa
from pyarrow import feather

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.feeds.rows import SINCE_COLUMN
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.intake.fetches import FETCHED_AS, WHOLE_RESULT
from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.intake.sources.rows import next_name, table_of
from fundperf_pipeline.settings.secrets import expanded

_KEY = "rows"
# Prices, rates and levels are too many to fetch whole each day.
_FEEDS_WITH_INCREMENTS = ("nav", "fx", "rates", "index_levels")
# The highest value goes back to the database as the type that it came in.
_FROM_TEXT: dict[str, Callable[[str], Any]] = {
    "datetime": datetime.datetime.fromisoformat,
    "date": datetime.date.fromisoformat,
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "str": str,
}
# Those of a file. Importing them from `reading` would cost each fetch the loading of Pandera.
MOST_ROWS, MOST_BYTES, CELL_LENGTH = 500_000_000, 16_000_000_000, 32_767
# A row group is about what intake reads at once.
GROUP_CELLS, GROUP_BYTES = 2_000_000, 100_000_000
_PART_CELLS, _PART_BYTES = 40_000, 4_000_000


@dataclass
class _HashSums:
    """Sums of the rows' hashes, which are the same in any order: of all rows, and of those with the highest value."""

    all_rows: int = 0
    last_rows: int = 0
    highest: Any = None

    def add(self, names: str, row: Sequence[Any], value: Any) -> None:
        digest = int(sha256(f"{names}{tuple(row)!r}"), 16)
        self.all_rows += digest
        if value is not None and (self.highest is None or value > self.highest):
            self.highest, self.last_rows = value, 0
        if value is not None and value == self.highest:
            self.last_rows += digest


class SpooledResult:
    """A query's result on its way to Parquet, in parts and within limits, so that its size does not change the memory.
    The parts wait on disk, as a column's type is known only after its last row."""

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


def new_rows(order: Order) -> Iterator[Arrival]:
    """Yield the query's news: a whole result as the next version of one file, an increment as a file of its own."""
    source, known = order.source, order.known.get(_KEY, {})
    column = source.since_column if source.feed in _FEEDS_WITH_INCREMENTS else None
    has_moved = known.get("address", source.address) != source.address
    is_whole = order.whole or has_moved or not column or "since" not in known
    since = source.since_start if is_whole else _FROM_TEXT[known["kind"]](known["since"])
    result, sums = _result(order, column, {"since": since} if source.since_column else {})
    if is_whole:
        # After an increment, even the last whole's rows are news: they lack what that added.
        is_repeat = known.get("was_whole", "since" not in known) and sums.all_rows in known.get("sums", [])[:1]
        # A restored warehouse may lack a result whose file was deleted.
        if is_repeat and (not order.whole or any(order.drafts.parent.rglob(WHOLE_RESULT))):
            return
    elif not result.rows or sums.all_rows in known["sums"]:
        return
    memory: dict[str, Any] = {"sums": [sums.all_rows], "was_whole": is_whole, "address": source.address}
    if column and result.rows:
        if (kind := type(sums.highest).__name__) not in _FROM_TEXT:
            raise FundperfError(f"its since_column {column} must hold dates, times, numbers or text")
        # With >= :since, the last rows come again.
        memory |= {"sums": [sums.all_rows, sums.last_rows], "kind": kind, "since": str(sums.highest)}
    name = next_name()
    result.write(draft := order.drafts / _KEY, {FETCHED_AS: name, SINCE_COLUMN: source.since_column or ""})
    yield Arrival(_KEY, memory, str(draft), WHOLE_RESULT if is_whole else name)


def _result(order: Order, column: str | None, parameters: dict[str, Any]) -> tuple[SpooledResult, _HashSums]:
    """Run the query, and return its rows and their hashes. The transaction is never committed."""
    source, sums = order.source, _HashSums()
    with sa.create_engine(expanded(source.url), connect_args=order.options).connect() as database:
        rows = database.execution_options(stream_results=True).execute(sa.text(source.query or ""), parameters)
        names = list(rows.keys())
        if column and column not in names:
            raise FundperfError(f"its query has no column {column}, only {', '.join(names)}")
        place = names.index(column) if column else None
        heading, result = repr(names), SpooledResult(names, order.drafts)
        for row in result.read(rows):
            sums.add(heading, row, None if place is None else row[place])
    return result, sums


def _common(one: pa.Field, other: pa.Field) -> pa.Field:
    """Return a field that holds both. A column of mixed kinds becomes text, as within a part."""
    with suppress(pa.ArrowException):
        return pa.unify_schemas([pa.schema([one]), pa.schema([other])], promote_options="permissive").field(0)
    return one.with_type(pa.string())


def _check(found: int, most: int, what: str) -> None:
    if found > most:
        raise FundperfError(f"its result is past the limit of {most:,} {what}. Select only what the feed needs")
