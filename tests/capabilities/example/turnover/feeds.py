import datetime

from fundperf_pipeline.feeds.models.fields import FeedModel, date_field, identifier_field, positive_field


class Trades(FeedModel):
    """A year's purchases and sales of securities."""

    share_class: str = identifier_field("The class", required=True)
    date: datetime.date = date_field("The year's last day", required=True)
    purchases: float = positive_field("What was bought", required=True)
    sales: float = positive_field("What was sold", required=True)
    mean_net_assets: float = positive_field("The year's mean net assets", required=True)
