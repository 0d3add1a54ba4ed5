"""Jinja and Typst, with our templates and typeface. A confined process imports this, so it imports little."""

import re
import threading
import traceback
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any, cast

import typst
from jinja2 import FileSystemLoader, StrictUndefined, Template, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from fundperf_pipeline import registry
from fundperf_pipeline.publish.formats.confinement import Unusable

TEMPLATES = Path(__file__).with_name("templates")
FONT_FOLDER = Path(str(files("font_source_sans_pro") / "files"))
FONTS = ("SourceSansPro-Regular.otf", "SourceSansPro-Semibold.otf")
# A company's Typst template in the folder that Typst reads, ours that sets it, and what follows its last line.
COMPANYS, OWN = "company.typ", "own.typ"
CLOSING = '\n\n#{ import "/required.typ": closing; closing }'
MOST_OUTPUT_MB = 20

JINJA: dict[str, Any] = {
    "loader": FileSystemLoader([TEMPLATES, *registry.files("templates")]),
    "autoescape": True,
    "undefined": StrictUndefined,
    "trim_blocks": True,
    "lstrip_blocks": True,
    "auto_reload": False,
}


@cache
def fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[str(FONT_FOLDER)])


def typeset(folder: str, template: str, inputs: dict[str, str]) -> bytes:
    compiler = _compiler(folder, threading.get_ident())
    try:
        return cast(bytes, compiler.compile(f'#include "/{template}"'.encode(), sys_inputs=inputs))
    except typst.TypstError as error:
        line = re.search(rf"{re.escape(COMPANYS)}:(\d+)", error.diagnostic)
        raise Unusable(error.message, int(line[1]) if line else None) from None


def own_pdf(folder: str, inputs: dict[str, str]) -> bytes:
    _check_size(pdf := typeset(folder, OWN, inputs))
    return pdf


def own_page(source: str, terms: dict[str, object]) -> str:
    page = bytearray()
    try:
        for part in _sandboxed(source).generate(terms):
            page += part.encode()
            _check_size(page)
    except (Unusable, MemoryError):
        raise
    except Exception as error:  # A template is code, and can fail in any way.
        lines = [each.lineno for each in traceback.extract_tb(error.__traceback__) if each.filename == "<template>"]
        line = error.lineno if isinstance(error, TemplateSyntaxError) else lines[-1] if lines else 1
        raise Unusable(str(error), line) from None
    return page.decode()


def _check_size(output: bytes | bytearray) -> None:
    if len(output) > MOST_OUTPUT_MB * 10**6:
        raise Unusable(f"its output is past the limit of {MOST_OUTPUT_MB} MB")


@lru_cache(maxsize=32)
def _sandboxed(source: str) -> Template:
    return ImmutableSandboxedEnvironment(**JINJA).from_string(source)


@lru_cache(maxsize=32)
def _compiler(folder: str, thread: int) -> typst.Compiler:
    return typst.Compiler(root=folder, font_paths=fonts())
