"""Working a figure out by the steps of its catalogue entry. catalogue.toml says how they are written."""

from collections.abc import Callable
from string import Template

from fundperf_pipeline.standards.catalogue import SHARED_STEPS, Metric, StepRule
from fundperf_pipeline.tracing.explain.calculation import NotComputed
from fundperf_pipeline.tracing.explain.explanation import pieces_of
from fundperf_pipeline.tracing.explain.working import Working
from fundperf_pipeline.warehouse.connection import Row


def by_entry(metric: Metric, row: Row, source: Callable[[str], Working], **marks: object) -> Working:
    """The numbers are the columns of `row`. `source` works out an operand that is no step."""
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
