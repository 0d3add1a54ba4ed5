"""LibreOffice's spreadsheets, ods. Calamine tells neither which cells are percentages nor how often one repeats."""

import datetime
import re
from functools import partial
from zipfile import ZipFile

from lxml import etree

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import (
    EPOCH_1900,
    PROTECTED_WORKBOOK,
    InputSheet,
    ListedSheet,
    Row,
    Runs,
    cell_text,
    number_with_raised_part,
)
from fundperf_pipeline.reading.formats.xml_tree import stream

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ROW, _EPOCH, _FONT = f"{_TABLE}table-row", f"{_TABLE}null-date", f"{_STYLE}text-properties"


def is_ods(archive: ZipFile) -> bool:
    with archive.open("mimetype") as file:
        return file.read(100).startswith(b"application/vnd.oasis.opendocument.spreadsheet")


def ods_sheets(archive: ZipFile, usage: limits.Usage) -> list[InputSheet]:
    usage.add(limits.WORKBOOK_BYTES, archive.getinfo("content.xml").file_size)
    sheets: list[InputSheet] = []
    rows: list[Row] = []
    hidden_styles = set()
    raised_styles: set[str] = set()
    line, epoch = 0, EPOCH_1900
    with archive.open("content.xml") as file:
        if not file.read(100).lstrip().startswith(b"<"):
            raise FileRefused(PROTECTED_WORKBOOK)
        file.seek(0)
        for element in stream(file, _ROW, f"{_TABLE}table", f"{_STYLE}table-properties", _FONT, _EPOCH):
            if next(element.iterancestors(_ROW), None) is not None:
                continue
            if element.tag == _ROW:
                height = _repeats(element, "rows")
                if cells := _cells(element, line + 1, raised_styles):
                    usage.add_rows(cells, height)
                    rows += (Row(line + 1 + n, cells) for n in range(height))
                line += height
            elif element.tag == f"{_TABLE}table":
                if element.get(f"{_TABLE}style-name") not in hidden_styles:
                    name = element.get(f"{_TABLE}name", "")
                    sheets.append(ListedSheet(name, "ods workbook", partial(iter, rows), epoch))
                    limits.SHEETS.check(len(sheets))
                rows, line = [], 0
            elif element.tag == _EPOCH:
                epoch = datetime.date.fromisoformat(element.get(f"{_TABLE}date-value", str(epoch))[:10])
            elif re.match("super|[1-9]", element.get(f"{_STYLE}text-position", "")):
                raised_styles.add(element.getparent().get(f"{_STYLE}name", ""))
            elif element.get(f"{_TABLE}display") == "false":
                hidden_styles.add(element.getparent().get(f"{_STYLE}name", ""))
    return sheets


def _repeats(element: etree._Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _cells(row: etree._Element, line: int, raised_styles: set[str]) -> list[str]:
    """Read a row's cells. Empty ones at the end are only counted, because a sheet is padded with a million."""
    cells: list[str] = []
    at = 0
    for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        times = _repeats(cell, "columns")
        if text := (raised_styles and _raised_number(cell, raised_styles)) or _value(cell):
            limits.COLUMNS.check(at + times, line)
            cells += [""] * (at - len(cells)) + [text] * times
        at += times
    return cells


def _raised_number(cell: etree._Element, styles: set[str]) -> str | None:
    runs: Runs = []
    for paragraph in cell.iterchildren(f"{_TEXT}p"):
        runs.append((paragraph.text or "", False))
        for span in paragraph:
            runs += [(span.text or "", span.get(f"{_TEXT}style-name") in styles), (span.tail or "", False)]
    return number_with_raised_part(runs)


def _value(cell: etree._Element) -> str:
    kind = cell.get(f"{_CALC}value-type") or cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage"):
        return cell_text(float(cell.attrib[f"{_OFFICE}value"]), percent=kind == "percentage")
    if kind in ("date", "boolean"):
        return str(cell.attrib[f"{_OFFICE}{kind}-value"])
    for space in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        space.text = " "
    # A cell's own paragraphs are its children. Those of its comments and drawings lie deeper.
    return " ".join("".join(map(str, part.itertext())) for part in cell.iterchildren(f"{_TEXT}p")).strip()
