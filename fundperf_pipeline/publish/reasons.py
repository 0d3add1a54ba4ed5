"""The kinds of reason for which a figure is absent, told by the wording that the queries give them."""

import re
from functools import lru_cache

# Each kind is a phrase of wording.toml. {} stands for what a query fills in.
WORDINGS = {
    "not_recovered": ["not recovered"],
    "zero_divisor": [
        "The volatility is zero.",
        "The tracking error is zero.",
        "The benchmark does not vary.",
        "The year has no positive amount to divide by.",
    ],
    "not_booked": ["The {} costs of the latest months are not yet due to be booked."],
    "not_monthly": ["The class is not priced every month."],
    "no_interest_rate": ["There is no usable {} money-market rate on"],
    "no_exchange_rate": ["There is no usable {}/{} rate on"],
    "no_price": [" has no price.", " has no closing price", "needs a closing price for every month"],
    "no_level": [" has no level on", " has no closing level for"],
}


def _pattern(*kinds: str) -> str:
    wordings = (wording for kind in kinds for wording in WORDINGS[kind])
    return "|".join(wording.replace(".", r"\.").replace("{}", r"\w+") for wording in wordings)


# No delivery mends these, so they hold no class back. OAK 1 asks for figures only as far as they apply, and costs
# that are booked yearly must not stop the quarterly publication of the rest.
BY_NATURE = _pattern("not_recovered", "zero_divisor", "not_booked", "not_monthly")


@lru_cache(maxsize=1024)
def kind_of(reason: str) -> str:
    """A reason tells the publisher what to mend. Readers get its kind; the derivation has it in full."""
    return next((kind for kind in WORDINGS if re.search(_pattern(kind), reason)), "in_doubt")
