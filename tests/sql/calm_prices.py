"""Daily prices among which a slip stands out."""

import datetime
import random

END = datetime.date(2024, 12, 31)


def calm(count, start=100.0, sigma=0.001, seed=1):
    """Prices for the last weekdays up to the end of 2024."""
    chance, prices = random.Random(seed), {}
    days = [day for back in range(2 * count, -1, -1) if (day := END - datetime.timedelta(back)).weekday() < 5]
    for day in days[-count:]:
        prices[str(day)] = start = round(start * (1 + chance.gauss(0, sigma)), 4)
    return prices
