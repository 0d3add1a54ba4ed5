"""Writing all the files of a release into a folder."""

import datetime
import json
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import pyarrow as pa

from fundperf_pipeline.calculation.batch import SQL as BATCH_SQL
from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish import archive
from fundperf_pipeline.publish.edition import Edition
from fundperf_pipeline.publish.fundsxml import write_fundsxml
from fundperf_pipeline.publish.notice import notice_sheet
from fundperf_pipeline.publish.pages import Site
from fundperf_pipeline.publish.tables import figures_table, standard_tables, write_csv, write_table
from fundperf_pipeline.publish.wording import Wording
from fundperf_pipeline.publish.workbook import write_workbook
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.locks import current_user
from fundperf_pipeline.warehouse.workspace import Workspace

_NOTES = pa.schema(dict.fromkeys(("share_class", "language", "text"), pa.string()))


def write_release(
    workspace: Workspace, edition: Edition, warnings: list[str], folder: Path, progress: Progress
) -> archive.Manifest:
    settings, words = edition.settings, Wording(edition.settings.languages[0], edition.settings.decimals)
    name = archive.next_release(workspace, edition.as_of).name
    site = Site(folder, edition, name)
    with open_warehouse(workspace) as warehouse:
        manifest = _manifest(warehouse, edition, name, warnings)
        where = words("other_figures", place=settings.key_figures_at or words("in_factsheets"))
        tables = standard_tables(warehouse, edition, where)
        names = dict(warehouse.run("release/class_names").fetchall())

    notes = site.write_factsheets(workspace, progress)
    progress("tables", 0, 0)
    for table_name, table in tables.items():
        write_table(table, folder / "tables" / table_name)
    beside = {"figures": figures_table(edition), "notes": pa.Table.from_pylist(notes, _NOTES)}
    write_table(beside["figures"], folder / "figures")
    if edition.verdict.held_back:
        beside["held_back"] = pa.Table.from_pylist(manifest["held_back"])
    if len(edition.holdings):
        beside["holdings"] = edition.holdings
    if edition.corrections and (edition.restated or name != "r1"):
        beside["restatements"] = edition.corrections.restated
        write_table(beside["restatements"], folder / "restatements")
        for language in site.languages:
            site.write_notice(notice_sheet(edition, name, edition.corrections, names, language))
    for table_name in beside.keys() - {"figures", "restatements"}:
        write_csv(beside[table_name], folder / f"{table_name}.csv")
    write_workbook(folder / "figures.xlsx", beside | tables, edition, " ".join(words.disclaimers))
    first_notes: dict[str, list[str]] = {}
    for note in notes:
        if note["language"] == words.tag:
            first_notes.setdefault(note["share_class"], []).append(note["text"])
    write_fundsxml(folder / "fundsxml.xml", edition, manifest, first_notes)
    site.write_index(warnings, names)
    manifest |= {"restated": len(edition.restated), "files": archive.file_hashes(folder)}
    archive.write_manifest(folder, manifest)
    return manifest


def _manifest(warehouse: Warehouse, edition: Edition, name: str, warnings: list[str]) -> archive.Manifest:
    [stored] = warehouse.rows(BATCH_SQL.settings)
    deliveries = warehouse.rows("release/deliveries")
    return {
        "as_of": edition.as_of.isoformat(),
        "release": name,
        "published_on": edition.on.isoformat(),
        "prepared_by": current_user(),
        "prepared_on": datetime.date.today().isoformat(),
        "prepared_at": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "version": version("fundperf"),
        "calculation": stored["calculation"],
        "revision": warehouse.last_revision(),
        "fingerprint": edition.fingerprint,
        "notice_fingerprint": edition.notice_fingerprint,
        "settings": json.loads(stored["settings"]),
        "released": {profile["share_class"]: profile["standards"] for profile in edition.profiles},
        "held_back": [asdict(held) for held in edition.verdict.held_back],
        "left_out": [asdict(left) for left in edition.verdict.left_out],
        "warnings": warnings,
        "deliveries": [row | {"reading_rule": json.loads(row["reading_rule"])} for row in deliveries],
    }
