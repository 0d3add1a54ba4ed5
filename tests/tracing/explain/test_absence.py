"""A request that names no figure learns what is missing, or what it could have meant."""

import pytest

from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.tracing.explain import explain
from fundperf_pipeline.tracing.explain.request import requested_key
from tests.traced_funds import day


def requested(warehouse, words):
    """A class, and the options by their first letters; o is --as-of, and u is --subject."""
    names = {"o": "as_of", "s": "standard", "u": "subject", "m": "metric", "p": "period", "c": "currency"}
    share_class, *options = words.split()
    given = {names[option[0]]: option[2:] for option in options}
    as_of = given.pop("as_of", None)
    return requested_key(warehouse, as_of and day(as_of), share_class=share_class, **given)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("PLAIN s=sfama m=sharpe p=3Y", "sfama does not prescribe sharpe"),
        ("PLAIN s=sfama p=1M", "sfama prescribes no return for the period 1M"),
        ("PLAIN s=oekb m=volatility p=1Y", "only for 3Y, 5Y, 10Y, 15Y"),
        ("PLAIN s=oekb m=return_pa p=1Y", "prescribes no return_pa"),
        ("PLAIN s=oekb u=benchmark m=sharpe p=3Y", "The subject benchmark has no sharpe"),
        ("LATE s=oak p=1Y", "has the standards sfama, bvi"),
        ("PLAIN c=USD p=1Y", "not converted to USD"),
        ("STOCKS c=EUR p=1Y", "only in its own currency, USD"),
        ("STOCKS p=SI", "An index has no launch"),
        ("PLAIN m=sortino p=1Y", "A standard of your own in fundperf.toml can list it"),
        ("PLAIN p=5Y", "too short: the period starts on 2019-12-31"),
        ("PLAIN o=2025-01-15 s=bvi p=5Y", "too short: the period starts on 2020-01-15"),
        ("PLAIN o=2025-01-31 p=1Y", "January 2025 has no closing price yet"),
        ("PLAIN o=2025-01-15 s=sfama p=1Y", "only for month ends. The latest is 2024-12-31"),
        ("PLAIN o=2024-06-12 s=bvi p=1Y", "run --as-of 2024-06-12"),
        ("PLAIN o=2019-06-30 p=1Y", "The first price of PLAIN is of 2020-11-30"),
        ("PLAIN o=2024-11-30 p=2023", "filed under 2023-12-31"),
        ("CLOSED o=2024-11-30 p=1Y", "priced quarterly"),
        ("LATE p=SI", "incomplete: LATE was launched on 2015-01-01"),
        ("../x m=return_pa p=SI", "Less than a full year"),
        ("../x m=volatility s=oak p=SI", "needs 12 months"),
        ("CLOSED m=return_pa p=1Y", "shows irr in place"),
        ("PLAIN m=return_after_load p=1Y", "no front load"),
        ("Q m=beta p=1Y", "no row in benchmarks"),
        ("PLAIN u=benchmark p=3Y", "valid from 2023-01-01"),
        ("PENCE m=rank p=1Y", "no category"),
        ("PLAIN o=2025-01-15 m=rank p=1Y", "only for month ends"),
        ("EVENTS u=category c=USD p=1Y", "Too few peers: 0 other funds"),
        ("PLAIN m=ter p=1Y", "no operating costs"),
        ("BOND m=ter s=oak p=10Y", "too short"),
        ("PLAIN m=irr p=1Y", "Only a closed group"),
        ("PLAIN m=modified_duration", "no rows in the feed holdings"),
        ("BOND o=2024-11-30 m=tracking_error_ex_ante", "no holdings of November 2024"),
        ("PLAIN m=roe", "Only a real-estate group"),
        ("HOUSES o=2023-12-31 m=roe", "no property_accounts of December 2023"),
        ("PLAIN u=indicative p=2019", "no indicative_history"),
        ("NEW u=indicative p=2019", "between its start on 2021-01-01"),
    ],
)
def test_an_absent_figure_says_what_is_missing(warehouse, words, cause):
    explanation = explain(warehouse, requested(warehouse, words))
    assert (explanation.value, explanation.revision) == (None, None)
    assert cause in explanation.reason


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("plain p=2023", "PLAIN 2023-12-31 sfama fund EUR return 2023"),
        ("PLAIN p=1y", "PLAIN 2025-01-15 oekb fund EUR return 1Y"),
        ("PLAIN m=rank p=1Y", "PLAIN 2024-12-31 sfama category EUR rank 1Y"),
        ("STOCKS m=volatility", "STOCKS 2024-12-31 oekb index USD volatility 3Y"),
    ],
)
def test_what_can_mean_one_thing_may_be_left_out(warehouse, words, key):
    assert " ".join(map(str, requested(warehouse, words))) == key


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("PLAN p=1Y", "Did you mean PLAIN"),
        ("PLAIN m=sharp p=1Y", "Did you mean sharpe"),
        ("PLAIN s=oak", "--period. There are: 1Y, SI"),
        ("PLAIN o=2024-12-31 m=return_pa p=3Y", "--standard: sfama, oekb, bvi"),
    ],
)
def test_a_wrong_or_open_request_says_what_exists(warehouse, words, message):
    with pytest.raises(UsageError, match=message):
        requested(warehouse, words)
