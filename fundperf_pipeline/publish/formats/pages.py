"""A folder of pages with one publisher's branding: documents, derivations and the index."""

import itertools
import re
import shutil
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment

from fundperf_pipeline.publish.content import Branding, ReleaseContent
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.documents.notice import foremost, restated_line
from fundperf_pipeline.publish.documents.wording import PHRASES, Wording
from fundperf_pipeline.publish.formats.additions import completed, marked_as_draft
from fundperf_pipeline.publish.formats.branding import brand_of
from fundperf_pipeline.publish.formats.confinement import Unusable, confined
from fundperf_pipeline.publish.formats.engines import FONT_FOLDER, FONTS, JINJA, TEMPLATES, own_page
from fundperf_pipeline.publish.formats.pdf import Printer
from fundperf_pipeline.registry import capabilities
from fundperf_pipeline.settings.publishing import LANGUAGE
from fundperf_pipeline.standards.catalogue import LANGUAGES
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

COMPANIES, NOTICE = "companies", "notice"
SHARED_ASSETS = {
    **{font: FONT_FOLDER / font for font in FONTS},
    "page.css": TEMPLATES / "page.css",
    "font-licence.txt": FONT_FOLDER / "LICENSE.txt",
}


@cache
def _built_in() -> Environment:
    return Environment(**JINJA)


def built_in_page(template: str, terms: Mapping[str, object]) -> str:
    return _built_in().get_template(template).render(terms)


class Site:
    """One that `is_handed_out` goes to a client or investors, so it names no file of ours and links no derivation."""

    def __init__(
        self,
        folder: Path,
        content: ReleaseContent,
        release: str,
        *,
        is_handed_out: bool = False,
        is_draft: bool = False,
    ) -> None:
        self.folder, self.content, self.release = folder, content, release
        self.is_handed_out, self._is_draft = is_handed_out, is_draft
        self.languages = [Wording(tag, content.settings.decimals) for tag in content.settings.languages]
        self.english = Wording("en", content.settings.decimals)
        self.printer = Printer.of(content, is_draft=is_draft)
        self._brand = brand_of(content)

    def write(self, file: str, content: str | bytes) -> None:
        (path := self.folder / file).parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def write_assets(self, *brandings: Branding) -> None:
        assets = self.folder / "assets"
        assets.mkdir(parents=True, exist_ok=True)
        for name, source in SHARED_ASSETS.items():
            shutil.copyfile(source, assets / name)
        for logo in filter(None, (branding.logo for branding in brandings)):
            (assets / logo.name).write_bytes(logo.content)

    def write_document(self, place: str, stem: str, document: Document, *, is_factsheet: bool = False) -> str:
        """Write the page, and return the file that its PDF must be."""
        name, file = f"{stem}.{document.language}", f"{place}/{stem}.{document.language}".removeprefix("/")
        others = [tag for tag in self.content.settings.languages if tag != document.language]
        top = "../" * file.count("/")
        links = {
            "index": f"{top}index.html",
            "pdf": f"{name}.pdf",
            "languages": [(tag, f"{stem}.{tag}.html") for tag in others],
            "derivations": f"../derivations/{stem}.html" if place and not self.is_handed_out else "",
        }
        terms = {"document": document, "brand": self._brand, "links": links, "top": top}
        if is_factsheet and self.content.branding.html_template is not None:
            page = self._in_own_template(document, terms, f"{name}.html")
        else:
            page = built_in_page("factsheet.html" if is_factsheet else "document.html", terms)
        self._write_page(f"{file}.html", page)
        return f"{file}.pdf"

    def write_notice(self, document: Document, pdf: bytes, place: str = "") -> None:
        self.write(self.write_document(place, NOTICE, document), pdf)

    def write_index(self, classes: Sequence[Row], names: dict[str, str], warnings: Sequence[str] = ()) -> None:
        changes = []
        for name, group in itertools.groupby(self.content.restated, key=lambda row: row["share_class"]):
            rows = sorted(group, key=lambda row: (not row["changed_as_published"], foremost(row)))
            causes, example = sorted({row["cause"] for row in rows}), restated_line(rows[0], self.english)
            changes.append({"share_class": name, "rows": rows, "causes": causes, "example": example})
        files = [path.name for path in sorted(self.folder.iterdir()) if path.is_file()]
        files += [] if self.is_handed_out else ["manifest.json"]
        for pattern in ("tables/*", *(f"{each.name}/*" for each in capabilities()), f"{COMPANIES}/*/index.html"):
            files += [path.relative_to(self.folder).as_posix() for path in sorted(self.folder.glob(pattern))]
        self.render(
            "index.html",
            "index.html",
            words=self.english,
            classes=classes,
            warnings=warnings,
            changes=changes,
            names=names,
            files=files,
            is_handed_out=self.is_handed_out,
            labels={name: label_of(name) for name in self.content.standards},
        )

    def render(self, template: str, file: str, **terms: object) -> None:
        shared = {
            "content": self.content,
            "release": self.release,
            "brand": self._brand,
            "top": "../" * file.count("/"),
        }
        self._write_page(file, built_in_page(template, shared | terms))

    def _write_page(self, file: str, page: str) -> None:
        if self._is_draft:
            # A page that is not in English has its language in its name.
            named = re.search(rf"\.({LANGUAGE})\.html$", file)
            page = marked_as_draft(page, PHRASES["draft"][LANGUAGES.index(named[2]) if named else 0])
        self.write(file, page)

    def _in_own_template(self, document: Document, terms: dict[str, object], name: str) -> str:
        try:
            return completed(confined(own_page, self.content.branding.html_template, terms), document)
        except Unusable as error:
            raise error.in_template(self.content.settings.html_template, name) from None
