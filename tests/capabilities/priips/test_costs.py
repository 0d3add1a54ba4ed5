"""The costs over time and their composition. The expected values are worked out from Annex VI, or were published."""

import csv

import pytest
from pytest import approx

from tests.capabilities.priips.funds import DECEMBER, TERMS
from tests.company import month_ends
from tests.sql.calculation import Calculation

DECADE = month_ends("2014-12", 121)


def add(company, name, yearly=0.02, assets=lambda day: 1e6, days=DECADE, **master):
    """A class whose price grows by the same share each month, so that every window is the moderate one."""
    company.add_class(name, **TERMS | {"currency": "EUR", "pricing": "monthly"} | master)
    prices = ((day, 100 * (1 + yearly) ** (number / 12)) for number, day in enumerate(days))
    company.send("nav", [{"share_class": name, "date": d, "nav": nav, "net_assets": assets(d)} for d, nav in prices])


def book(company, name, months=12, **amounts):
    """The last amount of each kind is that of December 2024."""
    for kind, listed in amounts.items():
        days = DECADE[::-months][: len(listed)][::-1]
        booked = (each for each in zip(days, listed, strict=True) if each[1] is not None)
        row = {"share_class": name, "type": kind, "months": months}
        company.send("costs", [row | {"date": day, "amount": amount} for day, amount in booked])


def hold(company, name, day, **positions):
    row = {"share_class": name, "date": day}
    rows = [row | {"position": key, "market_value": v, "ongoing_costs_pct": c} for key, (v, c) in positions.items()]
    company.send("holdings", rows)


@pytest.fixture(scope="module")
def costs():
    company, usual = Calculation(), {"operating": [15000] * 5, "transaction": [0, 1000, 2000, 3000, 4000]}
    for name, master in {
        "NAV": {"front_load_pct": 2, "exit_load_pct": 1, "holding_period_years": 10},
        "PAYMENT": {"front_load_pct": 5, "front_load_basis": "payment", "standards": "bvi priips"},
        "QUARTER": {"front_load_pct": 2, "holding_period_years": 0.25},
        "YEN": {"currency": "JPY"},
        "OWN-AMOUNT": {"currency": "SEK", "example_amount": 120000},
        "NO-AMOUNT": {"currency": "MNT"},
        "TAKES": {"standards": "sfama priips"},
    }.items():
        add(company, name, days=month_ends("2009-12", 181), **master)
        book(company, name, **usual, performance_fee=[None, 5000, None, None, None])
    company.send(
        "fund_events", "share_class,date,type,absorbed_class,policy_unchanged\nTAKES,2024-06-30,merger,X,false"
    )
    add(company, "GROWING", assets=lambda day: 1e6 * max(day.year - 2021, 1))
    book(company, "GROWING", operating=[30000], transaction=[6000, 2000, 1000], performance_fee=[1000, 0, 0, 0, 9000])
    add(company, "SHORT")
    book(company, "SHORT", 1, operating=[1000] * 6 + [None], transaction=[100, None, 300, None])
    add(company, "LAUNCHED", days=DECADE[-7:], launch_date="2024-06-30")
    book(company, "LAUNCHED", 6, operating=[5000], transaction=[500], performance_fee=[2000])
    for name in ("NONE", "NO-TRADES", "HOLE", "LOST-YEAR", "OLD"):
        add(company, name)
    add(company, "NO-ASSETS", assets=lambda day: None)
    book(company, "NO-ASSETS", **usual)
    book(company, "NO-TRADES", operating=[15000])
    book(company, "HOLE", 1, operating=[1000] * 8 + [None] + [1000] * 5, transaction=[100] * 14)
    book(company, "LOST-YEAR", operating=[1, 1, 1, None, 1], transaction=[1, None, 1], performance_fee=[1] + [None] * 4)
    book(company, "OLD", operating=[15000, None, None], transaction=[0, None, None])
    for name in ("FUNDS", "FORGOTTEN", "BOUGHT", "STALE"):
        add(company, name, standards="bvi oak priips")
        book(company, name, **usual)
        hold(company, name, "2023-06-30", X=(500, 1), Y=(500, 2))
    hold(company, "FUNDS", "2024-12-31", X=(600, 1), Y=(300, 0.5), CASH=(100, None))
    hold(company, "FORGOTTEN", "2024-12-31", X=(600, 1), Y=(400, None))
    hold(company, "BOUGHT", "2024-12-31", X=(600, 1), Rentenfonds=(400, None))
    return company


