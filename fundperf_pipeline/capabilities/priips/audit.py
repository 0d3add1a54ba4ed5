"""The sheets that recompute the PRIIPs figures and the SRRI from the adjusted prices."""

import datetime
from functools import cached_property
from itertools import pairwise

from fundperf_pipeline.capabilities.priips.audit_costs import Costs
from fundperf_pipeline.capabilities.priips.audit_steps import Steps
from fundperf_pipeline.capabilities.priips.sources import held_classes, row_of, srri_points
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row

_SAMPLE_COLUMNS = {
    "purpose": Column("For", width=20),
    "start": Column("From", "date"),
    "end": Column("To", "date"),
    "years": Column("Sample’s years", "input", 9),
    "holding": Column("Holding period", "input", 9),
    "count": Column("M0", "input", 7),
    "n": Column("N", "input", 7),
    "mean": Column("M1", "number"),
    "sigma": Column("σ", "number"),
    "skew": Column("μ1", "number"),
    "kurtosis": Column("μ2", "number"),
    "var": Column("VaR", "number"),
    "vev": Column("VEV in %", "number"),
    "stressed": Column("σS", "number"),
    "z": Column("z", "number"),
    "growth": Column("Growth under stress", "number"),
}
_CLASS_COLUMNS = {
    "indicator": Column("Indicator"),
    "day": Column("Day", "date"),
    "measure": Column("VEV or volatility in %", "number"),
    "class": Column("Its class", "input"),
    "votes": Column("Points with that class", "input"),
    "before": Column("Class held the month before", "input", 16),
    "held": Column("Class held", "input"),
}
_BOUNDS = {"sri": (0.5, 5, 12, 20, 30, 80), "srri": (0.5, 2, 5, 10, 15, 25)}


