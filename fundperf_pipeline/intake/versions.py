"""What a new version of a file means, set against its previous one: which rows are unchanged, and which are gone."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.intake.comparison import Tally
from fundperf_pipeline.intake.staging import Staged, staged_delivery
from fundperf_pipeline.warehouse.connection import Row, Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements, temporary_table, temporary_view

SQL = Statements(__file__)


def previous_versions(warehouse: Warehouse, delivery: Row) -> list[Row]:
    """Return the version in force before this one. For a query, that is its last whole result and the rows since."""
    facts = {name: delivery[name] for name in ("file", "lineage", "follows", "precedence")}
    return warehouse.rows(SQL.previous_versions, **facts)


@contextmanager
def previous_rows(staged: Staged, versions: Sequence[Row]) -> Iterator[None]:
    """Read these deliveries from their bytes, and offer the latest row of each key as the view `previous_rows`."""
    warehouse = staged.warehouse
    with ExitStack() as lifetime:
        lifetime.enter_context(temporary_table(warehouse.db, "later_rows", staged.fitted(SQL.no_rows)))
        first = lifetime.enter_context(staged_delivery(warehouse, versions[0], "former")) if versions else None
        for version in versions[1:]:
            with staged_delivery(warehouse, version) as increment:
                increment.run(SQL.add_later_rows, precedence=version["precedence"])
        query = first.fitted(SQL.previous_rows) if first else "from later_rows"
        with temporary_view(warehouse.db, "previous_rows", query):
            yield


@contextmanager
def changed_rows(staged: Staged, delivery: Row) -> Iterator[Tally]:
    """Narrow a file to the rows that `previous_rows` lacks or has otherwise, and yield the tally of the others.

    A row whose effect depends on more than the stored one is marked `is_deferred`, and added to `pending_keys`.
    """
    facts = {name: delivery[name] for name in ("file", "lineage", "follows", "completes")}
    facts |= {"feed": staged.feed.name, "adds_up": staged.adds_up}
    with temporary_table(staged.warehouse.db, "changed_rows", staged.fitted(SQL.no_rows)):
        for names in staged.slices:
            staged.run(SQL.add_changed_rows, **facts, **names)
        unchanged = Tally()
        unchanged.add(as_rows(staged.run(SQL.tally_unchanged))[0])
        staged.run(SQL.add_deferred_keys)
        with staged.narrowed_to("changed_rows"):
            yield unchanged


def note_gone_rows(staged: Staged, delivery: Row, versions: Sequence[Row], revision: int) -> None:
    """Record which of `previous_rows` the file withdraws or leaves in question. A snapshot's rule says it all."""
    snapshot = _snapshot_rule(delivery)
    if not versions or staged.refused or _is_snapshot_of(delivery, versions):
        return
    former = versions[-1]
    if is_followed(delivery, versions) and former["sha256"] == delivery["sha256"]:
        return
    facts = {"delivery_id": delivery["delivery_id"], "feed": staged.feed.name}
    # A file that was moved to another folder has been archived, unless rows that are unchanged show an edit.
    is_edit = not is_followed(delivery, versions) or Path(former["last_path"]).parent == Path(delivery["file"]).parent
    terms = {"file": delivery["file"], "former_ids": [each["delivery_id"] for each in versions], "is_edit": is_edit}
    for names in staged.slices:
        staged.run(SQL.add_gone_rows, has_no_rule=snapshot is not False, **terms, **facts, **names)
    if staged.feed.accumulates and snapshot is None:
        staged.run(SQL.close_lines_between, former_id=former["delivery_id"], revision=revision, **facts)


def is_followed(delivery: Row, versions: Sequence[Row]) -> bool:
    """Say whether the previous version is another file's, which was moved from this one's path or copied to it."""
    return any(version["lineage"] == delivery["follows"] for version in versions)


def _is_snapshot_of(delivery: Row, versions: Sequence[Row]) -> bool:
    return bool(_snapshot_rule(delivery)) and not is_followed(delivery, versions)


def compare_again(warehouse: Warehouse, feed: Feed, deliveries: Sequence[Row], revision: int) -> None:
    """Record anew the gone rows of versions whose predecessor, or whose amended document, has changed."""
    warehouse.run(SQL.forget_gone_rows, numbers=[delivery["delivery_id"] for delivery in deliveries])
    warehouse.run(SQL.forget_unchanged, numbers=[delivery["delivery_id"] for delivery in deliveries])
    for delivery in deliveries:
        versions = previous_versions(warehouse, delivery)
        versions = [] if _is_snapshot_of(delivery, versions) else versions
        may_move = feed.accumulates and _snapshot_rule(delivery) is None
        amended = warehouse.rows(SQL.amended, delivery_id=delivery["delivery_id"], feed=feed.name) if may_move else []
        if not versions and not amended:
            continue
        with staged_delivery(warehouse, delivery, "version") as staged:
            with previous_rows(staged, versions):
                note_gone_rows(staged, delivery, versions, revision)
            for document in amended:
                with previous_rows(staged, [document]):
                    staged.run(
                        SQL.add_moved_rows, delivery_id=delivery["delivery_id"], former_id=document["delivery_id"]
                    )


def versions_after(warehouse: Warehouse, numbers: Sequence[int]) -> list[Row]:
    """Return those of these deliveries that are in force, and the next version of each one's file."""
    return warehouse.rows(SQL.versions_after, numbers=list(numbers))


def _snapshot_rule(delivery: Row) -> bool | None:
    rule: dict[str, bool] = json.loads(delivery["reading_rule"])
    return rule.get("snapshot")
