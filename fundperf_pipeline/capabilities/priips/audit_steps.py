"""The sheets of the steps that the PRIIPs scenarios, a chained sample and the SRRI rest on, and of the benchmark's."""

from collections.abc import Iterable
from functools import cached_property

from fundperf_pipeline.capabilities.priips.sources import SQL, levels_of, step_years, steps_of
from fundperf_pipeline.tracing.audit.adjustment import Adjustment
from fundperf_pipeline.tracing.audit.benchmark import Cash
from fundperf_pipeline.tracing.audit.sheets import Column, Formula, Sheet
from fundperf_pipeline.tracing.explain.legs import rate_input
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
    "own_rate": Column("Hedge: class’s rate in %", "input"),
    "index_rate": Column("Hedge: index’s rate in %", "input"),
    "growth": Column("Growth in the class’s currency", "number", 18),
    "source": Column("The closing level’s file and line", width=40),
    "rate_sources": Column("Hedge rates’ files and lines", width=70),
}


class Steps:
    def __init__(self, adjustment: Adjustment) -> None:
        self.adjustment, self.conversions = adjustment, adjustment.conversions
        self.calculation = self.conversions.calculation
        self.scenarios = Sheet(
            "PRIIPs windows",
            "The steps of the scenarios, and the windows that begin with each",
            ["A short window ends with the last month. Each of the benchmark’s steps bears its share of the costs."],
            _STEP_COLUMNS | {"costs": Column("Yearly costs", "number"), "net": Column("Growth", "number")},
        )
        self.levels = Sheet("PRIIPs benchmark", "The benchmark before the class’s own history", [], _LEVEL_COLUMNS)
        self._returns: dict[tuple[str, int], tuple[Sheet, dict[int, int]]] = {}

    @property
    def sheets(self) -> list[Sheet]:
        cash = [self._cash.sheet] if self.levels.rows else []
        return [self.scenarios, *(sheet for sheet, _ in self._returns.values()), self.levels, *cash]

    def returns(self, name: str, span: Row, beside: Iterable[Row]) -> tuple[Sheet, int, int]:
        """Return the sheet of a span's returns, and its first and last row. It also has those of the spans `beside`."""
        if (place := (name, span["path"])) not in self._returns:
            columns = _STEP_COLUMNS | {"log": Column("Log return", "number")}
            is_first = all(name != other for other, _ in self._returns)
            sheet = Sheet(name if is_first else f"{name} by {span['grid']}", f"{name}, by {span['grid']}", [], columns)
            spans = [each for each in (span, *beside) if each["path"] == span["path"]]
            steps = {step["position"]: step for each in spans for step in steps_of(self.calculation, each)}
            self._returns[place] = sheet, {position: self._add(sheet, steps[position]) for position in sorted(steps)}
        sheet, rows = self._returns[place]
        return sheet, rows[span["first_step"]], rows[span["last_step"]]

    def windows(self, span: Row, horizon: Row) -> tuple[str, str]:
        """Return the ranges of a holding period's full and short windows. The second may be empty."""
        sheet, count, length = self.scenarios, span["steps"], 1 if span["holding_days"] else int(horizon["months"])
        if not sheet.rows:
            self._add_months(span)
        column, full = f"window_{length}", count - length + 1
        sheet.columns[column] = Column(f"Window of {horizon['period']}", "number")
        for row in range(max(full, count - 11)):
            sheet.rows[row][column] = Formula(f"PRODUCT({sheet.at('net', row, min(row + length, count) - 1)})")
        return sheet.at(column, 0, full - 1), sheet.at(column, full, count - 12) if length > 12 else ""

    def _add_months(self, span: Row) -> None:
        sheet = self.scenarios
        booked = self.calculation.where("priips_proxy_costs", class_number=span["class_number"], month=span["month"])
        for step in steps_of(self.calculation, span):
            row = self._add(sheet, step)
            net = f"1+{sheet.at('return', row)}"
            if step["is_proxy"]:
                sheet.rows[row]["costs"] = booked[0]["yearly_costs"] or 0
                net += f"-{sheet.at('costs', row)}*{step_years(step)!r}"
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
            cells = {"start": step["from_day"], "end": step["day"], "index": end["index"], "weight": end["weight"]}
            if end["cash_date"]:
                cells["opening"] = self._cash.level(start, at("start", row))
                cells["closing"] = self._cash.level(end, at("end", row))
            else:
                source = self.conversions.place_of(end, "index_levels", "level", end["index"], end["level_date"])
                cells |= {"opening": start["index_level"], "closing": end["index_level"], "source": source}
            if rates := start["hedge_rates"]:
                cells |= {"own_rate": rates[0]["rate_pct"], "index_rate": rates[1]["rate_pct"]}
                cells["rate_sources"] = "; ".join(rate_input(self.calculation, rate).place() for rate in rates)
            self.levels.add(**cells, growth=Formula(self._growth(start, end, row)))
        weights, growth = (at(column, first, len(self.levels.rows) - 1) for column in ("weight", "growth"))
        return f"SUMPRODUCT({weights},{growth})/SUM({weights})"

    def _growth(self, start: Row, end: Row, row: int) -> str:
        at = self.levels.at
        opening, closing = (
            f"{at(column, row)}{self.conversions.exchange(level, level['index_currency'])}"
            for column, level in (("opening", start), ("closing", end))
        )
        growth, days = f"{closing}/({opening})", f"({at('end', row)}-{at('start', row)})"
        if start["is_hedged"]:
            gained, paid = (
                f"(1+{at(f'{side}_rate', row)}*{days}/{100 * start[f'{side}_year']})" for side in ("own", "index")
            )
            growth = f"({growth}*(1-{at('opening', row)}/{at('closing', row)})+{gained}/{paid})"
        return growth + (f"*(1+{end['spread_pct']!r}/100)^({days}/365)" if end["spread_pct"] else "")

    @cached_property
    def _cash(self) -> Cash:
        return Cash(self.conversions, self.calculation.rows(SQL.proxy_levels), "PRIIPs")
