"""What was detected in a file, in words."""

from collections.abc import Iterator

from fundperf_pipeline.reading.cells.headings import heading
from fundperf_pipeline.reading.formats.sheets import InputSheet
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.roles import some
from fundperf_pipeline.reading.meaning.conversion import Conversion


def describe(sheet: InputSheet, plan: Plan, conversion: Conversion) -> Iterator[str]:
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
