"""OeKB's and OAK's risk figures of a fund, an index or a benchmark."""

import datetime
import math
from collections.abc import Iterable
from functools import cached_property

from fundperf_pipeline.tracing.explain.benchmarks import benchmark_growth, benchmark_inputs
from fundperf_pipeline.tracing.explain.calculation import Calculation, NotComputed, shared
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, Table
from fundperf_pipeline.tracing.explain.prices import fund_growth, fund_inputs
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row

AGAINST_BENCHMARK = ("tracking_error", "information_ratio", "beta", "jensen_alpha")
RISK_METRICS = (
    *("expected_return", "expected_return_pa", "volatility", "max_drawdown", "recovery_days", "positive_months"),
    *("risk_adjusted_return", "risk_free_pa", "sharpe", *AGAINST_BENCHMARK),
)
_WITH_RATES = ("risk_free_pa", "sharpe", "jensen_alpha")


class Window:
    """A series' months between two closing prices, and the parts that its figures are put together from."""

    def __init__(self, calculation: Calculation, series: int, as_of: datetime.date, span: str, standard: str) -> None:
        self.calculation = calculation
        self.series = calculation.one("series", series=series)
        self._key = {"series": series, "as_of": as_of, "span": span, "standard": standard}
        self._figures_key = {name: self.series[name] for name in ("share_class", "currency")}
        self._figures_key |= {"as_of": as_of, "span": span, "definition": calculation.standards[standard].definition}
        self.sums = calculation.one("risk_windows", **self._key)
        self.slots = range(self.sums["start_slot"], self.sums["end_slot"] + 1)
        self.months = calculation.each("monthly_returns", "slot", self.slots)

    @cached_property
    def fund(self) -> Row:
        return self.calculation.one("risk", **self._figures_key, subject=self.series["subject"])

    @cached_property
    def benchmark(self) -> Row:
        moments = self.calculation.one("benchmark_moments", **self._key)
        return moments | self.calculation.one("benchmark_risk", **self._figures_key)

    @cached_property
    def benchmark_months(self) -> list[Row]:
        return self.calculation.each("benchmark_months", "slot", self.slots)

    @property
    def adjustment(self) -> Working:
        return fund_growth(self.calculation, self.months[0]["point"], self.months[-1]["point"])

    @cached_property
    def fund_inputs(self) -> list[Input]:
        return fund_inputs(self.calculation, tuple(month["point"] for month in self.months))

    @cached_property
    def benchmark_inputs(self) -> list[Input]:
        days = [month["price_date"] for month in self.months]
        return benchmark_inputs(self.calculation, self.series["series"], days, self._benchmark_growth)

    @cached_property
    def rates(self) -> list[Row]:
        return _rates(self.calculation, self._rate_currency, [month["previous_date"] for month in self.months[1:]])

    @cached_property
    def rate_inputs(self) -> list[Input]:
        days = tuple(month["previous_date"] for month in self.months[1:])
        return _rate_inputs(self.calculation, self._rate_currency, days)

    @property
    def _rate_currency(self) -> str:
        return str(self.sums["rate_currency"])

    @property
    def _benchmark_growth(self) -> float:
        return float(self.benchmark_months[-1]["value"] / self.benchmark_months[0]["value"])

    def annual(self, working: Working, term: str, symbol: str, growth: str, value: float) -> None:
        by_days = not self.sums["risk_by_root"]
        if by_days and "d" not in working.symbols:
            working.given("days", "d", (self.sums["end_date"] - self.sums["start_date"]).days)
        elif not by_days and "m" not in working.symbols:
            working.given("months", "m", self.sums["months"])
        working.percent(term, symbol, growth + ("^(365 / {d}) − 1" if by_days else "^(12 / {m}) − 1"), value)

    def return_pa(self, working: Working) -> None:
        working.take(self.adjustment)
        value = self.sums["return_pa"]
        self.annual(working, "return_pa", "R", "({A₁} / {A₀})", 100 * value)

    def benchmark_pa(self, working: Working) -> None:
        days = self.sums["start_date"], self.sums["end_date"]
        working.take(benchmark_growth(self.calculation, self.series["series"], *days, self._benchmark_growth))
        self.annual(working, "benchmark_pa", "B", "{G_b}", 100 * self.benchmark["benchmark_pa"])

    def risk_free_pa(self, working: Working) -> None:
        growth = self.sums["risk_free_growth"]
        working.given("money_market", "Πe", growth)
        self.annual(working, "risk_free_pa", "F", "{Πe}", self.fund["risk_free_pa"])

    def total(self, working: Working, letter: str) -> None:
        """Of l = ln(1 + r), the fund's r, the benchmark's b, or a = r − b."""
        if "n" not in working.symbols:
            working.given("observations", "n", self.sums["n"])
        working.given("sum", f"Σ{letter}", (self.sums if letter in "lr" else self.benchmark)[f"sum_{letter}"])

    def variance(self, working: Working, letter: str) -> str:
        self.total(working, letter)
        squares = (self.sums if letter in "lr" else self.benchmark)[f"sum_{letter}{letter}"]
        working.given("sum_of_squares", f"Σ{letter}²", squares)
        return f"({{Σ{letter}²}} − ({{Σ{letter}}})^2 / {{n}}) / ({{n}} − 1)"

    def deviation(self, working: Working, term: str, symbol: str, letter: str, value: float) -> None:
        working.percent(term, symbol, f"√({self.variance(working, letter)}) × √{self.sums['per_year']}", value)

    def beta(self, working: Working) -> None:
        moments = self.benchmark
        working.step("deviation", "s_b", f"√({self.variance(working, 'b')})", moments["deviation"])
        self.total(working, "a")
        working.given("sum_of_products", "Σab", moments["sum_ab"])
        formula = "({Σab} − {Σa} × {Σb} / {n}) / ({n} − 1) + {s_b}^2"
        working.step("covariance", "cov", formula, moments["covariance"])
        working.step("beta", "β", "{cov} / {s_b}^2", moments["beta"])

    def drawdown(self, working: Working, metric: str, *, of_benchmark: bool) -> None:
        ends = {name: self.sums[name] for name in ("start_slot", "end_slot")}
        found = self.calculation.one("benchmark_drawdowns" if of_benchmark else "fund_drawdowns", **ends)
        path, result = (self.benchmark_months, self.benchmark) if of_benchmark else (self.months, self.fund)
        until_trough = path[: found["trough_slot"] - ends["start_slot"] + 1]
        peak, trough = max(until_trough, key=lambda month: month["value"]), until_trough[-1]
        working.given("peak", "peak", peak["value"], peak["price_date"])
        working.given("trough", "trough", trough["value"], trough["price_date"])
        working.percent("max_drawdown", "MDD", "{trough} / {peak} − 1", result["max_drawdown"])
        if metric == "recovery_days" and result[metric] is not None:
            day = trough["price_date"] + datetime.timedelta(result[metric])
            working.given("recovery", "back", next(m["value"] for m in path if m["price_date"] == day), day)
            working.given(metric, "days", result[metric])

    def table(self, *, fund: bool, benchmark: bool, rates: bool) -> Table:
        columns: dict[str, list[object]] = {"date": [month["price_date"] for month in self.months]}

        def returns(rows: list[Row]) -> list[float]:
            return [math.log(row["growth"]) if self.sums["in_logs"] else row["growth"] - 1 for row in rows[1:]]

        if fund:
            columns |= {"A": [month["value"] for month in self.months], "r": [None, *returns(self.months)]}
        if benchmark:
            columns["benchmark"] = [month["value"] for month in self.benchmark_months]
            columns["b"] = [None, *returns(self.benchmark_months)]
        if rates:
            columns["rate %"] = [None, *(row["rate_pct"] for row in self.rates)]
        return Table(tuple(columns), list(zip(*columns.values(), strict=True)))


