"""The sheets of costs and net assets, which recompute the cost ratios."""

import datetime
from functools import cached_property

from fundperf_pipeline.capabilities.costs.explain import COST_TYPES
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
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
}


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
        day = {"date": Column("Date", "date")}
        self.booked = Sheet(
            "Costs", "Costs, as booked", [], day | {"type": Column("Type", width=16)} | _AMOUNT | SOURCE
        )
        self.assets = Sheet("Net assets", "Net assets of each valuation day", [], day | _AMOUNT | SOURCE)
        self.sheets = [self.years, self.booked, self.assets]
        self._year_rows: dict[int, int] = {}

    def formula(self, key: FigureKey) -> str:
        terms = {name: getattr(key, name) for name in ("share_class", "as_of", "standard", "period")}
        months = sorted(period["last_month"] for period in self.calculation.where("cost_periods", **terms))
        at, rows = self.years.at, [self._year(month) for month in months]
        years, ratios = f"({'+'.join(at('months', row) for row in rows)})/12", []
        for kind in COST_TYPES[key.metric]:
            shares = "+".join(f"{at(kind, row)}/{at('mean', row)}" for row in rows)
            ratios.append(f"100*({shares})/{'MAX(1,' if kind == 'performance_fee' else '('}{years})")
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
        return number

    @cached_property
    def _inputs(self) -> tuple[Sheet, Sheet]:
        for sheet, relation, column in (
            (self.assets, "account_days", "net_assets"),
            (self.booked, "cost_rows", "amount"),
        ):
            rows = self.calculation.where(relation, share_class=self.conversions.share_class)
            for row in sorted(rows, key=lambda row: (row["date"], row["line"])):
                if row[column] is not None and row["date"] <= self.as_of:
                    self._add_amount(sheet, row, row[f"delivered_{column}"], row[column])
        return self.assets, self.booked

    def _add_amount(self, sheet: Sheet, row: Row, delivered: float, amount: float) -> None:
        formula = sheet.at("delivered", len(sheet.rows)) + self.conversions.to_today(row["date"], delivered, amount)
        feed, field = ("nav", "net_assets") if sheet is self.assets else ("costs", "amount")
        cells = {"date": row["date"], "type": row.get("type")}
        cells |= self.conversions.source(row, feed, field, row["share_class"], row["date"], delivered)
        sheet.add(**cells, delivered=delivered, amount=Formula(formula))
