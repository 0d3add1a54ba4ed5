"""The sheets that recompute the PRIIPs costs from the bookings, the net assets and the loads."""

import datetime
from collections.abc import Callable
from itertools import groupby

from fundperf_pipeline.capabilities.costs.audit import Targets, add_amount, amount_sheets
from fundperf_pipeline.capabilities.priips.explain_costs import RUNNING
from fundperf_pipeline.capabilities.priips.sources import SQL, row_of, share_in
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row

_TERM_COLUMNS = {
    "term": Column("Term", width=52),
    "value": Column("Value", "input"),
    "source": Column("From", width=60),
}
_YEAR_COLUMNS = {
    "type": Column("Type", width=16),
    "start": Column("After", "date"),
    "end": Column("To", "date"),
    "months": Column("Months", "number"),
    "mean": Column("Mean net assets", "amount", 18),
    "amount": Column("Costs", "amount", 16),
    "ratio": Column("Yearly share of the net assets", "number", 16),
}


class Costs:
    def __init__(self, adjustment: Adjustment) -> None:
        self.conversions, self.calculation = adjustment.conversions, adjustment.conversions.calculation
        self.terms = Sheet("PRIIPs terms", "The example amount and the loads", [], _TERM_COLUMNS)
        self.years = Sheet(
            "PRIIPs cost years",
            "Each kind of cost, year by year",
            ["Running costs are their sum over the net assets of their time. The fee is its years’ mean ratio."],
            _YEAR_COLUMNS,
        )
        self.booked, self.assets = amount_sheets("PRIIPs costs", "PRIIPs net assets")
        self.targets = Targets(self.conversions, "PRIIPs target funds")
        self.sheets = [self.terms, self.years, self.booked, self.assets, self.targets.sheet]
        self._ratios: dict[str, str] = {}

    def investment(self, key: FigureKey) -> tuple[str, str, str]:
        """Return the cells of the example amount, of the front load's share of it, and of the exit load's share."""
        at = self.terms.at
        if not self.terms.rows:
            month = row_of(self.calculation, "priips_months", key)
            of_payment = month["front_load_basis"] == "payment"
            for term, field in (
                ("Example amount", "example_amount"),
                (f"Front load in % of the {'payment' if of_payment else 'NAV'}", "front_load_pct"),
                ("Exit load in %", "exit_load_pct"),
            ):
                cited = self.calculation.term_on(key.share_class, field, key.as_of)
                self.terms.add(term=term, value=month[field], source=cited.place() if cited.value else "the default")
            entry = f"{at('value', 1)}/100" if of_payment else f"{at('value', 1)}/(100+{at('value', 1)})"
            self.terms.add(term="Share of the payment that the front load takes", value=Formula(entry))
        return at("value", 0), at("value", 3), f"({at('value', 2)}/100)"

    def formula(self, key: FigureKey, moderate: Callable[[], str]) -> str:
        amount, entry, leaving = self.investment(key)
        invested, month = f"{amount}*(1-{entry})", row_of(self.calculation, "priips_months", key)
        if key.metric in ("cost_entry", "cost_exit"):
            return f"{amount}*{entry}" if key.metric == "cost_entry" else f"{invested}*{leaving}"
        if key.metric in RUNNING and key.period == "1Y":
            return f"{invested}*{self._ratio(month, RUNNING[key.metric])}"
        years = row_of(self.calculation, "priips_costs", key, period=key.period)["years"]
        running = f"({'+'.join(self._ratio(month, kind) for kind in RUNNING.values())})"
        charged = f"((1+{running})^{years!r}-1)"
        if key.metric in RUNNING:
            return f"{invested}*{self._ratio(month, RUNNING[key.metric])}*IF({running}=0,{years!r},{charged}/{running})"
        growth = moderate() if years > 1 else "1"
        total = f"{amount}*{entry}+{invested}*{growth}*({charged}+{leaving})"
        if key.metric == "cost_total":
            return total
        if years < 1:
            return f"100*({total})/{amount}"
        return f"100*({growth}^(1/{years!r})+{running}-((1-{entry})*{growth}*(1-{leaving}))^(1/{years!r}))"

    def _ratio(self, month: Row, kind: str) -> str:
        """Add the years of one kind of cost, and return the cell of its yearly share of the net assets."""
        if kind in self._ratios:
            return self._ratios[kind]
        where = {"class_number": month["class_number"], "month": month["month"], "type": kind}
        if not self.assets.rows:
            for row in self.calculation.where(SQL.net_assets, class_number=month["class_number"]):
                add_amount(self.conversions, self.assets, row, "nav", "net_assets")
        years, first = self.calculation.where(SQL.cost_years, **where), len(self.years.rows)
        costs = self.calculation.where(SQL.cost_rows, class_number=month["class_number"], type=kind)
        bookings = []
        for _, group in groupby((c for c in costs if any(share_in(y, c) for y in years)), lambda cost: cost["month"]):
            booking = list(group)
            rows = [add_amount(self.conversions, self.booked, cost, "costs", "amount") for cost in booking]
            bookings.append((booking[0], f"SUM({self.booked.at('amount', rows[0], rows[-1])})"))
        for year in years:
            self._add_year(year, bookings)
        last = len(self.years.rows) - 1
        amounts, means, months = (self.years.at(column, first, last) for column in ("amount", "mean", "months"))
        if kind == "performance_fee":
            ratio = f"SUMPRODUCT({amounts}/{means})/MAX(SUM({months})/12,1)"
        else:
            ratio = f"SUM({amounts})/SUMPRODUCT({means},{months})*12"
        day: datetime.date | None = self.calculation.one("priips_cost_ratios", **where)["portfolio_date"]
        self.years.rows[last]["ratio"] = Formula(ratio + (f"+{self.targets.percent(day)}/100" if day else ""))
        self._ratios[kind] = self.years.at("ratio", last)
        return self._ratios[kind]

    def _add_year(self, year: Row, bookings: list[tuple[Row, str]]) -> None:
        shares = [(share, cells) for cost, cells in bookings if (share := share_in(year, cost))]
        start, end = (self.years.at(column, len(self.years.rows)) for column in ("start", "end"))
        days = self.assets.whole("date")
        self.years.add(
            type=year["type"],
            start=year["start_date"],
            end=year["end_date"],
            months=year["length"],
            mean=Formula(f'AVERAGEIFS({self.assets.whole("amount")},{days},">"&{start},{days},"<="&{end})'),
            amount=Formula("+".join(cells + f"*{share!r}" * (share != 1) for share, cells in shares) or "0"),
        )
