"""A feed's table in the warehouse, and the statements fitted to its columns."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import duckdb
import pyarrow as pa

from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.warehouse.bundle import quoted
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.temporary import registered

SQL = Statements(__file__)

# A slice is the series from one name up to another. These are the parameters of the one that has them all.
ALL_SERIES: Row = {"first_name": "", "next_name": None}


def install_feed_tables(warehouse: Warehouse) -> None:
    """A feed or column that a stored warehouse lacks is added, and is empty for the rows that it has."""
    for feed in FEEDS.values():
        run_for(warehouse, feed, SQL.feed_table)
        stored = warehouse.db.table(f"history.{feed.name}").columns
        for column in (column for column in feed.columns.values() if column.name not in stored):
            warehouse.run(fitted(feed, SQL.add_column, column=quoted(column.name), type=SQL_TYPES[column.kind]))
        install_current_view(warehouse, feed.name, feed.name, "not deleted")


def install_current_view(warehouse: Warehouse, view: str, table: str, condition: str = "true") -> None:
    warehouse.run(filled(SQL.current_view, view=view, table=table, condition=condition))


def run_for(warehouse: Warehouse, feed: Feed, query: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
    return warehouse.run(fitted(feed, query), **parameters)


def fitted(feed: Feed, statement: str, **identifiers: str) -> str:
    return filled(statement, **_marks(feed.name) | identifiers)


def append(warehouse: Warehouse, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Add rows to a table of `history`."""
    if rows:
        with registered(warehouse.db, "appended", pa.Table.from_pylist(list(rows))):
            warehouse.run(filled(SQL.append, table=table))


def key_parts(feed: Feed, cells: Mapping[str, Any]) -> dict[str, Any]:
    """A row's key as the table of problems holds it, with None for a part that could not be read or cannot be right."""
    cells = {name: cells[name] for name in feed.key if name in cells and feed.columns[name].admits(cells[name])}
    series = [cells.get(name) for name in feed.series]
    detail = [cells.get(name) or (None if feed.columns[name].required else "") for name in _detail_columns(feed)]
    return {
        "series": None if None in series else "/".join(map(str, series)),
        "day": cells.get(feed.day or feed.since or ""),
        "detail": None if None in detail else "|".join(map(str, detail)),
    }


def _detail_columns(feed: Feed) -> list[str]:
    return [name for name in feed.key if name not in (*feed.series, feed.day, feed.since)]


@cache
def _marks(feed_name: str) -> dict[str, str]:
    feed = FEEDS[feed_name]
    values = [name for name in feed.columns if name not in (*feed.key, "issued_at")]

    def each(pattern: str, names: Sequence[str], joint: str = ", ") -> str:
        return joint.join(pattern.format(quoted(name)) for name in names)

    def equal(name: str) -> str:
        # `=` lets DuckDB skip the blocks of the stored table that cannot match.
        comparison = "=" if name in feed.key and feed.columns[name].required else "is not distinct from"
        return f"staged.{quoted(name)} {comparison} stored.{quoted(name)}"

    def kept(name: str, rows: str = "staged") -> str:
        return f"(coalesce(contains({rows}.kept, ' {name} '), false) and not {rows}.deleted)"

    def merged(name: str) -> str:
        return f"if({kept(name)}, stored.{quoted(name)}, staged.{quoted(name)})"

    def is_said(name: str) -> str:
        """Of a row whose file had it before. A column that a blend or portfolio has lost is said to be empty."""
        differs = f"(stored.kept is not null and {kept(name)} != {kept(name, 'stored')})"
        return differs if feed.has_groups else f"({differs} and not {kept(name)})"

    def part(names: Sequence[str], text: str, mark: str) -> dict[str, str]:
        """The one or two columns that a problem's series or detail was joined from."""
        cells = [f"split_part({text}, '{mark}', 1)", f"substr({text}, strpos({text}, '{mark}') + 1)"]
        return dict(zip(names, cells if len(names) > 1 else [text], strict=False))

    def in_slice(rows: str) -> str:
        name = f"{rows}.{quoted(feed.series[0])}"
        return f"({name} >= $first_name and ($next_name is null or {name} < $next_name))"

    optional = [name for name in values if name != "deleted"]
    needed = [name for name in optional if feed.columns[name].required]
    complete, missing = each("staged.{} is not null", needed, " and ") or "true", needed
    if feed.name == "nav":
        complete, missing = "coalesce(staged.nav, staged.market_price) is not null", ["nav"]
    alike = [name for name in (*feed.series, "type", "amount", "old_units", "new_units") if name in feed.columns]
    key_cells = part(feed.series, "series", "/") | part(_detail_columns(feed), "detail", "|")
    key_cells = {name: f"nullif({cell}, '')" for name, cell in key_cells.items()} | {
        feed.day or feed.since or "": "day"
    }
    return {
        "missing": "concat_ws(' and ', null"
        + "".join(f", if(staged.{quoted(n)} is null, '{n}', null)" for n in missing)
        + ")",
        "complete": f"(staged.deleted or {complete})",
        "merged": ", ".join(f"{merged(name)} as {quoted(name)}" for name in optional),
        "as_it_came": ", ".join(
            f"if({kept(name)}, null, staged.{quoted(name)}) as {quoted(name)}" for name in optional
        ),
        "merged_in_order": ", ".join(
            f"(last_value(case when not {kept(name)} then [{quoted(name)}] end ignore nulls) over in_order)[1]"
            f" as {quoted(name)}"
            for name in optional
        ),
        "same_when_merged": f"({' and '.join([equal('deleted'), *(f'({kept(n)} or {equal(n)})' for n in optional)])})",
        "same_where_given": "("
        + " and ".join([equal("deleted"), *(f"({kept(n)} or {kept(n, 'stored')} or {equal(n)})" for n in optional)])
        + ")",
        "says_more": f"({' or '.join(map(is_said, optional))})",
        "unsaid": "concat(' ', "
        + ", ".join(f"if({is_said(n)} or not (is_same or {kept(n)}), '', '{n} ')" for n in optional)
        + ")",
        "agree": "(staged.deleted = stored.deleted and "
        + " and ".join(f"coalesce(staged.{quoted(name)} = stored.{quoted(name)}, true)" for name in optional)
        + ")",
        "key_of_problem": ", ".join(f"{key_cells[name]} as {quoted(name)}" for name in feed.key),
        "whole": "staged.portfolio || '|'" if "portfolio" in feed.key else "''",
        "accumulates": str(feed.accumulates),
        "has_groups": str(feed.has_groups),
        "sliced_by": quoted(feed.series[0]),
        "staged_in_slice": in_slice("staged"),
        "stored_in_slice": in_slice("stored"),
        "alike": " and ".join(map(equal, alike)),
        "feed": feed.name,
        "declarations": ", ".join(f"{quoted(c.name)} {SQL_TYPES[c.kind]}" for c in feed.columns.values()),
        "key": each("{}", feed.key),
        "staged_key": each("staged.{}", feed.key),
        "values": each("{}", values),
        "same_key": " and ".join(map(equal, feed.key)),
        "same_values": f"({' and '.join(map(equal, values))})",
        "series": each("staged.{}", feed.series, " || '/' || "),
        "day": f"staged.{quoted(day)}" if (day := feed.day or feed.since) else "cast(null as date)",
        "detail": each("coalesce(staged.{}, '')", _detail_columns(feed), " || '|' || ") or "''",
        "amount": "staged.amount" if "amount" in feed.columns else "cast(null as double)",
    }
