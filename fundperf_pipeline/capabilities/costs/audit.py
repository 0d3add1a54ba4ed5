"""The sheets of costs and net assets, which recompute the cost ratios."""

import datetime
from functools import cached_property

from fundperf_pipeline.capabilities.costs.explain import COST_TYPES, SQL
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.conversions import Conversions
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row

_TYPES = {"operating": "Operating costs", "performance_fee": "Performance fee", "transaction": "Transaction costs"}
_AMOUNT = {"delivered": Column("As delivered", "input", 16), "amount": Column("In today’s currency", "amount", 18)}
_YEAR_COLUMNS = {
    "start": Column("After", "date"),
    "end": Column("To", "date"),
    "first_day": Column("Counted from", "date"),
    "months": Column("Months", "number"),
    "mean": Column("Mean net assets", "amount", 18),
    **{kind: Column(heading, "amount", 16) for kind, heading in _TYPES.items()},
    "targets": Column("Target funds’ costs in %", "number"),
}
_TARGET_COLUMNS = {
    "date": Column("Date", "date"),
    "position": Column("Position", width=24),
    "size": Column("Value with interest, or weight", "input", 18),
    "costs": Column("Ongoing costs in %", "input"),
} | SOURCE


def amount_sheets(costs: str, assets: str) -> tuple[Sheet, Sheet]:
    """Make the sheets of the bookings and of the net assets, under these names."""
    day = {"date": Column("Date", "date")}
    return (
        Sheet(costs, "Costs, as booked", [], day | {"type": Column("Type", width=16)} | _AMOUNT | SOURCE),
        Sheet(assets, "Net assets of each valuation day", [], day | _AMOUNT | SOURCE),
    )


def add_amount(conversions: Conversions, sheet: Sheet, row: Row, feed: str, field: str, column: str = "amount") -> int:
    """Add a row that has an amount in `column`, and as it was delivered."""
    delivered = row[f"delivered_{column}"]
    formula = sheet.at("delivered", len(sheet.rows)) + conversions.to_today(row["date"], delivered, row[column])
    source = conversions.source(row, feed, field, row["share_class"], row["date"], delivered)
    return sheet.add(date=row["date"], type=row.get("type"), **source, delivered=delivered, amount=Formula(formula))


class Targets:
    """The portfolios of a fund of funds."""

    def __init__(self, conversions: Conversions, name: str) -> None:
        self.conversions, self._formulas = conversions, dict[datetime.date, str]()
        self.sheet = Sheet(name, "The portfolio, with its target funds’ costs", [], _TARGET_COLUMNS)

    def percent(self, day: datetime.date) -> str:
        """Write the formula of the target funds' costs on a day, by their weights."""
        if day not in self._formulas:
            name, first = self.conversions.share_class, len(self.sheet.rows)
            for row in self.conversions.calculation.where(SQL.target_positions, share_class=name, date=day):
                cells = {"position": row["position"], "size": row["size"], "costs": row["ongoing_costs_pct"] or 0}
                source = self.conversions.source(row, "holdings", "ongoing_costs_pct", name, day, cells["costs"])
                self.sheet.add(date=day, **cells, **source)
            sizes, costs = (self.sheet.at(column, first, len(self.sheet.rows) - 1) for column in ("size", "costs"))
            self._formulas[day] = f"SUMPRODUCT({sizes},{costs})/SUM({sizes})"
        return self._formulas[day]


class Audit:
    def __init__(self, adjustment: Adjustment) -> None:
        self.conversions, self.as_of = adjustment.conversions, adjustment.as_of
        self.calculation = self.conversions.calculation
        self.years = Sheet(
            "Cost years",
            "Each year’s costs and mean net assets",
            ["A class younger than a year scales its running costs up to a year, and not its performance fee."],
            _YEAR_COLUMNS,
        )
        self.booked, self.assets = amount_sheets("Costs", "Net assets")
        self.targets = Targets(self.conversions, "Target funds")
        self.sheets = [self.years, self.booked, self.assets, self.targets.sheet]
        self._year_rows: dict[int, int] = {}

    def formula(self, key: FigureKey) -> str:
        terms = {name: getattr(key, name) for name in ("share_class", "as_of", "standard", "period")}
        months = sorted(period["last_month"] for period in self.calculation.where("cost_periods", **terms))
        at, rows = self.years.at, [self._year(month) for month in months]
        years, ratios = f"({'+'.join(at('months', row) for row in rows)})/12", []
        for kind in COST_TYPES[key.metric]:
            shares = "+".join(f"{at(kind, row)}/{at('mean', row)}" for row in rows)
            ratios.append(f"100*({shares})/{'MAX(1,' if kind == 'performance_fee' else '('}{years})")
            if kind == "operating" and self.years.rows[rows[0]].get("targets"):
                weighed = "+".join(f"{at('targets', row)}*{at('months', row)}/12" for row in rows)
                ratios.append(f"({weighed})/({years})")
        return "+".join(ratios)

    def _year(self, last_month: int) -> int:
        if last_month in self._year_rows:
            return self._year_rows[last_month]
        (assets, booked), number = self._inputs, len(self.years.rows)
        year = self.calculation.one("cost_years", share_class=self.conversions.share_class, last_month=last_month)
        start, end, first_day = (self.years.at(column, number) for column in ("start", "end", "first_day"))

        def within(sheet: Sheet) -> str:
            return f'{sheet.whole("amount")},{sheet.whole("date")},">="&{first_day},{sheet.whole("date")},"<="&{end}'

        whole_months = f"12*(YEAR({end})-YEAR({start}))+MONTH({end})-MONTH({start})"
        self._year_rows[last_month] = self.years.add(
            start=year["start_date"],
            end=year["end_date"],
            first_day=datetime.date(year["first_month"] // 12, year["first_month"] % 12 + 1, 1),
            months=Formula(f"{whole_months}+1-DAY({start})/DAY(EOMONTH({start},0))"),
            mean=Formula(f"AVERAGEIFS({within(assets)})"),
            **{kind: Formula(f'SUMIFS({within(booked)},{booked.whole("type")},"{kind}")') for kind in _TYPES},
        )
        for held in self.calculation.where("target_costs", share_class=self.conversions.share_class, month=last_month):
            if not held["reason"]:
                self.years.rows[number]["targets"] = Formula(self.targets.percent(held["date"]))
        return number

    @cached_property
    def _inputs(self) -> tuple[Sheet, Sheet]:
        for sheet, relation, feed, column in (
            (self.assets, "account_days", "nav", "net_assets"),
            (self.booked, "cost_rows", "costs", "amount"),
        ):
            rows = self.calculation.where(relation, share_class=self.conversions.share_class)
            for row in sorted(rows, key=lambda row: (row["date"], row["line"])):
                if row[column] is not None and row["date"] <= self.as_of:
                    add_amount(self.conversions, sheet, row, feed, column, column)
        return self.assets, self.booked
