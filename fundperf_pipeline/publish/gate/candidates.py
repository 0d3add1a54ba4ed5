"""The figures and texts that a release may hold."""

import datetime
import json

import pyarrow as pa

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import has_calendar_years
from fundperf_pipeline.standards.reasons import BY_NATURE
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled, temporary_table

SQL = Statements(__file__)


def candidates_of(warehouse: Warehouse, as_of: datetime.date, source: str = "figures") -> pa.Table:
    by_years = [name for name, standard in stored_standards(warehouse).items() if has_calendar_years(standard)]
    yearly = {kind: [m.name for m in METRICS.values() if m.family.yearly == kind] for kind in ("always", "by_standard")}
    yearly["last_known"] = [name for name, metric in METRICS.items() if metric.last_known]
    return table_of(warehouse, filled(SQL.candidates, source=source), as_of=as_of, by_years=by_years, **yearly)


def candidates_for_the_rules(warehouse: Warehouse, as_of: datetime.date) -> pa.Table:
    """Select only the candidates that a rule looks at, which is far quicker."""
    yearly = [name for name, metric in METRICS.items() if metric.family.yearly]
    [has] = warehouse.rows(SQL.has_more, as_of=as_of, by_nature=BY_NATURE)
    with temporary_table(warehouse.db, "few_figures", SQL.returns, as_of=as_of):
        if has["withheld"]:
            warehouse.run(SQL.withheld, as_of=as_of, yearly=yearly)
        if has["yearly"]:
            warehouse.run(SQL.yearly, as_of=as_of, yearly=yearly)
        if has["former_benchmarks"]:
            warehouse.run(SQL.former_benchmarks, as_of=as_of)
        return candidates_of(warehouse, as_of, "few_figures")


def texts_of(warehouse: Warehouse, as_of: datetime.date) -> pa.Table:
    """Choose each class's texts. A row without a `text` is one that the class has only in another language."""
    settings = warehouse.workspace.settings.publish
    houses = [
        {"company": company, "publisher": own.company, "language": language}
        for company in ("", *settings.companies)
        for own in [settings.of_company(company)]
        for language in own.languages
    ]
    return table_of(warehouse, SQL.texts, houses=json.dumps(houses), as_of=as_of)


def unowned_texts(warehouse: Warehouse) -> list[str]:
    """List the names in `texts` that are no class's, fund's or company's."""
    settings = warehouse.workspace.settings.publish
    return warehouse.column(SQL.unowned, publishers=[settings.of_company(c).company for c in ("", *settings.companies)])
