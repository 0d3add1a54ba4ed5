"""The tables that a release has for its PRIIPs classes."""

import datetime

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.writer import BATCH_CLASSES
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.gate.rules import Verdict
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def priips_tables(warehouse: Warehouse, verdict: Verdict, as_of: datetime.date) -> dict[str, pa.Table]:
    """By the names of their files. Those without rows are left out."""
    if not (classes := sorted(name for name, standard in verdict.passed if standard == "priips")):
        return {}
    settings, month = warehouse.workspace.settings.publish, as_of.replace(day=1)
    history = table_of(warehouse, SQL.scenario_history, classes=classes, as_of=as_of, decimals=settings.decimals)
    years, templates = [], []
    for start in range(0, len(classes), BATCH_CLASSES):
        scope = [Scope(name, month, month) for name in classes[start : start + BATCH_CLASSES]]
        with open_batch(warehouse, scope) as batch:
            batch.build_inputs_of(SQL.past_performance)
            batch.build_inputs_of(SQL.ept)
            years.append(table_of(warehouse, SQL.past_performance, as_of=as_of))
            templates.append(table_of(warehouse, SQL.ept, as_of=as_of, company=settings.company))
    tables = {
        "priips_scenarios": history.filter(pc.field("as_of") == as_of),
        "priips_scenario_history": history,
        "priips_past_performance": pa.concat_tables(years),
        "priips_ept": pa.concat_tables(templates),
    }
    return {name: table for name, table in tables.items() if len(table)}
