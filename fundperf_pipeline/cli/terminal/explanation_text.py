"""An explanation as text for a terminal."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence

from fundperf_pipeline.cli.output import aligned, has_numbers
from fundperf_pipeline.phrases import place
from fundperf_pipeline.plain_text import plain_cell, without_controls
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.rounding import rounded
from fundperf_pipeline.tracing.explain import TERMS, Explanation, Step
from fundperf_pipeline.tracing.explain.explanation import plain_number

_UNITS = {"pct": " %", "days": " days", "years": " years"}


def print_explanation(explanation: Explanation) -> None:
    print("\n".join(without_controls(line).rstrip() for line in _lines(explanation)))


def _lines(explanation: Explanation) -> Iterator[str]:
    key, width = explanation.key, max(shutil.get_terminal_size().columns, 60)
    whose = key.share_class if key.subject in ("fund", "index") else f"{key.share_class} ({key.subject})"
    when = f"{key.period} as of {key.as_of}" if key.standard else key.period.replace("/", " to ")
    yield f"{whose}: {METRICS[key.metric].labels['en']}, {when}, in {key.currency}"
    yield ""
    for label, text in _facts(explanation):
        yield from textwrap.wrap(
            text,
            width,
            initial_indent=f"{label:11}",
            subsequent_indent=" " * 11,
            break_long_words=False,
            break_on_hyphens=False,
        )
    if explanation.steps:
        yield "\nCalculation"
        heads = list(_columns([(TERMS[step.term]["en"], str(step.day or ""), "") for step in explanation.steps]))
        for head, step in zip(heads, explanation.steps, strict=True):
            yield from _equation(head, step, width)
    if explanation.table:
        yield "\nSeries"
        yield from _columns([explanation.table.columns, *explanation.table.rows])
    if explanation.inputs:
        yield "\nInputs, as delivered"
        yield from _columns(
            [(each.series, each.day, each.field, each.value, each.detail, each.place()) for each in explanation.inputs],
            digits=15,
        )


def _facts(explanation: Explanation) -> Iterator[tuple[str, str]]:
    if explanation.value is None:
        yield "No figure", explanation.reason or ""
        for cause in explanation.causes:
            yield "Finding", f"{place(cause.file, cause.line)}: {cause.message}"
    else:
        shown = rounded(explanation.value, METRICS[explanation.key.metric].places)
        unrounded = "" if shown == explanation.value else f" (unrounded {plain_number(explanation.value)})"
        yield "Figure", f"{shown}{_UNITS.get(explanation.unit, '')}{unrounded}"
    if explanation.start_date and explanation.end_date:
        yield "Period", f"{explanation.start_date} to {explanation.end_date}"
    if explanation.converted_from:
        yield "Currency", f"converted from {explanation.converted_from}, at the rate of each price's own date"
    if explanation.note:
        yield "Note", explanation.note
    yield "Standard", explanation.standard_title
    if explanation.rule:
        yield "Rule", f"{explanation.rule.paragraph}: {explanation.rule.formula}"


def _equation(head: str, step: Step, width: int) -> Iterator[str]:
    """Write a step on one line where it fits, else with a line for each side."""
    value = plain_number(step.value) + _UNITS.get(step.unit, "")
    if step.formula.startswith(f"{step.symbol}: "):
        sides = [step.in_symbols(), step.in_numbers(), f"{step.symbol} = {value}"]
        yield from (start + side for start, side in zip((head, *[" " * len(head)] * 2), sides, strict=True))
        return
    sides = list(dict.fromkeys(side for side in (step.in_symbols(), step.in_numbers(), value) if side))
    if len(line := f"{head}{step.symbol} = {' = '.join(sides)}") <= width:
        yield line
        return
    starts = [head + step.symbol, *[" " * len(head + step.symbol)] * 2]
    yield from (f"{start} = {side}" for start, side in zip(starts, sides, strict=False))


def _columns(rows: Sequence[Sequence[object]], digits: int = 10) -> Iterator[str]:
    """Set the columns with numbers flush right, and leave out the empty ones but the last."""
    *first, last = zip(*rows, strict=True)
    columns = [*(cells for cells in first if any(_cell(cell, digits) for cell in cells)), last]
    texts = [[_cell(cell, digits) for cell in row] for row in zip(*columns, strict=True)]
    return (f"  {line}" for line in aligned(texts, list(map(has_numbers, columns))))


def _cell(cell: object, digits: int) -> str:
    return f"{cell:.{digits}g}" if isinstance(cell, float) else " ".join(plain_cell(cell).split())
