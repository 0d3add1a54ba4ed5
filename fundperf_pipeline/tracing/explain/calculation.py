"""The relations of a batch, read as rows. Each is built when a figure first asks for it."""

import datetime
import json
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cache, cached_property, lru_cache, partial, wraps
from operator import itemgetter
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from fundperf_pipeline.calculation.batch import Batch
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.registry import owners
from fundperf_pipeline.standards.catalogue import reader_of
from fundperf_pipeline.standards.periods import period_named
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input
from fundperf_pipeline.tracing.explain.working import NotComputed, summed_up
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.models import models
from fundperf_pipeline.warehouse.statements import Statements, filled, quoted

SQL = Statements(__file__)

_AMOUNTS = ("nav", "market_price", "net_assets", "level", "amount", "market_value")

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
# The feeds' models know these too, but `explain` must not import Pandera.
_SERIES = {"fx": "base || '/' || quote", "rates": "currency", "index_levels": '"index"'}
_DAYS = {"corporate_actions": "ex_date", "benchmarks": "valid_from", "share_classes": "null"}


class Origin(NamedTuple):
    delivery_id: int
    line: int
    value: Any


class Origins:
    """The lines that gave the values of a row. They differ where a correction has kept what its file lacks."""

    def __init__(self, warehouse: Warehouse) -> None:
        self._series = cache(partial(_series_that_keep, warehouse))
        self._rows = lru_cache(64)(partial(_rows_that_keep, warehouse))

    def of(
        self, row: Row, feed: str, field: str, series: str, day: datetime.date | None, value: Any
    ) -> dict[str, Origin]:
        """Return the origin of each value of the stored row that `row` cites, or nothing if that has kept none."""
        if series not in self._series(feed):
            return {}
        own = row["delivery_id"], row["line"]
        found = self._rows(feed, series).get((*own, None if feed == "share_classes" else day))
        if not found:
            return {}
        # One line can give several rows, as where it has a column for each type.
        stored = min(found, key=lambda one: one[field] != value)
        kept = json.loads(stored["kept_from"])
        return {name: Origin._make((*kept.get(name, own), cell)) for name, cell in stored.items() if cell is not None}


def _fitted(statement: str, feed: str) -> str:
    near = "near_batch(share_class)" if feed == "nav" else "true"
    return filled(statement, feed=feed, series=_SERIES.get(feed, "share_class"), day=_DAYS.get(feed, "date"), near=near)


def _series_that_keep(warehouse: Warehouse, feed: str) -> set[str]:
    return set(warehouse.column(_fitted(SQL.series_that_keep, feed)))


def _rows_that_keep(warehouse: Warehouse, feed: str, series: str) -> dict[tuple[Any, ...], list[Row]]:
    found: dict[tuple[Any, ...], list[Row]] = {}
    for row in warehouse.rows(_fitted(SQL.rows_that_keep, feed), series=series):
        found.setdefault((row["delivery_id"], row["line"], row["cited_day"]), []).append(row)
    return found


