"""The sheets that chain a benchmark from its indices' levels, and compound its money markets."""

import datetime
from itertools import groupby

from fundperf_pipeline.tracing.audit.conversions import Conversions, times
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.benchmarks import SQL as BENCHMARKS_SQL
from fundperf_pipeline.tracing.explain.calculation import SQL as CALCULATION_SQL
from fundperf_pipeline.tracing.explain.legs import hedge_rates, onward_of, rate_input
from fundperf_pipeline.warehouse.connection import Row

_CASH_COLUMNS = {
    "index": Column("Index"),
    "date": Column("Date", "date"),
    "rate": Column("Rate in %", "input"),
    "level": Column("Level", "number", 16),
} | SOURCE
_COLUMNS = {
    "day": Column("Day", "date"),
    "valid_from": Column("Benchmark from", "date"),
    "index": Column("Index", width=20),
    "weight": Column("Weight", "input", 8),
    "level_date": Column("Level’s date", "date"),
    "delivered": Column("As delivered", "input"),
    "label": Column("Currency", width=9),
    "level": Column("In the figure’s currency", "number", 16),
    "spread": Column("Spread in %", "input", 8),
    "own_rate": Column("Hedge: class’s rate in %", "input"),
    "index_rate": Column("Hedge: index’s rate in %", "input"),
    "onward": Column("From the class’s currency", "number"),
    "part": Column("Weight × growth", "number"),
    "growth": Column("Growth since rebalancing", "number"),
    "value": Column("Chained value", "number"),
    **SOURCE,
    "weight_source": Column("Weight’s file and line", width=42),
    "rate_sources": Column("Hedge rates’ files and lines", width=70),
}


class Benchmark:
    def __init__(self, conversions: Conversions, series: Row, as_of: datetime.date, suffix: str) -> None:
        self.conversions, self.share_class = conversions, series["share_class"]
        self.sheet = Sheet(
            f"Benchmark {suffix}",
            f"The benchmark in {series['currency']}, on the class’s own price dates",
            ["A blend is rebalanced at every closing price. A new benchmark is chained at the day before."],
            _COLUMNS,
        )
        self._legs: dict[tuple[datetime.date, datetime.date, str], int] = {}
        self._days: dict[datetime.date, int] = {}
        rows = conversions.calculation.where(BENCHMARKS_SQL.benchmark_levels, series=series["series"])
        rows = [row for row in rows if row["day"] <= as_of]
        self.cash, self._rows = Cash(conversions, rows, suffix), rows
        if any(row["is_hedged"] for row in rows):
            self.sheet.notes.append(
                "A hedged index’s level is in the class’s currency. It is hedged anew at each closing price."
            )
        for _, legs in groupby(rows, lambda row: row["day"]):
            self._add_day(list(legs))

    def value_on(self, day: datetime.date | None) -> Formula | None:
        return Formula(self.sheet.at("value", self._days[day])) if day in self._days else None

    def _add_day(self, legs: list[Row]) -> None:
        at, link, first = self.sheet.at, legs[0], len(self.sheet.rows)
        for leg in legs:
            self._add_leg(leg)
        grown = [leg for leg in legs if leg["valid_from"] == link["valid_from"]]
        last, value = first + len(grown) - 1, "1"
        if link["anchor"]:
            value = at("value", self._days[link["anchor"]])
        # The chain goes on across a link that cannot be computed. No figure spans one.
        if link["anchor"] and link["growth"] is not None:
            for number, leg in enumerate(grown, first):
                before = self._legs[link["anchor"], leg["valid_from"], leg["index"]]
                self.sheet.rows[number]["part"] = Formula(f"{at('weight', number)}*{self._growth(before, number)}")
            growth = f"SUM({at('part', first, last)})/SUM({at('weight', first, last)})"
            self.sheet.rows[last]["growth"] = Formula(growth)
            value += f"*{at('growth', last)}"
        self.sheet.rows[last]["value"] = Formula(value)
        self._days[link["day"]] = last

    def _growth(self, before: int, number: int) -> str:
        """Write the formula of a leg's growth between two rows."""
        at, earlier = self.sheet.at, self._rows[before]
        growth, days = f"{at('level', number)}/{at('level', before)}", f"({at('day', number)}-{at('day', before)})"
        if earlier["is_hedged"]:
            own = f"({at('delivered', number)}/{at('delivered', before)})"
            gained, paid = (
                f"(1+{at(f'{side}_rate', before)}*{days}/{100 * earlier[f'{side}_year']})" for side in ("own", "index")
            )
            growth = f"(({own}-1)*{growth}/{own}+{gained}/{paid})"
        if earlier["onward"] is not None:
            growth += f"*{at('onward', number)}/{at('onward', before)}"
        return growth + (f"*(1+{at('spread', number)}/100)^({days}/365)" if earlier["spread_pct"] else "")

    def _add_leg(self, leg: Row) -> None:
        conversions, number = self.conversions, len(self.sheet.rows)
        cells = {
            name: leg[name] for name in ("day", "valid_from", "index", "weight", "level_date", "delivered", "label")
        }
        if leg["level"] is not None:
            scale = times(leg["level"] / leg["delivered"] / leg["exchange_rate"])
            level = self.sheet.at("delivered", number) + scale + conversions.exchange(leg, leg["index_currency"])
            cells["level"] = Formula(level)
            if leg["cash_date"]:
                cells["delivered"] = self.cash.level(leg, self.sheet.at("level_date", number))
            else:
                cells |= conversions.source(leg, "index_levels", "level", leg["index"], leg["level_date"])
        if leg["onward"] is not None:
            rate = conversions.exchange(onward_of(leg), leg["own_currency"])
            cells["onward"] = Formula(f"1{rate}{times(leg['onward'] / (leg['onward_rate'] or 1))}")
        if leg["is_hedged"] and leg["anchors"] and not leg["unhedgeable"]:
            rates = hedge_rates(conversions.calculation, leg)
            cells |= {"own_rate": rates[0]["rate_pct"], "index_rate": rates[1]["rate_pct"]}
            cells["rate_sources"] = "; ".join(rate_input(conversions.calculation, rate).place() for rate in rates)
        terms = {"share_class": self.share_class, "valid_from": leg["valid_from"], "index": leg["index"]}
        row = conversions.calculation.one("benchmarks", **terms)
        source = conversions.place_of(row, "benchmarks", "weight", self.share_class, leg["valid_from"], row["weight"])
        self.sheet.add(**cells, spread=leg["spread_pct"], weight_source=source)
        self._legs[leg["day"], leg["valid_from"], leg["index"]] = number


