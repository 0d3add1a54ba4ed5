"""A file that lies in the wrong feed's folder."""

from collections.abc import Sequence

from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats.sheets import InputSheet
from fundperf_pipeline.reading.layout.header import roles_of
from fundperf_pipeline.settings.files import FileRule


def refuse_other_feed(sheets: Sequence[InputSheet], feed: Feed, rule: FileRule) -> None:
    """Refuse a table that has just the columns of another feed, some of which this one does not know."""
    if len(sheets) != 1 or sheets[0].document or len(sheets[0].head) < 2 or rule.columns or rule.ignore or rule.values:
        return
    header, row = sheets[0].head[:2]
    cells = {name: row.cell(at) for at, name in enumerate(header.cells)}
    other = next((each for each in FEEDS.values() if _fits(cells, each)), None)
    if other and not all(name in feed.columns or roles_of(name, feed, rule) for name in cells):
        raise FileRefused(
            f"The file has the columns of {other.name}, not those of {feed.name}. Move it to inbox/{other.name}. "
            f"If it does hold {feed.name}, name the columns to ignore in a [[files]] rule.",
            meant_feed=other.name,
        )


def _fits(cells: dict[str, str], feed: Feed) -> bool:
    columns = feed.columns
    return (
        cells.keys() <= columns.keys()
        and all(name in cells for name, column in columns.items() if column.required)
        and all(cell in ("", *columns[name].choices) for name, cell in cells.items() if columns[name].choices)
    )
