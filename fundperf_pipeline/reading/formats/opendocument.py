"""LibreOffice's spreadsheets, ods. Calamine tells neither which cells are percentages nor how often one repeats."""

from functools import partial
from zipfile import ZipFile

from lxml import etree

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import InputSheet, ListedSheet, Row, cell_text
from fundperf_pipeline.reading.formats.xml_tree import stream

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ROW = f"{_TABLE}table-row"


def is_ods(archive: ZipFile) -> bool:
    with archive.open("mimetype") as file:
        return file.read(100).startswith(b"application/vnd.oasis.opendocument.spreadsheet")


def ods_sheets(archive: ZipFile) -> list[InputSheet]:
    limits.WORKBOOK_BYTES.check(archive.getinfo("content.xml").file_size)
    sheets: list[InputSheet] = []
    rows: list[Row] = []
    hidden_styles = set()
    line = count = size = 0
    with archive.open("content.xml") as file:
        if not file.read(100).lstrip().startswith(b"<"):
            raise FileRefused("The workbook is protected by a password. Save it without one.")
        file.seek(0)
        for element in stream(file, _ROW, f"{_TABLE}table", f"{_STYLE}table-properties"):
            if next(element.iterancestors(_ROW), None) is not None:
                continue
            if element.tag == _ROW:
                height = _repeats(element, "rows")
                if cells := _cells(element, line + 1):
                    count, size = count + len(cells) * height, size + sum(map(len, cells)) * height
                    # A row takes as much memory as a few cells do.
                    limits.CELLS.check(max(count, 3 * (len(rows) + height)))
                    limits.WORKBOOK_BYTES.check(size)
                    rows += (Row(line + 1 + n, cells) for n in range(height))
                line += height
            elif element.tag == f"{_TABLE}table":
                if element.get(f"{_TABLE}style-name") not in hidden_styles:
                    sheets.append(ListedSheet(element.get(f"{_TABLE}name", ""), "ods workbook", partial(iter, rows)))
                    limits.SHEETS.check(len(sheets))
                rows, line = [], 0
            elif element.get(f"{_TABLE}display") == "false":
                hidden_styles.add(element.getparent().get(f"{_STYLE}name", ""))
    return sheets


def _repeats(element: etree._Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _cells(row: etree._Element, line: int) -> list[str]:
    """Empty cells at the end are only counted, because a sheet is padded with a million of them."""
    cells: list[str] = []
    at = 0
    for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        times = _repeats(cell, "columns")
        if text := _value(cell):
            limits.COLUMNS.check(at + times, line)
            cells += [""] * (at - len(cells)) + [text] * times
        at += times
    return cells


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
