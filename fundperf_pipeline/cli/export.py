"""Long results as CSV or JSON. They pass through a file, so that a slow reader never holds the warehouse."""

import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fundperf_pipeline.cli.options import Format
from fundperf_pipeline.reports.selection import Selection


@contextmanager
def printed_afterwards(output: Format) -> Iterator[Callable[[Selection], int]]:
    """Yields `export(selection)`, which returns the number of rows. They print at the end."""
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        spool = Path(folder, "rows")

        yield lambda selection: selection.write(spool, "csv" if output is Format.csv else "json")
        if spool.exists():
            with spool.open(encoding="utf-8") as stream:
                shutil.copyfileobj(stream, sys.stdout)
