"""Writing all the files of a release into a folder."""

import gc
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.arrow import of_classes, table_of
from fundperf_pipeline.publish.content import Manifest, ReleaseContent
from fundperf_pipeline.publish.documents.notice import notice
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.factsheets import Factsheets
from fundperf_pipeline.publish.formats.file_names import file_stems
from fundperf_pipeline.publish.formats.fundsxml import write_fundsxml
from fundperf_pipeline.publish.formats.pages import Site
from fundperf_pipeline.publish.formats.pdf import PrintQueue, print_queue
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
_NOTES = pa.schema(dict.fromkeys(("share_class", "language", "text"), pa.string()))


def write_release(
    workspace: Workspace, content: ReleaseContent, warnings: list[str], folder: Path, progress: Progress
) -> Manifest:
    with _collecting_seldom(), print_queue(workspace) as queue:
        manifest = _write_files(workspace, content, warnings, folder, queue, progress)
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


def _write_files(
    workspace: Workspace,
    content: ReleaseContent,
    warnings: list[str],
    folder: Path,
    queue: PrintQueue,
    progress: Progress,
) -> Manifest:
    settings, words = content.settings, Wording(content.settings.languages[0], content.settings.decimals)
    with open_warehouse(workspace) as warehouse:
        warehouse.cache_views("class_terms")
        name = archive.next_release(workspace, content.as_of).name
        manifest = _manifest(warehouse, content, name, warnings)
        where = words("other_figures", place=settings.key_figures_at or words("in_factsheets"))
        tables = _standard_tables(warehouse, content, where)
        names = dict(warehouse.run(SQL.class_names, as_of=content.as_of).fetchall())

    factsheets = Factsheets(folder, content, name)
    notes = factsheets.write(workspace, queue, progress)
    progress("tables", 0, 0)
    for table_name, table in (tables | content.supplements).items():
        write_table(table, folder / "tables" / table_name)
    beside = {"figures": figures_table(content), "notes": pa.Table.from_pylist(notes, _NOTES)}
    write_table(beside["figures"], folder / "figures")
    write_table(content.facts, folder / "facts")
    write_table(content.prices, folder / "prices")
    if content.verdict.held_back:
        beside["held_back"] = pa.Table.from_pylist(manifest["held_back"])
    beside |= {name: table for name, table in content.attachments.items() if len(table)}
    if content.corrections and (content.restated or content.follows_its_month):
        beside["restatements"] = content.corrections.restated
        write_table(beside["restatements"], folder / "restatements")
        # Every factsheet links to the notice in its own language.
        write_notices(
            factsheets.whole, names, {w.tag: w for site in factsheets.inside.values() for w in site.languages}.values()
        )
    for table_name in beside.keys() - {"figures", "restatements"}:
        write_csv(beside[table_name], folder / f"{table_name}.csv")
    write_workbook(folder / "figures.xlsx", beside | tables, content, " ".join(words.disclaimers))
    first_notes: dict[str, list[str]] = {}
    for note in notes:
        languages = factsheets.overview[note["share_class"]]["languages"]
        if note["language"] == (words.tag if words.tag in languages else languages[0]):
            first_notes.setdefault(note["share_class"], []).append(note["text"])
    write_fundsxml(
        folder / "fundsxml.xml", content, manifest, first_notes, workspace.settings.method.savings_plan_payment
    )
    for site in factsheets.apart.values():
        _finish_company(site, factsheets.overview_of(site), names, beside["notes"])
    factsheets.whole.write_index(factsheets.overview_of(factsheets.whole), names, warnings)
    return manifest


def write_notices(site: Site, names: dict[str, str], languages: Iterable[Wording]) -> None:
    if since := site.content.corrections:
        for words in languages:
            site.write_notice(notice(site.content, site.release, since, names, words))


def _finish_company(site: Site, classes: list[Row], names: dict[str, str], notes: pa.Table) -> None:
    content, internal = site.content, ["reason", "revision", "run_id", "deliveries"]
    write_csv(figures_table(content).drop_columns(internal), site.folder / "figures.csv")
    write_csv(of_classes(notes, {profile["share_class"] for profile in content.profiles}), site.folder / "notes.csv")
    if content.corrections and (content.restated or content.corrected):
        # A reason or a cause may name another company's class or file.
        write_csv(content.corrections.restated.drop_columns(["cause", "reason"]), site.folder / "restatements.csv")
        write_notices(site, names, site.languages)
    site.write_index(classes, names)


def _standard_tables(warehouse: Warehouse, content: ReleaseContent, the_rest: str) -> dict[str, pa.Table]:
    """Select the tables by the names of their files. `revision` leads to their rows in the figures."""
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
            tables[stems[name] if standard.like else name] = rounded_table(table, content.settings.decimals)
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