def figures(company, share_class, column="value", as_of=DECEMBER):
    rows = company.query("from priips_figures where share_class = ? and as_of = ?", share_class, as_of)
    return {(row["metric"], row["period"]): row[column] for row in rows}


def codes(company, share_class):
    query = (
        "select metric, reason_code(reason) from priips_figures where share_class = ? and as_of = ? and period = '1Y'"
    )
    return dict(tuple(row.values()) for row in company.query(query, share_class, DECEMBER))


def test_the_costs_over_time_rest_on_one_three_and_five_years(costs):
    """1.5 % a year, 0.3 % for trading and a fee of 0.1 %, with loads of 2 % on the NAV and 1 % on leaving."""
    found, invested = figures(costs, "NAV"), 10000 / 1.02
    for years, growth in ((1, 1), (5, 1.02**5), (10, 1.02**10)):
        total = 10000 - invested + invested * growth * (1.019**years - 1) + invested * growth * 0.01
        assert found["cost_total", f"{years}Y"] == approx(total)
        impact = growth ** (1 / years) + 0.019 - (growth / 1.02 * 0.99) ** (1 / years)
        assert found["cost_impact", f"{years}Y"] == approx(100 * impact)
    parts = [found[f"cost_{part}", "1Y"] for part in ("entry", "exit", "ongoing", "transaction", "performance")]
    assert parts == approx([10000 - invested, *(invested * share for share in (0.01, 0.015, 0.003, 0.001))])


def test_a_load_on_the_payment_takes_its_whole_share_in_every_figure(costs):
    found = figures(costs, "PAYMENT")
    assert (found["cost_entry", "1Y"], found["cost_impact", "1Y"]) == approx((500, 6.9))
    assert found["scenario_moderate", "5Y"] == approx(9500 * 1.02**5)
    assert costs.value(DECEMBER, "bvi", "return_after_load", "1Y", "PAYMENT") == approx(100 * (0.95 * 1.02 - 1))


def test_below_a_year_the_impact_is_the_total_over_the_amount(costs):
    """Points 64, 65 and 76a."""
    found, invested = figures(costs, "QUARTER"), 10000 / 1.02
    total = 10000 - invested + invested * (1.019**0.25 - 1)
    assert (found["cost_total", "3M"], found["cost_impact", "3M"]) == approx((total, total / 100))
    parts = ("entry", "exit", "ongoing", "transaction", "performance")
    assert sum(found[f"cost_{part}", "3M"] for part in parts) == approx(total)
    assert found["cost_ongoing", "1Y"] == approx(invested * 0.015)


def test_the_example_amount_is_of_the_euros_magnitude(costs):
    """Point 91."""
    for name, amount in (("YEN", 1_000_000), ("OWN-AMOUNT", 120_000)):
        found = figures(costs, name)
        assert (found["cost_total", "1Y"], found["scenario_moderate", "1Y"]) == approx((amount * 0.019, amount * 1.02))
        assert found["scenario_moderate_pa", "5Y"] == approx(2)
    assert set(codes(costs, "NO-AMOUNT").values()) == {"no_example_amount"}


def test_transaction_costs_are_pooled_and_the_fee_is_a_mean_of_ratios(costs):
    """Points 8 and 24. The net assets of the last three years are 1, 2 and 3 million."""
    found = figures(costs, "GROWING")
    assert found["cost_transaction", "1Y"] == approx(10000 * 9000 / 2e6 / 3)
    assert found["cost_performance", "1Y"] == approx(10000 * (0.001 + 0.003) / 5)


def test_a_merger_cuts_none_of_the_costs(costs):
    assert figures(costs, "TAKES")["cost_total", "1Y"] == approx(190)


