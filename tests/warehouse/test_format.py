"""The warehouse is an ordinary DuckDB file, which carries its format version."""

import subprocess
import sys

import duckdb
import pytest

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.migrations import FORMAT_VERSION


def test_a_newer_format_is_refused_and_left_alone(company):
    with duckdb.connect(company.run().workspace.warehouse) as db:
        db.execute("update warehouse_format set version = version + 1")
    stored = company.workspace.warehouse.read_bytes()
    for attempt in (company.run, company.figures):
        with pytest.raises(FundperfError, match=f"has format version {FORMAT_VERSION + 1}.*Install a newer fundperf"):
            attempt()
    assert company.workspace.warehouse.read_bytes() == stored


def test_any_duckdb_client_reads_the_figures_and_is_named_while_it_blocks_a_run(one_year, tmp_path):
    company = one_year.copy(tmp_path)
    company.configure("[operation]\nlock_wait_seconds = 0")
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only=True);"
        "print(db.sql(sys.argv[2]).fetchall()[0][0], flush=True); input()"
    )
    query = "select round(max(value), 6) from figures where metric = 'return'"
    command = [sys.executable, "-c", script, company.workspace.warehouse, query]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as client:
        assert client.stdout.readline() == "12.0\n"
        with pytest.raises(FundperfError, match="Another program keeps the warehouse open"):
            company.run()
        client.communicate("\n")
