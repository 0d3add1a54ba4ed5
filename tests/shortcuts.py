"""Leaving out the costly files of a release, for a test that reads none of them."""

from unittest.mock import patch

from fundperf_pipeline.publish.formats.factsheets import Factsheets
from fundperf_pipeline.publish.formats.pdf import Printer


def without_pdfs():
    return patch.object(Printer, "pdf", lambda *_, **__: b"%PDF")


def without_derivations():
    return patch.object(Factsheets, "_write_derivations", lambda *_: None)
