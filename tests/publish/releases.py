"""Made-up classes to publish, and reading a release back."""

import copy
import csv
import datetime
import json
import math
import re
import shutil
import subprocess
from contextlib import nullcontext
from fnmatch import fnmatchcase
from functools import cache
from unittest.mock import patch

import lxml.html
import pytest

from fundperf_pipeline.publish.formats.factsheets import Factsheets
from fundperf_pipeline.publish.formats.pdf import Printer
from fundperf_pipeline.publish.release.publishing import publish
from tests.company import month_ends
from tests.intake.steps import opened
from tests.shortcuts import without_workbook

AS_OF, ON = datetime.date(2024, 6, 30), datetime.date(2024, 7, 10)
NO_BENCHMARK = {"no_benchmark_reason": "No index fits the policy"}
PLACES = "factsheets", "figures-in-full"
USERS_FILES = ".htaccess", "factsheets/prospectus.pdf"
HOSTILE = "=1+1 <b>Müller & Söhne</b> #[$x$]"
LONG_NAME = "Example Sustainable Emerging Markets Local Currency Short Duration Bond Fund " * 2 + "W" * 60


def wavy(first="2019-12", phase=0.0, last=AS_OF):
    """Month-end prices from that month on, with gains and losses."""
    days = [day for day in month_ends(first, 440) if day <= last]
    return {day: round(100 * 1.005**n * (1 + 0.04 * math.sin(n + phase)), 2) for n, day in enumerate(days)}


PRICES = wavy("2022-12") | {datetime.date(2022, 12, 31): 100, datetime.date(2023, 12, 31): 110}


def send_classes(company, classes):
    """`classes` are master data by class, with the prices under `nav`."""
    rows = [{"share_class": name, "currency": "CHF", **master} for name, master in classes.items()]
    prices = [
        {"share_class": row["share_class"], "date": day, "nav": nav, "net_assets": 25_000_000}
        for number, row in enumerate(rows)
        for day, nav in row.pop("nav", wavy(phase=number)).items()
    ]
    company.send("share_classes", rows)
    company.send("nav", prices)


class Release:
    def __init__(self, company, as_of=AS_OF, on=ON):
        self.company = company
        self.outcome = publish(company.workspace, as_of, on)
        self.folder = self.outcome.folder

    def copy(self, folder):
        """The same release, in a copy of its workspace."""
        other = copy.copy(self)
        other.company = self.company.copy(folder)
        other.folder = folder / self.folder.relative_to(self.company.root)
        return other

    @property
    def manifest(self):
        return json.loads((self.folder / "manifest.json").read_text(encoding="utf-8"))

    def rows(self, file="figures.csv", **filters):
        with (self.folder / file).open(encoding="utf-8", newline="") as stream:
            return [row for row in csv.DictReader(stream) if filters.items() <= row.items()]

    def held(self, share_class):
        return {(held.standard, held.rule) for held in self.outcome.held_back if held.share_class == share_class}

    def standards(self, share_class):
        return {row["standard"] for row in self.rows(share_class=share_class)}

    def page(self, stem, language="en", place="figures-in-full"):
        return lxml.html.fromstring((self.folder / place / f"{stem}.{language}.html").read_bytes())

    def text(self, stem, language="en", *places):
        """By default of both of the class's documents."""
        pages = [self.page(stem, language, place) for place in places or PLACES]
        return " ".join(" ".join(text for page in pages for text in page.body.itertext()).split())

    def table(self, stem, caption, language="en"):
        """The first table of that caption: its headings, and each row's cells by its label, without footnote marks."""
        page = self.page(stem, language)
        for mark in page.xpath("//sup"):
            mark.drop_tree()
        table = page.xpath("//table[normalize-space(thead/tr/th) = $caption]", caption=caption)[0]
        cells = [[cell.text_content().strip() for cell in row] for row in table.iter("tr")]
        return {label: rest for label, *rest in cells}


def only_pdfs(*patterns):
    """Inside, a PDF is set only if its file's name matches one of these."""
    real = Printer.pdf

    def pdf(printer, document, name, is_factsheet=False):
        is_wanted = any(fnmatchcase(name, pattern) for pattern in patterns)
        return real(printer, document, name, is_factsheet) if is_wanted else b"%PDF"

    return patch.object(Printer, "pdf", pdf)


def only_derivations(*share_classes):
    """Inside, only these classes get their page of derivations."""
    real = Factsheets._write_derivations

    def write(factsheets, workspace, profiles, shown):
        wanted = [profile for profile in profiles if profile["share_class"] in share_classes]
        if wanted:
            real(factsheets, workspace, wanted, {name: shown[name] for name in share_classes})

    return patch.object(Factsheets, "_write_derivations", write)


def lean_release(company, as_of=AS_OF, on=ON, pdfs=(), derivations=(), workbook=False):
    """A release with only these PDFs, and the derivations of only these classes."""
    excel = nullcontext() if workbook else without_workbook()
    with only_derivations(*derivations), only_pdfs(*pdfs), excel, opened(company):
        return Release(company, as_of, on)


def run_and_release(company, *days, **parts):
    """A run and a lean release, on one connection."""
    with opened(company):
        return lean_release(company.run(), *days, **parts)


def derivations_of(path):
    """By each figure's anchor, the rows that it cites of the page's notes, steps, peers and inputs."""
    page = lxml.html.fromstring(path.read_bytes())
    listed = {
        table.get("data-name"): [[cell.text_content().strip() for cell in row] for row in table.xpath("tbody/tr")]
        for table in page.iter("table")
    }

    def rows(name, numbers):
        runs = [run.split("–") for run in numbers.split(", ")]
        return [row for run in runs for row in listed[name][int(run[0]) - 1 : int(run[-1])]]

    return {
        figure.get("id"): {name: rows(name, numbers) for name, numbers in re.findall(r"(\w+) (.+?)\.", figure[0].tail)}
        for figure in page.iter("section")
    }


def pdf_text(path):
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler's pdftotext is not installed")
    return _text_of(path.read_bytes())


@cache
def _text_of(pdf):
    """A release has the same PDF in several folders."""
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    return " ".join(text.decode().replace("\u200b", "").split())
