"""Figures that another system has computed."""

import datetime

import pandas as pd

from fundperf_pipeline.feeds.models.fields import (
    FeedModel,
    choice_field,
    date_field,
    identifier_field,
    number_field,
    text_field,
)
from fundperf_pipeline.feeds.models.rules import equals, holds, row_rule
from fundperf_pipeline.standards.catalogue import METRICS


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
