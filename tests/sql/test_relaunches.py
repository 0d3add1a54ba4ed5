"""A relaunch starts a new track record: no figure spans it, and the earlier ones stay."""

import datetime

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.reports.findings import class_states
from fundperf_pipeline.reports.overdue import due_date
from fundperf_pipeline.tracing.audit import audit_workbook
from fundperf_pipeline.tracing.explain import FigureKey, explain
from tests.company import Company, assert_same_figures, month_ends
from tests.publish.releases import AS_OF, Release, wavy
from tests.tracing.checks import check_all, recalculate, records

pytestmark = pytest.mark.slow

Day = datetime.date
RELAUNCH, FIRST = Day(2022, 3, 12), Day(2022, 3, 14)
OLD = {day: 3 * price for day, price in wavy("2018-12", last=Day(2021, 6, 30)).items()}
NEW = {FIRST: 100} | wavy("2022-03", phase=0.2)
MASTER = {"pricing": "monthly", "other_currencies": "CHF", "front_load_pct": 2}


def send_life(company, name, prices, paid_on):
    company.prices(prices, name, net_assets=1_000_000)
    company.send("corporate_actions", [{"share_class": name, "ex_date": paid_on, "type": "income", "amount": 1}])
    costs = [{"share_class": name, "date": day, "type": "operating", "amount": 1000} for day in list(prices)[1:]]
    company.send("costs", costs)


def of_class(figures, name):
    return {key[1:]: row for key, row in figures.items() if key[0] == name}


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """FRESH has only A's second life. Gives the company, and what there was while A lay dormant."""
    company, days = Company(tmp_path_factory.mktemp("relaunch")), sorted([*month_ends("2018-12", 67), FIRST])
    company.levels("INDEX", {day: 100 + n + n % 3 for n, day in enumerate(days)})
    company.send("fx", [{"date": d, "base": "EUR", "quote": "CHF", "rate": 1 + n / 900} for n, d in enumerate(days)])
    company.send("rates", [{"date": day, "currency": code, "rate_pct": 1} for day in days for code in ("EUR", "CHF")])
    company.send("benchmarks", "share_class,valid_from,index\nA,2018-01-01,INDEX\nFRESH,2018-01-01,INDEX")
    company.add_class("A", launch_date="2018-12-31", **MASTER)
    send_life(company, "A", OLD, "2020-04-30")
    company.send("fund_events", [{"share_class": "A", "date": RELAUNCH, "type": "relaunch", "note": "A new manager"}])
    with open_warehouse(company.run().workspace) as warehouse:
        [state] = class_states(warehouse, with_figures=False)
    dormant = company.by_key(), state
    company.add_class("FRESH", **MASTER)
    for name in ("A", "FRESH"):
        send_life(company, name, NEW, "2023-04-30")
    return company.run(), *dormant


@pytest.fixture
def relaunched(stages):
    return stages[0]


def test_earlier_figures_stay_and_the_dormant_months_have_none(stages):
    company, before, _ = stages
    earlier = {key: row for key, row in of_class(company.by_key(), "A").items() if key[0] < FIRST}
    assert earlier == of_class(before, "A")
    assert max(key[0] for key in earlier) == max(OLD)


def test_the_new_life_has_the_figures_of_a_new_class(relaunched):
    def later(name):
        figures = of_class(relaunched.by_key(), name).items()
        return {key: row for key, row in figures if key[0] >= FIRST and key[4] not in costs}

    costs = ("ter", "ter_with_fee", "performance_fee")
    assert_same_figures(later("A"), later("FRESH"))
    growth = NEW[AS_OF] / 100 * (1 + 1 / NEW[Day(2023, 4, 30)])
    assert relaunched.value(AS_OF, "oekb", "return", "SI", currency="EUR") == approx(100 * (growth - 1))
    assert (
        relaunched.query("from figures where share_class = 'A' and as_of >= ? and start_date < ?", FIRST, FIRST) == []
    )
    assert relaunched.value("2022-09-30", "bvi", "ter", "1Y") is None
    for standard in ("sfama", "oekb", "bvi", "oak"):
        assert relaunched.value(AS_OF, standard, "ter", "1Y") == approx(1.2)


def test_the_dormant_months_are_neither_overdue_nor_findings(stages):
    company, _, state = stages
    assert due_date(state, Day(2022, 3, 1), 2) is None
    assert due_date(state, Day(2022, 4, 1), 2) == FIRST
    assert [row["message"] for row in company.findings() if row["share_class"] == "A"] == []
    key = FigureKey("A", Day(2021, 9, 30), "bvi", "fund", "EUR", "return", "1M")
    with open_warehouse(company.workspace) as warehouse:
        assert "A is dormant then" in explain(warehouse, key).reason
        assert "relaunched" in explain(warehouse, key._replace(as_of=AS_OF, period="3Y")).reason


def test_a_publication_discloses_it_and_shows_only_the_new_life(relaunched):
    assert Release(relaunched, Day(2021, 9, 30), Day(2021, 10, 5)).held("A") == set()
    release = Release(relaunched)
    assert release.held("A") == set()
    assert min(row["start_date"] for row in release.rows(share_class="A") if row["start_date"]) == str(FIRST)
    text = release.text("A")
    assert all(words in text for words in ("relaunched on 12/03/2022", "A new manager", "100 on 14/03/2022"))


def test_both_lives_are_explained_and_recomputed(relaunched, tmp_path):
    for day in (max(OLD), AS_OF):
        check_all(relaunched, day, in_full=True)
        with open_warehouse(relaunched.workspace) as warehouse:
            (tmp_path / f"{day}.xlsx").write_bytes(audit_workbook(warehouse, "A", day))
    for workbook in recalculate(tmp_path).values():
        assert {row["Check"] for row in records(workbook["Figures"])} - {"no figure"} == {"agrees"}


def test_a_relaunch_that_is_told_late_and_within_a_month_mends_the_step(company):
    prices = {"2024-01-31": 950, "2024-02-29": 960, "2024-03-08": 970, "2024-03-18": 100, "2024-03-29": 101}
    company.add_class(nav=prices | {"2024-04-30": 103}, standards="bvi", launch_date="2024-03-18", pricing="monthly")
    assert company.run().findings("error")
    company.send("fund_events", "share_class,date,type\nA,2024-03-18,relaunch")
    assert company.run().findings() == []
    assert company.value("2024-02-29", "bvi", "return", "SI") == approx(100 * (960 / 950 - 1))
    assert company.figure("2024-03-31", "bvi", "return", "1M") is None
    assert company.value("2024-04-30", "bvi", "return", "SI") == approx(3)


def test_a_termination_date_before_the_relaunch_is_a_finding(company):
    company.add_class(nav=OLD | NEW, standards="bvi", pricing="monthly", termination_date=max(OLD))
    company.send("fund_events", [{"share_class": "A", "date": RELAUNCH, "type": "relaunch"}])
    [finding] = company.run().findings("error")
    assert "no price counts after its termination_date" in finding["message"]
