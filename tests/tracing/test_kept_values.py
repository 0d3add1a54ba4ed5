"""A value that a correction has kept is cited to the line that gave it."""

import datetime
import io

import openpyxl
import pytest

from fundperf_pipeline.reports.exports.tables import SQL as EXPORTS_SQL
from fundperf_pipeline.tracing.audit.workbook import audit_workbook
from fundperf_pipeline.tracing.explain.derivation import explain_stored, stored_figures
from tests.company import Company, month_ends
from tests.tracing.checks import check, records
from tests.tracing.connection import held_open

DAYS, DECEMBER = month_ends("2023-12", 13), datetime.date(2024, 12, 31)
FIRST = {feed: f"inbox/{feed}/a.csv" for feed in ("nav", "corporate_actions")}


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    company, event = Company(tmp_path_factory.mktemp("kept")), "share_class,ex_date,type"
    company.add_class(currency="CHF", pricing="monthly", standards="bvi sfama", front_load_pct=3)
    company.add_class(currency="CHF", name="Renamed")
    prices = [f"A,{day},{100 + number},CHF,1000" for number, day in enumerate(DAYS)]
    company.send("nav", "\n".join(["share_class,date,nav,currency,net_assets", *prices]), "a.csv")
    company.send("nav", f"share_class,date,nav\nA,{DECEMBER},112.5", "b.csv")
    company.send("nav", f"share_class,date,net_assets\nA,{DAYS[0]},1001", "c.csv")
    company.send("corporate_actions", f"{event},amount,reinvestment_nav\nA,{DAYS[6]},income,1,106", "a.csv")
    company.send("corporate_actions", f"{event},amount\nA,{DAYS[6]},income,1.5", "b.csv")
    company.send("costs", f"share_class,date,type,amount,months\nA,{DECEMBER},operating,10,6")
    company.send("costs", f"share_class,date,type,months\nA,{DECEMBER},operating,12")
    with held_open(company.run()) as warehouse:
        yield company, warehouse


@pytest.mark.parametrize("in_full", [True, False])
def test_each_input_stands_in_the_line_that_is_cited(corrected, in_full):
    company, warehouse = corrected
    figures = [row for row in stored_figures(warehouse, ["A"], DECEMBER) if row["value"] is not None]
    fields = set()
    for explanation in explain_stored(warehouse, figures, in_full=in_full):
        check(explanation, company.root)
        fields |= {each.field for each in explanation.inputs}
    assert fields == {"nav", "currency", "net_assets", "amount", "reinvestment_nav", "front_load_pct"}


def test_the_workbook_cites_each_value(corrected):
    book = openpyxl.load_workbook(io.BytesIO(audit_workbook(corrected[1], "A", DECEMBER)))
    first, *_, last = records(book["Prices"])
    [event], assets = records(book["Events"]), records(book["Net assets"])[-1]
    assert [(row["File"], row["Line"]) for row in (first, last, assets)] == [
        (FIRST["nav"], 2),
        ("inbox/nav/b.csv", 2),
        (FIRST["nav"], 14),
    ]
    assert last["Values from other lines"] == f"currency: {FIRST['nav']}, line 14"
    assert event["Values from other lines"] == f"reinvestment_nav: {FIRST['corporate_actions']}, line 2"


@pytest.mark.parametrize(
    ("table", "ends"), [("adjusted_nav", [("a.csv", 2), ("b.csv", 2)]), ("net_assets", [("c.csv", 2), ("a.csv", 14)])]
)
def test_an_export_cites_the_line_of_its_value(corrected, table, ends):
    rows = corrected[1].rows(getattr(EXPORTS_SQL, table), first=DAYS[0], last=DECEMBER, names='["A"]')
    first, *_, last = sorted(rows, key=lambda row: row["date"])
    assert [(row["file"].removeprefix("inbox/nav/"), row["line"]) for row in (first, last)] == ends
