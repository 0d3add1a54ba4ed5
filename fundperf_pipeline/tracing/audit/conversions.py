"""The sheets of exchange rates and fund events, and the formulas that convert an amount with them."""

import datetime
import math

from fundperf_pipeline.currencies import MINOR_UNITS, main_currency
from fundperf_pipeline.phrases import place
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Sheet
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.prices import SQL as PRICES_SQL
from fundperf_pipeline.warehouse.connection import Row

_SHOWN_BESIDE = {
    "corporate_actions": ("currency", "per", "reinvestment_nav", "old_units"),
    "nav": ("currency",),
    "index_levels": ("currency",),
    "benchmarks": ("spread_pct", "hedged"),
    "fund_events": ("old_currency",),
}


class Conversions:
    """Each method gives the tail of a formula, such as `*A1/B2`, which is empty where nothing is converted."""

    def __init__(self, calculation: Calculation, share_class: str) -> None:
        self.calculation, self.share_class = calculation, share_class
        self.currency = calculation.one("classes", share_class=share_class)["currency"]
        self.quotes = Sheet(
            "Exchange rates",
            "Exchange rates, as delivered",
            ["One unit of the pair’s first currency costs the rate in its second. Only the rates used are listed."],
            {"date": Column("Date", "date"), "pair": Column("Pair"), "rate": Column("Rate", "input")} | SOURCE,
        )
        self.links = Sheet(
            "Fund events",
            "Mergers and changes of currency",
            ["Earlier prices are divided by a merger’s exchange ratio, and multiplied by a change of currency’s rate."],
            {
                "date": Column("Date", "date"),
                "series": Column("Class", width=18),
                "event": Column("Event", width=30),
                "value": Column("Ratio or rate", "input"),
            }
            | SOURCE,
        )
        self._quote_rows: dict[tuple[str, datetime.date], int] = {}
        self._links = sorted(calculation.where(PRICES_SQL.links, share_class=share_class), key=lambda row: row["date"])
        for row in self._links:
            event = f"absorbs {row['detail']}" if row["field"] == "exchange_ratio" else f"was in {row['detail']}"
            source = self.source(row, "fund_events", row["field"], row["series"], row["date"], row["value"])
            self.links.add(date=row["date"], series=row["series"], event=event, value=row["value"], **source)

    def source(self, row: Row, feed: str, field: str, series: str, day: datetime.date, value: object = None) -> Row:
        """Fill the cells of `SOURCE`: the line that gave `field`, and those that gave the values shown beside it."""
        files, origins = self.calculation.files, self.calculation.origins.of(row, feed, field, series, day, value)
        delivery, line = origins[field][:2] if field in origins else (row["delivery_id"], row["line"])
        others = [
            f"{name}: {place(files[origin.delivery_id], origin.line)}"
            for name, origin in origins.items()
            if name in _SHOWN_BESIDE.get(feed, ()) and origin[:2] != (delivery, line)
        ]
        return {"file": files[delivery], "line": line, "other_sources": "; ".join(others) or None}

    def place_of(self, row: Row, feed: str, field: str, series: str, day: datetime.date, value: object = None) -> str:
        """Cite the same lines as `source` does, in one cell."""
        source = self.source(row, feed, field, series, day, value)
        return "; ".join(filter(None, (place(source["file"], source["line"]), source["other_sources"])))

    def exchange(self, row: Row, currency: str) -> str:
        """Convert from `currency` on, along the row's one or two quotes."""
        tail, currency = "", main_currency(currency)
        for quote in row["quotes"] or ():
            key = quote["pair"], row["rate_date"]
            if key not in self._quote_rows:
                cells = {"date": row["rate_date"], "pair": quote["pair"], "rate": quote["rate"]}
                self._quote_rows[key] = self.quotes.add(
                    **cells, **self.source(quote, "fx", "rate", *key, quote["rate"])
                )
            base, counter = quote["pair"].split("/")
            rate = self.quotes.at("rate", self._quote_rows[key])
            for sign, code in (("*", base), ("/", counter)):
                if code in MINOR_UNITS:
                    rate = f"({rate}{sign}{MINOR_UNITS[code].per_main_unit})"
            is_direct = main_currency(base) == currency
            tail, currency = tail + ("*" if is_direct else "/") + rate, main_currency(counter if is_direct else base)
        return tail

    def to_class_units(self, source_class: str, day: datetime.date, price_currency: str, factor: float) -> str:
        """Write the factors of the events since that day. What is left of our `factor` then converts a minor unit."""
        tail = ""
        for number, link in enumerate(self._links):
            is_own, cell = link["series"] == source_class, self.links.at("value", number)
            if link["field"] == "exchange_ratio" and link["date"] >= day and not is_own:
                tail, factor = f"{tail}/{cell}", factor * link["value"]
            elif link["field"] == "rate" and link["date"] > day and is_own and price_currency != self.currency:
                tail, factor = f"{tail}*{cell}", factor / link["value"]
        return tail + times(factor)

    def to_today(self, day: datetime.date, delivered: float, amount: float) -> str:
        """Convert an amount of the class's accounts, which we took as `amount` in today's currency."""
        return "" if amount == delivered else self.to_class_units(self.share_class, day, "", amount / delivered)


def times(factor: float) -> str:
    if math.isclose(factor, 1, rel_tol=1e-13):
        return ""
    return "/100" if math.isclose(factor, 0.01, rel_tol=1e-13) else f"*{factor:.15G}"
