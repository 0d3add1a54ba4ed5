"""A change of one class compares its sisters again, whatever the batches, and stores what the whole history gives."""

import datetime

import pytest

from fundperf_pipeline.calculation import writer
from tests.calculation.test_going_on import assert_the_whole_history_gives_the_same, watch_batches
from tests.intake.steps import opened
from tests.sql.calm_prices import calm

PRICES = calm(900, sigma=0.008)
OLD, LAST = "2022-03-15", "2024-12-30"
FUNDS = ["KEPT", "LATE", "LEFT", "PAID"]


def suspects(company):
    rows = company.query("select share_class, date, taken_back_on from sister_findings")
    return {(row["share_class"], str(row["date"])): row["taken_back_on"] for row in rows}


@pytest.fixture
def company(company):
    with opened(company):
        yield company


def test_each_change_of_a_class_reaches_its_sisters(company, monkeypatch):
    """The A classes lack an old distribution, and one has a wrong last price. Sisters are far apart by name."""
    master = {"currency": "EUR", "standards": "bvi"}
    classes = [{"share_class": f"{letter}-{fund}", "fund": fund} | master for letter in "AB" for fund in FUNDS]
    company.send("share_classes", classes)
    sound = {day: price for day, price in PRICES.items() if day <= LAST}
    unpaid = {day: round(price * (0.98 if day >= OLD else 1), 4) for day, price in sound.items()}
    for fund in FUNDS:
        company.prices(unpaid | ({LAST: round(unpaid[LAST] * 1.02, 4)} if fund == "KEPT" else {}), f"A-{fund}")
        company.prices({day: at for day, at in sound.items() if fund != "LATE" or day < LAST}, f"B-{fund}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "BATCH_CLASSES", 4)
        company.run()
    old = {(row["share_class"], OLD): None for row in classes}
    assert suspects(company) == old | {("A-KEPT", LAST): None, ("B-KEPT", LAST): None}

    company.prices({"2024-12-31": round(PRICES["2024-12-31"] * 0.98, 4)}, "A-KEPT")
    company.prices({"2024-12-31": PRICES["2024-12-31"]}, "B-KEPT")
    company.prices({LAST: round(PRICES[LAST] * 1.01, 4)}, "B-LATE")
    company.send("corporate_actions", f"share_class,ex_date,type,amount\nA-PAID,{OLD},income,{PRICES[OLD] * 0.02:.4f}")
    company.send("share_classes", [{"share_class": "A-LEFT", "fund": "ANOTHER"} | master])
    went_on = watch_batches(monkeypatch, set())
    company.run()
    taken_back = {"KEPT": datetime.date(2024, 12, 31), "LATE": None}
    assert suspects(company) == {
        (f"{letter}-{fund}", day): back
        for letter in "AB"
        for fund in taken_back
        for day, back in [(OLD, None), (LAST, taken_back[fund])]
    }
    assert {("prices", name) for name in ("A-KEPT", "B-KEPT", "A-LATE", "B-LATE", "B-PAID")} <= went_on
    assert_the_whole_history_gives_the_same(company)
