"""A small fund market as plain rows, with random but plausible changes to every feed."""

import datetime
import random
from dataclasses import dataclass

from fundperf_pipeline.feeds.registry import FEEDS
from tests.company import month_ends
from tests.intake.edit_model import Version, key_of, meaning

MONTHS = month_ends("2020-12", 39)
# Month ends, and a few days around the last two turns of the month, where closing prices and doubts interact.
DAYS = sorted({*MONTHS, *(end + datetime.timedelta(days) for end in MONTHS[-3:-1] for days in (-3, -2, -1, 1, 2, 3))})
PEERS = ["P1", "P2", "P3", "P4", "P5"]
CLASSES = ["A", "B", "OLD", *PEERS]


def walk(rng, start):
    for day in DAYS:
        start *= rng.uniform(0.97, 1.04)
        yield day, round(start, 4)


def first_rows(rng):
    master = {
        "A": {"currency": "EUR", "other_currencies": "CHF", "front_load_pct": 3, "fund": "F", "category": "mixed"},
        "B": {"currency": "USD", "other_currencies": "CHF", "fund": "F", "closed": True, "kind": "real_estate"},
        "OLD": {"currency": "EUR", "standards": "oekb"},
    } | {name: {"currency": "EUR", "category": "mixed", "standards": "sfama"} for name in PEERS}
    return {
        "share_classes": [{"share_class": name, **columns} for name, columns in master.items()],
        "nav": [
            {"share_class": name, "date": day, "nav": price, "net_assets": round(price * 1000, 2)}
            for name in CLASSES
            for day, price in walk(rng, 100)
            if day < MONTHS[-1]
        ],
        "corporate_actions": each_key_once("corporate_actions", [new_row(rng, "corporate_actions") for _ in range(4)]),
        "fx": [
            {"date": day, "base": "EUR", "quote": quote, "rate": rate}
            for quote in ("CHF", "USD")
            for day, rate in walk(rng, 1.5)
        ],
        "rates": [
            {"currency": code, "date": day, "rate_pct": at} for code in ("EUR", "USD") for day, at in walk(rng, 2)
        ],
        "index_levels": [
            {"index": index, "date": day, "level": level, "currency": currency}
            for index, currency in (("I", "EUR"), ("J", "USD"))
            for day, level in walk(rng, 1000)
        ],
        "benchmarks": [
            {"share_class": "A", "valid_from": MONTHS[0], "index": "I", "weight": 0.6},
            {"share_class": "A", "valid_from": MONTHS[0], "index": "J", "weight": 0.4},
            {"share_class": "B", "valid_from": MONTHS[0], "index": "J"},
        ],
        "costs": [{"share_class": "A", "date": day, "type": "operating", "amount": 90} for day in MONTHS[1:]],
    } | {feed: [new_row(rng, feed)] for feed in ("cash_flows", "holdings", "property_accounts", "supplied_figures")}


def new_row(rng, feed):
    """A row whose key may or may not have come before. Now and then its value is wild."""
    day, month = rng.choice(DAYS[-15:] if rng.random() < 0.6 else DAYS), rng.choice(MONTHS[1:])
    name, wild = rng.choice(["A", "A", "B", "OLD", "P1"]), rng.choice([1, 1, 1, 100, 0.01])
    size = round(rng.uniform(0.9, 1.3), 3)
    choices = {
        "share_classes": [
            {"share_class": rng.choice(PEERS), "currency": "EUR", "category": rng.choice(["mixed", "other"])},
            {"share_class": "P2", "currency": "EUR", "category": "mixed", "fund": "P1", "standards": "sfama"},
            {"share_class": "OLD", "currency": "EUR", "pricing": "monthly", "termination_date": day},
            {"share_class": "B", "currency": "USD", "other_currencies": "EUR", "benchmark_lag_days": 1},
        ],
        "fund_events": [
            {"share_class": "A", "date": MONTHS[20], "type": "merger", "absorbed_class": "OLD", "exchange_ratio": size}
            | {"track_record": "absorbed", "absorbed_was_larger": True, "policy_unchanged": rng.random() < 0.8},
            {"share_class": "B", "date": month, "type": "currency_change", "old_currency": "EUR", "rate": size},
        ],
        "nav": [{"share_class": name, "date": day, "nav": round(110 * size * wild, 4), "net_assets": 100_000}],
        "corporate_actions": [
            {"share_class": name, "ex_date": day, "type": "income", "amount": size},
            {"share_class": name, "ex_date": day, "type": "income", "amount": size, "currency": "CHF"},
            {"share_class": name, "ex_date": day, "type": "split", "old_units": 10, "new_units": 11},
        ],
        "fx": [{"date": day, "base": "EUR", "quote": rng.choice(["CHF", "USD"]), "rate": round(1.7 * size * wild, 6)}],
        "rates": [{"currency": rng.choice(["EUR", "USD", "CHF"]), "date": day, "rate_pct": round(2 * size * wild, 6)}],
        "index_levels": [{"index": "I", "date": day, "level": round(1100 * size * wild, 4), "currency": "EUR"}],
        "benchmarks": [{"share_class": name, "valid_from": day, "index": rng.choice("IJ")}],
        "costs": [
            {"share_class": "A", "date": month, "type": rng.choice(["operating", "transaction"]), "amount": size}
        ],
        "cash_flows": [{"share_class": "B", "date": day, "amount": round(1000 * size, 2)}],
        "holdings": [
            {"share_class": "A", "date": MONTHS[-2], "portfolio": "fund", "position": rng.choice("xy"), "index": "I"}
            | {"market_value": size, "maturity": "2030-06-30", "coupon_pct": 2, "yield_pct": size}
        ],
        "property_accounts": [{"share_class": "B", "date": MONTHS[24], "debt": size, "property_value": 5}],
        "supplied_figures": [{"share_class": "A", "date": month, "metric": "modified_duration", "value": size}],
        "texts": [{"share_class": name, "language": "de", "kind": "legal", "valid_from": month, "text": f"Nr. {size}"}],
    }
    assert choices.keys() == FEEDS.keys()
    return rng.choice(choices[feed])


