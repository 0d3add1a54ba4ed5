"""Sheets whose cells refer to each other by column name, and writing them as a workbook."""

import datetime
import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

# The title, the notes and the headings come before the rows.
_NOTES = 3
_HEADING_ROW = _NOTES + 2
_REFERENCE = re.compile(r"<([^<>|]+)\|(\w+)\|(\d+)(?::(\d+))?>")
_NUMBER_FORMATS = {
    "date": "yyyy-mm-dd",
    "number": "#,##0.000000",
    "amount": "#,##0.00",
    "tiny": "0.0E+00;-0.0E+00;0",
    "plain": "General",
}


class Formula(NamedTuple):
    """Only this is ever written as a formula. It holds references and numbers, and never a user's text."""

    text: str


class Column(NamedTuple):
    heading: str
    style: str = "plain"
    width: int = 13


SOURCE = {
    "file": Column("File", width=34),
    "line": Column("Line", width=8),
    "other_sources": Column("Values from other lines", width=60),
}


class Sheet:
    """A column in which no row has a cell is left out."""

    def __init__(self, name: str, title: str, notes: Sequence[str | Formula], columns: dict[str, Column]) -> None:
        self.name, self.title, self.notes, self.columns = name, title, list(notes), columns
        self.rows: list[dict[str, Any]] = []

    def add(self, **cells: Any) -> int:
        self.rows.append(cells)
        return len(self.rows) - 1

    def at(self, column: str, row: int, last_row: int | None = None) -> str:
        """Return a reference to a cell or range, for a Formula."""
        return f"<{self.name}|{column}|{row}{'' if last_row is None else f':{last_row}'}>"

    def whole(self, column: str) -> str:
        return self.at(column, 0, len(self.rows) - 1)


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """Write the workbook. Formulas get no stored result, so all that a reader sees is their spreadsheet's work."""
    filled = [sheet for sheet in sheets if sheet.rows]
    layout = {s.name: [c for c in s.columns if any(row.get(c) is not None for row in s.rows)] for s in filled}
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        styles = {
            (style, is_formula): book.add_format(
                {"num_format": number_format, "font_color": "#000000" if is_formula else "#1F4E9E", "indent": 1}
                | {"align": "right" if style != "plain" else "left"}
            )
            for style, number_format in (_NUMBER_FORMATS | {"input": "General"}).items()
            for is_formula in (False, True)
        }
        for sheet in filled:
            _write_sheet(book, sheet, layout, styles)
    return stream.getvalue()


def _write_sheet(book: Any, sheet: Sheet, layout: dict[str, list[str]], styles: dict[tuple[str, bool], Any]) -> None:
    page, names = book.add_worksheet(sheet.name), layout[sheet.name]

    def address(reference: re.Match[str]) -> str:
        letter = xl_col_to_name(layout[reference[1]].index(reference[2]))
        cells = [f"{letter}{int(row) + _HEADING_ROW + 2}" for row in reference.group(3, 4) if row]
        return ("" if reference[1] == sheet.name else f"'{reference[1]}'!") + ":".join(cells)

    def write(row: int, column: int, cell: Any, style: Any) -> None:
        if isinstance(cell, Formula):
            page.write_formula(row, column, _REFERENCE.sub(address, cell.text), style, "")
        elif isinstance(cell, datetime.date) and cell.year >= 1900:
            page.write_datetime(row, column, cell, style)
        elif isinstance(cell, int | float):
            page.write_number(row, column, cell, style)
        elif cell is not None:
            page.write_string(row, column, str(cell), style)

    write(0, 0, sheet.title, book.add_format({"bold": True, "font_size": 14}))
    for number, note in enumerate(sheet.notes, 1):
        write(number, 0, note, book.add_format({"bold": isinstance(note, Formula)}))
    heading = {"bold": True, "bg_color": "#E8EDF3", "bottom": 1, "text_wrap": True, "valign": "top", "indent": 1}
    for position, name in enumerate(names):
        column = sheet.columns[name]
        page.set_column(position, position, column.width + 2)
        align = {"align": "left" if column.style == "plain" else "right"}
        write(_HEADING_ROW, position, column.heading, book.add_format(heading | align))
        for number, row in enumerate(sheet.rows, _HEADING_ROW + 1):
            cell = row.get(name)
            write(number, position, cell, styles[column.style, isinstance(cell, Formula | str)])
    page.set_row(_HEADING_ROW, 32)
    page.freeze_panes(_HEADING_ROW + 1, 0)
    if "check" in names:
        cells = (_HEADING_ROW + 1, names.index("check"), _HEADING_ROW + len(sheet.rows), names.index("check"))
        red = book.add_format({"bg_color": "#F8CBAD", "bold": True})
        page.conditional_format(*cells, {"type": "cell", "criteria": "==", "value": '"DIFFERS"', "format": red})
        page.autofilter(_HEADING_ROW, 0, cells[2], len(names) - 1)
    page.set_landscape()
    page.set_paper(9)
    page.set_margins(0.4, 0.4, 0.5, 0.5)
    page.fit_to_pages(1, 0)
    page.repeat_rows(_HEADING_ROW)
