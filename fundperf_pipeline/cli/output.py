"""Printing. Data goes to standard output, messages to standard error, and users' text stays text."""

import csv
import datetime
import json
import sys
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fundperf_pipeline.cli.options import Format
from fundperf_pipeline.plain_text import csv_text, without_controls


def say(message: str, style: str | None = None) -> None:
    Console(stderr=True, soft_wrap=True).print(_text(message), style=style)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or f'{noun}s'}"


def print_paragraph(heading: str, body: str = "", style: str | None = None) -> None:
    """A line of data, and under it an indented text that is folded to a terminal's width."""
    console = Console(soft_wrap=True)
    console.print(_text(heading), style=style)
    for line in textwrap.wrap(body, console.width - 4 if console.is_terminal else 10**6, break_on_hyphens=False):
        console.print(_text(f"    {line}"))


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output: Format) -> None:
    if output is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(csv_text, columns))
        writer.writerows([_csv_cell(cell) for cell in row] for row in rows)
    elif output is Format.json:
        sys.stdout.write("[")
        for number, row in enumerate(rows):
            record = json.dumps(dict(zip(columns, row, strict=True)), ensure_ascii=False, default=_plain)
            sys.stdout.write(f"{',' if number else ''}\n{record}")
        sys.stdout.write("\n]\n")
    else:
        print_table([name.replace("_", " ") for name in columns], rows)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], title: str | None = None, *, wrap: str | None = None
) -> None:
    """Numbers are set flush right. Only the column `wrap` is folded to the screen: no other cell is ever cut."""
    cells = list(rows)
    table = Table(box=None, header_style="bold", pad_edge=False, padding=(0, 1))
    for position, heading in enumerate(headings):
        numeric = any(isinstance(row[position], int | float | Decimal) for row in cells)
        table.add_column(_text(heading), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*(_text(str(_plain(cell))) for cell in row))
    console = Console()
    widths = [max(_text(str(text)).cell_len for text in (c.header, *c.cells)) for c in table.columns]
    if wrap in headings:
        position = headings.index(wrap)
        room = console.width - (sum(widths) - widths[position]) - 2 * len(widths)
        widths[position] = table.columns[position].max_width = min(widths[position], max(room, 40))
    console.width = sum(widths) + 2 * len(widths)
    if title:
        console.print(_text(title), style="bold", soft_wrap=True)
    console.print(table)


def print_plain_table(rows: Sequence[Sequence[str]], title: str, *, labels: int) -> None:
    """For many cells, on which Rich spends a second. The first row is the header; cells after `labels` go right."""
    cells = [[" ".join(without_controls(cell).split()) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def line(row: Sequence[str]) -> str:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        padded = (
            cell + gap if at < labels else gap + cell for at, (cell, gap) in enumerate(zip(row, gaps, strict=True))
        )
        return "  ".join(padded).rstrip()

    print_paragraph(f"{title}\n{line(cells[0])}", style="bold")
    print("\n".join(map(line, cells[1:])))


def _text(message: str) -> Text:
    return Text(without_controls(message))


def _csv_cell(cell: Any) -> Any:
    return csv_text(cell) if isinstance(cell, str) else _plain(cell)


def _plain(cell: Any) -> Any:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return str(cell) if isinstance(cell, Decimal) else cell
