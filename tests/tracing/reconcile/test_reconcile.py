"""The other system is played by plain arithmetic on the delivered prices."""

import math
import statistics
from itertools import pairwise

import openpyxl
import pytest

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.tracing.reconcile.reading import read_figures
from tests.traced_funds import DECEMBER, day, walk
from tests.tracing.checks import compared

HEADER = "share_class,as_of,standard,metric,period,value"
PRICES, EX_DATE = walk(10, 100), day("2024-06-12")
ADJUSTED = {each: price * (1 + 2 * (each >= EX_DATE) / PRICES[EX_DATE]) for each, price in PRICES.items()}
CLOSINGS = list({(each.year, each.month): value for each, value in ADJUSTED.items() if each <= DECEMBER}.values())
ONE_YEAR, THREE_YEARS = CLOSINGS[-1] / CLOSINGS[-13], CLOSINGS[-1] / CLOSINGS[-37]
SIMPLE = [after / before - 1 for before, after in pairwise(CLOSINGS[-37:])]
LOGS, ROOT = [math.log1p(each) for each in SIMPLE], math.sqrt(12)

METHODS = {
    "by 365/d; sfama takes the n-th root": ("sfama,return_pa,3Y", THREE_YEARS ** (365 / 1096) - 1),
    "by the n-th root; oekb takes 365/d": ("oekb,return_pa,3Y", THREE_YEARS ** (1 / 3) - 1),
    "divided by the years": ("bvi,return_pa,3Y", (THREE_YEARS - 1) / 3),
    "misses the distribution of 2024-06-12": ("bvi,return,1Y", PRICES[DECEMBER] / PRICES[day("2023-12-29")] - 1),
    "added, not reinvested": ("bvi,return,1Y", (PRICES[DECEMBER] + 2) / PRICES[day("2023-12-29")] - 1),
    "starts from the price of 2024-01-03": ("sfama,return,2024", CLOSINGS[-1] / ADJUSTED[day("2024-01-03")] - 1),
    "starts from the price of 2024-01-31": ("sfama,return,1Y", CLOSINGS[-1] / CLOSINGS[-12] - 1),
    "ends on the price of 2024-12-25": ("sfama,return,2024", ADJUSTED[day("2024-12-25")] / CLOSINGS[-13] - 1),
    "log return; ours is a simple": ("bvi,return,1Y", math.log(ONE_YEAR)),
    "fraction, and ours is in percent": ("bvi,return,1Y", (ONE_YEAR - 1) / 100),
    "divides by n;": ("oekb,volatility,3Y", statistics.pstdev(LOGS) * ROOT),
    "takes simple returns; we take log": ("oekb,volatility,3Y", statistics.stdev(SIMPLE) * ROOT),
    "takes log returns; we take simple": ("oak,volatility,1Y", statistics.stdev(LOGS[-12:]) * ROOT),
    "not annualised": ("oekb,volatility,3Y", statistics.stdev(LOGS)),
    "for the period 3Y": ("bvi,return,1Y", THREE_YEARS - 1),
    "No other method": ("bvi,return,1Y", 0.987654),
}


@pytest.fixture(scope="module")
def by_other_methods(funds, tmp_path_factory):
    rows = [f"PLAIN,2024-12-31,{figure},{100 * value:.6f}" for figure, value in METHODS.values()]
    path = tmp_path_factory.mktemp("theirs") / "theirs.csv"
    return dict(zip(METHODS, compared(funds, path, "\n".join([HEADER, *rows])), strict=True))


@pytest.mark.parametrize("reason", METHODS)
def test_a_difference_is_traced_to_its_method(by_other_methods, reason):
    assert by_other_methods[reason].status == "differs"
    assert reason in by_other_methods[reason].reason


def test_a_figure_matches_to_the_precision_that_it_was_printed_to(funds, tmp_path):
    ours = 100 * (ONE_YEAR - 1)
    right = [f"{ours:.{places}f}" for places in (0, 1, 2, 6, 14)]
    wrong = [f"{ours + 10**-places:.{places}f}" for places in (0, 1, 2, 6)] + [f"{ours:.1f}000"]
    rows = [f"PLAIN,2024-12-31,bvi,return,1Y,{value}" for value in right + wrong]
    statuses = [each.status for each in compared(funds, tmp_path / "a.csv", "\n".join([HEADER, *rows]))]
    assert statuses == 5 * ["matches"] + 5 * ["differs"]


