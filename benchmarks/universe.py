"""python universe.py DIR CLASSES [--priips]: a fictional market with 20 years of daily prices, ten classes a fund."""

import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

DAYS = pd.bdate_range("2005-12-30", "2025-12-31")


def class_names(count: int) -> list[str]:
    return [f"C{number:06}" for number in range(count)]


def write_universe(folder: Path, count: int, priips: bool) -> None:
    def path(feed: str) -> Path:
        (folder / "inbox" / feed).mkdir(parents=True, exist_ok=True)
        return folder / "inbox" / feed / "0-history.csv"

    rng, names = np.random.default_rng(1), np.array(class_names(count))
    market = rng.normal(0.0002, 0.008, len(DAYS))
    ex_days = np.flatnonzero((DAYS.month == 4) & (DAYS.day <= 7) & (DAYS.day_of_week == 1))
    moves = rng.normal(0, 0.003, (len(DAYS), count)) + market[:, None] * rng.uniform(0.3, 1.2, count)
    moves[ex_days, ::2] -= 0.02
    nav = (100 * np.exp(moves.cumsum(axis=0))).round(4)
    classes = pd.Categorical.from_codes(np.tile(np.arange(count, dtype="int32"), len(DAYS)), pd.Index(names))
    prices = pd.DataFrame({"share_class": classes, "date": DAYS.repeat(count), "nav": nav.ravel()})
    duckdb.from_df(prices).select("share_class, cast(date as date) as date, nav").write_csv(str(path("nav")))
    payers = names[::2]
    feeds = {
        "share_classes": {"share_class": names, "currency": "EUR", "fund": [f"F{n // 10:05}" for n in range(count)]},
        "corporate_actions": {
            "share_class": np.tile(payers, len(ex_days)),
            "ex_date": DAYS[ex_days].repeat(len(payers)),
            "type": "income",
            "amount": (0.02 * nav[ex_days, ::2]).round(2).ravel(),
        },
        "index_levels": {
            "index": "MARKET",
            "date": DAYS,
            "level": (100 * np.exp(market.cumsum())).round(4),
            "currency": "EUR",
        },
        "benchmarks": {"share_class": names, "valid_from": DAYS[0], "index": "MARKET"},
        "rates": {"currency": "EUR", "date": DAYS, "rate_pct": (1 + 1.5 * np.sin(np.arange(len(DAYS)) / 700)).round(3)},
    }
    if priips:
        feeds["share_classes"] |= {"standards": "sfama oekb bvi oak priips", "holding_period_years": 5}
    for feed, columns in feeds.items():
        pd.DataFrame(columns).to_csv(path(feed), index=False)


if __name__ == "__main__":
    write_universe(Path(sys.argv[1]), int(sys.argv[2]), "--priips" in sys.argv)
