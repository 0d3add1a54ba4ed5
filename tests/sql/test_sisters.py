"""The classes of one fund and currency move together, and one that leaves the others is suspect."""

import math
import random

import numpy as np
import pytest

from tests.sql.calculation import Calculation
from tests.sql.calm_prices import calm

# No step below is large enough to be suspect in this history by itself.
LIVELY = calm(80, sigma=0.008)
DAY = "2024-12-10"


def stepped(factor, day=DAY, prices=LIVELY):
    return {each: round(price * factor, 4) if each >= day else price for each, price in prices.items()}


def spiked(factor):
    return LIVELY | {DAY: round(LIVELY[DAY] * factor, 4)}


def fridays(prices):
    return {day: price for day, price in prices.items() if np.is_busday(day, weekmask="Fri")}


UNPAID = stepped(0.98)
# By fund, the prices of its classes A, B and so on, and which of them are suspect on DAY.
FUNDS = {
    "TWO": ([UNPAID, LIVELY], "AB"),
    "THREE": ([LIVELY, UNPAID, LIVELY], "B"),
    "TWO-OF-FOUR": ([UNPAID, LIVELY, UNPAID, LIVELY], "ABCD"),
    "NINE": ([*[LIVELY] * 8, stepped(1.02)], "I"),
    "SPIKE": ([spiked(1.02), LIVELY, LIVELY], "A"),
    "PAID": ([UNPAID, LIVELY], ""),
    "OVERPAID": ([LIVELY, LIVELY, LIVELY], "A"),
    "SPLIT": ([stepped(0.5), LIVELY], ""),
    "CONFIRMED": ([UNPAID, LIVELY], ""),
    "CONFIRMED-SPIKE": ([spiked(1.02), LIVELY], ""),
    "OTHERS-CONFIRMED": ([LIVELY, UNPAID, LIVELY], "B"),
    "SET-ASIDE": ([spiked(100), LIVELY], ""),
    "SUSPECT-ALONE": ([spiked(1.25), LIVELY], ""),
    "STEP": ([stepped(0.5), LIVELY], ""),
    "WEEKLY": ([UNPAID, LIVELY, LIVELY, fridays(LIVELY)], "A"),
    "HOLIDAY": ([UNPAID, LIVELY, {day: at for day, at in LIVELY.items() if day != "2024-12-09"}], "A"),
    "PENCE": ([{day: 100 * at for day, at in UNPAID.items()}, LIVELY], "AB"),
    "DOLLARS": ([UNPAID, LIVELY], ""),
    "LISTED": ([LIVELY, LIVELY], ""),
    "ONCE-DOLLARS": ([stepped(0.98, "2024-11-12"), LIVELY], ""),
    "MERGED": ([stepped(0.98, "2024-11-12"), LIVELY, LIVELY], ""),
    "RELAUNCHED": ([stepped(0.9), LIVELY], ""),
}
MASTER = {
    "WEEKLY D": {"pricing": "weekly"},
    "PENCE A": {"currency": "GBp"},
    "PENCE B": {"currency": "GBP"},
    "DOLLARS A": {"currency": "USD"},
    "LISTED A": {"basis": "market", "standards": "sfama"},
}
CONFIRMED = {"CONFIRMED A", "CONFIRMED-SPIKE A", "OTHERS-CONFIRMED A", "OTHERS-CONFIRMED C"}


@pytest.fixture(scope="module")
def funds():
    company = Calculation()
    for fund, (histories, _) in FUNDS.items():
        for letter, prices in zip("ABCDEFGHI", histories, strict=False):
            name = f"{fund} {letter}"
            master = {"share_class": name, "fund": fund, "currency": "CHF", "standards": "bvi"}
            company.send("share_classes", [master | MASTER.get(name, {})])
            rows = [
                {"share_class": name, "date": day, "nav": at, "confirmed": day == DAY and name in CONFIRMED}
                | ({"market_price": UNPAID[day]} if name == "LISTED A" else {})
                for day, at in prices.items()
                if name != "MERGED B" or day <= "2024-11-29"
            ]
            company.send("nav", rows)
    company.send(
        "corporate_actions",
        f"""share_class,ex_date,type,amount,old_units,new_units
        PAID A,{DAY},income,{LIVELY[DAY] * 0.02},,
        OVERPAID A,{DAY},income,2,,
        SPLIT A,{DAY},split,,1,2""",
    )
    company.send(
        "fund_events",
        f"""share_class,date,type,old_currency,rate
        ONCE-DOLLARS A,2024-11-29,currency_change,USD,1
        RELAUNCHED A,{DAY},relaunch,,""",
    )
    company.send(
        "fund_events",
        """share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged
        MERGED A,2024-11-29,merger,MERGED B,1.0204,absorbed,true,true""",
    )
    company.found = company.query("from finding_details where cause = 'sister_class' order by share_class")
    return company


