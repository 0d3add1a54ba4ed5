"""A day's run goes on from stored results. After any days, all that it has stored is what the whole history gives."""

import datetime
import os
import random
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from fundperf_pipeline.calculation import writer
from fundperf_pipeline.calculation.compute import compute_stale
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import request_day
from fundperf_pipeline.calculation.steps import FIGURE_STEPS, tables_of
from tests.company import Company
from tests.intake.steps import opened, revoke_delivery

FIRST_DAY = datetime.date(2020, 1, 15)
CLASSES = [f"C{number:02}" for number in range(40)]
MASTER = [{}, {}, {"other_currencies": "CHF"}, {"asset_class": "money_market"}, {"benchmark_lag_days": 1}]
MISHAPS = ["typo", "spike", "step", "income", "unpaid income", "split", "freeze", "gap", "foreign"]
# Over all random histories.
WENT_ON = set()


def watch_batches(patch, went_on):
    """Adds each step and class that goes on to the set, and returns it."""
    batches_of = writer.batches_of

    def watched(warehouse, steps, *terms):
        batches = batches_of(warehouse, steps, *terms)
        names = [each.share_class for batch in batches for each in batch if each.goes_on]
        went_on.update((step, name) for step in steps for name in names)
        return batches

    patch.setattr(writer, "batches_of", watched)
    return went_on


def assert_the_whole_history_gives_the_same(company, but=""):
    with open_warehouse(company.workspace, write=True) as warehouse:
        with warehouse.revision("settings", "everything") as before:
            warehouse.run("insert into history.touches values ($n, 'settings', 'all', beginning(), false)", n=before)
        compute_stale(warehouse)
        for table in tables_of("prices", *FIGURE_STEPS):
            # A class may lack a state, which costs only time.
            added = "false" if table == "history.price_states" else "written_in > $n"
            changed = warehouse.rows(f"from {table} where replaced_in > $n or {added} order by all", n=before)
            assert [row for row in changed if row["share_class"] != but][:4] == [], table


def weekdays(last):
    """From FIRST_DAY on, with a price for each."""
    days = (FIRST_DAY + datetime.timedelta(number) for number in range((last - FIRST_DAY).days + 1))
    return {day: 100 + day.toordinal() % 5 / 10 for day in days if day.weekday() < 5}


class DailyMarket:
    """Every class has its own luck, so that one history tries many."""

    def __init__(self, seed):
        self.rng, self.day = random.Random(seed), FIRST_DAY
        self.levels = dict.fromkeys([*CLASSES, "I", "J", "CHF"], 100.0)
        self.frozen, self.silent = dict.fromkeys(self.levels, 0), dict.fromkeys(self.levels, 0)

    def days(self, count, mishaps):
        """The rows of so many more weekdays, by feed."""
        rows = {feed: [] for feed in ("nav", "corporate_actions", "index_levels", "fx", "rates")}
        for _ in range(count):
            self.day += datetime.timedelta(3 if self.day.weekday() == 4 else 1)
            self.market_move = self.rng.gauss(0, 0.0025)
            for name in CLASSES:
                self._price(name, self.rng.choice(MISHAPS) if self.rng.random() < mishaps else None, rows)
            for index in "IJ":
                if (level := self._moved(index)) and self.rng.random() < 0.01:
                    self.silent[index] = self.rng.randrange(1, 12)
                elif level:
                    rows["index_levels"].append({"index": index, "date": self.day, "level": level, "currency": "EUR"})
            rows["fx"].append({"date": self.day, "base": "EUR", "quote": "CHF", "rate": self._moved("CHF") / 100})
            rows["rates"].append({"currency": "EUR", "date": self.day, "rate_pct": 2})
        return rows

    def _moved(self, name):
        self.frozen[name], self.silent[name] = max(self.frozen[name] - 1, 0), max(self.silent[name] - 1, 0)
        self.levels[name] *= 1 if self.frozen[name] else 1 + self.market_move + self.rng.gauss(0, 0.0005)
        return None if self.silent[name] else round(self.levels[name], 4)

    def _price(self, name, mishap, rows):
        event = {"share_class": name, "ex_date": self.day}
        if mishap in ("income", "unpaid income"):
            rows["corporate_actions"].append(event | {"type": "income", "amount": round(self.levels[name] / 40, 2)})
        elif mishap == "split":
            rows["corporate_actions"].append(event | {"type": "split", "old_units": 4, "new_units": 5})
        elif mishap in ("freeze", "gap"):
            (self.frozen if mishap == "freeze" else self.silent)[name] = self.rng.choice([2, 5, 12, 45])
        self.levels[name] *= {"income": 0.975, "split": 0.8, "step": self.rng.choice([0.5, 2, 1.028])}.get(mishap, 1)
        if price := self._moved(name):
            price *= {"typo": 100, "spike": 1.08}.get(mishap, 1)
            currency = "USD" if mishap == "foreign" else "EUR"
            rows["nav"].append({"share_class": name, "date": self.day, "nav": round(price, 4), "currency": currency})


