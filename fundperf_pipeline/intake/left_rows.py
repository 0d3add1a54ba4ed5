"""Warnings on rows that still count although their file has been replaced by one without them."""

import json
from collections.abc import Sequence
from contextlib import nullcontext

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.intake.problems import MOST_WARNINGS, next_number
from fundperf_pipeline.intake.staging import Staged, staged_delivery
from fundperf_pipeline.intake.tables import run_for
from fundperf_pipeline.warehouse.connection import Warehouse, as_rows
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)

# A row of these feeds counts twice if it stands under two keys.
_ADDED_UP = ("corporate_actions", "fund_events", "costs", "cash_flows")


def may_need_review(warehouse: Warehouse, feed: Feed) -> bool:
    """Whether a file at a new path could open or close such a warning."""
    if not warehouse.value(SQL.has_replaced_files, feed=feed.name):
        return False
    return feed.name in _ADDED_UP or bool(warehouse.value(SQL.has_open_warnings, feed=feed.name))


def review_left_rows(
    warehouse: Warehouse, feed: Feed, revision: int, numbers: Sequence[int], at_hand: Staged | None = None
) -> None:
    """Open and close them for the files that a revision bears on. `at_hand` is the first of `numbers`, if staged."""
    adds_up = feed.name in _ADDED_UP
    if not warehouse.value(SQL.has_replaced_files, feed=feed.name):
        return
    scope = {"feed": feed.name, "revision": revision, "numbers": list(numbers), "adds_up": adds_up}
    for latest in as_rows(run_for(warehouse, feed, SQL.files_to_review, **scope)):
        number = latest["delivery_id"]
        facts = {"delivery_id": number, "lineage": latest["lineage"]}
        with (
            nullcontext(at_hand) if at_hand and number == numbers[0] else staged_delivery(warehouse, latest) as staged,
            temporary_table(
                warehouse.db,
                "left_rows",
                staged.fitted(SQL.left_rows),
                adds_up=adds_up,
                warns=json.loads(latest["reading_rule"]).get("snapshot") is None,
                **facts,
            ),
        ):
            warehouse.run(SQL.close, revision=revision, lineage=latest["lineage"])
            first_number = next_number(warehouse, number)
            warehouse.run(SQL.open, revision=revision, first_number=first_number, most=MOST_WARNINGS, **facts)
