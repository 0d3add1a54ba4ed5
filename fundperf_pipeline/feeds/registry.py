"""Each feed's model and key, and its columns as the rest of the pipeline needs them."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pyarrow as pa

from fundperf_pipeline.feeds.models import classes, markets, prices
from fundperf_pipeline.feeds.models.fields import CURRENCY, SHARED_COLUMNS, FeedModel, Kind
from fundperf_pipeline.registry import declared, owners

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
        """Say whether the cell is one of the column's choices, or spelt as a currency, where it must be."""
        if self.is_currency:
            return re.fullmatch(CURRENCY, str(cell)) is not None
        return not self.choices or cell in self.choices


@dataclass(frozen=True)
class Feed:
    """`series` are the key's columns that name a class or market series; `day` is the one that dates a row.

    A feed without one may have `since`, which dates a row only where it is given. A row of a feed that `accumulates`
    counts twice if it stands under two keys. In one that `has_groups`, the rows whose keys differ only in the last
    column make a whole: a blend, or a portfolio. docs/capabilities.md has the other fields.
    """

    name: str
    model: type[FeedModel]
    key: tuple[str, ...]
    series: tuple[str, ...] = ("share_class",)
    day: str | None = "date"
    since: str | None = None
    accumulates: bool = False
    has_groups: bool = False
    sums: tuple[str, ...] = ()
    told: tuple[str, ...] = ()
    reaches_back: str | None = None
    shown_if: str | None = None

    @property
    def description(self) -> str:
        return self.model.__doc__ or ""

    @cached_property
    def columns(self) -> dict[str, Column]:
        """Return the columns in the order of their declaration, with those that every feed has at the end."""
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


def _feed(name: str, entry: dict[str, Any]) -> Feed:
    shared = vars(classes) | vars(markets) | vars(prices)
    model = owners("feeds")[name].hook("feeds", entry["model"]) or shared[entry["model"]]
    terms: dict[str, Any] = {
        key: tuple(each) if isinstance(each, list) else each or None for key, each in entry.items()
    }
    return Feed(name, **terms | {"model": model})


FEEDS = {name: _feed(name, entry) for name, entry in declared("feeds").items()}
