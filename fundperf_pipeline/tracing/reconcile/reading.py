"""Another system's figures, with the precision that it printed them to."""

import dataclasses
import datetime
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fundperf_pipeline.errors import FundperfError, did_you_mean
from fundperf_pipeline.feeds.rows import FileRefused, FormatUnclear
from fundperf_pipeline.phrases import place
from fundperf_pipeline.reading.cells.dates import DateColumn
from fundperf_pipeline.reading.cells.headings import folded
from fundperf_pipeline.reading.cells.numbers import NumberColumn
from fundperf_pipeline.reading.formats.sheets import STORED
from fundperf_pipeline.reading.tables import TextTable, read_table
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.tracing.reconcile.wide_table import HEADINGS, column_of, one_row_each

log = logging.getLogger(__name__)

_NAMES = ("share_class", "standard", "subject", "currency", "metric", "period")
_COLUMNS = (*_NAMES, "as_of", "value")
_REQUIRED: tuple[str, ...] = ("share_class", "as_of", "standard", "metric", "period", "value")
# Two programs that both print every digit still differ in the last few.
MOST_PLACES = 9


@dataclass(frozen=True)
class TheirFigure:
    """`names` are the parts of its key as written, empty where left out. `fault` says why it cannot be read."""

    line: int
    names: dict[str, str]
    as_of: datetime.date | None
    value: float | None
    places: int
    fault: str | None

    def matches(self, value: float) -> bool:
        """Say whether `value` would be printed as theirs. At exactly a half, either way of rounding is taken."""
        slack = 0.5 * 10.0**-self.places + 1e-11 * max(abs(value), 1)
        return self.value is not None and abs(value - self.value) <= slack


def read_figures(path: Path, defaults: Mapping[str, str], rule: FileRule) -> list[TheirFigure]:
    """Read another party's figures. `defaults` stand in for columns that the file lacks."""
    try:
        table, required = read_table(path, (*_COLUMNS, *HEADINGS), rule), _REQUIRED
        if "value" not in map(folded, table.header) and (wide := one_row_each(table)):
            table, unread = wide
            # A vendor names no standard, so each class's own are taken.
            required = tuple(name for name in _REQUIRED if name != "standard")
            if unread:
                log.warning("%s: these columns are not compared: %s.", path, ", ".join(unread))
        elif (at := column_of(table, "share_class")) is not None:
            table = dataclasses.replace(table, header=[*table.header[:at], "share_class", *table.header[at + 1 :]])
        return _figures(table, _positions(table, defaults, required), defaults, rule, required)
    except FormatUnclear as unclear:
        raise FundperfError(f"{path}: {unclear.cause} Set --{unclear.setting.replace('_', '-')}.") from None
    except FileRefused as refusal:
        raise FundperfError(f"{place(str(path), refusal.line)}: {refusal}") from None


def _positions(table: TextTable, defaults: Mapping[str, str], required: Sequence[str]) -> dict[str, int]:
    headings = [folded(heading) for heading in table.header]
    for name in _COLUMNS:
        if headings.count(folded(name)) > 1:
            raise FileRefused(f"Two columns are called {name}. Remove or rename one.")
        if folded(name) not in headings and name in required and name not in defaults:
            option = f", or give --{name.replace('_', '-')}" if name in ("as_of", "standard") else ""
            raise FileRefused(
                f"There is no column {name}.{did_you_mean(name, table.header)} Give the file "
                + (f"the columns {', '.join(_REQUIRED)}" if "standard" in required else "that column")
                + f"{option}."
            )
    if not table.rows:
        raise FileRefused("The file has a header and no figures.")
    return {name: headings.index(folded(name)) for name in _COLUMNS if folded(name) in headings}


def _figures(
    table: TextTable, at: dict[str, int], defaults: Mapping[str, str], rule: FileRule, required: Sequence[str]
) -> list[TheirFigure]:
    numbers = NumberColumn("value", rule.decimal, favours_point=table.favours_point, most=1000)
    values = numbers.read(table.column(at["value"]))
    days = [None] * len(table.rows)
    if "as_of" in at:
        days = DateColumn("as_of", rule.date_order).read(table.column(at["as_of"])).values.to_pylist()
    figures = []
    cells = zip(table.rows, days, values.values.to_pylist(), _places(table, at, numbers.mark or "."), strict=True)
    for (row, day, value, places), unreadable in zip(cells, values.unreadable, strict=True):
        text = {name: row.cell(at[name]) if name in at else "" for name in _COLUMNS}
        names = {name: text[name] or defaults.get(name, "") for name in _NAMES}
        as_of = datetime.date.fromisoformat(defaults["as_of"]) if not text["as_of"] and "as_of" in defaults else day
        faults = [f"The row has no {name}." for name in required if names.get(name) == ""]
        if as_of is None:
            faults.append(f"{text['as_of']!r} is not a date.")
        if unreadable:
            faults.append(f"{text['value']!r} is not {numbers.expected}.")
        figures.append(TheirFigure(row.line, names, as_of, value, places, " ".join(faults) or None))
    return figures


def _places(table: TextTable, at: dict[str, int], mark: str) -> list[int]:
    """Count each value's decimals. A workbook's number has lost trailing zeros, so it gets its metric's most."""
    cells = [(row.cell(at["metric"]), row.cell(at["value"])) for row in table.stored]
    most: dict[str, int] = {}
    for metric, cell in cells:
        if cell.startswith(STORED):
            most[metric] = max(most.get(metric, 0), _decimals(cell, "."))
    return [most[metric] if cell.startswith(STORED) else _decimals(cell, mark) for metric, cell in cells]


def _decimals(text: str, mark: str) -> int:
    fraction = re.search(rf"(?:\d|^|[-+−(\s]){re.escape(mark)}(\d+)", text)
    exponent = re.search(r"[\d.,][eE]([-+]?\d{1,3})", text)
    places = (len(fraction[1]) if fraction else 0) - (int(exponent[1]) if exponent else 0)
    return max(min(places, MOST_PLACES), 0)
