"""The company of these tests, and what Dagster has on record about a workspace."""

import datetime
import subprocess
import sys
import time
from contextlib import nullcontext
from unittest.mock import patch

import dagster as dg

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.steps import ASSET_STEPS
from fundperf_pipeline.defs import automation
from fundperf_pipeline.defs.assets.partitions import partition_of
from fundperf_pipeline.defs.automation import health_sensor
from fundperf_pipeline.defs.catching_up import catch_up_job, missed_events
from fundperf_pipeline.defs.checks.declared import check_specs, evaluate
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.defs.mount import Mount, Records
from fundperf_pipeline.intake import revocation
from fundperf_pipeline.intake.inbox import delivery_numbered
from fundperf_pipeline.runs.run import Run
from fundperf_pipeline.settings.operation import Operation
from tests.company import month_ends

ODD_NAME = 'Delta|1, "[ex]"... 100%'
# Each class's fund and category. A category average needs five funds.
FUNDS = {"A": ("Alpha", "Equities"), "B": ("Beta", "Equities"), "C": ("Gamma", None), "D": (ODD_NAME, None)}
FUNDS |= {name: (name, "Equities") for name in ("Eta", "Iota", "Kappa")}
PEERS_OF_ALPHA = ("Beta", "Eta", "Iota", "Kappa")
PRICES = {
    name: {str(day): 100 + month + number * (month % 3) / 4 for month, day in enumerate(month_ends("2023-12", 13))}
    for number, name in enumerate(FUNDS)
}
MONTHS = ("2024-09", "2024-10", "2024-11", "2024-12")
# For the funds Alpha and Delta, from different months on.
CORRECTIONS = "share_class,date,nav\nA,2024-10-31,110.5\nA,2024-12-31,112.5\nD,2024-11-30,112"
REQUESTED_DAY = datetime.date(2024, 12, 2)
ASSETS = tuple(ASSET_STEPS)
# Those in which this company has figures, and which a new price therefore makes stale.
IN_USE = ("performance", "risk", "benchmark")

# Only a bound, for a machine that is busy.
PATIENCE_SECONDS = 400


def cells(assets, funds, months):
    return {(asset, fund, month) for asset in assets for fund in funds for month in months}


EVERY_CELL = cells(ASSETS, ("Alpha", "Gamma", ODD_NAME, *PEERS_OF_ALPHA), MONTHS)


def cells_of(events):
    found = [(each.asset_key.path[-1], partition_of(each.partition)) for each in events if each.partition]
    return {(asset, cell.fund, f"{cell.month:%Y-%m}") for asset, cell in found}


def catch_up(company):
    """As the daemon would, for the workspace's own instance."""
    mount, quiet = Mount(company.root), {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    with open_instance(company.workspace) as instance:
        catch_up_job(mount).execute_in_process(quiet, instance, resources=mount.resources())


def missed(company, instance=None):
    """What catching up would report, without the time that Dagster takes to store it."""
    with _on(company, instance) as instance, open_warehouse(company.workspace) as warehouse:
        return list(missed_events(Records(instance, Mount(company.root), warehouse.last_revision()), warehouse))


def tick_of(sensor, company, instance=None, cursor=None):
    with _on(company, instance) as instance:
        return sensor.evaluate_tick(dg.build_sensor_context(instance=instance, cursor=cursor))


def health_tick(company, instance=None, cursor=None):
    mount = Mount(company.root)
    return tick_of(health_sensor(mount, catch_up_job(mount), Operation()), company, instance, cursor)


def without_checks():
    """The sensor `health` evaluates none."""
    return patch.object(automation, "evaluate", lambda *_: ())


def _on(company, instance):
    return nullcontext(instance) if instance else open_instance(company.workspace)


def verdicts(company, only=""):
    """Of the checks whose asset and name have these words, such as `nav rows_valid`."""
    keys = [spec.key for spec in check_specs(Mount(company.root))]
    keys = [key for key in keys if {*only.split()} <= {key.asset_key.path[-1], key.name}]
    with open_warehouse(company.workspace) as warehouse:
        return list(evaluate(Run(warehouse), keys))


def last_event(company):
    with open_instance(company.workspace) as instance:
        return instance.event_log_storage.get_maximum_record_id()


def materialisations(company, asset, after=0):
    with open_instance(company.workspace) as instance:
        found = dg.AssetRecordsFilter(dg.AssetKey(asset), after_storage_id=after)
        return [record.asset_materialization for record in instance.fetch_materializations(found, 1000).records]


def recorded_cells(company, after=0):
    return cells_of(each for asset in ASSETS for each in materialisations(company, asset, after))


def runs(company):
    """The latest first."""
    with open_instance(company.workspace) as instance:
        return instance.get_runs()


def values(company):
    return {key: (value and round(value, 9), reason) for key, (value, reason, *_) in company.by_key().items()}


def failed_checks(evaluations):
    checks = (each for each in evaluations if isinstance(each, dg.AssetCheckEvaluation))
    return {f"{each.asset_key.path[-1]} {each.check_name}": each for each in checks if not each.passed}


def revoke(company, number):
    with open_warehouse(company.workspace, write=True) as warehouse:
        revocation.revoke(warehouse, delivery_numbered(warehouse, number), "sent in error")


def python_importing(*arguments):
    """Run Python. Return its standard error, and those of the large libraries that it imported."""
    said = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in said.stderr.splitlines()}
    return said.stderr, imported & {"dagster", "duckdb", "pandas"}


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(2)
    return found
