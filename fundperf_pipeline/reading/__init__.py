"""Turns a delivered file into typed, validated rows with their line numbers.

The steps: `containers` finds the sheets, `layout` plans how one is read, `furniture` and `stacking` bring its data
rows into long form, and `conversion` types and validates them. Only the sheet's first rows are seen by the plan.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import Batch
from fundperf_pipeline.reading.containers import open_sheets
from fundperf_pipeline.reading.conversion import Conversion
from fundperf_pipeline.reading.description import describe
from fundperf_pipeline.reading.layout import plan_sheets
from fundperf_pipeline.settings.files import FileRule


def read_file(
    path: Path, name: str, feed: Feed, rule: FileRule, tell: Callable[[str], None] | None = None
) -> Iterator[Batch]:
    """The rows of the bytes at `path`, which were delivered as `name`. `tell` is given each thing that was detected.

    FileRefused may come after batches have been yielded; none of them count then.
    """
    with open_sheets(path, rule) as sheets:
        for sheet, plan in plan_sheets(sheets, name, feed, rule):
            conversion = Conversion(sheet, plan, feed, rule)
            try:
                yield from conversion.batches()
            finally:
                if tell:
                    for fact in describe(sheet, plan, conversion):
                        tell(fact)
