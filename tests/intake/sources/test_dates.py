"""A web address with {date} loses no day, and the manual's sources for the ECB and the SNB work as they stand."""

import datetime
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests import clock
from tests.intake.servers import web_server
from tests.intake.sources.asker import Asker, fault_of
from tests.intake.sources.steps import down, fetch
from tests.intake.steps import causes, stored

pytestmark = pytest.mark.slow

MANUAL = Path(__file__).parents[3] / "docs/sources.md"
day = datetime.date.fromisoformat


def test_days_without_a_run_and_late_or_corrected_files_are_caught_up_on():
    files, asked = {"20270104": "Monday", "20270106": "Wednesday"}, []

    def answer(request):
        asked.append(date := request.path[5:13])
        return (503, "") if files.get(date) == "broken" else (200, files[date]) if date in files else (404, "")

    with web_server(answer) as site:
        ask = Asker(f"{site}/nav-{{date:%Y%m%d}}.csv", since_start=day("2027-01-01"))
        with clock.on(day("2027-01-09")):
            assert ask() == {"2027-01-04/nav-20270104.csv": "Monday", "2027-01-06/nav-20270106.csv": "Wednesday"}
        assert (ask.fault, asked) == (None, [f"2027010{number}" for number in range(1, 10)])

        files |= {"20270105": "late", "20270106": "corrected", "20270111": "broken", "20270326": "Friday"}
        assert list(ask().values()) == ["late", "corrected"]
        assert ask.fault == "2027-01-11/nav-20270111.csv: it answered 503 Service Unavailable"
        files["20270111"] = "mended"
        assert (list(ask().values()), ask.fault) == (["mended", "Friday"], None)

        asked.clear()
        assert (ask(), asked[0], asked[-1]) == ({}, "20270209", "20270329")
        files["20270102"] = "another fund's"
        assert list(ask(url=ask.keys["url"] + "?token=new&fund=B").values()) == ["another fund's"]


def test_a_month_has_one_file_wherever_the_first_day_lies():
    with web_server(lambda request: (200, request.path)) as site:
        ask = Asker(f"{site}/{{date:%m.%Y}}/", since_start=day("2027-02-15"))
        assert ask() == {"2027-02-01/02.2027": "/02.2027/", "2027-03-01/03.2027": "/03.2027/"}


@pytest.mark.parametrize("status", [404, 200])
def test_an_address_that_has_nothing_for_any_date_is_down(status):
    with web_server(lambda _: (status, "")) as site:
        fault = fault_of(f"{site}/nav?day={{date}}", since_start=day("2027-03-25"))
    assert fault == "its answer was empty or 404 Not Found for each date from 2027-03-25 to 2027-03-29"


def test_the_manuals_central_banks(company, monkeypatch):
    # The process that asks a source gets our import path, and must find the tests' clock on it.
    monkeypatch.syspath_prepend(Path(clock.__file__).parent)
    ecb = {"2025-12-31": 0.93, "2026-12-30": 0.94}

    def answer(request):
        query = dict(parse_qsl(urlsplit(request.path).query))
        if request.path.startswith("/api/cube/devkum/data/csv/en?"):
            head = '\ufeff"CubeId";"devkum"\r\n"PublishingDate";"2027-01-04 14:30"\r\n\r\n"Date";"D0";"D1";"Value"\r\n'
            return 200, head + '"2026-12";"M1";"USD1";"0.8"\r\n"2026-12";"M1";"JPY100";"0.5"\r\n'
        assert request.path.startswith("/service/data/EXR/D.CHF+USD+GBP.EUR.SP00.A?") and query["format"] == "csvdata"
        dates = [date for date in ecb if query["startPeriod"] <= date <= query["endPeriod"]]
        rows = "".join(f"EXR.D.CHF.EUR.SP00.A,D,CHF,EUR,SP00,A,{date},{ecb[date]}\r\n" for date in dates)
        # For a period without rates, the ECB's answer is empty.
        return 200, rows and f"KEY,FREQ,CURRENCY,CURRENCY_DENOM,EXR_TYPE,EXR_SUFFIX,TIME_PERIOD,OBS_VALUE\r\n{rows}"

    [settings] = [text for text in re.findall(r"(?s)```toml\n(.*?)```", MANUAL.read_text("utf-8")) if "snb.ch" in text]
    with web_server(answer) as site:
        company.configure(re.sub(r"https://[^/]+", site, settings))
        with clock.on(day("2027-01-01")):
            assert fetch(company) == [
                "fx/ecb/2025-01-01/D.CHF+USD+GBP.EUR.SP00.A",
                "fx/ecb/2026-01-01/D.CHF+USD+GBP.EUR.SP00.A",
                "fx/snb/en",
            ]
        ecb |= {"2026-12-31": 0.95, "2027-03-25": 0.96}
        assert [file.split("/")[2] for file in fetch(company)] == ["2026-01-01", "2027-01-01"]
        assert (down(company), causes(company)) == ({}, [])
    assert stored(company, "fx", "base", "quote", "date", "rate") == [
        *(("EUR", "CHF", *each) for each in ecb.items()),
        ("JPY", "CHF", "2026-12-31", 0.005),
        ("USD", "CHF", "2026-12-31", 0.8),
    ]
