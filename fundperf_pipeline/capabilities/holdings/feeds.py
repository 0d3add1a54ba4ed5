"""The feed of portfolios."""

import datetime

import pandas as pd

from fundperf_pipeline.feeds.models.fields import (
    choice_field,
    currency_field,
    date_field,
    identifier_field,
    integer_field,
    number_field,
    text_field,
)
from fundperf_pipeline.feeds.models.rules import ObservedModel, equals, has_values, row_rule


class Holdings(ObservedModel):
    """A group's whole portfolio on a day, and its benchmark's weights."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The day of the portfolio", required=True)
    position: str = identifier_field("Your identifier of the position", required=True)
    portfolio: str = choice_field("Whose position it is; default: fund", ("fund", "benchmark"))
    name: str = text_field("The position's name")
    isin: str = text_field("The position's ISIN")
    index: str = identifier_field("The series in index_levels that stands for the position's segment")
    quantity: float = number_field("Units, or the nominal amount")
    market_value: float = number_field("The position's value, without accrued interest")
    accrued_interest: float = number_field("In the currency of market_value")
    weight: float = number_field("A fraction of the portfolio, where there is no market value", least=-10, most=100)
    maturity: datetime.date = date_field("Bond: the day of redemption")
    coupon_pct: float = number_field("Bond: the coupon a year in percent", least=0, most=100)
    coupons_per_year: int = integer_field("Bond: 1, 2, 4 or 12; default: 1", least=1, most=12)
    yield_pct: float = number_field("Bond: the yield to maturity in percent", least=-50, most=1000)
    ongoing_costs_pct: float = number_field("A target fund's ongoing costs, in percent a year", least=0, most=50)
    currency: str = currency_field("That of market_value; default: the class's. One portfolio must have only one")

    @row_rule("The position has no size. Give market_value or weight.")
    def has_size(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return has_values(rows, "market_value") | has_values(rows, "weight")

    @row_rule("{value} coupons do not divide a year into whole months. Give 1, 2, 4 or 12.", shows="coupons_per_year")
    def has_regular_coupons(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "coupons_per_year", 5, 7, 8, 9, 10, 11)
