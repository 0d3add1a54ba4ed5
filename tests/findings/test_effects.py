"""A finding that holds keeps its class out of a release, and every command takes the same view of it."""

import csv
import datetime
import io

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.publish.verdicts import held, verdict

PRICES = {day: round(100 + month / 10, 1) for month, day in enumerate(month_ends("2021-12", 31))}
SOUND = {"SOUND", "SHARING", "SHARING-TOO"}
HELD = {"UNFALLEN", "AHEAD", "UNDATABLE"}


def rows_of(company, *arguments):
    return list(csv.DictReader(io.StringIO(company.cli(*arguments, "--format", "csv").stdout)))


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("effects"))
    company.configure("[operation]\noverdue_days = 100000")
    terms = {"currency": "EUR", "pricing": "monthly", "standards": "bvi"}
    isins = dict.fromkeys(SOUND - {"SOUND"}, "CH0012032048")
    company.send("share_classes", [{"share_class": name, "isin": isins.get(name), **terms} for name in SOUND | HELD])
    company.send("share_classes", "share_class,valid_from,currency\nUNDATABLE,2024-06-01,CHF")
    company.send(
        "nav", [{"share_class": c, "date": day, "nav": at} for c in SOUND | HELD for day, at in PRICES.items()]
    )
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount
        UNFALLEN,2024-06-30,income,0.5
        AHEAD,2042-03-31,income,2""",
    )
    return company.run()


@pytest.fixture
def company(funds, tmp_path):
    """A copy, whose steps share one connection."""
    with opened(company := funds.copy(tmp_path)):
        yield company


def test_a_finding_holds_its_class_from_its_day_on(company):
    """The true day of a mistyped ex-date is not known."""
    assert held(company) == HELD
    assert held(company, datetime.date(2024, 5, 31)) == {"AHEAD"}
    assert {row["share_class"] for row in rows_of(company, "status") if row["state"] == "held"} == HELD
    assert {(row["cause"], row["effect"], row["holds_release"]) for row in rows_of(company, "findings")} == {
        ("no_fall", "holds", "true"),
        ("distant_ex_date", "holds", "true"),
        ("undatable_change", "holds", "true"),
        ("shared_isin", "none", "false"),
    }


def test_an_acknowledgement_is_offered_only_where_it_lifts_the_hold(company):
    offers = {each.share_class: each.remedy.partition("acknowledge ")[2][:10] for each in verdict(company).held_back}
    assert offers.pop("UNDATABLE") == ""
    for finding in offers.values():
        assert company.cli("findings", "acknowledge", finding, "--note", "It is right").returncode == 0
    assert (held(company), company.cli("status", "--check").returncode) == ({"UNDATABLE"}, 3)
    company.send("share_classes", "share_class,valid_from,deleted\nUNDATABLE,2024-06-01,true")
    assert (held(company.run()), company.cli("status", "--check").returncode) == (set(), 0)


@pytest.mark.parametrize(
    ("feed", "series", "more"),
    [("nav", "SOUND", {"SOUND"}), ("nav", None, SOUND), ("texts", None, SOUND), ("index_levels", "UNUSED", set())],
)
def test_a_cause_that_the_catalogue_lacks_holds_all_that_it_could_concern(company, feed, series, more):
    with open_warehouse(company.workspace, write=True) as warehouse:
        warehouse.run("update history.deliveries set feed = $feed where delivery_id = 3", feed=feed)
        warehouse.run(
            "insert into history.problems by name select 3 as delivery_id, 0 as number, 'warning' as severity,"
            " 'unheard of' as cause, 'It is odd.' as message, $series as series, false as deleted",
            series=series,
        )
    assert held(company) == HELD | more
