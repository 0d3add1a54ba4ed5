"""The demo runs clean on any day. The other tests of this folder run on Easter Monday."""

import datetime
from unittest.mock import patch

import pytest

from fundperf_pipeline.demo.folder import closed_month_of, write_demo
from fundperf_pipeline.demo.timeline import Timeline
from fundperf_pipeline.feeds.calendars import DEFAULT
from fundperf_pipeline.findings.overdue import due_date
from tests import clock
from tests.commands import fundperf
from tests.company import Company
from tests.intake.steps import opened
from tests.shortcuts import without_dagster, without_derivations, without_news, without_pdfs, without_workbook

DAILY = {"pricing": "daily", "calendar": DEFAULT, "ends_on": None}


@pytest.mark.parametrize(
    ("day", "month_end"),
    [
        pytest.param("2020-02-29", "2020-01-31", id="29 February, a month's last day and a Saturday after the close"),
        pytest.param("2028-01-01", "2027-12-31", id="1 January"),
    ],
)
def test_it_exits_with_0_and_releases_last_month(tmp_path, day, month_end):
    today = datetime.date.fromisoformat(day)
    with clock.on(today), without_pdfs(), without_derivations(), without_workbook(), without_dagster():
        write_demo(tmp_path, today)
        with opened(Company(tmp_path)), without_news(), patch("fundperf_pipeline.cli.demo.print_overview"):
            done = fundperf("demo", tmp_path)
    assert done.returncode == 0, done.stderr
    assert "overdue" not in done.stderr
    assert "fundperf findings" not in done.stderr
    assert str(closed_month_of(tmp_path)) == month_end
    assert (tmp_path / "published" / month_end / "r1" / "factsheets" / "SWISS-EQ-A.en.html").is_file()


def test_on_no_day_do_its_prices_close_the_present_month_or_come_late():
    for today in (datetime.date(2027, 12, 1) + datetime.timedelta(days) for days in range(397)):
        timeline = Timeline(today)
        last = timeline.days[timeline.past - 1]
        assert timeline.days[timeline.closing(0)] <= last < min(today, timeline.days[timeline.closing(-1)])
        assert due_date(DAILY | {"last_price": last}, today, 2) is None, today
