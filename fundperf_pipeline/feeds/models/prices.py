"""A class's prices, and the events that they are adjusted for."""

import datetime

from fundperf_pipeline.feeds.models.fields import (
    FeedModel,
    choice_field,
    currency_field,
    date_field,
    flag_field,
    number_field,
    positive_field,
    text_field,
)


class Prices(FeedModel):
    """Net asset values per unit, as published and not adjusted."""

    share_class: str = text_field("The class", required=True)
    date: datetime.date = date_field("The valuation day", required=True)
    nav: float = positive_field("The net asset value per unit; a listed class may give only market_price")
    currency: str = currency_field("The price's currency (GBp and GBX are pence); default: the class's")
    market_price: float = positive_field("The closing price on the exchange")
    net_assets: float = number_field("The class's net assets, in the row's currency", least=0)
    confirmed: bool = flag_field("The price is right, however far it lies from the one before")


class CorporateActions(FeedModel):
    """Distributions, tax paid over by accumulating funds, and splits."""

    share_class: str = text_field("The class", required=True)
    ex_date: datetime.date = date_field("The first day on which the price is without it", required=True)
    type: str = choice_field("The event", ("income", "capital_gain", "withholding_tax", "split"), required=True)
    event_id: str = text_field("Tells apart two events of one type and day")
    amount: float = number_field("The gross amount per unit", least=0)
    currency: str = currency_field("The amount's currency; default: the class's")
    per: str = choice_field("The unit meant on a split's day; default: new_unit", ("new_unit", "old_unit"))
    reinvestment_nav: float = positive_field("The NAV that it is reinvested at; default: the ex-date's price")
    old_units: float = positive_field("Split: units before")
    new_units: float = positive_field("Split: units after")
