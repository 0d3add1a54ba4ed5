"""A feed's table in the warehouse, and the statements fitted to its columns, which compare a `probe` with `stored`."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import duckdb
import pyarrow as pa

from fundperf_pipeline.feeds.registry import FEEDS, SQL_TYPES, Feed
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.readers import declared_marks
from fundperf_pipeline.warehouse.statements import Statements, filled, quoted, registered

SQL = Statements(__file__)

# A slice is the series from one name up to another. These are the parameters of the one that has them all.
ALL_SERIES: Row = {"first_name": "", "next_name": None}

# What a row lacks, in the feeds whose row rules say what it needs.
_MISSING = {
    "nav": "if(probe.nav is null and probe.market_price is null, 'nav', null)",
    "corporate_actions": "if(probe.type != 'split' and probe.amount is null, 'amount', null), "
    "if(probe.type = 'split' and probe.old_units is null, 'old_units', null), "
    "if(probe.type = 'split' and probe.new_units is null, 'new_units', null)",
    "holdings": "if(probe.market_value is null and probe.weight is null, 'market_value or weight', null)",
}


def install_feed_tables(warehouse: Warehouse) -> None:
    """Add each feed or column that a stored warehouse lacks. A new column is empty for the stored rows."""
    for feed in FEEDS.values():
        run_for(warehouse, feed, SQL.feed_table)
        stored = warehouse.db.table(f"history.{feed.name}").columns
        types = {name: SQL_TYPES[column.kind] for name, column in feed.columns.items()} | {"kept_from": "varchar"}
        for name in (name for name in types if name not in stored):
            warehouse.run(fitted(feed, SQL.add_column, column=quoted(name), type=types[name]))
        install_current_view(warehouse, feed.name, feed.name, "not deleted")


def install_current_view(warehouse: Warehouse, view: str, table: str, condition: str = "true") -> None:
    warehouse.run(filled(SQL.current_view, view=view, table=table, condition=condition))


def run_for(warehouse: Warehouse, feed: Feed, query: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
    return warehouse.run(fitted(feed, query), **parameters)


def fitted(feed: Feed, statement: str, **identifiers: str) -> str:
    return filled(statement, **marks_of(feed.name) | identifiers)


def append(warehouse: Warehouse, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Add rows to a table of `history`."""
    if rows:
        with registered(warehouse.db, "appended", pa.Table.from_pylist(list(rows))):
            warehouse.run(filled(SQL.append, table=table))


def key_parts(feed: Feed, cells: Mapping[str, Any]) -> dict[str, Any]:
    """Split a row's key as the table of problems holds it, with None for a part that is unreadable or wrong."""
    cells = {name: cells[name] for name in feed.key if name in cells and feed.columns[name].admits(cells[name])}
    series = [cells.get(name) for name in feed.series]
    detail = [cells.get(name) or (None if feed.columns[name].required else "") for name in detail_columns(feed)]
    return {
        "series": None if None in series else "/".join(map(str, series)),
        "day": cells.get(feed.day or feed.since or ""),
        "detail": None if None in detail else "|".join(map(str, detail)),
    }


@cache
def marks_of(feed_name: str) -> dict[str, str]:
    """Say what each `{{ mark }}` of intake's statements stands for in a feed."""
    feed = FEEDS[feed_name]
    values = [name for name in feed.columns if name not in (*feed.key, "issued_at")]
    optional = [name for name in values if name != "deleted"]
    return {
        **declared_marks(),
        "feed": feed.name,
        "accumulates": str(feed.accumulates),
        "has_groups": str(feed.has_groups),
        "declarations": ", ".join(f"{quoted(c.name)} {SQL_TYPES[c.kind]}" for c in feed.columns.values()),
        "key": _each("{c}", feed.key),
        "probe_key": _each("probe.{c}", feed.key),
        "values": _each("{c}", values),
        "amount": "probe.amount" if "amount" in feed.columns else "cast(null as double)",
        "sliced_by": quoted(feed.series[0]),
        "probe_in_slice": _in_slice(feed, "probe"),
        "stored_in_slice": _in_slice(feed, "stored"),
        **_comparisons(feed, values, optional),
        **_keeping(feed, optional),
        **_problem_keys(feed),
    }


def detail_columns(feed: Feed) -> list[str]:
    """Return the key's columns that are neither its series nor its day."""
    return [name for name in feed.key if name not in (*feed.series, feed.day, feed.since)]


