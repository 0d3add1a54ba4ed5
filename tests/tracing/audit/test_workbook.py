"""LibreOffice computes the audit workbook's formulas, and must arrive at our figures."""

import openpyxl
import pytest
from pytest import approx

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.tracing.audit.workbook import audit_workbook
from tests.traced_funds import DECEMBER, HOSTILE, LAST
from tests.tracing.checks import HEADINGS, recalculate, records

CLASSES = ["EVENTS", "LISTED", "MERGED", "PENCE", "RECOINED", "DOUBTED", "CLOSED", "FLAT", "BOND", "HOUSES"]
CASES = {name: (name, DECEMBER) for name in CLASSES} | {"MID_MONTH": ("EVENTS", LAST)}


@pytest.fixture(scope="module")
def written(warehouse, tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    for case, (name, as_of) in CASES.items():
        (folder / f"{case}.xlsx").write_bytes(audit_workbook(warehouse, name, as_of))
    tampered = openpyxl.load_workbook(folder / "EVENTS.xlsx")
    amount = next(column for column in tampered["Events"].iter_cols(min_row=HEADINGS) if column[0].value == "Amount")
    amount[1].value += 1
    tampered.save(folder / "TAMPERED.xlsx")
    return folder


@pytest.fixture(scope="module")
def recalculated(written):
    return recalculate(written)


@pytest.mark.parametrize("case", CASES)
def test_the_formulas_give_our_figures(funds, recalculated, case):
    name, as_of = CASES[case]
    rows, stored = records(recalculated[case]["Figures"]), funds.figures(share_class=name, as_of=as_of)
    if as_of == DECEMBER:
        years = "share_class = ? and standard = 'sfama' and subject != 'category' and period similar to '\\d{4}'"
        stored += funds.query(f"from figures where {years} and year(as_of) between 2015 and 2023", name)
    assert sorted(row["Ours"] or 0 for row in rows) == approx(sorted(row["value"] or 0 for row in stored))
    computed = [row for row in rows if row["Check"] not in ("no figure", "not recomputed")]
    assert computed
    for row in computed:
        assert row["Recomputed"] == approx(row["Ours"], abs=1e-7), row
    assert recalculated[case]["Figures"][1][0] == f"{len(computed)} figures agree, and 0 differ."
    left = {row["Figure"] for row in rows if row["Check"] == "not recomputed" and row["Subject"] != "category"}
    assert left <= {"Modified duration", "Macaulay duration", "Tracking error (ex ante)"}


@pytest.fixture(scope="module")
def adjusted(funds):
    return funds.query("from adjusted_nav where date <= ? order by date", DECEMBER)


@pytest.mark.parametrize("name", CLASSES)
def test_the_formulas_give_our_adjusted_nav_on_every_day(adjusted, recalculated, name):
    sheets = {"nav": "Prices", "market": "Prices (market)"}
    for basis in ["nav", "market"] if name == "LISTED" else ["nav"]:
        ours = [row for row in adjusted if (row["share_class"], row["basis"]) == (name, basis)]
        rows = records(recalculated[name][sheets[basis]])
        assert ours
        assert [row["Adjusted price"] for row in rows] == approx([row["adjusted"] for row in ours], rel=1e-12)
        assert [row["Line"] for row in rows] == [row["line"] for row in ours]


def test_no_formula_has_a_stored_result_to_echo(written):
    formulas, results = (openpyxl.load_workbook(written / "EVENTS.xlsx", data_only=only) for only in (False, True))
    cells = [(s.title, c.coordinate) for s in formulas for row in s.iter_rows() for c in row if c.data_type == "f"]
    assert len(cells) > 1000
    assert not any(results[title][coordinate].value for title, coordinate in cells)


def test_a_changed_amount_changes_the_figures_across_it_and_no_others(recalculated):
    rows = [row for row in records(recalculated["TAMPERED"]["Figures"]) if row["Figure"] == "Return"]
    assert {(row["Subject"], row["Period"]) for row in rows if row["Check"] == "DIFFERS"} == {
        ("fund", "SI"),
        ("fund", "2021"),
    }


def test_a_name_stays_text(recalculated):
    assert recalculated["EVENTS"]["Figures"][0][0] == f"{HOSTILE} (EVENTS): figures as of 2024-12-31"


def test_a_day_without_figures_says_why(warehouse):
    with pytest.raises(FundperfError, match="no closing price yet"):
        audit_workbook(warehouse, "PLAIN", LAST.replace(day=31))
