"""A user's filters, days and times, and the report that they select. A filter that names nothing says what exists."""

import calendar
import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fundperf_pipeline.errors import UsageError, did_you_mean
from fundperf_pipeline.plain_text import PATTERNS
from fundperf_pipeline.standards.catalogue import METRICS, SUBJECTS
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.revision_times import known_since
from fundperf_pipeline.warehouse.statements import Statements, filled

if TYPE_CHECKING:
    import pandas as pd

SQL = Statements(__file__)

FILTERS = ("share_class", "standard", "subject", "metric", "period", "currency")
MOST_NAMED = 40

Filter = str | Sequence[str] | None


def check_filters(warehouse: Warehouse, **filters: Filter) -> dict[str, list[str]]:
    """Return each filter as a list of the names that exist, in their own letter case."""
    checked = {}
    for name, named in filters.items():
        is_many = isinstance(named, Iterable) and not isinstance(named, str)
        words = [] if named is None else [str(word) for word in (named if is_many else [named])]
        known = _known(warehouse, name) if words else []
        checked[name] = [_match(name, word, known) for word in words]
    return checked


def parse_day(day: datetime.date | str) -> datetime.date:
    """Read an ISO date. A month alone means its last day."""
    text = f"{day:%Y-%m-%d}" if isinstance(day, datetime.date) else day
    try:
        if re.fullmatch(r"\d{4}-\d\d", text):
            first = datetime.date.fromisoformat(f"{text}-01")
            return first.replace(day=calendar.monthrange(first.year, first.month)[1])
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise UsageError(f"{text!r} is not a date. Write it as 2024-12-31.") from None


def revision_at(warehouse: Warehouse, moment: datetime.datetime | str) -> int:
    """Find the last revision known at a time. One with no zone is local, and a date alone means that day's end."""
    text = str(moment).strip()
    try:
        parsed = datetime.datetime.fromisoformat(text)
        with suppress(ValueError):
            parsed = datetime.datetime.combine(datetime.date.fromisoformat(text), datetime.time.max)
        in_utc = parsed.astimezone(datetime.UTC).replace(tzinfo=None)
    except (ValueError, OverflowError, OSError):
        raise UsageError(
            f"{text!r} is not a time. Write it as 2024-12-31T18:00, with Z or +01:00 if you like."
        ) from None
    return max((revision for revision, since in known_since(warehouse).items() if since <= in_utc), default=0)


@contextmanager
def as_known_at(warehouse: Warehouse, moment: datetime.datetime | str | None) -> Iterator[int | None]:
    """Turn the views back to a user's time, if there is one, and yield its revision."""
    with warehouse.known_at(revision := None if moment is None else revision_at(warehouse, moment)):
        yield revision


def _known(warehouse: Warehouse, name: str) -> list[str]:
    if name == "share_class":
        return warehouse.column(SQL.known_series)
    if name == "currency":
        return warehouse.column(SQL.known_currencies)
    if name == "standard":
        return warehouse.column(SQL.known_standards)
    if name == "period":
        return sorted(warehouse.column(SQL.known_periods), key=lambda period: period_named(period).order)
    return list(SUBJECTS if name == "subject" else METRICS)


def _match(name: str, word: str, known: list[str]) -> str:
    if word in known or (name == "period" and re.fullmatch(r"\d{4}", word)):
        return word
    alike = [each for each in known if each.casefold() == word.casefold()]
    if len(alike) == 1:
        return alike[0]
    listed = ", ".join(known[:MOST_NAMED]) or "none yet"
    rest = f", and {len(known) - MOST_NAMED:,} more" if len(known) > MOST_NAMED else ""
    years = ", and calendar years such as 2024" if name == "period" else ""
    raise UsageError(
        f"There is no {name.replace('_', ' ')} {word}.{did_you_mean(word, known)} There are: {listed}{rest}{years}."
    )


@dataclass(frozen=True)
class Selection:
    warehouse: Warehouse
    statement: str
    parameters: dict[str, Any] = field(default_factory=dict)

    def rows(self) -> list[Row]:
        return self.warehouse.rows(self.statement, **self.parameters)

    def frame(self) -> "pd.DataFrame":
        frame: pd.DataFrame = self.warehouse.run(self.statement, **self.parameters).df()
        return frame

    def write(self, file: Path, form: Literal["csv", "json"]) -> int:
        """Write the rows to a file, and return their number."""
        statement = filled(SQL.to_csv if form == "csv" else SQL.to_json, query=self.statement)
        patterns = PATTERNS if form == "csv" else {}
        return int(self.warehouse.value(statement, **self.parameters, **patterns, file=str(file)))
