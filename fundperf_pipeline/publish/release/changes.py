"""The inputs that have changed since a release."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import Change
from fundperf_pipeline.publish.release.former import FormerRelease
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# The columns that no number depends on.
_NO_CHANGE = (
    *("issued_at", "confirmed", "source", "deleted", "name", "isin", "valor", "wkn", "umbrella", "company", "note"),
    *("fund_currency", "category_source", "no_benchmark_reason", "ter_concept", "high_water_mark", "hurdle"),
    *("swing_pricing", "composition_note", "change_reason", "in_prospectus", "private", "payment_date"),
    *("company_group", "liquidity_risk", "comprehension_alert"),
)


def changes_since(
    warehouse: Warehouse, former: FormerRelease, share_classes: Collection[str], unsure: Collection[str]
) -> list[Change]:
    """List the changed inputs. A value in doubt, then or now, is not quoted, nor a new one of an `unsure` class."""
    rows = list(_from_history(warehouse, former) if former.revision else _from_prices(warehouse, former))
    if not rows:
        return []
    users, classes = defaultdict(list), list(share_classes)
    for feed, series, name, inputs in warehouse.run(SQL.series, share_classes=classes).fetchall():
        users[feed, series].append((name, frozenset(inputs)))
    was_doubted, doubted = _doubts(warehouse, former)
    valued = {(name, day): bases for name, day, bases in warehouse.run(SQL.valued, share_classes=classes).fetchall()}
    found = []
    for feed, old, new in rows:
        row = old or new
        series, day = "/".join(row[name] for name in feed.series), row[feed.day] if feed.day else None
        if (series, day) in was_doubted:
            continue
        which = row.get("index") if feed.name == "benchmarks" else "" if feed.series == ("share_class",) else series
        in_doubt = (series, day) in doubted and feed.name in ("nav", "fx", "index_levels")
        for column, before, after in _differences(feed, old, new):
            what = row["type"] if feed.name == "corporate_actions" else column if feed.name == "nav" else feed.name
            for name, inputs in users.get((feed.name, series), []):
                is_checked, closes = in_doubt or name in unsure, valued.get((name, day))
                is_shown = feed.name == "nav" and before is not None and column.removesuffix("_price") in (closes or ())
                values = before, None if is_checked else after, is_checked, is_shown, closes is not None, inputs
                found.append(Change(name, feed.name, what or "nav", which or "", day, *values))
    return found


def _doubts(warehouse: Warehouse, former: FormerRelease) -> tuple[set[tuple[object, ...]], set[tuple[object, ...]]]:
    """Return the series and days in doubt, then and now. A suspect value that was released did reach readers."""
    with warehouse.known_at(former.revision):
        was_doubted = set(warehouse.run(SQL.doubted).fetchall()) if former.revision else set()
    return was_doubted, {*warehouse.run(SQL.doubted).fetchall(), *warehouse.run(SQL.suspect).fetchall()}


def _from_history(warehouse: Warehouse, former: FormerRelease) -> Iterator[tuple[Feed, Row, Row]]:
    for feed in (feed for feed in FEEDS.values() if feed.name != "texts"):
        query = filled(SQL.versions, feed=feed.name, day=feed.day or "beginning()")
        pairs: dict[tuple[object, ...], list[Row]] = defaultdict(lambda: [{}, {}])
        for row in warehouse.rows(query, revision=former.revision, as_of=former.as_of):
            pairs[tuple(row[name] for name in feed.key)][row["replaced_in"] is None] = row
        yield from ((feed, old, new) for old, new in pairs.values())


def _from_prices(warehouse: Warehouse, former: FormerRelease) -> Iterator[tuple[Feed, Row, Row]]:
    if (prices := former.prices()) is not None:
        for pair in table_of(warehouse, SQL.prices, former_prices=prices).to_pylist():
            yield FEEDS["nav"], pair["former"], pair["latest"] or {}


def _differences(feed: Feed, old: Row, new: Row) -> list[tuple[str, float | None, float | None]]:
    told = [(name, _value(old, name), _value(new, name)) for name in feed.told]
    if changed := [each for each in told if each[1] != each[2]]:
        return changed
    return [("", None, None)] * any(old.get(name) != new.get(name) for name in feed.columns if name not in _NO_CHANGE)


def _value(row: Row, column: str) -> float | None:
    if column == "units" and row.get("old_units") and row.get("new_units"):
        return float(row["new_units"] / row["old_units"])
    return row.get(column)


def wrong_prices(warehouse: Warehouse, former: FormerRelease) -> list[tuple[str, datetime.date, float]]:
    """List each wrong price's class, day and error in percent. Neither it nor the right one is in doubt."""
    prices = table_of(warehouse, SQL.replaced_prices, revision=former.revision) if former.revision else former.prices()
    if prices is None:
        return []
    was_doubted, doubted = _doubts(warehouse, former)
    errors = table_of(warehouse, SQL.errors, former_prices=prices).to_pylist()
    # A doubt names only the first day of a stretch at another level.
    fresh = doubted - was_doubted
    unsure = {row["source_class"] for row in errors if (row["source_class"], row["date"]) in fresh}
    return [
        (row["share_class"], row["date"], row["error_pct"])
        for row in errors
        if row["source_class"] not in unsure and (row["source_class"], row["date"]) not in was_doubted
    ]
