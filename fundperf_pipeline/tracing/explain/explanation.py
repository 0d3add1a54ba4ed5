"""What an explanation is made of. It holds numbers and symbols, so that a page in any language can show it."""

import datetime
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fundperf_pipeline.registry import declared
from fundperf_pipeline.standards.catalogue import LANGUAGES, METRICS
from fundperf_pipeline.standards.definitions import Rule

OPERAND = re.compile(r"\{([^{}]+)\}")

_TERMS = tomllib.loads(Path(__file__).with_name("terms.toml").read_text(encoding="utf-8"))
# What each step's `term` is called, by language. A metric's name is a term too.
TERMS: dict[str, dict[str, str]] = {
    term: dict(zip(LANGUAGES, labels, strict=True)) for term, labels in (_TERMS | declared("terms")).items()
} | {name: metric.labels for name, metric in METRICS.items()}


class FigureKey(NamedTuple):
    """The columns that tell the rows of `figures` apart, in their order."""

    share_class: str
    as_of: datetime.date
    standard: str
    subject: str
    currency: str
    metric: str
    period: str


@cache
def pieces_of(formula: str) -> tuple[str, ...]:
    """Split a formula into its text and the names of its operands, in turns."""
    return tuple(OPERAND.split(formula))


def plain_number(number: float) -> str:
    return f"{number:.10g}"


class Step(NamedTuple):
    """`symbol` = `formula` = `value`. The formula names its operands in braces, and is empty for a number that is
    taken as it stands. `operands` has their names and values in that order. They are fractions; `value` is in percent
    only where `unit` is `pct`."""

    term: str
    symbol: str
    formula: str
    operands: tuple[tuple[str, float], ...]
    value: float
    unit: str = ""
    day: datetime.date | None = None

    def in_symbols(self) -> str:
        return "".join(pieces_of(self.formula))

    def in_numbers(self, spell: Callable[[float], str] = plain_number) -> str:
        pieces = list(pieces_of(self.formula))
        pieces[1::2] = [f"({spell(value)})" if value < 0 else spell(value) for _, value in self.operands]
        return "".join(pieces)


class Input(NamedTuple):
    """One cell of a delivered file: the column `field` of `feed`. `detail` is its currency, type or index.

    Where `rows` is more than 1 it sums up a series and has no value. That series runs to `last_day`, and to
    `last_line` of `last_file`. `added` names the lines of a value that the rule `add_up` made.
    """

    feed: str
    field: str
    series: str
    day: datetime.date | None
    value: float | str | datetime.date | None
    detail: str | None
    file: str
    line: int
    delivery_id: int
    rows: int = 1
    last_day: datetime.date | None = None
    last_file: str | None = None
    last_line: int | None = None
    added: str | None = None

    def place(self) -> str:
        if self.rows == 1:
            return f"{self.file}, {self.added or f'line {self.line}'}"
        if self.last_file == self.file:
            return f"{self.file}, lines {self.line}–{self.last_line}"
        return f"{self.file}, line {self.line} … {self.last_file}, line {self.last_line}"


class Cause(NamedTuple):
    """An error in the data that a figure is withheld for."""

    file: str
    line: int | None
    message: str


class SeriesTable(NamedTuple):
    """The series that a figure sums over: months, peers or positions."""

    columns: tuple[str, ...]
    rows: list[tuple[object, ...]]


@dataclass(frozen=True, slots=True)
class Explanation:
    """`value` is the stored figure, and the last step is that figure computed again; `agrees` says that they are equal.
    With no value, `reason` says what is missing. `revision` wrote the figure, and is None where there is no row.
    A `stale` figure is explained from the data as it stood at that revision."""

    key: FigureKey
    standard_title: str
    rule: Rule | None
    unit: str
    value: float | None = None
    start_date: datetime.date | None = None
    end_date: datetime.date | None = None
    converted_from: str | None = None
    note: str | None = None
    reason: str | None = None
    reason_code: str | None = None
    causes: tuple[Cause, ...] = ()
    steps: tuple[Step, ...] = ()
    inputs: tuple[Input, ...] = ()
    table: SeriesTable | None = None
    revision: int | None = None
    stale: bool = False
    agrees: bool = True
