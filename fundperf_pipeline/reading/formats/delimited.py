"""CSV and its kin. Arrow splits each block of lines; Python takes only the lines that Arrow cannot number."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from fundperf_pipeline.reading.formats import limits, text
from fundperf_pipeline.reading.formats.sheets import (
    CHUNK_CELLS,
    HEAD_ROWS,
    Chunk,
    InputSheet,
    Row,
    chunk_of,
    head_of,
    missing_cells,
)

_BLOCK_BYTES = 4 << 20
_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_ONE_VALUE = re.compile(r"[^\t;|,]*|[^\t;|,]{0,4}[\d.' ]+(,\d+)+(\.\d+)?[^\t;|,\d]{0,4}")
# A quote that is still open after this many lines is a slip, not a long text.
_LINES_IN_A_CELL = 100
CUT_OFF = "The file ends in the middle of this row. Deliver it whole, with a line break at its end."
_OPEN_QUOTE = "A quotation mark is never closed. Close or remove it."


class DelimitedSheet(InputSheet):
    def __init__(self, path: Path, name: str, encoding: str, separator: str | None) -> None:
        self.name, self._path, self._encoding = name, path, encoding
        self._start = self._first_lines()
        self._missing = 0
        stated = re.fullmatch(r'"?sep=(.)"?[\t;,]*', self._start[0], re.IGNORECASE) if self._start else None
        if stated and stated[1] in _NAMES:
            self._start[0], separator = "", separator or stated[1]
        self.separator: str = separator or _separator_of(self._start)
        self.favours_point = self.separator == ","
        self.form = f"text in {encoding}, separated by {_NAMES.get(self.separator, self.separator)}"

    def _first_lines(self) -> list[str]:
        lines: list[str] = []
        size = 0
        for block in text.blocks(self._path, self._encoding, 1 << 16):
            lines += block.decode().removesuffix("\n").split("\n")
            size += len(block)
            if size > 2 * limits.LINE_BYTES.most or len(lines) > 1000:
                break
        return lines[:2000]

    @cached_property
    def head(self) -> list[Row]:
        return head_of(row for row, _ in _records(self._start, 1, self.separator))

    def chunks(self, after: int, width: int) -> Iterator[Chunk]:
        line, carried, self._missing = 1, b"", 0
        # Many exports end each row with a separator, and not the header, or the other way round.
        usual = Counter(len(row.cells) for row in self.head if row.line > after).most_common(1)
        found = usual[0][0] if usual and abs(usual[0][0] - width) == 1 and len(self.head) == HEAD_ROWS else width
        pieces = self._pieces(width)
        following = next(pieces, None)
        while following is not None:
            block, following = carried + following, next(pieces, None)
            count = block.count(b"\n") + (not block.endswith(b"\n"))
            if line <= after:
                skipped = min(after - line + 1, count)
                block = b"".join(block.split(b"\n", skipped)[skipped:])
                line, count = line + skipped, count - skipped
            carried = b""
            if block and not block.isspace():
                chunk = self._by_arrow(block, line, count, found)
                if chunk and found != width:
                    chunk = None if chunk.broken else _resized(chunk, width)
                if chunk is None:
                    chunk, carried = self._by_python(block, line, width, last=following is None)
                # A closing quote shows the end of a cell as well as a line break does.
                if following is None and not block.endswith((b"\n", b'"')):
                    last = block[block.rfind(b"\n") + 1 :].decode()
                    chunk.unended, _ = next(_records([last], line + count - 1, self.separator))
                yield chunk
            line += count - carried.count(b"\n")
            limits.ROWS.check(line)

    def _pieces(self, width: int) -> Iterator[bytes]:
        """Yield blocks of a bounded number of cells, however short their lines are."""
        most = 2 * CHUNK_CELLS // max(width, 4)
        for block in text.blocks(self._path, self._encoding, _BLOCK_BYTES):
            if len(block) <= most:
                yield block
                continue
            ends = np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n")) + 1
            limits.LINE_BYTES.check(np.diff(ends, prepend=0).max(initial=0))
            cuts = [0, *ends[most:-1:most].tolist(), len(block)]
            yield from (block[start:end] for start, end in pairwise(cuts))

    def _by_arrow(self, block: bytes, line: int, count: int, width: int) -> Chunk | None:
        """Parse a block with Arrow. Return None unless each line is one row, which makes the line numbers certain."""
        if self.separator == " " or block.startswith(b"\xef\xbb\xbf"):
            return None
        if b'"' in block:
            last_line = block[block.rfind(b"\n", 0, -1) + 1 :]
            if last_line.count(b'"') % 2 or f'{self.separator} "'.encode() in block:
                return None
        ragged: list[int] = []

        def set_aside(row: pyarrow.csv.InvalidRow) -> str:
            ragged.append(row.number - 1)
            return "skip" if len(ragged) <= 1000 else "error"

        names = [str(position) for position in range(width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
                pyarrow.csv.ParseOptions(
                    delimiter=self.separator,
                    ignore_empty_lines=False,
                    newlines_in_values=True,
                    invalid_row_handler=set_aside,
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    strings_can_be_null=True,
                    null_values=[""],
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if table.num_rows + len(ragged) != count:
            return None
        lines = np.arange(line, line + count, dtype=np.int64)
        columns = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
        if not ragged:
            return Chunk(lines, columns)
        texts = block.split(b"\n")
        records = [record for at in ragged for record in _records([texts[at].decode()], line + at, self.separator)]
        odd = self._fitted(records, width)
        if ragged == [count - 1] and count > 2 and not block.endswith(b"\n") and len(records[0][0].cells) < width:
            odd.broken[line + count - 1] = CUT_OFF
        lines = np.concatenate([np.delete(lines, ragged), odd.lines])
        order = np.argsort(lines, kind="stable")
        merged = [pa.concat_arrays(pair).take(order) for pair in zip(columns, odd.columns, strict=True)]
        return Chunk(lines[order], merged, odd.broken)

    def _by_python(self, block: bytes, line: int, width: int, *, last: bool) -> tuple[Chunk, bytes]:
        """Return the rows, and the lines at the end of the block whose quote may close in the next one."""
        lines = block.decode().removesuffix("\n").split("\n")
        records: list[tuple[Row, bool]] = []
        for row, closed in _records(lines, line, self.separator):
            left = line + len(lines) - row.line
            if not closed and not last and left < _LINES_IN_A_CELL:
                return self._fitted(records, width), "".join(f"{rest}\n" for rest in lines[-left:]).encode()
            records.append((row, closed))
        return self._fitted(records, width), b""

    def _fitted(self, records: list[tuple[Row, bool]], width: int) -> Chunk:
        self._missing += missing_cells((row for row, _ in records), width)
        limits.MISSING_CELLS.check(self._missing)
        chunk = chunk_of([row for row, _ in records], width)
        for row, closed in records:
            # Between spaces an empty cell leaves no trace, so the cells after it would move up.
            short = self.separator == " " and len(row.cells) < width
            if not closed:
                chunk.broken[row.line] = _OPEN_QUOTE
            elif short or (len(row.cells) > width and "".join(row.cells[width:]).strip()):
                chunk.broken[row.line] = wrong_width(len(row.cells), width)
        return chunk


def _resized(chunk: Chunk, width: int) -> Chunk | None:
    """Fit the chunk to this width, or return None where that would lose a cell."""
    if any(column.null_count < len(column) for column in chunk.columns[width:]):
        return None
    return Chunk(chunk.lines, [*chunk.columns, pa.nulls(len(chunk.lines), pa.string())][:width])


def wrong_width(found: int, expected: int) -> str:
    return (
        f"The row has {found} cells and the header {expected}. "
        "Give one for each column, and put quotes around a cell that holds the separator."
    )


def _records(lines: list[str], first: int, separator: str) -> Iterator[tuple[Row, bool]]:
    """Yield each row at the line that it starts on, and whether its quotes are closed."""
    at = 0
    while at < len(lines):
        line, used, closed = lines[at].strip() if separator == " " else lines[at], 1, True
        if '"' not in line:
            cells = line.split() if separator == " " else line.split(separator)
        else:
            following = (f"{lines[n]}\n" for n in range(at, min(at + _LINES_IN_A_CELL, len(lines))))
            reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
            try:
                cells, used = next(reader), reader.line_num
            except csv.Error:
                limits.CELL_LENGTH.check(max(map(len, line.split(separator))), first + at)
                closed = line.count('"') % 2 == 0
                loosely = csv.reader([line], delimiter=separator, skipinitialspace=True)
                cells = next(loosely) if closed else line.replace('"', "").split(separator)
        yield Row(first + at, cells), closed
        at += used


def _separator_of(lines: list[str]) -> str:
    """Choose the separator that leaves most cells with one value in them. A decimal comma is part of its value.

    DuckDB's sniff_csv wants rows of one width, and so is misled by titles and footnotes.
    """
    sample = [line[:2000] for line in lines if line.strip()][:80]

    def values(separator: str) -> Iterator[bool]:
        rows = (row.cells for row, _ in _records(sample, 1, separator) if len(row.cells) > 1)
        return (True for cells in rows for cell in cells if len(cell) < 100 and _ONE_VALUE.fullmatch(cell))

    joined = "".join(sample)
    if found := [separator for separator in "\t;|," if separator in joined and any(values(separator))]:
        return max(found, key=lambda separator: sum(values(separator))) if found[1:] else found[0]
    return " " if len(sample) > 1 and all(" " in line.strip() for line in sample) else ","
