"""The steps and inputs of one figure, while they are gathered."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from string import Template

from fundperf_pipeline.standards.catalogue import SHARED_STEPS, Metric, StepRule
from fundperf_pipeline.tracing.explain.explanation import Input, SeriesTable, Step, pieces_of
from fundperf_pipeline.warehouse.connection import Row

# A series of more rows is summed up in a short explanation.
SHORT_SERIES = 4

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class NotComputed(LookupError):
    """The calculation has no such row, although a figure is stored."""


def numbered(symbol: str, number: int) -> str:
    return symbol + str(number).translate(_SUBSCRIPTS)


class Working:
    def __init__(self, *parts: "Working") -> None:
        self.steps: list[Step] = []
        self.inputs: list[Input] = []
        self.symbols: dict[str, float] = {}
        self.table: SeriesTable | None = None
        self.take(*parts)

    def take(self, *parts: "Working") -> None:
        for part in parts:
            self.steps += part.steps
            self.inputs += part.inputs
            self.symbols |= part.symbols
            self.table = part.table or self.table

    def number(self, term: str, symbol: str, value: float, day: datetime.date | None = None) -> None:
        self.step(term, symbol, "", value, day)

    def step(self, term: str, symbol: str, formula: str, value: float, day: datetime.date | None = None) -> None:
        """Add a step. `value` comes from the calculation; the formula is shown, and never evaluated."""
        operands = self._operands(formula)
        self.symbols[symbol] = value
        self.steps.append(Step(term, symbol, formula, operands, value, "", day))

    def percent(self, term: str, symbol: str, formula: str, value: float) -> None:
        """Add a step whose value is in percent. Later formulas get it as a fraction."""
        operands = self._operands(formula)
        self.symbols[symbol] = value / 100
        self.steps.append(Step(term, symbol, formula, operands, value, "pct"))

    def _operands(self, formula: str) -> tuple[tuple[str, float], ...]:
        return tuple([(name, self.symbols[name]) for name in pieces_of(formula)[1::2]])


def summed_up(inputs: Iterable[Input]) -> list[Input]:
    """Sum up each long series as one input, which names its range of days, files and lines."""
    series: dict[tuple[str, ...], list[Input]] = {}
    for each in dict.fromkeys(inputs):
        series.setdefault(each[:3], []).append(each)
    return [each for rows in series.values() for each in (rows if len(rows) <= SHORT_SERIES else [_range(rows)])]


def _range(rows: Sequence[Input]) -> Input:
    days = [day for row in rows for day in (row.day, row.last_day) if day]
    places = [(row.delivery_id, line, row.file) for row in rows for line in (row.line, row.last_line) if line]
    (delivery, line, file), (_, last_line, last_file) = min(places), max(places)
    details = {row.detail for row in rows}
    return Input(
        *rows[0][:3],
        min(days, default=None),
        None,
        details.pop() if len(details) == 1 else None,
        file,
        line,
        delivery,
        sum(row.rows for row in rows),
        max(days, default=None),
        last_file,
        last_line,
    )


def by_entry(metric: Metric, row: Row, source: Callable[[str], Working], **marks: object) -> Working:
    """Work a figure out by its catalogue entry, from the columns of `row`. `source` gives any other operand."""
    working, steps = Working(), SHARED_STEPS | {step.symbol: step for step in metric.steps}

    def add(step: StepRule) -> None:
        if (value := row[step.column]) is None:
            raise NotComputed(step.column)
        formula = Template(step.formula).substitute(marks)
        for symbol in pieces_of(formula)[1::2]:
            if symbol in steps and symbol not in working.symbols:
                add(steps[symbol])
            elif symbol not in working.symbols:
                working.take(source(symbol))
        (working.percent if step.unit == "pct" else working.step)(step.term, step.symbol, formula, step.scale * value)

    add(metric.steps[-1])
    return working
