"""The sheet that compounds the money markets of a benchmark."""

from fundperf_pipeline.tracing.audit.conversions import Conversions
from fundperf_pipeline.tracing.audit.sheets import SOURCE, Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.calculation import SQL
from fundperf_pipeline.warehouse.connection import Row

_COLUMNS = {
    "index": Column("Index"),
    "date": Column("Date", "date"),
    "rate": Column("Rate in %", "input"),
    "level": Column("Level", "number", 16),
} | SOURCE


class Cash:
    """`legs` are all those that will be asked for."""

    def __init__(self, conversions: Conversions, legs: list[Row], suffix: str) -> None:
        note = "Each rate is earned from its day to the next one’s, act/360, or act/365 in GBP."
        self.sheet = Sheet(f"Cash {suffix}", "Money markets, compounded from 100", [note], _COLUMNS)
        self._rows: dict[tuple[str, object], int] = {}
        for index in sorted({leg["index"] for leg in legs if leg["cash_date"]}):
            days = [leg["cash_date"] for leg in legs if leg["index"] == index and leg["cash_date"]]
            first, last, before = min(days), max(days), None
            for rate in conversions.calculation.where(SQL.cash_rates, index=index):
                if first <= rate["rate_date"] <= last:
                    day = self.sheet.at("date", len(self.sheet.rows))
                    level = "100" if before is None else self._grown(before, day, rate["year_days"])
                    cells = {"index": index, "date": rate["rate_date"], "rate": rate["rate_pct"]}
                    cells |= conversions.source(rate, "rates", "rate_pct", rate["currency"], rate["rate_date"])
                    before = self.sheet.add(**cells, level=Formula(level))
                    self._rows[index, rate["rate_date"]] = before

    def level(self, leg: Row, day: str) -> Formula:
        """On the date in the cell `day`."""
        return Formula(self._grown(self._rows[leg["index"], leg["cash_date"]], day, leg["index_year"]))

    def _grown(self, row: int, day: str, year_days: int) -> str:
        at = self.sheet.at
        return f"{at('level', row)}*(1+{at('rate', row)}*({day}-{at('date', row)})/{100 * year_days})"
