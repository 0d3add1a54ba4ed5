"""A feed's row as a form, and what was typed into one as a row."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from fundperf_pipeline.desk.rendering import cell
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.models.fields import SHARED_COLUMNS
from fundperf_pipeline.feeds.registry import Column, Feed
from fundperf_pipeline.reading.cells.number_spellings import Spelling
from fundperf_pipeline.reading.layout.header import SERIES_VALUE
from fundperf_pipeline.warehouse.connection import Row

# A form's field for a column has this before the column's name. The key that it was opened with has `FORMER`.
PREFIX, FORMER = "row.", "key."
_CONFIRMED = "confirmed"
# A confirmation is of these.
_CONFIRMS = {*SERIES_VALUE.values(), "market_price", "currency"}


@dataclass(frozen=True)
class RowForm:
    """`name` tells a page's forms apart. One without a `key` asks for that too, and makes a new row.

    It shows the `proposed` values, and else those of the `stored` row that has the key.
    """

    name: str
    feed: Feed
    key: Row | None
    stored: Row | None
    proposed: Row = field(default_factory=dict)
    answers_refusal: bool = False

    @property
    def values(self) -> Row:
        return {**dict.fromkeys(self.feed.columns), **(self.key or {}), **(self.stored or {}), **self.proposed}

    @property
    def version(self) -> str:
        return version_of(self.stored)

    @property
    def may_move(self) -> bool:
        """Say whether the stored row can get another key. Beside a refused row, one might take it for that."""
        return bool(self.stored) and not self.answers_refusal

    def columns(self, *, usual: bool) -> list[Column]:
        """List the columns that the form shows at once, or those that it keeps folded away."""
        feed = self.feed
        others = [column for column in editable(feed) if not (self.key and column.name in feed.key)]
        first = {feed.day, *feed.told[:1], *(name for name, value in self.values.items() if value is not None)}
        return [column for column in others if (column.required or column.name in first) == usual]


def editable(feed: Feed) -> list[Column]:
    return [column for column in feed.columns.values() if column.name not in (*SHARED_COLUMNS, _CONFIRMED)]


def version_of(stored: Row | None) -> str:
    return str(stored["written_in"]) if stored else ""


def typed_row(feed: Feed, typed: Mapping[str, str], prefix: str = PREFIX) -> Row:
    return {column.name: _parsed(column, typed.get(prefix + column.name, "").strip()) for column in editable(feed)}


def key_of(feed: Feed, row: Row) -> Row:
    return {name: row.get(name) for name in feed.key}


def needed_key(feed: Feed) -> list[str]:
    """Name the key's columns that a person must give. An empty choice would stand for its default."""
    return [name for name in feed.key if feed.columns[name].required or feed.columns[name].choices]


def to_deliver(feed: Feed, row: Row, stored: Row | None, *, confirm: bool = False) -> Row:
    """Keep the cells that have a value or erase one. A confirmation lasts as long as the value that it was of."""
    stored = stored or {}
    kept = {c.name: row[c.name] for c in editable(feed) if row[c.name] is not None or stored.get(c.name) is not None}
    lasts = stored.get(_CONFIRMED) and all(row.get(name) == stored.get(name) for name in (*_CONFIRMS, *feed.key))
    return kept | ({_CONFIRMED: bool(confirm or lasts)} if _CONFIRMED in feed.columns else {})


def withdrawal(key: Row) -> Row:
    return key | {"deleted": True}


def named(feed: Feed, key: Row) -> str:
    return ", ".join([feed.name, *(cell(key[name]) for name in feed.key if key.get(name) is not None)])


def described(feed: Feed, row: Row) -> str:
    """Name a row with its main value."""
    value = next((f", {name} {cell(row[name])}" for name in feed.told if row.get(name) is not None), "")
    return named(feed, row) + value


def changes(feed: Feed, row: Row, stored: Row | None) -> list[str]:
    found = []
    for name in (column.name for column in editable(feed) if stored or column.name not in feed.key):
        if (before := (stored or {}).get(name)) != row[name]:
            found.append(f"{name} {cell(before) + ' → ' if before is not None else ''}{cell(row[name]) or 'empty'}")
    return found


def _parsed(column: Column, text: str) -> object:
    if not text:
        return None
    if column.kind in ("number", "integer"):
        return _number(column, text)
    if column.kind != "date":
        return text == "true" if column.kind == "boolean" else text.replace("\r\n", "\n")
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise UsageError(f"{column.name} {text} is not a date. Write it as 2024-12-31.") from None


def _number(column: Column, text: str) -> float:
    """Read a number with a point, as the form shows them, or with a comma that can only be a decimal one."""
    spelling = Spelling(pa.array([text]))
    if spelling.open[0] and "," in text:
        whole, fraction = text.replace(",", ""), text.replace(",", ".")
        raise UsageError(f"{column.name} {text} can mean two numbers. Write {fraction} or {whole}.")
    parsed = spelling.parsed("," if spelling.only(",")[0] else ".")
    number: float | None = parsed.values[0].as_py()
    if number is None or parsed.units is not None:
        raise UsageError(f"{column.name} {text} is not a number. Write it as 1204.10, with no unit.")
    if column.kind == "integer" and not (number.is_integer() and abs(number) < 1e15):
        raise UsageError(f"{column.name} {text} is not a whole number.")
    return int(number) if column.kind == "integer" else number
