"""Giving keys the rows that the deliveries in force lead to, when one of them has left, changed or come out of turn."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake.problems import add_by_query
from fundperf_pipeline.intake.questions import review_problems
from fundperf_pipeline.intake.staging import Staged, staged_delivery
from fundperf_pipeline.intake.tables import fitted, run_for
from fundperf_pipeline.intake.versions import compare_again, versions_after
from fundperf_pipeline.intake.weighing import weighed
from fundperf_pipeline.warehouse.connection import Row, Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)


def settle_deliveries(warehouse: Warehouse, numbers: Sequence[int], revision: int) -> dict[str, list[int]]:
    """Settle all that these deliveries have a say in. Returns them and those that they bear on, by feed."""
    affected = warehouse.rows(SQL.affected, numbers=list(numbers))
    by_feed: dict[str, list[int]] = {}
    for delivery in affected:
        by_feed.setdefault(delivery["feed"], []).append(delivery["delivery_id"])
    for name, of_feed in by_feed.items():
        feed, versions = FEEDS[name], versions_after(warehouse, of_feed)
        compared = [version["delivery_id"] for version in versions]
        with unsettled(warehouse, feed, revision):
            run_for(warehouse, feed, SQL.add_stored_keys, numbers=of_feed)
            run_for(warehouse, feed, SQL.add_refused_keys, numbers=of_feed)
            for delivery in affected:
                if delivery["feed"] == name and delivery["has_unstored_rows"]:
                    with staged_delivery(warehouse, delivery) as staged:
                        staged.run(SQL.add_staged_keys)
            unsettle_gone_rows(warehouse, feed, [*of_feed, *compared])
            if versions:
                compare_again(warehouse, feed, versions, revision)
                unsettle_gone_rows(warehouse, feed, compared)
    return by_feed


def unsettle_gone_rows(warehouse: Warehouse, feed: Feed, numbers: list[int]) -> None:
    run_for(warehouse, feed, SQL.add_gone_keys, numbers=numbers)


def settle_dropped_rows(warehouse: Warehouse, staged: Staged, number: int, revision: int) -> None:
    """Take back the rows of earlier versions that a snapshot, or a file that completes a cut one, no longer has."""
    with unsettled(warehouse, staged.feed, revision, caused_by=number, lacking_in=number):
        for names in staged.slices:
            staged.run(SQL.add_dropped_keys, delivery_id=number, **names)


@contextmanager
def unsettled(
    warehouse: Warehouse, feed: Feed, revision: int, caused_by: int | None = None, lacking_in: int = 0
) -> Iterator[None]:
    """Settle at the end the keys that are added to `unsettled_keys` inside, and count that to `caused_by`."""
    with temporary_table(warehouse.db, "unsettled_keys", fitted(feed, SQL.no_keys)):
        yield
        if not warehouse.value(SQL.has_keys):
            return
        with temporary_table(warehouse.db, "candidates", fitted(feed, SQL.candidates)):
            others = as_rows(run_for(warehouse, feed, SQL.to_reread, feed=feed.name, lacking_in=lacking_in))
            for other in others:
                with staged_delivery(warehouse, other) as reread:
                    reread.run(SQL.add_candidates, delivery_id=other["delivery_id"])
            with weighed(warehouse, feed):
                _refuse_lost_repeats(
                    warehouse, feed, [one for one in others if one["reader"] < READER_VERSION], revision
                )
                _store_settled_rows(warehouse, feed, revision, caused_by)
                review_problems(warehouse, feed, revision)


def _store_settled_rows(warehouse: Warehouse, feed: Feed, revision: int, caused_by: int | None) -> None:
    if caused_by:
        run_for(warehouse, feed, SQL.count_settled_rows, delivery_id=caused_by)
    run_for(warehouse, feed, SQL.end_unsettled_rows, revision=revision)
    run_for(warehouse, feed, SQL.add_settled_rows, revision=revision)
    if feed.name == "share_classes":
        run_for(warehouse, feed, SQL.add_overtaken_rows, revision=revision)


def _refuse_lost_repeats(warehouse: Warehouse, feed: Feed, deliveries: list[Row], revision: int) -> None:
    """A key that loses its row may have a repeat in a file of an earlier reader, which today's finds under another."""
    if deliveries:
        with temporary_table(warehouse.db, "lost_keys", fitted(feed, SQL.lost_keys)) as lost:
            for delivery in deliveries if lost else ():
                with staged_delivery(warehouse, delivery) as reread:
                    statement = reread.fitted(SQL.refuse_unknown_rows)
                    add_by_query(reread, statement, delivery["delivery_id"], revision=revision)
