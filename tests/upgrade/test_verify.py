"""`verify` tells signs of tampering from what a later version reads or computes differently."""

import csv
import datetime
import io
import json
import os
import shutil
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish import verification
from fundperf_pipeline.publish.release import archive
from fundperf_pipeline.publish.verification import verify
from tests import clock
from tests.company import Company
from tests.intake.steps import revoke_delivery, take_in
from tests.publish.releases import NO_BENCHMARK, PRICES, lean_release, send_classes

RELEASE = "published/2024-06-30/r1"
HOUSE = "\n[standards.own]\nlike = 'bvi'\nperiods = ['3M']"


def alter(company, statement):
    with open_warehouse(company.workspace, write=True) as warehouse:
        warehouse.db.execute(statement)


@contextmanager
def as_a_later_version():
    """Inside, the reader and the calculation are others than those that made the release."""
    with (
        patch.multiple(verification, READER_VERSION=99, calculation_fingerprint=lambda: "another"),
        patch.object(verification.differences, "READER_VERSION", 99),
    ):
        yield


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """With a rule, a revocation, a row that lay in the future, a setting and a standard, which all change later."""
    company = Company(tmp_path_factory.mktemp("released"))
    company.configure("[method]\noak_returns = 'log'\n[[files]]\npattern = 'late.csv'\nid = 'A'" + HOUSE)
    terms = NO_BENCHMARK | {"nav": PRICES}
    send_classes(company, {"A": terms | {"standards": "sfama"}, "B": terms | {"standards": "sfama oak own"}})
    company.send("nav", "date,nav\n2023-12-31,111", "late.csv")
    company.prices({"2023-12-31": 113}, "B")
    with clock.on(datetime.date(2024, 7, 1)):
        take_in(company)
        revoke_delivery(company, 3)
    os.utime(company.prices({"2024-07-31": 120}), (datetime.datetime(2024, 7, 1).timestamp(),) * 2)
    with clock.on(datetime.date(2024, 7, 2)):
        made = lean_release(company.run())
    assert [float(row["published_value"]) for row in made.rows(standard="sfama", period="2023")] == [11, 10]
    company.configure("")
    shutil.rmtree(company.root / "inbox" / "nav")
    company.prices({"2023-12-31": 112}, "B")
    take_in(company)
    return company, len(made.rows())


@pytest.fixture
def funds(released, tmp_path):
    return released[0].copy(tmp_path)


def test_a_release_follows_from_the_rows_rules_revocations_and_settings_of_its_time(released):
    company, figures = released
    done = company.cli("verify", "2024-06-30")
    assert done.returncode == 0, done.stderr
    assert done.stderr.endswith(f"have their hashes, and the deliveries give its {figures:,} figures again.\n")


def test_altered_files_and_a_manifest_made_to_fit_them_are_found(funds):
    folder = funds.root / RELEASE
    (folder / "figures.csv").write_text("other figures")
    (folder / "index.html").unlink()
    failed = funds.cli("verify", "2024-06-30")
    assert failed.returncode == 1
    assert "figures.csv has changed.\n  index.html is missing." in failed.stderr

    manifest = archive.read_manifest(folder) | {"files": archive.file_hashes(folder)}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert verify(funds.workspace, folder).faults[0].startswith("manifest.json has changed")


def test_altered_bytes_and_a_delivery_that_was_taken_out_are_found(funds):
    first = "select sha256 from deliveries where delivery_id = 1"
    alter(funds, f"update history.contents set packed = 'x' where sha256 = ({first})")
    alter(funds, "delete from history.deliveries where file = 'nav/late.csv' and delivery_id = 4")
    assert verify(funds.workspace, funds.root / RELEASE).faults == [
        "The warehouse lacks delivery 4 (inbox/nav/late.csv), or records it otherwise.",
        "The stored bytes of delivery 1 (inbox/share_classes/0001.csv) no longer have their hash.",
    ]


