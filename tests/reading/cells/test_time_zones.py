import datetime
import io

import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from pydantic import ValidationError

from fundperf_pipeline.settings.files import FileRule
from tests.reading.formats.test_containers import parquet

WEEK = ["2024-03-11", "2024-03-12", "2024-03-13", "2024-03-14", "2024-03-15"]
EVES = ["2024-03-10", *WEEK[:-1]]


def prices(*days):
    return "share_class,date,nav\n" + "".join(f"A,{day},100\n" for day in days)


@pytest.mark.parametrize(
    ("cells", "zone", "days"),
    [
        ([f"{day}T23:00:00Z" for day in EVES], "Europe/Zurich", WEEK),
        ([f"{day} 16:00:00+00:00" for day in EVES], "Asia/Shanghai", WEEK),
        ([f"{day} 23:00:00" for day in EVES], "Europe/Zurich", WEEK),
        (["2024-06-27T22:00:00.000Z"], "Europe/Zurich", ["2024-06-28"]),
        (["2024-03-12T23:00:00Z"], "UTC", ["2024-03-12"]),
        (
            ["2024-07-30T16:00Z", "2024-09-29T16:00Z", "2024-10-30T16:00Z"],
            "Asia/Singapore",
            ["2024-07-31", "2024-09-30", "2024-10-31"],
        ),
        (["1719504000"], "Asia/Shanghai", ["2024-06-28"]),
        (["1719504000000"], "America/New_York", ["2024-06-27"]),
        (["/Date(1719525600000)/"], "Europe/Zurich", ["2024-06-28"]),
    ],
)
def test_a_day_in_doubt_is_refused_until_its_zone_is_set(read, refusal, cells, zone, days):
    assert "time_zone" in refusal(prices(*cells))
    found = read(prices(*cells), time_zone=zone)
    assert (found.column("date"), found.problems) == (days, [])


@pytest.mark.parametrize("time", ["T00:00:00Z", "T16:00:00Z", "T22:00:00Z", " 23:00", "T00:00:00+01:00", "T21:59:59Z"])
def test_a_week_from_monday_to_friday_is_read_as_written(read, time):
    found = read(prices(*(day + time for day in WEEK)))
    assert (found.column("date"), found.problems) == (WEEK, [])


def test_one_hour_that_is_midnight_far_away_gives_a_warning(read):
    found = read(prices("2024-03-12T16:00:00Z"))
    assert found.column("date") == ["2024-03-12"]
    assert "time_zone" in found.warnings


def test_typed_timestamps_are_treated_alike(read, refusal):
    moments = pa.array([datetime.datetime(2024, 3, 12, 23)], pa.timestamp("ns", "UTC"))
    content = parquet(share_class=["A"], date=moments, nav=[1.5])
    assert "time_zone" in refusal(content)
    assert read(content, time_zone="Europe/Vienna").column("date") == ["2024-03-13"]


def test_unix_time_needs_no_zone_at_midnight_and_no_known_heading(read):
    assert read("t,close\n1719532800,100\n1719792000,101\n").column("date") == ["2024-06-28", "2024-07-01"]


@pytest.mark.parametrize("cell", ["202403281", "202403281600", "1719532800"])
def test_a_long_number_among_dates_is_no_unix_time(read, cell):
    assert list(read(prices(*WEEK, cell)).refused) == [7]


def test_an_unknown_zone_is_refused():
    with pytest.raises(ValidationError, match="Europe/Zurich"):
        FileRule(time_zone="Zurich")


def test_serial_dates_of_a_1904_workbook(read):
    """Excel's two systems are 1,462 days apart, and 45379 is 28 March 2024 in the usual one."""
    rows, new, old = [["date", "nav"], [45379 - 1462, 1.5]], io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(new, {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, rows[0])
        sheet.write_row(1, 0, rows[1])
        sheet.write_datetime(2, 0, datetime.date(2024, 3, 29), book.add_format({"num_format": "dd/mm/yyyy"}))
        sheet.write(2, 1, 1.6)
    assert read(new.getvalue()).column("date") == ["2024-03-28", "2024-03-29"]
    book = xlwt.Workbook()
    book.dates_1904, sheet = True, book.add_sheet("a")
    for line, row in enumerate(rows):
        for at, cell in enumerate(row):
            sheet.write(line, at, cell)
    book.save(old)
    assert read(old.getvalue()).column("date") == ["2024-03-28"]