def each_key_once(feed, rows):
    """Two different rows of one file and key would both be refused."""
    return list({key_of(feed, row): row for row in rows}.values())


@dataclass(eq=False)
class Sent:
    """A version of a file. `lineage` is what its versions have in common, and `path` is where it last lay."""

    feed: str
    rows: list
    path: str
    lineage: int
    number: int | None = None


class Market:
    """The deliveries so far, in their order, and the rows that they lead to under the rules."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.deliveries = []
        self.snapshots = self.erases = self.scales = False

    @property
    def rules(self):
        return f"""
            [[files]]
            pattern = "nav/*"
            {"merge = false" * self.erases}
            [[files]]
            pattern = "corporate_actions/*"
            {"snapshot = true" * self.snapshots}
            [[files]]
            pattern = "fx/*"
            {"snapshot = true" * self.snapshots}
            [[files]]
            pattern = "corporate_actions/half-*"
            {"scale = { amount = 0.5 }" * self.scales}
        """

    def meaning(self, feed):
        """The rows that count, and the keys of those in question."""
        versions = []
        for sent in (sent for sent in self.deliveries if sent.feed == feed):
            columns = dict.fromkeys(column for row in sent.rows for column in row)
            versions.append(Version(sent.lineage, [columns | self.as_read(sent, row) for row in sent.rows]))
        snapshot = True if self.snapshots and feed in ("corporate_actions", "fx") else None
        return meaning(feed, versions, snapshot, False if self.erases and feed == "nav" else None)

    def rows(self, feed):
        return self.meaning(feed)[0]

    def fresh_files(self, feed):
        """A row in question withholds what one does whose correction was refused."""
        rows, asked = self.meaning(feed)
        return filter(None, [rows, [row | {"amount": "unclear"} for row in rows if key_of(feed, row) in asked]])

    def edited(self, sent, how):
        """The rows of a file's next version."""
        rng, rows = self.rng, list(sent.rows)
        if how == "shorten":
            return rng.choice([rows[: len(rows) * 9 // 10], rows[len(rows) // 10 + 1 :]]) or rows
        if how == "edit" and len(rows) > 2:
            del rows[rng.randrange(len(rows))]
        return each_key_once(sent.feed, (rows if how == "edit" else []) + self.changes(sent.feed, "correct"))

    def as_read(self, sent, row):
        is_halved = self.scales and sent.path.startswith("corporate_actions/half-") and row.get("amount")
        return row | {"amount": row["amount"] / 2} if is_halved else row

    def changes(self, feed, kind):
        present = self.rows(feed)
        if kind == "withdraw" and present:
            late = sorted(present, key=lambda row: str(row.get("date")))[-12:]
            row = self.rng.choice(late if self.rng.random() < 0.7 else present)
            return [{column: row.get(column) for column in FEEDS[feed].key} | {"deleted": True}]
        rows = (present if kind == "resend" else []) + [new_row(self.rng, feed) for _ in range(self.rng.randint(1, 3))]
        return each_key_once(feed, rows)
