"""After any sequence of deliveries, corrections, withdrawals and revocations, of files that are renamed, edited,
shortened, overwritten, cut and restored, and of changed settings and rules, the figures equal those of a fresh build
from the rows that a plain model gives, each change is a restatement, and `known_at` returns every earlier state."""

import datetime
import math
import os
import random
import re
from pathlib import Path

import pytest

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.feeds.names import FEED_NAMES
from fundperf_pipeline.reports.queries import revision_at
from tests.calculation.market_model import Market, Sent, first_rows
from tests.company import KEY, Company, assert_same_figures, figures_by_key
from tests.intake.steps import revoke_delivery, take_in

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
MISHANDLED = ["nav", "corporate_actions", "corporate_actions", "costs", "fx", "benchmarks", "holdings"]
# The last three turn a rule on or off.
MISHAPS = ["rename", "edit", "edit", "shorten", "overwrite", "cut and restore", "snapshots", "erases", "scales"]


class History:
    def __init__(self, folder, seed):
        self.folder, self.company = folder, Company(folder / "daily")
        self.market = Market(seed)
        self.settings, self.states, self.revision = "", {}, 0
        self.feeds = random.Random(seed).sample(FEEDS * 20, len(FEEDS) * 20)
        self.mishaps, self.lying = random.Random(seed).sample(MISHAPS, len(MISHAPS)), {}
        self.configure()
        for feed, rows in first_rows(self.market.rng).items():
            self.deliver(feed, rows)
        self.take_in()
        self.run()

    def deliver(self, feed, rows, replacing=None):
        path = self.company.send(feed, rows, replacing and Path(replacing.path).name)
        lineage = replacing.lineage if replacing else next(self.company.numbers)
        self.market.deliveries.append(sent := Sent(feed, rows, f"{feed}/{path.name}", lineage))
        self.lying[lineage] = sent
        return path

    def take_in(self):
        """Without computing, which is what takes the time. The ledger must remember what that leaves stale."""
        for delivery in take_in(self.company):
            for sent in self.lying.values():
                if sent.path == delivery["file"] and sent.number is None:
                    sent.number = delivery["precedence"]

    def configure(self):
        self.company.configure(self.settings + self.market.rules)

    def mishandle_a_file(self, mishap):
        self.take_in()
        rng, feed = self.market.rng, self.market.rng.choice(MISHANDLED)
        sent = rng.choice([each for each in self.lying.values() if each.feed == feed])
        path = self.company.root / "inbox" / sent.path
        if mishap == "rename":
            name = f"{rng.choice(['half', 'old'])}-{next(self.company.numbers)}.csv"
            sent.path = f"{feed}/{path.rename(path.with_name(name)).name}"
        elif mishap in ("edit", "shorten", "overwrite"):
            if (rows := self.market.edited(sent, mishap)) != sent.rows:
                self.deliver(feed, rows, sent)
        elif mishap == "cut and restore":
            whole = path.read_bytes()
            path.write_bytes(whole[: whole.index(b",", rng.randrange(whole.index(b"\n"), whole.rindex(b",")))])
            self.take_in()
            self.deliver(feed, sent.rows, sent)
            # None of them is revoked, as the model does not know the cut version.
            for version in self.market.deliveries:
                version.number = 0 if version.lineage == sent.lineage else version.number
        else:
            setattr(self.market, mishap, not getattr(self.market, mishap))
            self.configure()
        self.take_in()

    def deliver_changes(self):
        for _ in range(4):
            self.mishandle_a_file(self.mishaps.pop())
        for _ in range(4):
            feed, kind = self.feeds.pop(), self.market.rng.choice(["correct", "withdraw", "resend"])
            self.deliver(feed, self.market.changes(feed, kind))
            self.take_in()

    def revoke_a_delivery(self):
        recent = [sent for sent in self.market.deliveries if sent.feed != "share_classes" and sent.number][-8:]
        self.market.deliveries.remove(sent := self.market.rng.choice(recent))
        [reading] = self.company.query("from live_deliveries where precedence = ?", sent.number)
        revoke_delivery(self.company, reading["delivery_id"])

    def change_a_setting(self):
        self.settings = f"[method]\n{self.market.rng.choice(SETTINGS)}"
        self.configure()

    def run(self):
        self.company.run()
        with open_warehouse(self.company.workspace) as warehouse:
            assert stale_classes(warehouse) == {}
            figures = figures_by_key(warehouse)
            self.assert_changes_are_restated(warehouse, figures)
            self.states[clock.now()], self.revision = figures, warehouse.last_revision()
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

    def assert_as_fresh_build(self):
        figures, fresh = self.run(), Company(self.folder / f"fresh-{len(self.states)}")
        fresh.configure(self.settings)
        for feed, rows in [(name, file) for name in FEED_NAMES for file in self.market.fresh_files(name)]:
            fresh.send(feed, rows)
        assert_same_figures(*without_causes(figures, fresh.run().by_key()))

    def assert_states_stay(self):
        with open_warehouse(self.company.workspace) as warehouse:
            for moment, figures in self.states.items():
                with warehouse.known_at(revision_at(warehouse, moment)):
                    assert figures_by_key(warehouse) == figures


def without_causes(*builds):
    """A row in question and a refused one withhold the same figures. Their words differ, and so their rank among
    several reasons."""
    words = re.compile("has left its file|was refused")
    unclear = {key for figures in builds for key, (_, reason, *_) in figures.items() if words.search(reason or "")}
    return [
        {key: (value, key in unclear or reason, *days) for key, (value, reason, *days) in figures.items()}
        for figures in builds
    ]


# FUNDPERF_HISTORIES tries more of them.
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("FUNDPERF_HISTORIES", "10"))))
def test_any_history(tmp_path, seed):
    history = History(tmp_path, seed)
    for change in history.market.rng.sample([history.revoke_a_delivery, history.change_a_setting], 2):
        history.deliver_changes()
        change()
        history.assert_as_fresh_build()
    history.assert_states_stay()
