"""Turns a delivered file into typed, validated rows with their line numbers.

There are four stages: `formats` finds the sheets, `cells` reads dates, numbers and words, `layout` finds the table in a
sheet, and `meaning` says whose values they are and validates them. The plan for a sheet rests on its first rows alone.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from pathlib import Path

from fundperf_pipeline.feeds import validation
from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import Document, ValidatedRows
from fundperf_pipeline.reading.cells.headings import heading
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.containers import open_sheets
from fundperf_pipeline.reading.formats.sheets import InputSheet
from fundperf_pipeline.reading.layout.other_feed import refuse_other_feed
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.roles import some
from fundperf_pipeline.reading.meaning.conversion import Conversion
from fundperf_pipeline.reading.meaning.planning import plan_sheets
from fundperf_pipeline.reading.repeats import RepeatCount
from fundperf_pipeline.reading.sums import added_up
from fundperf_pipeline.settings.files import FileRule


def read_file(
    path: Path,
    name: str,
    feed: Feed,
    rule: FileRule,
    tell: Callable[[str], None] | None = None,
    documents: list[Document] | None = None,
    validate: validation.Validator = validation.validate,
) -> Iterator[ValidatedRows]:
    """Yield the rows of the bytes at `path`, delivered as `name`. `tell` is called with each thing detected.

    What the file says of itself as a document is added to `documents`. Whoever gives another `validate` must still
    see to it that every row is validated.

    FileRefused may come after rows have been yielded; none of them count then.
    """
    parts, repeats = _parts(path, name, feed, rule, tell, documents, validate), RepeatCount(feed.key)
    with closing(parts):
        for part in added_up(parts, feed) if rule.add_up else (part for _, part in parts):
            repeats.add(part.rows)
            yield part


def _parts(
    path: Path,
    name: str,
    feed: Feed,
    rule: FileRule,
    tell: Callable[[str], None] | None,
    documents: list[Document] | None,
    validate: validation.Validator,
) -> Generator[tuple[str, ValidatedRows]]:
    """Yield each part with the name of its sheet."""
    usage = limits.Usage()
    with open_sheets(path, rule) as sheets:
        refuse_other_feed(sheets, feed, rule)
        for sheet, plan in plan_sheets(sheets, name, feed, rule):
            if sheet.document and documents is not None:
                documents.append(sheet.document)
            conversion = Conversion(sheet, plan, feed, rule, validate)
            try:
                for part in conversion.parts():
                    usage.add(limits.ROWS, part.rows.num_rows)
                    usage.add(limits.REFUSED_ROWS, sum(problem.severity == "error" for problem in part.problems))
                    yield sheet.name, part
            finally:
                if tell:
                    for fact in _describe(sheet, plan, conversion):
                        tell(fact)


def _describe(sheet: InputSheet, plan: Plan, conversion: Conversion) -> Iterator[str]:
    """Say what was detected in a sheet."""
    yield f"form: {sheet.form}"
    if sheet.name:
        yield f"sheet: {sheet.name}"
    if plan.header.line:
        yield f"header: line {plan.header.line}"
    used = plan.read_positions() | plan.keep.keys()
    roles = {role for series in plan.series for role in series.columns}
    for role in sorted(roles, key=lambda role: (plan.positions(role), role)):
        positions = plan.positions(role)
        texts = [heading(plan.header.cell(at)).text for at in positions]
        place = f"column {positions[0] + 1}" if len(texts) == 1 else f"{len(texts)} columns"
        numbers, dates = conversion.numbers.get(role), conversion.dates.get(role)
        parser = numbers if numbers and numbers.mark else dates if dates and dates.order else None
        factor = f", times {plan.factors[role]:.10g}" if role in plan.factors else ""
        yield f"{role}: {place}, {some(texts)}{f', as {parser.expected}' if parser else ''}{factor}"
    yield from list(dict.fromkeys(plan.notes))[:20]
    if unused := [heading(cell).text for at, cell in enumerate(plan.header.cells) if cell and at not in used]:
        yield f"not read: {some(list(dict.fromkeys(unused)))}"