def _rates(calculation: Calculation, currency: str, days: Iterable[datetime.date]) -> list[Row]:
    return [calculation.one("explain/money_market_rates", currency=currency, day=day) for day in days]


@shared
def _rate_inputs(calculation: Calculation, currency: str, days: tuple[datetime.date, ...]) -> list[Input]:
    rows = _rates(calculation, currency, days)
    return calculation.listed(
        calculation.cite(r, "rates", "rate_pct", currency, r["rate_date"], r["rate_pct"]) for r in rows
    )


@shared
def _window(calculation: Calculation, series: int, as_of: datetime.date, span: str, standard: str) -> Window:
    return Window(calculation, series, as_of, span, standard)


def window_of(calculation: Calculation, key: FigureKey) -> Window:
    return _window(calculation, calculation.series_of(key)["series"], key.as_of, key.period, key.standard)


def explain_risk(calculation: Calculation, key: FigureKey) -> Working:
    window, working, metric = window_of(calculation, key), Working(), key.metric
    of_benchmark = key.subject == "benchmark"
    fund, rates = not of_benchmark and metric != "risk_free_pa", metric in _WITH_RATES
    benchmark = of_benchmark or metric in AGAINST_BENCHMARK
    result = window.benchmark if benchmark else window.fund
    if result[{"expected_return_pa": "expected_return", "recovery_days": "max_drawdown"}.get(metric, metric)] is None:
        raise NotComputed(metric)
    if metric in ("max_drawdown", "recovery_days"):
        window.drawdown(working, metric, of_benchmark=of_benchmark)
    elif metric in AGAINST_BENCHMARK:
        _against_benchmark(window, working, metric)
    else:
        _alone(window, working, metric, result, of_benchmark=of_benchmark)
    working.inputs = [
        *(window.fund_inputs if fund else ()),
        *(window.benchmark_inputs if benchmark else ()),
        *(window.rate_inputs if rates else ()),
    ]
    if calculation.in_full:
        if fund and "A₁" not in working.symbols:
            # They show how the prices of the table's column A are adjusted.
            working = Working(window.adjustment, working)
        working.table = window.table(fund=fund, benchmark=benchmark, rates=rates)
    return working


