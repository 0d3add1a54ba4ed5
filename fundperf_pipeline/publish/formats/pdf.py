"""PDFs by Typst. A document reaches it as JSON, so no text is read as markup. No font of the system is used."""

import json
import threading
from functools import cache
from pathlib import Path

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


class Printer:
    """Several threads may use it at once."""

    def __init__(self, content: ReleaseContent, assets: Path) -> None:
        settings = content.settings
        self._assets, self._threads = assets, threading.local()
        self._template = (TEMPLATES / "document.typ").read_bytes()
        self._brand = {
            "company": settings.company,
            "colour": settings.colour,
            "ink": legible(settings.colour),
            "logo": content.logo and content.logo.name,
            "day": content.on.timetuple()[:3],
        }

    def write(self, document: Document, path: Path) -> None:
        if not hasattr(self._threads, "compiler"):
            self._threads.compiler = typst.Compiler(root=self._assets, font_paths=_fonts())
        inputs = {"doc": json.dumps(document, default=vars), "brand": json.dumps(self._brand)}
        try:
            path.write_bytes(self._threads.compiler.compile(self._template, sys_inputs=inputs))
        except typst.TypstError as error:
            hint = " Check that the logo is a whole PNG, JPEG or SVG file." if self._brand["logo"] else ""
            raise FundperfError(f"{path.name} cannot be set: {error.message}.{hint}") from None
