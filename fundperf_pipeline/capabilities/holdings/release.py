"""The portfolio in a release, and its largest positions and allocation on the factsheet."""

import datetime

import pyarrow as pa

from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.documents.composer import Composer
from fundperf_pipeline.publish.documents.document import Cell, Line, Panel
from fundperf_pipeline.standards.publication import publication_of
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

FACTS = SQL.facts
FLAGS = {"holds_bonds": SQL.bond_holders}


def attachments(warehouse: Warehouse, released: pa.Table, as_of: datetime.date) -> dict[str, pa.Table]:
    warehouse.cache_views("holdings_export")
    asking = [name for name, each in stored_standards(warehouse).items() if publication_of(each).with_holdings]
    return {"holdings": table_of(warehouse, SQL.holdings, released=released, as_of=as_of, standards=asking)}


def panels(composer: Composer) -> list[Panel | None]:
    return [_weights(composer, "holding", "holdings"), _weights(composer, "allocation", "allocation")]


def _weights(composer: Composer, metric: str, title: str) -> Panel | None:
    words = composer.words
    if not (facts := composer.facts(metric)):
        return None
    named = [(fact["period"].partition(" ")[2], fact["value"]) for fact in facts]
    named.sort(key=lambda each: (not each[0], -each[1]))
    lines = [Line(Cell(name or words("other_segments")), [Cell(words.percent(value, 1))]) for name, value in named]
    largest = max(abs(value) for _, value in named) or 1
    shares = [value / largest for _, value in named] if metric == "allocation" else []
    return Panel(Cell(words(title)), words("as_of", date=words.date(facts[0]["start_date"])), [], lines, shares)
