"""A category's average and ranks wait for its peers, and lead to their prices."""

import datetime

import pytest

from fundperf_pipeline.tracing.explain.derivation import explain_stored, stored_figures
from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.publish.releases import NO_BENCHMARK, derivations_of, lean_release
from tests.sql.calculation import Calculation
from tests.sql.feed_rows import FeedRows
from tests.sql.results import WithoutCautions

YEAR_END = datetime.date(2024, 12, 31)
MONTHS = month_ends("2023-12", 13)
PEER = NO_BENCHMARK | {"standards": "sfama", "category_source": "Own", "pricing": "monthly"}


def rising(percent):
    """From 100, in twelve equal steps."""
    return {day: 100 + percent * number / 12 for number, day in enumerate(MONTHS)}


def without(prices, *months):
    return {day: price for day, price in prices.items() if f"{day:%Y-%m}" not in months}


LATE = without(rising(9), "2024-12")
# Each is the sixth fund of a category of its own, and has its prices, master data and the reason for waiting.
SIXTHS = {
    "LATE": (LATE, {}, "peer_awaited"),
    "PASSED": (LATE | {datetime.date(2025, 1, 31): 109}, {}, "peer_awaited"),
    "DOUBTED": (rising(9) | {YEAR_END: 1090}, {}, "peer_withheld"),
    "QUARTERLY": ({day: LATE[day] for day in MONTHS[:12:3]}, {"pricing": "quarterly"}, "peer_awaited"),
    "OTHER-QUARTERS": ({day: LATE[day] for day in MONTHS[2:12:3]}, {"pricing": "quarterly"}, None),
    "LONG-GONE": (without(LATE, "2024-11"), {}, None),
    "YOUNG": (without(LATE, "2023-12"), {}, None),
    "TERMINATED": (LATE, {"termination_date": "2024-12-10"}, None),
    "ABSORBED": (LATE, {}, None),
    "DORMANT": (LATE, {}, None),
    "LEAVING": (LATE, {}, None),
    "AUSTRIAN": (LATE, {"standards": "oekb"}, None),
    "UNCONVERTED": (rising(9), {"currency": "USD", "other_currencies": "EUR"}, None),
}


@pytest.fixture(scope="module")
def funds():
    funds = Calculation()
    for name, (prices, terms, _) in SIXTHS.items():
        funds.add_class(name, prices, **PEER | terms, category=name)
        for number in range(1, 6):
            funds.add_class(f"{name}-{number}", rising(number), **PEER, category=name)
    for number in range(1, 6):
        funds.add_class(f"FEW-{number}", rising(number) if number < 3 else LATE, **PEER, category="FEW")
    funds.send("share_classes", "share_class,valid_from,currency,category\nLEAVING,2024-12-01,EUR,Other")
    funds.send(
        "fund_events",
        """share_class,date,type,absorbed_class,policy_unchanged
        YOUNG-1,2024-12-10,merger,ABSORBED,true
        DORMANT,2025-03-03,relaunch,,""",
    )
    return funds


@pytest.mark.parametrize("name", SIXTHS)
def test_a_category_waits_for_a_peer_that_owes_this_return(funds, name):
    reason = SIXTHS[name][2]
    for metric, value in {"return": 3, "rank": 4, "count": 5}.items():
        figure = funds.figure(YEAR_END, "sfama", metric, "1Y", f"{name}-2", "category")
        assert (figure["reason_code"], figure["value"]) == (reason, None if reason else pytest.approx(value))


def test_it_waits_though_too_few_have_arrived(funds):
    figure = funds.figure(YEAR_END, "sfama", "rank", "1Y", "FEW-1", "category")
    assert figure["reason"].startswith("The category waits for the closing price of FEW-3 for 2024-12-31.")


def test_the_wait_ends_with_a_price_or_a_merger_and_the_average_leads_to_each_price(tmp_path):
    company, rows = WithoutCautions(tmp_path), FeedRows()
    names = [f"P{number}" for number in range(1, 7)]
    rows.add_class("OUTSIDER", rising(1), **PEER)
    for number, name in enumerate(names, 1):
        rows.add_class(name, **PEER, category="P")
        prices = rising(number) if number < 5 else without(rising(number), "2024-12")
        (company if name == "P1" else rows).prices(prices, name)
    key = YEAR_END, "sfama", "return", "2024", "P1", "category"
    with opened(rows.deliver_to(company)):
        last = company.run().send("nav", "share_class,date,nav\nP5,2024-12-31,105")
        assert company.run().figure(*key)["reason"] == "The category waits for the closing price of P6 for 2024-12-31."
        merger = "share_class,date,type,absorbed_class,policy_unchanged\nOUTSIDER,2024-12-10,merger,P6,true"
        company.send("fund_events", merger)
        assert company.run().value(*key) == pytest.approx(3)
        release = lean_release(company, YEAR_END, datetime.date(2025, 1, 6), derivations=["P1"])

    cited = derivations_of(release.folder / "derivations" / "P1.html")["sfama-category-EUR-return-2024-2024-12-31"]
    inputs = {what: where for where, what in cited["Inputs"]}
    assert inputs["P5 nav 2024-12-31: 105"] == f"inbox/nav/{last.name}, line 2 (delivery 4)"
    assert {f"{name} nav 2023-12-31: 100" for name in names[:5]} <= inputs.keys()
    [own], [average] = (
        release.rows(share_class="P1", subject=subject, metric="return", period="2024")
        for subject in ("fund", "category")
    )
    assert ("nav 2" in own["deliveries"].split("; "), "nav 2-4" in average["deliveries"]) == (True, True)


def test_a_short_explanation_sums_up_the_prices_of_a_large_category(tmp_path):
    company, names = Company(tmp_path), [f"P{number:02}" for number in range(51)]
    company.send("share_classes", [PEER | {"share_class": name, "currency": "EUR", "category": "P"} for name in names])
    company.send("nav", [{"share_class": name, "date": day, "nav": 100} for day in MONTHS for name in names])
    with opened(company) as warehouse:
        company.run()
        figures = [row for row in stored_figures(warehouse, ["P00"], YEAR_END) if row["subject"] == "category"]
        short, full = (explain_stored(warehouse, figures[:1], in_full=each)[0].inputs for each in (False, True))
    assert [each.place() for each in short if each.feed == "nav"] == [
        "inbox/nav/0002.csv, lines 2–52",
        "inbox/nav/0002.csv, lines 614–664",
    ]
    assert sum(each.feed == "nav" for each in full) == 102