class Audit:
    def __init__(self, adjustment: Adjustment) -> None:
        self.adjustment, self.calculation = adjustment, adjustment.conversions.calculation
        self.steps, self.costs = Steps(adjustment), Costs(adjustment)
        self.returns = Sheet(
            "PRIIPs returns",
            "Log returns, and the deviations of their runs",
            ["A run ends with the return beside it. Its deviation has the divisor w (Annex IV point 18)."],
            {"date": Column("Date", "date"), "log": Column("Log return", "number")},
        )
        self.samples = Sheet(
            "PRIIPs samples",
            "The samples’ moments, the value at risk, and the stress scenario",
            ["Annex II points 12 and 13, and Annex IV points 18 and 19."],
            _SAMPLE_COLUMNS,
        )
        self.classes = Sheet(
            "PRIIPs classes",
            "The reference points of the last four months, and the class that is held",
            ["The class of the month before is ours. The workbook of that month recomputes it."],
            _CLASS_COLUMNS,
        )
        self._sample_rows: dict[tuple[str, int, int], int] = {}

    @property
    def sheets(self) -> list[Sheet]:
        return [self.classes, self.samples, self.returns, *self.steps.sheets, *self.costs.sheets]

    def formula(self, key: FigureKey) -> str:
        if key.metric.startswith("scenario_"):
            return self._scenario(key)
        if key.metric.startswith("cost_"):
            return self.costs.formula(key, lambda: self._window(key, "moderate"))
        if key.metric == "srri_volatility":
            span = row_of(self.calculation, "priips_volatilities", key)
            return self._volatility(key, span["last_step"])
        if key.metric in ("vev", "market_risk_class"):
            return self._vev(key) if key.metric == "vev" else self._class(key, "sri", self._vev(key))
        held = self._held(key)
        credit = row_of(self.calculation, "priips_months", key)["credit_risk_class"]
        return held if key.metric == "srri" else f"MAX({held},CHOOSE({credit},1,1,3,5,5,6))"

    def _scenario(self, key: FigureKey) -> str:
        amount, entry, leaving = self.costs.investment(key)
        net = f"{self._window(key, key.metric.split('_')[1])}*(1-{entry})*(1-{leaving})"
        months = row_of(self.calculation, "priips_stress", key, period=key.period)["months"]
        return f"100*(({net})^(12/{max(months, 12):g})-1)" if key.metric.endswith("_pa") else f"{amount}*{net}"

    def _window(self, key: FigureKey, scenario: str) -> str:
        """Write the formula of a scenario's growth."""
        horizon = row_of(self.calculation, "priips_stress", key, period=key.period)
        full, short = self.steps.windows(row_of(self.calculation, "priips_spans", key, purpose="scenarios"), horizon)
        worst = f"MIN({full}{short and ','}{short})"
        if scenario == "stress":
            return f"MIN({self.samples.at('growth', self._sample(horizon, 'stress'))},{worst})"
        median = f"SMALL({full},INT((COUNT({full})+1)/2))"
        return {"unfavourable": worst, "moderate": median, "favourable": f"MAX({full})"}[scenario]

    def _vev(self, key: FigureKey) -> str:
        return self.samples.at("vev", self._sample(row_of(self.calculation, "priips_market_risk", key), "VEV"))

    def _volatility(self, key: FigureKey, last_step: int) -> str:
        span = row_of(self.calculation, "priips_volatilities", key)
        ends = [last_step, *(point["position"] for point in srri_points(self.calculation, span))]
        own, *beside = (span | {"first_step": end - span["steps"] + 1, "last_step": end} for end in ends)
        sheet, first, last = self.steps.returns("SRRI returns", own, beside)
        return f"100*STDEV({sheet.at('return', first, last)})*SQRT({span['per_year']})"

    def _class(self, key: FigureKey, indicator: str, measure: str) -> str:
        is_raised = indicator == "sri" and row_of(self.calculation, "priips_market_risk", key)["pricing"] == "monthly"
        return f"MIN(7,{1 + is_raised}+{'+'.join(f'({measure}>={bound})' for bound in _BOUNDS[indicator])})"

    def _held(self, key: FigureKey) -> str:
        held = held_classes(self.calculation, key)
        if key.metric == "sri":
            days = [month["as_of"] for month in held[-len(held[-1]["points"]) :]]
            measures = {day: self._vev(key._replace(as_of=day)) for day in days}
        else:
            points = srri_points(self.calculation, held[-1])
            measures = {point["day"]: self._volatility(key, point["position"]) for point in points}
        at, first = self.classes.at, len(self.classes.rows)
        last = first + len(measures) - 1
        classes, votes, before = at("class", first, last), at("votes", first, last), at("before", last)
        for row, (day, measure) in enumerate(measures.items(), first):
            cells = {"measure": measure, "votes": f"COUNTIF({classes},{at('class', row)})"}
            cells["class"] = self._class(key._replace(as_of=day), key.metric, at("measure", row))
            self.classes.add(indicator=key.metric.upper(), day=day, **{n: Formula(text) for n, text in cells.items()})
        leader = at("class", first)
        for row in range(first + 1, last + 1):
            leader = f"IF({at('votes', row)}=MAX({votes}),{at('class', row)},{leader})"
        stays = f"2*MAX({votes})<=COUNT({classes})" if key.metric == "sri" else f"COUNTIF({classes},{before})>0"
        formula = Formula(f"IF({stays},{before},{leader})" if len(held) > 1 else leader)
        self.classes.rows[last] |= {"before": held[-2]["held"] if len(held) > 1 else None, "held": formula}
        return at("held", last)

    def _sample(self, horizon: Row, purpose: str) -> int:
        """Add the row of a sample's moments, with its VEV or its stress."""
        if (name := (purpose, horizon["month"], horizon["months"])) in self._sample_rows:
            return self._sample_rows[name]
        row = self._sample_rows[name] = len(self.samples.rows)
        sheet, first, last = self._log_returns(horizon)
        fixed = horizon["pricing"] == "daily" and self.calculation.setting("priips_days_per_year")
        periods = f"{fixed or '{count}/{years}'}*{{holding}}"
        formulas = {
            "count": "COUNT({r})",
            "n": f"MAX(ROUND({periods},0),1)" if horizon["holding_days"] else f"ROUNDUP(ROUND({periods},9),0)",
            "mean": "AVERAGE({r})",
            "sigma": "STDEVP({r})",
            "skew": "IF({sigma}>1E-13,SUMPRODUCT(({r}-{mean})^3)/{count}/{sigma}^3,0)",
            "kurtosis": "IF({sigma}>1E-13,SUMPRODUCT(({r}-{mean})^4)/{count}/{sigma}^4-3,0)",
        }
        if purpose == "stress":
            runs, is_short = _runs(sheet, horizon["run"], first, last), horizon["months"] <= 12
            formulas["stressed"] = f"PERCENTILE({runs},{0.99 if is_short else 0.95})"
            formulas["z"] = f"NORMSINV({0.01 if is_short else 0.05})"
            formulas["growth"] = (
                "EXP({stressed}*SQRT({n})*({z}+({z}^2-1)/6*{skew}/SQRT({n})+({z}^3-3*{z})/24*{kurtosis}/{n}"
                "-(2*{z}^3-5*{z})/36*{skew}^2/{n})-{stressed}^2*{n}/2)"
            )
        else:
            formulas["var"] = (
                "{sigma}*SQRT({n})*(-1.96+0.474*{skew}/SQRT({n})-0.0687*{kurtosis}/{n}+0.146*{skew}^2/{n})"
                "-{sigma}^2*{n}/2"
            )
            formulas["vev"] = "100*(SQRT(3.842-2*{var})-1.96)/SQRT({holding})"
        cells = {each: self.samples.at(each, row) for each in _SAMPLE_COLUMNS} | {"r": sheet.at("log", first, last)}
        self.samples.add(
            purpose=f"{purpose}, {horizon['period']}",
            start=horizon["start_date"],
            end=horizon["end_date"],
            years=horizon["years"],
            holding=horizon["months"] / 12,
            **{each: Formula(text.format(**cells)) for each, text in formulas.items()},
        )
        return row

    def _log_returns(self, sample: Row) -> tuple[Sheet, int, int]:
        """Return the sheet of a sample's log returns, and their first and last row."""
        if not sample["is_chained"]:
            return self.returns, self._days[sample["start_date"]] + 1, self._days[sample["end_date"]]
        sheet, first, last = self.steps.returns("PRIIPs sample", sample, self._recent)
        for row in range(first, last + 1):
            sheet.rows[row]["log"] = Formula(f"LN(1+{sheet.at('return', row)})")
        return sheet, first, last

    @cached_property
    def _recent(self) -> list[Row]:
        """List the samples of the last four months."""
        samples = self.calculation.rows("priips_samples")
        latest = max(sample["month"] for sample in samples)
        return [each for each in samples if each["month"] > latest - 4 and not each["withheld"]]

    @cached_property
    def _days(self) -> dict[datetime.date, int]:
        """Lay the sheet of returns, from the earliest price that one of those samples has."""
        prices = self.adjustment.prices
        since = min(each["start_date"] for each in self._recent if not each["is_chained"])
        rows = [number for number, row in enumerate(prices.rows) if row["date"] >= since]
        self.returns.add(date=since)
        for before, row in pairwise(rows):
            log = Formula(f"LN({prices.at('adjusted', row)}/{prices.at('adjusted', before)})")
            self.returns.add(date=prices.rows[row]["date"], log=log)
        return {row["date"]: number for number, row in enumerate(self.returns.rows)}


def _runs(sheet: Sheet, run: int, first: int, last: int) -> str:
    column = f"run_{run}"
    sheet.columns[column] = Column(f"Deviation, w = {run}", "number")
    for row in range(first + run - 1, last + 1):
        sheet.rows[row][column] = Formula(f"STDEVP({sheet.at('log', row - run + 1, row)})")
    return sheet.at(column, first + run - 1, last)
