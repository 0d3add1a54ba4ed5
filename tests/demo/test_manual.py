"""The manual's commands print what it shows, its links lead somewhere, and its generated parts are up to date."""

import csv
import datetime
import re
import runpy
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import pytest
from pytest import approx

from tests.clock import TODAY
from tests.demo.shell import BLOCK, Step, follow, matches, steps_of
from tests.intake.steps import opened
from tests.shortcuts import without_dagster, without_derivations, without_pdfs, without_workbook

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "CHANGELOG.md"]
CORRECTIONS = ROOT / "docs" / "corrections.md"
MONTH_END = TODAY.replace(day=1) - datetime.timedelta(1)


@pytest.fixture(scope="module")
def beside_the_demo(demo, tmp_path_factory):
    """The folder of the pages that deliver nothing to the demo. They share a copy, and one connection to it."""
    folder = tmp_path_factory.mktemp("manual")
    with opened(demo.copy(folder / "fundperf-demo")):
        yield folder


def follow_page(page, request, folder):
    steps, connection = list(steps_of(page)), nullcontext()
    commands = "\n".join(step.command for step in steps)
    if "fundperf-demo" in commands and "inbox" in commands:
        connection = opened(request.getfixturevalue("demo").copy(folder / "fundperf-demo"))
    elif "fundperf-demo" in commands:
        folder = request.getfixturevalue("beside_the_demo")
    without_lineage = patch("fundperf_pipeline.defs.lineage.derive_lineage", return_value={"figures": {}})
    with connection, without_pdfs(), without_derivations(), without_workbook(), without_dagster(), without_lineage:
        follow(steps, folder, MONTH_END=str(MONTH_END))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(steps_of(page)) and page != CORRECTIONS], ids=lambda page: page.stem
)
def test_a_page_s_commands_print_what_it_shows(request, tmp_path, page):
    follow_page(page, request, tmp_path)


def test_the_demo_s_correction_exceeds_the_limit_and_is_released_as_the_manual_shows(request, tmp_path):
    follow_page(CORRECTIONS, request, tmp_path)
    release = tmp_path / "fundperf-demo" / "published" / str(MONTH_END) / "r2"
    with (release / "restatements.csv").open(encoding="utf-8") as stream:
        errors = [float(row["nav_error_pct"]) for row in csv.DictReader(stream) if row["exceeds_limit"] == "true"]
    assert max(errors) == approx(1.2, abs=0.02)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("Read 1 file\nYTD 1.31 %", True),
        ("…\nYTD … %\n…", True),
        ("Read 1 file\nYTD 1.32 %", False),
        ("Read 1 file", False),
        ("Read … %", False),
        ("…\nYTD … %\nRead 1 file\n…", False),
        ("", False),
    ],
)
def test_only_an_ellipsis_leaves_anything_open(shown, expected):
    assert matches(shown, "Read 1 file\n\nYTD   1.31 %\n") is expected


@pytest.mark.parametrize("step", [Step("echo 1", "2"), Step("echo 1 >&2"), Step("false"), Step("true # exits with 3")])
def test_other_output_or_another_status_fails(tmp_path, step):
    with pytest.raises(AssertionError):
        follow([step], tmp_path)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_generated_parts_are_up_to_date():
    generated = runpy.run_path(ROOT / "docs" / "generate.py")["generated"]
    for page in PAGES:
        assert generated(page) == page.read_text(encoding="utf-8"), f"{page.name}: call `make docs`"


def test_the_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors_of(target), f"{page.name}: {file}#{anchor}"
