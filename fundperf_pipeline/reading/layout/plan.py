"""How a sheet's cells become a feed's rows."""

import re
from dataclasses import dataclass, field

from fundperf_pipeline.feeds.rows import FileRefused, Problem
from fundperf_pipeline.reading.formats.sheets import Row


class NoTable(FileRefused):
    """The sheet does not hold this feed. Another sheet of the file may."""


@dataclass
class Series:
    """One of the feed's rows for each row of the sheet. A wide table has many series, a long one has one.

    `columns` gives each role's position, and `fixed` the text of the roles that have no column. Where the role `needs`
    has no value there is no row, and no problem either.
    """

    columns: dict[str, int]
    fixed: dict[str, str] = field(default_factory=dict)
    needs: tuple[str, ...] = ()


@dataclass
class Plan:
    header: Row
    # The last line above the data.
    after: int
    series: list[Series] = field(default_factory=list)
    # Only rows whose cell at a position matches its pattern are read.
    keep: dict[int, str] = field(default_factory=dict)
    # A column whose heading stands twice, and the column that it must equal.
    copies: dict[int, int] = field(default_factory=dict)
    # The columns that the rule ignores.
    ignored: set[int] = field(default_factory=set)
    # The `column` rule, where it picks rows: a file that has none of them is refused.
    wanted: str | None = None
    # The label above the header that the `column` rule picked, where the columns are not one series.
    picked_label: str | None = None
    # A column that must have one value throughout, because it names the series.
    single: int | None = None
    # The role that the headings between rows give, where the file has no column for it.
    section_role: str | None = None
    renamed: dict[str, str] = field(default_factory=dict)
    # What each role's numbers are multiplied by, unless a cell has its own percent sign.
    factors: dict[str, float] = field(default_factory=dict)
    # What a currency that stands alone is paired with: ("base", "EUR") for the ECB.
    counter: tuple[str, str] | None = None
    # Whether openfunds' conventions hold. By them an empty cell of one role withdraws the row, in these series.
    is_openfunds: bool = False
    deleting: dict[int, str] = field(default_factory=dict)
    # Whether the columns that the sheet lacks keep their stored values.
    merges: bool = False
    # How surely the sheet holds the feed, to choose among several.
    sureness: int = 0
    notes: list[str] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)

    def positions(self, *roles: str) -> list[int]:
        return sorted({at for series in self.series for role, at in series.columns.items() if role in roles})

    def read_positions(self) -> set[int]:
        """Return the positions of all columns that have a role."""
        return {at for series in self.series for at in series.columns.values()}

    def unread_positions(self) -> list[int]:
        """List the columns that have no role, and may yet tell two rows apart."""
        taken = self.read_positions() | self.ignored | self.copies.keys() | self.keep.keys()
        return [at for at in range(len(self.header.cells)) if at not in taken]

    def has(self, role: str) -> bool:
        return all(role in series.columns or role in series.fixed for series in self.series)

    def fix(self, role: str, text: str, origin: str) -> None:
        """Give the role this value in each series that lacks it."""
        for series in self.series:
            if role not in series.columns:
                series.fixed.setdefault(role, text)
        self.notes.append(f"{role}: {text}, from {origin}")

    def keep_only(self, position: int, wanted: str) -> None:
        """Read only the rows that have this text at that position."""
        self.keep[position], self.wanted = re.escape(wanted), wanted
        self.notes.append(f"only the rows of {wanted}")

    def warn(self, cause: str, message: str, value: str | None = None, line: int | None = None) -> None:
        """Add a warning once, though a sheet may be gone through several times."""
        if (remark := Problem("warning", line or self.header.line or None, cause, message, value)) not in self.remarks:
            self.remarks.append(remark)
