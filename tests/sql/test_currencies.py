"""Holdings that are valued in several currencies."""

import pytest

from tests.company import month_ends
from tests.sql.calculation import Calculation

DAYS = month_ends("2023-10", 3)
AS_OF = "2023-12-31"
BOND = {"maturity": "2025-12-31", "coupon_pct": 0, "yield_pct": 0}


@pytest.fixture(scope="module")
def groups():
    company = Calculation()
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
    return company


def test_values_in_several_currencies_are_not_added(groups):
    rows = groups.query("select share_class, currency, weight_pct from holdings_export where position = 'B'")
    assert {tuple(row.values()) for row in rows} == {
        ("MIXED", "JPY", None),
        ("WEIGHED", "JPY", 25),
        ("OWN", "EUR", 50),
        ("FOREIGN", "USD", 50),
    }
    [finding] = [row for row in groups.findings("error") if row["feed"] == "holdings"]
    assert "both EUR and JPY" in finding["message"]