@pytest.mark.parametrize("fund", FUNDS)
def test_the_classes_that_are_to_blame_are_suspect_once(funds, fund):
    found = [(row["share_class"], str(row["date"])) for row in funds.found if row["share_class"][:-2] == fund]
    assert found == [(f"{fund} {letter}", DAY) for letter in FUNDS[fund][1]]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("TWO A", "by -2.00 % against its sister class TWO B since 2024-12-09, where more than 0.26 % is suspect"),
        ("TWO A", f"A distribution of about {LIVELY[DAY] * 0.02:.3g} CHF may not have been delivered"),
        ("TWO B", f"A distribution of TWO A of about {LIVELY[DAY] * 0.02:.3g} CHF"),
        ("SPIKE A", "taken back on 2024-12-11, so the price looks wrong"),
        ("OVERPAID A", "includes its distribution"),
    ],
)
def test_the_finding_names_the_sister_and_the_likely_cause(funds, name, words):
    [found] = [row for row in funds.found if row["share_class"] == name]
    assert words in found["message"]
    assert (found["file"], found["line"] > 1) == ("inbox/nav/rows.csv", True)


def test_a_spike_cancels_out_of_the_returns_across_it_and_a_step_does_not(funds):
    query = "select distinct share_class from figures where caution is not null and metric = 'return'"
    cautioned = {row["share_class"] for row in funds.query(query)}
    assert cautioned & {"SPIKE A", "THREE A", "THREE B"} == {"THREE B"}


def plainly_outlying(own, sister):
    """Apply the formula in a loop, and leave out each move that takes back the one before."""
    days = sorted(own.keys() & sister.keys())
    spans = np.busday_count(days[:-1], days[1:])
    moves = np.diff([math.log(own[day] / sister[day]) for day in days])
    daily, dates, found, taken_back = np.abs(moves) / np.sqrt(spans), np.array(days, dtype="datetime64[D]"), [], set()
    for at, move in enumerate(moves):
        earlier = daily[max(at - 250, np.searchsorted(dates, dates[at + 1] - 400)) : at]
        habit = np.quantile(earlier, 0.9) if len(earlier) >= 10 else 0.006
        most = max(0.0025 + 0.0001 * spans[at], 8 * habit * math.sqrt(spans[at]))
        if abs(move) >= most:
            found += [] if at in taken_back else [days[at + 1]]
            if at + 1 < len(moves) and abs(move + moves[at + 1]) < min(most, abs(move) / 2):
                taken_back.add(at + 1)
    return found


def test_the_rule_is_that_of_the_method_whatever_the_shortcuts():
    """Fat-tailed ratios in calm and wild stretches, of classes that each lack some days."""
    company, chance, expected = Calculation(), random.Random(5), {}
    for fund, lacking in enumerate([0, 0.02, 0.1, 0.6]):
        portfolio, ratio, own, sister = calm(1100, sigma=0.02, seed=fund), 1.0, {}, {}
        for number, (day, price) in enumerate(portfolio.items()):
            scale = (0.0002, 0.0015, 0.0005)[(number + 50 * fund) // 130 % 3] * (15 if chance.random() < 0.04 else 1)
            ratio *= math.exp(chance.gauss(0, scale))
            own |= {day: round(price * ratio, 4)} if chance.random() >= lacking else {}
            sister |= {day: price} if chance.random() >= lacking / 2 else {}
        company.add_class(f"{fund}A", own, fund=f"F{fund}", standards="bvi")
        company.add_class(f"{fund}B", sister, fund=f"F{fund}", standards="bvi")
        expected[f"{fund}A"] = plainly_outlying(own, sister)
    query = "select share_class, date from outlying_ratios inner join tracks using (track) order by date"
    rows = company.query(query)
    assert all(expected.values())
    assert {name: [str(row["date"]) for row in rows if row["share_class"] == name] for name in expected} == expected
