"""A company's own standards are explained, reconciled and audited like the built-in ones."""

import math
import statistics
from itertools import pairwise

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.standards.catalogue import SHARED_METRICS
from fundperf_pipeline.tracing.audit.workbook import audit_workbook
from fundperf_pipeline.tracing.explain import FigureKey, explain
from tests.traced_funds import DECEMBER, LAST, day, walk
from tests.tracing.checks import check_all, compared, recalculate, records
from tests.tracing.connection import held_open

PERIODS = ["3M", "18M", "YTD", "FY", "2Y", "CY", "2CY", "SI"]
LIKES = {"logs": "oekb", "listed": "sfama", "pension": "oak", "plans": "bvi"}
AUDITED = {name: (name, DECEMBER) for name in ("EVENTS", "LISTED", "CLOSED", "BOND", "HOUSES")}
AUDITED |= {"MID_MONTH": ("EVENTS", LAST), "NOVEMBER": ("MERGED", day("2024-11-30"))}


@pytest.fixture(scope="module")
def house(traced, tmp_path_factory):
    """Every metric under every convention."""
    company = traced.copy(tmp_path_factory.mktemp("house"))
    entry = f"periods = {PERIODS}\nmetrics = {list(SHARED_METRICS)}\n"
    company.configure("".join(f"[standards.{name}]\nlike = '{like}'\n{entry}" for name, like in LIKES.items()))
    rows = company.query("select * exclude (delivery_id, line) from share_classes")
    company.send("share_classes", [row | {"standards": " ".join(LIKES), "financial_year_end": "09-30"} for row in rows])
    with held_open(company.run()):
        yield company


def test_every_metric_is_explained_under_every_convention(house):
    found = check_all(house, DECEMBER, in_full=True)
    with_value = {(key.standard, key.metric) for key, each in found.items() if each.value is not None}
    assert with_value >= {(standard, metric) for standard in LIKES for metric in SHARED_METRICS}
    assert {key.period for key in found} >= {*PERIODS, "2024"} - {"CY"}
    sortino = found["EVENTS", DECEMBER, "logs", "fund", "USD", "sortino", "2Y"]
    assert {each.series for each in sortino.inputs if each.feed == "rates"} == {"EUR"}
    assert check_all(house, LAST, in_full=False)


def test_the_workbook_recomputes_them(house, tmp_path):
    with open_warehouse(house.workspace) as warehouse:
        for case, (name, as_of) in AUDITED.items():
            (tmp_path / f"{case}.xlsx").write_bytes(audit_workbook(warehouse, name, as_of))
    rows = [row for book in recalculate(tmp_path, only_figures=True).values() for row in records(book["Figures"])]
    computed = [row for row in rows if row["Check"] not in ("no figure", "not recomputed")]
    for row in computed:
        assert row["Recomputed"] == approx(row["Ours"], abs=1e-7), row
    assert {row["Standard"] for row in computed if row["Figure"] == "Sortino ratio"} == set(LIKES)
    left = {row["Figure"] for row in rows if row["Check"] == "not recomputed" and row["Subject"] != "category"}
    assert left <= {"Modified duration", "Macaulay duration", "Tracking error (ex ante)"}


def test_a_difference_is_traced_to_the_convention(house, tmp_path):
    closings = list({(each.year, each.month): price for each, price in walk(13, 100).items()}.values())[-20:-1]
    simple = statistics.stdev(after / before - 1 for before, after in pairwise(closings)) * math.sqrt(12)
    theirs = {
        "takes simple returns; we take log": ("volatility", simple),
        "by the n-th root; logs takes 365/d": ("return_pa", (closings[-1] / closings[0]) ** (12 / 18) - 1),
    }
    rows = [f"Q,2024-12-31,logs,{metric},18M,{100 * value:.6f}" for metric, value in theirs.values()]
    comparisons = compared(
        house, tmp_path / "a.csv", "\n".join(["share_class,as_of,standard,metric,period,value", *rows])
    )
    for each, reason in zip(comparisons, theirs, strict=True):
        assert reason in each.reason


@pytest.mark.parametrize(
    ("name", "as_of", "metric", "period", "cause"),
    [
        ("PLAIN", "2024-12-31", "sortino", "5Y", "only for 3M, YTD, FY, 18M, 2Y, SI"),
        ("PLAIN", "2021-03-31", "return", "FY", "too short: the period starts on 2020-09-30"),
        ("PLAIN", "2024-10-31", "sortino", "FY", "two or more whole months"),
        ("Q", "2024-12-31", "tracking_error", "18M", "no row in benchmarks"),
    ],
)
def test_an_absent_figure_says_what_is_missing(house, name, as_of, metric, period, cause):
    with open_warehouse(house.workspace) as warehouse:
        assert cause in explain(warehouse, FigureKey(name, day(as_of), "logs", "fund", "EUR", metric, period)).reason
