"""Market data: exchange rates, money-market rates and index levels."""

import datetime

import pandas as pd

from fundperf_pipeline.feeds.models.fields import (
    currency_field,
    date_field,
    flag_field,
    identifier_field,
    number_field,
    positive_field,
    text_field,
)
from fundperf_pipeline.feeds.models.rules import ObservedModel, holds, row_rule

CONFIRMED = "The value is right, however far it lies from the one before"
CLOSING = "The rate is its month's closing one; a date such as 2024-12 sets this"


class FxRates(ObservedModel):
    """Exchange rates: one unit of `base` costs `rate` units of `quote`."""

    date: datetime.date = date_field("The day", required=True)
    base: str = currency_field("The currency that is priced", required=True)
    quote: str = currency_field("The currency that it is priced in", required=True)
    rate: float = positive_field("Units of quote per unit of base", required=True)
    source: str = text_field("Who set the rate; publications name it")
    confirmed: bool = flag_field(CONFIRMED)
    month_only: bool = flag_field(CLOSING)

    @row_rule("base and quote are both {value}. A rate needs two currencies.", shows="base")
    def two_currencies(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return holds(rows["base"] != rows["quote"])


class MoneyMarketRates(ObservedModel):
    """The risk-free series of each currency. EUR's is one-month Euribor."""

    currency: str = currency_field("The currency", required=True)
    date: datetime.date = date_field("The day", required=True)
    rate_pct: float = number_field(
        "The rate a year in percent: act/360, or act/365 for GBP", required=True, least=-25, most=1000
    )
    name: str = text_field("The series' name")
    confirmed: bool = flag_field(CONFIRMED)
    month_only: bool = flag_field(CLOSING)


class IndexLevels(ObservedModel):
    """Closing levels of the indices that benchmarks are made of."""

    index: str = identifier_field("Your name of the index", required=True)
    date: datetime.date = date_field("The day", required=True)
    level: float = positive_field("The closing level", required=True)
    currency: str = currency_field("The index's currency", required=True)
    confirmed: bool = flag_field(CONFIRMED)
