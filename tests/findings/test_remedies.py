"""Doing what a finding or the checklist says closes it and gives the right figure. An acknowledgement is offered only
where it lifts the item, and one settles a reading for later files too."""

import datetime
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from fundperf_pipeline.closing.checklist import read_checklist
from fundperf_pipeline.findings import reader
from tests.company import KEY, Company, month_ends
from tests.findings import remedy_cases
from tests.findings.remedy_cases import CASES, right_figure
from tests.intake.steps import opened, take_in
from tests.sql.calm_prices import calm

PRICES = calm(60)
MONTHS = month_ends("2023-12", 13)
EVENTS = "share_class,ex_date,type,amount"
LATE = {datetime.date.fromisoformat(day) + datetime.timedelta(1): price for day, price in PRICES.items()}
CAUSES = {
    "SLIPPED": "step",
    "REBASED": "step",
    "TWO-CURRENCIES": "foreign_currency",
    "UNFALLEN": "no_fall",
    "NAV-EX": "distant_nav_ex",
    "FROZEN": "unchanged_prices",
    "SIMULATED": "indicative_history",
    "BLEND": "weights",
    "MISNAMED": "unknown_index",
    "EARLY": "before_launch",
    "RELAUNCHED": "relaunch_after_termination",
    "SHIFTED": "shifted_weeks",
    "SETTLED": "shifted_weeks",
    "RENAMED": "doubled_distribution",
    "CLOSED-EARLY": "early_monthly_closing",
    "USD": "rates_as_fractions",
    "EUR/JPY": "coarse_rates",
}


def look_at(company):
    """The open findings, their series and causes, and December's checklist."""
    with opened(company) as warehouse:
        rows = company.query("from finding_details where acknowledged_as is null")
        items = read_checklist(warehouse, MONTHS[-1]).items
    return SimpleNamespace(rows=rows, causes={(row["share_class"], row["cause"]) for row in rows}, items=items)


