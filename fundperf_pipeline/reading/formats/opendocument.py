"""LibreOffice's spreadsheets, ods. Calamine tells neither which cells are percentages nor how often one repeats."""

from functools import partial
from zipfile import ZipFile

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import InputSheet, ListedSheet, Row, cell_text
from fundperf_pipeline.reading.formats.xml_tree import guarded_parser

_CELLS = ("table:table-cell", "table:covered-table-cell")


def is_ods(archive: ZipFile) -> bool:
    with archive.open("mimetype") as file:
        return file.read(100).startswith(b"application/vnd.oasis.opendocument.spreadsheet")


def ods_sheets(archive: ZipFile) -> list[InputSheet]:
    limits.WORKBOOK_BYTES.check(archive.getinfo("content.xml").file_size)
    parser, content = guarded_parser(), _Content()
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler = content.data
    with archive.open("content.xml") as file:
        if not file.read(100).lstrip().startswith(b"<"):
            raise FileRefused("The workbook is protected by a password. Save it without one.")
        file.seek(0)
        parser.ParseFile(file)
    return [ListedSheet(name, "ods workbook", partial(iter, rows)) for name, rows in content.tables]


class _Content:
    """Empty cells and rows are only counted, because a sheet is padded with a million of them."""

    def __init__(self) -> None:
        self.tables: list[tuple[str, list[Row]]] = []
        self._rows: list[Row] = []
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._depth = self._cell_depth = self._line = self._height = self._gap = self._count = self._size = 0
        self._in_text = False

    def start(self, tag: str, given: dict[str, str]) -> None:
        self._depth += 1
        limits.XML_DEPTH.check(self._depth)
        if self._cell_depth:
            # A cell's own paragraphs are its children. Those of its comments and drawings lie deeper.
            if self._depth == self._cell_depth + 1:
                self._in_text = tag == "text:p"
            if tag in ("text:p", "text:s", "text:tab", "text:line-break"):
                self.data(" ")
        elif tag in _CELLS:
            self._cell, self._text, self._cell_depth = given, [], self._depth
        elif tag == "table:table-row":
            self._cells, self._gap, self._height = [], 0, max(int(given.get("table:number-rows-repeated", 1)), 1)
        elif tag == "table:table":
            self._rows, self._line = [], 0
            if given.get("table:style-name") not in self._hidden_styles:
                self.tables.append((given.get("table:name", ""), self._rows))
                limits.SHEETS.check(len(self.tables))
        elif tag == "style:style":
            self._style = given.get("style:name", "")
        elif tag == "style:table-properties" and given.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def data(self, text: str) -> None:
        if self._in_text:
            self._text.append(text)
            limits.CELL_LENGTH.check(len(self._text), self._line + 1)

    def end(self, tag: str) -> None:
        if self._depth == self._cell_depth:
            self._cell_depth, self._in_text = 0, False
            self._add(self._value(), max(int(self._cell.get("table:number-columns-repeated", 1)), 1))
        elif tag == "table:table-row" and not self._cell_depth:
            if self._cells:
                self._count += len(self._cells) * self._height
                self._size += sum(map(len, self._cells)) * self._height
                # A row takes as much memory as a few cells do.
                limits.CELLS.check(max(self._count, 3 * (len(self._rows) + self._height)))
                limits.WORKBOOK_BYTES.check(self._size)
                self._rows += (Row(self._line + 1 + n, self._cells) for n in range(self._height))
            self._line += self._height
        self._depth -= 1

    def _value(self) -> str:
        cell = self._cell
        kind = cell.get("calcext:value-type") or cell.get("office:value-type")
        if kind in ("float", "currency", "percentage"):
            return cell_text(float(cell["office:value"]), percent=kind == "percentage")
        if kind in ("date", "boolean"):
            return cell[f"office:{kind}-value"]
        return "".join(self._text).strip()

    def _add(self, text: str, times: int) -> None:
        if text:
            limits.COLUMNS.check(len(self._cells) + self._gap + times, self._line + 1)
            self._cells += [""] * self._gap + [text] * times
        self._gap = 0 if text else self._gap + times