def _alone(window: Window, working: Working, metric: str, result: Row, *, of_benchmark: bool) -> None:
    if metric.startswith("expected_return"):
        window.total(working, "r")
        working.percent("expected_return", "μ", "{Σr} / {n}", result["expected_return"])
        if metric == "expected_return_pa":
            working.percent(metric, "μ_pa", "12 × {μ}", 12 * result["expected_return"])
    elif metric == "positive_months":
        working.given("observations", "n", window.sums["n"])
        working.given("gains", "n₊", window.sums["gains"])
        working.percent(metric, "p", "{n₊} / {n}", result[metric])
    if metric in ("risk_adjusted_return", "sharpe"):
        (window.benchmark_pa if of_benchmark else window.return_pa)(working)
    if metric in ("risk_free_pa", "sharpe"):
        window.risk_free_pa(working)
    if metric in ("volatility", "risk_adjusted_return", "sharpe"):
        letter = "b" if of_benchmark else "r"
        window.deviation(working, "volatility", "σ", letter, result["volatility"])
    if metric == "risk_adjusted_return":
        working.step(metric, "RAP", "{R} / {σ}", result[metric])
    elif metric == "sharpe":
        working.step(metric, "S", "({B} − {F}) / {σ}" if of_benchmark else "({R} − {F}) / {σ}", result[metric])


def _against_benchmark(window: Window, working: Working, metric: str) -> None:
    result = window.benchmark
    if metric in ("information_ratio", "jensen_alpha"):
        window.return_pa(working)
        window.benchmark_pa(working)
    if metric in ("tracking_error", "information_ratio"):
        window.deviation(working, "tracking_error", "TE", "a", result["tracking_error"])
    else:
        window.beta(working)
    if metric == "information_ratio":
        working.step(metric, "IR", "({R} − {B}) / {TE}", result[metric])
    elif metric == "jensen_alpha":
        window.risk_free_pa(working)
        working.percent(metric, "α", "({R} − {F}) − {β} × ({B} − {F})", result[metric])
