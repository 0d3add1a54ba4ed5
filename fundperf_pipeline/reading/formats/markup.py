"""Tables in HTML and in SpreadsheetML, which web sites serve as `.xls` and seldom keep well-formed."""

import html
import re
from contextlib import suppress
from functools import partial

from lxml import etree

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import (
    EPOCH_1900,
    EPOCH_1904,
    InputSheet,
    ListedSheet,
    Row,
    Runs,
    cell_text,
    number_with_raised_part,
)
from fundperf_pipeline.reading.formats.workbooks import is_percent_format

_TEXT_BLOCKS = ("title", "h1", "h2", "h3", "h4", "p", "caption")
_PLACING = frozenset(("index", "colspan", "mergeacross", "rowspan"))


def markup_sheets(text: str, usage: limits.Usage, *, spreadsheet: bool) -> list[InputSheet]:
    """Read HTML or an XML workbook with the HTML parser, which takes a bare & or <, and only HTML's entities."""
    if not re.search(r"</(\w+:)?workbook" if spreadsheet else r"</table", text, re.IGNORECASE):
        raise FileRefused("The file holds no whole table. If it is a web page, download the data that it offers.")
    limits.CELLS.check(sum(map(text.lower().count, ("<td", "<th", "<tr", "<cell"))))
    if spreadsheet:
        # To an HTML parser these would be a style sheet, a table without rows, and a comment.
        text = re.sub(r"<(/?)(Style|Table)\b", r"<\1ss:\2", text)
        first, *quoted = text.split("<![CDATA[")
        text = first + "".join(html.escape(inner) + after for inner, _, after in (q.partition("]]>") for q in quoted))
    tables = _Tables(usage)
    parser = etree.HTMLParser(target=tables, no_network=True, encoding="utf-8", huge_tree=True)  # type: ignore[arg-type]
    etree.fromstring(text.encode(), parser)
    form = "SpreadsheetML workbook" if spreadsheet else "HTML table"
    epoch = EPOCH_1904 if spreadsheet and re.search(r"<(\w+:)?Date1904\b", text) else EPOCH_1900
    return [ListedSheet(name, form, partial(iter, rows), epoch) for name, rows in tables.found if rows]


class _Tables:
    """The parser's target. A row's line is its number in its table."""

    def __init__(self, usage: limits.Usage) -> None:
        self._usage = usage
        self.found: list[tuple[str, list[Row]]] = []
        self._open: list[list[Row]] = []
        self._sheet = ""
        self._titles: list[Row] = []
        self._text: Runs | None = None
        self._cell: dict[str, str] = {}
        self._held_down: dict[int, tuple[int, str]] = {}
        self._percent_styles: set[str] = set()
        self._style = ""
        self._muted = self._raised = self._depth = 0
        # The depth of the element in a cell that is not shown, such as a key for sorting.
        self._hidden = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        named = {key.rpartition(":")[2]: value for key, value in attributes.items()} if attributes else {}
        self._depth += 1
        limits.XML_DEPTH.check(self._depth)
        if self._text is not None and not self._hidden and tag in ("span", "div") and _is_hidden(named):
            self._hidden = self._depth
        if tag in ("script", "comment"):
            self._muted += 1
        elif tag == "sup":
            self._raised += 1
        elif tag == "style":
            self._style = named.get("id", "")
        elif tag == "numberformat" and is_percent_format(named.get("format", "")):
            self._percent_styles.add(self._style)
        elif tag == "worksheet":
            self._sheet = named.get("name", "")
            limits.NAME_LENGTH.check(len(self._sheet))
        elif tag == "table":
            self._open.append(self._titles[-20:])
            self.found.append((self._sheet or f"table {len(self.found) + 1}", self._open[-1]))
            self._titles, self._held_down, self._text = [], {}, None
            limits.SHEETS.check(len(self.found))
        elif tag in ("row", "tr") and self._open:
            rows = self._open[-1]
            rows.append(Row(_count(named, "index") or (rows[-1].line if rows else 0) + 1, []))
            self._usage.add(limits.CELLS, limits.ROW_CELLS)
        elif tag in ("cell", "td", "th") and self._open and self._open[-1]:
            self._text, self._cell = [], named
        elif tag == "data":
            self._cell["type"] = named.get("type", "")
        elif tag in ("br", "div") or (tag == "p" and self._open):
            self.data(" ")
        elif tag in _TEXT_BLOCKS and (not self._open or tag == "caption"):
            self._text = []

    def data(self, text: str) -> None:
        if self._text is not None and not (self._muted or self._hidden):
            self._text.append((text, self._raised > 0))

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._hidden == self._depth:
            self._hidden = 0
        self._depth -= 1
        if tag in ("script", "comment"):
            self._muted -= 1
        elif tag == "sup":
            self._raised -= 1
        elif tag == "table" and self._open:
            self._open.pop()
        elif self._text is None:
            return
        elif tag in ("cell", "td", "th") and self._open and self._open[-1]:
            text = number_with_raised_part(self._text) or _unraised(self._text)
            self._add(self._open[-1][-1], " ".join(text.split()))
            self._text = None
        elif tag in _TEXT_BLOCKS and (not self._open or tag == "caption"):
            (self._open[-1] if self._open else self._titles).append(Row(0, [_unraised(self._text)[:1000]]))
            self._text = None

    def close(self) -> None:
        pass

    def _add(self, row: Row, text: str) -> None:
        cell, before = self._cell, len(row.cells)
        if cell.get("type") == "Number":
            with suppress(ValueError):
                text = cell_text(float(text), percent=cell.get("styleid") in self._percent_styles)
        while (held := self._held_down.get(len(row.cells))) and held[0] >= row.line:
            row.cells.append(held[1])
        if _PLACING.isdisjoint(cell) and len(row.cells) < limits.COLUMNS.most:
            row.cells.append(text)
        else:
            self._place(row, text)
        self._usage.add(limits.CELLS, max(len(row.cells), limits.ROW_CELLS) - max(before, limits.ROW_CELLS))
        self._usage.add_text(row.cells[before:])

    def _place(self, row: Row, text: str) -> None:
        cell = self._cell
        gap = max(_count(cell, "index") - 1 - len(row.cells), 0)
        across = max(_count(cell, "colspan") - 1, _count(cell, "mergeacross"))
        limits.COLUMNS.check(len(row.cells) + gap + across + 1, row.line)
        row.cells.extend([""] * gap)
        if (down := _count(cell, "rowspan")) > 1:
            for offset in range(across + 1):
                self._held_down[len(row.cells) + offset] = (row.line + down - 1, "" if offset else text)
        row.cells.extend([text, *[""] * across])


def _unraised(runs: Runs) -> str:
    return "".join(text for text, is_raised in runs if not is_raised)


def _is_hidden(attributes: dict[str, str]) -> bool:
    return "hidden" in attributes or bool(re.search(r"display: ?none", attributes.get("style", ""), re.IGNORECASE))


def _count(attributes: dict[str, str], name: str) -> int:
    return int(attributes[name]) if name in attributes and re.fullmatch(r"[0-9]{1,9}", attributes[name]) else 0
