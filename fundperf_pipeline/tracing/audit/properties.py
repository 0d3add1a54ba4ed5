"""The sheet of a real-estate group's accounts, which recomputes their ratios."""

from fundperf_pipeline.tracing.audit.conversions import Conversions
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Sheet
from fundperf_pipeline.tracing.explain.accounts import PROPERTY_FORMULAS
from fundperf_pipeline.tracing.explain.explanation import OPERAND, FigureKey


class Properties:
    def __init__(self, conversions: Conversions) -> None:
        self.conversions = conversions
        columns = {"item": Column("Item", width=24), "amount": Column("Amount", "input", 18)} | SOURCE
        self.sheet = Sheet("Property accounts", "The financial year’s accounts", [], columns)
        self._rows: dict[str, int] = {}

    def formula(self, key: FigureKey) -> str:
        formula = PROPERTY_FORMULAS[key.metric].replace(" ", "")
        return "100*" + OPERAND.sub(lambda item: self._cell(key, item[1]), formula)

    def _cell(self, key: FigureKey, item: str) -> str:
        if item not in self._rows:
            calculation = self.conversions.calculation
            source = year = calculation.one("property_years", share_class=key.share_class, as_of=key.as_of)
            if item == "closing_nav":
                source = calculation.one("explain/closing_navs", share_class=key.share_class, date=year["price_date"])
            self._rows[item] = self.sheet.add(item=item, amount=year[item], **self.conversions.source(source))
        return self.sheet.at("amount", self._rows[item])
