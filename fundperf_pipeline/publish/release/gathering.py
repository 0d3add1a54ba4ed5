"""Gathering what a release would hold."""

import datetime
import json
from dataclasses import replace

import pyarrow as pa

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.ledger import stale_until
from fundperf_pipeline.publish.arrow import table_of
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.formats.branding import read_brandings
from fundperf_pipeline.publish.gate.candidates import candidates_of
from fundperf_pipeline.publish.gate.marketing import audiences_of
from fundperf_pipeline.publish.gate.rules import Verdict, judge, states_of
from fundperf_pipeline.publish.release.cautions import open_warnings
from fundperf_pipeline.publish.release.corrections import corrections
from fundperf_pipeline.publish.release.former import facts_of
from fundperf_pipeline.publish.release.profiles import profiles_of
from fundperf_pipeline.registry import merged
from fundperf_pipeline.standards.catalogue import METRICS
from fundperf_pipeline.standards.publication import publication_of
from fundperf_pipeline.standards.stored import stored_standards
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements

SQL = Statements(__file__)


def gather(
    warehouse: Warehouse, as_of: datetime.date, on: datetime.date, progress: Progress, only: str | None = None
) -> ReleaseContent:
    """Gather a month end's release, or with `only` what it has of that class."""
    warehouse.cache_views("open_cases", "figures", "class_terms", "price_terms", "conversions")
    stale = stale_until(warehouse, as_of)
    brandings, standards = read_brandings(warehouse.workspace), stored_standards(warehouse)
    publications = {name: publication_of(standard) for name, standard in standards.items()}
    states = states_of(warehouse, as_of, stale)
    verdict = judge(warehouse, states, as_of, on)
    verdict.passed = [pair for pair in verdict.passed if only in (None, pair[0])]
    classes = sorted({name for name, _ in verdict.passed})
    warnings = open_warnings(warehouse, classes, as_of)
    audiences = audiences_of(states, standards, settings := warehouse.workspace.settings.publish)
    companies = {name: each if each in brandings else "" for name, each in warehouse.run(SQL.companies).fetchall()}
    pairs = [
        {"share_class": name, "standard": standard, "place": (*audiences[name].standards, standard).index(standard)}
        for name, standard in verdict.passed
    ]
    released = table_of(warehouse, SQL.released, states=states, pairs=json.dumps(pairs))
    figures = table_of(
        warehouse,
        SQL.figures,
        candidates=candidates_of(warehouse, as_of),
        released=released,
        class_deliveries=table_of(warehouse, SQL.class_deliveries, as_of=as_of),
        as_of=as_of,
        stale=[*stale, *(hold.share_class for hold in verdict.suspect_indices)],
        with_december_ytd=[name for name, each in publications.items() if each.ytd_in_december],
    )
    compared = [name for name, metric in METRICS.items() if metric.only_compared]
    facts = table_of(warehouse, SQL.shown_facts, facts=facts_of(warehouse, classes, [as_of]), released=released)
    keys = facts.select(["share_class", "standard", "metric"]).to_pylist()
    return ReleaseContent(
        as_of=as_of,
        on=on,
        settings=settings,
        branding=brandings[""],
        brandings=brandings,
        companies=companies,
        standards=standards,
        in_logs=warehouse.column(SQL.in_logs),
        supplied=set(warehouse.run(SQL.supplied, as_of=as_of, compared=compared).fetchall()),
        verdict=verdict,
        audiences=audiences,
        open_warnings=warnings,
        figures=figures,
        attachments=merged("release", "attachments", warehouse, released, as_of),
        facts=facts.filter(pa.array([audiences[key["share_class"]].sees(key, as_of) for key in keys], pa.bool_())),
        prices=table_of(warehouse, SQL.prices, released_figures=figures, released=released),
        fund_currencies=dict(warehouse.run(SQL.fund_currencies).fetchall()),
        profiles=profiles_of(warehouse, released, as_of, progress),
        supplements_by_company={
            company: _supplements(warehouse, verdict, {name for name in companies if companies[name] == company}, as_of)
            for company in sorted(set(companies.values()))
        },
        corrections=corrections(warehouse, as_of, set(classes), stale, audiences),
    )


def _supplements(warehouse: Warehouse, verdict: Verdict, own: set[str], as_of: datetime.date) -> dict[str, pa.Table]:
    """Ask the capabilities for one company's tables. They need not have a column by which we could cut them."""
    part = replace(
        verdict,
        passed=[pair for pair in verdict.passed if pair[0] in own],
        obstacles=[each for each in verdict.obstacles if each.held.share_class in own],
        left_out=[each for each in verdict.left_out if each.share_class in own],
    )
    return {name: table for name, table in merged("release", "tables", warehouse, part, as_of).items() if len(table)}
