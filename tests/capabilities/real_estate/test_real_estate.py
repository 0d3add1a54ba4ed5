"""The real-estate ratios, worked out from their formulas."""

import pytest
from pytest import approx

from tests.company import month_ends
from tests.sql.calculation import Calculation

ACCOUNTS = {
    "date": "2023-09-30",
    "target_net_rent": 50,
    "vacancy_losses": 1.5,
    "collection_losses": 0.5,
    "net_rental_income": 48,
    "operating_profit": 36,
    "operating_expenses": 6,
    "interest_expense": 4,
    "net_income": 32,
    "total_result": 41,
    "debt": 250,
    "property_value": 1250,
    "mean_total_assets": 1200,
    "mean_net_assets": 960,
    "opening_net_assets": 820,
    "total_distribution": 28,
    "distribution_per_unit": 3.12,
}


@pytest.fixture(scope="module")
def groups():
    company = Calculation()
    prices = dict(zip(month_ends("2022-09", 15), [100] * 6 + [98] * 6 + [104] * 3, strict=True))
    for name, changes in {"A": {}, "THIN": {"debt": "", "net_income": -1}, "EQUITIES": {}}.items():
        company.add_class(name, prices, pricing="monthly", kind="securities" if name == "EQUITIES" else "real_estate")
        company.send("property_accounts", [{"share_class": name} | ACCOUNTS | changes])
    company.add_class("SHORT", prices, pricing="monthly", kind="real_estate")
    years = [{"share_class": "SHORT"} | ACCOUNTS | {"date": day} for day in ("2023-03-31", "2023-09-30")]
    company.send("property_accounts", years)
    company.send("corporate_actions", "share_class,ex_date,type,amount\nA,2023-03-31,income,2.45")
    return company


@pytest.mark.parametrize(
    ("metric", "expected"),
    [
        ("rent_loss_rate", 4),
        ("debt_ratio", 20),
        ("ebit_margin", 75),
        ("ter_isa_gav", 0.5),
        ("ter_isa_nav", 0.625),
        ("roe", 5),
        ("roic", 3.75),
        ("distribution_yield", 3),
        ("payout_ratio", 87.5),
        ("investment_return", 6.6),  # 104 × (98 + 2.45) / 98
    ],
)
def test_a_ratio_is_filed_under_the_financial_years_end(groups, metric, expected):
    [figure] = groups.figures(share_class="A", metric=metric)
    assert (str(figure["as_of"]), figure["period"], figure["value"]) == ("2023-09-30", "1Y", approx(expected))


def test_a_short_year_starts_where_the_one_before_ended_and_has_no_investment_return(groups):
    assert str(groups.figure("2023-09-30", "oak", "roe", "1Y", "SHORT")["start_date"]) == "2023-03-31"
    assert groups.figures(share_class="SHORT", metric="investment_return") == []


def test_a_missing_amount_withholds_only_its_own_ratios(groups):
    reasons = {row["metric"]: row["reason"] for row in groups.figures(share_class="THIN", standard="oak", period="1Y")}
    assert "must give debt and property_value" in reasons["debt_ratio"]
    assert "no positive amount" in reasons["payout_ratio"]
    assert reasons["roe"] is None


def test_accounts_of_another_kind_of_group_are_a_finding(groups):
    assert groups.figures(share_class="EQUITIES", metric="roe") == []
    [finding] = [row for row in groups.findings() if row["feed"] != "nav"]
    assert "Set kind = real_estate" in finding["message"]
