"""What a file may not exceed. Each limit lies far above real use, and bounds time or memory."""

from collections import Counter
from dataclasses import dataclass

from fundperf_pipeline.feeds.rows import FileRefused

MB, GB = 10**6, 10**9
# A row takes as much memory as this many cells do.
ROW_CELLS = 3


@dataclass(frozen=True)
class Limit:
    most: int
    what: str
    remedy: str = "Split it into smaller files."

    def check(self, found: float, line: int | None = None) -> None:
        if found > self.most:
            raise FileRefused(f"The file is past the limit of {self.most:,} {self.what}. {self.remedy}", line)


class Usage:
    """What one delivered file has used of its limits, over all its members and sheets."""

    def __init__(self) -> None:
        self._used: Counter[Limit] = Counter()

    def add(self, limit: Limit, amount: int) -> None:
        self._used[limit] += amount
        limit.check(self._used[limit])

    def add_rows(self, cells: list[str], times: int = 1) -> None:
        """Count a row's cells and texts. A text counts each time, as it is copied into its column."""
        self.add(CELLS, max(len(cells), ROW_CELLS) * times)
        self.add_text(cells, times)

    def add_text(self, cells: list[str], times: int = 1) -> None:
        self.add(TEXT, sum(len(cell if cell.isascii() else cell.encode(errors="replace")) for cell in cells) * times)


_AS_CSV = "Save the table as CSV or Parquet."
_UNPACK = "Deliver the table itself."

FILE_BYTES = Limit(16 * GB, "bytes, packed or unpacked")
PACKING_RATIO = Limit(200, "unpacked bytes for each packed one", _UNPACK)
# Below this size any ratio is harmless.
SMALL_UNPACKED = 50 * MB
ARCHIVE_DEPTH = Limit(3, "archives inside each other", _UNPACK)
ARCHIVE_MEMBERS = Limit(2_000, "files in an archive", _UNPACK)
SHEETS = Limit(500, "sheets or tables")
WORKBOOK_BYTES = Limit(300 * MB, "unpacked bytes in a workbook", _AS_CSV)
MARKUP_BYTES = Limit(60 * MB, "bytes of XML, HTML, JSON or xls", _AS_CSV)
CELLS = Limit(6_000_000, "cells in workbooks, XML, HTML or JSON", _AS_CSV)
TEXT = Limit(100 * MB, "bytes of text in all cells", "Shorten the long texts, or save the table as CSV.")
REPEATED_TEXT = Limit(300 * MB, "bytes of text in 2 million cells", "Leave out the columns with long texts.")
NAMES = Limit(50 * MB, "characters in all names, each with those of the levels above it", "Shorten the long names.")
NAME_LENGTH = Limit(32_767, "characters in a name", "Shorten it.")
XML_DEPTH = Limit(100, "elements inside each other", _AS_CSV)
COLUMNS = Limit(10_000, "columns", "Deliver a row per class and date instead.")
MISSING_CELLS = Limit(6_000_000, "cells that very short rows lack", "Give each row a cell for each column.")
ROWS = Limit(500_000_000, "rows")
REPEATED_ROWS = Limit(1_000_000, "rows that repeat another row's key", "Deliver each row once.")
AMENDED_ENTRIES = Limit(100, "entries of one class and day before one that amends them", "Deliver each entry once.")
LINE_BYTES = Limit(MB, "bytes in a line", "Check that it is a table, with a line per row.")
CELL_LENGTH = Limit(32_767, "characters in a cell", "Shorten the text.")
REFUSED_ROWS = Limit(100_000, "refused rows", "Correct it and deliver it again.")
OTHER_LINES = Limit(100_000, "lines that are not rows of its table", "Deliver the table alone.")
