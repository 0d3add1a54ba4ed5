"""A grid of cells, whatever file it came from. Nothing here knows what the cells mean."""

import datetime
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fundperf_pipeline.feeds.rows import Document, Problem
from fundperf_pipeline.reading.formats import limits

# Marks a number that its file stored as a number. Its point is a decimal point, whatever the text cells beside it use.
STORED = "\ue000"
# The header is looked for in this many rows.
HEAD_ROWS = 300
CHUNK_CELLS = 1_000_000
EPOCH_1900, EPOCH_1904 = datetime.date(1899, 12, 30), datetime.date(1904, 1, 1)

NO_TABLE = "The file holds no table. Deliver it again, with a header and rows."
PROTECTED_WORKBOOK = "The workbook is protected by a password. Save it without one."

Mask = NDArray[np.bool_]

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

# A cell's pieces of text, and whether each is raised.
Runs = list[tuple[str, bool]]


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass
class Chunk:
    """Consecutive rows, by column. `broken` says, by line, why a row's cells cannot be trusted."""

    lines: NDArray[np.int64]
    columns: list[pa.Array]
    broken: dict[int, str] = field(default_factory=dict)
    # The file's last line, if no line break follows it.
    unended: Row | None = None

    def where(self, keep: Mask) -> "Chunk":
        if keep.all():
            return self
        mask = pa.array(keep)
        return Chunk(self.lines[keep], [column.filter(mask) for column in self.columns], self.broken)


class InputSheet(ABC):
    """`name` is a sheet's or an archive member's, and `form` says what was detected."""

    name: str = ""
    form: str
    # Whether 1.234 has a decimal point unless the file shows otherwise.
    favours_point: bool = False
    separator: str | None = None
    remarks: tuple[Problem, ...] = ()
    document: Document | None = None
    # The day that has the serial number 0.
    epoch: datetime.date = EPOCH_1900
    # The zone of its timestamps' days, where the file names one.
    time_zone: str | None = None
    # The heading of a column that a query has only for its increments.
    since_column: str = ""

    @property
    @abstractmethod
    def head(self) -> list[Row]:
        """Return the first rows that are not empty, with their cells trimmed."""

    @abstractmethod
    def chunks(self, after: int, width: int) -> Iterator[Chunk]:
        """Yield the first `width` columns of the rows below the line `after`. It can be called again."""


class ListedSheet(InputSheet):
    """A sheet whose rows come one by one."""

    def __init__(
        self, name: str, form: str, rows: Callable[[], Iterable[Row]], epoch: datetime.date = EPOCH_1900
    ) -> None:
        self.epoch = epoch
        self.name, self.form, self.rows = name, form, rows

    @cached_property
    def head(self) -> list[Row]:
        return head_of(self.rows())

    def chunks(self, after: int, width: int) -> Iterator[Chunk]:
        rows = (row for row in self.rows() if row.line > after and any(row.cells))
        missing = 0
        while part := list(islice(rows, CHUNK_CELLS // 4 // width + 1)):
            missing += missing_cells(part, width)
            limits.MISSING_CELLS.check(missing)
            yield chunk_of(part, width)


def head_of(rows: Iterable[Row]) -> list[Row]:
    head = []
    for line, untrimmed in rows:
        if any(cells := [cell.strip().strip("\ufeff") for cell in untrimmed]):
            limits.COLUMNS.check(len(cells), line)
            limits.CELL_LENGTH.check(max(map(len, cells)), line)
            head.append(Row(line, cells))
            if len(head) == HEAD_ROWS:
                break
    return head


def missing_cells(rows: Iterable[Row], width: int) -> int:
    """Count the padding of short rows: under a very wide header, a few bytes would stand for millions of cells."""
    return sum(max(width - 20 * len(row.cells), 0) for row in rows if any(row.cells)) if width > 20 else 0


def chunk_of(rows: list[Row], width: int) -> Chunk:
    columns = [pa.array([row.cell(position) or None for row in rows], pa.string()) for position in range(width)]
    return Chunk(np.array([row.line for row in rows], np.int64), columns)


def distinct(cells: pa.Array) -> tuple[list[str], NDArray[np.int32]]:
    """Return the column's different texts, so that Python reads each once, and which of them each cell is."""
    coded = cells.dictionary_encode(null_encoding="encode")
    return coded.dictionary.cast(pa.string()).fill_null("").to_pylist(), np.asarray(coded.indices)


def cell_text(value: object, *, percent: bool = False) -> str:
    """Write a typed cell as text. A number shown as a percentage becomes what was shown: 0.015 is 1.5%."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float | Decimal):
        if percent:
            return f"{STORED}{value * 100:.15g}%"
        return STORED + str(value).removesuffix(".0")
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)


def shown(value: object) -> str:
    """Write a cell as a message quotes it."""
    text = cell_text(value).replace(STORED, "").strip()
    return text if len(text) <= 80 else text[:79] + "…"


def number_with_raised_part(runs: Runs) -> str | None:
    """Read a number whose raised characters are its cents or a footnote's mark. Return None for any other cell.

    Where the raised part may be either, the text is one that no column reads.
    """
    at = next((at for at, (text, is_raised) in enumerate(runs) if is_raised and text.strip()), 0)
    before = " ".join("".join(text for text, _ in runs[:at]).split())
    if not (number := re.fullmatch(r"(\D{0,4}?)(\d[\d.,'’ ]*)", before)):
        return None
    raised = "".join(text for text, is_raised in runs[at:] if is_raised).strip()
    after = "".join(text for text, is_raised in runs[at:] if not is_raised).rstrip()
    if len(after) > 4 or re.search(r"\d", after) or (before.count(".") > 1 and re.search(r"\.\d\d?\.", before)):
        return None
    if re.fullmatch(r"[.,]\d+", raised) or (raised.isdecimal() and before[-1] in ".,"):
        return before + raised + after
    if re.fullmatch(r"\d\d", raised) and not re.search("[.,]", number[2]):
        return f"{STORED}{number[1]}{re.sub('[^0-9]', '', number[2])}.{raised}{after}"
    # The letters mark an estimate.
    if re.fullmatch(r"\d\d+|\(?(e|est\.?)\)?", raised, re.IGNORECASE):
        return before + raised.translate(_RAISED) + after
    return before + after
