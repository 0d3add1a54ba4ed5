"""Writes the inbox of a fictional market with daily prices, ten classes a fund."""

import argparse
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from market import LAST_DAY


def write_universe(folder: Path, count: int, years: int, priips: bool) -> None:
    def path(feed: str) -> Path:
        (folder / "inbox" / feed).mkdir(parents=True, exist_ok=True)
        return folder / "inbox" / feed / "0-history.csv"

    days = pd.bdate_range(f"{LAST_DAY.year - years}-12-29", LAST_DAY)
    rng, names = np.random.default_rng(1), np.array([f"C{number:06}" for number in range(count)])
    market = rng.normal(0.0002, 0.008, len(days))
    ex_days = np.flatnonzero((days.month == 4) & (days.day <= 7) & (days.day_of_week == 1))
    moves = rng.normal(0, 0.003, (len(days), count)) + market[:, None] * rng.uniform(0.3, 1.2, count)
    moves[ex_days, ::2] -= 0.02
    nav = (100 * np.exp(moves.cumsum(axis=0))).round(4)
    classes = pd.Categorical.from_codes(np.tile(np.arange(count, dtype="int32"), len(days)), pd.Index(names))
    prices = pd.DataFrame({"share_class": classes, "date": days.repeat(count), "nav": nav.ravel()})
    duckdb.from_df(prices).select("share_class, cast(date as date) as date, nav").write_csv(str(path("nav")))
    payers = names[::2]
    feeds = {
        "share_classes": {"share_class": names, "currency": "EUR", "fund": [f"F{n // 10:05}" for n in range(count)]},
        "corporate_actions": {
            "share_class": np.tile(payers, len(ex_days)),
            "ex_date": days[ex_days].repeat(len(payers)),
            "type": "income",
            "amount": (0.02 * nav[ex_days, ::2]).round(2).ravel(),
        },
        "index_levels": {
            "index": "MARKET",
            "date": days,
            "level": (100 * np.exp(market.cumsum())).round(4),
            "currency": "EUR",
        },
        "benchmarks": {"share_class": names, "valid_from": days[0], "index": "MARKET"},
        "rates": {"currency": "EUR", "date": days, "rate_pct": (1 + 1.5 * np.sin(np.arange(len(days)) / 700)).round(3)},
    }
    if priips:
        feeds["share_classes"] |= {"standards": "sfama oekb bvi oak priips", "holding_period_years": 5}
    for feed, columns in feeds.items():
        pd.DataFrame(columns).to_csv(path(feed), index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("count", type=int, help="of share classes")
    parser.add_argument("--years", type=int, default=20)
    parser.add_argument("--priips", action="store_true", help="give every class the standard priips too")
    write_universe(**vars(parser.parse_args()))
