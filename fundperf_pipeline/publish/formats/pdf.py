"""PDFs by Typst. A document reaches it as JSON, so no text is read as markup. No font of the system is used."""

import json
import threading
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.formats.branding import FONT_FOLDER, TEMPLATES, legible

# PDF/A refuses a character that no font has, where a plain PDF shows an empty box.
_PROOF = b'#set document(date: datetime(year: 2000, month: 1, day: 1))\n#text(font: "Source Sans Pro", sys.inputs.text)'


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[str(FONT_FOLDER)])


def can_be_printed(text: str) -> bool:
    """Whether the PDFs' fonts have all its characters."""
    return all(character.isascii() or _has_glyph(character) for character in set(text))


@cache
def _has_glyph(character: str) -> bool:
    try:
        typst.Compiler(font_paths=_fonts()).compile(_PROOF, sys_inputs={"text": character}, pdf_standards=["a-2b"])
    except typst.TypstError:
        return False
    return True


@dataclass(frozen=True)
class Printer:
    """It holds all that it needs, so it can be sent to a worker that has none of our files."""

    template: bytes
    brand: str
    logo: tuple[str, bytes] | None

    @classmethod
    def of(cls, content: ReleaseContent) -> "Printer":
        settings, logo = content.settings, content.logo
        brand = {
            "company": settings.company,
            "colour": settings.colour,
            "ink": legible(settings.colour),
            "logo": logo and logo.name,
            "day": content.on.timetuple()[:3],
        }
        template = (TEMPLATES / "document.typ").read_bytes()
        return cls(template, json.dumps(brand), (logo.name, logo.content) if logo else None)

    def pdf(self, document: Document, name: str) -> bytes:
        inputs = {"doc": json.dumps(document, default=vars), "brand": self.brand}
        try:
            return _compiler(self.logo, threading.get_ident())[0].compile(self.template, sys_inputs=inputs)
        except typst.TypstError as error:
            hint = " Check that the logo is a whole PNG, JPEG or SVG file." if self.logo else ""
            raise FundperfError(f"{name} cannot be set: {error.message}.{hint}") from None


@lru_cache(maxsize=32)
def _compiler(logo: tuple[str, bytes] | None, thread: int) -> tuple[typst.Compiler, TemporaryDirectory[str]]:
    """One for each thread, with the only folder that a template can read. The folder goes when the compiler does."""
    root = TemporaryDirectory(prefix="fundperf-")
    if logo:
        Path(root.name, logo[0]).write_bytes(logo[1])
    return typst.Compiler(root=root.name, font_paths=_fonts()), root
