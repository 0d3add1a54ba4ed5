"""Intake alone, without computing, and a replay of what it stored."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake import deliveries as intake
from fundperf_pipeline.intake.contents import write_content
from fundperf_pipeline.intake.inbox import delivery_numbered
from fundperf_pipeline.intake.isins import delivered_classes
from fundperf_pipeline.intake.revocation import revoke
from fundperf_pipeline.publish.release.archive import deliveries_in_force
from fundperf_pipeline.publish.verification.differences import refused_rows
from fundperf_pipeline.publish.verification.evidence import replay
from tests.company import Company, empty_warehouse


@contextmanager
def opened(company):
    """Steps and queries inside share this connection. Each step still reads the settings anew, as a run does."""
    if not company.workspace.warehouse.exists():
        company.workspace.warehouse.write_bytes(empty_warehouse())
    with open_warehouse(company.workspace, write=True) as warehouse:
        warehouse.workspace = company.workspace
        yield warehouse


def take_in(company):
    with opened(company) as warehouse:
        return list(intake.take_in(warehouse))


def revoke_delivery(company, number):
    with opened(company) as warehouse:
        revoke(warehouse, delivery_numbered(warehouse, number), "wrong")


def stored(company, feed, *columns):
    rows = company.query(f"select {', '.join(columns)} from {feed} order by all")
    return [tuple(value.isoformat() if hasattr(value, "year") else value for value in row.values()) for row in rows]


def causes(company):
    return [row["cause"] for row in company.query("from open_problems order by delivery_id, number")]


def assert_replay_agrees(company, feed):
    """What `verify` rebuilds from the stored deliveries is what is stored."""
    with tempfile.TemporaryDirectory() as folder:
        with open_warehouse(company.workspace) as warehouse:
            deliveries = deliveries_in_force(warehouse)
            for each in deliveries:
                each["classes"] = delivered_classes(warehouse, each["delivery_id"])
                write_content(warehouse, each["sha256"], Path(folder, each["sha256"]))
        other, columns = Company(Path(folder, "replay")), [f'"{name}"' for name in FEEDS[feed].columns]
        with opened(other) as warehouse:
            warehouse.run("pragma disable_checkpoint_on_shutdown")
            for each in deliveries:
                replay(warehouse, each, Path(folder, each["sha256"]), each["classes"])
            replayed = stored(other, feed, *columns), refused_rows(warehouse)
        with open_warehouse(company.workspace) as warehouse:
            assert replayed == (stored(company, feed, *columns), refused_rows(warehouse))
