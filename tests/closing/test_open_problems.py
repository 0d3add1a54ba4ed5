"""An error or waiting row makes suspect the figures of every class that it could belong to, and of no other."""

import datetime

import pytest

from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.publish.verdicts import held
from tests.shortcuts import without_dagster

AS_OF = datetime.date(2024, 12, 31)
PRICES = {day: 100 + number / 10 for number, day in enumerate(month_ends("2023-12", 13))}
ALL = {"PLAIN", "RIGI-BONDS", "BENCHMARKED"}


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("open"))
    terms = {"currency": "EUR", "pricing": "monthly", "standards": "bvi"}
    company.send("share_classes", [{"share_class": name, **terms} for name in ALL])
    company.send("nav", [{"share_class": c, "date": day, "nav": at} for c in ALL for day, at in PRICES.items()])
    company.levels("WORLD", {"2024-06-28" if str(day) == "2024-06-30" else day: at for day, at in PRICES.items()})
    company.send("benchmarks", "share_class,valid_from,index\nBENCHMARKED,2020-01-01,WORLD")
    return company.run()


def suspect(company):
    rows = company.query("select distinct share_class from figures where status = 'suspect' and subject != 'index'")
    return {row["share_class"] for row in rows}


@pytest.mark.parametrize(
    ("folder", "text", "expected"),
    [
        ("corporate-actions", "share_class,ex_date,type,amount\nPLAIN,2024-06-30,income,5", ALL),
        ("index_levels", "what,is,this\n1,2,3", {"BENCHMARKED"}),
        ("holdings", "what,is,this\n1,2,3", set()),
        ("corporate_actions", "share_class,ex_date,type,amount\nRIGI-BOND,2024-06-30,income,5", {"RIGI-BONDS"}),
        # A correction that is refused leaves the price that it was to correct.
        ("nav", "share_class,date,nav\nPLAIN,2024-12-31,1O1.3", {"PLAIN"}),
        # The class closes on the Sunday after it.
        ("index_levels", "index,date,level,currency\nWORLD,2024-06-28,1O1,EUR", {"BENCHMARKED"}),
        # A refused file, or a row with no class, holds from the month of its dates on.
        ("nav", "isin,date,nav,nav\nPLAIN,2025-01-02,101,99", set()),
        ("nav", "isin,date,nav,nav\nPLAIN,2025-01-02,101,99\nPLAIN,2024-12-31,101,99", ALL),
        ("nav", "share_class,date,nav\n,2025-01-02,101", set()),
        # No month end rests on the first, and a class with its own prices is no slip for another.
        ("nav", "share_class,date,nav\nPLAIN,2024-06-12,n.b.x\nRIGI-BONDZ,2024-12-31,55", set()),
    ],
)
def test_whom_an_open_problem_holds_back(funds, tmp_path, folder, text, expected):
    with opened(company := funds.copy(tmp_path)), without_dagster():
        company.send(folder, text)
        company.cli("run")
        assert (held(company, AS_OF), suspect(company)) == (expected, expected)


def test_a_source_that_is_down_holds_back_until_it_answers(funds, tmp_path):
    company = funds.copy(tmp_path / "funds")
    company.configure(f"[[sources]]\nfeed = 'index_levels'\nurl = '{tmp_path}/vendor/*.csv'")
    with without_dagster():
        company.cli("run")
        assert (held(company, AS_OF), suspect(company)) == ({"BENCHMARKED"}, {"BENCHMARKED"})
        (tmp_path / "vendor").mkdir()
        company.cli("run")
    assert held(company, AS_OF) == set()


def test_an_assumed_reading_holds_the_files_classes_and_asks_once(funds, tmp_path):
    with opened(company := funds.copy(tmp_path)):
        company.send("nav", "share_class,date,Close\nPLAIN,2024-11-30,101.15", "close-11.csv")
        assert held(company.run(), AS_OF) == {"PLAIN"}
        [finding] = [row["finding"] for row in company.findings() if row["holds_release"]]
        company.cli("findings", "acknowledge", finding, "--note", "The vendor calls the NAV so")
        company.send("nav", "share_class,date,Close\nPLAIN,2024-12-31,101.25", "close-12.csv")
        assert (held(company.run(), AS_OF), suspect(company)) == (set(), set())
