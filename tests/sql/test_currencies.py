"""Minor units, and holdings that are valued in several currencies."""

import pytest
from pytest import approx

from fundperf_pipeline.currencies import MINOR_UNITS
from tests.company import Company, month_ends

DAYS = month_ends("2023-10", 3)
AS_OF = "2023-12-31"
BOND = {"maturity": "2025-12-31", "coupon_pct": 0, "yield_pct": 0}


@pytest.fixture(scope="module")
def company(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("currencies"))
    for code, unit in MINOR_UNITS.items():
        company.add_class(code, dict.fromkeys(DAYS[:2], 100), unit.currency, pricing="monthly", standards="bvi")
        company.prices({DAYS[2]: 102 * unit.per_main_unit}, code, currency=code)
    portfolios = {
        "MIXED": [{"currency": "JPY"}, {}],
        "WEIGHED": [{"currency": "JPY", "weight": 0.25}, {"weight": 0.75}],
        "OWN": [{"currency": "EUR"}, {}],
        "FOREIGN": [{"currency": "USD"}, {"currency": "USD"}],
    }
    for name, (bond, cash) in portfolios.items():
        company.add_class(name, dict.fromkeys(DAYS, 100), pricing="monthly", standards="oak")
        shared = {"share_class": name, "date": AS_OF, "market_value": 100}
        company.send("holdings", [shared | BOND | bond | {"position": "B"}, shared | cash | {"position": "C"}])
    company.run()
    return company


@pytest.mark.parametrize("code", MINOR_UNITS)
def test_a_price_in_a_minor_unit_is_one_in_its_currency(company, code):
    assert company.value(AS_OF, "bvi", "return", "1M", code) == approx(2)


def test_values_in_several_currencies_are_not_added(company):
    rows = company.query("select share_class, currency, weight_pct from holdings_export where position = 'B'")
    assert {tuple(row.values()) for row in rows} == {
        ("MIXED", "JPY", None),
        ("WEIGHED", "JPY", 25),
        ("OWN", "EUR", 50),
        ("FOREIGN", "USD", 50),
    }
    [finding] = [row for row in company.findings("error") if row["feed"] == "holdings"]
    assert "both EUR and JPY" in finding["message"]