class Cash:
    """`legs` are all those that will be asked for."""

    def __init__(self, conversions: Conversions, legs: list[Row], suffix: str) -> None:
        note = "Each rate is earned from its day to the next one’s, act/360, or act/365 in GBP."
        self.sheet = Sheet(f"Cash {suffix}", "Money markets, compounded from 100", [note], _CASH_COLUMNS)
        self._rows: dict[tuple[str, object], int] = {}
        for index in sorted({leg["index"] for leg in legs if leg["cash_date"]}):
            days = [leg["cash_date"] for leg in legs if leg["index"] == index and leg["cash_date"]]
            first, last, before = min(days), max(days), None
            for rate in conversions.calculation.where(CALCULATION_SQL.cash_rates, index=index):
                if first <= rate["rate_date"] <= last:
                    day = self.sheet.at("date", len(self.sheet.rows))
                    level = "100" if before is None else self._grown(before, day, rate["year_days"])
                    cells = {"index": index, "date": rate["rate_date"], "rate": rate["rate_pct"]}
                    cells |= conversions.source(rate, "rates", "rate_pct", rate["currency"], rate["rate_date"])
                    before = self.sheet.add(**cells, level=Formula(level))
                    self._rows[index, rate["rate_date"]] = before

    def level(self, leg: Row, day: str) -> Formula:
        """Write the formula of the level on the date in the cell `day`."""
        return Formula(self._grown(self._rows[leg["index"], leg["cash_date"]], day, leg["index_year"]))

    def _grown(self, row: int, day: str, year_days: int) -> str:
        at = self.sheet.at
        return f"{at('level', row)}*(1+{at('rate', row)}*({day}-{at('date', row)})/{100 * year_days})"
