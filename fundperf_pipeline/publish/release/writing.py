"""Writing all the files of a release into a folder."""

import gc
import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.arrow import of_classes, table_of
from fundperf_pipeline.publish.content import Manifest, ReleaseContent
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.factsheets import Factsheets, write_notices
from fundperf_pipeline.publish.formats.file_names import file_stems
from fundperf_pipeline.publish.formats.fundsxml import write_fundsxml
from fundperf_pipeline.publish.formats.pages import Site
from fundperf_pipeline.publish.formats.pdf import print_queue
from fundperf_pipeline.publish.formats.public_part import public_sites
from fundperf_pipeline.publish.formats.tables import (
    figures_table,
    rounded_table,
    write_csv,
    write_table,
    write_workbook,
)
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.standards.pivot import pivot
from fundperf_pipeline.standards.publication import publication_of
from fundperf_pipeline.standards.stored import stored_settings
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.locks import current_user
from fundperf_pipeline.warehouse.statements import Statements, filled
from fundperf_pipeline.warehouse.workspace import Workspace

SQL = Statements(__file__)

# The tables that lie beside those of the standards in the workbook, and the name that Excel keeps for itself.
_TAKEN = ["figures", "notes", "held_back", "restatements", "history"]
# The columns that a company's folder lacks. A reason or a cause may name another company's class, or a file.
_INTERNAL = {"reason", "cause", "revision", "run_id", "deliveries"}
_NOTES = pa.schema(dict.fromkeys(("share_class", "language", "text"), pa.string()))
# The standards' tables by the names of their files, each with its standard.
_Tables = dict[str, tuple[str, pa.Table]]


