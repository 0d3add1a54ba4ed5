"""Whose prices a sample has, how frequent they are, and how long a holding period is."""

import datetime
import math
from itertools import pairwise

import pytest
from pytest import approx

from tests.capabilities.priips import funds as made
from tests.capabilities.priips.funds import BONDS, DECEMBER, DOLLAR, INDEX, OLD, TERMS, closings, log_returns, weekdays
from tests.company import month_ends
from tests.sql.calculation import Calculation

START, LAUNCH = datetime.date(2019, 12, 31), datetime.date(2024, 3, 12)
NEW = {day: price for day, price in OLD.items() if day >= LAUNCH}
DECADE = month_ends("2014-12", 121)
FRIDAYS = [day for day in weekdays("2018-01-01") if day.weekday() == 4]


def since(prices, year):
    return {day: price for day, price in prices.items() if day.year >= year}


def growing(yearly, days=DECADE):
    return {day: 100 * (1 + yearly) ** (number / 12) for number, day in enumerate(days)}


def weekly(*shocks):
    """A volatility of 4.9 %, which two moves of 2 % lift above 5 %."""
    price, sizes = 100.0, (0.02 if str(day) in shocks else 0.0068 for day in FRIDAYS)
    return {
        day: (price := price * (1 + size * (-1) ** n)) for n, (day, size) in enumerate(zip(FRIDAYS, sizes, strict=True))
    }


@pytest.fixture(scope="module")
def samples():
    company, monthly = Calculation(), TERMS | {"pricing": "monthly"}
    twice = {day - datetime.timedelta(back): 1.0 for day in DECADE[-62:] for back in (15, 0)}
    classes = dict.fromkeys(("INDEXED", "LATE", "CASH", "HEDGED", "BY-MONTH", "ALONE"), TERMS | {"nav": NEW})
    classes |= {
        "WEEK": TERMS | {"nav": since(BONDS, 2014), "holding_period_years": 0.02},
        "MONTHLY-WEEK": monthly | {"nav": growing(0.02), "holding_period_years": 0.02},
        "TWICE": monthly | {"nav": made.walk(list(twice), 0.015, 7)},
        "WEEKLY": TERMS | {"pricing": "weekly", "nav": weekly("2024-03-22", "2024-03-29")},
        # Two shocks leave the sample in mid-May, and two others come in before its end.
        "DIP": TERMS | {"pricing": "weekly", "nav": weekly("2019-05-17", "2024-03-29", "2024-05-31")},
    }
    classes |= {name: monthly | {"nav": growing(0.02)} for name in ("TAKES", "KEEPS")}
    classes |= {f"{name}-TOO": classes[name] | {"standards": "sfama priips"} for name in ("TAKES", "KEEPS")}
    for name in ("TAKES", "KEEPS", "TAKES-TOO", "KEEPS-TOO"):
        classes[f"GONE-{name}"] = {"nav": growing(0.1, DECADE[:91]), "pricing": "monthly"}
        merger = {"share_class": name, "date": "2022-06-30", "type": "merger", "absorbed_class": f"GONE-{name}"}
        linked = {"track_record": "absorbed", "absorbed_was_larger": True, "exchange_ratio": (1.1 / 1.02) ** 7.5}
        company.send("fund_events", [merger | linked | {"policy_unchanged": True} if "TAKES" in name else merger])
    made.send_classes(company, classes)
    company.levels("DAILY", since(INDEX, 2017))
    company.levels("ABROAD", since(INDEX, 2017), "USD")
    company.levels("RECENT", since(INDEX, 2022))
    company.levels("MONTHLY", dict(zip(DECADE, closings(INDEX, 121), strict=True)))
    days = weekdays("2017-01-01")
    company.send("fx", [{"base": "USD", "quote": "EUR", "date": day, "rate": DOLLAR[day]} for day in days])
    company.send(
        "rates", [{"currency": c, "date": d, "rate_pct": r} for c, r in (("EUR", 2), ("USD", 5)) for d in days]
    )
    indices = {"INDEXED": "DAILY", "LATE": "RECENT", "CASH": "cash:EUR", "HEDGED": "ABROAD", "BY-MONTH": "MONTHLY"}
    company.send(
        "benchmarks",
        [{"share_class": n, "valid_from": LAUNCH, "index": i, "hedged": n == "HEDGED"} for n, i in indices.items()],
    )
    return company


def figure(company, share_class, metric, period="5Y", as_of=DECEMBER):
    query = """select *, reason_code(reason) as code from priips_figures
        where share_class = ? and metric = ? and period = ? and as_of = ?"""
    [found] = company.query(query, share_class, metric, period, as_of)
    return found


def chained_vev(growth, start=START):
    """`growth` is the benchmark's, from one day to the next."""
    days = [day for day in INDEX if start <= day <= LAUNCH]
    returns = [math.log(growth(*pair)) for pair in pairwise(days)] + log_returns(NEW, LAUNCH)
    return made.vev(returns, math.ceil(len(returns) * 5 / ((DECEMBER - start).days / 365.25)), 5)