def test_a_german_export_is_read_and_may_file_a_month_under_its_closing_price(funds, tmp_path):
    value = f"{100 * (CLOSINGS[-13] / CLOSINGS[-25] - 1):.2f} %".replace(".", ",")
    text = f"Altsystem\n\nShare Class;As Of;Metric;Period;Value\nplain;29.12.2023;Return;1y;{value}\n"
    [comparison] = compared(funds, tmp_path / "a.csv", text, standard="SFAMA")
    assert (comparison.status, comparison.theirs.line, comparison.theirs.places) == ("matches", 4, 2)


@pytest.mark.parametrize(
    ("as_of", "values", "option"), [("01/02/2024", ["1"], "--date-order"), ("2024-12-31", ["1.5", "1,5"], "--decimal")]
)
def test_an_unclear_format_names_the_option_that_settles_it(tmp_path, as_of, values, option):
    rows = [f'PLAIN,{as_of},bvi,return,1Y,"{value}"' for value in values]
    (tmp_path / "a.csv").write_text("\n".join([HEADER, *rows]), encoding="utf-8")
    with pytest.raises(FundperfError, match=rf"\. Set {option}\.$"):
        read_figures(tmp_path / "a.csv", {}, FileRule())


def test_a_workbook_number_has_the_decimals_of_its_metric(funds, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(HEADER.split(","))
    for places in (4, 1):
        book.active.append(["PLAIN", DECEMBER, "bvi", "return", "1Y", round(100 * (ONE_YEAR - 1), places)])
    book.save(tmp_path / "a.xlsx")
    assert [each.status for each in compared(funds, tmp_path / "a.xlsx")] == ["matches", "differs"]


def test_a_row_that_cannot_be_compared_says_why_and_the_rest_go_on(funds, tmp_path):
    rows = {
        "PLAN,2024-12-31,bvi,return,1Y,1.5": ("unreadable", "Did you mean PLAIN?"),
        "PLAIN,soon,bvi,return,1Y,1.5": ("unreadable", "'soon' is not a date"),
        "PLAIN,2024-12-31,bvi,return,1Y,good": ("unreadable", "'good' is not a number"),
        "PLAIN,2024-12-31,bvi,,1Y,1.5": ("unreadable", "no metric"),
        "PLAIN,2024-12-31,bvi,return,10Y,1.5": ("only_theirs", "too short"),
        "DOUBTED,2024-12-31,bvi,return,1Y,1.5": ("only_theirs", "1:10 split"),
        "PLAIN,2024-12-31,bvi,return,1Y,n/a": ("only_ours", "no value"),
        "PLAIN,2024-12-31,bvi,return,10Y,": ("matches", ""),
    }
    comparisons = compared(funds, tmp_path / "a.csv", "\n".join([HEADER, *rows]))
    for each, (status, reason) in zip(comparisons, rows.values(), strict=True):
        assert each.status == status and reason in (each.reason or "")


def test_every_kind_of_figure_can_differ(funds, tmp_path):
    ours = [row for row in funds.figures(as_of=DECEMBER) if row["value"] is not None]
    rows = [",".join(map(str, [*list(row.values())[:7], f"{row['value'] + 0.4321:.6f}"])) for row in ours]
    comparisons = compared(funds, tmp_path / "a.csv", "\n".join([",".join(list(ours[0])[:8]), *rows]))
    assert {(each.status, each.reason[:15]) for each in comparisons} == {("differs", "No other method")}


def test_a_file_without_a_needed_column_is_refused(funds, tmp_path):
    with pytest.raises(FundperfError, match=r"a\.csv: There is no column standard.*or give --standard"):
        compared(funds, tmp_path / "a.csv", "share_class,as_of,metric,period,value\nPLAIN,2024-12-31,return,1Y,1.5")
