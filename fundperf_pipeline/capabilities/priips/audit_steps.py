"""The sheets of the months and weeks that the PRIIPs scenarios and the SRRI rest on, the benchmark's among them."""

from fundperf_pipeline.capabilities.priips.explain import levels_of, steps_of
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet
from fundperf_pipeline.warehouse.connection import Row

_STEP_COLUMNS = {
    "start": Column("From", "date"),
    "end": Column("To", "date"),
    "whose": Column("Of", width=11),
    "return": Column("Return", "number"),
}
_LEVEL_COLUMNS = {
    "start": Column("From", "date"),
    "end": Column("To", "date"),
    "index": Column("Index", width=18),
    "weight": Column("Weight", "input", 8),
    "opening": Column("Opening level", "number"),
    "closing": Column("Closing level", "number"),
    "growth": Column("Growth in the class’s currency", "number", 18),
    "source": Column("The closing level’s file and line", width=40),
}


class Steps:
    def __init__(self, adjustment: Adjustment) -> None:
        self.adjustment, self.conversions = adjustment, adjustment.conversions
        self.calculation = self.conversions.calculation
        self.scenarios = Sheet(
            "PRIIPs windows",
            "The months of the scenarios, and the windows that begin with each",
            ["A short window ends with the last month. A twelfth of the costs comes off each benchmark month."],
            _STEP_COLUMNS | {"costs": Column("Yearly costs", "number"), "net": Column("Growth", "number")},
        )
        self.srri = Sheet("SRRI returns", "The SRRI’s weekly or monthly returns", [], dict(_STEP_COLUMNS))
        self.levels = Sheet("PRIIPs benchmark", "The benchmark before the class’s own history", [], _LEVEL_COLUMNS)
        self.sheets = [self.scenarios, self.srri, self.levels]
        self._srri_rows: dict[int, int] = {}

    def returns(self, span: Row) -> str:
        """Return the range of an SRRI's returns. The sheet has those of all the batch's reference points."""
        if not self._srri_rows:
            spans = self.calculation.where("priips_volatilities", class_number=span["class_number"])
            latest = max(each["month"] for each in spans)
            recent = [each for each in spans if each["month"] > latest - 4 and not each["reason"]]
            steps = {step["position"]: step for each in recent for step in steps_of(self.calculation, each)}
            self._srri_rows = {position: self._add(self.srri, steps[position]) for position in sorted(steps)}
        return self.srri.at("return", self._srri_rows[span["first_step"]], self._srri_rows[span["last_step"]])

    def windows(self, span: Row, months: int) -> tuple[str, str]:
        """Return the ranges of a holding period's full and short windows. The second may be empty."""
        sheet, count = self.scenarios, span["steps"]
        if not sheet.rows:
            self._add_months(span)
        column, full = f"window_{months}", count - months + 1
        sheet.columns[column] = Column(f"Window of {months} months", "number")
        for row in range(max(full, count - 11)):
            sheet.rows[row][column] = Formula(f"PRODUCT({sheet.at('net', row, min(row + months, count) - 1)})")
        return sheet.at(column, 0, full - 1), sheet.at(column, full, count - 12) if months > 12 else ""

    def _add_months(self, span: Row) -> None:
        sheet = self.scenarios
        booked = self.calculation.where("priips_costs", class_number=span["class_number"], month=span["month"])
        for step in steps_of(self.calculation, span):
            row = self._add(sheet, step)
            net = f"1+{sheet.at('return', row)}"
            if step["is_proxy"]:
                sheet.rows[row]["costs"] = booked[0]["yearly_costs"] or 0
                net += f"-{sheet.at('costs', row)}/12"
            sheet.rows[row]["net"] = Formula(net)

    def _add(self, sheet: Sheet, step: Row) -> int:
        row, whose = len(sheet.rows), "benchmark" if step["is_proxy"] else "fund"
        if step["is_proxy"]:
            growth = self._proxy(step)
        else:
            prices = self.adjustment.prices
            end, start = (
                f"LOOKUP({sheet.at(day, row)},{prices.whole('date')},{prices.whole('adjusted')})"
                for day in ("end", "start")
            )
            growth = f"{end}/{start}"
        return sheet.add(start=step["from_day"], end=step["day"], whose=whose, **{"return": Formula(f"{growth}-1")})

    def _proxy(self, step: Row) -> str:
        at, first, levels = self.levels.at, len(self.levels.rows), levels_of(self.calculation, step)
        for row, (start, end) in enumerate(zip(levels[::2], levels[1::2], strict=True), first):
            opening, closing = (
                f"{at(column, row)}{self.conversions.exchange(level, level['index_currency'])}"
                for column, level in (("opening", start), ("closing", end))
            )
            spread = f"*(1+{end['spread_pct']!r}/100)^(({at('end', row)}-{at('start', row)})/365)"
            self.levels.add(
                start=step["from_day"],
                end=step["day"],
                index=end["index"],
                weight=end["weight"],
                opening=start["level"],
                closing=end["level"],
                growth=Formula(f"{closing}/({opening}){spread if end['spread_pct'] else ''}"),
                source=self.conversions.place_of(end, "index_levels", "level", end["index"], end["level_date"]),
            )
        weights, growth = (at(column, first, len(self.levels.rows) - 1) for column in ("weight", "growth"))
        return f"SUMPRODUCT({weights},{growth})/SUM({weights})"
