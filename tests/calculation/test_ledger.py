"""A change makes stale the classes and months that depend on it, and no others."""

import shutil

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from tests.company import Company, month_ends

MONTHS = month_ends("2013-12", 121)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("ledger"))
    company.send(
        "share_classes",
        """share_class,currency,other_currencies,category,standards
        PLAIN,EUR,,mixed,sfama
        PEER,EUR,,mixed,sfama
        CROSSED,USD,CHF,,bvi
        TRACKER,EUR,,,bvi
        SWISS,CHF,,,oak
        OLD,EUR,,,bvi
        HEIR,EUR,,,bvi""",
    )
    names = ["PLAIN", "PEER", "CROSSED", "TRACKER", "SWISS", "OLD", "HEIR"]
    company.send("nav", [{"share_class": c, "date": d, "nav": 100 + n} for c in names for n, d in enumerate(MONTHS)])
    company.send(
        "fx", [{"date": d, "base": "EUR", "quote": q, "rate": 1.1} for q in ("USD", "CHF", "JPY") for d in MONTHS]
    )
    company.levels("FORMER", dict.fromkeys(MONTHS, 100))
    company.levels("PRESENT", dict.fromkeys(MONTHS, 100))
    company.send("benchmarks", "share_class,valid_from,index\nTRACKER,2013-01-01,FORMER\nTRACKER,2018-01-01,PRESENT")
    company.send(
        "fund_events",
        "share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged\n"
        "HEIR,2018-12-31,merger,OLD,1,absorbed,true,true",
    )
    return company.run()


@pytest.fixture
def funds(built, tmp_path):
    return Company(shutil.copytree(built.root, tmp_path / "copy"))


def recomputed(funds):
    """The classes whose figures the next run computes, with the first month."""
    with open_warehouse(funds.workspace) as warehouse:
        before = warehouse.last_revision()
    query = """select share_class, min(from_month) as month from history.cleared
               where written_in > ? and step not in ('prices', 'markets') group by all"""
    return {row["share_class"]: str(row["month"])[:7] for row in funds.run().query(query, before)}


@pytest.mark.parametrize(
    ("feed", "rows", "expected"),
    [
        ("nav", "share_class,date,nav\nPLAIN,2020-03-31,170", {"PLAIN": "2020-03", "PEER": "2020-03"}),
        ("nav", "share_class,date,nav\nOLD,2016-03-31,125", {"OLD": "2016-03", "HEIR": "2016-03"}),
        ("nav", "share_class,date,nav\nOLD,2020-03-31,170", {"OLD": "2020-03"}),
        ("fx", "date,base,quote,rate\n2020-03-31,EUR,CHF,1.12", {"CROSSED": "2020-03"}),
        ("fx", "date,base,quote,rate\n2020-03-31,EUR,JPY,1.12", {}),
        (
            "index_levels",
            "index,date,level,currency\nFORMER,2016-03-31,99,EUR",
            {"FORMER": "2016-03", "TRACKER": "2016-03"},
        ),
        ("index_levels", "index,date,level,currency\nFORMER,2020-03-31,99,EUR", {"FORMER": "2020-03"}),
        ("rates", "currency,date,rate_pct\nCHF,2020-03-31,1", {"SWISS": "2020-03"}),
    ],
)
def test_a_correction_reaches_what_depends_on_it(funds, feed, rows, expected):
    funds.send(feed, rows, "late.csv")
    assert recomputed(funds) == expected


def test_a_setting_reaches_the_classes_that_use_it(funds):
    funds.configure("[method]\nfx_age_days = 3")
    assert set(recomputed(funds)) == {"CROSSED"}


def test_a_history_sent_again_with_one_change_restates_a_ten_year_figure_nine_years_on(funds):
    history = [(c, d, 100 + n) for c in ("SWISS", "TRACKER") for n, d in enumerate(MONTHS)]
    history[12] = ("SWISS", MONTHS[12], 110)
    funds.send("nav", [{"share_class": c, "date": d, "nav": price} for c, d, price in history], "late.csv")
    assert recomputed(funds) == {"SWISS": "2014-12"}
    [row] = funds.query("from restatements where as_of = '2023-12-31' and metric = 'volatility' and period = '10Y'")
    assert row["cause"].endswith("inbox/nav/late.csv")
    assert row["nav_error_pct"] == pytest.approx(100 * 2 / 110)
    assert row["exceeds_limit"] and row["changed_as_published"]


def test_a_newer_price_retires_mid_month_figures_without_restating_them(funds):
    funds.send("nav", "share_class,date,nav\nTRACKER,2024-01-30,221", "x.csv")
    assert funds.run().figures(as_of="2024-01-30")
    funds.send("nav", "share_class,date,nav\nTRACKER,2024-02-01,222", "y.csv")
    assert recomputed(funds) == {"TRACKER": "2024-01"}
    assert funds.figures(as_of="2024-01-30") == []
    assert funds.figure("2024-01-31", "bvi", "return", "1M", "TRACKER")["value"] == pytest.approx(100 / 220)
    assert funds.query("from restatements") == []
    funds.send("nav", "share_class,date,deleted\nTRACKER,2024-02-01,true", "z.csv")
    withdrawn = {(str(row["as_of"]), row["new_value"]) for row in funds.run().query("from restatements")}
    assert withdrawn == {("2024-01-31", None), ("2024-02-01", None)}
