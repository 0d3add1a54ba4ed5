"""The problems of keys that have just been settled: what is left in question, and which refusals are answered."""

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.intake.problems import has_problems
from fundperf_pipeline.intake.tables import fitted, run_for
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements
from fundperf_pipeline.warehouse.temporary import temporary_table

SQL = Statements(__file__)


def has_questions(warehouse: Warehouse, feed: Feed) -> bool:
    """Whether a row of a new file could answer one."""
    return has_problems(warehouse, feed) and bool(warehouse.value(SQL.has_questions, feed=feed.name))


def review_problems(warehouse: Warehouse, feed: Feed, revision: int) -> None:
    """Open and close the problems of `unsettled_keys`, from the tables that settling has made."""
    facts = {"feed": feed.name, "revision": revision}
    with temporary_table(warehouse.db, "questions", fitted(feed, SQL.questions), feed=feed.name) as count:
        if has_problems(warehouse, feed):
            for statement in (SQL.close_refusals, SQL.reopen_refusals, SQL.close_questions):
                run_for(warehouse, feed, statement, **facts)
        if count:
            warehouse.run(SQL.open_questions, revision=revision)
