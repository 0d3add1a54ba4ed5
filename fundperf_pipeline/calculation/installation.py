"""Opening the warehouse, with the tables, macros and views of this release laid in it."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import duckdb

from fundperf_pipeline.calculation.fingerprint import digest
from fundperf_pipeline.errors import FundperfError, RunInProgress
from fundperf_pipeline.findings.catalogue import finding_macros
from fundperf_pipeline.registry import PACKAGE, files
from fundperf_pipeline.standards.catalogue import catalogue_macros
from fundperf_pipeline.standards.reasons import reason_macros
from fundperf_pipeline.standards.stored import catalogues_text, install_catalogues
from fundperf_pipeline.warehouse.connection import Warehouse, connect, scratch_copy
from fundperf_pipeline.warehouse.locks import is_run_at_work
from fundperf_pipeline.warehouse.migrations import FORMAT_VERSION, migrate, stored_format
from fundperf_pipeline.warehouse.models import models_of, recall_reads
from fundperf_pipeline.warehouse.statements import Statements, quoted, scripts
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

_READS = "model_reads.json"


@contextmanager
def open_warehouse(workspace: Workspace, *, write: bool = False) -> Iterator[Warehouse]:
    """Hold the warehouse, briefly: a run waits meanwhile. One of an earlier release is brought up to date."""
    if not write:
        if not workspace.warehouse.is_file():
            raise FundperfError(
                f"{workspace.root} has no figures yet. Put files in its inbox, and call `fundperf run`."
            )
        with connect(workspace, write=False) as warehouse:
            if _is_installed(warehouse):
                if not warehouse.writable:
                    _prepare_to_read(warehouse)
                    recall_reads(workspace.state_to_read / _READS, may_write=False)
                yield warehouse
                return
        if not workspace.is_writable:
            with _migrated_copy(workspace) as warehouse:
                yield warehouse
            return
    with connect(workspace, write=True) as warehouse:
        recall_reads(workspace.state / _READS, may_write=True)
        if not _is_installed(warehouse):
            _install(warehouse)
        yield warehouse


def _prepare_to_read(warehouse: Warehouse) -> None:
    """Limit the memory, and while another process is in a run, make every view show the state that the run found."""
    [(memory_mb, began_after)] = warehouse.run(SQL.reading_terms).fetchall()
    if memory_mb:
        warehouse.limit_memory(memory_mb)
    if began_after is not None and is_run_at_work(warehouse.workspace):
        warehouse.finished_revision = began_after
        warehouse.set_variable("known_revision", began_after)
        warnings.warn(RunInProgress("A run is at work. This answer is that of the last finished one."), stacklevel=2)


@contextmanager
def _migrated_copy(workspace: Workspace) -> Iterator[Warehouse]:
    """Migrate a copy, for one who may only read, such as an auditor with an archived workspace."""
    with scratch_copy(workspace) as copy:
        with connect(copy, write=True) as warehouse:
            _install(warehouse)
        with connect(copy, write=False) as warehouse:
            warehouse.workspace = workspace
            yield warehouse


@contextmanager
def warehouse_in_memory() -> Iterator[Warehouse]:
    """Lay every table and view, without a row and without a file."""
    with duckdb.connect() as db:
        warehouse = Warehouse(Workspace(Path()), db, writable=True)
        _install(warehouse)
        yield warehouse


@cache
def macros() -> str:
    """Join the statements that define every macro, for the warehouse and for a batch's own database."""
    generated = reason_macros(), catalogue_macros(), finding_macros()
    return "\n;\n".join([*generated, *scripts("macros")])


@cache
def _views_fingerprint() -> str:
    # The feeds and the standards' tables count as text, as importing them would bring Pandera and pydantic along.
    patterns = "feeds/**/*.py", "standards/*.py", "standards/pivot.sql", "standards/built_in/*.toml"
    shared = sorted(path for pattern in patterns for path in PACKAGE.glob(pattern))
    declarations = (path.read_text(encoding="utf-8") for path in (*shared, *files("*.toml"), *files("feeds.py")))
    views = (view.text for view in models_of("view").values())
    return digest([catalogues_text(), macros(), *views, *declarations])


def _is_installed(warehouse: Warehouse) -> bool:
    return stored_format(warehouse) == (FORMAT_VERSION, _views_fingerprint())


def _install(warehouse: Warehouse) -> None:
    from fundperf_pipeline.intake.tables import install_current_view, install_feed_tables
    from fundperf_pipeline.standards.pivot import table_views

    version, _ = stored_format(warehouse)
    with warehouse.transaction():
        migrate(warehouse, version)
        warehouse.run(macros())
        install_feed_tables(warehouse)
        install_catalogues(warehouse)
        for table in models_of("stored", step="prices"):
            install_current_view(warehouse, f"prepared.{table}", table)
        _install_views(warehouse)
        for name, query in table_views().items():
            warehouse.db.execute(f"create or replace view {quoted(name)} as {query}")
        warehouse.run(SQL.set_format, version=FORMAT_VERSION, fingerprint=_views_fingerprint())


def _install_views(warehouse: Warehouse) -> None:
    """Create each view over empty stand-ins. To learn its columns, DuckDB would plan anew each view below it."""
    views = models_of("view")
    reads = {name: [read for read in view.reads if read in views] for name, view in views.items()}
    with ExitStack() as stand_ins:
        for name in TopologicalSorter(reads).static_order():
            warehouse.run(f"create or replace view {quoted(name)} as {views[name].text}")
            if reads[name] and any(name in each for each in reads.values()):
                stand_ins.enter_context(warehouse.views.stand_in(name, warehouse.views.no_rows(name)))
