"""What a group's accounts and risk system supply for the OAK BV figures."""

import datetime

import pandas as pd

from fundperf_pipeline.feeds.models.fields import (
    FeedModel,
    choice_field,
    currency_field,
    date_field,
    identifier_field,
    integer_field,
    number_field,
    positive_field,
    text_field,
    total_currency_field,
)
from fundperf_pipeline.feeds.models.rules import (
    ObservedModel,
    equals,
    given,
    holds,
    row_rule,
)


class Costs(ObservedModel):
    """Costs charged to a class, in its currency."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The end of the month or year that they were charged for", required=True)
    type: str = choice_field("The kind of cost", ("operating", "performance_fee", "transaction"), required=True)
    amount: float = number_field("The amount; negative for a refund", required=True)
    currency: str = total_currency_field()
    months: int = integer_field(
        "The months that they were charged for; default: as the rhythm of the rows shows", least=1, most=24
    )


class CashFlows(ObservedModel):
    """Payments between a closed group and its investors, in the class's currency."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The day of the payment", required=True)
    amount: float = number_field("Positive when investors pay in, negative when they are paid", required=True)
    currency: str = total_currency_field()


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
    currency: str = currency_field("That of market_value; default: the class's. One portfolio must have only one")

    @row_rule("The position has no size. Give market_value or weight.")
    def has_size(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return given(rows, "market_value") | given(rows, "weight")

    @row_rule("{value} coupons do not divide a year into whole months. Give 1, 2, 4 or 12.", shows="coupons_per_year")
    def has_regular_coupons(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "coupons_per_year", 5, 7, 8, 9, 10, 11)


class PropertyAccounts(FeedModel):
    """A real-estate group's yearly accounts, in its currency (OAK 5.1)."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The financial year's last day", required=True)
    target_net_rent: float = positive_field("The net rent if everything were let and paid")
    vacancy_losses: float = number_field("Rent lost to vacancies", least=0)
    collection_losses: float = number_field("Rent that could not be collected", least=0)
    net_rental_income: float = positive_field("The net rent earned")
    operating_profit: float = number_field("Profit before interest, tax and changes in value")
    operating_expenses: float = number_field("The group's operating expenses", least=0)
    interest_expense: float = number_field("Interest on debt")
    net_income: float = number_field("The year's net income")
    total_result: float = number_field("Net income with realised and unrealised gains")
    debt: float = number_field("Interest-bearing debt at the year's end", least=0)
    property_value: float = positive_field("The properties' market value at the year's end")
    mean_total_assets: float = positive_field("The year's mean total assets")
    mean_net_assets: float = positive_field("The year's mean net assets")
    opening_net_assets: float = positive_field("Net assets at the year's start")
    total_distribution: float = number_field("The amount distributed for the year", least=0)
    distribution_per_unit: float = number_field("The amount distributed per unit", least=0)


class SuppliedFigures(FeedModel):
    """Figures from the manager's risk system, which are taken instead of ours and marked as supplied. `sri` and
    `scenario_moderate_pa` are those of the current key information document, which ours are only compared with."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The month end that the figure stands for", required=True)
    metric: str = choice_field(
        "The figure",
        ("modified_duration", "macaulay_duration", "tracking_error_ex_ante", "sri", "scenario_moderate_pa"),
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