def write_release(
    workspace: Workspace,
    content: ReleaseContent,
    warnings: list[str],
    folder: Path,
    progress: Progress,
    approval: Manifest | None = None,
    *,
    is_draft: bool = False,
) -> Manifest:
    """Write a release or a draft. An `approval` has the manifest's keys on who prepared and approved its draft."""
    with open_warehouse(workspace) as warehouse:
        warehouse.cache_views("class_terms")
        name = archive.next_release(workspace, content.as_of).name
        manifest = _manifest(warehouse, content, name, warnings) | (approval or {})
        tables = _standard_tables(warehouse, content)
        names = dict(warehouse.run(SQL.class_names, as_of=content.as_of).fetchall())
    with _collecting_seldom(), print_queue(workspace) as queue, ExitStack() as stack:
        factsheets = Factsheets(folder, content, name, is_draft=is_draft)
        if not is_draft:
            parts = {company: site.content for company, site in factsheets.inside.items()}
            factsheets.public = stack.enter_context(public_sites(folder, content, parts, name, factsheets.stems))
        notes = factsheets.write(workspace, queue, progress)
        progress("tables", 0, 0)
        _write_notices(factsheets, names)
        _write_tables(factsheets, manifest, tables, notes, is_draft=is_draft)
        _write_fundsxml(factsheets, manifest, notes, workspace.settings.method.savings_plan_payment)
        for site in factsheets.apart.values():
            site.write_index(factsheets.overview_of(site), names)
        factsheets.whole.write_index(factsheets.overview_of(factsheets.whole), names, warnings)
    manifest |= {"restated": len(content.restated), "files": archive.file_hashes(folder)}
    archive.write_manifest(folder, manifest)
    return manifest


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Spare Python searching a batch's millions of objects for cycles, again and again. They have none."""
    thresholds = gc.get_threshold()
    gc.set_threshold(10_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _has_notice(content: ReleaseContent) -> bool:
    return bool(content.restated) or content.follows_its_month


def _is_restated(content: ReleaseContent) -> bool:
    return bool(content.restated or content.corrected)


def _write_notices(factsheets: Factsheets, names: dict[str, str]) -> None:
    """Write the release's notice, and each company's own. public/ gets those that tell of a change."""
    whole: list[Site] = [factsheets.whole] if _has_notice(factsheets.content) else []
    for company, inside in factsheets.inside.items():
        sites = [site for site in [factsheets.apart.get(company)] if site and _is_restated(site.content)]
        if company in factsheets.public and inside.content.corrected:
            sites.append(factsheets.public[company])
            factsheets.public[company].write_changes()
        if len(factsheets.inside) == 1:
            whole += sites
        else:
            write_notices(sites, names, inside.languages)
    # Every factsheet links to the notice in its own language.
    write_notices(whole, names, {w.tag: w for site in factsheets.inside.values() for w in site.languages}.values())


def _write_tables(
    factsheets: Factsheets, manifest: Manifest, standards: _Tables, notes: list[Row], *, is_draft: bool
) -> None:
    tables = {name: table for name, (_, table) in standards.items()}
    folder, content, words = factsheets.whole.folder, factsheets.content, factsheets.whole.languages[0]
    for name, table in (tables | content.supplements).items():
        write_table(table, folder / "tables" / name)
    beside = {"figures": figures_table(content), "notes": pa.Table.from_pylist(notes, _NOTES)}
    write_table(beside["figures"], folder / "figures")
    write_table(content.facts, folder / "facts")
    write_table(content.prices, folder / "prices")
    if content.verdict.held_back:
        beside["held_back"] = pa.Table.from_pylist(manifest["held_back"])
    beside |= {name: table for name, table in content.attachments.items() if len(table)}
    if content.corrections and _has_notice(content):
        beside["restatements"] = content.corrections.restated
        write_table(beside["restatements"], folder / "restatements")
    for name in beside.keys() - {"figures", "restatements"}:
        write_csv(beside[name], folder / f"{name}.csv")
    footer = " ".join([f"{words('draft')}."] * is_draft + words.disclaimers)
    write_workbook(folder / "figures.xlsx", beside | tables | content.supplements, content, footer)
    for site in factsheets.apart.values():
        _write_company_tables(site, standards, beside["notes"])


def _write_company_tables(site: Site, standards: _Tables, notes: pa.Table) -> None:
    content = site.content
    classes = {profile["share_class"]: profile["standards"] for profile in content.profiles}
    tables = {
        name: of_classes(table, [each for each in classes if standard in classes[each]])
        for name, (standard, table) in standards.items()
    }
    files = {"figures": figures_table(content), "notes": of_classes(notes, list(classes))}
    files |= {f"tables/{name}": table for name, table in (tables | content.supplements).items() if len(table)}
    files |= {name: table for name, table in content.attachments.items() if len(table)}
    if content.corrections and _is_restated(content):
        files["restatements"] = content.corrections.restated
    for name, table in files.items():
        write_csv(table.drop_columns([*_INTERNAL.intersection(table.column_names)]), site.folder / f"{name}.csv")


def _write_fundsxml(factsheets: Factsheets, manifest: Manifest, notes: list[Row], savings_payment: float) -> None:
    """Write the release's file and each company's, with the notes in its first language where a class has that."""
    folder = factsheets.whole.folder
    for site in (factsheets.whole, *factsheets.apart.values()):
        first, own = site.languages[0].tag, dict[str, list[str]]()
        for note in notes:
            languages = factsheets.overview[note["share_class"]]["languages"]
            if note["language"] == (first if first in languages else languages[0]):
                own.setdefault(note["share_class"], []).append(note["text"])
        file = (site.folder / "fundsxml.xml").relative_to(folder).as_posix()
        write_fundsxml(folder, file, site.content, manifest, own, savings_payment)


def _standard_tables(warehouse: Warehouse, content: ReleaseContent) -> _Tables:
    """Select the tables by the names of their files. `revision` leads to their rows in the figures."""
    words = Wording(content.settings.languages[0], content.settings.decimals)
    the_rest = words("other_figures", place=content.settings.key_figures_at or words("in_factsheets"))
    listed = [(each, *named) for each in content.standards.values() for named in publication_of(each).tables.items()]
    stems = file_stems([*_TAKEN, *content.attachments, *content.supplements, *(name for _, name, _ in listed)])
    tables, with_figures = {}, content.figures["standard"].unique().to_pylist()
    for standard, name, layout in listed:
        if standard.name not in with_figures:
            continue
        query = filled(SQL.table, pivoted=pivot(standard, layout, "released_figures"))
        table = table_of(warehouse, query, released_figures=content.figures, as_of=content.as_of)
        if layout.names_the_rest:
            table = table.append_column("other_figures", pa.array([the_rest] * len(table), pa.string()))
        if len(table):
            tables[stems[name] if standard.like else name] = standard.name, rounded_table(table, words.decimals)
    return tables


def _manifest(warehouse: Warehouse, content: ReleaseContent, name: str, warnings: list[str]) -> Manifest:
    stored = stored_settings(warehouse)
    deliveries = archive.deliveries_in_force(warehouse)
    return {
        "as_of": content.as_of.isoformat(),
        "release": name,
        "published_on": content.on.isoformat(),
        "prepared_by": current_user(),
        "prepared_on": clock.today().isoformat(),
        "prepared_at": clock.now().isoformat(timespec="seconds"),
        "version": version("fundperf"),
        "calculation": stored["calculation"],
        "revision": warehouse.last_revision(),
        "fingerprint": content.fingerprint,
        "notice_fingerprint": content.notice_fingerprint,
        "settings": stored["settings"],
        "released": {profile["share_class"]: profile["standards"] for profile in content.profiles},
        "held_back": [asdict(held) for held in content.verdict.held_back],
        "left_out": [asdict(left) for left in content.verdict.left_out],
        "warnings": warnings,
        "lost_releases": archive.lost_releases(warehouse, content.as_of),
        "deliveries": [row | {"reading_rule": json.loads(row["reading_rule"])} for row in deliveries],
    }
