"""A query's rows, unless they are those of the last time."""

import datetime
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import sqlalchemy as sa

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources.order import Arrival, Order
from fundperf_pipeline.intake.sources.rows import next_name, table_of
from fundperf_pipeline.settings.secrets import expanded

_KEY = "rows"
_ROWS_AT_ONCE = 50_000
# The highest value goes back to the database as the type that it came in.
_FROM_TEXT: dict[str, Callable[[str], Any]] = {
    "datetime": datetime.datetime.fromisoformat,
    "date": datetime.date.fromisoformat,
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "str": str,
}


@dataclass
class _HashSums:
    """Sums of the rows' hashes, which are the same in any order: of all rows, and of those with the highest value."""

    all_rows: int = 0
    last_rows: int = 0
    highest: Any = None

    def add(self, names: str, row: Sequence[Any], value: Any) -> None:
        digest = int.from_bytes(hashlib.sha256(f"{names}{tuple(row)!r}".encode()).digest())
        self.all_rows += digest
        if value is not None and (self.highest is None or value > self.highest):
            self.highest, self.last_rows = value, 0
        if value is not None and value == self.highest:
            self.last_rows += digest


def new_rows(order: Order) -> Iterator[Arrival]:
    """A whole result replaces the last one's file, so `snapshot` can work. Rows since then get a file of their own."""
    column, known = order.source.since_column, order.known.get(_KEY, {})
    since = _FROM_TEXT[known["kind"]](known["since"]) if "since" in known else order.source.since_start
    table, sums = _result(order, {"since": since} if column else {})
    if sums.all_rows in known.get("sums", [0]) or (column and not len(table)):
        return
    memory: dict[str, Any] = {"sums": [sums.all_rows]}
    if column:
        if (kind := type(sums.highest).__name__) not in _FROM_TEXT:
            raise FundperfError(f"its since_column {column} must hold dates, times, numbers or text")
        # With >= :since, the last rows come again.
        memory = {"sums": [sums.all_rows, sums.last_rows], "kind": kind, "since": str(sums.highest)}
    pq.write_table(table, draft := order.drafts / _KEY)
    yield Arrival(_KEY, memory, str(draft), next_name() if column else "query.parquet")


def _result(order: Order, parameters: dict[str, Any]) -> tuple[pa.Table, _HashSums]:
    """The transaction is never committed."""
    source, sums = order.source, _HashSums()
    with sa.create_engine(expanded(source.url), connect_args=order.options).connect() as database:
        result = database.execution_options(stream_results=True).execute(sa.text(source.query or ""), parameters)
        names = list(result.keys())
        if source.since_column and source.since_column not in names:
            raise FundperfError(f"its query has no column {source.since_column}, only {', '.join(names)}")
        place, heading = names.index(source.since_column) if source.since_column else None, repr(names)
        parts = [table_of(names, [[]] * len(names))]
        for rows in result.partitions(_ROWS_AT_ONCE):
            parts.append(table_of(names, list(zip(*rows, strict=True))))
            for row in rows:
                sums.add(heading, row, None if place is None else row[place])
    return pa.concat_tables(parts, promote_options="permissive"), sums
