"""Excel's own formats, xlsx and xls."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from zipfile import ZipFile

import xlrd
from lxml import etree
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import (
    EPOCH_1900,
    EPOCH_1904,
    PROTECTED_WORKBOOK,
    InputSheet,
    ListedSheet,
    Row,
    cell_text,
    number_with_raised_part,
)
from fundperf_pipeline.reading.formats.xml_tree import refuse_entities

# Patterns, because lxml refuses the control characters that some exports leave in a sheet, and Calamine does not.
_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]{0,200}?\s)?r=["']([A-Za-z]+)(\d+)""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s(?:[^<>]{0,200}?\s)?r=["'](\d+)""")
# A cell that closes itself has a style and no value, and takes no room.
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?(?:c|row)\s[^<>]*/>")
_CELL_TAG = re.compile(rb"<(?:\w+:)?c\s[^<>]*")
_SHARED = re.compile(rb"""t=["']s["'][^<>]{0,200}>\s*<(?:\w+:)?v>(\d{1,9})""")
_SHARED_CELL = re.compile(rb"""(<(?:\w+:)?c\s[^<>]{0,200}?\bt=["']s["'][^<>]{0,200}>)\s*<(?:\w+:)?v>(\d{1,9})""")
_RUN = re.compile(rb"<(?:\w+:)?r>(.*?)<(?:\w+:)?t(?:\s[^<>]*)?>([^<]*)", re.DOTALL)
_ERROR = re.compile(
    rb"""(<(?:\w+:)?c\s[^<>]{0,200}?\bt=["']e["'][^<>]{0,200}>)(?:[^<]*</?(?:\w+:)?f\b[^<>]*>){0,2}\s*"""
    rb"(?:<(?:\w+:)?v>(#[^<]{1,20}))?"
)
# A program other than Excel may save a formula without its result. An empty text as its result has t="str".
_UNCOMPUTED = re.compile(
    rb"""(<(?:\w+:)?c\s(?![^<>]{0,200}\bt=["']str)[^<>]{0,200}>)(?:[^<]*</?(?:\w+:)?f\b[^<>]*>){1,2}\s*"""
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
# ECMA-376, 18.8.30: the built-in formats 0% and 0.00%.
_PERCENT_FORMATS = {"9", "10"}


@dataclass
class _Marks:
    """What Calamine does not tell of a sheet's cells, by row and column. It gives #REF! as an empty cell."""

    percents: set[tuple[int, int]] = field(default_factory=set)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)


def is_percent_format(code: str) -> bool:
    """Say whether a number format multiplies by 100. A % in quotes or after a backslash is only a label."""
    return code.casefold() == "percent" or "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def xlsx_sheets(path: Path, archive: ZipFile, stack: ExitStack, usage: limits.Usage) -> list[InputSheet]:
    usage.add(limits.WORKBOOK_BYTES, sum(member.file_size for member in archive.infolist()))
    parts = _sheet_parts(archive)
    limits.SHEETS.check(len(parts))
    styles = _percent_styles(archive)
    lengths, raised = _shared_texts(archive)
    marks = {}
    for name, part in parts.items():
        area, size, marks[name] = _survey(archive, part, styles, lengths, raised)
        usage.add(limits.TEXT, size)
        usage.add(limits.CELLS, area)
    is_1904 = any(
        one.get("date1904") in ("1", "true") for one in _part(archive, "xl/workbook.xml").iter("{*}workbookPr")
    )
    epoch = EPOCH_1904 if is_1904 else EPOCH_1900
    book = stack.enter_context(CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())))
    load = cache(partial(book.get_sheet_by_name, load_merged_cells=False))

    def rows(name: str) -> Iterator[Row]:
        return _xlsx_rows(load(name), marks[name])

    names = [
        sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet and sheet.name in parts
    ]
    hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    return [ListedSheet(name, "xlsx workbook", partial(rows, name), epoch) for name in names if name not in hidden]


def _xlsx_rows(sheet: CalamineSheet, marks: _Marks) -> Iterator[Row]:
    if sheet.start is None:
        return
    # Calamine gives the empty rows above the first cell, but not the empty columns before it.
    left, percents = sheet.start[1], marks.percents
    for line, values in enumerate(sheet.iter_rows(), 1):
        cells = [cell_text(value, percent=(line, at) in percents) for at, value in enumerate(values, left + 1)]
        if marks.texts:
            cells = [marks.texts.get((line, at), cell) for at, cell in enumerate(cells, left + 1)]
        yield Row(line, cells)


def _part(archive: ZipFile, name: str) -> etree._Element:
    limits.CELLS.check(archive.getinfo(name).file_size / 4)
    data = archive.read(name)
    refuse_entities(data)
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, recover=True))


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    targets = {link.get("Id"): link.get("Target", "") for link in _part(archive, "xl/_rels/workbook.xml.rels")}
    stored = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
    parts = {}
    for sheet in _part(archive, "xl/workbook.xml").iter("{*}sheet"):
        target = targets[next(str(value) for key, value in sheet.attrib.items() if str(key).endswith("}id"))]
        if part := stored.get((target[1:] if target.startswith("/") else f"xl/{target}").casefold()):
            parts[sheet.get("name", "")] = part
    return parts


