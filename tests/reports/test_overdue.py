import datetime

import pytest

from fundperf_pipeline.findings.overdue import due_date

day = datetime.date.fromisoformat


@pytest.mark.parametrize(
    ("last_price", "pricing", "ends_on", "today", "due"),
    [
        ("2024-03-27", "daily", None, "2024-04-04", None),
        ("2024-03-27", "daily", None, "2024-04-05", "2024-03-28"),
        ("2024-03-28", "daily", None, "2024-04-08", "2024-04-02"),
        ("2024-03-27", "daily", "2024-03-27", "2024-06-03", None),
        ("2024-03-28", "monthly", None, "2024-04-30", None),
        ("2024-03-28", "monthly", None, "2024-05-15", "2024-04-30"),
        ("2024-03-28", "quarterly", None, "2024-06-28", None),
        ("2024-03-28", "quarterly", None, "2024-08-01", "2024-06-28"),
    ],
)
def test_a_price_is_overdue_after_business_days_of_grace(last_price, pricing, ends_on, today, due):
    """Good Friday 2024 was 29 March. Three business days may pass."""
    state = {"last_price": day(last_price), "pricing": pricing, "calendar": "", "ends_on": ends_on and day(ends_on)}
    assert due_date(state, day(today), 3) == (due and day(due))
