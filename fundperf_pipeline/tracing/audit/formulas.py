"""Each figure as a spreadsheet formula over the sheet of closing prices."""

from fundperf_pipeline.tracing.audit.valuations import Valuations
from fundperf_pipeline.tracing.explain.calculation import span_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.tracing.explain.returns import RETURN_METRICS, period_of
from fundperf_pipeline.tracing.explain.risk import RISK_METRICS


def formula_of(key: FigureKey, valuations: Valuations, load: str, payment: str) -> str | None:
    """`load` and `payment` are the cells of those terms. None for a figure that the workbook does not recompute."""
    if key.subject not in ("fund", "benchmark"):
        return None
    if key.metric in RETURN_METRICS or key.metric == "investment_return":
        return _return(key, valuations, load, payment)
    return _risk(key, valuations) if key.metric in RISK_METRICS else None


def _return(key: FigureKey, valuations: Valuations, load: str, payment: str) -> str | None:
    calculation, at = valuations.calculation, valuations.sheet.at
    period, column = period_of(calculation, key), "benchmark" if key.subject == "benchmark" else "value"
    start, end = valuations.row_of[period["start_point"]], valuations.row_of[period["end_point"]]
    growth, months = f"{at(column, end)}/{at(column, start)}", period["months"]
    if key.metric == "return_pa":
        power = f"12/{months}" if calculation.is_by_root(key) else f"365/({at('date', end)}-{at('date', start)})"
        return f"100*(({growth})^({power})-1)"
    if key.metric == "return_after_load":
        return f"100*({growth}/(1+{load}/100)-1)"
    if key.metric.startswith("savings_plan"):
        if end - start != months:
            return None
        value = f"SUMPRODUCT({payment}/{at(column, start, end - 1)})/(1+{load}/100)*{at(column, end)}"
        if key.metric == "savings_plan_value":
            return value
        # RATE needs a start near the result, and is imprecise at zero.
        multiple = f"({value}/{payment}/{months})"
        rate = f"RATE({months},-1,0,{months}*{multiple},1,{multiple}^(2/{months + 1})-1)"
        return f"IF(ABS({multiple}-1)<1E-9,0,100*((1+{rate})^12-1))"
    return f"100*({growth}-1)"


def _risk(key: FigureKey, valuations: Valuations) -> str | None:
    calculation, at, series = valuations.calculation, valuations.sheet.at, valuations.series
    window = calculation.one(
        "risk_windows", series=series["series"], as_of=key.as_of, span=span_of(key.period), standard=key.standard
    )
    ends = (calculation.one("monthly_returns", slot=window[slot]) for slot in ("start_slot", "end_slot"))
    start, end = (valuations.row_of[month["point"]] for month in ends)
    is_oekb, own = key.standard == "oekb", "benchmark" if key.subject == "benchmark" else "value"
    power = f"365/({at('date', end)}-{at('date', start)})" if is_oekb else f"12/{window['months']}"

    def months(column: str) -> str:
        return at(column, start + 1, end)

    def annual(column: str) -> str:
        return f"(({at(column, end)}/{at(column, start)})^({power})-1)"

    def deviation(column: str) -> str:
        return f"(STDEV({months(column)})*SQRT({window['per_year']}))"

    if key.metric == "max_drawdown":
        return f"100*MIN({valuations.drawdowns(own, key.period, start, end)})"
    if key.metric == "recovery_days":
        falls, dates = valuations.drawdowns(own, key.period, start, end), at("date", start, end)
        # The first date that meets a condition: every other one is pushed a million days on.
        trough = f"SUMPRODUCT(MIN({dates}+1E6*({falls}>MIN({falls})+1E-12)))"
        cell = valuations.trough(own, key.period, end, trough)
        return f"SUMPRODUCT(MIN({dates}+1E6*(({dates}<{cell})+({falls}<-1E-12))))-{cell}"
    volatility = deviation("b" if own == "benchmark" else "l" if is_oekb else "r")
    risk_free = f"(PRODUCT({months('earned_' + ('EUR' if is_oekb else key.currency))})^({power})-1)"
    beta = f"SLOPE({months('r')},{months('b')})"
    return {
        "expected_return": f"100*AVERAGE({months('l')})",
        "expected_return_pa": f"100*12*AVERAGE({months('l')})",
        "volatility": f"100*{volatility}",
        "positive_months": f"100*SUMPRODUCT(--({months('l')}>1E-12))/COUNT({months('l')})",
        "risk_adjusted_return": f"{annual(own)}/{volatility}",
        "risk_free_pa": f"100*{risk_free}",
        "sharpe": f"({annual(own)}-{risk_free})/{volatility}",
        "tracking_error": f"100*{deviation('a')}",
        "information_ratio": f"({annual('value')}-{annual('benchmark')})/{deviation('a')}",
        "beta": beta,
        "jensen_alpha": f"100*({annual('value')}-{risk_free}-{beta}*({annual('benchmark')}-{risk_free}))",
    }.get(key.metric)
