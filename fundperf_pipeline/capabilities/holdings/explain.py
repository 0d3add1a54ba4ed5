"""Figures from a group's holdings: durations and the ex-ante tracking error, computed or supplied."""

from collections.abc import Iterable, Iterator

from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.explain.calculation import SQL, Calculation
from fundperf_pipeline.tracing.explain.explanation import FigureKey, Input, SeriesTable
from fundperf_pipeline.tracing.explain.indices import closing_inputs
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row

_BOND_TERMS = ("maturity", "coupon_pct", "coupons_per_year", "yield_pct")


def explain(calculation: Calculation, key: FigureKey) -> Working:
    return (_duration if key.metric.endswith("duration") else _ex_ante)(calculation, key)


def why_absent(calculation: Calculation, key: FigureKey, profile: Row) -> Iterator[str]:
    month = f"{key.as_of:%B %Y}"
    if not calculation.where("month_positions", share_class=key.share_class, as_of=key.as_of):
        yield f"{calculation.lack_of('holdings', key)} Nor is the figure in supplied_figures."
    if key.metric.endswith("duration"):
        yield f"The {key.subject}'s holdings of {month} have no bond: none has a maturity, coupon or yield."
    yield f"The holdings of {month} need an index for each position, and the benchmark needs weights."


def _duration(calculation: Calculation, key: FigureKey) -> Working:
    result = calculation.result("duration_figures", key)
    if supplied := _supplied(calculation, key, result):
        return supplied
    terms = {"share_class": key.share_class, "as_of": key.as_of, "portfolio": key.subject}
    positions, working = calculation.where("month_positions", **terms), Working()
    bonds = sorted(calculation.where("bond_durations", **terms), key=lambda bond: bond["position"])
    column = key.metric.removesuffix("_duration")
    working.number("bonds", "Σw", sum(bond["share"] for bond in bonds))
    working.number("weighted_durations", "Σ(w × D)", sum(bond["share"] * bond[column] for bond in bonds))
    working.step(key.metric, "duration", "{Σ(w × D)}", result["value"])
    working.inputs = _position_inputs(calculation, positions, _BOND_TERMS)
    if calculation.in_full:
        names = ("position", "share", "maturity", "coupon_pct", "frequency", "yield_pct", "macaulay", "modified")
        headings = ("position", "w", "maturity", "coupon %", "coupons a year", "yield %", "Macaulay", "modified")
        rows = [(*(bond[name] for name in names), bond["share"] * bond[column]) for bond in bonds]
        working.table = SeriesTable((*headings, "w × D"), rows)
    return working


def _ex_ante(calculation: Calculation, key: FigureKey) -> Working:
    result = calculation.result("ex_ante_figures", key)
    if supplied := _supplied(calculation, key, result):
        return supplied
    series, terms = calculation.series_of(key)["series"], {"share_class": key.share_class, "as_of": key.as_of}
    in_logs = calculation.one("standards", standard=key.standard)["in_logs"]
    months = calculation.where("active_returns", series=series, in_logs=in_logs, as_of=key.as_of)
    months = sorted(months, key=lambda row: row["month"])
    weights, working = sorted(calculation.where("active_weights", **terms), key=lambda row: row["index"]), Working()
    for row in weights:
        working.symbols |= {"w_fund": row["fund_weight"], "w_benchmark": row["benchmark_weight"]}
        symbol = f"a[{row['index']}]"
        working.step("active_weight", symbol, "{w_fund} − {w_benchmark}", row["active_weight"])
    working.number("observations", "n", len(months))
    working.number("sum", "Σx", sum(row["active_return"] for row in months))
    working.number("sum_of_squares", "Σx²", sum(row["active_return"] ** 2 for row in months))
    working.percent(key.metric, "TE", "√(({Σx²} − ({Σx})^2 / {n}) / ({n} − 1)) × √12", result["value"])
    segments = calculation.where("segment_weights", **terms)
    for portfolio in {row["portfolio"] for row in segments if row["feed"] == "holdings"}:
        positions = calculation.where("month_positions", **terms, portfolio=portfolio)
        working.inputs += _position_inputs(calculation, positions, ("index",))
    for day in {row["date"] for row in segments if row["feed"] == "benchmarks"}:
        working.inputs += calculation.weights(key.share_class, day)
    indices = [row["index"] for row in weights if abs(row["active_weight"]) > 1e-12]
    closings = [
        [calculation.one(SQL.index_closings, series=series, index=index, month=month) for index in indices]
        for month in range(months[0]["month"] - 1, months[-1]["month"] + 1)
    ]
    working.inputs += calculation.listed(closing_inputs(calculation, [row for month in closings for row in month]))
    if calculation.in_full and indices:
        returns = [None, *(row["active_return"] for row in months)]
        rows = [
            (month[0]["price_date"], *(row["value"] for row in month), active)
            for month, active in zip(closings, returns, strict=True)
        ]
        working.table = SeriesTable(("date", *indices, "x = Σ a × index’s return"), rows)
    return working


def _supplied(calculation: Calculation, key: FigureKey, result: Row) -> Working | None:
    rows = calculation.where("supplied_values", share_class=key.share_class, as_of=key.as_of, metric=key.metric)
    if not rows or key.subject != "fund":
        return None
    working, row = Working(), rows[0]
    (working.percent if METRICS[key.metric].unit == "pct" else working.step)(
        key.metric, "supplied", "", result["value"]
    )
    cell = ("value", key.share_class, row["date"], row["value"], key.metric)
    working.inputs.append(calculation.cite(row, "supplied_figures", *cell))
    return working


def _position_inputs(calculation: Calculation, positions: list[Row], fields: Iterable[str]) -> list[Input]:
    size = ("market_value", "accrued_interest") if positions[0]["by_value"] else ("weight",)
    return calculation.listed(
        calculation.cite(row, "holdings", field, row["share_class"], row["date"], row[field], row["position"])
        for row in sorted(positions, key=lambda row: row["line"])
        for field in (*size, *fields)
        if row[field] is not None
    )
