"""A folder of pages with one publisher's branding: documents, derivations and the index."""

import itertools
import shutil
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment

from fundperf_pipeline.publish.content import Branding, ReleaseContent
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.documents.notice import foremost, restated_line
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.branding import brand_of
from fundperf_pipeline.publish.formats.confinement import Unusable, confined
from fundperf_pipeline.publish.formats.engines import FONT_FOLDER, FONTS, JINJA, TEMPLATES, own_page
from fundperf_pipeline.publish.formats.pdf import Printer
from fundperf_pipeline.registry import capabilities
from fundperf_pipeline.standards.publication import label_of
from fundperf_pipeline.warehouse.connection import Row

COMPANIES = "companies"


@cache
def _built_in() -> Environment:
    return Environment(**JINJA)


class Site:
    """One that `is_handed_out` goes to a client, so it names no file of ours and links no derivation."""

    def __init__(self, folder: Path, content: ReleaseContent, release: str, *, is_handed_out: bool = False) -> None:
        self.folder, self.content, self.release, self.is_handed_out = folder, content, release, is_handed_out
        self.languages = [Wording(tag, content.settings.decimals) for tag in content.settings.languages]
        self.english = Wording("en", content.settings.decimals)
        self.printer = Printer.of(content)
        self._brand = brand_of(content)

    def write_assets(self, *brandings: Branding) -> None:
        assets = self.folder / "assets"
        assets.mkdir(parents=True, exist_ok=True)
        for font in FONTS:
            shutil.copyfile(FONT_FOLDER / font, assets / font)
        shutil.copyfile(TEMPLATES / "page.css", assets / "page.css")
        shutil.copyfile(FONT_FOLDER / "LICENSE.txt", assets / "font-licence.txt")
        for logo in filter(None, (branding.logo for branding in brandings)):
            (assets / logo.name).write_bytes(logo.content)

    def write_document(self, place: str, stem: str, document: Document, *, is_factsheet: bool = False) -> Path:
        """Write the page, and return the path that its PDF must have."""
        path = self.folder / place / f"{stem}.{document.language}.html"
        others = [tag for tag in self.content.settings.languages if tag != document.language]
        links = {
            "index": "../index.html" if place else "index.html",
            "pdf": f"{path.stem}.pdf",
            "languages": [(tag, f"{stem}.{tag}.html") for tag in others],
            "derivations": f"../derivations/{stem}.html" if place and not self.is_handed_out else "",
        }
        terms = {"document": document, "brand": self._brand, "links": links, "top": "../" if place else ""}
        if is_factsheet and self.content.branding.html_template is not None:
            page = self._in_own_template(terms, path.name)
        else:
            page = _built_in().get_template("factsheet.html" if is_factsheet else "document.html").render(terms)
        _write(path, page)
        return path.with_suffix(".pdf")

    def write_notice(self, document: Document) -> None:
        pdf = self.write_document("", "notice", document)
        pdf.write_bytes(self.printer.pdf(document, pdf.name))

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
        _write(self.folder / file, _built_in().get_template(template).render(shared | terms))

    def _in_own_template(self, terms: dict[str, object], name: str) -> str:
        try:
            return confined(own_page, self.content.branding.html_template, terms)
        except Unusable as error:
            raise error.in_template(self.content.settings.html_template, name) from None


def _write(path: Path, page: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(page, encoding="utf-8", newline="\n")
