"""After any edits of a few files, revocations and changed rules, the rows and questions are those of a plain model,
and the open errors those of a fresh intake of the same versions."""

import datetime
import os
import random

import pytest

from fundperf_pipeline.feeds.registry import FEEDS
from tests.intake.edit_model import Version, key_of, meaning
from tests.intake.steps import assert_replay_agrees, revoke_delivery, take_in

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("open_throughout")]

DAYS = [datetime.date(2024, month, 15) for month in range(1, 7)]
# The keys that a feed's files can have, the column that each row needs, and one that it may lack.
SHAPES = {
    "nav": ([(name, day) for name in "AB" for day in DAYS], "nav", "net_assets"),
    "corporate_actions": ([(name, day, "income", None) for name in "AB" for day in DAYS], "amount", "reinvestment_nav"),
    "costs": ([("A", day, kind) for day in DAYS for kind in ("operating", "transaction")], "amount", "months"),
    "holdings": ([("A", day, "fund", at) for day in DAYS[:4] for at in "xyz"], "market_value", "quantity"),
}
EDITS = ["cell", "cell", "drop", "drop", "add", "shorten", "overwrite", "restore", "column", "typo", "withdraw"]
UNREADABLE = "see letter"


class Desk:
    """Someone who keeps three files and a query of one feed, and now and then revokes a delivery or changes a rule."""

    def __init__(self, company, seed):
        self.company, self.rng, self.feed = company, random.Random(seed), list(SHAPES)[seed % len(SHAPES)]
        self.keys, self.needed, self.optional = SHAPES[self.feed]
        self.rule, self.versions, self.saved = {}, {}, {name: [] for name in ("a.csv", "b.csv", "c.csv", "query")}

    def some_rows(self, share):
        chosen = [key for key in self.keys if self.rng.random() < share]
        return {
            key: {self.needed: self.rng.randint(1, 3), self.optional: self.rng.choice([1, 2, None])} for key in chosen
        }

    def edited(self, saved):
        if not saved:
            return self.some_rows(0.7), self.rng.choice([[self.needed], [self.needed, self.optional]])
        rng, (rows, columns) = self.rng, saved[-1]
        rows = {key: dict(cells) for key, cells in rows.items()}
        key, edit = rng.choice(list(rows) or self.keys), rng.choice(EDITS)
        if edit == "restore":
            return rng.choice(saved)
        if edit == "column":
            others = [[self.optional]] if self.feed == "nav" and "merge" not in self.rule else []
            return rows, rng.choice([[self.needed], [self.needed, self.optional], *others])
        if edit == "overwrite" or key not in rows:
            return self.some_rows(0.3), columns
        if edit == "shorten":
            return dict(rng.choice([sorted(rows.items())[2:], sorted(rows.items())[:-2]])), columns
        if edit == "drop":
            del rows[key]
        elif edit == "add":
            rows = self.some_rows(0.3) | rows
        elif edit == "withdraw":
            rows[key] = {self.needed: None, self.optional: None, "deleted": True}
        else:
            value = UNREADABLE if edit == "typo" and self.needed in columns else rng.randint(1, 3)
            rows[key] = {self.needed: value, self.optional: rng.choice([1, 2, None])}
        return rows, columns

    def save_a_file(self):
        file = name = self.rng.choice(list(self.saved))
        rows, columns = self.edited(self.saved[file])
        is_increment = file == "query" and self.feed == "nav" and self.rng.random() < 0.4
        if is_increment:
            rows, name = self.some_rows(0.2), f"books/20240701T{next(self.company.numbers):012}Z.parquet"
        elif file == "query":
            name = "books/query.parquet"
        self.saved[file].append((rows, columns))
        headings = [*columns, "deleted"] if self.needed in columns else columns
        listed = [
            dict(zip(FEEDS[self.feed].key, key, strict=True)) | {at: cells.get(at) for at in headings}
            for key, cells in rows.items()
        ]
        if not listed or (self.needed not in columns and "merge" in self.rule):
            return
        self.company.send(self.feed, listed, name)
        refused = {key_of(self.feed, row) for row in listed if row.get(self.needed) == UNREADABLE}
        valid = [row for row in listed if key_of(self.feed, row) not in refused]
        for delivery in take_in(self.company):
            assert not delivery["refused"]
            self.versions[delivery["precedence"]] = Version(file, valid, refused, file == "query", is_increment)

    def revoke(self):
        del self.versions[place := self.rng.choice(list(self.versions))]
        [reading] = self.company.query("from live_deliveries where precedence = ?", place)
        revoke_delivery(self.company, reading["delivery_id"])

    def change_the_rule(self):
        rules = [{}, {}, {"snapshot": True}, {"snapshot": False}, *([{"merge": False}] * (self.feed != "nav"))]
        self.rule = self.rng.choice([rule for rule in rules if rule != self.rule])
        self.company.configure("[[files]]\n" + "".join(f"{key} = {at}".lower() for key, at in self.rule.items()))
        take_in(self.company)

    def check(self):
        rows, asked = meaning(self.feed, self.versions.values(), **self.rule)

        def cells(some):
            return {key_of(self.feed, row): (row.get(self.needed), row.get(self.optional)) for row in some}

        assert cells(self.company.query(f"from {self.feed}")) == cells(row for row in rows if row.get(self.needed))
        questions = self.company.query("select series, day, cause from open_problems where is_question(cause)")
        waiting = [key_of(self.feed, row) for row in rows if not row.get(self.needed)]
        expected = [(*key[:2], "gone_row") for key in asked] + [(*key[:2], "nothing_to_keep") for key in waiting]
        assert sorted(tuple(row.values()) for row in questions) == sorted(expected)


# FUNDPERF_HISTORIES tries more of them.
@pytest.mark.parametrize("seed", range(int(os.environ.get("FUNDPERF_HISTORIES", "8"))))
def test_files_mean_what_the_plain_model_says(company, seed):
    desk = Desk(company, seed)
    for step in range(24):
        if step in (11, 19):
            desk.change_the_rule()
        elif step > 5 and desk.versions and desk.rng.random() < 0.25:
            desk.revoke()
        else:
            desk.save_a_file()
        desk.check()
    assert_replay_agrees(company, desk.feed)
