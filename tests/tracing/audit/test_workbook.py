"""LibreOffice computes the audit workbook's formulas, and must arrive at our figures."""

import shutil

import openpyxl
import pytest
from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.deliveries import take_in
from fundperf_pipeline.tracing.audit import audit_workbook
from tests.company import Company
from tests.traced_funds import DECEMBER, HOSTILE, LAST
from tests.tracing.checks import HEADINGS, recalculate, records

CLASSES = ["EVENTS", "LISTED", "MERGED", "PENCE", "RECOINED", "DOUBTED", "CLOSED", "FLAT", "BOND", "HOUSES"]
CASES = {name: (name, DECEMBER) for name in CLASSES} | {"MID_MONTH": ("EVENTS", LAST)}


@pytest.fixture(scope="module")
def written(traced, tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    with open_warehouse(traced.workspace) as warehouse:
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


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_formulas_give_our_figures(traced, recalculated, case):
    name, as_of = CASES[case]
    rows, stored = records(recalculated[case]["Figures"]), traced.figures(share_class=name, as_of=as_of)
    if as_of == DECEMBER:
        years = "share_class = ? and standard = 'sfama' and subject != 'category' and period similar to '\\d{4}'"
        stored += traced.query(f"from figures where {years} and year(as_of) between 2015 and 2023", name)
    assert sorted(row["Ours"] or 0 for row in rows) == approx(sorted(row["value"] or 0 for row in stored))
    computed = [row for row in rows if row["Check"] not in ("no figure", "not recomputed")]
    assert computed
    for row in computed:
        assert row["Recomputed"] == approx(row["Ours"], abs=1e-7), row
    assert recalculated[case]["Figures"]["A2"].value == f"{len(computed)} figures agree, and 0 differ."
    left = {row["Figure"] for row in rows if row["Check"] == "not recomputed" and row["Subject"] != "category"}
    assert left <= {"Modified duration", "Macaulay duration", "Tracking error (ex ante)"}


@pytest.mark.parametrize("name", CLASSES)
def test_the_formulas_give_our_adjusted_nav_on_every_day(traced, recalculated, name):
    for basis, sheet in {"nav": "Prices", "market": "Prices (market)"}.items():
        query = "from adjusted_nav where share_class = ? and basis = ? and date <= ? order by date"
        if ours := traced.query(query, name, basis, DECEMBER):
            rows = records(recalculated[name][sheet])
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
    assert recalculated["EVENTS"]["Figures"]["A1"].value == f"{HOSTILE} (EVENTS): figures as of 2024-12-31"


def test_the_file_lands_in_the_folder_whatever_the_class_is_called_and_is_not_overwritten(traced, tmp_path):
    (folder := tmp_path / "audits").mkdir()
    assert traced.cli("audit", "../x", "--as-of", DECEMBER, "--output", folder).returncode == 0
    [path] = tmp_path.rglob("*.xlsx")
    assert path.parent == folder
    again = traced.cli("audit", "../x", "--output", folder)
    assert (again.returncode, "exists already" in again.stderr) == (2, True)


def test_a_day_without_figures_says_why(traced):
    with open_warehouse(traced.workspace) as warehouse, pytest.raises(FundperfError, match="no closing price yet"):
        audit_workbook(warehouse, "PLAIN", LAST.replace(day=31))


def test_stale_figures_are_not_audited(traced, tmp_path):
    company = Company(shutil.copytree(traced.root, tmp_path / "funds"))
    company.send("nav", "share_class,date,nav\nPLAIN,2024-12-31,150", "late.csv")
    with open_warehouse(company.workspace, write=True) as warehouse:
        list(take_in(warehouse))
        with pytest.raises(FundperfError, match="stale"):
            audit_workbook(warehouse, "PLAIN", DECEMBER)


def test_known_at_gives_the_workbook_of_what_was_known_then(company, tmp_path):
    company.add_class(nav={"2023-12-31": 100, "2024-01-31": 102}, standards="bvi")
    company.run()
    published = clock.now().isoformat()
    company.prices({"2024-01-31": 103, "2024-02-29": 104})
    done = company.run().cli("audit", "A", "--known-at", published, "--output", tmp_path)
    [file] = tmp_path.glob("audit-A-2024-01-31-revision-*.xlsx")
    book = openpyxl.load_workbook(file)
    assert done.returncode == 0 and "as known on" in book["Figures"]["A1"].value
    assert [row["Ours"] for row in records(book["Figures"]) if row["Period"] == "1M"] == approx([2])
    cells = {cell for row in book["Prices"].iter_rows(values_only=True) for cell in row}
    assert cells & {100, 102, 103, 104} == {100, 102}
