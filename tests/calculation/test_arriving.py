"""What has waited comes back in a day's run, as the whole history would give it."""

import datetime

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.findings.overdue import overdue_findings
from fundperf_pipeline.reports.returns import Question, any_returns
from tests.calculation.test_going_on import assert_the_whole_history_gives_the_same, watch_batches
from tests.company import Company
from tests.intake.steps import opened
from tests.sql.test_arrival import YEAR_END, autumn, quotes, weekdays

NAMES = ("DUE", "RESTING", "REFUSED", "SLIPPED", "COMPARED", "CONVERTED")


def december(company):
    """The value or else the reason, for each class's figure that may wait."""
    query = """from bare_figures where as_of = ? and standard = 'bvi' and metric = 'return' and period = '1M'
               and subject = if(share_class = 'COMPARED', 'benchmark', 'fund')
               and currency = if(share_class = 'CONVERTED', 'USD', 'EUR')"""
    rows = company.query(query, YEAR_END)
    return dict.fromkeys(NAMES) | {row["share_class"]: row["reason_code"] or round(row["value"], 6) for row in rows}


@pytest.fixture
def company(tmp_path):
    company = Company(tmp_path)
    terms = {"currency": "EUR", "standards": "bvi"}
    other = {"CONVERTED": "USD"}
    company.send("share_classes", [terms | {"share_class": n, "other_currencies": other.get(n)} for n in NAMES])
    days = {
        "DUE": weekdays("2021-12-01", "2024-12-27", ["2024-12-26"]),
        "RESTING": weekdays("2022-01-03", "2024-12-27"),
    }
    del days["RESTING"]["2024-12-26"]
    days = {name: days.get(name, autumn("2024-12-27")) for name in NAMES}
    company.send(
        "nav", [{"share_class": n, "date": day, "nav": 100 + int(day[-1]) / 100} for n in NAMES for day in days[n]]
    )
    company.levels("I", autumn("2024-12-27") | {"2024-12-30": 101})
    company.send("fx", quotes("EUR/USD", autumn("2024-12-27", value=1) | {"2024-12-30": 1.01}))
    company.send("benchmarks", "share_class,valid_from,index\nCOMPARED,2020-01-01,I")
    with opened(company):
        yield company.run()


def test_a_year_end_day_by_day(company, monkeypatch):
    """November closed at 100.09."""
    went_on = watch_batches(monkeypatch, set())
    company.send("nav", [{"share_class": name, "date": "2024-12-30", "nav": 100.09} for name in NAMES])
    last = {"REFUSED": "n/a", "SLIPPED": 1000.9, "COMPARED": 100.09, "CONVERTED": 100.09}
    company.send("nav", [{"share_class": name, "date": YEAR_END, "nav": price} for name, price in last.items()])
    assert december(company.run()) == {
        "DUE": None,
        "RESTING": 0,
        "REFUSED": "unusable_closing_price",
        "SLIPPED": "missing_reverse_split",
        "COMPARED": "level_awaited",
        "CONVERTED": "rate_awaited",
    }
    assert ("prices", "DUE") in went_on
    with open_warehouse(company.workspace) as warehouse:
        overdue = {each.share_class: str(each.date) for each in overdue_findings(warehouse, datetime.date(2025, 1, 6))}
        question = Question(datetime.date(2024, 11, 30), datetime.date(2024, 12, 31))
        asked = [row["reason_code"] for row in any_returns(warehouse, NAMES[:3], question)]
    assert (overdue["DUE"], overdue["RESTING"]) == (YEAR_END, "2025-01-01")
    assert asked == ["price_awaited", None, "unusable_price"]

    company.send("nav", [{"share_class": name, "date": "2025-01-02", "nav": 100.09} for name in NAMES[:4]])
    company.levels("I", {"2025-01-02": 101})
    company.send("fx", quotes("EUR/USD", {"2025-01-02": 1.01}))
    unusable = dict.fromkeys(("REFUSED", "SLIPPED"), "unusable_closing_price")
    assert december(company.run()) == {"DUE": 0, "RESTING": 0, "COMPARED": 1, "CONVERTED": 1} | unusable

    company.send("nav", f"share_class,date,nav,deleted\nREFUSED,{YEAR_END},,true\nSLIPPED,{YEAR_END},100.09,")
    company.levels("I", {YEAR_END: "n/a"})
    company.send("fx", quotes("EUR/USD", {YEAR_END: -1}))
    refused = {"COMPARED": "unusable_level", "CONVERTED": "unusable_rate"}
    assert december(company.run()) == dict.fromkeys(NAMES, 0) | refused
    assert_the_whole_history_gives_the_same(company)
