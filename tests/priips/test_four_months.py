"""The two four-month rules, and the findings that a key information document needs revising."""

import pytest

from tests.company import Company, month_ends
from tests.priips.funds import swings

TERMS = {"standards": "priips", "holding_period_years": 5, "pricing": "monthly"}
# Monthly swings of 1.2 % are a volatility of 4.2 %, and one of 7 % among the 60 lifts that to 5.2 %. The 84th return
# is that of January 2024.
CALM, SHOCK = 0.012, 0.07


@pytest.fixture(scope="module")
def shocked(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("shocked"))
    company.add_class("LASTING", swings([CALM] * 83 + [SHOCK] + [CALM] * 7), **TERMS)
    # Two shocks of 5.2 % are in the sample together only in January and February, or until March.
    for name, months in (("TWO", 2), ("THREE", 3)):
        sizes = [CALM] * 91
        sizes[83] = sizes[23 + months] = 0.052
        company.add_class(name, swings(sizes), **TERMS)
    return company.run()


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
def test_the_indicator_follows_most_points_and_the_srri_only_all_four(shocked, share_class, market_risk, sri, srri):
    """Annex II point 53, where a tie keeps the class, and CESR box 3."""
    rows = shocked.figures(share_class=share_class, metric="srri_volatility")
    above = [row["value"] >= 5 for row in sorted(rows, key=lambda row: row["as_of"])[-9:]]
    assert above == [digit == "4" for digit in market_risk]
    assert [classes(shocked, share_class, metric) for metric in ("market_risk_class", "sri", "srri")] == [
        market_risk,
        sri,
        srri,
    ]


def reviews(company):
    return {(row["cause"], row["share_class"]): row for row in company.query("from findings where cause like 'kid%'")}


def test_a_change_of_class_is_a_finding_until_the_new_document_is_supplied(shocked):
    found = reviews(shocked)
    assert set(found) == {("kid_risk_class", "LASTING"), ("kid_risk_class", "THREE")}
    assert str(found["kid_risk_class", "LASTING"]["date"]) == "2024-03-31"
    assert "is 4 as of 2024-08-31, but was 3 as of 2024-02-29" in found["kid_risk_class", "LASTING"]["message"]
    rows = "LASTING,2024-04-15,sri,4\nTHREE,2024-01-15,sri,3\nTWO,2024-01-15,sri,2"
    shocked.send("supplied_figures", f"share_class,date,metric,value\n{rows}")
    assert {key: row["line"] for key, row in reviews(shocked.run()).items()} == {("kid_risk_class", "TWO"): 4}
    assert classes(shocked, "TWO", "sri") == "333333333"


def test_a_moderate_return_more_than_five_points_from_the_documents_is_a_finding(company):
    prices = {day: 100 * 1.06 ** (number / 12) for number, day in enumerate(month_ends("2014-12", 121))}
    for name, published in {"NEAR": 1.1, "BELOW": 0.9, "ABOVE": 11.1}.items():
        company.add_class(name, prices, **TERMS)
        company.send(
            "supplied_figures", f"share_class,date,metric,value\n{name},2024-01-31,scenario_moderate_pa,{published}"
        )
    assert set(reviews(company.run())) == {("kid_moderate_scenario", "BELOW"), ("kid_moderate_scenario", "ABOVE")}
