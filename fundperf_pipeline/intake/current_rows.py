"""Recomputing the current row of a key from all the deliveries in force, when one has left, changed or come late,
and telling the ledger what a revision has changed in a feed."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake.problems import add_by_query, close_by_files, has_problems
from fundperf_pipeline.intake.staging import Staged, staged_delivery
from fundperf_pipeline.intake.tables import ALL_SERIES, fitted, run_for
from fundperf_pipeline.intake.versions import compare_again, versions_after
from fundperf_pipeline.warehouse.connection import Row, Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements, filled, temporary_table

SQL = Statements(__file__, "precedence.sql", "questions.sql", "staleness.sql")
# What a revision of these feeds makes stale depends on all that is stored, so it is found before the next one begins.
ONE_AT_A_TIME = ("share_classes", *(feed.name for feed in FEEDS.values() if feed.reaches_back))


def apply_out_of_turn(warehouse: Warehouse, numbers: Sequence[int], revision: int) -> None:
    """Bring rows, problems and the ledger into line with deliveries that have left, or do not simply apply last."""
    by_feed: dict[str, list[Row]] = {}
    for delivery in warehouse.rows(SQL.affected, numbers=list(numbers)):
        by_feed.setdefault(delivery["feed"], []).append(delivery)
    for name, deliveries in by_feed.items():
        _recompute_keys_of(warehouse, FEEDS[name], deliveries, revision)
    for name, deliveries in by_feed.items():
        close_by_files(warehouse, FEEDS[name], revision)
        record_changes(warehouse, FEEDS[name], revision, [delivery["delivery_id"] for delivery in deliveries])


def _recompute_keys_of(warehouse: Warehouse, feed: Feed, deliveries: list[Row], revision: int) -> None:
    numbers = [delivery["delivery_id"] for delivery in deliveries]
    versions = versions_after(warehouse, numbers)
    compared = [version["delivery_id"] for version in versions]
    with recomputing_rows(warehouse, feed, revision):
        run_for(warehouse, feed, SQL.add_stored_keys, numbers=numbers)
        run_for(warehouse, feed, SQL.add_refused_keys, numbers=numbers)
        for delivery in deliveries:
            if delivery["has_unstored_rows"]:
                with staged_delivery(warehouse, delivery) as staged:
                    staged.run(SQL.add_staged_keys)
        add_gone_keys(warehouse, feed, [*numbers, *compared])
        if versions:
            compare_again(warehouse, feed, versions, revision)
            add_gone_keys(warehouse, feed, compared)


def add_gone_keys(warehouse: Warehouse, feed: Feed, numbers: list[int]) -> None:
    run_for(warehouse, feed, SQL.add_gone_keys, numbers=numbers)


def withdraw_dropped_rows(staged: Staged, number: int, revision: int) -> None:
    """Take back the rows of earlier versions that a snapshot, or a file that completes a cut one, no longer has."""
    with recomputing_rows(staged.warehouse, staged.feed, revision, caused_by=number, lacking_in=number):
        for names in staged.slices:
            staged.run(SQL.add_dropped_keys, delivery_id=number, **names)


@contextmanager
def recomputing_rows(
    warehouse: Warehouse, feed: Feed, revision: int, caused_by: int | None = None, lacking_in: int = 0
) -> Iterator[None]:
    """Recompute the keys that the block adds to `pending_keys`, and count the changes to the delivery `caused_by`."""
    with ExitStack() as tables:

        def make(name: str, **parameters: str) -> int:
            query = fitted(feed, getattr(SQL, name))
            return tables.enter_context(temporary_table(warehouse.db, name, query, **parameters))

        make("pending_keys")
        yield
        if not warehouse.value(SQL.has_keys):
            return
        warehouse.cache_views("live_deliveries")
        make("candidates")
        others = as_rows(run_for(warehouse, feed, SQL.to_reread, feed=feed.name, lacking_in=lacking_in))
        for other in others:
            with staged_delivery(warehouse, other) as reread:
                reread.run(SQL.add_candidates, delivery_id=other["delivery_id"])
        make("lone_rows")
        warehouse.run(SQL.drop_lone_rows)
        for name in ("offers", "merged_rows", "current_rows"):
            make(name)
        # A key that loses its row may have a repeat in a file of an earlier reader, which today's finds under another.
        if (older := [other for other in others if other["reader"] < READER_VERSION]) and make("lost_keys"):
            for other in older:
                with staged_delivery(warehouse, other) as reread:
                    statement = reread.fitted(SQL.refuse_unknown_rows)
                    add_by_query(reread, statement, other["delivery_id"], revision=revision)
        _store_current_rows(warehouse, feed, revision, caused_by)
        questions = make("questions", feed=feed.name)
        if has_problems(warehouse, feed):
            for statement in (SQL.close_refusals, SQL.reopen_refusals, SQL.close_questions):
                run_for(warehouse, feed, statement, feed=feed.name, revision=revision)
        if questions:
            warehouse.run(SQL.open_questions, revision=revision)


def _store_current_rows(warehouse: Warehouse, feed: Feed, revision: int, caused_by: int | None) -> None:
    if caused_by:
        run_for(warehouse, feed, SQL.count_changed_rows, delivery_id=caused_by)
    run_for(warehouse, feed, SQL.end_former_rows, revision=revision)
    run_for(warehouse, feed, SQL.add_current_rows, revision=revision)
    if feed.name == "share_classes":
        run_for(warehouse, feed, SQL.add_overtaken_rows, revision=revision)


def record_changes(
    warehouse: Warehouse, feed: Feed, revision: int, numbers: Sequence[int], slices: Sequence[Row] = (ALL_SERIES,)
) -> None:
    """Record what the revisions from this one on changed. `numbers` are the deliveries that came or left."""
    for names in slices:
        # As a table its size is known, so that DuckDB hashes these rows and not the millions that may have been added.
        with temporary_table(warehouse.db, "ended", fitted(feed, SQL.ended), revision=revision, **names):
            run_for(warehouse, feed, SQL.changed_series, revision=revision, feed=feed.name, **names)
            if feed.name in ("nav", "corporate_actions"):
                run_for(warehouse, feed, SQL.replaced_price_sources)
    if feed.name == "share_classes":
        warehouse.run(SQL.changed_master_data, revision=revision, numbers=list(numbers))
    if feed.reaches_back:
        warehouse.run(filled(SQL.reach_back, view=feed.reaches_back), revision=revision, feed=feed.name)
    # Their refused rows withhold figures: see doubtful_events.sql, refused_rows.sql and refused_prices.sql.
    if (is_price := feed.name in ("nav", "index_levels", "fx")) or feed.accumulates or feed.has_groups:
        terms = {"feed": feed.name, "numbers": list(numbers), "needs_day": is_price}
        warehouse.run(SQL.changed_refusals, revision=revision, **terms)
