"""A class whose load, category and name change on a day, and five peers in each of its categories."""

import datetime

from tests.publish.releases import NO_BENCHMARK, send_classes, wavy

MAY = datetime.date(2024, 5, 31)
PRICES = wavy("2022-12")
COMMON = {"standards": "sfama", "pricing": "monthly", "category_source": "Our own", **NO_BENCHMARK}
OWN = {"standards": "sfama bvi", "name": "Old Name", "category": "mixed", "front_load_pct": 3, "nav": PRICES}
PEERS = {
    f"{category[0].upper()}{n}": {"category": category, "nav": wavy("2022-12", phase=n + len(category))}
    for category in ("mixed", "equity")
    for n in range(1, 6)
}
CLASSES = {"A": OWN, **PEERS}


def send_dated(company):
    send_classes(company, {name: COMMON | master for name, master in CLASSES.items()})


def change(company, day, share_class="A", **terms):
    company.send("share_classes", [{"share_class": share_class, "currency": "CHF", "valid_from": day, **terms}])
