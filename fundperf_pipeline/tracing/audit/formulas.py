"""Each figure as a spreadsheet formula over the sheet of closing prices."""

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.audit.valuations import Valuations
from fundperf_pipeline.tracing.explain.explanation import OPERAND, FigureKey
from fundperf_pipeline.tracing.explain.returns import RETURN_METRICS, period_of
from fundperf_pipeline.tracing.explain.risk import DRAWDOWNS, RISK_METRICS, window_of


def formula_of(key: FigureKey, valuations: Valuations, load: str, payment: str) -> str | None:
    """Write a figure's formula, if the workbook recomputes it. `load` and `payment` are the cells of those terms."""
    if key.subject not in ("fund", "benchmark"):
        return None
    if key.metric in RISK_METRICS:
        return _risk(key, valuations)
    is_return = key.metric in RETURN_METRICS or METRICS[key.metric].spreadsheet
    return _return(key, valuations, load, payment) if is_return else None


def _return(key: FigureKey, valuations: Valuations, load: str, payment: str) -> str | None:
    calculation, at = valuations.calculation, valuations.sheet.at
    period, column = period_of(calculation, key), "benchmark" if key.subject == "benchmark" else "value"
    start, end = valuations.row_of[period["start_point"]], valuations.row_of[period["end_point"]]
    growth, months = f"{at(column, end)}/{at(column, start)}", period["months"]
    if key.metric == "return_pa":
        power = f"12/{months}" if calculation.is_by_root(key) else f"365/({at('date', end)}-{at('date', start)})"
        return f"100*(({growth})^({power})-1)"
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
    return METRICS[key.metric].spreadsheet.format(growth=growth, load=load)


def _risk(key: FigureKey, valuations: Valuations) -> str | None:
    window, at = window_of(valuations.calculation, key), valuations.sheet.at
    sums, own = window.sums, "benchmark" if key.subject == "benchmark" else "value"
    start, end = (valuations.row_of[window.months[month]["point"]] for month in (0, -1))
    if key.metric in DRAWDOWNS:
        falls, dates = valuations.drawdowns(own, key.period, start, end), at("date", start, end)
        if key.metric == "max_drawdown":
            return f"100*MIN({falls})"
        # The first date that meets a condition: every other one is pushed a million days on.
        trough = f"SUMPRODUCT(MIN({dates}+1E6*({falls}>MIN({falls})+1E-12)))"
        cell = valuations.trough(own, key.period, end, trough)
        return f"SUMPRODUCT(MIN({dates}+1E6*(({dates}<{cell})+({falls}<-1E-12))))-{cell}"
    power = f"12/{sums['months']}" if sums["risk_by_root"] else f"365/({at('date', end)}-{at('date', start)})"
    constants = {"per_year": str(sums["per_year"]), "STDEV": "STDEVP" if sums["divisor"] == sums["n"] else "STDEV"}

    def operand(name: str) -> str:
        if name in METRICS:
            return f"({spelled(name)})"
        if name in ("R", "B"):
            column = own if name == "R" else "benchmark"
            return f"(({at(column, end)}/{at(column, start)})^({power})-1)"
        if name == "F":
            return f"(PRODUCT({at(valuations.earned(window, start), start + 1, end)})^({power})-1)"
        letter = "b" if (name, own) == ("r", "benchmark") else name
        return constants.get(name) or at(valuations.returns(letter, window, start), start + 1, end)

    def spelled(metric: str) -> str:
        return OPERAND.sub(lambda found: operand(found[1]), METRICS[metric].spreadsheet)

    return spelled(key.metric) or None