def deliver_faults(company):
    plain = ["SLIPPED", "UNFALLEN", "NAV-EX", "FROZEN", "SIMULATED", "BLEND", "MISNAMED", "EARLY", "RELAUNCHED"]
    monthly = ["RENAMED", "FIXED", "CLOSED-EARLY"]
    master = {name: {"pricing": "monthly"} for name in monthly} | {
        "SIMULATED": {"launch_date": min(PRICES)},
        "EARLY": {"launch_date": "2024-11-29"},
        "RELAUNCHED": {"termination_date": "2024-11-29"},
    }
    names = [*plain, *monthly, "SHIFTED", "SETTLED"]
    terms = {"currency": "EUR", "standards": "bvi"}
    company.send("share_classes", [{"share_class": name} | terms | master.get(name, {}) for name in names])
    wavy = {day: 100 + 3 * (number % 2) for number, day in enumerate(MONTHS)}
    prices = dict.fromkeys(plain, PRICES) | {
        "SLIPPED": PRICES | {"2024-12-31": 10 * PRICES["2024-12-31"]},
        "FROZEN": PRICES | dict.fromkeys(list(PRICES)[20:32], PRICES["2024-11-06"]),
        "SHIFTED": LATE,
        "SETTLED": dict(list(LATE.items())[:40]),
        "RENAMED": wavy,
        "FIXED": wavy,
        "CLOSED-EARLY": dict.fromkeys([*MONTHS[:12], "2024-12-24"], 100),
    }
    company.send(
        "nav", [{"share_class": name, "date": day, "nav": at} for name in names for day, at in prices[name].items()]
    )
    company.send(
        "corporate_actions",
        f"{EVENTS},reinvestment_nav\nUNFALLEN,2024-12-16,income,0.8,\nNAV-EX,2024-12-16,income,0.01,9800",
    )
    company.levels("REBASED", {day: at * (25 if day < "2024-12" else 1) for day, at in PRICES.items()})
    company.levels("TWO-CURRENCIES", PRICES)
    company.levels("TWO-CURRENCIES", {"2024-12-31": 100}, "USD")
    company.levels("WORLD", PRICES)
    company.send(
        "fund_events",
        """share_class,date,type,index,history_kind
        SIMULATED,2024-12-02,indicative_history,WORLD,market
        RELAUNCHED,2024-12-02,relaunch,,""",
    )
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight
        BLEND,2024-01-01,WORLD,0.6
        BLEND,2024-01-01,REBASED,0.6
        MISNAMED,2024-01-01,WORDL,1""",
        "blends.csv",
    )
    company.send("rates", [{"currency": "USD", "date": day, "rate_pct": 0.05} for day in MONTHS])
    send_yen(company, digits=0)


def send_yen(company, digits):
    rates = calm(60, 160, sigma=0.004).items()
    company.send("fx", [{"date": day, "base": "EUR", "quote": "JPY", "rate": round(at, digits)} for day, at in rates])


def follow_remedies(company):
    company.prices({"2024-12-31": PRICES["2024-12-31"]}, "SLIPPED")
    company.levels("REBASED", PRICES)
    company.send("index_levels", "index,date,deleted\nTWO-CURRENCIES,2024-12-31,true")
    company.send(
        "corporate_actions",
        f"""{EVENTS},reinvestment_nav,deleted
        UNFALLEN,2024-12-16,income,0.8,,true
        NAV-EX,2024-12-16,income,0.01,,
        RENAMED,2024-06-30,income,1,,true""",
    )
    company.prices({"2024-11-06": PRICES["2024-11-06"]}, "FROZEN", confirmed=True)
    company.prices({"2024-12-24": 100}, "CLOSED-EARLY", confirmed=True)
    company.send(
        "fund_events",
        """share_class,date,type,index,history_kind,deleted
        SIMULATED,2024-12-02,indicative_history,WORLD,market,true
        SIMULATED,2024-01-02,indicative_history,WORLD,market,""",
    )
    blends = "share_class,valid_from,index,weight\nBLEND,2024-01-01,WORLD,1\nMISNAMED,2024-01-01,WORLD,1"
    company.send("benchmarks", blends, "blends.csv")
    company.send("share_classes", "share_class,currency,termination_date\nRELAUNCHED,EUR,")
    withdrawn = [("EARLY", day) for day in PRICES if day < "2024-11-29"]
    withdrawn += [("SHIFTED", day) for day in LATE if day.isoweekday() == 6]
    company.send("nav", [{"share_class": name, "date": day, "deleted": True} for name, day in withdrawn])
    company.prices(PRICES, "SHIFTED")
    company.send("rates", [{"currency": "USD", "date": day, "rate_pct": 5} for day in MONTHS])
    send_yen(company, digits=2)


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """What is open before and after the remedies, and after all offered acknowledgements in their place."""
    company = Company(tmp_path_factory.mktemp("remedies"))
    deliver_faults(company)
    fixed = "".join(f"\nFIXED,{day},income,1" for day in MONTHS[1:7])
    former = company.send("corporate_actions", f"{EVENTS}{fixed}\nRENAMED,2024-06-30,income,1")
    with opened(company) as warehouse:
        take_in(company)
        former.unlink()
        company.send("corporate_actions", f"{EVENTS}{fixed}\nFIXED,2024-07-31,income,1\nRENAMED,2024-07-31,income,1")
        remedy_cases.deliver_faults(company)
        before = look_at(company.run())
        warehouse.run("checkpoint")
        trusting = company.copy(tmp_path_factory.mktemp("acknowledged"))

        [settled] = [row for row in before.rows if (row["share_class"], row["cause"]) == ("SETTLED", "shifted_weeks")]
        done = company.cli("findings", "acknowledge", settled["finding"], "--note", "It is valued in Auckland")
        assert done.returncode == 0
        company.prices(LATE, "SETTLED")
        follow_remedies(company)
        remedy_cases.follow_remedies(company)
        after = look_at(company.run())
        rows = company.query("from figures where as_of = ?", MONTHS[-1])
    with opened(trusting) as warehouse:
        acknowledge_all(warehouse, {item.finding for item in before.items if offers_acknowledgement(item)})
        acknowledged = look_at(trusting)
    figures = {tuple(row[column] for column in KEY): row for row in rows}
    return SimpleNamespace(before=before, acknowledged=acknowledged, after=after, figures=figures)


def acknowledge_all(warehouse, ids):
    """The command would read the findings anew for each."""
    listed = reader.gathered(warehouse, cases := reader.read_findings(warehouse, MONTHS[-1]))
    with patch.multiple(reader, read_findings=lambda *_: cases, gathered=lambda *_: listed):
        for finding in ids:
            reader.acknowledge(warehouse, finding, "It is right", MONTHS[-1])


def offers_acknowledgement(item):
    return "findings acknowledge" in (item.message or "")


@pytest.mark.parametrize("case", CAUSES.items(), ids=CAUSES)
def test_a_remedy_closes_its_finding(found, case):
    assert [case in each.causes for each in (found.before, found.after)] == [True, False]


@pytest.mark.parametrize("name", CASES)
def test_a_remedy_makes_its_class_ready_with_the_right_figure(found, name):
    case = CASES[name]
    series = case.series.replace("@", name)
    listed = {(item.share_class, item.cause) for item in found.before.items}
    assert (series, case.cause) in found.before.causes | listed
    assert (series, case.cause) not in found.after.causes
    assert [(item.state, item.message) for item in found.after.items if item.share_class == name] == [("ready", None)]
    standard, subject, metric, period, value = right_figure(case)
    currency = case.master.get("currency", "CHF")
    figure = found.figures[name, MONTHS[-1], standard, subject, currency, metric, period]
    assert (figure["value"], figure["status"]) == (pytest.approx(value, rel=1e-3), "final")


def test_the_checklist_shows_the_finding_behind_a_withheld_figure(found):
    """A reason alone names no file or line, and may name another remedy."""
    items = [item for item in found.before.items if item.share_class in CASES and item.cause]
    assert [item for item in items if item.message.startswith("A required figure is withheld")] == []
    assert {item.cause for item in items if item.share_class in ("LISTED", "UNKNOWN-STANDARD")} == {
        "no_market_price",
        "unknown_standard",
    }


def test_each_offered_acknowledgement_lifts_its_item(found):
    offered = [item for item in found.before.items if offers_acknowledgement(item)]
    assert len({item.cause for item in offered}) > 10
    assert [item for item in found.acknowledged.items if offers_acknowledgement(item)] == []
    others = {item.share_class for item in found.before.items if item.cause and item not in offered}
    assert {item.share_class for item in found.acknowledged.items if item.state == "held"} <= others


def test_a_monthly_payer_of_a_fixed_amount_may_have_its_files_cleared_away(found):
    assert ("FIXED", "doubled_distribution") not in found.before.causes
