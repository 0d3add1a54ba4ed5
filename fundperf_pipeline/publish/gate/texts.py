"""Which of the feed `texts` stand on each class's factsheets."""

import datetime
import json

import pyarrow as pa

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def texts_of(warehouse: Warehouse, as_of: datetime.date) -> pa.Table:
    """A row without a `text` is one that the class has only in another language."""
    settings = warehouse.workspace.settings.publish
    houses = [
        {"company": company, "publisher": own.company, "language": language}
        for company in ("", *settings.companies)
        for own in [settings.of_company(company)]
        for language in own.languages
    ]
    return table_of(warehouse, SQL.texts, houses=json.dumps(houses), as_of=as_of)


def unowned_texts(warehouse: Warehouse) -> list[str]:
    """The names in `texts` that are no class's, fund's or company's."""
    settings = warehouse.workspace.settings.publish
    return warehouse.column(SQL.unowned, publishers=[settings.of_company(c).company for c in ("", *settings.companies)])
