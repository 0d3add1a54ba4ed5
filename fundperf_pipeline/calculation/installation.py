"""Opening the warehouse, with the tables, macros and views of this release laid in it."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.tables import SQL as TABLES_SQL
from fundperf_pipeline.standards.reasons import reason_macros
from fundperf_pipeline.standards.stored import catalogues_text, install_catalogues
from fundperf_pipeline.warehouse.bundle import quoted, sql_files, sql_text
from fundperf_pipeline.warehouse.connection import Warehouse, connect
from fundperf_pipeline.warehouse.migrations import FORMAT_VERSION, migrate, stored_format
from fundperf_pipeline.warehouse.models import models_of
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)


@contextmanager
def open_warehouse(workspace: Workspace, *, write: bool = False) -> Iterator[Warehouse]:
    """Hold the warehouse, briefly: other commands wait meanwhile. One of an earlier release is brought up to date."""
    if not write:
        if not workspace.warehouse.is_file():
            raise FundperfError(
                f"{workspace.root} has no figures yet. Put files in its inbox, and call `fundperf run`."
            )
        with connect(workspace, write=False) as warehouse:
            if _is_installed(warehouse):
                yield warehouse
                return
    with connect(workspace, write=True) as warehouse:
        if not _is_installed(warehouse):
            _install(warehouse)
        yield warehouse


@cache
def calculation_fingerprint() -> str:
    """Changes with any query or kernel that figures are computed by."""
    kernels = Path(__file__).with_name("kernels.py").read_text(encoding="utf-8")
    return _fingerprint(
        [
            kernels,
            *map(sql_text, sql_files("macros", "inputs").values()),
            *(model.text for model in models_of("intermediate", "stored", "figures").values()),
        ]
    )


@cache
def _views_fingerprint() -> str:
    return _fingerprint(
        [
            catalogues_text(),
            reason_macros(),
            *map(sql_text, sql_files("macros").values()),
            *(view.text for view in models_of("view").values()),
        ]
    )


def _fingerprint(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def _is_installed(warehouse: Warehouse) -> bool:
    return stored_format(warehouse) == (FORMAT_VERSION, _views_fingerprint())


def _install(warehouse: Warehouse) -> None:
    from fundperf_pipeline.intake.tables import install_feed_tables

    views = models_of("view")
    with warehouse.transaction():
        migrate(warehouse)
        warehouse.run(reason_macros())
        for macros in sql_files("macros").values():
            warehouse.run(macros)
        install_feed_tables(warehouse)
        install_catalogues(warehouse)
        for table in models_of("stored", step="prices"):
            view = filled(TABLES_SQL.current_view, view=f"prepared.{table}", table=table, condition="true")
            warehouse.db.execute(view)
        for name in TopologicalSorter({name: view.reads for name, view in views.items()}).static_order():
            if name in views:
                warehouse.db.execute(f"create or replace view {quoted(name)} as {views[name].text}")
        warehouse.run(SQL.set_format, version=FORMAT_VERSION, fingerprint=_views_fingerprint())
