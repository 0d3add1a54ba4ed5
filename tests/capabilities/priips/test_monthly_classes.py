"""Regular monthly prices: the two four-month rules, scenarios by hand, and documents that need revising."""

import pytest
from pytest import approx

from tests.capabilities.priips.funds import DECEMBER, send_monthly
from tests.sql.calculation import Calculation


@pytest.fixture(scope="module")
def monthly():
    return send_monthly(Calculation())


def classes(company, share_class, metric):
    """From December 2023 to August 2024."""
    rows = sorted(company.figures(share_class=share_class, metric=metric), key=lambda row: row["as_of"])
    return "".join(f"{row['value']:.0f}" for row in rows[-9:])


@pytest.mark.parametrize(
    ("share_class", "market_risk", "sri", "srri"),
    [
        ("LASTING", "344444444", "333444444", "333344444"),
        ("TWO", "344333333", "333333333", "333333333"),
        ("THREE", "344433333", "333444333", "333333333"),
    ],
)
def test_the_indicator_follows_most_points_and_the_srri_only_all_four(monthly, share_class, market_risk, sri, srri):
    """Annex II point 53, where a tie keeps the class, and CESR box 3."""
    rows = monthly.figures(share_class=share_class, metric="srri_volatility")
    above = [row["value"] >= 5 for row in sorted(rows, key=lambda row: row["as_of"])[-9:]]
    assert above == [digit == "4" for digit in market_risk]
    assert [classes(monthly, share_class, metric) for metric in ("market_risk_class", "sri", "srri")] == [
        market_risk,
        sri,
        srri,
    ]


def test_booked_costs_go_before_the_management_fee(monthly):
    """They are 0.2 % a month, and the benchmark is flat."""
    assert monthly.value(DECEMBER, "priips", "scenario_unfavourable", "1Y", "BOOKED") == approx(10000 * 0.998**12)


def test_a_flat_class_has_no_risk_and_stress_is_never_better_than_unfavourable(monthly):
    """It loses 1 % in every month."""

    def value(metric):
        return monthly.value(DECEMBER, "priips", metric, "1Y", "FALLING")

    assert value("vev") == approx(100 * (3.842**0.5 - 1.96))
    assert value("market_risk_class") == 2
    assert value("scenario_stress") == approx(10000 * 0.99**12)


def reviews(company, *share_classes):
    rows = (row for row in company.findings() if row["cause"].startswith("kid") and row["share_class"] in share_classes)
    return {(row["cause"], row["share_class"]): row for row in rows}


def test_a_change_of_class_is_a_finding_until_the_new_document_is_supplied(monthly):
    shocked = "LASTING", "TWO", "THREE"
    found = reviews(monthly, *shocked)
    assert set(found) == {("kid_risk_class", "LASTING"), ("kid_risk_class", "THREE")}
    assert str(found["kid_risk_class", "LASTING"]["date"]) == "2024-03-31"
    assert "is 4 as of 2024-08-31, but was 3 as of 2024-02-29" in found["kid_risk_class", "LASTING"]["message"]
    supplied = reviews(monthly, *(f"{name}-KID" for name in shocked))
    assert {key: row["line"] for key, row in supplied.items()} == {("kid_risk_class", "TWO-KID"): 4}
    assert classes(monthly, "TWO-KID", "sri") == "333333333"


def test_a_moderate_return_more_than_five_points_from_the_documents_is_a_finding(monthly):
    found = reviews(monthly, "NEAR", "BELOW", "ABOVE")
    assert set(found) == {("kid_moderate_scenario", "BELOW"), ("kid_moderate_scenario", "ABOVE")}
