"""Returns between any two days. The pipeline's own models compute them, fed with the asked days and currency."""

import calendar
import datetime
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

from fundperf_pipeline.calculation.batch import Batch, Scope, open_batch
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.reports.queries import Filter, check_filters
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

RETURN_COLUMNS = (
    *("share_class", "subject", "currency", "start_date", "end_date", "return", "return_pa", "reason"),
    *("reason_code", "caution", "from_day", "to_day", "basis", "gross"),
)
MONTHS = {"month": 1, "quarter": 3, "year": 12}
# The spans of the periods that were asked for, and of the years' totals beside them.
ASKED, YEAR = "asked", "year"

_BATCH_CLASSES = 200


@dataclass(frozen=True)
class Question:
    """`every` cuts the time into calendar months, quarters or years. `basis` is a listed class's kind of price."""

    from_day: datetime.date
    to_day: datetime.date
    every: str | None = None
    currency: str | None = None
    basis: str | None = None
    gross: bool = False
    unswung: bool = False
    with_years: bool = False

    def __post_init__(self) -> None:
        if self.from_day >= self.to_day:
            raise UsageError(f"The period must end after it starts, but it runs from {self.from_day} to {self.to_day}.")
        if self.from_day.year < 1800 or self.to_day.year > 2200:
            raise UsageError("A period must lie between the years 1800 and 2200.")
        if self.every not in (None, *MONTHS):
            raise UsageError(f"every is one of {', '.join(MONTHS)}, not {self.every!r}.")
        if self.currency is not None and not re.fullmatch("[A-Za-z]{3}", self.currency):
            raise UsageError(f"{self.currency!r} is no currency. Give its code, such as USD.")
        if self.basis not in (None, "nav", "market"):
            raise UsageError(f"basis is nav or market, not {self.basis!r}.")
        if self.basis == "market" and (self.gross or self.unswung):
            raise UsageError("Gross and unswung returns rest on the NAV, not on the market price.")

    def periods(self) -> list[Row]:
        if not self.every:
            return [{"span": ASKED, "from_day": self.from_day, "to_day": self.to_day, "is_part": False}]
        return self._cut(ASKED, MONTHS[self.every]) + (self._cut(YEAR, 12) if self.with_years else [])

    def _cut(self, span: str, months: int) -> list[Row]:
        ends = {
            datetime.date(year, month, calendar.monthrange(year, month)[1])
            for year in range(self.from_day.year, self.to_day.year + 1)
            for month in range(months, 13, months)
        }
        days = [self.from_day, *sorted(day for day in ends if self.from_day < day < self.to_day), self.to_day]
        return [
            {"span": span, "from_day": start, "to_day": end, "is_part": not ends.issuperset((start, end))}
            for start, end in pairwise(days)
        ]


def any_returns(warehouse: Warehouse, share_classes: Filter, question: Question) -> list[Row]:
    """Compute one row per class, period and subject, with `RETURN_COLUMNS`. The classes keep their order."""
    names = list(dict.fromkeys(check_filters(warehouse, share_class=share_classes)["share_class"]))
    found: dict[str, list[Row]] = {name: [] for name in names}
    in_order = sorted(names)
    for start in range(0, len(names), _BATCH_CLASSES):
        with asked_batch(warehouse, in_order[start : start + _BATCH_CLASSES], question) as (_, rows):
            for row in rows:
                found[row["share_class"]].append(row)
    return [row for rows in found.values() for row in rows]


@contextmanager
def asked_batch(warehouse: Warehouse, names: Sequence[str], question: Question) -> Iterator[tuple[Batch, list[Row]]]:
    """Yield a batch whose `periods` are the asked ones, and the answer."""
    stale = [{"share_class": name, "month": month} for name, month in stale_classes(warehouse).items() if name in names]
    warehouse.set_variable("asked_periods", json.dumps(question.periods(), default=str))
    warehouse.set_variable("asked_currency", question.currency and question.currency.upper())
    warehouse.set_variable("asked_unswung", question.unswung)
    with open_batch(warehouse, [Scope(name) for name in names]) as batch:
        batch.stand_in("classes", SQL.classes)
        if others := set(names) - set(warehouse.column(SQL.class_names)):
            raise UsageError(f"{min(others)} is not in share_classes. An index's returns are in `fundperf figures`.")
        basis = question.basis or ("nav" if question.gross or question.unswung else None)
        terms = {"basis": basis, "gross": question.gross, "unswung": question.unswung}
        _feed(batch, question)
        batch.build("asked_returns")
        warehouse.cache_views("cautions")
        rows = warehouse.rows(SQL.answer, **terms, stale=json.dumps(stale, default=str))
        yield batch, rows


def _feed(batch: Batch, question: Question) -> None:
    """Put the question's inputs in place. Of the stored price results, only unswung factors are computed again."""
    batch.stand_in("price_verdicts", filled(SQL.stored, relation="prepared.price_verdicts"))
    if question.unswung:
        batch.stand_in("nav", SQL.unswung_nav)
    else:
        batch.stand_in("adjustment_factors", filled(SQL.stored, relation="prepared.adjustment_factors"))
    batch.stand_in("valuation_days", "from asked_days")
    batch.stand_in("batch_valuations", SQL.valuations)
    batch.stand_in("prescribed", SQL.prescribed)
    if not question.gross:
        batch.stand_in("asked_costs", SQL.no_costs)
