"""The sheet of a series' closing prices and monthly returns, which its figures are computed from."""

import datetime
from itertools import pairwise

from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.benchmark import Benchmark
from fundperf_pipeline.tracing.audit.conversions import times
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet
from fundperf_pipeline.warehouse.connection import Row

_ROLES = {"first": "first price", "latest": "latest price", "requested": "price of the day"}


class Valuations:
    """The closing prices come first, in order. The other prices that periods start or end on follow them."""

    def __init__(self, adjustment: Adjustment, series: Row, as_of: datetime.date) -> None:
        self.adjustment, self.conversions, self.series = adjustment, adjustment.conversions, series
        self.calculation = self.conversions.calculation
        currency, logs = series["currency"], self.calculation.setting("oak_returns") == "log"
        suffix = currency + (" (market)" if series["basis"] == "market" else "")
        self.benchmark = Benchmark(self.conversions, series, as_of, suffix)
        has_risk = "oekb" in series["standards"] or "oak" in series["standards"]
        self._oak_return = "LN({})" if logs else "{}-1"
        self.sheet = Sheet(
            f"Months {suffix}",
            f"Closing prices and returns in {currency}",
            [
                f"r is the fund’s and b the benchmark’s {'log' if logs else 'simple'} return (OAK); l is the fund’s log"
                " return (OeKB).",
                "The money market earns the rate of the closing price before, act/360.",
            ],
            {
                "role": Column("For", width=15),
                "date": Column("Price’s date", "date"),
                "value": Column("Adjusted price", "number", 16),
                "ours": Column("Ours", "number", 16),
                **{letter: Column(letter, "number", 10) for letter in "rl"},
                "benchmark": Column("Benchmark", "number"),
                "b": Column("b", "number", 10),
                "a": Column("r − b", "number", 10),
            },
        )
        self.row_of: dict[int, int] = {}
        points = [p for p in self.calculation.where("explain/points", series=series["series"]) if p["day"] <= as_of]
        closings = [point for point in points if point["role"] == "month_end"]
        closings.sort(key=lambda point: (point["position"] % series["step"], point["position"]))
        others = [p for p in points if p["role"] == "first" or (p["role"] != "month_end" and p["day"] == as_of)]
        for point in closings + sorted(others, key=lambda point: point["price_date"] or as_of):
            self._add_point(point)
        for before, point in pairwise(closings):
            if has_risk and point["day"] > before["day"]:
                self._add_returns(before, point)
        self.sheet.columns["reason"] = Column("Why there is none", width=60)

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
        cells = {"role": name, "date": point["price_date"], "ours": point["value"], "reason": point["reason"]}
        if point["value"] is not None:
            value = self.adjustment.on("adjusted", self.sheet.at("date", number)) + times(point["unlinking"])
            cells["value"] = Formula(value + self.conversions.exchange(point, point["price_currency"]))
        self.row_of[point["point"]] = self.sheet.add(**cells, benchmark=self.benchmark.value_on(point["price_date"]))

    def _add_returns(self, before: Row, point: Row) -> None:
        number, at, rows = self.row_of[point["point"]], self.sheet.at, self.sheet.rows
        if rows[number]["benchmark"] and rows[number - 1]["benchmark"]:
            growth = f"{at('benchmark', number)}/{at('benchmark', number - 1)}"
            rows[number]["b"] = Formula(self._oak_return.format(growth))
        if before["value"] and point["value"]:
            growth = f"{at('value', number)}/{at('value', number - 1)}"
            rows[number] |= {"r": Formula(self._oak_return.format(growth)), "l": Formula(f"LN({growth})")}
            if "b" in rows[number]:
                rows[number]["a"] = Formula(f"{at('r', number)}-{at('b', number)}")
        if not point["price_date"]:
            return
        for currency in dict.fromkeys(("EUR", self.series["currency"])):
            for rate in self.calculation.where(
                "explain/money_market_rates", currency=currency, day=before["price_date"]
            ):
                source, days = self.conversions.source(rate), f"({at('date', number)}-{at('date', number - 1)})"
                self.sheet.columns |= {
                    f"rate_{currency}": Column(f"{currency} rate in %", "input", 9),
                    f"earned_{currency}": Column(f"{currency} money market’s growth", "number", 15),
                    f"source_{currency}": Column(f"{currency} rate’s file and line", width=36),
                }
                rows[number] |= {
                    f"rate_{currency}": rate["rate_pct"],
                    f"earned_{currency}": Formula(f"1+{at(f'rate_{currency}', number)}*{days}/36000"),
                    f"source_{currency}": f"{source['file']}, line {source['line']}",
                }
