"""A company's own standards, against plain arithmetic on the closing prices."""

import math
import statistics

import empyrical
import numpy as np
import pytest
from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.queries import revision_at
from fundperf_pipeline.standards.catalogue import SHARED_METRICS
from fundperf_pipeline.standards.definitions import BUILT_IN
from tests.company import Company, figures_by_key
from tests.intake.steps import opened
from tests.sql.three_years import END, EQUITIES, EURIBOR, FUND, MONTHS, SARON, returns, send_markets
from tests.traced_funds import nav_rows

SETTINGS = """
[standards.cloak]
like = "oak"
periods = ["3M", "ytd", "FY", "18M", "2Y", "CY"]
metrics = ["return", "return_pa", "volatility", "sortino"]

[standards.Vienna]
like = "oekb"
periods = ["2Y"]
metrics = ["return_pa", "tracking_error", "sortino"]
"""


@pytest.fixture(scope="module")
def funds(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("house"))
    company.configure(SETTINGS)
    company.send(
        "share_classes",
        """
        share_class,currency,standards,financial_year_end
        EARLY,EUR,bvi house,
        A,CHF,cloak VIENNA,09-30
        RISING,CHF,cloak,
        PLAIN,CHF,,
        """,
    )
    fund, rising = dict(zip(MONTHS, FUND, strict=True)), {day: 100 + 3 * number for number, day in enumerate(MONTHS)}
    early = {"2024-04-30": 100, "2024-05-31": 101}
    company.send("nav", nav_rows({"A": fund, "PLAIN": fund, "RISING": rising, "EARLY": early}))
    company.send("benchmarks", "share_class,valid_from,index\nA,2020-01-01,EQUITIES")
    send_markets(company)
    return company.run()


@pytest.fixture(scope="module")
def redefined(funds, tmp_path_factory):
    """The company after cloak has changed and house has been defined, and a time before that."""
    company, then = funds.copy(tmp_path_factory.mktemp("redefined")), clock.now()
    changed = SETTINGS.replace('like = "oak"', 'like = "oekb"').replace('"3M", ', "")
    company.configure(f'{changed}[standards.house]\nlike = "bvi"')
    return company.run(), then


def earned(rates, months):
    days = np.diff([day.toordinal() for day in MONTHS])
    return (np.array(rates[:-1]) * days / 36000)[-months:]


@pytest.mark.parametrize(("period", "months"), {"3M": 3, "YTD": 12, "FY": 3, "18M": 18, "2Y": 24, "2023": 12}.items())
def test_any_period_has_its_return_and_volatility(funds, period, months):
    path = FUND[-months - 1 :]
    assert funds.value(END, "cloak", "return", period) == approx(100 * (path[-1] / path[0] - 1))
    assert funds.value(END, "cloak", "volatility", period) == approx(100 * statistics.stdev(returns(path)) * 12**0.5)


def test_the_financial_year_is_whole_at_its_end_and_begins_anew_after_it(funds):
    assert funds.value("2023-09-30", "cloak", "return", "FY") == approx(100 * (FUND[-4] / FUND[-16] - 1))
    assert funds.value("2023-10-31", "cloak", "return", "FY") == approx(100 * (FUND[-3] / FUND[-4] - 1))
    assert funds.figure("2023-10-31", "cloak", "volatility", "FY") is None


def test_each_standard_has_the_conventions_of_the_one_that_it_is_like(funds):
    growth, days = FUND[-1] / FUND[-25], (END - MONTHS[-25]).days
    assert funds.value(END, "cloak", "return_pa", "2Y") == approx(100 * (growth**0.5 - 1))
    assert funds.value(END, "Vienna", "return_pa", "2Y") == approx(100 * (growth ** (365 / days) - 1))
    active = [math.log((1 + r) / (1 + b)) for r, b in zip(returns(FUND), returns(EQUITIES), strict=True)][-24:]
    assert funds.value(END, "Vienna", "tracking_error", "2Y") == approx(100 * statistics.stdev(active) * 12**0.5)
    assert funds.figure(END, "cloak", "return_pa", "3M") is None


def test_a_class_has_just_the_standards_that_it_lists(funds):
    found = funds.query("select share_class, list(distinct standard) as names from bare_figures group by all")
    names = {row["share_class"]: set(row["names"]) for row in found}
    assert (names["A"], names["PLAIN"]) == ({"cloak", "Vienna"}, {"sfama", "oekb", "bvi", "oak"})
    assert {row["metric"] for row in funds.figures(standard="Vienna")} == {"return_pa", "tracking_error", "sortino"}


