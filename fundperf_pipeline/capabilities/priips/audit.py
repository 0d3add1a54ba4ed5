"""The sheets that recompute the PRIIPs figures and the SRRI from the adjusted prices."""

import datetime
from functools import cached_property
from itertools import pairwise

from fundperf_pipeline.capabilities.priips.audit_steps import Steps
from fundperf_pipeline.capabilities.priips.explain import SQL, row_of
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
    "day": Column("Month end", "date"),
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
        self.steps = Steps(adjustment)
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
            "The last four reference points, and the class that is held",
            ["The class of the month before is ours. The workbook of that month recomputes it."],
            _CLASS_COLUMNS,
        )
        self._sample_rows: dict[tuple[str, int, int], int] = {}

    @property
    def sheets(self) -> list[Sheet]:
        return [self.classes, self.samples, self.returns, *self.steps.sheets]

    def formula(self, key: FigureKey) -> str:
        if key.metric.startswith("scenario_"):
            return self._scenario(key)
        if key.metric in ("vev", "srri_volatility"):
            return self._measure(key, "sri" if key.metric == "vev" else "srri")
        if key.metric == "market_risk_class":
            return self._class(key, "sri", self._measure(key, "sri"))
        held = self._held(key)
        credit = row_of(self.calculation, "priips_months", key)["credit_risk_class"]
        return held if key.metric == "srri" else f"MAX({held},CHOOSE({credit},1,1,3,5,5,6))"

    def _scenario(self, key: FigureKey) -> str:
        name, horizon = key.metric.split("_")[1], row_of(self.calculation, "priips_stress", key, period=key.period)
        span = row_of(self.calculation, "priips_spans", key, purpose="scenarios")
        full, short = self.steps.windows(span, horizon["months"])
        worst = f"MIN({full}{short and ','}{short})"
        growth = {"unfavourable": worst, "moderate": f"SMALL({full},INT((COUNT({full})+1)/2))"}.get(
            name, f"MAX({full})"
        )
        if name == "stress":
            growth = f"MIN({self.samples.at('growth', self._sample(horizon, 'stress'))},{worst})"
        net = f"{growth}/(1+{horizon['front_load_pct']!r}/100)*(1-{horizon['exit_load_pct']!r}/100)"
        return f"100*(({net})^(12/{max(horizon['months'], 12)})-1)" if key.metric.endswith("_pa") else f"10000*{net}"

    def _measure(self, key: FigureKey, indicator: str) -> str:
        if indicator == "sri":
            return self.samples.at("vev", self._sample(row_of(self.calculation, "priips_market_risk", key), "VEV"))
        span = row_of(self.calculation, "priips_volatilities", key)
        return f"100*STDEV({self.steps.returns(span)})*SQRT({span['per_year']})"

    def _class(self, key: FigureKey, indicator: str, measure: str) -> str:
        is_raised = indicator == "sri" and row_of(self.calculation, "priips_months", key)["pricing"] == "monthly"
        return f"MIN(7,{1 + is_raised}+{'+'.join(f'({measure}>={bound})' for bound in _BOUNDS[indicator])})"

    def _held(self, key: FigureKey) -> str:
        number = row_of(self.calculation, "priips_months", key)["class_number"]
        points = self.calculation.where(SQL.classes, class_number=number, indicator=key.metric)
        points = [point for point in points if point["as_of"] <= key.as_of]
        at, first, count = self.classes.at, len(self.classes.rows), len(points[-1]["points"])
        last = first + count - 1
        classes, votes, before = at("class", first, last), at("votes", first, last), at("before", last)
        for row, point in enumerate(points[-count:], first):
            then = key._replace(as_of=point["as_of"])
            cells = {"measure": self._measure(then, key.metric), "votes": f"COUNTIF({classes},{at('class', row)})"}
            cells["class"] = self._class(then, key.metric, at("measure", row))
            formulas = {name: Formula(text) for name, text in cells.items()}
            self.classes.add(indicator=key.metric.upper(), day=point["as_of"], **formulas)
        leader = at("class", first)
        for row in range(first + 1, last + 1):
            leader = f"IF({at('votes', row)}=MAX({votes}),{at('class', row)},{leader})"
        is_tied = f"COUNTIF({votes},MAX({votes}))>MAX({votes})"
        stays = is_tied if key.metric == "sri" else f"COUNTIF({classes},{before})>0"
        held = Formula(f"IF({stays},{before},{leader})" if len(points) > 1 else leader)
        self.classes.rows[last] |= {"before": points[-2]["held"] if len(points) > 1 else None, "held": held}
        return at("held", last)

    def _sample(self, horizon: Row, purpose: str) -> int:
        """Add the row of a sample's moments, with its VEV or its stress."""
        if (name := (purpose, horizon["month"], horizon["months"])) in self._sample_rows:
            return self._sample_rows[name]
        row = self._sample_rows[name] = len(self.samples.rows)
        first, last = self._days[horizon["start_date"]] + 1, self._days[horizon["end_date"]]
        fixed = horizon["pricing"] == "daily" and self.calculation.setting("priips_days_per_year")
        formulas = {
            "count": "COUNT({r})",
            "n": f"ROUNDUP(ROUND({fixed or '{count}/{years}'}*{{holding}},9),0)",
            "mean": "AVERAGE({r})",
            "sigma": "STDEVP({r})",
            "skew": "IF({sigma}>1E-13,SUMPRODUCT(({r}-{mean})^3)/{count}/{sigma}^3,0)",
            "kurtosis": "IF({sigma}>1E-13,SUMPRODUCT(({r}-{mean})^4)/{count}/{sigma}^4-3,0)",
        }
        if purpose == "stress":
            runs, is_short = self._runs(horizon["run"], first, last), horizon["months"] <= 12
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
        cells = {each: self.samples.at(each, row) for each in _SAMPLE_COLUMNS} | {
            "r": self.returns.at("log", first, last)
        }
        self.samples.add(
            purpose=f"{purpose}, {horizon['period']}",
            start=horizon["start_date"],
            end=horizon["end_date"],
            years=horizon["years"],
            holding=horizon["months"] / 12,
            **{each: Formula(text.format(**cells)) for each, text in formulas.items()},
        )
        return row

    def _runs(self, run: int, first: int, last: int) -> str:
        column = f"run_{run}"
        self.returns.columns[column] = Column(f"Deviation, w = {run}", "number")
        for row in range(first + run - 1, last + 1):
            self.returns.rows[row][column] = Formula(f"STDEVP({self.returns.at('log', row - run + 1, row)})")
        return self.returns.at(column, first + run - 1, last)

    @cached_property
    def _days(self) -> dict[datetime.date, int]:
        """Lay the sheet of returns, from the earliest price that a sample of the last four months has."""
        prices, samples = self.adjustment.prices, self.calculation.rows("priips_samples")
        latest = max(sample["month"] for sample in samples)
        since = min(each["start_date"] for each in samples if each["month"] > latest - 4 and not each["withheld"])
        rows = [number for number, row in enumerate(prices.rows) if row["date"] >= since]
        self.returns.add(date=since)
        for before, row in pairwise(rows):
            log = Formula(f"LN({prices.at('adjusted', row)}/{prices.at('adjusted', before)})")
            self.returns.add(date=prices.rows[row]["date"], log=log)
        return {row["date"]: number for number, row in enumerate(self.returns.rows)}
