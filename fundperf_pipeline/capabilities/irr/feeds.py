"""The feed of cash flows."""

import datetime

from fundperf_pipeline.feeds.models.fields import (
    date_field,
    identifier_field,
    number_field,
    total_currency_field,
)
from fundperf_pipeline.feeds.models.rules import ObservedModel


class CashFlows(ObservedModel):
    """Payments between a closed group and its investors, in the class's currency."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The day of the payment", required=True)
    amount: float = number_field("Positive when investors pay in, negative when they are paid", required=True)
    currency: str = total_currency_field()
