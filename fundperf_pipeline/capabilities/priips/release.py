"""What a release has for its PRIIPs classes: tables, a page each, and the risk scale on their factsheets."""

import datetime

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.writer import BATCH_CLASSES
from fundperf_pipeline.capabilities.priips.page import PriipsPage
from fundperf_pipeline.publish.arrow import rows_by_class, table_of
from fundperf_pipeline.publish.documents.composer import Composer
from fundperf_pipeline.publish.documents.document import Cell, Document, RiskScale
from fundperf_pipeline.publish.formats.pages import Site
from fundperf_pipeline.publish.gate.rules import Verdict
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def tables(warehouse: Warehouse, verdict: Verdict, as_of: datetime.date) -> dict[str, pa.Table]:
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
    return {
        "priips_scenarios": history.filter(pc.field("as_of") == as_of),
        "priips_scenario_history": history,
        "priips_past_performance": pa.concat_tables(years),
        "priips_ept": pa.concat_tables(templates),
    }


def write_pages(site: Site, stems: dict[str, str]) -> None:
    content = site.content
    history, years = (
        rows_by_class(table) if (table := content.supplements.get(f"priips_{name}")) else {}
        for name in ("scenario_history", "past_performance")
    )
    figures = rows_by_class(content.figures.filter(pc.field("standard") == "priips"))
    for profile in content.profiles:
        if (name := profile["share_class"]) in years and name in history:
            for words in site.languages:
                page = PriipsPage(words, profile, figures[name], history[name], years[name])
                site.render("priips.html", f"priips/{stems[name]}.{words.tag}.html", page=page)


def add_to_factsheet(composer: Composer, document: Document) -> None:
    """Show the risk indicator. Marketing agrees with the key information document, so a supplied one goes first."""
    words = composer.words
    ends = words("lower_risk"), words("higher_risk")
    if supplied := composer.profile["supplied"].get("sri"):
        title = Cell(words("risk_scale"), composer.marks([words("risk_scale_supplied")]))
        document.risk_scale = RiskScale(title, Cell(words.value(supplied, "sri")), ends)
        return
    for figure in composer.figures:
        if figure["metric"] == "sri" and figure["value"] is not None and figure["as_of"] == composer.content.as_of:
            marks = composer.marks([words("risk_scale_note", period=words.period(figure["period"]))])
            document.risk_scale = RiskScale(Cell(words("risk_scale"), marks), composer.cell(figure), ends)
