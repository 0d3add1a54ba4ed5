"""Writing each class's documents: into the release, again into its company's own folder, and for public/."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from fundperf_pipeline.calculation.compute import Progress
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents import headline
from fundperf_pipeline.publish.documents.composer import Composer, anchor_of
from fundperf_pipeline.publish.documents.derivations import DerivationsPage, explanations
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.documents.factsheet import FACTSHEETS, FIGURES_IN_FULL, factsheet, figures_in_full
from fundperf_pipeline.publish.documents.notice import notice
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.file_names import file_stems, folder_names
from fundperf_pipeline.publish.formats.pages import COMPANIES, NOTICE, Site
from fundperf_pipeline.publish.formats.pdf import PrintQueue
from fundperf_pipeline.publish.formats.public_part import PublicSite
from fundperf_pipeline.registry import hooks
from fundperf_pipeline.warehouse.connection import Row
from fundperf_pipeline.warehouse.workspace import Workspace

# The warehouse is held while this many classes are explained, and is free while their pages are written.
_BATCH_CLASSES = 100


class Factsheets:
    """`inside` has each publisher's part of the release's folder, `apart` each company's own folder, and `public` what
    each adds to public/. The last is empty unless the caller fills it.

    `overview` fills with the classes' rows of the index as they are written.
    """

    def __init__(
        self,
        folder: Path,
        content: ReleaseContent,
        release: str,
        *,
        with_companies: bool = True,
        is_draft: bool = False,
    ) -> None:
        self.content, self.release = content, release
        self.stems = file_stems([profile["share_class"] for profile in content.profiles])
        self.whole = Site(folder, content, release, is_draft=is_draft)
        self.whole.write_assets(*content.brandings.values())
        self.inside = {
            company: Site(folder, content.of_company(company), release, is_draft=is_draft)
            for company in content.brandings
        }
        self.apart: dict[str, Site] = {}
        for company, name in folder_names(list(content.settings.companies) if with_companies else []).items():
            if (own := self.inside[company].content.without_internal()).profiles or own.restated or own.corrected:
                self.apart[company] = Site(
                    folder / COMPANIES / name, own, release, is_handed_out=True, is_draft=is_draft
                )
                self.apart[company].write_assets(own.branding)
        self.public: dict[str, PublicSite] = {}
        self.overview: dict[str, Row] = {}

    def write(self, workspace: Workspace, queue: PrintQueue, progress: Progress) -> list[Row]:
        """Write the documents, and return each class's footnotes and disclaimers, for the tables."""
        total, notes = len(self.content.profiles), []
        for done, (profile, figures, documents) in enumerate(self._documents(workspace)):
            progress("factsheets", done, total)
            name = profile["share_class"]
            company, stem = self.content.companies[name], self.stems[name]
            printed = [sites[company] for sites in (self.inside, self.apart) if company in sites]
            public = self.public.get(company)
            for place, document in documents:
                is_factsheet = place == FACTSHEETS
                paths = [s.folder / s.write_document(place, stem, document, is_factsheet=is_factsheet) for s in printed]
                queue.add(printed[0].printer, document, paths, is_factsheet=is_factsheet)
                if public:
                    public.pdfs.append(public.write_document(place, stem, document, is_factsheet=is_factsheet))
            said = dict.fromkeys((each.language, text) for _, each in documents for text in _said_in(each))
            notes += (own := [{"share_class": name, "language": language, "text": text} for language, text in said])
            if public:
                public.write_class(stem, profile, figures, own)
        for site in (*self.inside.values(), *self.apart.values(), *self.public.values()):
            for write in hooks("release", "write_pages"):
                write(site, self.stems)
        progress("factsheets", total, total)
        return notes

    def overview_of(self, site: Site) -> list[Row]:
        return [self.overview[profile["share_class"]] | {"profile": profile} for profile in site.content.profiles]

    def _documents(self, workspace: Workspace) -> Iterator[tuple[Row, list[Row], list[tuple[str, Document]]]]:
        """Compose each class's documents, with their folders, and write its derivations on the way."""
        payment = workspace.settings.method.savings_plan_payment
        for start in range(0, len(self.content.profiles), _BATCH_CLASSES):
            profiles = self.content.profiles[start : start + _BATCH_CLASSES]
            figures = {each["share_class"]: self.content.figures_of(each["share_class"]) for each in profiles}
            shown = {}
            for profile in profiles:
                name, documents = profile["share_class"], []
                site, stem = self.inside[self.content.companies[name]], self.stems[name]
                self.overview[name] = {"stem": stem, "languages": (), "cells": [], "rates": []}
                if not self.content.public_standards(profile):
                    continue
                links = self._add_to_overview(site, profile, figures[name])
                for words in site.languages:
                    brief, full = (Composer(site.content, profile, figures[name], words) for _ in range(2))
                    documents.append((FACTSHEETS, document := factsheet(brief, self.release, stem)))
                    if document.beside:
                        documents.append((FIGURES_IN_FULL, figures_in_full(full, self.release, stem, payment)))
                    self.overview[name]["has_full_tables"] = bool(document.beside)
                    self.overview[name].setdefault("pages", document.pages)
                    links |= brief.links | full.links
                shown[name] = [figure for figure in figures[name] if anchor_of(figure) in links]
                yield profile, figures[name], documents
            self._write_derivations(workspace, [each for each in profiles if each["share_class"] in shown], shown)

    def _write_derivations(self, workspace: Workspace, profiles: list[Row], shown: dict[str, list[Row]]) -> None:
        with open_warehouse(workspace) as warehouse:
            explained = explanations(warehouse, list(itertools.chain(*shown.values())))
        for profile in profiles:
            name, english = profile["share_class"], self.whole.english
            terms = {"profile": profile, "page": DerivationsPage(shown[name], explained, english)}
            self.whole.render("derivations.html", f"derivations/{self.stems[name]}.html", words=english, **terms)

    def _add_to_overview(self, site: Site, profile: Row, figures: Sequence[Row]) -> set[str]:
        """Fill in the class's row of the overview, and return the anchors that the index links to."""
        composer = Composer(site.content, profile, figures, site.english)
        self.overview[profile["share_class"]] |= {
            "languages": site.content.settings.languages,
            "cells": headline.overview(composer),
            "rates": headline.tiles(composer) if composer.closed_rate else [],
        }
        return composer.links


def write_notices(sites: Sequence[Site], names: dict[str, str], languages: Iterable[Wording]) -> None:
    """Write one notice into each of these sites, which have the same classes."""
    if sites and (since := sites[0].content.corrections):
        for words in languages:
            document = notice(sites[0].content, sites[0].release, since, names, words)
            pdf = sites[0].printer.pdf(document, f"{NOTICE}.{words.tag}.pdf")
            for site in sites:
                site.write_notice(document, pdf)


def _said_in(document: Document) -> list[str]:
    remarks = [text for section in document.sections for text in section.paragraphs]
    return [*document.disclaimers, *remarks, *document.notes]
