"""After any sequence of deliveries, corrections, withdrawals and revocations, in any feed or setting, the figures
equal those of a fresh build, each change is a restatement, and `known_at` returns every earlier state."""

import datetime
import math
import os
import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.intake.revocation import revoke
from fundperf_pipeline.reports.queries import revision_at
from tests.calculation.market_model import Market, first_rows
from tests.company import KEY, Company, assert_same_figures, figures_by_key

SETTINGS = [
    "",
    "fx_age_days = 0",
    'oak_returns = "log"',
    "step_factor = 1.2",
    "rate_age_days = 1",
    "index_age_days = 0",
]
# Prices are changed most often, as they reach furthest.
FEEDS = [*FEED_NAMES, "nav", "nav", "nav", "fx", "index_levels", "corporate_actions"]


class AnyHistory(RuleBasedStateMachine):
    @initialize(seed=st.integers())
    def start(self, seed):
        self.folder = tempfile.TemporaryDirectory()
        self.company = Company(Path(self.folder.name, "daily"))
        self.market = Market(seed)
        self.settings, self.states, self.revision = "", {}, 0
        self.feeds = random.Random(seed).sample(FEEDS * 20, len(FEEDS) * 20)
        for feed, rows in first_rows(self.market.rng).items():
            self.deliver(feed, rows)
        self.run()

    def deliver(self, feed, rows):
        self.market.deliveries[f"{feed}/{self.company.send(feed, rows).name}"] = (feed, rows)

    @rule(kinds=st.lists(st.sampled_from(["correct", "withdraw", "resend"]), min_size=2, max_size=4))
    def deliver_changes(self, kinds):
        for kind in kinds:
            feed = self.feeds.pop()
            self.deliver(feed, self.market.changes(feed, kind))
        self.check()

    @rule()
    def revoke_a_delivery(self):
        file = self.market.rng.choice([name for name in self.market.deliveries if "share_classes" not in name][-8:])
        del self.market.deliveries[file]
        [delivery] = self.company.query("from deliveries where file = ?", file)
        with open_warehouse(self.company.workspace, write=True) as warehouse:
            revoke(warehouse, delivery, "sent in error")
        self.deliver_changes(["correct"])

    @rule(choice=st.sampled_from(SETTINGS))
    def change_a_setting(self, choice):
        self.settings = f"[method]\n{choice}"
        self.company.configure(self.settings)
        self.deliver_changes(["correct"])

    def run(self):
        self.company.run()
        with open_warehouse(self.company.workspace) as warehouse:
            assert stale_classes(warehouse) == {}
            figures = figures_by_key(warehouse)
            self.assert_changes_are_restated(warehouse, figures)
            self.states[datetime.datetime.now(datetime.UTC)], self.revision = figures, warehouse.last_revision()
        return figures

    def assert_changes_are_restated(self, warehouse, figures):
        """At month ends, that is each figure that once had a value, and now has another than after the last run."""
        states = [
            {key: value for key, (value, *_) in state.items() if value is not None}
            for state in ({}, *self.states.values(), figures)
        ]
        before, now = states[-2:]
        changes = {
            key: now.get(key)
            for key in set().union(*states[:-1])
            if (key[1] + datetime.timedelta(1)).day == 1
            and (key in before, key in now) != (False, False)
            and not math.isclose(before.get(key, math.nan), now.get(key, math.nan), rel_tol=1e-11, abs_tol=1e-11)
        }
        warehouse.set_variable("restated_after", self.revision)
        query = f"select {', '.join(KEY)}, new_value from restatements where as_of = last_day(as_of)"
        assert {row[:-1]: row[-1] for row in warehouse.db.execute(query).fetchall()} == changes

    def check(self):
        figures = self.run()
        fresh = Company(Path(self.folder.name, f"fresh-{len(self.states)}"))
        fresh.configure(self.settings)
        for feed in FEED_NAMES:
            if rows := self.market.rows(feed):
                fresh.send(feed, rows)
        assert_same_figures(figures, fresh.run().by_key())

    def teardown(self):
        if hasattr(self, "folder"):
            with self.folder, open_warehouse(self.company.workspace) as warehouse:
                for moment, figures in self.states.items():
                    with warehouse.known_at(revision_at(warehouse, moment)):
                        assert figures_by_key(warehouse) == figures


# Each step is two whole builds. FUNDPERF_HISTORIES tries more of them.
AnyHistory.TestCase.settings = settings(
    max_examples=int(os.environ.get("FUNDPERF_HISTORIES", "2")), stateful_step_count=6, phases=[Phase.generate]
)
TestAnyHistory = pytest.mark.filterwarnings("ignore::ResourceWarning")(AnyHistory.TestCase)
