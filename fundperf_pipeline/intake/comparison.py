"""Comparing staged rows with the stored ones slice by slice, storing those that differ, and recording the files."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from fundperf_pipeline.feeds.rows import READER_VERSION
from fundperf_pipeline.intake import problems
from fundperf_pipeline.intake.inbox import WaitingFile
from fundperf_pipeline.intake.staging import Staged
from fundperf_pipeline.intake.tables import append
from fundperf_pipeline.warehouse.connection import Row, as_rows
from fundperf_pipeline.warehouse.statements import Statements, quoted, temporary_table

SQL = Statements(__file__)

# The rows of a file's last days are stored apart, so that a daily run can skip all that came before.
RECENT = datetime.timedelta(days=400)
_COUNTS = [f"rows_{what}" for what in ("read", "new", "corrected", "withdrawn", "passed_over", "unchanged")]


@dataclass
class Tally:
    """What a file's rows do. `met` are the deliveries of the stored rows that have their keys."""

    rows_read: int = 0
    rows_new: int = 0
    rows_corrected: int = 0
    rows_withdrawn: int = 0
    rows_passed_over: int = 0
    rows_overturned: int = 0
    rows_unchanged: int = 0
    first_day: datetime.date | None = None
    last_day: datetime.date | None = None
    first_outdated_line: int | None = None
    idle_withdrawal_line: int | None = None
    problems_closed: int = 0
    met: set[int] = field(default_factory=set)

    def add(self, counted: Row) -> None:
        """Take in counts, days and lines that are named like these."""
        self.met.update(counted.get("met") or ())
        for name, value in counted.items():
            if name.startswith("rows_"):
                setattr(self, name, getattr(self, name) + value)
            elif name.endswith(("_day", "_line")) and value is not None:
                extreme = max if name == "last_day" else min
                setattr(self, name, extreme(value, getattr(self, name) or value))


def compare(staged: Staged, first: Row, *, stores: bool, former_ids: Sequence[int] = ()) -> list[Tally]:
    """Tally each file's rows, and close the problems that they answer. With `stores`, they become the current rows.

    `first` is the first file's row of history.deliveries. `former_ids` are its earlier readings.
    """
    tallies = [Tally() for _ in staged.problems]
    may_answer = not staged.refused and problems.has_problems(staged.warehouse, staged.feed)
    for names in staged.slices:
        with temporary_table(staged.warehouse.db, "compared", staged.fitted(SQL.compared), **names):
            counts = as_rows(staged.run(SQL.tally, **names))
            for counted in counts:
                tallies[counted["file_index"]].add(counted)
            if may_answer:
                answering = problems.close_by_rows(staged, first, former_ids, names, in_turn=stores)
                for number, closed in Counter(answering).items():
                    tallies[number - first["delivery_id"]].problems_closed += closed
            if stores and any(counted["rows_read"] > counted["rows_passed_over"] for counted in counts):
                _store(staged, first, counts, names)
    return tallies


def _store(staged: Staged, first: Row, counts: list[Row], names: Row) -> None:
    if any(counted["replaces"] for counted in counts):
        staged.run(SQL.add_corrections, revision=first["written_in"], delivery_id=first["delivery_id"], **names)
        staged.run(SQL.replace_rows, revision=first["written_in"])
    last_day = max(filter(None, (counted["last_day"] for counted in counts)), default=None)
    staged.warehouse.run(
        staged.fitted(SQL.add_rows, projection=", ".join(map(quoted, {*staged.columns, "deleted"}))),
        revision=first["written_in"],
        delivery_id=first["delivery_id"],
        recent=last_day and last_day - RECENT,
        **names,
    )


def store_records(
    staged: Staged, files: Sequence[WaitingFile], records: Sequence[Row], tallies: Sequence[Tally], *, in_turn: bool
) -> None:
    """Complete the rows of history.deliveries, and store them. Out of turn, any row may give way to another's."""
    number, documents = records[0]["delivery_id"], staged.documents
    for waiting, record, tally in zip(files, records, tallies, strict=True):
        record |= {name: getattr(tally, name) for name in (*_COUNTS, "first_day", "last_day")}
        record |= {
            "feed": staged.feed.name,
            "last_path": waiting.file,
            "sha256": waiting.sha256,
            "reading_rule": waiting.reading_rule,
            "reader": READER_VERSION,
            "refused": staged.refused,
            "merges": staged.merges,
            "lacks": staged.lacks,
            "document": documents[0].identifier if len(documents) == 1 else None,
        }
        if not in_turn:
            record["rows_passed_over"] = tally.rows_read
    append(staged.warehouse, "deliveries", records)
    links = [
        {"delivery_id": number, "document": other, "deletes": each.deletes}
        for each in documents
        for other in each.related
    ]
    append(staged.warehouse, "document_links", links)
    isins = [
        {"delivery_id": delivery_id, "isin": isin, "share_class": share_class}
        for delivery_id, met in enumerate(staged.isins, number)
        for isin, share_class in met.items()
    ]
    append(staged.warehouse, "delivered_isins", isins)
    problems.add_own_problems(staged, number)
