"""Each fetched version is taken in once, in the order of fetching, whatever happens between fetch and run."""

import itertools
import os
import shutil
from contextlib import suppress

import pytest

from fundperf_pipeline.defs.automation import _state_of
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake import deliveries
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.intake.sources import fetching
from fundperf_pipeline.intake.sources.fetching import fetch_sources, poll_sources
from fundperf_pipeline.runs.pipeline import trial_run
from tests.intake.sources.steps import LONG_AGO, fetch, prices, save, source
from tests.intake.steps import opened, take_in

TODAY = "nav/bank/today.csv"


class Killed(BaseException):
    pass


@pytest.fixture
def offer(company, tmp_path, asked_here):
    """Saves a file at the company's source, each time later."""
    company.configure(source(name="bank", url=str(tmp_path / "out")))
    minutes = itertools.count(LONG_AGO, 60)
    return lambda rows, name="today.csv": save(tmp_path / "out" / name, rows, at=next(minutes))


def unread(company):
    with opened(company) as warehouse:
        return survey_inbox(warehouse).unread


def files_of(company):
    return {path: path.read_bytes() for path in (company.root / "inbox").rglob("*") if path.is_file()}


def test_the_versions_of_several_ticks_are_deliveries_of_one_file_in_their_order(company, offer):
    for rows in ("A,2024-01-02,100\n", "A,2024-01-03,101\n", "A,2024-01-02,100\n"):
        offer(rows)
        poll_sources(company.workspace)
    for name, price in (("z.csv", 102), ("a.csv", 103)):
        offer(f"A,2024-01-04,{price}\n", name)
        poll_sources(company.workspace)
    company.send("nav", "share_class,date,nav\nA,2024-01-05,104", "by-hand.csv")
    expected = [TODAY, TODAY, TODAY, "nav/bank/z.csv", "nav/bank/a.csv", "nav/by-hand.csv"]
    assert sorted(unread(company)) == sorted(expected)

    before, state = files_of(company), _state_of(company.workspace)
    with trial_run(company.workspace) as trial:
        assert [each["file"] for each in deliveries.take_in(trial.warehouse)] == expected
        assert survey_inbox(trial.warehouse).unread == []
    assert files_of(company) == before

    taken = take_in(company)
    assert [each["file"] for each in taken] == expected
    assert len({each["lineage"] for each in taken[:3]}) == 1
    assert prices(company) == {"2024-01-02": 100, "2024-01-03": 101, "2024-01-04": 103, "2024-01-05": 104}
    assert sorted(path.name for path in files_of(company) if "bank" in path.parts) == [
        ".fetched.json",
        "a.csv",
        "today.csv",
        "z.csv",
    ]
    assert (unread(company), _state_of(company.workspace)) == ([], state), "the sensor needs no second run"


def test_a_file_that_the_warehouse_lacks_is_taken_in_before_its_next_version(company, offer, tmp_path):
    """As after a restored warehouse, or an upgrade between a tick and a run."""
    take_in(company)
    backup = shutil.copy(company.workspace.warehouse, tmp_path)
    offer("A,2024-01-02,100\n")
    fetch(company)
    shutil.copy(backup, company.workspace.warehouse)
    offer("A,2024-01-03,101\n")
    assert fetch(company) == [TODAY, TODAY]
    assert prices(company) == {"2024-01-02": 100, "2024-01-03": 101}


@pytest.mark.usefixtures("open_throughout")
def test_a_file_that_its_source_archives_is_not_delivered_again(company, offer):
    offer("A,2024-01-02,100\n")
    fetch(company)
    offer("A,2024-01-02,100\n", "yesterday.csv")
    offer("A,2024-01-02,105\n")
    assert (fetch(company), prices(company)) == ([TODAY], {"2024-01-02": 105})


@pytest.mark.usefixtures("open_throughout")
def test_a_version_outlasts_its_source_and_a_path_that_is_blocked(company, offer):
    offer("A,2024-01-02,100\n")
    poll_sources(company.workspace)
    company.configure("")
    (company.root / "inbox" / TODAY).mkdir()
    with pytest.raises(FundperfError, match="cannot be moved into inbox/nav/bank"):
        take_in(company)
    (company.root / "inbox" / TODAY).rmdir()
    assert fetch(company) == [TODAY]


@pytest.mark.slow
def test_no_version_is_lost_or_doubled_by_a_kill_before_any_change_on_disk(company, offer, monkeypatch):
    """Each day's fetch and intake get one step further. A version counts once its download has been reported."""
    reported, left, ask_here = [], [0], fetching._ask

    def mortal(change):
        def call(*arguments, **options):
            left[0] -= 1
            if left[0] < 0:
                raise Killed
            return change(*arguments, **options)

        return call

    def ask(order):
        ask_here(order)
        reported.extend(each.memory["sha256"] for each in fetching.reported_arrivals(order.drafts) if each.file)

    monkeypatch.setattr(fetching, "_ask", ask)
    take_in(company)
    with opened(company):
        for steps in itertools.count():
            offer(f"A,2024-01-02,{100 + steps}\n")
            left[0] = steps
            with monkeypatch.context() as patch, suppress(Killed):
                for name in ("rename", "replace", "unlink", "rmdir"):
                    patch.setattr(os, name, mortal(getattr(os, name)))
                fetch_sources(company.workspace)
                take_in(company)
            if left[0] >= 0:
                break
            offer(f"A,2024-01-02,{200 + steps}\n")
            fetch(company)
    assert steps > 8
    assert [row["sha256"] for row in company.query("from deliveries order by delivery_id")] == reported
