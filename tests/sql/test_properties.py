"""Properties that hold for any prices. Each example is a class, so that one calculation serves them all."""

import datetime
import math
import random
from collections import defaultdict

import pytest
from pytest import approx

from tests.company import assert_same_figures, month_ends
from tests.sql.calculation import Calculation
from tests.sql.feed_rows import FeedRows

MONTHS = month_ends("2019-12", 50)
SEEDS = range(12)


def history(seed):
    """Prices on month ends and on some other days, and distributions on any days."""
    rng = random.Random(seed)
    other_days = [MONTHS[0] + datetime.timedelta(rng.randrange(1, 1400)) for _ in range(40)]
    price, prices = rng.uniform(1, 5000), {}
    for day in sorted({*MONTHS, *other_days}):
        prices[day] = price = price * rng.uniform(0.93, 1.08)
    ex_dates = {MONTHS[0] + datetime.timedelta(rng.randrange(1, 1400)) for _ in range(6)} | {rng.choice(MONTHS[1:])}
    return prices, {day: min(prices.values()) * rng.uniform(0, 0.03) for day in ex_dates}


def rows_of(name, prices, payments):
    return {
        "share_classes": [{"share_class": name, "currency": "EUR"}],
        "nav": [{"share_class": name, "date": day, "nav": price} for day, price in prices.items()],
        "corporate_actions": [
            {"share_class": name, "ex_date": day, "type": "income", "amount": paid} for day, paid in payments.items()
        ],
        "benchmarks": [{"share_class": name, "valid_from": MONTHS[0], "index": "I0"}],
    }


def examples(seed):
    rng, (prices, payments) = random.Random(-seed), history(seed)
    yield rows_of(f"plain{seed}", prices, payments)

    ex_date = rng.choice(list(payments if seed % 2 else prices)[1:])
    old, new = rng.choice([(1, 5), (10, 1), (3, 7), (1, 100)])
    scaled = [
        {day: at * old / new if day >= ex_date else at for day, at in each.items()} for each in (prices, payments)
    ]
    split = rows_of(f"split{seed}", *scaled)
    split["corporate_actions"].append(
        {"share_class": f"split{seed}", "ex_date": ex_date, "type": "split", "old_units": old, "new_units": new}
    )
    yield split

    changed = rows_of(f"changed{seed}", prices, payments)
    changed["benchmarks"].append({"share_class": f"changed{seed}", "valid_from": change_day(seed), "index": "I1"})
    yield changed

    tracker = rows_of(f"tracker{seed}", {day: 3 * price for day, price in prices.items()}, {})
    tracker["benchmarks"][0]["index"] = f"I{seed}"
    levels = [{"index": f"I{seed}", "date": day, "level": at, "currency": "EUR"} for day, at in prices.items()]
    yield tracker | {"index_levels": levels}

    # Prices months apart are not judged, so these wild ones count.
    wild = {day: 10 ** rng.uniform(-8, 17) if rng.random() < 0.2 else 1 for day in MONTHS}
    yield rows_of(f"wild{seed}", wild, {MONTHS[9]: 10.0 ** rng.randrange(-5, 15)})


def change_day(seed):
    return MONTHS[15 + 2 * seed] + datetime.timedelta(1)


def send_examples(company, seeds):
    company.send("rates", [{"currency": "EUR", "date": day, "rate_pct": 1.5} for day in MONTHS])
    for example in (example for seed in seeds for example in examples(seed)):
        for feed, rows in example.items():
            company.send(feed, rows)
    return company


@pytest.fixture(scope="module")
def figures():
    return send_examples(Calculation(), SEEDS).by_key()


@pytest.fixture(scope="module")
def classes(figures):
    """The figures of each class."""
    found = defaultdict(dict)
    for key, figure in figures.items():
        found[key[0]][key[1:]] = figure
    return found


def of_class(classes, name):
    assert len(classes[name]) > 1000
    return classes[name]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_split_changes_no_figure(classes, seed):
    assert_same_figures(of_class(classes, f"split{seed}"), of_class(classes, f"plain{seed}"))


def test_the_order_of_rows_and_their_spread_over_files_change_no_figure(figures, company):
    """This also shows that a whole run gives the figures of the models alone."""
    rng, feeds = random.Random(1), send_examples(FeedRows(), SEEDS[:3]).feeds
    for feed, rows in feeds.items():
        shuffled = rng.sample(rows, len(rows))
        for part in range(3):
            company.send(feed, shuffled[part::3], f"{rng.random()}/part.csv")
    names = {row["share_class"] for row in feeds["share_classes"]} | {row["index"] for row in feeds["index_levels"]}
    assert_same_figures(company.run().by_key(), {key: row for key, row in figures.items() if key[0] in names})


@pytest.mark.parametrize("seed", SEEDS)
def test_monthly_returns_chain_to_the_yearly_one(classes, seed):
    own = of_class(classes, f"plain{seed}")
    for year in range(2020, 2024):
        months = [own[day, "oekb", "fund", "EUR", "return", "1M"][0] for day in month_ends(f"{year}-01", 12)]
        yearly = own[datetime.date(year, 12, 31), "sfama", "fund", "EUR", "return", str(year)][0]
        assert math.prod(1 + month / 100 for month in months) == approx(1 + yearly / 100, rel=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fund_that_equals_its_benchmark_has_beta_one_and_no_tracking_error(classes, seed):
    own = of_class(classes, f"tracker{seed}")
    for metric, expected in {"beta": 1, "tracking_error": 0, "jensen_alpha": 0, "information_ratio": None}.items():
        values = [figure[0] for key, figure in own.items() if key[4] == metric]
        assert len(values) > 50
        assert values == approx([expected] * len(values), abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_change_of_benchmark_alters_nothing_before_it(classes, seed):
    changed, plain = of_class(classes, f"changed{seed}"), of_class(classes, f"plain{seed}")
    assert_same_figures(*({k: v for k, v in each.items() if k[0] < change_day(seed)} for each in (changed, plain)))
    last_month = (MONTHS[-1], "oekb", "benchmark", "EUR", "return", "1M")
    assert changed[last_month][0] != approx(plain[last_month][0])


def test_every_figure_is_finite_or_has_a_reason(figures):
    for key, (value, reason, *_) in figures.items():
        assert (reason and value is None) or (reason is None and math.isfinite(value)), key