class DayAfterDay(RuleBasedStateMachine):
    @initialize(seed=st.integers())
    def start(self, seed):
        self.folder, self.patch = tempfile.TemporaryDirectory(), pytest.MonkeyPatch()
        self.company, self.market = Company(Path(self.folder.name)), DailyMarket(seed)
        self.rng, self.sent = self.market.rng, []
        watch_batches(self.patch, WENT_ON)
        classes = [{"share_class": name, "currency": "EUR"} | self.rng.choice(MASTER) for name in CLASSES]
        funds = [{"fund": f"F{self.rng.randrange(15)}"} for _ in CLASSES]
        self.company.send("share_classes", [row | fund for row, fund in zip(classes, funds, strict=True)])
        self.send({"benchmarks": [leg for name in CLASSES for leg in self.benchmark(name, FIRST_DAY)]})
        self.send(self.market.days(self.rng.randrange(780, 810), mishaps=0.003))
        self.send(self.market.days(30, mishaps=0.06))
        changes = [self.benchmark(name, self.past_day(1000)) for name in self.rng.sample(CLASSES, 20)]
        self.send({"benchmarks": [leg for legs in changes for leg in legs]})
        self.company.run()

    def benchmark(self, name, day):
        legs = self.rng.choice([{"I": 1}, {"J": 1}, {"I": 1}, {"I": 0.3, "J": 0.7}])
        return [{"share_class": name, "valid_from": day, "index": index, "weight": legs[index]} for index in legs]

    def past_day(self, within):
        return self.market.day - datetime.timedelta(self.rng.randrange(within))

    def send(self, rows_by_feed):
        for feed, rows in rows_by_feed.items():
            if rows:
                self.company.send(feed, rows)
        self.sent += rows_by_feed.get("nav", [])

    def corrections(self):
        """Most are of the last days, and some withdraw a price."""
        recent = self.rng.sample(self.sent[-300:], 12) + self.rng.sample(self.sent[:-300], 2)
        kinds = [{"deleted": True}, {"confirmed": True}, {"currency": "EUR", "nav": 100}]
        return {"nav": [row | self.rng.choice(kinds) for row in recent]}

    @rule(
        counts=st.lists(st.sampled_from([1, 1, 3, 9, 23]), min_size=2, max_size=2),
        more=st.sampled_from(["correct", "request", "revoke"]),
    )
    def pass_days(self, counts, more):
        for count in counts:
            self.send(self.market.days(count, mishaps=0.15))
            self.company.run()
        if more == "request":
            with open_warehouse(self.company.workspace, write=True) as warehouse:
                request_day(warehouse, self.past_day(8))
        elif more == "revoke":
            [last] = self.company.query("select max(delivery_id) as number from live_deliveries where feed = 'nav'")
            revoke_delivery(self.company, last["number"])
        else:
            self.company.send("nav", self.corrections()["nav"])
        self.send(self.market.days(1, mishaps=0.15))
        self.company.run()
        assert_the_whole_history_gives_the_same(self.company)

    def teardown(self):
        if hasattr(self, "folder"):
            self.patch.undo()
            self.folder.cleanup()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_days_that_go_on_from_stored_results_equal_the_whole_history():
    histories = max(1, int(os.environ.get("FUNDPERF_HISTORIES", "2")) // 2)
    DayAfterDay.TestCase.settings = settings(max_examples=histories, stateful_step_count=3, phases=[Phase.generate])
    DayAfterDay.TestCase().runTest()
    assert {"prices", "performance", "benchmark"} <= {step for step, _ in WENT_ON}


MISTYPED = weekdays(datetime.date(2023, 3, 14)) | {datetime.date(2020, 3, 4): 10_000}


def send_three_years(company):
    prices = weekdays(datetime.date(2023, 3, 14))
    histories = dict.fromkeys(["PLAIN", "CHANGED", "CLOSING", "TAMPERED"], prices) | {"RESENT": MISTYPED}
    company.send("share_classes", [{"share_class": name, "currency": "EUR"} for name in histories])
    for name, history in histories.items():
        company.prices(history, name)
    company.levels("I", {day: 50 for day in prices if not "2021-06-19" < str(day) <= "2021-06-30"})
    for index in "JK":
        company.levels(index, {day: 70 if day.year < 2022 else 77 for day in prices})
    company.send(
        "benchmarks",
        """share_class,valid_from,index
        PLAIN,2020-01-15,J
        CHANGED,2020-01-15,I
        CHANGED,2021-07-01,J
        CLOSING,2020-01-15,K
        TAMPERED,2020-01-15,K""",
    )


def tamper_with_sums(warehouse):
    for table in ("year_sums", "benchmark_year_sums"):
        warehouse.run(f"update history.{table} set squared_returns = exact(1) where share_class = 'TAMPERED'")
    warehouse.run("update history.year_sums set squared_logs = exact(1) where share_class = 'TAMPERED'")


@pytest.fixture(scope="module")
def next_day(tmp_path_factory):
    """All classes get one more day's run, and `went_on` has its steps. CLOSING and TAMPERED then close the month."""
    send_three_years(company := Company(tmp_path_factory.mktemp("next-day")))
    with opened(company) as warehouse:
        company.run()
        names = "PLAIN", "CHANGED", "CLOSING", "TAMPERED"
        company.send("nav", [{"share_class": name, "date": "2023-03-15", "nav": 100} for name in names])
        for index in "JK":
            company.levels(index, {"2023-03-15": 77})
        again = company.prices(MISTYPED, "RESENT", issued_at="2023-03-15 08:00")
        with pytest.MonkeyPatch.context() as patch:
            went_on = watch_batches(patch, set())
            company.run()

        tamper_with_sums(warehouse)
        days = [day for day in weekdays(datetime.date(2023, 3, 31)) if day > datetime.date(2023, 3, 15)]
        company.send("nav", [{"share_class": name, "date": day, "nav": 100.1} for name in names[2:] for day in days])
        company.levels("K", dict.fromkeys(days, 77.1))
        company.run()
    return SimpleNamespace(company=company, again=again, went_on=went_on)


def test_a_day_and_a_month_end_go_on_from_stored_results_and_equal_the_whole_history(next_day, tmp_path):
    assert {("prices", "PLAIN"), ("performance", "PLAIN"), ("benchmark", "PLAIN")} <= next_day.went_on
    assert_the_whole_history_gives_the_same(next_day.company.copy(tmp_path), but="TAMPERED")


def test_a_month_end_reads_the_sums_of_the_years_in_which_no_window_starts(next_day):
    """Sums that are tampered with show in the volatility since the launch, and not in one year's."""
    query = """select subject, period, bool_and(value > 50) as is_tampered from bare_figures
               where share_class = 'TAMPERED' and as_of = '2023-03-31' and metric = 'volatility'
               and period in ('1Y', 'SI') group by all"""
    found = {(row["subject"], row["period"]): row["is_tampered"] for row in next_day.company.query(query)}
    assert found == {(subject, period): period == "SI" for subject in ("fund", "benchmark") for period in ("1Y", "SI")}


def test_a_benchmark_that_changed_years_ago_on_a_late_closing_level_stays_chained(next_day):
    query = """select value from bare_figures where share_class = 'CHANGED' and as_of = '2023-03-15'
               and standard = 'bvi' and subject = 'benchmark' and metric = 'return' and period = '3Y'"""
    assert next_day.company.query(query) == [{"value": pytest.approx(10)}]


def test_a_finding_cites_the_delivery_that_sent_its_old_price_again(next_day):
    assert [row["file"] for row in next_day.company.findings("error")] == [f"inbox/nav/{next_day.again.name}"]