def test_a_shorter_history_gives_what_it_has_and_says_so(costs):
    """The costs of SHORT end in November. LAUNCHED is six months old, and its fee is not scaled up."""
    found = figures(costs, "SHORT")
    assert (found["cost_ongoing", "1Y"], found["cost_transaction", "1Y"]) == approx((120, 16))
    note = "operating costs of 6 months, not 12; transaction costs of 3 months, not 36"
    assert figures(costs, "SHORT", "note")["cost_total", "5Y"] == note
    assert figures(costs, "LAUNCHED")["cost_total", "1Y"] == approx(100 + 10 + 20)
    assert figures(costs, "NAV", "note")["cost_total", "5Y"] is None


@pytest.mark.parametrize(
    ("share_class", "ongoing", "transaction", "performance"),
    [
        ("NONE", "no_booked_costs", "no_booked_costs", "no_booked_costs"),
        ("NO-TRADES", None, "no_booked_costs", None),
        ("NO-ASSETS", "costs_without_assets", "costs_without_assets", "costs_without_assets"),
        ("HOLE", "costs_incomplete", None, None),
        ("LOST-YEAR", None, "costs_incomplete", "costs_incomplete"),
        ("OLD", "costs_awaited", "costs_awaited", "costs_awaited"),
        ("FORGOTTEN", "no_target_costs", None, None),
        ("BOUGHT", "no_target_costs", None, None),
        ("STALE", "old_target_costs", None, None),
    ],
)
def test_a_missing_input_withholds_what_rests_on_it(costs, share_class, ongoing, transaction, performance):
    found = codes(costs, share_class)
    assert [found[f"cost_{part}"] for part in ("ongoing", "transaction", "performance")] == [
        ongoing,
        transaction,
        performance,
    ]
    assert (found["cost_total"], found["cost_entry"]) == (ongoing or transaction, None)


def test_target_funds_costs_are_added_by_their_weights_to_the_ter_too(costs):
    """Point 84: 60 % at 1 % and 30 % at 0.5 %. The portfolio before had 1.5 %."""
    assert figures(costs, "FUNDS")["cost_ongoing", "1Y"] == approx(150 + 75)
    assert figures(costs, "FUNDS", as_of="2024-06-30")["cost_ongoing", "1Y"] == approx(150 + 150)
    ter = costs.figure(DECEMBER, "bvi", "ter", "1Y", "FUNDS")
    assert (ter["value"], ter["note"]) == (approx(2.25), "synthetic, with target funds' costs of 0.75 %")
    assert costs.value(DECEMBER, "oak", "ter_with_fee", "1Y", "FUNDS") == approx(2.25)
    assert costs.figure(DECEMBER, "oak", "ter", "5Y", "FUNDS")["reason_code"] == "later_target_costs"
    assert costs.figure(DECEMBER, "bvi", "ter", "1Y", "FORGOTTEN")["reason_code"] == "no_target_costs"
    assert [(row["share_class"], "CASH" in row["message"]) for row in costs.query("from target_findings")] == [
        ("FUNDS", True)
    ]


def test_real_documents_have_our_costs(reference_data):
    """Their entry costs are shares of the payment. Only those of iShares follow our formula for the total."""
    with (reference_data / "priips" / "kid-costs.csv").open(encoding="utf-8") as stream:
        documents = list(csv.DictReader(stream))[:6]
    company = Calculation()
    for row in documents:
        yearly = (float(row["moderate_amount_rhp"] or 10000) / 10000) ** (1 / int(row["rhp_years"])) - 1
        add(company, row["isin"], yearly, front_load_pct=row["entry_pct"], front_load_basis="payment")
        amounts = {kind: [1e4 * float(row[f"{kind}_pct"])] * 3 for kind in ("ongoing", "transaction")}
        book(company, row["isin"], operating=amounts["ongoing"], transaction=amounts["transaction"])
    for row in documents:
        assert f"{figures(company, row['isin'])['cost_impact', '1Y']:.1f}" == row["impact_1y_pct"]
    for row in (row for row in documents if row["name"].startswith("iShares")):
        found = figures(company, row["isin"])
        published = float(row["total_1y"]), float(row["total_rhp"])
        assert (found["cost_total", "1Y"], found["cost_total", "5Y"]) == approx(published, rel=0.03)
        assert f"{found['cost_impact', '5Y']:.1f}" == row["impact_rhp_pct"]
