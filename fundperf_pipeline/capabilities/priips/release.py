"""What a release has for its PRIIPs classes: tables, templates, a page each, and the risk scale on their factsheets."""

import datetime
from collections import Counter
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.calculation.batch import Scope, open_batch
from fundperf_pipeline.calculation.writer import BATCH_CLASSES
from fundperf_pipeline.capabilities.priips import exchange
from fundperf_pipeline.capabilities.priips.page import PriipsPage, is_shown
from fundperf_pipeline.capabilities.priips.phrases import Phrases
from fundperf_pipeline.publish.arrow import rows_by_class, table_of
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.composer import Composer, anchor_of
from fundperf_pipeline.publish.documents.document import Cell, Document, Link, RiskScale
from fundperf_pipeline.publish.documents.factsheet import FACTSHEETS, correction_of
from fundperf_pipeline.publish.formats.pages import Site
from fundperf_pipeline.publish.gate.rules import Verdict
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)

_GAPS = pa.schema(dict.fromkeys(("share_class", "template", "state", "lacks", "reason"), pa.string()))


def tables(warehouse: Warehouse, verdict: Verdict, as_of: datetime.date) -> dict[str, pa.Table]:
    classes = sorted(name for name, standard in verdict.passed if standard == "priips")
    products, years, month = list[Row](), [], as_of.replace(day=1)
    for start in range(0, len(classes), BATCH_CLASSES):
        scope = [Scope(name, month, month) for name in classes[start : start + BATCH_CLASSES]]
        with open_batch(warehouse, scope) as batch:
            batch.build_inputs_of(SQL.past_performance)
            batch.build_inputs_of(SQL.products)
            years.append(table_of(warehouse, SQL.past_performance, as_of=as_of))
            products += table_of(warehouse, SQL.products, as_of=as_of).to_pylist()
    gaps = {"priips_gaps": pa.Table.from_pylist(list(_gaps(verdict, classes, products)), _GAPS)}
    if not products:
        return gaps
    decimals = warehouse.workspace.settings.publish.decimals
    history = table_of(warehouse, SQL.scenario_history, classes=classes, as_of=as_of, decimals=decimals)
    past = pa.concat_tables(years)
    charted = Counter(row["share_class"] for row in past.to_pylist() if row["fund"] is not None)
    return {
        "priips_scenarios": history.filter(pc.field("as_of") == as_of),
        "priips_scenario_history": history,
        "priips_costs": table_of(warehouse, SQL.costs, classes=classes, as_of=as_of),
        "priips_past_performance": past,
        "priips_terms": pa.Table.from_pylist([exchange.terms_of(product) for product in products]),
        "priips_ept": exchange.ept(products, charted),
        # A distributor may refuse a whole file for one incomplete row.
        "priips_ept_to_send": exchange.ept([each for each in products if not exchange.lacks_of(each)], charted),
        "priips_emt": exchange.emt(products, as_of),
    } | gaps


def _gaps(verdict: Verdict, released: list[str], products: list[Row]) -> Iterator[Row]:
    """Name each class that a template leaves out, or whose row is incomplete."""

    def gap(name: str, template: str, lacks: str, reason: str | None, state: str = "left out") -> Row:
        return {"share_class": name, "template": template, "state": state, "lacks": lacks, "reason": reason}

    absent = {held.share_class: held.problem for held in reversed(verdict.held_back) if held.standard == "priips"}
    absent |= {left.share_class: left.why for left in verdict.left_out if left.standard == "priips"}
    figured = {product["share_class"] for product in products}
    absent |= {name: "It has no PRIIPs figures for this month." for name in released if name not in figured}
    yield from (gap(name, "EPT and EMT", "released figures", why) for name, why in sorted(absent.items()))
    for product in products:
        name = product["share_class"]
        if product["reason"]:
            yield gap(name, "EPT", "its risk indicator or scenarios", product["reason"])
        elif lacks := exchange.lacks_of(product):
            yield gap(name, "EPT", "; ".join(lacks), product["cost_reason"], "incomplete")
        if product["cost_reason"]:
            yield gap(name, "EMT", "its costs", product["cost_reason"])


def cautions(content: ReleaseContent, profiles: dict[str, Row], present: dict[str, list[str]]) -> dict[str, list[str]]:
    """Find the classes that the EPT lacks, or has in part. One that is not due in this release needs no warning."""
    not_due = {left.share_class for left in content.verdict.left_out if left.standard == "priips"}
    gaps = content.supplements.get("priips_gaps") or _GAPS.empty_table()
    rows = [row for row in gaps.to_pylist() if "EPT" in row["template"] and row["share_class"] not in not_due]
    states = {"left_out_of_ept": "left out", "incomplete_ept": "incomplete"}
    return {name: [row["share_class"] for row in rows if row["state"] == state] for name, state in states.items()}


def write_pages(site: Site, stems: dict[str, str]) -> None:
    content = site.content
    terms, history, years = (
        rows_by_class(table) if (table := content.supplements.get(f"priips_{name}")) else {}
        for name in ("terms", "scenario_history", "past_performance")
    )
    for profile in (profile for profile in content.profiles if profile["share_class"] in terms):
        name, stem = profile["share_class"], stems[profile["share_class"]]
        figures = list(filter(is_shown, content.figures_of(name)))
        for words in site.languages:
            links = {
                "factsheet": f"../{FACTSHEETS}/{stem}.{words.tag}.html",
                "languages": [
                    (other.tag, f"{stem}.{other.tag}.html") for other in site.languages if other is not words
                ],
                "derivations": "" if site.is_handed_out else f"../derivations/{stem}.html",
            }
            page = PriipsPage(words, profile, figures, terms[name][0], history[name], years[name])
            correction = correction_of(content, name, words)
            site.render("priips.html", f"priips/{stem}.{words.tag}.html", page=page, links=links, correction=correction)


def beside_factsheet(composer: Composer, stem: str) -> list[Link]:
    """Link the class's page, and ask for the derivations of its figures."""
    if not (figures := list(filter(is_shown, composer.content.figures_of(composer.profile["share_class"])))):
        return []
    composer.links.update(map(anchor_of, figures))
    say = Phrases(composer.words)
    return [Link(say("see_page"), say("kind"), f"../priips/{stem}.{composer.words.tag}")]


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
