"""The risk figures of a fund, an index or a benchmark, under any convention."""

import datetime
import math
from functools import cached_property

from fundperf_pipeline.standards.catalogue import METRICS, metrics_of
from fundperf_pipeline.tracing.explain.benchmarks import benchmark_growth, benchmark_inputs
from fundperf_pipeline.tracing.explain.calculation import SQL, Calculation, shared, span_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, SeriesTable
from fundperf_pipeline.tracing.explain.legs import rate_input
from fundperf_pipeline.tracing.explain.prices import fund_growth, fund_inputs
from fundperf_pipeline.tracing.explain.working import NotComputed, Working, by_entry
from fundperf_pipeline.warehouse.connection import Row

RISK_METRICS = metrics_of("risk", "relative")
DRAWDOWNS = ("max_drawdown", "recovery_days")


class Window:
    """A series' months between two closing prices. `sums` is its row of risk_windows, which has the conventions."""

    def __init__(self, calculation: Calculation, series: int, as_of: datetime.date, span: str, standard: str) -> None:
        self.calculation, self.series = calculation, calculation.one("series", series=series)
        self._key = {"series": series, "as_of": as_of, "span": span, "standard": standard}
        self._figures_key = {name: self.series[name] for name in ("share_class", "currency")}
        self._figures_key |= {"as_of": as_of, "span": span, "definition": calculation.standards[standard].definition}
        self.sums = calculation.one("risk_windows", **self._key)
        self.slots = range(self.sums["start_slot"], self.sums["end_slot"] + 1)
        self.months = calculation.each("monthly_returns", "slot", self.slots)

    @cached_property
    def fund(self) -> Row:
        row = self.sums | self.calculation.one("risk", **self._figures_key, subject=self.series["subject"])
        return row | {"days": (row["end_date"] - row["start_date"]).days}

    @cached_property
    def benchmark(self) -> Row:
        moments = self.calculation.one("benchmark_moments", **self._key)
        return self.fund | moments | self.calculation.one("benchmark_risk", **self._figures_key)

    @cached_property
    def benchmark_months(self) -> list[Row]:
        return self.calculation.each("benchmark_months", "slot", self.slots)

    @cached_property
    def rates(self) -> list[Row]:
        currency, days = self.sums["rate_currency"], (month["previous_date"] for month in self.months[1:])
        return [self.calculation.one(SQL.money_market_rates, currency=currency, day=day) for day in days]

    def growth(self, symbol: str) -> Working:
        """Derive the benchmark's G_b, or else the fund's A₀ and A₁."""
        if symbol != "G_b":
            return fund_growth(self.calculation, self.months[0]["point"], self.months[-1]["point"])
        days = self.sums["start_date"], self.sums["end_date"]
        return benchmark_growth(self.calculation, self.series["series"], *days, self.benchmark["benchmark_growth"])

    def marks(self, subject: str) -> Row:
        sums, is_benchmark = self.sums, subject == "benchmark"
        return {
            "r": "b" if is_benchmark else "l" if sums["in_logs"] else "r",
            "R": "B" if is_benchmark else "R",
            "power": "12 / {m}" if sums["risk_by_root"] else "365 / {d}",
            "divisor": "{n}" if sums["divisor"] == sums["n"] else "({n} − 1)",
            "per_year": sums["per_year"],
        }

    def drawdown(self, result: Row, metric: str, *, of_benchmark: bool) -> Working:
        if result["max_drawdown"] is None:
            raise NotComputed(metric)
        working, ends = Working(), {name: self.sums[name] for name in ("start_slot", "end_slot")}
        found = self.calculation.one("benchmark_drawdowns" if of_benchmark else "fund_drawdowns", **ends)
        path = self.benchmark_months if of_benchmark else self.months
        until_trough = path[: found["trough_slot"] - ends["start_slot"] + 1]
        peak, trough = max(until_trough, key=lambda month: month["value"]), until_trough[-1]
        working.number("peak", "peak", peak["value"], peak["price_date"])
        working.number("trough", "trough", trough["value"], trough["price_date"])
        working.percent("max_drawdown", "MDD", "{trough} / {peak} − 1", result["max_drawdown"])
        if metric == "recovery_days" and result[metric] is not None:
            day = trough["price_date"] + datetime.timedelta(result[metric])
            working.number("recovery", "back", next(m["value"] for m in path if m["price_date"] == day), day)
            working.number(metric, "days", result[metric])
        return working

    def table(self, cites: list[str]) -> SeriesTable:
        in_logs, months = self.sums["in_logs"], self.months
        columns: dict[str, list[object]] = {"date": [month["price_date"] for month in months]}

        def returns(rows: list[Row]) -> list[float]:
            return [math.log(row["growth"]) if in_logs else row["growth"] - 1 for row in rows[1:]]

        if "fund" in cites:
            columns["A"] = [month["value"] for month in months]
            columns["r"] = [None, *(month["growth"] - 1 for month in months[1:])]
            if in_logs:
                columns["l = ln(1 + r)"] = [None, *returns(months)]
        if "benchmark" in cites:
            columns["benchmark"] = [month["value"] for month in self.benchmark_months]
            columns["b, in logs" if in_logs else "b"] = [None, *returns(self.benchmark_months)]
            if "fund" in cites:
                pairs = zip(returns(months), returns(self.benchmark_months), strict=True)
                columns[f"a = {'l' if in_logs else 'r'} − b"] = [None, *(r - b for r, b in pairs)]
        if "rates" in cites:
            earned = self.calculation.where("money_market_months", rate_currency=self.sums["rate_currency"])
            by_slot = {row["slot"]: row["earned"] for row in earned}
            columns["rate %"] = [None, *(row["rate_pct"] for row in self.rates)]
            heading = f"e = 1 + rate × days / {100 * self.rates[0]['year_days']}"
            columns[heading] = [None, *(by_slot[slot] for slot in self.slots[1:])]
        return SeriesTable(tuple(columns), list(zip(*columns.values(), strict=True)))


@shared
def _inputs(calculation: Calculation, window: Window, cited: str) -> list[Input]:
    if cited == "fund":
        return fund_inputs(calculation, tuple(month["point"] for month in window.months))
    if cited == "benchmark":
        days = [month["price_date"] for month in window.months]
        return benchmark_inputs(calculation, window.series["series"], days, window.benchmark["benchmark_growth"])
    return calculation.listed(rate_input(calculation, rate) for rate in window.rates)


_window = shared(Window)


def window_of(calculation: Calculation, key: FigureKey) -> Window:
    return _window(calculation, calculation.series_of(key)["series"], key.as_of, span_of(key.period), key.standard)


def explain_risk(calculation: Calculation, key: FigureKey) -> Working:
    window, metric = window_of(calculation, key), METRICS[key.metric]
    cites = ["benchmark" if (each, key.subject) == ("fund", "benchmark") else each for each in metric.cites]
    row = window.benchmark if "benchmark" in cites else window.fund
    if metric.model:
        row = row | calculation.result(metric.model, key)
    if key.metric in DRAWDOWNS:
        working = window.drawdown(row, key.metric, of_benchmark=key.subject == "benchmark")
    else:
        working = by_entry(metric, row, window.growth, **window.marks(key.subject))
    working.inputs = [each for cited in cites for each in _inputs(calculation, window, cited)]
    if calculation.in_full:
        if "fund" in cites and "A₁" not in working.symbols:
            # They show how the prices of the table's column A are adjusted.
            working = Working(window.growth("A₁"), working)
        working.table = window.table(cites)
    return working
