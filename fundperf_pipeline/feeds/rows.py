"""What reading a file yields: valid rows, and the problems met on the way."""

from dataclasses import dataclass, field
from typing import Literal

import pyarrow as pa

from fundperf_pipeline.errors import FundperfError

# Each delivery records the reader that took it in. Raise it with any change after which the same bytes, under the same
# name and rule, can give other rows: `verify` excuses such a difference only for a delivery of an earlier reader.
READER_VERSION = 3

# A further column of rows: the names, between blanks, of the columns whose stored values the row keeps.
KEPT = "kept"
# A further column of events, costs, flows and positions: the hash of the cells that tell rows apart and are not stored.
UNREAD = "unread"
# In the metadata of a query's result: the column that its increments go by.
SINCE_COLUMN = b"since_column"


class FileRefused(FundperfError):
    """The file cannot be understood, so none of its rows count. `meant_feed` is another that it belongs to."""

    def __init__(self, message: str, line: int | None = None, meant_feed: str | None = None) -> None:
        super().__init__(message)
        self.line, self.meant_feed = line or None, meant_feed


class FormatUnclear(FileRefused):
    """The file leaves a column's format open. `setting` is the key of a [[files]] rule that settles it."""

    def __init__(self, cause: str, setting: str, remedy: str) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.setting = cause, setting


@dataclass(frozen=True)
class Problem:
    """A refused row (`error`), or a remark on a row or file that was taken in (`warning`). A `note` is no finding.

    `message` gives the value, the cause and the remedy, but not the file and line. `cells` holds those of the row's
    cells that could be read, by feed column and as typed values; they say what the refusal withholds and what
    closes it. Problems of one file with the same `cause` are shown as one finding.
    """

    severity: Literal["note", "warning", "error"]
    line: int | None
    cause: str
    message: str
    value: str | None = None
    cells: dict[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class ValidatedRows:
    """Part of a file. `rows` has `line` and any of the feed's columns; one that is left out is empty.

    `ignoring` is the rule that leaves out the columns which `UNREAD` covers.
    """

    rows: pa.Table
    problems: list[Problem]
    ignoring: str = ""


@dataclass(frozen=True)
class Document:
    """A file that has an identifier, and amends or `deletes` the `related` ones."""

    identifier: str | None
    related: tuple[str, ...] = ()
    deletes: bool = False
