"""What a risk figure would be by the other methods that systems use."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fundperf_pipeline.calculation.kernels import Floats
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.explain.calculation import Calculation
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.prices import SQL as PRICES_SQL
from fundperf_pipeline.tracing.explain.prices import events_between
from fundperf_pipeline.tracing.explain.risk import window_of
from fundperf_pipeline.tracing.reconcile.return_methods import Alternative, described


@dataclass(frozen=True)
class RiskMethod:
    """`values` are the closing prices of the figure's subject, and `years` is the window's length."""

    values: Floats
    benchmark: Floats | None
    years: float
    per_year: int
    risk_free: float
    logs: bool
    lost_degrees: int
    annualises: bool = True
    by_mean: bool = False

    def figure(self, metric: str) -> float:
        r, root = self._returns(self.values), math.sqrt(self.per_year if self.annualises else 1)
        volatility, growth = r.std(ddof=self.lost_degrees) * root, self._annual(self.values)
        figures = {
            "expected_return": 100 * r.mean(),
            "expected_return_pa": 100 * self.per_year * r.mean(),
            "volatility": 100 * volatility,
            "max_drawdown": 100 * (self.values / np.maximum.accumulate(self.values) - 1).min(),
            "positive_months": 100 * (r > 1e-12).mean(),
            "risk_adjusted_return": growth / volatility,
            "sharpe": (growth - self.risk_free) / volatility,
        }
        if self.benchmark is not None:
            b, benchmark_growth = self._returns(self.benchmark), self._annual(self.benchmark)
            tracking_error = (r - b).std(ddof=self.lost_degrees) * root
            beta = np.cov(r, b, ddof=self.lost_degrees)[0, 1] / b.var(ddof=1)
            figures |= {
                "tracking_error": 100 * tracking_error,
                "information_ratio": (growth - benchmark_growth) / tracking_error,
                "beta": beta,
                "jensen_alpha": 100 * (growth - self.risk_free - beta * (benchmark_growth - self.risk_free)),
            }
        return float(figures.get(metric, math.nan))

    def _returns(self, values: Floats) -> Floats:
        growth = values[1:] / values[:-1]
        return np.log(growth) if self.logs else growth - 1

    def _annual(self, values: Floats) -> np.float64:
        if self.by_mean:
            return np.float64(self._returns(values).mean() * self.per_year)
        return np.float64((values[-1] / values[0]) ** (1 / self.years) - 1)


def other_risk_figures(calculation: Calculation, key: FigureKey) -> Iterator[Alternative]:
    window = window_of(calculation, key)
    sums = window.sums
    years = {True: sums["months"] / 12, False: window.fund["days"] / 365}

    def path(*, of_benchmark: bool) -> Floats:
        return np.array([month["value"] for month in (window.benchmark_months if of_benchmark else window.months)])

    ours = RiskMethod(
        path(of_benchmark=key.subject == "benchmark"),
        path(of_benchmark=True) if "benchmark" in METRICS[key.metric].cites else None,
        years[sums["risk_by_root"]],
        sums["per_year"],
        (window.fund["risk_free_pa"] or 0) / 100,
        sums["in_logs"],
        sums["n"] - sums["divisor"],
    )
    own, other = ("the n-th root", "365/d") if sums["risk_by_root"] else ("365/d", "the n-th root")
    annualised = f"The return is annualised by {other}; {key.standard} takes {own}."
    methods = [*_other_methods(ours), (replace(ours, years=years[not sums["risk_by_root"]]), annualised)]
    if key.subject == "fund":
        ends = [calculation.one(PRICES_SQL.points, point=window.months[at]["point"]) for at in (0, -1)]
        events = events_between(calculation, *ends)
        paid = [event for event in events if event.actions[0]["kind"] != "split"]
        missed = [([event], described(event)) for event in events] + [(paid, "all distributions")]
        for some, what in missed:
            factors = [math.prod(e.factor for e in some if e.day <= month["price_date"]) for month in window.months]
            methods.append((replace(ours, values=ours.values / np.array(factors)), f"It misses {what}."))
    with np.errstate(all="ignore"):
        return iter([(method.figure(key.metric), how) for method, how in methods])


def _other_methods(ours: RiskMethod) -> Iterator[tuple[RiskMethod, str]]:
    lost = 1 - ours.lost_degrees
    divisor = "It divides by n − 1; we divide by n." if lost else "It divides by n; we divide by n − 1."
    kind = "It takes {} returns; we take {} returns.".format(*(("simple", "log") if ours.logs else ("log", "simple")))
    yield replace(ours, lost_degrees=lost), divisor
    yield replace(ours, logs=not ours.logs), kind
    yield replace(ours, logs=not ours.logs, lost_degrees=lost), f"{kind} {divisor}"
    yield replace(ours, annualises=False), "The standard deviation is not annualised."
    yield replace(ours, by_mean=True), "The annual return is a multiple of the mean; ours is compounded."
    yield replace(ours, risk_free=0), "It leaves out the risk-free rate."
    if len(ours.values) > 3:
        later = replace(
            ours,
            values=ours.values[1:],
            benchmark=None if ours.benchmark is None else ours.benchmark[1:],
            years=ours.years * (1 - 1 / (len(ours.values) - 1)),
        )
        yield later, "It starts one closing price later: ours includes the price that starts the period."
