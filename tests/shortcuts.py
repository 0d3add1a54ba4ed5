"""Leaving out what is costly, for a test that does not look at it."""

from contextlib import nullcontext
from unittest.mock import patch

from fundperf_pipeline.publish.formats.factsheets import Factsheets
from fundperf_pipeline.publish.formats.pdf import Printer
from fundperf_pipeline.publish.release import writing
from fundperf_pipeline.runs import pipeline


def without_pdfs():
    return patch.object(Printer, "pdf", lambda *_, **__: b"%PDF")


def without_news():
    """A run does not say whether a month is ready or a release outdated."""
    return patch("fundperf_pipeline.closing.news.tell_of_close", lambda *_: [])


def without_derivations():
    return patch.object(Factsheets, "_write_derivations", lambda *_: None)


def without_dagster():
    """A run does all its work, but no second process records it."""
    return patch.object(pipeline, "recorded", lambda *_: nullcontext())


def without_workbook():
    return patch.object(writing, "write_workbook", lambda path, *_: path.touch())
