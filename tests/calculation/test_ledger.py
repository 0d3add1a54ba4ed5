"""A change makes stale the classes and months that depend on it, and no others.

One run takes in all the changes. Each is to a series of its own, and the ledger records what it made stale.
"""

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from tests.company import Company, month_ends
from tests.intake.steps import opened

MONTHS = month_ends("2013-12", 121)
CLASSES = """share_class,currency,other_currencies,category,standards
    PLAIN,EUR,,mixed,sfama
    PEER,EUR,,mixed,sfama
    CROSSED,USD,CHF,,bvi
    TRACKER,EUR,,,bvi
    FOLLOWER,EUR,,,bvi
    SWISS,CHF,,,oak
    RESENT,EUR,,,oak
    OLD,EUR,,,bvi
    HEIR,EUR,,,bvi
    GONE,EUR,,,bvi
    SUCCESSOR,EUR,,,bvi"""
MID_MONTH = "from bare_figures where as_of = '2024-01-30'"
HEADERS = {
    "nav": "share_class,date,nav",
    "fx": "date,base,quote,rate",
    "index_levels": "index,date,level,currency",
    "rates": "currency,date,rate_pct",
}
# Each file's row, and the classes that it reaches, with their first month.
CORRECTIONS = {
    "nav/with-a-peer.csv": ("PLAIN,2020-03-31,170", {"PLAIN": "2020-03", "PEER": "2020-03"}),
    "nav/before-a-merger.csv": ("OLD,2016-03-31,125", {"OLD": "2016-03", "HEIR": "2016-03"}),
    "nav/after-a-merger.csv": ("GONE,2020-03-31,170", {"GONE": "2020-03"}),
    "fx/crossed.csv": ("2020-03-31,EUR,CHF,1.12", {"CROSSED": "2020-03"}),
    "fx/unused.csv": ("2020-03-31,EUR,JPY,1.12", {}),
    "index_levels/while-used.csv": ("FORMER,2016-03-31,99,EUR", {"FORMER": "2016-03", "TRACKER": "2016-03"}),
    "index_levels/after-its-use.csv": ("DROPPED,2020-03-31,99,EUR", {"DROPPED": "2020-03"}),
    "rates/francs.csv": ("CHF,2020-03-31,1", {"SWISS": "2020-03"}),
}


def history_of(*names):
    return [{"share_class": name, "date": day, "nav": 100 + n} for name in names for n, day in enumerate(MONTHS)]


def ten_years(company):
    company.send("share_classes", CLASSES)
    prices = history_of(*(line.strip().partition(",")[0] for line in CLASSES.splitlines()[1:]))
    company.send("nav", [*prices, {"share_class": "FOLLOWER", "date": "2024-01-30", "nav": 221}])
    company.send(
        "fx", [{"date": d, "base": "EUR", "quote": q, "rate": 1.1} for q in ("USD", "CHF", "JPY") for d in MONTHS]
    )
    for index in ("FORMER", "DROPPED", "PRESENT"):
        company.levels(index, dict.fromkeys(MONTHS, 100))
    company.send(
        "benchmarks",
        """share_class,valid_from,index
        TRACKER,2013-01-01,FORMER
        TRACKER,2018-01-01,PRESENT
        FOLLOWER,2013-01-01,DROPPED
        FOLLOWER,2018-01-01,PRESENT""",
    )
    company.send(
        "fund_events",
        """share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged
        HEIR,2018-12-31,merger,OLD,1,absorbed,true,true
        SUCCESSOR,2018-12-31,merger,GONE,1,absorbed,true,true""",
    )
    with opened(company):
        assert company.run().query(MID_MONTH)
    return company


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    company = ten_years(Company(tmp_path_factory.mktemp("ledger")))
    for file, (row, _) in CORRECTIONS.items():
        feed, name = file.split("/")
        company.send(feed, f"{HEADERS[feed]}\n{row}", name)
    history = history_of("RESENT", "TRACKER")
    history[12]["nav"] = 110
    company.send("nav", history, "again.csv")
    company.send("nav", "share_class,date,nav\nFOLLOWER,2024-02-01,222", "newer.csv")
    company.configure("[method]\nfx_age_days = 3")
    with open_warehouse(company.run().workspace):
        yield company


def recomputed(company, cause):
    """The classes whose figures were computed because of the one revision that names `cause`, with the first month."""
    with open_warehouse(company.workspace):
        [revision] = company.query("from history.revisions where contains(note, ?)", cause)
        query = """select share_class, min(from_month) as month from history.cleared
                   where cause = ? and step not in ('prices', 'markets') group by all"""
        return {row["share_class"]: str(row["month"])[:7] for row in company.query(query, revision["revision"])}


@pytest.mark.parametrize("file", CORRECTIONS)
def test_a_correction_reaches_what_depends_on_it(changed, file):
    assert recomputed(changed, file) == CORRECTIONS[file][1]


def test_a_setting_reaches_the_classes_that_use_it(changed):
    assert set(recomputed(changed, "fx_age_days")) == {"CROSSED"}


def test_nothing_is_recomputed_for_another_cause(changed):
    query = """with run as (
                   from history.revisions
                   where revision >= (select revision from history.revisions where contains(note, 'fx_age_days'))
               )
               select distinct cause in (select revision from run where kind != 'computation') as is_a_change
               from history.cleared where written_in in (select revision from run)"""
    assert changed.query(query) == [{"is_a_change": True}]


def test_a_history_sent_again_with_one_change_restates_a_ten_year_figure_nine_years_on(changed):
    assert recomputed(changed, "again.csv") == {"RESENT": "2014-12"}
    [row] = changed.query(
        """from restatements
           where share_class = 'RESENT' and as_of = '2023-12-31' and metric = 'volatility' and period = '10Y'"""
    )
    assert row["cause"].endswith("inbox/nav/again.csv")
    assert row["nav_error_pct"] == pytest.approx(100 * 2 / 110)
    assert row["exceeds_limit"] and row["changed_as_published"]


def test_a_newer_price_retires_mid_month_figures_without_restating_them(changed, tmp_path):
    restated = "from restatements where share_class = 'FOLLOWER'"
    with opened(company := changed.copy(tmp_path)):
        assert recomputed(company, "newer.csv") == {"FOLLOWER": "2024-01"}
        assert company.query(MID_MONTH) == []
        assert company.query(
            """select share_class, value from bare_figures where as_of = '2024-01-31'
               and standard = 'bvi' and subject = 'fund' and metric = 'return' and period = '1M'"""
        ) == [{"share_class": "FOLLOWER", "value": pytest.approx(100 / 220)}]
        assert company.query(restated) == []
        company.send("nav", "share_class,date,deleted\nFOLLOWER,2024-02-01,true", "withdrawn.csv")
        withdrawn = {(str(row["as_of"]), row["new_value"]) for row in company.run("performance").query(restated)}
        assert withdrawn == {("2024-01-31", None), ("2024-02-01", None)}
