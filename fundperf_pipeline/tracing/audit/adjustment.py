"""The sheets of prices and events, which recompute the adjusted NAV."""

import datetime
from itertools import groupby
from operator import itemgetter

from fundperf_pipeline.tracing.audit.conversions import Conversions
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.prices import SQL as PRICES_SQL
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_PRICE_COLUMNS = {
    "date": Column("Date", "date"),
    "source": Column("Class", width=18),
    "delivered": Column("As delivered", "input"),
    "label": Column("Currency", width=10),
    "price": Column("In today’s unit and currency", "number", 16),
    "factor": Column("Cumulative factor", "number"),
    "adjusted": Column("Adjusted price", "number", 16),
} | SOURCE
_EVENT_COLUMNS = {
    "ex_date": Column("Ex-date", "date"),
    "type": Column("Type", width=15),
    "amount": Column("Amount", "input", 9),
    "currency": Column("Currency", width=9),
    "per": Column("Per", width=9),
    "old": Column("Old units", "input", 7),
    "new": Column("New units", "input", 7),
    "given": Column("NAV given", "input", 9),
    "day": Column("Counts from", "date"),
    "nav_ex": Column("NAV_ex", "number"),
    "paid": Column("D, in NAV_ex’s unit", "number"),
    "factor": Column("Factor", "number"),
    "cumulative": Column("Cumulative factor", "number"),
} | SOURCE
_SET_ASIDE_COLUMNS = {name: _PRICE_COLUMNS[name] for name in ("date", "delivered")} | SOURCE


def suffix_of(basis: str) -> str:
    """Tell the sheets of one kind of price from those of the NAVs."""
    return "" if basis == "nav" else f" ({basis})"


