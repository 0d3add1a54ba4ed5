"""A price, rate, portfolio or flow that the other data shows to be lost is suspect. A sound one is not."""

import numpy as np
import pytest

from tests.company import month_ends
from tests.sql.calculation import Calculation

MONTHS = [str(day) for day in month_ends("2023-12", 13)]
WHOLE = [400, 300, 200, 60, 40]
# The market values in each month that has any. The net assets are 1,000.
HELD = {
    "WHOLE": dict.fromkeys(MONTHS, WHOLE),
    "CUT": dict.fromkeys(MONTHS, WHOLE) | {MONTHS[-1]: WHOLE[:4]},
    "CUT-LONG-AGO": dict.fromkeys(MONTHS, WHOLE) | {MONTHS[5]: WHOLE[:4]},
    "SWITCHED": dict.fromkeys(MONTHS, WHOLE) | {MONTHS[-1]: [400, 300, 200, 100]},
    "MORE-CASH": dict.fromkeys(MONTHS, WHOLE) | {MONTHS[-1]: [300, 300, 200, 60, 40]},
    "STOPS": dict.fromkeys(MONTHS[:-1], WHOLE),
    "OLD-HOLE": dict.fromkeys(MONTHS[:6] + MONTHS[7:], WHOLE),
    "QUARTERLY": dict.fromkeys(MONTHS[2::3], WHOLE),
    "EARLY-CUT": {MONTHS[-2]: WHOLE, MONTHS[-1]: WHOLE[:2]},
}
SUPPLIED = {"WHOLE": MONTHS, "SWITCHED": MONTHS[-7:-1], "MORE-CASH": MONTHS[-6:-1]}
# The price stays, and the net assets rise by 500 in February and in December.
FLOWS = {
    "PAID-IN": {"2024-02-15": 500, "2024-12-16": 500},
    "LOST": {"2024-02-15": 500},
    "LOST-DIGIT": {"2024-02-15": 500, "2024-12-16": 50},
    "NEVER-AGREED": {"2024-02-15": 100},
}
WEEKDAYS = [str(day) for day in np.arange("2021-12-01", "2025-01-04", dtype="datetime64[D]") if np.is_busday(day)]
# The weekdays that a daily series lacks. Before 2024, the last 31 December on a weekday was in 2021.
LACKING = {
    "EVERY-DAY": [],
    "YEAR-END": ["2024-12-31"],
    "HOLIDAY": ["2024-12-31"],
    "NEVER-AT-YEAR-END": ["2021-12-31", "2024-12-31"],
    "IRREGULAR": ["2024-07-31", "2024-12-31"],
    "CALENDAR": ["2024-12-31"],
    "CALENDAR-AS-BEFORE": ["2023-12-29", "2024-12-31"],
}


def daily(lacking):
    return {day: 100 + n / 100 for n, day in enumerate(WEEKDAYS) if day not in lacking}


def add_daily_series(company):
    for name, lacking in LACKING.items():
        fund, calendar = "EVERY-DAY" if name == "YEAR-END" else name, "XNYS" if "CALENDAR" in name else None
        company.add_class(name, daily(lacking), standards="bvi", fund=fund, calendar=calendar)
    company.levels("INDEX", daily(["2024-12-30", "2024-12-31"]))
    for currency, last_day in ("EUR", "2024-12-13"), ("CHF", "2024-12-30"), ("USD", "2024-12-13"):
        days = [day for day in WEEKDAYS[-60:] if day <= last_day]
        company.send("rates", [{"currency": currency, "date": day, "rate_pct": 2} for day in days])
    row = {"share_class": "EVERY-DAY", "valid_from": "2024-11-01", "weight": 0.5}
    company.send("benchmarks", [row | {"index": "cash:EUR"}, row | {"index": "cash:CHF"}])


@pytest.fixture(scope="module")
def suspects():
    company = Calculation()
    for name, portfolios in HELD.items():
        company.add_class(name, pricing="monthly", standards="oak")
        company.prices(dict.fromkeys(MONTHS, 100), name, net_assets=1000)
        rows = [(day, *position) for day, values in portfolios.items() for position in enumerate(values)]
        company.send(
            "holdings",
            [{"share_class": name, "date": day, "position": f"P{n}", "market_value": at} for day, n, at in rows],
        )
    for name, days in SUPPLIED.items():
        row = {"share_class": name, "metric": "modified_duration", "value": 5}
        company.send("supplied_figures", [row | {"date": day} for day in days])
    for name, flows in FLOWS.items():
        company.add_class(name, pricing="monthly", standards="oak", closed=True)
        for days, net_assets in (MONTHS[:2], 1000), (MONTHS[2:-1], 1500), (MONTHS[-1:], 2000):
            company.prices(dict.fromkeys(days, 100), name, net_assets=net_assets)
        company.send("cash_flows", [{"share_class": name, "date": day, "amount": at} for day, at in flows.items()])
    add_daily_series(company)
    company.add_class("WHLOE", valid_from="2024-12-31", front_load_pct=2)
    company.add_class("WHOLE2", valid_from="2024-12-31", launch_date="2025-01-15")
    company.add_class("WHOLE3")
    return company.query("select cause, share_class, cast(date as varchar) as day, value from suspects order by all")


@pytest.mark.parametrize(
    ("cause", "expected"),
    [
        ("short_portfolio", {"CUT": "4"}),
        ("misnamed_change", {"WHOLE": "WHLOE"}),
        ("missed_report", {"STOPS": "portfolio", "SWITCHED": "supplied modified_duration"}),
        ("unexplained_net_assets", {"LOST": "500", "LOST-DIGIT": "450"}),
    ],
)
def test_what_december_lacks_is_suspect(suspects, cause, expected):
    found = [(row["share_class"], row["day"], row["value"]) for row in suspects if row["cause"] == cause]
    assert found == [(name, "2024-12-31", value) for name, value in expected.items()]


def test_a_daily_series_that_goes_on_without_the_months_last_days(suspects):
    found = [tuple(row.values())[:3] for row in suspects if row["cause"] in ("missed_closing", "stopped_rates")]
    assert found == [
        ("missed_closing", "CALENDAR", "2024-12-30"),
        ("missed_closing", "INDEX", "2024-12-27"),
        ("missed_closing", "YEAR-END", "2024-12-30"),
        ("stopped_rates", "EUR", "2024-12-13"),
    ]
