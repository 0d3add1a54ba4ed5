"""The worked examples of the SFAMA annex and of the BVI method. The month ends that they leave out are interpolated."""

import datetime
from collections.abc import Iterator, Mapping
from itertools import pairwise

from fundperf_pipeline.demo.timeline import Feeds
from fundperf_pipeline.feeds.calendars import DEFAULT, business_days

# Each day with the price just before its events, and after them. The annex dates no event, so those days are ours.
SFAMA_PRICES = {
    "2003-12-31": (350, 350),
    "2004-04-15": (366, 348),
    "2004-12-31": (357, 357),
    "2005-04-15": (343, 335),
    "2005-12-30": (340, 340),
    "2006-03-15": (370, 74),
    "2006-04-18": (78.5, 77),
    "2006-12-29": (79, 79),
    "2007-06-29": (81, 81),
}
BVI_PRICES = {"2008-12-31": (100, 100), "2009-10-22": (110, 110), "2009-10-23": (110, 107), "2009-12-31": (112, 112)}
PAYMENTS = (
    ("SFAMA-XYZ", "2004-04-15", "income", 8),
    ("SFAMA-XYZ", "2004-04-15", "capital_gain", 10),
    ("SFAMA-XYZ", "2005-04-15", "income", 8),
    ("SFAMA-XYZ", "2006-04-18", "income", 1.5),
    ("BVI-EXAMPLE", "2009-10-23", "income", 3),
)
# Each index's first day as the benchmark, and levels that chain to the annex's 7.1, -2.9, 18.9 and 2.6 %.
SFAMA_INDICES = {
    "XYZ former index": ("2003-12-31", {"2003-12-31": 1000, "2004-12-31": 1071, "2005-06-30": 1049.58}),
    "XYZ index": (
        "2005-07-01",
        {"2005-06-30": 980, "2005-12-30": 971, "2006-12-29": 1154.519, "2007-06-29": 1184.536494},
    ),
}


def deliver_examples(feeds: Feeds) -> None:
    for share_class, name, currency, standard, prices, last_day in (
        ("SFAMA-XYZ", "XYZ fund (SFAMA's worked example)", "CHF", "sfama", SFAMA_PRICES, "2007-06-30"),
        ("BVI-EXAMPLE", "Distributing fund (BVI's worked example)", "EUR", "bvi", BVI_PRICES, "2009-12-31"),
    ):
        master = {"name": name, "currency": currency, "standards": standard, "pricing": "monthly"}
        feeds.add("share_classes/worked-examples", share_class=share_class, **master, termination_date=last_day)
        for day, price in _with_month_ends(prices):
            feeds.add("nav/worked-examples", share_class=share_class, date=day, nav=price)
    actions = "corporate_actions/worked-examples"
    for share_class, ex_date, kind, amount in PAYMENTS:
        feeds.add(actions, share_class=share_class, ex_date=ex_date, type=kind, amount=amount)
    feeds.add(actions, share_class="SFAMA-XYZ", ex_date="2006-03-15", type="split", old_units=1, new_units=5)
    for index, (valid_from, levels) in SFAMA_INDICES.items():
        feeds.add("benchmarks/worked-examples", share_class="SFAMA-XYZ", valid_from=valid_from, index=index)
        for day, level in _with_month_ends({day: (level, level) for day, level in levels.items()}):
            feeds.add("index_levels/worked-examples", index=index, date=day, level=level, currency="CHF")


def _with_month_ends(printed: Mapping[str, tuple[float, float]]) -> Iterator[tuple[datetime.date, float]]:
    dated = [(datetime.date.fromisoformat(day), *prices) for day, prices in printed.items()]
    open_days = business_days(DEFAULT, dated[0][0].year, dated[-1][0].year)
    closings = {(day.year, day.month): day for day in open_days}.values()
    yield dated[0][0], dated[0][2]
    for (start, _, opening), (end, before_events, after_events) in pairwise(dated):
        for day in closings:
            if start < day < end.replace(day=1):
                yield day, round(opening * (before_events / opening) ** ((day - start) / (end - start)), 2)
        yield end, after_events
