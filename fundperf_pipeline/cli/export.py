"""Long results as CSV or JSON. They pass through a file, so that a slow reader never holds the warehouse."""

import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fundperf_pipeline.cli.options import Format
from fundperf_pipeline.warehouse.connection import Warehouse

_OPTIONS = {Format.csv: "format csv, header true", Format.json: "format json, array true"}


@contextmanager
def printed_afterwards(output: Format) -> Iterator[Callable[..., int]]:
    """Yields `export(warehouse, query, **parameters)`, which returns the number of rows. They print at the end."""
    with tempfile.TemporaryDirectory(prefix="fundperf-") as folder:
        spool = Path(folder, "rows")

        def export(warehouse: Warehouse, query: str, **parameters: Any) -> int:
            warehouse.set_variable("spool", str(spool))
            statement = f"copy ({query}\n) to (getvariable('spool')) ({_OPTIONS[output]})"
            [(count,)] = warehouse.db.execute(statement, parameters).fetchall()
            return int(count)

        yield export
        if spool.exists():
            with spool.open(encoding="utf-8") as stream:
                shutil.copyfileobj(stream, sys.stdout)
