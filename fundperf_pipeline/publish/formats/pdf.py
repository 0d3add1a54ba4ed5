"""PDFs by Typst. A document reaches it as JSON, so no text is read as markup. No font of the system is used."""

import io
import json
import re
import threading
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

import pikepdf
import typst

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.formats.branding import FONT_FOLDER, TEMPLATES, brand_of

_OWN = "own.typ"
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

    files: tuple[tuple[str, bytes], ...]
    brand: str
    own_template: str | None
    has_logo: bool

    @classmethod
    def of(cls, content: ReleaseContent) -> "Printer":
        look, files = content.look, {path.name: path.read_bytes() for path in sorted(TEMPLATES.glob("*.typ"))}
        if look.logo:
            files[look.logo.name] = look.logo.content
        if look.pdf_template is not None:
            files[_OWN] = look.pdf_template.encode()
        brand = json.dumps(brand_of(content))
        return cls(tuple(files.items()), brand, content.settings.pdf_template or None, bool(look.logo))

    def pdf(self, document: Document, name: str, is_factsheet: bool = False) -> bytes:
        inputs = {"doc": json.dumps(document, default=vars), "brand": self.brand}
        template = "document.typ" if not is_factsheet else _OWN if self.own_template else "factsheet.typ"
        compiler, _ = _compiler(self.files, threading.get_ident())
        try:
            return _packed(cast(bytes, compiler.compile(f'#include "/{template}"'.encode(), sys_inputs=inputs)))
        except typst.TypstError as error:
            if template == _OWN:
                line = re.search(rf"{re.escape(_OWN)}:(\d+)", error.diagnostic)
                raise FundperfError(
                    f"{self.own_template}{f', line {line[1]}' if line else ''}: {error.message}. So {name} cannot be"
                    " set. Mend the template, and try it with `fundperf preview`."
                ) from None
            hint = " Check that the logo is a whole PNG, JPEG or SVG file." if self.has_logo else ""
            raise FundperfError(f"{name} cannot be set: {error.message}.{hint}") from None


def _packed(pdf: bytes) -> bytes:
    """Typst does not compress the tags for screen readers, which are three quarters of a PDF of tables."""
    with pikepdf.open(io.BytesIO(pdf)) as opened, io.BytesIO() as packed:
        mode = pikepdf.ObjectStreamMode.generate
        opened.save(packed, object_stream_mode=mode, fix_metadata_version=False, deterministic_id=True)
        return packed.getvalue()


@lru_cache(maxsize=32)
def _compiler(files: tuple[tuple[str, bytes], ...], thread: int) -> tuple[typst.Compiler, TemporaryDirectory[str]]:
    """One for each thread, with the only folder that a template can read. The folder goes when the compiler does."""
    root = TemporaryDirectory(prefix="fundperf-")
    for name, content in files:
        Path(root.name, name).write_bytes(content)
    return typst.Compiler(root=root.name, font_paths=_fonts()), root
