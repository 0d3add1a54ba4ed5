"""A class's prices, the events that they are adjusted for, and the figures that another system has computed."""

import datetime

import pandas as pd

from fundperf_pipeline.feeds.models.fields import (
    FeedModel,
    choice_field,
    currency_field,
    date_field,
    flag_field,
    identifier_field,
    number_field,
    positive_field,
    text_field,
)
from fundperf_pipeline.feeds.models.rules import ObservedModel, equals, has_values, holds, row_rule
from fundperf_pipeline.standards.catalogue import METRICS


class Prices(ObservedModel):
    """Net asset values per unit, as published and not adjusted."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The valuation day", required=True)
    nav: float = positive_field("The net asset value per unit; a listed class may give only market_price")
    currency: str = currency_field("The price's currency or minor unit, such as GBp or ZAc; default: the class's")
    market_price: float = positive_field("The closing price on the exchange")
    unswung_nav: float = positive_field("The NAV before swing pricing; the standards' figures rest on nav")
    net_assets: float = number_field("The class's net assets, in the row's currency; never in a minor unit", least=0)
    confirmed: bool = flag_field("The price is right, however far it lies from the one before")

    @row_rule("The row has no price. Give nav or market_price, or leave the row out.")
    def has_price(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return has_values(rows, "nav") | has_values(rows, "market_price")


class CorporateActions(FeedModel):
    """Distributions, tax paid over by accumulating funds, and splits."""

    share_class: str = identifier_field("The class", required=True)
    ex_date: datetime.date = date_field("The first day on which the price is without it", required=True)
    type: str = choice_field("The event", ("income", "capital_gain", "withholding_tax", "split"), required=True)
    event_id: str = identifier_field("Tells apart two events of one type and day")
    amount: float = number_field("The gross amount per unit", least=0)
    currency: str = currency_field("The amount's currency; default: the class's")
    per: str = choice_field("The unit meant on a split's day; default: new_unit", ("new_unit", "old_unit"))
    reinvestment_nav: float = positive_field("The NAV that it is reinvested at; default: the ex-date's price")
    old_units: float = positive_field("Split: units before")
    new_units: float = positive_field("Split: units after")
    payment_date: datetime.date = date_field("The day of payment, which only serves to check the ex-date")

    @row_rule("The distribution has no amount. Give the gross amount per unit.")
    def has_amount(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "type", "income", "capital_gain", "withholding_tax") | has_values(rows, "amount")

    @row_rule("The split lacks a count of units. Give both old_units and new_units.")
    def has_units(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "type", "split") | has_values(rows, "old_units", "new_units")

    @row_rule(
        "The ex-date {value} lies after the payment date. Correct the one that is wrong, or empty the payment date if "
        "both are right.",
        shows="ex_date",
    )
    def paid_before_ex_date(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        """Check the order of the days. A US split is handed out the day before its ex-date (FINRA rule 11140)."""
        both = has_values(rows, "payment_date") & ~equals(rows, "type", "split")
        return ~both | holds(rows["ex_date"] <= rows["payment_date"]) if both.any() else ~both


class SuppliedFigures(FeedModel):
    """Figures from the manager's risk system, which are taken instead of ours and marked as supplied. `sri` and
    `scenario_moderate_pa` are those of the current key information document, which ours are only compared with."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The month end that the figure stands for", required=True)
    metric: str = choice_field(
        "The figure",
        tuple(name for name, metric in METRICS.items() if metric.is_supplied),
        required=True,
    )
    value: float = number_field("Years for a duration, percent for a tracking error or a return", required=True)
    source: str = text_field("The system that supplied it")

    @row_rule("The tracking error {value} is negative. Give it as a positive percentage.", shows="value")
    def deviation_is_positive(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "metric", "tracking_error_ex_ante") | holds(rows["value"] >= 0)

    @row_rule("{value} is no summary risk indicator. Give a whole number from 1 to 7.", shows="value")
    def indicator_is_a_class(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "metric", "sri") | rows["value"].isin(range(1, 8))
