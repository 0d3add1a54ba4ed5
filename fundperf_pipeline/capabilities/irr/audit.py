"""The sheet of a closed group's net assets and flows, which recomputes its internal rates of return."""

from fundperf_pipeline.capabilities.irr.explain import SQL
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.calculation import span_of
from fundperf_pipeline.tracing.explain.explanation import FigureKey
from fundperf_pipeline.warehouse.connection import Row

_KINDS = {"opening": "opening net assets", "flow": "flow", "closing": "closing net assets"}
_COLUMNS = {
    "figure": Column("For", width=10),
    "date": Column("Date", "date"),
    "kind": Column("What", width=18),
    "delivered": Column("As delivered", "input", 16),
    "amount": Column("Paid in, in the figure’s currency", "amount", 18),
    "years": Column("Years", "number"),
    "xirr": Column("XIRR", "number"),
    "present": Column("Present value", "amount", 18),
    "rate": Column("Rate", "number"),
} | SOURCE


class Audit:
    def __init__(self, adjustment: Adjustment) -> None:
        self.conversions = adjustment.conversions
        notes = [
            "The closing net assets count as paid out. At the right rate, the present values add up to zero.",
            "XIRR stops near that rate, so one step of Newton’s method follows it.",
        ]
        self.sheet = Sheet("Cash flows", "Net assets and flows of each period", notes, _COLUMNS)
        self.sheets = [self.sheet]

    def formula(self, key: FigureKey) -> str:
        calculation, at, first = self.conversions.calculation, self.sheet.at, len(self.sheet.rows)
        terms = {
            "share_class": key.share_class,
            "currency": key.currency,
            "as_of": key.as_of,
            "span": span_of(key.period),
        }
        window = calculation.one("irr_windows", **terms)["irr_window"]
        # Excel's XIRR fails on a first amount of zero.
        rows = [row for row in calculation.where(SQL.irr_flows, irr_window=window) if row["amount"]]
        last = first + len(rows) - 1
        xirr = at("xirr", last)
        for number, row in enumerate(rows, first):
            feed, field = ("nav", "net_assets") if row["kind"] in ("opening", "closing") else ("cash_flows", "amount")
            self.sheet.add(
                figure=f"{key.period} {key.currency}",
                date=row["date"],
                kind=_KINDS[row["kind"]],
                delivered=row["delivered_amount"],
                amount=Formula(self._amount(row, at("delivered", number), key.currency)),
                years=Formula(f"({at('date', number)}-{at('date', first)})/365"),
                present=Formula(f"{at('amount', number)}/(1+{xirr})^{at('years', number)}"),
                **self.conversions.source(row, feed, field, key.share_class, row["date"]),
            )
        amounts, dates, years, present = (at(column, first, last) for column in ("amount", "date", "years", "present"))
        # From its default start of 10 %, XIRR misses rates far below zero.
        guess = f'(-SUMIF({amounts},"<0")/SUMIF({amounts},">0"))^(1/{at("years", last)})-1'
        self.sheet.rows[last] |= {
            "xirr": Formula(f"XIRR({amounts},{dates},{guess})"),
            "rate": Formula(f"{xirr}+(1+{xirr})*SUM({present})/SUMPRODUCT({present},{years})"),
        }
        return f"100*{at('rate', last)}"

    def _amount(self, row: Row, delivered: str, currency: str) -> str:
        conversions, sign = self.conversions, "-" if row["kind"] == "closing" else ""
        if currency != conversions.currency:
            return sign + delivered + conversions.exchange(row, row["price_currency"])
        return sign + delivered + conversions.to_today(row["date"], 1, row["link_rate"])