def _each(pattern: str, names: Iterable[str], joint: str = ", ") -> str:
    """Fill the pattern for each column: `{c}` is the column, and `{keeps}` says whether the probe row keeps it."""

    def keeps(rows: str, name: str) -> str:
        return f"(coalesce(contains({rows}.kept, ' {name} '), false) and not {rows}.deleted)"

    return joint.join(
        pattern.format(
            name=name,
            c=quoted(name),
            same=f"probe.{quoted(name)} is not distinct from stored.{quoted(name)}",
            keeps=keeps("probe", name),
            stored_keeps=keeps("stored", name),
        )
        for name in names
    )


def _in_slice(feed: Feed, rows: str) -> str:
    name = f"{rows}.{quoted(feed.series[0])}"
    return f"({name} >= $first_name and ($next_name is null or {name} < $next_name))"


def _comparisons(feed: Feed, values: list[str], optional: list[str]) -> dict[str, str]:
    def all_of(pattern: str) -> str:
        return f"(probe.deleted = stored.deleted and {_each(pattern, optional, ' and ')})"

    # `=` lets DuckDB skip the blocks of the stored table that cannot match.
    keys = [_each("probe.{c} = stored.{c}" if feed.columns[name].required else "{same}", [name]) for name in feed.key]
    return {
        "same_key": " and ".join(keys),
        "same_values": f"({_each('{same}', values, ' and ')})",
        "same_when_merged": all_of("({keeps} or {same})"),
        "same_where_sent": all_of("({keeps} or {stored_keeps} or {same})"),
        "agree": all_of("coalesce(probe.{c} = stored.{c}, true)"),
    }


def _keeping(feed: Feed, optional: list[str]) -> dict[str, str]:
    needed = [name for name in optional if feed.columns[name].required]
    # Against its file's former row, a row says anew what it has gained. A blend or portfolio also says its losses.
    is_said = "({stored_keeps} and probe.{c} is not null)"
    if feed.has_groups:
        is_said = f"({is_said} or ({{keeps}} and not {{stored_keeps}} and stored.kept is not null))"
    last_sent = "last_value(case when not {keeps} then [{c}] end ignore nulls) over in_order"
    last_line = "last_value(case when not {keeps} then json_array(delivery_id, line) end ignore nulls) over in_order"
    stored_line = "coalesce(stored.kept_from -> '{name}', json_array(stored.delivery_id, stored.line))"

    def origins(value: str, line: str) -> str:
        lines = _each(f"'{{name}}', case when {{keeps}} and {value} is not null then {line} end", optional)
        return f"nullif(cast(json_merge_patch('{{}}', json_object({lines})) as varchar), '{{}}')"

    unsaid = _each("if(" + is_said + " or not (is_same or {keeps}), '', '{name} ')", optional)
    missing = _MISSING.get(feed.name) or _each("if(probe.{c} is null, '{name}', null)", needed) or "null"
    return {
        "complete": f"(probe.deleted or coalesce({missing}) is null)",
        "missing": f"concat_ws(' and ', {missing})",
        "merged": _each("if({keeps}, stored.{c}, probe.{c}) as {c}", optional),
        "merged_in_order": _each(f"({last_sent})[1] as {{c}}", optional),
        "kept_from": origins("stored.{c}", stored_line),
        "kept_from_in_order": origins(f"({last_sent})[1]", last_line),
        "as_it_came": _each("if({keeps}, null, probe.{c}) as {c}", optional),
        "says_more": f"({_each(is_said, optional, ' or ')})",
        "unsaid": f"concat(' ', {unsaid})",
    }


def _problem_keys(feed: Feed) -> dict[str, str]:
    """Spell a key as a problem's series, day and detail. Each is made of at most two columns."""
    day, cells = feed.day or feed.since, {feed.day or feed.since: "day"}
    for names, part, joint in ((feed.series, "series", "/"), (detail_columns(feed), "detail", "|")):
        halves = [f"split_part({part}, '{joint}', 1)", f"nullif(substr({part}, strpos({part}, '{joint}') + 1), '')"]
        cells.update(zip(names, halves if len(names) > 1 else [part], strict=False))
    return {
        "series": _each("probe.{c}", feed.series, " || '/' || "),
        "day": f"probe.{quoted(day)}" if day else "cast(null as date)",
        "detail": _each("coalesce(probe.{c}, '')", detail_columns(feed), " || '|' || ") or "''",
        "whole": "probe.portfolio || '|'" if "portfolio" in feed.key else "''",
        "key_of_problem": ", ".join(f"{cells[name]} as {quoted(name)}" for name in feed.key),
    }
