"""The feed of real-estate accounts."""

import datetime

from fundperf_pipeline.feeds.models.fields import (
    FeedModel,
    date_field,
    identifier_field,
    number_field,
    positive_field,
)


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
