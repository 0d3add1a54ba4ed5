"""The sheet of a real-estate group's accounts, which recomputes their ratios."""

from fundperf_pipeline.capabilities.real_estate.explain import account_item
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Sheet
from fundperf_pipeline.tracing.explain.explanation import OPERAND, FigureKey


class Audit:
    def __init__(self, adjustment: Adjustment) -> None:
        self.conversions = adjustment.conversions
        columns = {"item": Column("Item", width=24), "amount": Column("Amount", "input", 18)} | SOURCE
        self.sheet = Sheet("Property accounts", "The financial year’s accounts", [], columns)
        self.sheets = [self.sheet]
        self._rows: dict[str, int] = {}

    def formula(self, key: FigureKey) -> str:
        formula = METRICS[key.metric].steps[-1].formula.translate(str.maketrans("−×", "-*", " "))
        return f"100*({OPERAND.sub(lambda item: self._cell(key, item[1]), formula)})"

    def _cell(self, key: FigureKey, item: str) -> str:
        if item not in self._rows:
            amount, cited = account_item(self.conversions.calculation, key, item)
            self._rows[item] = self.sheet.add(item=item, amount=amount, file=cited.file, line=cited.line)
        return self.sheet.at("amount", self._rows[item])