class Calculation:
    """With `in_full`, every row of a series is cited, and the series itself is shown.

    With `days`, a model that has `as_of` in its grain is read for those days alone.
    """

    def __init__(self, batch: Batch, *, in_full: bool, days: Collection[datetime.date] = ()) -> None:
        self.batch, self.in_full, self._days = batch, in_full, list(days)
        self.standards = stored_standards(batch.warehouse)
        self.remembered: dict[Hashable, Any] = {}
        self.origins = Origins(batch.warehouse)
        self._currencies: dict[Input, Input] = {}
        batch.warehouse.set_variable("explains_in_full", in_full)
        batch.warehouse.set_variable("explained_days", self._days or None)

    def rows(self, source: str) -> list[Row]:
        """Read a statement, a model, or what the batch's classes have in `classes` or in a feed."""
        if source not in self.remembered:
            query = f"from {quoted(source)}" if source.isidentifier() else source
            query = filled(SQL.of_batch, table=source) if source in ("classes", *FEED_NAMES) else query
            self.batch.build_inputs_of(query)
            if self._days and source in models() and "as_of" in models()[source].grain:
                self.remembered[source] = self.batch.warehouse.rows(filled(SQL.on_days, model=source), days=self._days)
            else:
                self.remembered[source] = self.batch.warehouse.rows(query)
        rows: list[Row] = self.remembered[source]
        return rows

    def where(self, source: str, **equal: Any) -> list[Row]:
        name = (source, *equal)
        if name not in self.remembered:
            key_of, groups = itemgetter(*equal), self.remembered.setdefault(name, {})
            for row in self.rows(source):
                groups.setdefault(key_of(row), []).append(row)
        values = tuple(equal.values())
        found: list[Row] = self.remembered[name].get(values if len(values) > 1 else values[0], [])
        return found

    def one(self, source: str, **equal: Any) -> Row:
        if found := self.where(source, **equal):
            return found[0]
        raise NotComputed(source)

    def each(self, source: str, column: str, keys: Iterable[Hashable]) -> list[Row]:
        """Find one row for each key, quicker than `one` does."""
        self.where(source, **{column: None})
        try:
            return [rows[0] for rows in map(self.remembered[source, column].__getitem__, keys)]
        except KeyError:
            raise NotComputed(source) from None

    def result(self, relation: str, key: FigureKey) -> Row:
        """Find the figure as a relation in the long form has computed it."""
        row = self.one(relation, **key._asdict())
        if row["value"] is None:
            raise NotComputed(relation)
        return row

    def series_of(self, key: FigureKey) -> Row:
        subject = "index" if key.subject == "index" else "fund"
        for series in self.where("series", share_class=key.share_class, subject=subject, currency=key.currency):
            is_alive = series["life_from"] <= key.as_of <= series["life_until"]
            if is_alive and self.standards[key.standard].definition in series["standards"].split():
                return series
        raise NotComputed("series")

    def is_by_root(self, key: FigureKey) -> bool:
        """Say whether a return is annualised by the n-th root, or else by 365/d."""
        return key.period != "SI" and self.standards[key.standard].conventions.annualised == "by_root"

    def setting(self, name: str) -> Any:
        if (name,) not in self.remembered:
            [self.remembered[name,]] = self.batch.warehouse.db.execute("select getvariable(?)", [name]).fetchall()
        return self.remembered[name,][0]

    @cached_property
    def files(self) -> dict[int, str]:
        return dict(self.batch.warehouse.run(SQL.files).fetchall())

    @cached_property
    def sums(self) -> dict[tuple[int, int], list[Row]]:
        return {(delivery, line): found for delivery, line, found in self.batch.warehouse.run(SQL.sums).fetchall()}

    def cite(
        self, row: Row, feed: str, field: str, series: str, day: datetime.date | None, value: Any, detail: Any = None
    ) -> Input:
        """Cite a value with the line that gave it. That is the row's own, unless it has kept the value."""
        origins = self.origins.of(row, feed, field, series, day, value)
        delivery, line = origins[field][:2] if field in origins else (row["delivery_id"], row["line"])
        cited = Input(feed, field, series, day, value, detail, self.files[delivery], line, delivery)
        # Several sums start on one line where a file has several sheets, or a column for each type.
        sums = self.sums.get((delivery, line), [])
        added = next((one for one in sums if one["amount"] in (None, value)), None)
        cited = cited._replace(added=added["lines"], last_line=added["last_line"]) if added else cited
        if (currency := origins.get("currency")) and currency[:2] != (delivery, line) and field in _AMOUNTS:
            where = self.files[currency.delivery_id], currency.line, currency.delivery_id
            self._currencies[cited] = Input(feed, "currency", series, day, currency.value, None, *where)
        return cited

    def with_currencies(self, inputs: list[Input]) -> list[Input]:
        """Cite the currency too, after an amount whose currency came in another line."""
        if not self._currencies:
            return inputs
        return list(dict.fromkeys(one for each in inputs for one in (each, self._currencies.get(each)) if one))

    def master_data(self, share_class: str, field: str) -> Input:
        row = self.one("classes", share_class=share_class)
        return self.cite(row, "share_classes", field, share_class, None, row[field])

    def term_on(self, share_class: str, field: str, day: datetime.date) -> Input:
        """Cite a column of `class_terms` on a day, from the line that gave it."""
        first, *later = self.where("share_classes", share_class=share_class)
        row = [first, *(each for each in later if each["valid_from"] <= day and each[field] is not None)][-1]
        return self.cite(row, "share_classes", field, share_class, row["valid_from"], row[field])

    def weights(self, share_class: str, valid_from: datetime.date) -> list[Input]:
        """Cite the lines that make up a benchmark. One with no weight is cited by its index."""
        rows = self.where("benchmarks", share_class=share_class, valid_from=valid_from)
        return [
            self.cite(row, "benchmarks", "index", share_class, valid_from, row["index"])
            if row["weight"] is None
            else self.cite(row, "benchmarks", "weight", share_class, valid_from, row["weight"], row["index"])
            for row in rows
        ]

    def quotes(self, row: Row) -> list[Input]:
        """Cite the one or two quotes behind a row's exchange rate."""
        return [
            self.cite(quote, "fx", "rate", quote["pair"], row["rate_date"], quote["rate"], quote["source"])
            for quote in row["quotes"] or ()
        ]

    def lack_of(self, feed: str, key: FigureKey) -> str:
        """Say that a class has no rows of a feed for the figure's month, and which it has."""
        for days in self.where(SQL.feed_days, share_class=key.share_class, feed=feed):
            return f"{key.share_class} has no {feed} of {key.as_of:%B %Y}; the latest are of {days['last_day']}."
        return f"{key.share_class} has no rows in the feed {feed}."

    def listed(self, inputs: Iterable[Input]) -> list[Input]:
        return list(inputs) if self.in_full else summed_up(inputs)


def shared(
    function: Callable[Concatenate[Calculation, Arguments], Result],
) -> Callable[Concatenate[Calculation, Arguments], Result]:
    """Gather once what several figures of a calculation have in common. The caller must not change it."""

    @wraps(function)
    def remembering(calculation: Calculation, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        name = (function, *arguments, *named.items())
        if name not in calculation.remembered:
            calculation.remembered[name] = function(calculation, *arguments, **named)
        result: Result = calculation.remembered[name]
        return result

    return remembering


def hook_of(key: FigureKey, module: str, name: str) -> Any:
    """Find a hook of the capability that a figure belongs to. A shared figure has none."""
    owner = owners("families").get(reader_of(key.metric, key.subject))
    return owner and owner.hook(module, name)


@cache
def span_of(period: str) -> str:
    """Return a period's span: 1Y for 12M and for a calendar year, and 3Y for 3CY."""
    return period_named(period).span
