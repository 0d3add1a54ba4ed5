"""The sheet of a series' closing prices and monthly returns, which its figures are computed from."""

import datetime
import re

from fundperf_pipeline.tracing.audit.adjustment import Adjustment, suffix_of
from fundperf_pipeline.tracing.audit.benchmark import Benchmark
from fundperf_pipeline.tracing.audit.conversions import times
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.legs import rate_input
from fundperf_pipeline.tracing.explain.prices import SQL as PRICES_SQL
from fundperf_pipeline.tracing.explain.risk import Window
from fundperf_pipeline.warehouse.connection import Row

_ROLES = {"first": "first price", "latest": "latest price", "requested": "price of the day"}


class Valuations:
    """The closing prices come first, in order. The other prices that periods start or end on follow them."""

    def __init__(self, adjustment: Adjustment, series: Row, as_of: datetime.date) -> None:
        self.adjustment, self.conversions, self.series = adjustment, adjustment.conversions, series
        self.calculation = self.conversions.calculation
        currency = series["currency"]
        suffix = currency + suffix_of(series["basis"])
        self.benchmark = Benchmark(self.conversions, series, as_of, suffix)
        self.sheet = Sheet(
            f"Months {suffix}",
            f"Closing prices and returns in {currency}",
            [
                "r is the fund’s return, b the benchmark’s and f the money market’s: simple, or in logs.",
                "The money market earns the rate of the closing price before, act/360, or act/365 in GBP.",
            ],
            {
                "role": Column("For", width=15),
                "date": Column("Price’s date", "date"),
                "value": Column("Adjusted price", "number", 16),
                "ours": Column("Ours", "number", 16),
                "benchmark": Column("Benchmark", "number"),
                "reason": Column("Why there is none", width=60),
            },
        )
        self.row_of: dict[int, int] = {}
        points = [p for p in self.calculation.where(PRICES_SQL.points, series=series["series"]) if p["day"] <= as_of]
        closings = [point for point in points if point["role"] == "month_end"]
        closings.sort(key=lambda point: (point["position"] % series["step"], point["position"]))
        others = [p for p in points if p["role"] == "first" or (p["role"] != "month_end" and p["day"] == as_of)]
        for point in closings + sorted(others, key=lambda point: point["price_date"] or as_of):
            self._add_point(point)

    def returns(self, letter: str, window: Window, start: int) -> str:
        """Add a window's monthly returns r, b or f, or a = r − b, in its standard's kind. Returns their column."""
        at, in_logs, currency = self.sheet.at, window.sums["in_logs"], window.sums["rate_currency"]
        heading = {"a": "r − b", "f": f"f in {currency}"}.get(letter, letter) + ", log" * in_logs
        name = re.sub(r"\W", "_", heading)
        r, b = (self.returns(each, window, start) for each in "rb") if letter == "a" else ("", "")
        column = self.earned(window, start) if letter == "f" else "benchmark" if letter == "b" else "value"
        self.sheet.columns[name] = Column(heading, "number", 10)
        for row in range(start + 1, start + len(window.months)):
            growth = at(column, row) + ("" if letter == "f" else f"/{at(column, row - 1)}")
            formula = f"{at(r, row)}-{at(b, row)}" if letter == "a" else f"LN({growth})" if in_logs else f"{growth}-1"
            self.sheet.rows[row][name] = Formula(formula)
        return name

    def earned(self, window: Window, start: int) -> str:
        """Add the rates of a window's money market, and return the column of its monthly growth."""
        at, currency = self.sheet.at, window.sums["rate_currency"]
        rate, earned, source = (f"{name}_{currency}" for name in ("rate", "earned", "source"))
        self.sheet.columns |= {
            rate: Column(f"{currency} rate in %", "input", 9),
            earned: Column(f"{currency} money market’s growth", "number", 15),
            source: Column(f"{currency} rate’s file and line", width=36),
        }
        for row, quote in enumerate(window.rates, start + 1):
            days = f"({at('date', row)}-{at('date', row - 1)})"
            self.sheet.rows[row] |= {
                rate: quote["rate_pct"],
                earned: Formula(f"1+{at(rate, row)}*{days}/{100 * quote['year_days']}"),
                source: rate_input(self.conversions.calculation, quote).place(),
            }
        return earned

    def drawdowns(self, column: str, period: str, first: int, last: int) -> str:
        """Add the column of a window's falls from its peak so far, and return its range."""
        name, at = f"{column}_fall_{period}", self.sheet.at
        whose = "Drawdown" if column == "value" else "Benchmark’s drawdown"
        self.sheet.columns[name] = Column(f"{whose} {period}", "number")
        for row in range(first, last + 1):
            self.sheet.rows[row][name] = Formula(f"{at(column, row)}/MAX({at(column, first, row)})-1")
        return at(name, first, last)

    def trough(self, column: str, period: str, row: int, formula: str) -> str:
        """Add the date of a window's deepest fall to its last row, and return that cell."""
        name = f"{column}_trough_{period}"
        self.sheet.columns[name] = Column(f"{'Trough' if column == 'value' else 'Benchmark’s trough'} {period}", "date")
        self.sheet.rows[row][name] = Formula(formula)
        return self.sheet.at(name, row)

    def _add_point(self, point: Row) -> None:
        number, role = len(self.sheet.rows), point["role"]
        name = f"{point['day']:%Y-%m}" if role == "month_end" else _ROLES.get(role, f"start of {role}")
        cells = {"role": name, "date": point["price_date"], "ours": point["value"], "reason": point["sentence"]}
        if point["value"] is not None:
            value = self.adjustment.on("adjusted", self.sheet.at("date", number)) + times(point["unlinking"])
            cells["value"] = Formula(value + self.conversions.exchange(point, point["price_currency"]))
        self.row_of[point["point"]] = self.sheet.add(**cells, benchmark=self.benchmark.value_on(point["price_date"]))
