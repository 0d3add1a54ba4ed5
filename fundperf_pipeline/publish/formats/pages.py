"""The release's pages: factsheets and notices as HTML and PDF, the derivations, and the index."""

import itertools
import os
import shutil
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.workers import workers_of
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.composer import Composer, Entry, anchor_of
from fundperf_pipeline.publish.documents.derivations import explanations, spelled_out
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.documents.factsheet import factsheet
from fundperf_pipeline.publish.documents.notice import foremost, restated_line
from fundperf_pipeline.publish.documents.priips import priips_pages
from fundperf_pipeline.publish.documents.sections import year_columns
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.branding import FONT_FOLDER, FONTS, TEMPLATES, legible
from fundperf_pipeline.publish.formats.file_names import file_stems
from fundperf_pipeline.publish.formats.pdf import Printer
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.workspace import Workspace

# The warehouse is held while this many classes are explained, and is free while their pages are written.
_BATCH_CLASSES = 100


class Site:
    def __init__(self, folder: Path, content: ReleaseContent, release: str) -> None:
        self.folder, self.content, self.release = folder, content, release
        settings = content.settings
        self.languages = [Wording(tag, settings.decimals) for tag in settings.languages]
        self._english = Wording("en", settings.decimals)
        self._stems = file_stems([profile["share_class"] for profile in content.profiles])
        self._overview: list[Row] = []
        self._write_assets()
        self._printer = Printer.of(content)
        self._templates = Environment(
            loader=FileSystemLoader(TEMPLATES),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        labels = {name: label_of(name) for name in content.standards}
        self._templates.globals.update(content=content, release=release, ink=legible(settings.colour), labels=labels)

    def write_factsheets(self, workspace: Workspace, progress: Progress) -> list[Row]:
        """Returns each class's footnotes and disclaimers, for the tables."""
        profiles, notes = self.content.profiles, []
        printing: deque[tuple[Path, Future[bytes]]] = deque()
        with workers_of(workspace, min(os.cpu_count() or 1, 8)) as workers:

            def write_all_but(most: int) -> None:
                while len(printing) > most:
                    pdf, task = printing.popleft()
                    pdf.write_bytes(workers.result(task))

            for done, (profile, documents) in enumerate(self._factsheets(workspace)):
                progress("factsheets", done, len(profiles))
                name = profile["share_class"]
                for document in documents:
                    path = self.folder / "factsheets" / f"{self._stems[name]}.{document.language}.html"
                    self._render(
                        "document.html", path, document=document, derivations=f"../derivations/{self._stems[name]}.html"
                    )
                    pdf = path.with_suffix(".pdf")
                    printing.append((pdf, workers.submit(self._printer.pdf, document, pdf.name)))
                    remarks = [text for section in document.sections for text in section.paragraphs]
                    texts = [*document.disclaimers, *remarks, *document.notes]
                    notes += [{"share_class": name, "language": document.language, "text": text} for text in texts]
                write_all_but(_BATCH_CLASSES)
            write_all_but(0)
        progress("factsheets", len(profiles), len(profiles))
        return notes

    def write_priips(self) -> None:
        for page in priips_pages(self.content, self.languages):
            name = f"{self._stems[page.profile['share_class']]}.{page.words.tag}.html"
            self._render("priips.html", self.folder / "priips" / name, page=page)

    def write_notice(self, document: Document) -> None:
        path = self.folder / f"notice.{document.language}.html"
        self._render("document.html", path, document=document, derivations="")
        pdf = path.with_suffix(".pdf")
        pdf.write_bytes(self._printer.pdf(document, pdf.name))

    def write_index(self, warnings: list[str], names: dict[str, str]) -> None:
        changes = []
        for name, group in itertools.groupby(self.content.restated, key=lambda row: row["share_class"]):
            rows = sorted(group, key=lambda row: (not row["changed_as_published"], foremost(row)))
            causes, example = sorted({row["cause"] for row in rows}), restated_line(rows[0], self._english)
            changes.append({"share_class": name, "rows": rows, "causes": causes, "example": example})
        files = [path.name for path in sorted(self.folder.iterdir()) if path.is_file()] + ["manifest.json"]
        files += [f"tables/{path.name}" for path in sorted(self.folder.glob("tables/*"))]
        files += [f"priips/{path.name}" for path in sorted(self.folder.glob("priips/*"))]
        self._render(
            "index.html",
            self.folder / "index.html",
            words=self._english,
            classes=self._overview,
            warnings=warnings,
            changes=changes,
            names=names,
            files=files,
            last_year=self.content.as_of.year - (self.content.as_of.month < 12),
        )

    def _factsheets(self, workspace: Workspace) -> Iterator[tuple[Row, list[Document]]]:
        """Each class's factsheets. Its derivations are written on the way."""
        payment = workspace.settings.method.savings_plan_payment
        for start in range(0, len(self.content.profiles), _BATCH_CLASSES):
            profiles = self.content.profiles[start : start + _BATCH_CLASSES]
            figures = self.content.figures_of(profiles)
            shown = {}
            for profile in profiles:
                name = profile["share_class"]
                composers = [Composer(self.content, profile, figures[name], words) for words in self.languages]
                documents = [factsheet(composer, self.release, payment) for composer in composers]
                links = composers[0].links | self._add_to_overview(profile, figures[name])
                shown[name] = [figure for figure in figures[name] if anchor_of(figure) in links]
                yield profile, documents
            with open_warehouse(workspace) as warehouse:
                explained = explanations(warehouse, list(itertools.chain(*shown.values())))
            for profile in profiles:
                name = profile["share_class"]
                derivations = spelled_out(shown[name], explained, self._english)
                path = self.folder / "derivations" / f"{self._stems[name]}.html"
                self._render("derivations.html", path, profile=profile, derivations=derivations, words=self._english)

    def _add_to_overview(self, profile: Row, figures: Sequence[Row]) -> set[str]:
        """Returns the anchors that the index links to."""
        composer = Composer(self.content, profile, figures, self._english)
        columns = year_columns(composer, composer.leading)[: 1 + (self.content.as_of.month < 12)]
        columns += [composer.column(period, "return_pa") for period in ("3Y", "5Y", "10Y")]
        cells = [composer.cell(composer.find(composer.leading, Entry(""), column)) for column in columns]
        self._overview.append({"profile": profile, "cells": cells, "stem": self._stems[profile["share_class"]]})
        return composer.links

    def _write_assets(self) -> None:
        assets = self.folder / "assets"
        assets.mkdir()
        for font in FONTS:
            shutil.copyfile(FONT_FOLDER / font, assets / font)
        shutil.copyfile(FONT_FOLDER / "LICENSE.txt", assets / "font-licence.txt")
        if logo := self.content.logo:
            (assets / logo.name).write_bytes(logo.content)

    def _render(self, template: str, path: Path, **terms: object) -> None:
        path.parent.mkdir(exist_ok=True)
        top = "" if path.parent == self.folder else "../"
        page = self._templates.get_template(template).render(top=top, own_name=path.stem, **terms)
        path.write_text(page, encoding="utf-8", newline="\n")
