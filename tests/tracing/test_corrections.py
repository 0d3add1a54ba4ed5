"""Explanations, audits and returns while a correction waits to be computed, and as things stood before it."""

from types import SimpleNamespace

import openpyxl
import pytest
from pytest import approx

import fundperf
from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.deliveries import take_in
from fundperf_pipeline.tracing.audit.workbook import audit_workbook
from fundperf_pipeline.tracing.explain import FigureKey, explain
from tests.company import Company
from tests.traced_funds import DECEMBER, day, nav_rows, walk
from tests.tracing.checks import check, records
from tests.tracing.connection import held_open

ONE_YEAR = FigureKey("PLAIN", DECEMBER, "bvi", "fund", "EUR", "return", "1Y")
PRICES = walk(10, 100, first=day("2023-11-30"))
NOVEMBER_PRICE, PRICE = PRICES[day("2024-11-29")], PRICES[DECEMBER]


@pytest.fixture(scope="module")
def uncorrected(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("uncorrected"))
    company.send("share_classes", "share_class,currency,standards\nPLAIN,EUR,bvi\nQ,EUR,bvi")
    company.send("nav", nav_rows({"PLAIN": PRICES, "Q": PRICES}))
    company.send("corporate_actions", "share_class,ex_date,type,amount\nPLAIN,2024-06-12,income,2")
    return company.run()


@pytest.fixture(scope="module")
def correction(uncorrected, tmp_path_factory):
    """December's price rises by 1, January closes, and a distribution of Q is refused."""
    before, waiting = clock.now(), uncorrected.copy(tmp_path_factory.mktemp("waiting"))
    prices = f"share_class,date,nav\nPLAIN,2024-12-31,{PRICE + 1}\nPLAIN,2025-01-31,{PRICE + 2}"
    waiting.send("nav", prices, "late.csv")
    waiting.send("corporate_actions", "share_class,ex_date,type,amount\nQ,2024-05-15,income,much", "late.csv")
    with open_warehouse(waiting.workspace, write=True) as warehouse:
        list(take_in(warehouse))
        revision = warehouse.last_revision()
    computed = waiting.copy(tmp_path_factory.mktemp("computed")).run()
    return SimpleNamespace(before=before, revision=revision, waiting=waiting, computed=computed)


def explained(company, key=ONE_YEAR, revision=None):
    with open_warehouse(company.workspace) as warehouse, warehouse.known_at(revision):
        return explain(warehouse, key)


@pytest.fixture(scope="module")
def original(uncorrected):
    return explained(uncorrected)


def test_a_stale_figure_is_explained_as_it_was_written(correction, original):
    stale = explained(correction.waiting)
    assert (stale.stale, stale.agrees, stale.inputs) == (True, True, original.inputs)


def test_an_earlier_state_is_explained_as_it_stood(correction, original):
    for revision, was_stale in ((correction.revision, True), (correction.revision - 2, False)):
        then = explained(correction.computed, revision=revision)
        assert (then.stale, then.value, then.inputs) == (was_stale, original.value, original.inputs)


def test_a_corrected_figure_cites_the_correction_and_a_withheld_one_the_refused_row(correction, original):
    with held_open(correction.computed) as warehouse:
        now, withheld = (explain(warehouse, ONE_YEAR._replace(share_class=name)) for name in ("PLAIN", "Q"))
    check(now, correction.computed.root)
    assert not now.stale
    assert 1 + now.value / 100 == approx((1 + original.value / 100) * (PRICE + 1) / PRICE)
    assert "inbox/nav/late.csv, line 2" in [each.place() for each in now.inputs]
    assert [cause[:2] for cause in withheld.causes] == [("inbox/corporate_actions/late.csv", 2)]


def test_known_at_gives_the_return_of_then_and_waiting_data_withholds_it(correction):
    def december(company, known_at=None):
        return fundperf.Workspace(company.root).returns("PLAIN", "2024-11", "2024-12", known_at=known_at).iloc[0]

    assert december(correction.waiting)["reason_code"] == "not_computed"
    returns = [december(correction.computed, moment)["return"] for moment in (correction.before, None)]
    assert returns == approx([100 * (price / NOVEMBER_PRICE - 1) for price in (PRICE, PRICE + 1)])


def test_stale_figures_are_not_audited(correction):
    with open_warehouse(correction.waiting.workspace) as warehouse, pytest.raises(FundperfError, match="stale"):
        audit_workbook(warehouse, "PLAIN", DECEMBER)


def test_known_at_gives_the_workbook_of_what_was_known_then(correction, tmp_path):
    done = correction.computed.cli("audit", "PLAIN", "--known-at", correction.before.isoformat(), "--output", tmp_path)
    [file] = tmp_path.glob("audit-PLAIN-2024-12-31-revision-*.xlsx")
    book = openpyxl.load_workbook(file)
    assert done.returncode == 0 and "as known on" in book["Figures"]["A1"].value
    ours = [row for row in records(book["Figures"]) if (row["Standard"], row["Subject"]) == ("bvi", "fund")]
    assert [row["Ours"] for row in ours if row["Period"] == "1M"] == approx([100 * (PRICE / NOVEMBER_PRICE - 1)])
    cells = {cell for row in book["Prices"].iter_rows(values_only=True) for cell in row}
    assert cells & {NOVEMBER_PRICE, PRICE, PRICE + 1, PRICE + 2} == {NOVEMBER_PRICE, PRICE}
