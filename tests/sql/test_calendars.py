"""The days on which a calendar is open."""

import datetime

import pytest

from fundperf_pipeline.feeds.calendars import business_days


@pytest.mark.parametrize(
    ("calendar", "day", "is_open"),
    [
        ("CH", "2024-03-29", False),
        ("CH", "2024-12-31", False),
        ("DE", "2024-12-31", False),
        ("DE", "2010-12-31", False),
        ("DE", "2024-10-03", False),
        ("AT", "2024-03-29", False),
        ("LU", "2024-12-31", False),
        ("FR", "2024-03-29", False),
        ("US", "2024-03-29", False),
        ("US", "2024-12-31", True),
        ("GB", "2020-08-31", False),
        ("GB", "2024-12-31", True),
        ("SE", "2024-12-30", True),
        ("XETR", "2024-10-03", True),
        ("XETR", "2010-04-02", False),
    ],
)
@pytest.mark.filterwarnings("error::DeprecationWarning", "error::UserWarning", "default::pytest.PytestWarning")
def test_a_calendar_closes_when_the_banks_or_the_exchange_do(calendar, day, is_open):
    day = datetime.date.fromisoformat(day)
    assert (day in business_days(calendar, day.year, day.year)) == is_open
