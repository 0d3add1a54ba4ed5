"""Printing. Data goes to standard output, messages to standard error, and users' text stays text."""

import json
import shutil
import sys
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from fundperf_pipeline.cli.options import Format
from fundperf_pipeline.plain_text import plain_cell, without_controls, write_rows

if TYPE_CHECKING:
    from fundperf_pipeline.reports.queries import Selection


def say(message: str, style: str | None = None) -> None:
    Console(stderr=True, soft_wrap=True).print(_text(message), style=style)


def print_paragraph(heading: str, body: str = "", style: str | None = None) -> None:
    """Print a line of data, and under it an indented text that is folded to a terminal's width."""
    Console(soft_wrap=True).print(_text(heading), style=style)
    print_indented(body)


def print_indented(body: str) -> None:
    console = Console(soft_wrap=True)
    for line in textwrap.wrap(body, console.width - 4 if console.is_terminal else 10**6, break_on_hyphens=False):
        console.print(_text(f"    {line}"))


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        say(note, "yellow")


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output: Format) -> None:
    if output is Format.csv:
        write_rows(sys.stdout, chain([columns], rows), "\n")
    elif output is Format.json:
        sys.stdout.write("[")
        for number, row in enumerate(rows):
            record = json.dumps(dict(zip(columns, row, strict=True)), ensure_ascii=False, default=plain_cell)
            sys.stdout.write(f"{',' if number else ''}\n{record}")
        sys.stdout.write("\n]\n")
    else:
        print_table([name.replace("_", " ") for name in columns], rows)


@contextmanager
def printed_afterwards(output: Format) -> Iterator[Callable[["Selection"], int]]:
    """Yield a function that spools a long result and counts its rows. So a slow reader never holds the warehouse."""
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        spool = Path(folder, "rows")
        yield lambda selection: selection.write(spool, "csv" if output is Format.csv else "json")
        if spool.exists():
            with spool.open(encoding="utf-8") as stream:
                shutil.copyfileobj(stream, sys.stdout)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "", *, wrap: str = "", labels: int = 0
) -> None:
    """Set flush right the columns with numbers, or all after the first `labels`. Fold only the column `wrap`."""
    table = [headings, *rows]
    right = [0 < labels <= at or has_numbers(cells) for at, cells in enumerate(zip(*table, strict=True))]
    texts = [[" ".join(without_controls(plain_cell(cell)).split()) for cell in row] for row in table]
    heading, *lines = aligned(list(_folded(texts, headings.index(wrap))) if wrap in headings else texts, right)
    print_paragraph(f"{title}\n{heading.rstrip()}" if title else heading.rstrip(), style="bold")
    sys.stdout.writelines(f"{line.rstrip()}\n" for line in lines)


def has_numbers(cells: Iterable[object]) -> bool:
    return any(isinstance(cell, int | float | Decimal) for cell in cells)


def aligned(rows: Sequence[Sequence[str]], right: Sequence[bool]) -> Iterator[str]:
    """Pad each cell to its column's width. Rich's own tables take a second for a few hundred rows."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(gap + cell if flush else cell + gap for cell, gap, flush in zip(row, gaps, right, strict=True))


def _folded(rows: list[list[str]], at: int) -> Iterator[list[str]]:
    """Spread a column's texts over several rows, within the room that the other columns leave on the screen."""
    console, widths = Console(), [max(map(cell_len, column)) + 2 for column in zip(*rows, strict=True)]
    room = max(console.width - sum(widths) + widths[at] - 2, 40)
    for row in rows:
        for line in Text(row[at]).wrap(console, room, overflow="fold"):
            yield [*row[:at], line.plain.rstrip(), *row[at + 1 :]]
            row = [""] * len(row)


def _text(message: str) -> Text:
    return Text(without_controls(message))
