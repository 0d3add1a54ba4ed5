"""Each feed's model and key, and its columns as the rest of the pipeline needs them."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pyarrow as pa

from fundperf_pipeline.feeds.models import accounts, classes, markets, prices
from fundperf_pipeline.feeds.models.fields import CURRENCY, SHARED_COLUMNS, FeedModel, Kind

SQL_TYPES: dict[Kind, str] = {
    "text": "varchar",
    "date": "date",
    "timestamp": "timestamp",
    "number": "double",
    "integer": "bigint",
    "boolean": "boolean",
}
ARROW_TYPES: dict[Kind, pa.DataType] = {
    "text": pa.string(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
    "number": pa.float64(),
    "integer": pa.int64(),
    "boolean": pa.bool_(),
}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool
    description: str
    choices: tuple[str, ...] = ()
    is_currency: bool = False
    most: float | None = None

    def admits(self, cell: object) -> bool:
        """Whether the cell is one of the column's choices, or spelt as a currency, where it must be."""
        if self.is_currency:
            return re.fullmatch(CURRENCY, str(cell)) is not None
        return not self.choices or cell in self.choices


@dataclass(frozen=True)
class Feed:
    """`series` are the key's columns that name a class or market series; `day` is the one that dates a row.

    A feed without one may have `since`, which dates a row only where it is given. A row of a feed that `accumulates`
    counts twice if it stands under two keys. In one that `has_groups`, the rows whose keys differ only in the last
    column make a whole: a blend, or a portfolio.
    """

    name: str
    model: type[FeedModel]
    key: tuple[str, ...]
    series: tuple[str, ...] = ("share_class",)
    day: str | None = "date"
    since: str | None = None
    accumulates: bool = False
    has_groups: bool = False

    @property
    def description(self) -> str:
        return self.model.__doc__ or ""

    @cached_property
    def columns(self) -> dict[str, Column]:
        """In the order of their declaration, with those that every feed has at the end."""
        declared = self.model.to_schema().columns
        names = sorted(declared, key=lambda name: name in SHARED_COLUMNS)
        return {name: _column(name, declared[name]) for name in names}


def _column(name: str, declared: Any) -> Column:
    checked = {key: value for check in declared.checks for key, value in check.statistics.items()}
    return Column(
        name,
        declared.metadata["kind"],
        required=not declared.nullable,
        description=declared.description or "",
        choices=tuple(checked.get("allowed_values", ())),
        is_currency=checked.get("pattern") == CURRENCY,
        most=checked.get("max_value"),
    )


FEEDS = {
    feed.name: feed
    for feed in (
        Feed("share_classes", classes.ShareClasses, ("share_class", "valid_from"), day=None, since="valid_from"),
        Feed("fund_events", classes.FundEvents, ("share_class", "date", "type", "absorbed_class"), accumulates=True),
        Feed("nav", prices.Prices, ("share_class", "date")),
        Feed(
            "corporate_actions",
            prices.CorporateActions,
            ("share_class", "ex_date", "type", "event_id"),
            day="ex_date",
            accumulates=True,
        ),
        Feed("fx", markets.FxRates, ("base", "quote", "date"), series=("base", "quote")),
        Feed("rates", markets.MoneyMarketRates, ("currency", "date"), series=("currency",)),
        Feed("index_levels", markets.IndexLevels, ("index", "date"), series=("index",)),
        Feed(
            "benchmarks", classes.Benchmarks, ("share_class", "valid_from", "index"), day="valid_from", has_groups=True
        ),
        Feed("costs", accounts.Costs, ("share_class", "date", "type"), accumulates=True),
        Feed("cash_flows", accounts.CashFlows, ("share_class", "date"), accumulates=True),
        Feed("holdings", accounts.Holdings, ("share_class", "date", "portfolio", "position"), has_groups=True),
        Feed("property_accounts", accounts.PropertyAccounts, ("share_class", "date")),
        Feed("supplied_figures", accounts.SuppliedFigures, ("share_class", "date", "metric")),
        Feed("texts", classes.Texts, ("share_class", "language", "kind", "valid_from"), day=None, since="valid_from"),
    )
}
