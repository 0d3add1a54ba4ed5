"""Whatever happens to one of the month's deliveries, each released figure is that of the undisturbed company.

The exceptions are the losses that nothing could show. They are listed here, and in docs/limits.md.
"""

import datetime
import os
import random
import shutil
from functools import lru_cache
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.publish.release.publishing import publish
from tests import clock
from tests.closing.disturbances import DISTURBANCES
from tests.closing.whole_company import AS_OF, CLASSES, SETTINGS, Deliveries
from tests.company import KEY, Company
from tests.intake.steps import opened, take_in
from tests.shortcuts import without_derivations, without_pdfs, without_workbook

pytestmark = pytest.mark.slow

TODAY = datetime.date(2027, 1, 8)
DELIVERIES = Deliveries()


# By kind of loss: the classes that are released with a wrong figure, by feed and disturbance. Each of these cases fails
# once it no longer is so.
UNSEEN = {
    # The former terms stay valid, and no other data depends on the new ones.
    "A change of terms": {
        ("share_classes", "delayed"): {"EQUITY-A", "BALANCED"},
        ("share_classes", "dropped"): {"EQUITY-A", "BALANCED"},
        ("share_classes", "without last line"): {"BALANCED"},
        ("benchmarks", "delayed"): {"BALANCED"},
        ("benchmarks", "dropped"): {"BALANCED"},
    },
    # GROWTH has no sister and has never paid, and 2 % is an ordinary month. Its peers' category figures rest on it,
    # unless they are left out for a peer whose loss does show.
    "A distribution with no rhythm and no sister": {
        ("corporate_actions", "delayed"): {"GROWTH"},
        ("corporate_actions", "dropped"): {"GROWTH"},
        ("corporate_actions", "cut in half"): {"GROWTH"},
        ("corporate_actions", "without last line"): {"GROWTH", "EQUITY-A", "EQUITY-I", "DIVIDEND", "SMALL", "VALUE"},
    },
    # BONDS has had a year without a performance fee, which looks the same.
    "A cost with no rhythm": {("costs", "without last line"): {"BONDS"}},
}
# These are unseen only once the next month's values have come.
UNSEEN_IN_JANUARY = {
    # One day without a value, and a value after it, is what a holiday looks like.
    "A series' last day of the month": {
        ("nav/funds", "without last line"): {"BALANCED"},
        ("index_levels", "without last line"): {"BALANCED", "Euro Bonds"},
        ("fx", "without last line"): {"BALANCED", "EQUITY-A"},
    }
}


def wrong_classes(path, how, with_january):
    kinds = UNSEEN | (UNSEEN_IN_JANUARY if with_january else {})
    cases = (case for cases in kinds.values() for case in cases.items())
    return next((classes for (start, loss), classes in cases if path.startswith(start) and loss == how), set())


CASES = [
    (path, how, with_january)
    for with_january in (False, True)
    for path, text in DELIVERIES.december.items()
    for how, disturb in DISTURBANCES.items()
    if disturb(path, text) != {path: text}
]


def sample():
    """FUNDPERF_LOSSES tries more of them: a number, or `all`."""
    wanted = os.environ.get("FUNDPERF_LOSSES", "6")
    return CASES if wanted == "all" else random.Random(0).sample(CASES, int(wanted))


def put(company, files):
    for path, text in files.items():
        (file := company.root / "inbox" / path).parent.mkdir(exist_ok=True)
        file.write_text(text, encoding="utf-8", newline="")
    return company


def deliver(company, files):
    return put(company, files).run()


def released(company, as_of=AS_OF, on=TODAY):
    """Publish a month. Returns the outcome, and the value of each figure and fact in its release."""
    outcome = publish(company.workspace, as_of, on)
    tables = [outcome.folder / f"{name}.parquet" for name in ("figures", "facts") if outcome.folder]
    return outcome, values_of(row for table in tables for row in pq.read_table(table).to_pylist())


def values_of(rows):
    """A fact has no standard. It goes by the day that the factsheet gives beside it."""
    return {
        tuple(row["start_date" if name == "as_of" and not row["standard"] else name] for name in KEY): row["value"]
        for row in rows
        if row["value"] is not None
    }


@pytest.fixture(scope="module", autouse=True)
def quick_publishing():
    with clock.on(TODAY), without_pdfs(), without_derivations(), without_workbook():
        yield


@pytest.fixture(scope="module")
def november(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("november"))
    company.configure(SETTINGS)
    return deliver(company, DELIVERIES.history)


@pytest.fixture(scope="module")
def undisturbed(november, tmp_path_factory):
    """The outcome of December's release, the values in that, and those that are right.

    A release may show November's portfolio under its own date, or one standard's past years in place of another's.
    """
    company = deliver(november.copy(tmp_path_factory.mktemp("undisturbed")), DELIVERIES.december)
    outcome, values = released(company)
    _, earlier = released(company, datetime.date(2026, 11, 30), datetime.date(2026, 12, 8))
    return outcome, values, values_of(company.figures()) | earlier | values


@pytest.fixture(scope="module")
def without(november, tmp_path_factory):
    """Give the company that has taken in all the month's files but one, and computed nothing. Its cases share it."""

    @lru_cache(maxsize=1)
    def company(path, with_january):
        files = DELIVERIES.december | (DELIVERIES.january if with_january else {})
        del files[path]
        take_in(others := put(november.copy(tmp_path_factory.mktemp("others")), files))
        return others

    return company


def test_every_feed_has_a_delivery_in_the_month():
    assert {path.split("/")[0] for path in DELIVERIES.december} == set(FEED_NAMES)


def test_each_unseen_loss_is_tried_and_is_in_the_manual():
    kinds = UNSEEN | UNSEEN_IN_JANUARY
    for start, loss in (case for cases in kinds.values() for case in cases):
        assert any(path.startswith(start) and how == loss for path, how, _ in CASES)
    limits = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    assert [kind for kind in kinds if f"**{kind}.**" not in limits] == []


def test_the_undisturbed_company_is_released_with_no_acknowledgement(november, undisturbed, tmp_path):
    outcome, values, _ = undisturbed
    # Four years are too few for the scenarios of PRIIPs.
    too_young = "The EPT leaves these classes out; tables/priips_gaps.csv says why: BALANCED."
    assert (outcome.held_back, outcome.warnings) == ([], [too_young])
    assert {key[0] for key in values if key[3] == "fund"} == CLASSES.keys() - {"CLASSIC"}
    outcome, in_january = released(deliver(november.copy(tmp_path), DELIVERIES.december | DELIVERIES.january))
    assert outcome.held_back == [] and in_january == pytest.approx(values)


@pytest.mark.parametrize(("path", "how", "with_january"), sample())
def test_a_lost_delivery_releases_no_wrong_figure(without, undisturbed, tmp_path, path, how, with_january):
    _, whole_release, right = undisturbed
    company, text = without(path, with_january).copy(tmp_path), DELIVERIES.december[path]

    def assert_right(values):
        wrong = {
            key: (value, right.get(key)) for key, value in values.items() if value != pytest.approx(right.get(key))
        }
        assert {key[0] for key in wrong} == wrong_classes(path, how, with_january), list(wrong.items())[:3]

    with opened(company):
        assert_right(released(deliver(company, DISTURBANCES[how](path, text)))[1])
        if how == "delayed":
            assert released(deliver(company, {path: text}))[1] == pytest.approx(whole_release)
        else:
            assert_right(released(company.run())[1])
    shutil.rmtree(tmp_path)
