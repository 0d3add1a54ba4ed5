"""An error or waiting row makes suspect the figures of every class that it could belong to, and of no other."""

import datetime
from unittest.mock import patch

import pytest

from fundperf_pipeline.closing import news
from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.publish.verdicts import held
from tests.shortcuts import without_dagster

AS_OF = datetime.date(2024, 12, 31)
PRICES = {day: 100 + number / 10 for number, day in enumerate(month_ends("2023-12", 13))}
HELD = {"RIGI-BONDS", "CORRECTED", "BENCHMARKED", "ASSUMED"}
ALL = HELD | {"PLAIN", "TRACKER", "PILATUS-BONDS"}
# Each holds one class of HELD.
HOLDING = {
    "corporate_actions/misspelt.csv": "share_class,ex_date,type,amount\nRIGI-BOND,2024-06-30,income,5",
    # A correction that is refused leaves the price that it was to correct.
    "nav/correction.csv": "share_class,date,nav\nCORRECTED,2024-12-31,1O1.3",
    # The class closes on the Sunday after it.
    "index_levels/correction.csv": "index,date,level,currency\nWORLD,2024-06-28,1O1,EUR",
    "nav/close-11.csv": "share_class,date,Close\nASSUMED,2024-11-30,101.15",
}
HARMLESS = {
    "holdings/unreadable.csv": "what,is,this\n1,2,3",
    # A refused file, or a row with no class, holds from the month of its dates on.
    "nav/january.csv": "isin,date,nav,nav\nPLAIN,2025-01-02,101,99",
    "nav/no-class.csv": "share_class,date,nav\n,2025-01-02,101",
    # No month end rests on the first, and a class with its own prices is no slip for another.
    "nav/others.csv": "share_class,date,nav\nPLAIN,2024-06-12,n.b.x\nPILATUS-BONDZ,2024-12-31,55",
}


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("open"))
    terms = {"currency": "EUR", "pricing": "monthly", "standards": "bvi"}
    company.send("share_classes", [{"share_class": name, **terms} for name in ALL])
    company.send("nav", [{"share_class": c, "date": day, "nav": at} for c in ALL for day, at in PRICES.items()])
    company.levels("WORLD", {"2024-06-28" if str(day) == "2024-06-30" else day: at for day, at in PRICES.items()})
    company.levels("EUROPE", PRICES)
    company.send("benchmarks", "share_class,valid_from,index\nBENCHMARKED,2020-01-01,WORLD\nTRACKER,2020-01-01,EUROPE")
    for file, text in (HOLDING | HARMLESS).items():
        feed, name = file.split("/")
        company.send(feed, text, name)
    return company.run()


def assert_held_and_suspect(company, expected):
    rows = company.query("select distinct share_class from figures where status = 'suspect' and subject != 'index'")
    assert (held(company, AS_OF), {row["share_class"] for row in rows}) == (expected, expected)


def test_an_open_problem_holds_back_its_class_and_an_assumed_reading_asks_once(funds, tmp_path):
    with opened(company := funds.copy(tmp_path)):
        assert_held_and_suspect(company, HELD)
        rows = company.query("from finding_details where file is not null")
        ids = {row["file"].removeprefix("inbox/"): row["finding"] for row in rows}
        assert ids.keys() >= {*HOLDING, *HARMLESS}
        company.cli("findings", "acknowledge", ids["nav/close-11.csv"], "--note", "The vendor calls the NAV so")
        company.send("nav", "share_class,date,Close\nASSUMED,2024-12-31,101.25", "close-12.csv")
        assert_held_and_suspect(company.run(), HELD - {"ASSUMED"})


@pytest.mark.parametrize(
    ("folder", "text", "expected"),
    [
        ("corporate-actions", "share_class,ex_date,type,amount\nPLAIN,2024-06-30,income,5", ALL),
        ("index_levels", "what,is,this\n1,2,3", HELD | {"TRACKER"}),
        ("nav", "isin,date,nav,nav\nPLAIN,2025-01-02,101,99\nPLAIN,2024-12-31,101,99", ALL),
    ],
)
def test_an_unread_file_holds_back_all_that_it_could_concern(funds, tmp_path, folder, text, expected):
    with opened(company := funds.copy(tmp_path)):
        company.send(folder, text)
        assert_held_and_suspect(company.run(), expected)


def test_a_source_that_is_down_holds_back_until_it_answers(funds, tmp_path):
    company = funds.copy(tmp_path / "funds")
    company.configure(f"[[sources]]\nfeed = 'index_levels'\nurl = '{tmp_path}/vendor/*.csv'")
    with opened(company), without_dagster(), patch.object(news, "tell_of_close", lambda *_: []):
        company.cli("run")
        assert_held_and_suspect(company, HELD | {"TRACKER"})
        (tmp_path / "vendor").mkdir()
        company.cli("run")
        assert held(company, AS_OF) == HELD
