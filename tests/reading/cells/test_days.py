"""Dates that look like other dates."""

import pytest


@pytest.mark.parametrize("mark", "/.")
def test_a_short_year_in_front_is_not_taken_for_the_day(read, refusal, mark):
    text = "Date;NAV" + "".join(f"\n24{mark}03{mark}{day};10.5" for day in (13, 14, 15))
    assert 'date_order = "ymd"' in refusal(text)
    assert read(text, date_order="ymd").column("date") == ["2024-03-13", "2024-03-14", "2024-03-15"]
    usual = "Date;NAV" + "".join(f"\n{day}{mark}03{mark}24;10.5" for day in (13, 14, 15))
    assert read(usual).column("date") == ["2024-03-13", "2024-03-14", "2024-03-15"]


@pytest.mark.parametrize(("day", "warns"), [("01", True), ("28", False)])
def test_months_that_a_spreadsheet_dated_at_their_start_are_warned_of(read, day, warns):
    text = "Month,NAV" + "".join(f"\n2024-0{month}-{day},10.5" for month in range(1, 7))
    assert ("start of a month" in read(text).warnings) == warns


@pytest.mark.parametrize("heading", ["Ex-Dividend", "Ex-Termin"])
def test_an_ex_date_counts_before_a_plain_date(read, heading):
    found = read(f"Date;{heading};Dividend\n03.06.2024;28.06.2024;0.5", "corporate_actions")
    assert found.table("ex_date", "amount") == [("2024-06-28", 0.5)]
