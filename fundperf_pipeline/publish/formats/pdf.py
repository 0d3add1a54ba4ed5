"""PDFs by Typst. A document reaches it as JSON, so no text is read as markup. No font of the system is used."""

import io
import json
import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pikepdf
import typst

from fundperf_pipeline.calculation.workers import Workers, workers_of
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.content import ReleaseContent
from fundperf_pipeline.publish.documents.document import Document
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.publish.formats.branding import brand_of
from fundperf_pipeline.publish.formats.confinement import Unusable, confined
from fundperf_pipeline.publish.formats.engines import CLOSING, COMPANYS, TEMPLATES, fonts, own_pdf, typeset
from fundperf_pipeline.warehouse.workspace import Workspace

# PDF/A refuses a character that no font has, where a plain PDF shows an empty box.
_PROOF = b'#set document(date: datetime(year: 2000, month: 1, day: 1))\n#text(font: "Source Sans Pro", sys.inputs.text)'

# Enough to keep the workers busy while the tables are written. Each takes about 60 kB of memory.
_MOST_WAITING = 1000


def can_be_printed(text: str) -> bool:
    """Say whether the PDFs' fonts have all its characters."""
    return all(character.isascii() or _has_glyph(character) for character in set(text))


@cache
def _has_glyph(character: str) -> bool:
    try:
        typst.Compiler(font_paths=fonts()).compile(_PROOF, sys_inputs={"text": character}, pdf_standards=["a-2b"])
    except typst.TypstError:
        return False
    return True


@dataclass(frozen=True)
class Printer:
    """It holds all that it needs, so it can be sent to a worker that has none of our files."""

    files: tuple[tuple[str, bytes], ...]
    brand: str
    own_template: str | None
    is_draft: bool

    @classmethod
    def of(cls, content: ReleaseContent, *, is_draft: bool) -> "Printer":
        branding, files = content.branding, {path.name: path.read_bytes() for path in sorted(TEMPLATES.glob("*.typ"))}
        if branding.logo:
            files[branding.logo.name] = branding.logo.content
        if branding.pdf_template is not None:
            files[COMPANYS] = (branding.pdf_template + CLOSING).encode()
        brand = json.dumps(brand_of(content))
        return cls(tuple(files.items()), brand, content.settings.pdf_template or None, is_draft)

    def pdf(self, document: Document, name: str, is_factsheet: bool = False) -> bytes:
        inputs = {"doc": json.dumps(document, default=vars), "brand": self.brand}
        folder = _folder_of(self.files)
        band = _band(folder.name, document.language) if self.is_draft else None
        if is_factsheet and self.own_template:
            try:
                return _packed(confined(own_pdf, folder.name, inputs), band)
            except Unusable as error:
                raise error.in_template(self.own_template, name) from None
        try:
            return _packed(typeset(folder.name, "factsheet.typ" if is_factsheet else "document.typ", inputs), band)
        except Unusable as error:
            raise FundperfError(f"{name} cannot be set: {error.cause}.") from None


@lru_cache(maxsize=32)
def _band(folder: str, language: str) -> bytes:
    """Set the mark of a draft. It is laid over the finished pages, so no template can leave it out."""
    return typeset(folder, "draft.typ", {"words": Wording(language, 2)("draft")})


def _packed(pdf: bytes, band: bytes | None) -> bytes:
    """Compress the tags for screen readers. Typst does not, and they are three quarters of a PDF of tables."""
    with pikepdf.open(io.BytesIO(pdf)) as opened, io.BytesIO() as packed, ExitStack() as stack:
        if band:
            [mark] = stack.enter_context(pikepdf.open(io.BytesIO(band))).pages
            size = pikepdf.Rectangle(mark.mediabox)
            for page in opened.pages:
                box = pikepdf.Rectangle(page.mediabox)
                box.lly = box.ury - box.width * size.height / size.width
                page.add_overlay(mark, box)
        mode = pikepdf.ObjectStreamMode.generate
        opened.save(packed, object_stream_mode=mode, fix_metadata_version=False, deterministic_id=True)
        return packed.getvalue()


@lru_cache(maxsize=32)
def _folder_of(files: tuple[tuple[str, bytes], ...]) -> TemporaryDirectory[str]:
    """Make the only folder that a template can read."""
    root = TemporaryDirectory(prefix="fundperf-")
    for name, content in files:
        Path(root.name, name).write_bytes(content)
    return root


class PrintQueue:
    """Sets PDFs on the other cores, or on a cluster, while this thread writes the rest of a release."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._waiting = workers, deque[tuple[list[Path], Future[bytes]]]()

    def add(self, printer: Printer, document: Document, paths: list[Path], *, is_factsheet: bool) -> None:
        self._waiting.append((paths, self._workers.submit(printer.pdf, document, paths[0].name, is_factsheet)))
        self.write_all_but(_MOST_WAITING)

    def write_all_but(self, most: int) -> None:
        while self._waiting and (len(self._waiting) > most or self._waiting[0][1].done()):
            paths, task = self._waiting.popleft()
            for path in paths:
                path.write_bytes(self._workers.result(task))


@contextmanager
def print_queue(workspace: Workspace) -> Iterator[PrintQueue]:
    """Write every PDF by the block's end. One core is left to the caller, whose work only one thread can do."""
    with workers_of(workspace, min(max((os.cpu_count() or 1) - 1, 1), 8)) as workers:
        yield (queue := PrintQueue(workers))
        queue.write_all_but(0)