def test_a_young_class_takes_the_rest_of_its_sample_from_its_benchmark(samples):
    """Annex II points 5 and 9. A benchmark of three years is enough for daily prices (10)."""
    for name, start in (("INDEXED", START), ("LATE", datetime.date(2022, 1, 3))):
        found = figure(samples, name, "vev")
        assert found["value"] == approx(chained_vev(lambda old, new: INDEX[new] / INDEX[old], start))
        assert (found["start_date"], found["note"]) == (start, "chained onto the benchmark before 2024-03-12")
    assert figure(samples, "ALONE", "sri")["code"] == "short_sample"


def test_that_benchmark_may_be_cash_or_hedged(samples):
    def earned(rate, old, new):
        return 1 + rate * (new - old).days / 360

    def hedged(old, new):
        return (INDEX[new] / INDEX[old] - 1) * DOLLAR[new] / DOLLAR[old] + earned(0.02, old, new) / earned(
            0.05, old, new
        )

    assert figure(samples, "CASH", "vev")["value"] == approx(chained_vev(lambda old, new: earned(0.02, old, new)))
    assert figure(samples, "HEDGED", "vev")["value"] == approx(chained_vev(hedged))
    assert figure(samples, "HEDGED", "srri")["value"] == 5


def test_a_monthly_benchmark_gives_a_monthly_sample_and_so_one_class_more(samples):
    returns = [math.log(b / a) for prices in (closings(INDEX, 61)[:52], closings(NEW, 10)) for a, b in pairwise(prices)]
    vev = made.vev(returns, 60, 5)
    assert figure(samples, "BY-MONTH", "vev")["value"] == approx(vev)
    assert figure(samples, "BY-MONTH", "market_risk_class")["value"] == 2 + sum(
        vev >= bound for bound in (0.5, 5, 12, 20)
    )


def test_prices_twice_a_month_raise_no_class(samples):
    """Annex II points 9 and 15."""
    assert 5 < figure(samples, "TWICE", "vev")["value"] < 12
    assert figure(samples, "TWICE", "sri")["value"] == 3


def test_a_holding_period_of_a_week_has_windows_of_a_week(samples):
    assert figure(samples, "WEEK", "vev", "7D")["value"] == approx(made.vev(log_returns(BONDS, START), 5, 7 / 365))
    ends = list({(day.year, day.month): day for day in BONDS}.values())[-120:]
    weeks = sorted(BONDS[day] / BONDS[day - datetime.timedelta(7)] for day in ends)
    found = [
        figure(samples, "WEEK", f"scenario_{name}", "7D")["value"]
        for name in ("unfavourable", "moderate", "favourable")
    ]
    assert found == approx([10000 * weeks[rank] for rank in (0, 59, 119)])
    assert figure(samples, "MONTHLY-WEEK", "scenario_moderate", "7D")["code"] == "short_holding_period"


def test_the_srri_waits_for_every_week_of_four_months(samples):
    """CESR box 3. Both volatilities pass 5 % on 29 March, but that of DIP is below it for three weeks of May."""

    def classes(name):
        return [figure(samples, name, "srri", as_of=day)["value"] for day in month_ends("2024-06", 4)]

    assert all(figure(samples, "DIP", "srri_volatility", as_of=day)["value"] > 5 for day in month_ends("2024-03", 6))
    assert (classes("WEEKLY"), classes("DIP")) == ([3, 4, 4, 4], [3, 3, 3, 4])


def test_the_indicator_needs_more_than_half_of_the_points():
    """Annex II point 53. Two of four are not enough, even if the other two differ."""
    company = Calculation()
    classes = [3, 3, 3, 3, 5, 4, 4, 4]
    company.give(
        "priips_market_risk", [{"class_number": 1, "month": n, "market_risk_class": c} for n, c in enumerate(classes)]
    )
    company.give("priips_srri_points", [{"class_number": 1, "month": 0, "position": 0, "class": 1}])
    company.give("priips_volatilities", [{"class_number": 1, "month": 0, "volatility": 0.1}])
    held = company.query("select held from priips_classes where indicator = 'sri' order by month")
    assert [row["held"] for row in held] == [3, 3, 3, 3, 3, 3, 3, 4]


@pytest.mark.parametrize("share_class", ["TAKES", "KEEPS", "TAKES-TOO", "KEEPS-TOO"])
def test_a_merger_leaves_the_receiving_funds_own_record(samples, share_class):
    """Annex VIII points 15 and 19."""
    assert figure(samples, share_class, "scenario_favourable")["value"] == approx(10000 * 1.02**5)


def test_sfama_keeps_its_own_rules_for_the_same_class(samples):
    def since_inception(name):
        return samples.query("from returns where share_class = ? and span = 'SI' and as_of = ?", name, DECEMBER)

    [linked], [restarted] = since_inception("TAKES-TOO"), since_inception("KEEPS-TOO")
    assert linked["cumulative"] == approx(100 * (1.1**7.5 * 1.02**2.5 - 1))
    assert restarted["cumulative"] == approx(100 * (1.02**2.5 - 1))