def _percent_styles(archive: ZipFile) -> set[int]:
    """Find the styles that show 0.015 as 1.5%, as Calamine does not tell how a number is shown."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = _part(archive, "xl/styles.xml")
    own = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
    percent = (_PERCENT_FORMATS - own.keys()) | {number for number, code in own.items() if is_percent_format(code)}
    return {at for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in percent}


def _shared_texts(archive: ZipFile) -> tuple[dict[int, int], dict[int, str]]:
    """Return the lengths of the long shared texts, and the shared numbers with a raised part.

    Calamine copies a text into each of its cells, and joins what is raised to the rest.
    """
    name = next((name for name in archive.namelist() if name.casefold() == "xl/sharedstrings.xml"), None)
    data = archive.read(name) if name else b""
    refuse_entities(data)
    for stated in re.findall(rb"""uniqueCount=["'](\d+)""", data[:10_000]):
        limits.CELLS.check(int(stated))
    limits.CELLS.check(data.count(b"si>") / 2)
    starts = (found.start() for found in re.finditer(rb"<(?:\w+:)?si[\s/>]|\Z", data))
    lengths, raised = {}, {}
    for at, (start, end) in enumerate(pairwise(starts)):
        if end - start > 100:
            lengths[at] = end - start
        if end - start < 5000 and b"superscript" in data[start:end] and (number := _raised_number(data[start:end])):
            raised[at] = number
    return lengths, raised


def _raised_number(text: bytes) -> str | None:
    runs = _RUN.findall(text)
    return number_with_raised_part([(run.decode(errors="replace"), b"superscript" in font) for font, run in runs])


def _survey(
    archive: ZipFile, part: str, styles: set[int], lengths: dict[int, int], raised: dict[int, str]
) -> tuple[int, int, _Marks]:
    """Return the cells that the sheet spans and the bytes of its long texts, which take memory, and its marks."""
    last_row = last_column = tags = text = 0
    marks, rest = _Marks(), b""
    with archive.open(part) as file:
        while data := file.read(1 << 22):
            data = rest + data
            cut = max(data.rfind(b"<"), len(data) - 1000, 0)
            data, rest = _EMPTY_CELL.sub(b"", data[:cut]), data[cut:]
            refuse_entities(data)
            addresses = _ADDRESS.findall(data)
            last_row = max([last_row, *(int(row) for _, row in addresses), *map(int, _ROW.findall(data))])
            last_column = max([last_column, *map(_column_number, {letters for letters, _ in addresses})])
            tags += data.count(b"c>")
            text += sum(lengths.get(int(number), 0) for number in _SHARED.findall(data)) if lengths else 0
            limits.COLUMNS.check(last_column)
            limits.CELLS.check(max(last_row * last_column, tags))
            for tag in _CELL_TAG.findall(data) if styles else ():
                style = _STYLE.search(tag)
                if style and int(style[1]) in styles:
                    marks.percents.add(_place(tag))
            for tag, error in _ERROR.findall(data) if b't="e"' in data or b"t='e'" in data else ():
                marks.texts[_place(tag)] = sys.intern(error.decode(errors="replace")) or "#ERROR!"
            for tag in _UNCOMPUTED.findall(data) if b"f>" in data else ():
                marks.texts[_place(tag)] = "#FORMULA!"
            for tag, number in _SHARED_CELL.findall(data) if raised else ():
                if int(number) in raised:
                    marks.texts[_place(tag)] = raised[int(number)]
    return max(last_row * last_column, tags), text, marks


def _place(tag: bytes) -> tuple[int, int]:
    if not (address := _ADDRESS.match(tag)):
        raise FileRefused("The workbook's percentages or errors cannot be located. Save it again from Excel.")
    return int(address[2]), _column_number(address[1])


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def xls_sheets(path: Path, usage: limits.Usage) -> list[InputSheet]:
    limits.MARKUP_BYTES.check(path.stat().st_size)
    data = path.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise FileRefused(PROTECTED_WORKBOOK)
    usage.add(limits.WORKBOOK_BYTES, len(data))
    # One sheet at a time: the format bounds a sheet's cells, but a few bytes for each row can fill them all.
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    limits.SHEETS.check(book.nsheets)
    for sheet in map(book.sheet_by_index, range(book.nsheets)):
        for at in range(sheet.nrows):
            usage.add_rows([value if isinstance(value, str) else "" for value in sheet.row_values(at)])
    codes = {key: code.format_str or "" for key, code in book.format_map.items()}
    percent = {at for at, style in enumerate(book.xf_list) if is_percent_format(codes.get(style.format_key, ""))}

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_900_000:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix("T00:00:00")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return cell_text(value, percent=cell.xf_index in percent)

    def rows(sheet: xlrd.sheet.Sheet) -> Iterator[Row]:
        for at in range(sheet.nrows):
            cells = enumerate(sheet.row(at))
            yield Row(
                at + 1, [raised(cell, sheet.rich_text_runlist_map.get((at, n))) or text(cell) for n, cell in cells]
            )

    def raised(cell: xlrd.sheet.Cell, fonts: list[tuple[int, int]] | None) -> str | None:
        if not fonts:
            return None
        runs = pairwise([(0, 0), *fonts, (len(cell.value), 0)])
        return number_with_raised_part(
            [(cell.value[start:end], book.font_list[font].escapement == 1) for (start, font), (end, _) in runs]
        )

    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    return [ListedSheet(s.name, "xls workbook", partial(rows, s), epoch) for s in book.sheets() if not s.visibility]