def test_a_draft_cannot_claim_another_calculation(funds):
    draft = shutil.copytree(funds.root / RELEASE, funds.root / "drafts" / "2024-06-30")
    archive.write_manifest(draft, archive.read_manifest(draft) | {"calculation": "another"})
    assert verify(funds.workspace, draft).faults == [
        "The manifest and the warehouse differ in the release's calculation."
    ]


def test_a_refusal_that_was_taken_out_before_the_release_is_found(company):
    send_classes(company, {"A": {"nav": PRICES, "standards": "bvi"}})
    company.send("corporate_actions", "share_class,ex_date,type,amount\nA,2024-06-14,income,some")
    take_in(company)
    alter(company, "delete from history.problems")
    [first, *_] = verify(company.workspace, lean_release(company.run()).folder).faults
    assert "and the delivered bytes give no value" in first


@pytest.fixture(scope="module")
def unlike(tmp_path_factory):
    """A release whose maker read A's price of 2023 as 111, not 110, and added a point to B's current year.

    Afterwards, C's price was altered in the warehouse.
    """
    company = Company(tmp_path_factory.mktemp("unlike"))
    terms = NO_BENCHMARK | {"nav": PRICES, "standards": "sfama"}
    send_classes(company, dict.fromkeys("ABC", terms))
    take_in(company)
    alter(company, "update history.nav set nav = 111 where share_class = 'A' and date = '2023-12-31'")
    current_year = "span = 'YTD' and share_class = 'B' and as_of = '2024-06-30'"
    alter(company.run(), f"update history.returns set cumulative = cumulative + 1 where {current_year}")
    lean_release(company)
    alter(company, "update history.nav set nav = 111.5 where share_class = 'C' and date = '2023-12-31'")
    return company


def test_a_new_version_number_alone_excuses_nothing(unlike):
    with patch.object(verification, "version", return_value="99"):
        result = verify(unlike.workspace, unlike.root / RELEASE)
    assert [fault.partition(": ")[0] for fault in result.faults] == [
        "inbox/nav/0002.csv, line 14",
        "inbox/nav/0002.csv, line 52",
        "A 2023-12-31 sfama fund CHF return 2023",
        "A 2024-06-30 sfama fund CHF return YTD",
        "B 2024-06-30 sfama fund CHF return YTD",
        "C 2023-12-31 sfama fund CHF return 2023",
        "C 2024-06-30 sfama fund CHF return YTD",
    ]
    assert result.faults[0].endswith(
        "the nav row A 2023-12-31 was stored with nav 111.0, and is now read with nav 110.0."
    )
    assert (result.readings, result.differences) == ([], [])


def test_a_later_version_says_which_figures_it_reads_or_computes_differently_apart_from_faults(unlike):
    with as_a_later_version():
        done = unlike.cli("verify", RELEASE, "--format", "csv")
    # The bytes give what was released for C, so no version explains why its rows do not.
    faults = done.stderr.partition(" fails:\n")[2].splitlines()
    assert (done.returncode, [fault.split()[0] for fault in faults]) == (1, ["C", "C"])
    assert "These differences are no sign of tampering." in done.stderr
    rows = {(row["share_class"], row["period"]): row for row in csv.DictReader(io.StringIO(done.stdout))}
    assert {key: row["cause"] for key, row in rows.items()} == {
        ("A", "2023"): "reading",
        ("A", "YTD"): "reading",
        ("B", "YTD"): "calculation",
    }
    assert [float(rows["A", "2023"][name]) for name in ("released", "recomputed")] == approx([11, 10])
    assert rows["A", "2023"]["why"].startswith("inbox/nav/0002.csv, line 14: the nav row A 2023-12-31 was stored with")
    assert float(rows["B", "YTD"]["released"]) - float(rows["B", "YTD"]["recomputed"]) == approx(1)
    assert rows["B", "YTD"]["why"].startswith("From the same rows, this version computes it by another rule")