class Adjustment:
    """One kind of price of a class. A market price's reinvestment may need the NAVs, `by_nav`."""

    def __init__(
        self, conversions: Conversions, series: Row, as_of: datetime.date, by_nav: "Adjustment | None" = None
    ) -> None:
        calculation: Calculation = conversions.calculation
        self.conversions, self.as_of, self.by_nav = conversions, as_of, by_nav
        noun, suffix = "Market prices" if series["basis"] == "market" else "NAVs", suffix_of(series["basis"])
        self.prices = Sheet(
            f"Prices{suffix}",
            f"{noun}, as delivered and adjusted",
            ["Adjusted price = price × the product of all factors that count on or before its date."],
            _PRICE_COLUMNS,
        )
        self.events = Sheet(
            f"Events{suffix}",
            "Distributions and splits",
            [
                "A split’s factor is new units / old units. A distribution’s is (NAV_ex + D) / NAV_ex.",
                "NAV_ex is as given, or the first price from the ex-date on. Amounts that share it are added.",
            ],
            _EVENT_COLUMNS,
        )
        self.set_aside = Sheet(
            f"Set aside{suffix}",
            f"{noun} that do not count",
            [],
            _SET_ASIDE_COLUMNS | {"why": Column("Why", width=110)},
        )
        self._add_prices([row for row in calculation.where(SQL.prices, basis=series["basis"]) if row["date"] <= as_of])
        actions = calculation.where(PRICES_SQL.events, share_class=series["share_class"], basis=series["basis"])
        self.actions = [
            row for row in actions if self.prices.rows and row["price_date"] <= self.prices.rows[-1]["date"]
        ]
        self._add_events()
        for number, row in enumerate(self.prices.rows):
            at, days = self.prices.at, self.events.whole("day")
            count = f'COUNTIF({days},"<="&{at("date", number)})'
            factor = f"IF({count}=0,1,INDEX({self.events.whole('cumulative')},{count}))" if self.actions else "1"
            row |= {"factor": Formula(factor), "adjusted": Formula(f"{at('price', number)}*{at('factor', number)}")}

    def on(self, column: str, day: str) -> str:
        """Look up a column of the prices by the date in the cell or formula `day`."""
        return f"INDEX({self.prices.whole(column)},MATCH({day},{self.prices.whole('date')},0))"

    def _add_prices(self, rows: list[Row]) -> None:
        merged = len({row["source_class"] for row in rows}) > 1
        terms = itemgetter("source_class", "date", "price_currency", "to_class_units")
        for row in rows:
            field = "market_price" if row["basis"] == "market" else "nav"
            cells = {"date": row["date"], "delivered": row["delivered"]}
            cells |= self.conversions.source(row, "nav", field, row["source_class"], row["date"])
            if row["set_aside"]:
                self.set_aside.add(**cells, why=row["set_aside"])
            else:
                price = self.prices.at("delivered", len(self.prices.rows)) + self.conversions.to_class_units(
                    *terms(row)
                )
                source = row["source_class"] if merged else None
                self.prices.add(**cells, source=source, label=row["label"], price=Formula(price))

    def _add_events(self) -> None:
        at = self.events.at
        for _, group in groupby(self.actions, itemgetter("price_date", "kind", "factor_date", "nav_ex")):
            first, rows = len(self.events.rows), list(group)
            last = first + len(rows) - 1
            for number, row in enumerate(rows, first):
                field = "new_units" if row["kind"] == "split" else "amount"
                cell = field, row["source_class"], row["ex_date"], row[field]
                cells = {name: row[name] for name in ("ex_date", "type")}
                cells |= self.conversions.source(row, "corporate_actions", *cell)
                if row["kind"] == "split":
                    cells |= {"old": row["old_units"], "new": row["new_units"], "day": Formula(at("ex_date", number))}
                    cells["factor"] = Formula(f"{at('new', number)}/{at('old', number)}")
                else:
                    cells |= self._distribution(row, number)
                    if number == last:
                        nav_ex, paid = at("nav_ex", number), at("paid", first, last)
                        cells["factor"] = Formula(f"({nav_ex}+SUM({paid}))/{nav_ex}")
                self.events.add(**cells, cumulative=Formula(f"PRODUCT(1,{at('factor', 0, number)})"))

    def _distribution(self, row: Row, number: int) -> Row:
        at, dates, conversions = self.events.at, self.prices.whole("date"), self.conversions
        terms = row["source_class"], row["ex_date"], row["price_currency"]
        exchange = conversions.exchange(row, row["currency"]) if row["quotes"] else ""
        paid = at("amount", number) + exchange
        paid += conversions.to_class_units(*terms, row["to_class_units"] / (row["exchange_rate"] or 1))
        # NAV_ex is per unit of its own day.
        since = row["ex_date"] - datetime.timedelta(row["per"] == "old_unit")
        paid += self._splits(since, row["price_date"] if row["given_nav"] is None else row["ex_date"])
        nav_ex = self.on("price", at("day", number))
        if row["stated_nav"] is not None:
            giver = number if row["delivered_nav"] is not None else self._giver(row)
            factor = row["stated_nav"] / self.actions[giver]["delivered_nav"]
            stated = at("given", giver) + conversions.to_class_units(*terms, factor)
            if row["given_nav"] is not None:
                nav_ex = stated
            elif row["reinvest_at_nav"]:
                nav_ex = f"MIN({nav_ex},{stated}{self._splits(row['ex_date'], row['price_date'])})"
        elif row["latest_nav_date"] and self.by_nav:
            navs = self.by_nav.prices
            latest = f"LOOKUP({at('day', number)},{navs.whole('date')},{navs.whole('price')})"
            nav_ex = f"MIN({nav_ex},{latest}{self._splits(row['latest_nav_date'], row['price_date'])})"
        return {
            "amount": row["amount"],
            "currency": row["currency"],
            "per": "old unit" if row["per"] == "old_unit" else None,
            "given": row["delivered_nav"],
            "day": Formula(f'INDEX({dates},COUNTIF({dates},"<"&{at("ex_date", number)})+1)'),
            "nav_ex": Formula(nav_ex),
            "paid": Formula(paid),
        }

    def _giver(self, row: Row) -> int:
        """Find the row of the same ex-date whose NAV serves one that gives none."""
        return next(
            n for n, each in enumerate(self.actions) if each["ex_date"] == row["ex_date"] and each["delivered_nav"]
        )

    def _splits(self, after: datetime.date, until: datetime.date) -> str:
        rows = (n for n, row in enumerate(self.actions) if row["kind"] == "split" and after < row["ex_date"] <= until)
        return "".join(f"/{self.events.at('factor', number)}" for number in rows)