def test_sortino_agrees_with_empyrical(funds):
    r = np.array(returns(FUND)[-24:])
    simple = empyrical.sortino_ratio(r, required_return=earned(SARON, 24), period="monthly")
    in_logs = empyrical.sortino_ratio(np.log1p(r), required_return=np.log1p(earned(EURIBOR, 24)), period="monthly")
    assert funds.value(END, "cloak", "sortino", "2Y") == approx(simple, rel=1e-10)
    assert funds.value(END, "Vienna", "sortino", "2Y") == approx(in_logs, rel=1e-10)
    assert funds.figure(END, "cloak", "sortino", "2Y", "RISING")["reason_code"] == "no_downside"


def test_a_changed_definition_is_restated_and_the_former_one_stays_known(funds, redefined):
    company, then = redefined
    old = funds.value(END, "cloak", "return_pa", "2Y")
    restated = company.query("from restatements where as_of = ? and share_class = 'A' and subject = 'fund'", END)
    changes = {(row["metric"], row["period"]): (row["old_value"], row["new_value"]) for row in restated}
    assert changes["return", "3M"][1] is None
    assert changes["volatility", "2Y"][1] is not None
    assert ("return", "2Y") not in changes
    assert company.value(END, "cloak", "return_pa", "18M") != old
    cause = "standard cloak changed; standard house changed"
    assert {(row["standard"], row["cause"]) for row in restated} == {("cloak", cause)}
    with open_warehouse(company.workspace) as warehouse, warehouse.known_at(revision_at(warehouse, then)):
        assert figures_by_key(warehouse) == funds.by_key()


def test_a_standard_that_does_not_exist_is_a_finding_until_it_is_defined(funds, redefined):
    [finding] = funds.findings("error")
    assert "lists the standard house, which does not exist. There are: sfama, oekb, bvi, oak" in finding["message"]
    assert (finding["line"], {row["standard"] for row in funds.figures(share_class="EARLY")}) == (2, {"bvi"})
    company, _ = redefined
    assert company.findings("error") == []
    assert company.value("2024-05-31", "house", "return", "1M", "EARLY") == approx(1)


def test_a_copy_of_a_standard_has_its_figures_and_any_convention_has_any_metric(traced, tmp_path):
    company, likes = traced.copy(tmp_path), [name for name, each in BUILT_IN.items() if each.is_default]
    copies = "".join(f'[standards.my_{name}]\nlike = "{name}"\n' for name in likes)
    company.configure(f'{copies}[standards.all]\nlike = "sfama"\nmetrics = {list(SHARED_METRICS)}')
    with opened(company):
        rows = company.query("from share_classes")
        for row in rows:
            own = (row["standards"] or "sfama oekb bvi oak").split()
            row["standards"] = " ".join([*own, *(f"my_{name}" for name in own), "all"])
        stored = ("delivery_id", "line", "newest_issue", "kept_from", "written_in", "replaced_in")
        company.send("share_classes", [{name: row[name] for name in row if name not in stored} for row in rows])
        figures = {key: row for key, row in company.run().by_key().items() if key[3] != "index"}
    for name in likes:
        original, copy = ({k[:2] + k[3:]: v for k, v in figures.items() if k[2] == s} for s in (name, f"my_{name}"))
        assert copy.keys() == original.keys()
        assert [row[0] for row in copy.values()] == approx([original[key][0] for key in copy])
    assert {key[5] for key, row in figures.items() if key[2] == "all" and row[0] is not None} == set(SHARED_METRICS)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('like = "oka"', r"line 3: There is no built-in standard oka. Did you mean oak\? There are: sfama, oekb"),
        ('like = "oak"\nmetrics = ["sharp"]', r"line 4: There is no metric sharp. Did you mean sharpe\? There are: "),
        ('like = "oak"\nperiods = ["1.5Y"]', "line 4: There is no period 1.5Y. There are: whole months or years"),
        ('like = "oak"\nperiods = ["2024"]', "There is no period 2024"),
        ('like = "oak"\nperiods = ["3M"]\nmetrics = ["ter"]', "None of these periods has ter. Add one of whole years"),
        ('periods = ["3M"]', "line 2: standards.house.like is missing"),
        ('like = "oak"\nperiod = ["3M"]', r"line 4: there is no setting standards.house.period. Did you mean periods"),
        ('like = "oak"\n[standards.OAK]\nlike = "bvi"', "line 4: OAK is built in"),
        ('like = "oak"\n[standards."my house"]\nlike = "bvi"', "give each standard its own name"),
    ],
)
def test_a_wrong_name_or_period_says_what_exists(company, settings, message):
    company.configure(f"# like = anything\n[standards.house]\n{settings}")
    with pytest.raises(FundperfError, match=message):
        company.run()
