"""A stored workspace opens, whole, in every later release."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from pytest import approx

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.migrations import FORMAT_VERSION
from tests.company import Company


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_workspace_of_each_format_opens_and_goes_on(tmp_path, version):
    """Each archive was written by the first release of its format: A at 100, 101 and, after a correction, 102."""
    shutil.unpack_archive(Path(__file__).with_name(f"format-{version}.zip"), tmp_path)
    company = Company(tmp_path)
    assert company.value("2024-05-31", "oekb", "return", "1M") == approx(2)
    assert [row["old_value"] for row in company.query("from restatements where period = '1M'")] == approx([1, 1])
    company.send("nav", "share_class,date,nav\nA,2024-06-28,105.06", "june.csv")
    assert company.run().value("2024-06-30", "oekb", "return", "1M") == approx(3)
    assert len(company.query("from deliveries")) == 4


def test_a_newer_format_is_refused_and_left_alone(company):
    with duckdb.connect(company.run().workspace.warehouse) as db:
        db.execute("update warehouse_format set version = version + 1")
    stored = company.workspace.warehouse.read_bytes()
    for attempt in (company.run, company.figures):
        with pytest.raises(FundperfError, match=f"has format version {FORMAT_VERSION + 1}.*Install a newer fundperf"):
            attempt()
    assert company.workspace.warehouse.read_bytes() == stored


def test_any_duckdb_client_reads_the_figures_and_is_named_while_it_blocks_a_run(company):
    company.add_class(nav={"2024-04-30": 100, "2024-05-31": 101})
    company.run().configure("[operation]\nlock_wait_seconds = 0")
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only=True);"
        "print(db.sql('select round(max(value), 6) from figures').fetchall()[0][0], flush=True); input()"
    )
    command = [sys.executable, "-c", script, company.workspace.warehouse]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as client:
        assert client.stdout.readline() == "1.0\n"
        with pytest.raises(FundperfError, match="Another program keeps the warehouse open"):
            company.run()
        client.communicate("\n")
