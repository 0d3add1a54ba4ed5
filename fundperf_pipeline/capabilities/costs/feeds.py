"""The feed of costs."""

import datetime

from fundperf_pipeline.feeds.models.fields import (
    choice_field,
    date_field,
    identifier_field,
    integer_field,
    number_field,
    total_currency_field,
)
from fundperf_pipeline.feeds.models.rules import ObservedModel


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
