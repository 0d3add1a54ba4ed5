"""How far back the rows of a refused file may reach. A month before that does not wait for the file."""

import datetime
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_written_date, readings
from fundperf_pipeline.reading.formats.containers import open_sheets
from fundperf_pipeline.reading.formats.sheets import InputSheet, distinct
from fundperf_pipeline.reading.layout.header import roles_of
from fundperf_pipeline.settings.files import FileRule

# A later row of these changes what the days before it mean: a merger hands on a history, say.
_REACH_BACK = ("fund_events", "benchmarks")
# A file with more different dates is a history, and no month's delivery.
_MOST_DATES = 1000
_DATE_IN_NAME = re.compile(r"\d{8}|\d{1,4}[-.]\d{1,2}[-.]\d{1,4}|\d{4}-\d\d")


def earliest_day(path: Path, name: str, feed: Feed, rule: FileRule) -> datetime.date | None:
    """Find the first day of the earliest month that the file's name or dates can mean, in any order of day and month.

    Return None unless the file is one plain table, and each of its rows has a date.
    """
    if not feed.day or feed.name in _REACH_BACK:
        return None
    with suppress(FileRefused), open_sheets(path, rule) as sheets:
        if len(sheets) == 1 and not sheets[0].document and (texts := _date_cells(sheets[0], feed, rule)):
            # A time in another zone may lie on the day before.
            days = (day - datetime.timedelta(":" in text) for text in texts for day in _days([text]))
            return min([*days, *_days(_DATE_IN_NAME.findall(name))]).replace(day=1)
    return None


def _date_cells(sheet: InputSheet, feed: Feed, rule: FileRule) -> set[str]:
    """Collect the cells of the columns that may date the rows, or none if one of them is no date.

    Where a feed has a second date, such as that of a payment, only the heading says which is which.
    """
    if len(sheet.head) < 2:
        return set()
    header, first = sheet.head[:2]
    has_one_date = sum(column.kind == "date" for column in feed.columns.values()) == 1
    positions = [
        at
        for at, cell in enumerate(header.cells)
        if any(each.role == feed.day for each in roles_of(cell, feed, rule))
        or (has_one_date and is_written_date(first.cell(at)))
    ]
    found = set(filter(is_written_date, header.cells)) if positions else set()
    for chunk in sheet.chunks(header.line, len(header.cells)) if positions else ():
        found.update(text.strip() for at in positions for text in distinct(chunk.columns[at])[0])
        if chunk.broken or len(found) > _MOST_DATES or not all(map(is_written_date, found)):
            return set()
    return found


def _days(texts: Iterable[str]) -> Iterator[datetime.date]:
    for text in texts:
        yield from (day.date for day in (*readings(text).values(), *readings(text, year_first=True).values()))
