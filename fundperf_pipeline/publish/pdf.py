"""PDFs by Typst. A sheet reaches it as JSON, so no text is ever read as markup, and no font of the system is used."""

import json
import threading
from pathlib import Path

import typst

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.publish.branding import FONT_FOLDER, TEMPLATES, legible
from fundperf_pipeline.publish.edition import Edition
from fundperf_pipeline.publish.sheet import Sheet


class Printer:
    """Several threads may use it at once."""

    def __init__(self, edition: Edition, assets: Path) -> None:
        settings = edition.settings
        self._assets, self._threads = assets, threading.local()
        self._fonts = typst.Fonts(include_system_fonts=False, font_paths=[str(FONT_FOLDER)])
        self._template = (TEMPLATES / "sheet.typ").read_bytes()
        self._brand = {
            "company": settings.company,
            "colour": settings.colour,
            "ink": legible(settings.colour),
            "logo": edition.logo and edition.logo.name,
            "day": edition.on.timetuple()[:3],
        }

    def write(self, sheet: Sheet, path: Path) -> None:
        if not hasattr(self._threads, "compiler"):
            self._threads.compiler = typst.Compiler(root=self._assets, font_paths=self._fonts)
        inputs = {"sheet": json.dumps(sheet, default=vars), "brand": json.dumps(self._brand)}
        try:
            path.write_bytes(self._threads.compiler.compile(self._template, sys_inputs=inputs))
        except typst.TypstError as error:
            hint = " Check that the logo is a whole PNG, JPEG or SVG file." if self._brand["logo"] else ""
            raise FundperfError(f"{path.name} cannot be set: {error.message}.{hint}") from None
